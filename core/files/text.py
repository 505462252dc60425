"""Text files as people save them."""

import codecs
import locale
import os
import re
from pathlib import Path

from core.errors import ModelError
from core.model import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Those in which Windows saves text.
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gbk", "cp932", "cp949", "cp950")
_WESTERN = re.compile("[À-ÿŒœ\xa0°±²µ·«»§½¼¾ºª€–—‘’“”„…]+|³")
_CYRILLIC = re.compile("[А-ЯЁІЇЄ]?[а-яёіїє]*_?|[А-ЯЁІЇЄ]+")
_SAMPLED = 1_000_000  # bytes


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limits.FILE_BYTES
            data = b"" if too_large else file.read(limits.FILE_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise ModelError(os.fspath(path), (error.strerror or str(error)).lower()) from error
    if too_large or len(data) > limits.FILE_BYTES:
        raise ModelError(os.fspath(path), f"the file is over {limits.FILE_BYTES >> 20} MB")
    return data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    runs = re.findall(rb"[\x80-\xff]+", data[:_SAMPLED])
    sound = sum("\ufffd" not in run.decode(errors="replace") for run in runs)
    return 0 < sound >= len(runs) / 2


def _code_page(data: bytes) -> str | None:
    """A guess, and only names depend on it: digits and keywords are the same in all of them."""
    western = data.decode("cp1252", errors="replace")
    runs = re.findall(r"[^\0-\x7f]+", western[:_SAMPLED])
    if all(len(run) < 3 and _WESTERN.fullmatch(run) for run in runs) and "\ufffd" not in western:
        return "cp1252"
    from charset_normalizer import from_bytes

    # Among thousands of numbers, a few words would count for nothing.
    words = b" ".join(re.findall(rb"[A-Za-z]{0,30}[\x80-\xff][\x40-\xff]*", data[:_SAMPLED]))
    guesses = from_bytes(words or data, cp_isolation=list(_CODE_PAGES))
    fitting = [codecs.lookup(guess.encoding).name for guess in guesses]
    own = codecs.lookup(locale.getencoding()).name  # on Windows, the one that Excel writes
    if own in fitting:
        return own
    if "cp949" in fitting and re.search("[一-龥]", words.decode("cp949")):
        fitting.remove("cp949")  # Korean is seldom written with Chinese characters
    if "cp1251" in fitting and all(map(_CYRILLIC.fullmatch, words.decode("cp1251").split())):
        return "cp1251"
    return next(iter(fitting), None)


def decoded(data: bytes, place: str) -> tuple[str, str | None]:
    """The text, and its code page if that had to be guessed."""
    encoding = _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding and error.end >= len(data) - 3:
            raise ModelError(place, "the file is cut off in the middle of a character") from error
    guess = None if encoding or _is_mostly_utf8(data) else _code_page(data)
    try:
        return data.decode(guess or encoding or "utf-8"), guess
    except UnicodeDecodeError as error:
        cause = "a character is damaged or in another encoding; save the file as UTF-8"
        raise ModelError(f"{place}: line {line}", cause) from error


def decode(data: bytes, place: str) -> str:
    return decoded(data, place)[0]


def read_text(path: str | os.PathLike[str]) -> str:
    return decode(read_bytes(path), os.fspath(path))
