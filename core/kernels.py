"""Compiles numerical kernels with numba and keeps them in a cache that can be trusted."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.dispatcher import Dispatcher

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _fingerprint(module: str) -> str:
    """Of a module's source and of the modules whose kernels it has imported by name."""
    names = vars(sys.modules[module])
    digest = hashlib.sha256(Path(names["__file__"]).read_bytes())
    callees = {item.py_func.__module__ for item in names.values() if isinstance(item, Dispatcher)}
    for callee in sorted(callees - {module}):
        digest.update(_fingerprint(callee).encode())
    return digest.hexdigest()[:12]


@cache
def cache_folder(module: str) -> str | None:
    """A writable folder for a module's kernels, or None if there is none.

    numba notices a change only in a kernel's own file, so the name covers those it calls too.
    """
    home = os.environ.get("COROTA_CACHE") or platformdirs.user_cache_dir("corota")
    try:
        folder = Path(home) / "kernels" / f"{module}-{_fingerprint(module)}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


def kernel(function: Function) -> Function:
    """Compile at first use, free of the GIL; division by zero gives inf or NaN, as in NumPy."""
    config: Any = numba.config
    theirs, folder = config.CACHE_DIR, cache_folder(function.__module__)
    config.CACHE_DIR = folder or theirs
    try:
        jit = numba.njit(cache=folder is not None, nogil=True, error_model="numpy")
        return cast(Function, jit(function))
    finally:
        config.CACHE_DIR = theirs
