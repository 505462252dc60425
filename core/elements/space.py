"""The space corotational transformation, with finite rotations and an exact tangent.

The element's frame has x along the chord, and is rolled so that its y and z lie closest to those
of both ends; neither axis is favoured. Deformation comes from each end's total rotation against
that frame, so it does not depend on the steps taken. Slots: stretch; end slopes along y; end
slopes along z; twist; and, for an element that carries load, the three spins of the frame.
Forces go with these slots.
"""

from math import sqrt

from core.arrays import Floats, Ints
from core.elements.end_angles import END, angle_change, end_of, moment_change, moment_of, store_end
from core.kernels import kernel, subroutine
from core.mechanics.vectors import (
    Axes,
    Triple,
    axes_of,
    cross,
    dot,
    plus,
    put,
    times,
    to_global,
    to_local,
    triple,
)

FIRST, SECOND, GEOMETRY = 1, 1 + END, 1 + 2 * END  # after the chord's length, the two ends


@subroutine
def _turned_axes(axes: Axes, quaternions: Floats, point: int) -> Axes:
    """An end's axes, in the element's axes as drawn: small rotations keep all their digits."""
    w = quaternions[point, 0]
    x, y, z = to_local(axes, triple(quaternions, point, 1))
    return (
        (1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)),
        (2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)),
        (2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)),
    )


@subroutine
def _roll(y: Triple, z: Triple) -> Triple:
    """How a spin of an end with these axes rolls it against the frame."""
    return y[1] + z[2], -y[0], -z[0]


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
        i, j, length, drawn = ends[e, 0], ends[e, 1], lengths[e], axes_of(axes, e)
        d = to_local(drawn, plus(triple(displacements, j, 0), -1.0, triple(displacements, i, 0)))
        x = (length + d[0], d[1], d[2])
        chord = sqrt(dot(x, x))
        start, end = _turned_axes(drawn, quaternions, i), _turned_axes(drawn, quaternions, j)
        x = times(1 / chord, x)
        z = cross(x, plus(plus(start[1], 1.0, end[1]), 1.0, cross(plus(start[2], 1.0, end[2]), x)))
        z = times(1 / sqrt(dot(z, z)), z)
        frame = (x, cross(z, x), z)
        first = store_end(frame, start, arcsine, geometry, e, FIRST)
        second = store_end(frame, end, arcsine, geometry, e, SECOND)
        geometry[e, 0] = chord
        stretch = (2 * length * d[0] + dot(d, d)) / (chord + length)
        put(basic, e, 0, (stretch, first[2], second[2]))
        put(basic, e, 3, (-first[1], -second[1], second[0] - first[0]))
        for k in range(3):
            frames[e, k, 0], frames[e, k, 1], frames[e, k, 2] = to_global(drawn, frame[k])


@subroutine
def _spin(chord: float, g1: Triple, g2: Triple, move: Triple, w1: Triple, w2: Triple) -> Triple:
    """Of the frame, for a relative move of the ends and their spins."""
    pitch, yaw, both = -move[2] / chord, move[1] / chord, plus(g1, 1.0, g2)
    return (dot(g1, w1) + dot(g2, w2) - both[1] * pitch - both[2] * yaw) / both[0], pitch, yaw


@subroutine
def _end_moments(basic: Floats, e: int) -> tuple[Triple, Triple, Triple]:
    """Those that go with each end's θ, and the one on the frame."""
    couple = triple(basic, e, 6) if basic.shape[1] > 6 else (0.0, 0.0, 0.0)
    twist = basic[e, 5]
    return (-twist, -basic[e, 3], basic[e, 1]), (twist, -basic[e, 4], basic[e, 2]), couple


@subroutine
def _balance(
    chord: float, g1: Triple, g2: Triple, axial: float, m1: Triple, m2: Triple, couple: Triple
) -> tuple[Triple, Triple, Triple, float]:
    """In the frame: the force at the second end, both moments, and the leftover torque."""
    left = plus(plus(couple, -1.0, m1), -1.0, m2)
    torque = left[0] / (g1[0] + g2[0])
    left = plus(left, -torque, plus(g1, 1.0, g2))
    force = axial, left[2] / chord, -left[1] / chord
    return force, plus(m1, torque, g1), plus(m2, torque, g2), torque


@kernel
def increments(frames: Floats, geometry: Floats, moves: Floats, out: Floats) -> None:
    for e in range(len(frames)):
        frame = axes_of(frames, e)
        start, end = end_of(geometry, e, FIRST), end_of(geometry, e, SECOND)
        g1, g2 = _roll(start[1], start[2]), _roll(end[1], end[2])
        move = to_local(frame, plus(triple(moves, e, 6), -1.0, triple(moves, e, 0)))
        w1, w2 = to_local(frame, triple(moves, e, 3)), to_local(frame, triple(moves, e, 9))
        spin = _spin(geometry[e, 0], g1, g2, move, w1, w2)
        t1, t2 = angle_change(start, plus(w1, -1.0, spin)), angle_change(end, plus(w2, -1.0, spin))
        put(out, e, 0, (move[0], t1[2], t2[2]))
        put(out, e, 3, (-t1[1], -t2[1], t2[0] - t1[0]))
        put(out, e, 6, spin)


