"""Compiles numerical kernels with numba and keeps them in a cache that can be trusted."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> str | None:
    """A writable folder named after the shared kernels' source, or None if there is none.

    numba notices a change only in a kernel's own file. So kernels call into other files only
    in `core.mechanics`, and a change there moves the whole cache.
    """
    digest = hashlib.sha256()
    for source in sorted((Path(__file__).parent / "mechanics").glob("*.py")):
        text = source.read_bytes()
        if b"@kernel" in text:
            digest.update(text)
    home = os.environ.get("COROTA_CACHE") or platformdirs.user_cache_dir("corota")
    folder = Path(home) / "kernels" / digest.hexdigest()[:12]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


CACHE_FOLDER = _cache_folder()


def kernel(function: Function) -> Function:
    """Compile at first use, free of the GIL; division by zero gives inf or NaN, as in NumPy."""
    theirs = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = CACHE_FOLDER or theirs  # type: ignore[attr-defined]
    try:
        jit = numba.njit(cache=CACHE_FOLDER is not None, nogil=True, error_model="numpy")
        return cast(Function, jit(function))
    finally:
        numba.config.CACHE_DIR = theirs  # type: ignore[attr-defined]
