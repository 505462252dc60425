"""JSON as people type it: each slip is named, with its line and column."""

import json
import re
from collections.abc import Iterator
from typing import Any

from core.errors import ModelError
from core.model import limits

_TOKEN = re.compile(r'("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}\[\]]')
# What stands where the parser gave up, and what that means.
_SLIPS = (
    (r"//|/\*|#", "JSON has no comments; put remarks in 'notes'"),
    (r"```", "this is a Markdown fence; take out the lines with ```"),
    (r"['‘’“”„]", 'text and keys need straight double quotes, as in "x"'),
    (r"(True|False|None)\b", "write true, false and null in lower case"),
    (r"\+\d|-?\.\d|−", "write a number as in 0.5 or -0.5"),
    (r"\xa0", "this is a no-break space; use an ordinary one"),
    (r"(?i:-?nan|-?inf)\b", "a finite number is needed"),
)


class _Repeated(Exception):
    pass


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        raise _Repeated
    return table


def _place(text: str, position: int) -> str:
    line, start = text.count("\n", 0, position) + 1, text.rfind("\n", 0, position)
    return f"line {line}, column {position - start}"


def _structure_faults(text: str) -> Iterator[ModelError]:
    """The parser tells that a name is repeated or that brackets run deep, but not where."""
    open_brackets: list[dict[str, int]] = []
    for token in _TOKEN.finditer(text):
        if token[2] and open_brackets:
            name = json.loads(token[1])
            first = open_brackets[-1].setdefault(name, token.start())
            if first != token.start():
                cause = f"the name '{name:.60}' is given twice, first at {_place(text, first)}"
                yield ModelError(_place(text, token.start()), cause)
        elif token[0] in "{[":
            open_brackets.append({})
            if len(open_brackets) > limits.NESTING:
                cause = f"brackets are nested more than {limits.NESTING} deep"
                yield ModelError(_place(text, token.start()), cause)
        elif not token[1]:
            del open_brackets[-1:]


def _cause(text: str, error: json.JSONDecodeError) -> str:
    before, rest = text[: error.pos].rstrip()[-40:], text[error.pos : error.pos + 40]
    last_word = not re.search(r"[,\]}\s]", text[error.pos :].rstrip())
    if before and error.msg != "Extra data" and (last_word or error.msg.startswith("Unterminated")):
        return "the file is cut off, or a bracket or quotation mark is never closed"
    if error.msg.startswith("Invalid control"):
        return "a quotation mark is never closed; within text, write a new line as \\n"
    if "escape" in error.msg:
        return "a backslash within text must be doubled"
    if "trailing comma" in error.msg or (before.endswith(",") and rest[:1] in ("}", "]")):
        return "a comma is not allowed before a closing bracket"
    if re.search(r"\d,$", before) and rest[:1].isdigit():
        return "write a number with a decimal point, not a comma"
    for pattern, cause in _SLIPS:
        if re.match(pattern, rest):
            return cause
    if not before:
        return "this is not a model file, which is JSON and starts with {"
    if error.msg == "Extra data":
        return "the model has ended, and more follows; is there a bracket too many?"
    return f"this is not JSON: {error.msg.lower()}"


def parse_json(text: str) -> Any:
    if not text.strip():
        raise ModelError("", "the file is empty")
    if "\n" not in text:
        text = text.replace("\r", "\n")
    try:
        return json.loads(text.lstrip("\ufeff").rstrip("\x1a"), object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        raise ModelError(_place(error.doc, error.pos), _cause(error.doc, error)) from error
    except (_Repeated, RecursionError):
        raise next(_structure_faults(text)) from None
    except ValueError as error:
        raise ModelError("", "a number has too many digits") from error
