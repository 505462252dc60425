"""Compiles numerical kernels with numba and keeps them in a cache that can be trusted.

Compiled code allocates nothing: its caller passes arrays for results and for scratch. numba then
counts no references, which makes the code quicker both to compile and to run.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Division by zero gives inf or NaN, as in NumPy.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_SUBROUTINES: set[Callable[..., Any]] = set()
unsigned: Any = np.uint64  # an index that numba need not test for being negative


@cache
def _fingerprint(module: str) -> str:
    """Of a module's source and of the modules whose subroutines it has imported by name."""
    names = vars(sys.modules[module])
    digest = hashlib.sha256(Path(__file__).read_bytes() + Path(names["__file__"]).read_bytes())
    functions = {item for item in names.values() if isinstance(item, FunctionType)}
    for callee in sorted({each.__module__ for each in functions & _SUBROUTINES} - {module}):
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
    """A function that Python calls: compiled at first use, and free of the GIL."""
    config: Any = numba.config
    theirs, folder = config.CACHE_DIR, cache_folder(function.__module__)
    config.CACHE_DIR = folder or theirs
    try:
        jit = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)
        return cast(Function, jit(function))
    finally:
        config.CACHE_DIR = theirs


def subroutine(function: Function) -> Function:
    """A function that kernels call, compiled into each of them. To Python it is unchanged."""
    _SUBROUTINES.add(function)
    return cast(Function, register_jitable(**_OPTIONS, forceinline=True)(function))
