"""Has numba compile in a process of its own, since compiling keeps the GIL from the window.

A thread that misses numba's cache asks that process for the very kernel, then looks again.
"""

import importlib
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

IDLE_SECONDS = 20.0  # before the process is let go, with the memory that it holds


class Compiler:
    def __init__(self) -> None:
        self.active = threading.Event()
        self._process: subprocess.Popen[bytes] | None = None
        self._idle: threading.Timer | None = None
        self._closed = False

    def compile(self, module: str, name: str, signature: Any) -> None:
        """numba's own lock admits one thread at a time. On failure the caller compiles itself."""
        if self._idle is not None:
            self._idle.cancel()
            self._idle.join()
        self.active.set()
        try:
            process = self._process = self._process or _spawn()
            assert process.stdin is not None and process.stdout is not None
            pickle.dump((module, name, signature), process.stdin)
            process.stdin.flush()
            if not process.stdout.read(1):
                self._dismiss()
        except (OSError, ValueError, pickle.PicklingError):
            self._dismiss()
        finally:
            self.active.clear()
        if self._closed:
            raise SystemExit  # ends this thread, which nobody waits for any longer
        self._idle = threading.Timer(IDLE_SECONDS, self._dismiss)
        self._idle.daemon = True
        self._idle.start()

    def close(self) -> None:
        """For good, as the application ends."""
        self._closed = True
        if (process := self._process) is not None:
            process.kill()

    def _dismiss(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:
                process.kill()


compiler = Compiler()


def _spawn() -> "subprocess.Popen[bytes]":
    home = str(Path(__file__).parents[2])
    paths = os.pathsep.join(filter(None, [home, os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],  # -P: nothing is imported from the user's folder
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": paths},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


@cache
def prepare_solver() -> None:
    """Takes a second, so it is called off the GUI thread."""
    importlib.import_module("numba")
    caching: Any = importlib.import_module("numba.core.caching")
    load = caching.Cache.load_overload

    def load_or_ask(self: Any, signature: Any, context: Any) -> Any:
        found, function = load(self, signature, context), self._py_func
        importable = function.__module__.startswith("core.") and "." not in function.__qualname__
        if found is None and importable and threading.current_thread().daemon:
            compiler.compile(function.__module__, function.__qualname__, signature)
            found = load(self, signature, context)
        return found

    caching.FunctionCache.load_overload = load_or_ask
    importlib.import_module("core.analysis.run")


def serve() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    while True:
        try:
            module, name, signature = pickle.load(sys.stdin.buffer)
        except EOFError:  # the window has gone
            return
        with suppress(Exception):  # the asker meets the same error, and can report it
            getattr(importlib.import_module(module), name).compile(signature)
        answers.write(b".")
        answers.flush()


if __name__ == "__main__":
    serve()