@kernel
def forces(frames: Floats, geometry: Floats, basic: Floats, out: Floats) -> None:
    for e in range(len(frames)):
        frame = axes_of(frames, e)
        start, end = end_of(geometry, e, FIRST), end_of(geometry, e, SECOND)
        g1, g2 = _roll(start[1], start[2]), _roll(end[1], end[2])
        q1, q2, couple = _end_moments(basic, e)
        m1, m2 = moment_of(start, q1), moment_of(end, q2)
        force, m1, m2, _ = _balance(geometry[e, 0], g1, g2, basic[e, 0], m1, m2, couple)
        force = to_global(frame, force)
        put(out, e, 0, times(-1.0, force))
        put(out, e, 3, to_global(frame, m1))
        put(out, e, 6, force)
        put(out, e, 9, to_global(frame, m2))


@subroutine
def _through(law: Floats, e: int, row: int) -> Axes:
    """A basic force's derivatives by the nine slots; zeros if the element has no such force."""
    if row >= law.shape[1]:
        return (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
    own = law[e]
    return triple(own, row, 0), triple(own, row, 3), triple(own, row, 6)


@subroutine
def _contract(a: Axes, b: Axes) -> float:
    return dot(a[0], b[0]) + dot(a[1], b[1]) + dot(a[2], b[2])


@subroutine
def _unit(frame: Axes, k: int) -> Triple:
    """Global axis k in the frame; zero unless k is 0, 1 or 2."""
    return to_local(frame, (1.0 * (k == 0), 1.0 * (k == 1), 1.0 * (k == 2)))


@subroutine
def _put_column(matrix: Floats, first: int, a: Triple) -> None:
    matrix[first], matrix[first + 12], matrix[first + 24] = a


@kernel
def stiffness(frames: Floats, geometry: Floats, basic: Floats, law: Floats, out: Floats) -> None:
    """Differentiates `forces` line by line, for each freedom in turn.

    The loop over freedoms reads no array, so that the compiler does several at a time.
    """
    matrices = out.reshape((len(out), 144))
    for e in range(len(frames)):
        frame, matrix = axes_of(frames, e), matrices[e]
        start, end = end_of(geometry, e, FIRST), end_of(geometry, e, SECOND)
        g1, g2 = _roll(start[1], start[2]), _roll(end[1], end[2])
        chord = geometry[e, 0]
        q1, q2, couple = _end_moments(basic, e)
        m1, m2 = moment_of(start, q1), moment_of(end, q2)
        force, m1, m2, torque = _balance(chord, g1, g2, basic[e, 0], m1, m2, couple)
        k0, k1, k2 = _through(law, e, 0), _through(law, e, 1), _through(law, e, 2)
        k3, k4, k5 = _through(law, e, 3), _through(law, e, 4), _through(law, e, 5)
        k6, k7, k8 = _through(law, e, 6), _through(law, e, 7), _through(law, e, 8)
        for j in range(12):
            move = plus(_unit(frame, j - 6), -1.0, _unit(frame, j))
            w1, w2 = _unit(frame, j - 3), _unit(frame, j - 9)
            spin = _spin(chord, g1, g2, move, w1, w2)
            w1, w2 = plus(w1, -1.0, spin), plus(w2, -1.0, spin)
            t1, t2 = angle_change(start, w1), angle_change(end, w2)
            slots = (move[0], t1[2], t2[2]), (-t1[1], -t2[1], t2[0] - t1[0]), spin

            twist = _contract(k5, slots)
            dq1 = -twist, -_contract(k3, slots), _contract(k1, slots)
            dq2 = twist, -_contract(k4, slots), _contract(k2, slots)
            dcouple = _contract(k6, slots), _contract(k7, slots), _contract(k8, slots)
            dm1, dm2 = moment_change(start, q1, w1, t1, dq1), moment_change(end, q2, w2, t2, dq2)
            dg1 = _roll(cross(w1, start[1]), cross(w1, start[2]))
            dg2 = _roll(cross(w2, end[1]), cross(w2, end[2]))
            dm1, dm2 = plus(dm1, torque, dg1), plus(dm2, torque, dg2)
            # A change of the chord's length acts like one more couple.
            dcouple = plus(dcouple, move[0], (0.0, force[2], -force[1]))
            df, dm1, dm2, _ = _balance(chord, g1, g2, _contract(k0, slots), dm1, dm2, dcouple)

            df = to_global(frame, plus(df, 1.0, cross(spin, force)))
            _put_column(matrix, j, times(-1.0, df))
            _put_column(matrix, 36 + j, to_global(frame, plus(dm1, 1.0, cross(spin, m1))))
            _put_column(matrix, 72 + j, df)
            _put_column(matrix, 108 + j, to_global(frame, plus(dm2, 1.0, cross(spin, m2))))
