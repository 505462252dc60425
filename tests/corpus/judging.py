"""Runs one generated model, and holds it against statics and against OpenSeesPy."""

import hashlib
import json
import subprocess
import sys
from dataclasses import dataclass

import numpy as np

from core import model_from_dict, solve
from core.files.equilibrium import applied_force
from core.files.exchange.opensees import opensees_script
from core.results.summary import summary
from tests.corpus.models import generate

BALANCED = 1e-6
PATIENCE = 40  # seconds of processor time for OpenSeesPy
# Between two meshes of one theory; two meshes that yield; hinges or layers against fibres.
AGREED = {"elastic": 0.005, "fibre": 0.02, "layered": 0.05, "hinge": 0.05}


@dataclass
class Verdict:
    family: str
    seed: int
    theory: str
    finished: bool
    message: str
    seconds: float
    imbalance: float
    difference: float | None = None  # from OpenSeesPy, if that finished

    @property
    def agrees(self):
        return self.difference is not None and self.difference <= AGREED[self.theory]


def imbalance(result):
    """The solver's own measure, and the loads summed afresh from the model against reactions."""
    worst = max((step.imbalance for step in result.steps), default=0.0)
    largest = max((np.abs(step.reactions).max() for step in result.steps), default=0.0)
    for step in {step.stage: step for step in result.steps}.values():
        held = step.reactions[:, : result.model.dimension].sum(axis=0)
        left = applied_force(result, step)[: len(held)] + held
        worst = max(worst, np.abs(left).max() / largest if largest else 0.0)
    return float(worst)


def peer_stages(model, kept=None):
    """What the exported script finds, or None if it does not get to the end in time."""
    script = opensees_script(model).text.encode()
    copy = kept and kept / hashlib.sha256(script).hexdigest()
    if copy and copy.exists():
        output = copy.read_bytes()
    else:
        limit = f"import resource; resource.setrlimit(resource.RLIMIT_CPU, ({PATIENCE},) * 2)\n"
        command = [sys.executable, "-", "--json"]
        output = subprocess.run(command, input=limit.encode() + script, capture_output=True).stdout
        if copy:
            copy.write_bytes(output)
    found = json.loads(output or "{}")
    return found["stages"] if found.get("status") == "complete" else None


def difference(result, theirs):
    """Of the peak load where the path ends by a drop or yields; else of the end state too."""
    ours, theirs = summary(result)["stages"][-1], theirs[-1]
    peaks = [max(stage["path"]["factor"]) for stage in (ours, theirs)]
    found = [abs(peaks[0] - peaks[1]) / max(peaks)]
    goal = result.analysis.stages[-1].until
    if not (goal and goal.drop):
        found.append(abs(ours["factor"] - theirs["factor"]) / max(peaks))
    if not len(result.stations.element):
        moves = [
            [own[key], theirs["displacements"][node][key]]
            for node, own in ours["displacements"].items()
            for key in own
            if key.startswith("u")
        ]
        found.append(np.abs(np.diff(moves)).max() / np.abs(moves).max())
    return float(max(found))


def judge(family, seed, compare=True, kept=None):
    model = model_from_dict(json.loads(json.dumps(generate(family, seed))))
    elements = {member.element for member in model.members.values()}
    result = solve(model)
    theory, finished = next(iter(elements & set(AGREED)), "elastic"), result.status == "complete"
    verdict = Verdict(
        family, seed, theory, finished, result.message, result.seconds, imbalance(result)
    )
    if compare and finished and (theirs := peer_stages(model, kept)):
        verdict.difference = difference(result, theirs)
    return verdict
