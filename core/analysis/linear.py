"""Linear analysis, about the state of prestress if there is one."""

from dataclasses import dataclass, replace
from threading import Event

import numpy as np

from core.analysis.corrector import Corrector
from core.analysis.mechanisms import refuse_mechanism
from core.analysis.outcomes import Stopped
from core.analysis.relaxation import settle
from core.arrays import Floats
from core.elements.batch import Change
from core.results.records import Step
from core.system.construction import Construction
from core.system.meshing import Layout
from core.system.recording import deformation_change, filled_sheet, record
from core.system.structure import Balance, Structure

REFINEMENTS = 4


@dataclass(frozen=True, eq=False)
class Linearised:
    """The first-order response to the loads, added to `base`."""

    structure: Structure
    base: Balance
    change: Change
    ends: list[Floats]  # of each batch's end forces
    forces: Floats  # of the points' net forces
    scale: float

    def step(self) -> Step:
        structure, base = self.structure, self.base
        sheet = filled_sheet(structure, base)
        sheet.deformations += deformation_change(structure, base, self.change.points)
        for batch, own in zip(structure.batches, self.ends, strict=True):
            if len(batch.elements):
                sheet.end_forces[batch.elements, :, : batch.width] += own.reshape(len(own), 2, -1)
        moved = structure.freedoms.resolved(base.placement.motion) + self.change.points
        step = record(structure, base, sheet, moved, base.forces + self.forces, 1.0, self.scale)
        return replace(step, iterations=1, progress=1.0, residuals=())


def _first_order(structure: Structure, base: Balance, step: Floats) -> Linearised:
    change = structure.change(base, step)
    pairs = zip(structure.element_changes(base, change.points), base.responses, strict=True)
    ends = [own if response.rate is None else own + response.rate for own, response in pairs]
    forces, largest = structure.summed([*ends], -structure.applied(0.0)[1])
    return Linearised(structure, base, change, ends, forces, max(largest, base.scale))


def _response(structure: Structure, base: Balance) -> Linearised:
    matrix = structure.tangent(base)
    step = np.append(matrix.solve(base.load), 1.0)
    if structure.makeshift_share(base, step) > 0.01:
        raise Stopped(
            "Slack or unstressed members leave the structure with no stiffness against these "
            "loads. Give them prestress, or use a nonlinear analysis."
        )
    found, weights = _first_order(structure, base, step), structure.weights
    # Assembly rounds off more than the elements do, which tells in a long chain of short members.
    for _ in range(REFINEMENTS if base.scale == 0 else 0):
        springs = structure.freedoms.springs * structure.moves(step)
        residual = structure.equations(base.placement, found.forces)
        correction = matrix.solve(residual + springs.ravel()[structure.freedoms.places])
        if not np.linalg.norm(correction * weights) > 1e-13 * np.linalg.norm(step[:-1] * weights):
            break
        step[:-1] -= correction
        found = _first_order(structure, base, step)
    return found


def linearise(layout: Layout, stop: Event) -> Linearised:
    structure, state = Construction(layout).next_stage()
    start = structure.evaluate(state)
    refuse_mechanism(structure, start)
    base = settle(Corrector(structure, stop), start)
    if base is None or (base.scale > 0 and structure.tangent(base).negative):
        raise Stopped(
            "The structure has no stable equilibrium under its prestress alone. Reduce it."
        )

    # Members that work in one sense only drop out, or come back, until the set stays the same.
    now = base
    for _ in range(100):
        step = np.append(structure.tangent(now).solve(now.load), 1.0)
        change = structure.change(now, step)
        pairs = zip(structure.batches, base.responses, strict=True)
        responses = [batch.switch(response, change) for batch, response in pairs]
        if all(new is old for new, old in zip(responses, base.responses, strict=True)):
            return _response(structure, base)
        following = structure.balance(base.state, base.placement, responses)
        following.converged = True
        if np.array_equal(structure.tangent(following).values, structure.tangent(now).values):
            return _response(structure, following)
        now = following
    raise Stopped("Which one-way members are slack could not be settled. Use a nonlinear analysis.")
