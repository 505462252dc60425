"""The plane corotational transformation (Deng et al.), valid for any number of turns.

It has the same four kernels as `space`, and uses the same slots: stretch, the two end slopes
against the chord, and, in slot 8, the chord's own turn.
"""

from math import atan2, pi, sqrt

from core.arrays import Floats, Ints
from core.kernels import kernel

GEOMETRY = 1  # the chord's length
SLOTS = (0, 1, 2, 8)


@kernel
def measure(
    ends: Ints,
    axes: Floats,
    lengths: Floats,
    displacements: Floats,
    quaternions: Floats,
    arcsine: bool,
    frames: Floats,
    geometry: Floats,
    basic: Floats,
) -> None:
    for e in range(len(ends)):
        i, j, length = ends[e, 0], ends[e, 1], lengths[e]
        dx = displacements[j, 0] - displacements[i, 0]
        dy = displacements[j, 1] - displacements[i, 1]
        c, s = axes[e, 0, 0], axes[e, 0, 1]
        along, across = c * dx + s * dy, c * dy - s * dx
        chord = sqrt((length + along) ** 2 + across**2)
        turn = atan2(across, length + along)
        first, second = displacements[i, 2], displacements[j, 2]
        turn += 2 * pi * ((((first + second) / 2 - turn) / (2 * pi) + 0.5) // 1)
        geometry[e, 0] = chord
        basic[e, 0] = (along * (2 * length + along) + across**2) / (chord + length)
        basic[e, 1], basic[e, 2] = first - turn, second - turn
        basic[e, 3] = basic[e, 4] = basic[e, 5] = 0.0
        c, s = (length * c + dx) / chord, (length * s + dy) / chord
        frames[e, 0, 0], frames[e, 0, 1], frames[e, 0, 2] = c, s, 0.0
        frames[e, 1, 0], frames[e, 1, 1], frames[e, 1, 2] = -s, c, 0.0
        frames[e, 2, 0], frames[e, 2, 1], frames[e, 2, 2] = 0.0, 0.0, 1.0


@kernel
def increments(frames: Floats, geometry: Floats, moves: Floats, out: Floats) -> None:
    for e in range(len(frames)):
        c, s = frames[e, 0, 0], frames[e, 0, 1]
        dx, dy = moves[e, 3] - moves[e, 0], moves[e, 4] - moves[e, 1]
        turn = (c * dy - s * dx) / geometry[e, 0]
        for slot in range(9):
            out[e, slot] = 0.0
        out[e, 0], out[e, 8] = c * dx + s * dy, turn
        out[e, 1], out[e, 2] = moves[e, 2] - turn, moves[e, 5] - turn


@kernel
def forces(frames: Floats, geometry: Floats, basic: Floats, out: Floats) -> None:
    for e in range(len(frames)):
        c, s = frames[e, 0, 0], frames[e, 0, 1]
        couple = basic[e, 8] if basic.shape[1] > 6 else 0.0
        axial, shear = basic[e, 0], (couple - basic[e, 1] - basic[e, 2]) / geometry[e, 0]
        fx, fy = c * axial - s * shear, s * axial + c * shear
        out[e, 0], out[e, 1], out[e, 2] = -fx, -fy, basic[e, 1]
        out[e, 3], out[e, 4], out[e, 5] = fx, fy, basic[e, 2]


@kernel
def stiffness(frames: Floats, geometry: Floats, basic: Floats, law: Floats, out: Floats) -> None:
    loaded = basic.shape[1] > 6
    for e in range(len(frames)):
        c, s, chord = frames[e, 0, 0], frames[e, 0, 1], geometry[e, 0]
        couple = basic[e, 8] if loaded else 0.0
        axial, shear = basic[e, 0], (couple - basic[e, 1] - basic[e, 2]) / chord
        stretches = (-c, -s, 0.0, c, s, 0.0)
        turns = (s / chord, -c / chord, 0.0, -s / chord, c / chord, 0.0)
        for j in range(6):
            stretch, turn = stretches[j], turns[j]
            moved = (stretch, (j == 2) - turn, (j == 5) - turn, turn)
            daxial = first = second = dcouple = 0.0
            for k in range(4):
                daxial += law[e, 0, SLOTS[k]] * moved[k]
                first += law[e, 1, SLOTS[k]] * moved[k]
                second += law[e, 2, SLOTS[k]] * moved[k]
                dcouple += law[e, 8, SLOTS[k]] * moved[k] if loaded else 0.0
            along = daxial - shear * turn
            across = (dcouple - first - second - shear * stretch) / chord + axial * turn
            fx, fy = c * along - s * across, s * along + c * across
            out[e, 0, j], out[e, 1, j], out[e, 2, j] = -fx, -fy, first
            out[e, 3, j], out[e, 4, j], out[e, 5, j] = fx, fy, second
