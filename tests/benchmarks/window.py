"""The window's figures. Qt runs in a child process: on the display if there is one, else offscreen.

By itself: python -m tests.benchmarks.window
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.contestants import ROOT
from tests.benchmarks.figures import Figure
from tests.benchmarks.structures import space_frame

LARGE = (14, 16, 1, 20)  # bays, storeys, divisions and steps: 10,320 members
LEAST_FPS = 30


def _child(folder, *words):
    environment = os.environ | {
        f"XDG_{kind}_HOME": str(folder / kind) for kind in ("CONFIG", "DATA", "STATE")
    }
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
    environment["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        environment.setdefault("QT_QPA_PLATFORM", "offscreen")
    command = [sys.executable, *map(str, words)]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout)


def figures(repeats):
    with tempfile.TemporaryDirectory() as name:
        folder, model = Path(name), space_frame(*LARGE)
        path, probe = folder / "frame.json", ("-m", "tests.benchmarks.window_probe")
        path.write_text(json.dumps(model))
        _child(folder, *probe, "start")
        starts, alone, runs = [], [], []
        for _ in range(repeats):
            began = time.time()
            starts.append(_child(folder, *probe, "start") - began)
            summary = _child(folder, "main.py", "run", path, "--json")
            alone.append(summary["analyses"]["main"]["seconds"])
            runs.append(_child(folder, *probe, "large", path))

    def best(key, choose=min):
        return choose(run[key] for run in runs)

    size = f"{len(model['members']):,} members"
    for key in ("orbit", "pick", "playback", "orbit while solving"):
        rate = best(key, max)
        yield Figure(f"Window, {size}: {key}", f"{rate:.0f} frames/s", "30", rate >= LEAST_FPS)
    for key, work, most in (
        ("stall", "longest stall in all of these", 100),
        ("stop", "Stop", 500),
        ("edit", "an edit, until painted", 100),
        ("undo", "undo, until painted", 100),
    ):
        ms = 1000 * best(key)
        yield Figure(f"Window, {size}: {work}", f"{ms:.0f} ms", f"{most} ms", ms <= most)
    ratio = best("run") / min(alone)
    measured = f"{ratio:.2f}× ({best('run'):.1f} s)"
    yield Figure("The same run in the window and the command line", measured, "1.2×", ratio <= 1.2)
    yield Figure("Start: the window", f"{min(starts):.2f} s", "2 s", min(starts) <= 2)


if __name__ == "__main__":
    for figure in figures(1):
        print(f"{figure.work}: {figure.measured} (target {figure.target})")
