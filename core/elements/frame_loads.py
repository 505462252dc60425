"""Member loads as seen from an element's turning frame.

A law reads its loads as a few numbers (fixed-end moments, or the moments at its stations). Each
is linear in the load's components along the frame, so a load that keeps its direction changes
them as the frame turns, and in return puts a moment on the frame of a deflected element.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.kernels import kernel, subroutine
from core.mechanics.span_loads import SpanLoads
from core.mechanics.vectors import Axes, Triple, axes_of, cross, plus, to_local, triple

# The last axis of `terms`: for each local axis a global vector of forces, the same of moments,
# and a plain number from follower and thermal loads.
FORCES, MOMENTS, PLAIN = 0, 9, 18


@dataclass(frozen=True, eq=False)
class FrameLoads:
    """The first axis of each array is (held, scaled by the factor)."""

    terms: Floats  # (2, n, numbers, 19)
    ends: Floats  # (2, n, 2, 3) forces that the lever rule sends to the ends, global
    turning_ends: Floats  # the same of follower loads, local
    couples: Floats  # (2, n, 6) the sum of the moments: global, then follower in local axes

    @staticmethod
    def empty(count: int, numbers: int) -> "FrameLoads":
        ends, turning = np.zeros((2, 2, count, 2, 3))
        return FrameLoads(np.zeros((2, count, numbers, 19)), ends, turning, np.zeros((2, count, 6)))

    def add(self, layer: int, spans: SpanLoads, weights: Floats, drawn: Floats) -> None:
        """`weights` (pieces, numbers, 3) are for a piece along each local axis in turn."""
        local = np.einsum("pij,pj->pi", drawn[spans.element], spans.direction)
        shares = spans.shares()
        for moment in (False, True):
            for follower in (False, True):
                rows = (spans.moment == moment) & (spans.follower == follower)
                element, vector = (
                    spans.element[rows],
                    (local if follower else spans.direction)[rows],
                )
                outer = weights[rows, :, :, None] * vector[:, None, None, :]
                if follower:
                    np.add.at(self.terms[layer, ..., PLAIN], element, np.trace(outer, 0, 2, 3))
                else:
                    first = MOMENTS if moment else FORCES
                    target = self.terms[layer, ..., first : first + 9]
                    np.add.at(target, element, outer.reshape(*outer.shape[:2], 9))
                ends = shares[rows, :, None] * vector[:, None]
                if moment:
                    target = self.couples[layer, :, 3:] if follower else self.couples[layer, :, :3]
                    np.add.at(target, element, ends.sum(axis=1))
                else:
                    np.add.at((self.turning_ends if follower else self.ends)[layer], element, ends)


def by_axis(
    spans: SpanLoads, axial: Floats, twist: Floats, along_y: Floats, along_z: Floats
) -> Floats:
    """Weights (pieces, numbers, 3) from the numbers for each of `SpanLoads.simple_span`'s cases."""
    forces = np.stack([axial, along_y, along_z], axis=-1)
    return np.where(spans.moment[:, None, None], np.stack([twist, -along_z, along_y], -1), forces)


@subroutine
def _local(terms: Floats, axes: Axes, e: int, number: int, first: int) -> Axes:
    a = terms[e, number, first], terms[e, number, first + 1], terms[e, number, first + 2]
    b = terms[e, number, first + 3], terms[e, number, first + 4], terms[e, number, first + 5]
    c = terms[e, number, first + 6], terms[e, number, first + 7], terms[e, number, first + 8]
    return to_local(axes, a), to_local(axes, b), to_local(axes, c)


@subroutine
def _lever(rows: Axes) -> Triple:
    return rows[1][2] - rows[2][1], rows[2][0] - rows[0][2], rows[0][1] - rows[1][0]


@kernel
def resolve(terms: Floats, factor: float, frames: Floats, numbers: Floats, rates: Floats) -> None:
    """Fill the numbers, and their derivatives by the frame's three spins and by the factor."""
    held, scaled = terms[0], terms[1]
    for e in range(len(frames)):
        axes = axes_of(frames, e)
        for i in range(numbers.shape[1]):
            fixed, rate, turn = held[e, i, PLAIN], scaled[e, i, PLAIN], (0.0, 0.0, 0.0)
            for first in range(FORCES, PLAIN, 9):
                a, b = _local(held, axes, e, i, first), _local(scaled, axes, e, i, first)
                fixed += a[0][0] + a[1][1] + a[2][2]
                rate += b[0][0] + b[1][1] + b[2][2]
                turn = plus(plus(turn, 1.0, _lever(a)), factor, _lever(b))
            numbers[e, i] = fixed + factor * rate
            rates[e, i, 0], rates[e, i, 1], rates[e, i, 2] = turn
            rates[e, i, 3] = rate


@kernel
def frame_moments(
    terms: Floats,
    couples: Floats,
    factor: float,
    frames: Floats,
    answer: Floats,
    law: Floats,
    basic: Floats,
    tangent: Floats,
) -> None:
    """Fill slots 6 to 8 of `basic` and `tangent` from the law's displacements under its loads."""
    held, scaled, held_couples, scaled_couples = terms[0], terms[1], couples[0], couples[1]
    for e in range(len(frames)):
        axes = axes_of(frames, e)
        rate = to_local(axes, triple(scaled_couples, e, 0))
        couple = plus(to_local(axes, triple(held_couples, e, 0)), factor, rate)
        turning = plus(triple(held_couples, e, 3), factor, triple(scaled_couples, e, 3))
        for k in range(3):
            basic[e, 6 + k] = -couple[k] - turning[k]
            tangent[e, 6 + k, 9] = -rate[k] - scaled_couples[e, 3 + k]
            change = cross((1.0 * (k == 0), 1.0 * (k == 1), 1.0 * (k == 2)), couple)
            for row in range(3):
                tangent[e, 6 + row, 6 + k] = change[row]
        for i in range(held.shape[1]):
            a, b = _local(held, axes, e, i, FORCES), _local(scaled, axes, e, i, FORCES)
            rows = plus(a[0], factor, b[0]), plus(a[1], factor, b[1]), plus(a[2], factor, b[2])
            lever, growth, moved = _lever(rows), _lever(b), answer[e, 6 + i]
            for k in range(3):
                basic[e, 6 + k] += moved * lever[k]
                for j in range(10):
                    tangent[e, 6 + k, j] += law[e, 6 + i, j] * lever[k]
                for j in range(3):
                    tangent[e, 6 + k, 6 + j] += moved * rows[j][k]
                tangent[e, 6 + k, 6 + k] -= moved * (rows[0][0] + rows[1][1] + rows[2][2])
                tangent[e, 6 + k, 9] += moved * growth[k]
