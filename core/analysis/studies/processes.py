"""Runs a study in local processes.

The standard pools cannot end a run under way, and lose all their work when one process dies.
"""

import contextlib
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from pathlib import Path

import msgspec

from core.analysis.studies.outcome import Outcome
from core.analysis.studies.plan import Study

POLL_SECONDS = 0.05


class _Worker:
    """A thread that feeds one process, and starts another if that dies."""

    def __init__(
        self,
        study: Study,
        waiting: queue.SimpleQueue[int],
        finished: queue.SimpleQueue[Outcome],
        threads: int,
    ) -> None:
        self._study, self._waiting, self._finished = study, waiting, finished
        self._threads = str(threads)
        self._process: subprocess.Popen[bytes] | None = None
        self._lock, self._closed = threading.Lock(), False
        self._thread = threading.Thread(target=self._work, name="study", daemon=True)
        self._thread.start()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._process is not None:
                self._process.kill()
        self._thread.join()

    def _work(self) -> None:
        with contextlib.suppress(queue.Empty):
            while not self._closed:
                index = self._waiting.get_nowait()
                try:
                    outcome = self._ask(index)
                except (OSError, msgspec.DecodeError) as error:
                    status = self._discard()
                    cause = f"could not start: {error}" if status is None else f"died ({status})"
                    outcome = Outcome(self._study.value(index), "failed", f"its process {cause}")
                self._finished.put(outcome)
        self._discard()

    def _ask(self, index: int) -> Outcome:
        request = b"%d\n" % index
        with self._lock:
            if self._closed:
                raise OSError("cancelled")
            if self._process is None:
                self._process = self._start()
                request = msgspec.json.encode(self._study) + b"\n" + request
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write(request)
        self._process.stdin.flush()
        return msgspec.json.decode(self._process.stdout.readline(), type=Outcome)

    def _start(self) -> subprocess.Popen[bytes]:
        home = str(Path(__file__).parents[3])
        limits = dict.fromkeys(["COROTA_THREADS", "OPENBLAS_NUM_THREADS"], self._threads)
        search = os.pathsep.join(filter(None, [home, os.environ.get("PYTHONPATH")]))
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "core.analysis.studies.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**limits, **os.environ, "PYTHONPATH": search},
            start_new_session=True,  # Ctrl-C is for the parent to act on
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def _discard(self) -> int | None:
        """End the process, if there is one, and give its exit status."""
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return None
        with contextlib.suppress(OSError), process:
            process.kill()
        return process.wait()


def in_processes(
    study: Study, indices: Sequence[int], stop: threading.Event, count: int, cores: int
) -> Generator[Outcome, None, None]:
    waiting: queue.SimpleQueue[int] = queue.SimpleQueue()
    finished: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
    for index in indices:
        waiting.put(index)
    count = min(count, len(indices))
    workers = [_Worker(study, waiting, finished, max(cores // count, 1)) for _ in range(count)]
    try:
        left = len(indices)
        while left and not (stop.is_set() and finished.empty()):
            with contextlib.suppress(queue.Empty):
                yield finished.get(timeout=POLL_SECONDS)
                left -= 1
    finally:
        for worker in workers:
            worker.close()
