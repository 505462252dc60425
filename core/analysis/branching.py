"""Leaves a path at a bifurcation."""

from dataclasses import replace

import numpy as np

from core.analysis.controls.base import Control
from core.analysis.corrector import on_plane
from core.analysis.critical import Landmark
from core.analysis.goals import Displacement
from core.analysis.outcomes import Stopped
from core.analysis.stepping import Point, Stride


def switch_branch(control: Control, mark: Landmark, onward: Point) -> Stride:
    """From a bifurcation, a short way along the branch that its mode points to."""
    stepper, structure, start = control.stepper, control.structure, mark.balance
    mode = np.append(mark.modes[0], 0.0)
    mode /= stepper.largest_move(start, mode)
    sizes = np.abs(mode[:-1] * structure.weights) * np.where(structure.turning, 1e-3, 1.0)
    mode *= np.sign(mode[np.argmax(sizes >= sizes.max() * (1 - 1e-6))])
    if len(mark.modes) > 1:  # symmetry may leave the buckled shape free to wander round
        structure.ballast = 1e-6 * start.scale * structure.size / len(mode)
    goal = control.goal
    if isinstance(goal, Displacement):
        modes = np.pad(mark.modes, ((0, 0), (0, 1)))
        gains = modes @ goal.gradient(start) / control.span
        steered = gains @ modes
        if steered.any() and gains @ gains / stepper.largest_move(start, steered) > 1e-3:
            mode = steered / stepper.largest_move(start, steered)
    for amplitude in 0.02 * 0.25 ** np.arange(10):
        metric = stepper.rescale(mode * amplitude)
        primary = onward.direction / stepper.length(onward.direction)
        normal = (mode - primary * (primary @ (mode * metric**2))) * metric**2
        found = stepper.corrector.converge(start, mode * amplitude, on_plane(normal))
        if found is None or control.left(found) < 0:
            continue
        stride = stepper.stride_to(Point(start, mode), found)
        if stride is not None and abs(stride.chord[-1]) < 0.03 * abs(start.state.factor):
            return replace(stride, chord=structure.between(onward.balance, found), bend=0.0)
    raise Stopped(
        f"No secondary branch was found at the bifurcation at factor {start.state.factor:.6g}. "
        "Use a small imperfection in the shape of its mode instead."
    )
