"""A process that gets a study and then numbers of runs, a line each, and answers with outcomes."""

import os
import queue
import sys
import threading

import msgspec

from core.analysis.studies.outcome import run_one
from core.analysis.studies.plan import Study


def serve() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    study = msgspec.json.decode(sys.stdin.buffer.readline(), type=Study)
    import core.analysis.run  # noqa: F401  on Windows, a blocked read can hold up loading a library

    asked: queue.SimpleQueue[int] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin.buffer:
            asked.put(int(line))
        os._exit(0)  # the parent has finished or was killed: no run outlives it

    threading.Thread(target=listen, daemon=True).start()
    while True:
        answers.write(msgspec.json.encode(run_one(study, asked.get())) + b"\n")
        answers.flush()


if __name__ == "__main__":
    serve()
