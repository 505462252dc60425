"""Runs a model in Corota or in a peer, each time in a fresh process."""

import json
import math
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from core.files.model_file import model_from_dict
from tests.benchmarks.translation import peer_job

ROOT = Path(__file__).parents[2]
# The likely winners come first, so that the others can be cut short.
SYSTEMS = {
    "OpenSeesPy": ["Mumps", "UmfPack", "SparseSYM", "BandSPD", "ProfileSPD", "BandGeneral", "SuperLU"],
    "xara": ["Umfpack", "SparseSYM", "BandSPD", "ProfileSPD", "BandGeneral", "SuperLU"],
}
NUMBERERS = ["RCM", "Plain"]
FINALISTS = 3
LONGEST = 1800


def ask(command, job, timeout=LONGEST):
    """The JSON that a script prints last. Raises RuntimeError if it dies or takes too long."""
    try:
        done = subprocess.run(
            command, input=json.dumps(job), capture_output=True, text=True, timeout=timeout, cwd=ROOT
        )
    except subprocess.TimeoutExpired:
        raise RuntimeError("too slow") from None
    for line in reversed(done.stdout.splitlines()):
        if line.startswith(("{", "[")):
            return json.loads(line)
    raise RuntimeError(f"exit status {done.returncode}: {done.stderr.strip()[-600:]}")


def corota(model, warm_up, repeats=1, profile=False):
    job = {"model": model, "warm_up": warm_up, "repeats": repeats, "profile": profile}
    return ask([sys.executable, "-m", "tests.benchmarks.own"], job)


@dataclass
class Peer:
    name: str
    python: str
    transformation: str

    def fastest(self, model, repeats, log):
        """Every linear solver is tried on a first step, and the best of them on the whole path."""
        job = peer_job(model_from_dict(model), self.transformation) | {"program": self.name}
        trials, patience = [], LONGEST
        for numberer in NUMBERERS:
            for system in SYSTEMS[self.name]:
                choice, start = {"system": system, "numberer": numberer}, time.perf_counter()
                if answer := self._attempt(job | choice | {"steps": 1}, patience, log):
                    patience = min(patience, 2 + 1.5 * (time.perf_counter() - start))
                    trials.append(answer)
        finished = []
        for trial in sorted(trials, key=lambda answer: answer["seconds"]):
            hopeless = finished and trial["seconds"] > 1.3 * finished[0]["first"]
            if hopeless or len(finished) == FINALISTS:
                break
            if answer := self._attempt(job | trial["choice"], LONGEST, log):
                finished.append(answer | {"first": trial["seconds"]})
        if not finished:
            return None
        best = min(finished, key=lambda answer: answer["seconds"])
        again = [self._attempt(job | best["choice"], LONGEST, log) for _ in range(repeats - 1)]
        return min([best, *filter(None, again)], key=lambda answer: answer["seconds"])

    def _attempt(self, job, timeout, log):
        choice = {key: job[key] for key in ("system", "numberer")}
        what = f"  {self.name}, {job['system']}, {job['numberer']}, {job['steps']} steps"
        try:
            answer = ask([self.python, str(Path(__file__).with_name("peer.py"))], job, timeout)
        except RuntimeError as error:
            log(f"{what}: {str(error).splitlines()[-1]}")
            return None
        if len(answer["path"]) < job["steps"]:
            log(f"{what}: stopped after {len(answer['path'])}")
            return None
        log(f"{what}: {answer['seconds']:.3f} s")
        return answer | {"choice": choice}


def disagreement(ours, theirs):
    """The farthest that a peer's step lies from our nearest one, as a share of the path's range."""
    ranges = [max(abs(point[axis]) for point in theirs) for axis in (0, 1)]
    ours, theirs = ([(a / ranges[0], b / ranges[1]) for a, b in path] for path in (ours, theirs))
    return max(min(math.dist(point, own) for own in ours) for point in theirs)
