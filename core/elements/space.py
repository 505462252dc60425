"""The space corotational transformation, with finite rotations and an exact tangent.

The element's frame has x along the chord and y toward the mean of its ends' y axes. Deformation
is the logarithm of each end's total rotation against that frame, so it does not depend on the
steps taken. Slots: stretch; end slopes along y; end slopes along z; twist; and, for an element
that carries load, the three spins of the frame. Forces go with these slots.
"""

from math import atan2, sqrt, tan

from core.arrays import Floats, Ints
from core.kernels import kernel
from core.mechanics.vectors import (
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

GEOMETRY = 17  # the chord's length, then an `End` for each end

# In the frame: the end's rotation vector θ and its y axis; η and η′/θ of `_rate`.
End = tuple[Triple, Triple, float, float]
Axes = tuple[Triple, Triple, Triple]


@kernel
def _turned_axes(axes: Axes, quaternions: Floats, point: int) -> Axes:
    """An end's axes, in the element's axes as drawn: small rotations keep all their digits."""
    w = quaternions[point, 0]
    x, y, z = to_local(axes, triple(quaternions, point, 1))
    return (
        (1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)),
        (2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)),
        (2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)),
    )


@kernel
def _store_end(frame: Axes, end: Axes, geometry: Floats, e: int, first: int) -> Triple:
    x, y, z = to_local(frame, end[0]), to_local(frame, end[1]), to_local(frame, end[2])
    axis = ((y[2] - z[1]) / 2, (z[0] - x[2]) / 2, (x[1] - y[0]) / 2)
    sine = sqrt(dot(axis, axis))
    angle = atan2(sine, (x[0] + y[1] + z[2] - 1) / 2)
    theta, square = times(angle / sine if sine > 0 else 1.0, axis), angle * angle
    if square < 0.02:
        eta = 1 / 12 + square * (1 / 720 + square * (1 / 30240 + square / 1209600))
        slope = 1 / 360 + square * (1 / 7560 + square / 201600)
    else:
        half = angle / 2 / tan(angle / 2)
        eta = (1 - half) / square
        slope = (0.25 - (half + 2) * eta) / square
    put(geometry, e, first, theta)
    put(geometry, e, first + 3, y)
    geometry[e, first + 6], geometry[e, first + 7] = eta, slope
    return theta


@kernel
def _end(geometry: Floats, e: int, first: int) -> End:
    theta, y = triple(geometry, e, first), triple(geometry, e, first + 3)
    return theta, y, geometry[e, first + 6], geometry[e, first + 7]


@kernel
def measure(
    ends: Ints,
    axes: Floats,
    lengths: Floats,
    displacements: Floats,
    quaternions: Floats,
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
        z = cross(x, plus(start[1], 1.0, end[1]))
        z = times(1 / sqrt(dot(z, z)), z)
        frame = (x, cross(z, x), z)
        first, second = _store_end(frame, start, geometry, e, 1), _store_end(frame, end, geometry, e, 9)
        geometry[e, 0] = chord
        stretch = (2 * length * d[0] + dot(d, d)) / (chord + length)
        put(basic, e, 0, (stretch, first[2], second[2]))
        put(basic, e, 3, (-first[1], -second[1], second[0] - first[0]))
        for k in range(3):
            frames[e, k, 0], frames[e, k, 1], frames[e, k, 2] = to_global(drawn, frame[k])


@kernel
def _rate(end: End, half: float, a: Triple) -> Triple:
    """With half = −½, the change of θ for a spin; with +½, the moment that goes with a spin."""
    once = cross(end[0], a)
    return plus(plus(a, half, once), end[2], cross(end[0], once))


@kernel
def _moment_change(end: End, moment: Triple, dtheta: Triple, dmoment: Triple) -> Triple:
    theta, _, eta, slope = end
    once, donce = cross(theta, moment), cross(dtheta, moment)
    change = plus(_rate(end, 0.5, dmoment), 0.5, donce)
    change = plus(change, slope * dot(theta, dtheta), cross(theta, once))
    return plus(change, eta, plus(cross(dtheta, once), 1.0, cross(theta, donce)))


@kernel
def _spin(chord: float, y1: Triple, y2: Triple, move: Triple, w1: Triple, w2: Triple) -> Triple:
    """Of the frame, for a relative move of the ends and their spins."""
    pitch = -move[2] / chord
    swing = w1[0] * y1[1] - w1[1] * y1[0] + w2[0] * y2[1] - w2[1] * y2[0]
    return ((y1[0] + y2[0]) * pitch + swing) / (y1[1] + y2[1]), pitch, move[1] / chord


@kernel
def _end_moments(basic: Floats, e: int) -> tuple[Triple, Triple, Triple]:
    """Those that go with each end's θ, and the one on the frame."""
    couple = triple(basic, e, 6) if basic.shape[1] > 6 else (0.0, 0.0, 0.0)
    twist = basic[e, 5]
    return (-twist, -basic[e, 3], basic[e, 1]), (twist, -basic[e, 4], basic[e, 2]), couple


@kernel
def _balance(
    chord: float, y1: Triple, y2: Triple, axial: float, m1: Triple, m2: Triple, couple: Triple
) -> tuple[Triple, Triple, Triple, float]:
    """In the frame: the force at the second end, both moments, and the leftover torque."""
    left = plus(plus(couple, -1.0, m1), -1.0, m2)
    torque = left[0] / (y1[1] + y2[1])
    force = axial, left[2] / chord, -(left[1] + torque * (y1[0] + y2[0])) / chord
    first, second = plus(m1, torque, (y1[1], -y1[0], 0.0)), plus(m2, torque, (y2[1], -y2[0], 0.0))
    return force, first, second, torque


@kernel
def increments(frames: Floats, geometry: Floats, moves: Floats, out: Floats) -> None:
    for e in range(len(frames)):
        frame, start, end = axes_of(frames, e), _end(geometry, e, 1), _end(geometry, e, 9)
        move = to_local(frame, plus(triple(moves, e, 6), -1.0, triple(moves, e, 0)))
        w1, w2 = to_local(frame, triple(moves, e, 3)), to_local(frame, triple(moves, e, 9))
        spin = _spin(geometry[e, 0], start[1], end[1], move, w1, w2)
        t1, t2 = _rate(start, -0.5, plus(w1, -1.0, spin)), _rate(end, -0.5, plus(w2, -1.0, spin))
        put(out, e, 0, (move[0], t1[2], t2[2]))
        put(out, e, 3, (-t1[1], -t2[1], t2[0] - t1[0]))
        put(out, e, 6, spin)


@kernel
def forces(frames: Floats, geometry: Floats, basic: Floats, out: Floats) -> None:
    for e in range(len(frames)):
        frame, start, end = axes_of(frames, e), _end(geometry, e, 1), _end(geometry, e, 9)
        q1, q2, couple = _end_moments(basic, e)
        m1, m2 = _rate(start, 0.5, q1), _rate(end, 0.5, q2)
        force, m1, m2, _ = _balance(geometry[e, 0], start[1], end[1], basic[e, 0], m1, m2, couple)
        force = to_global(frame, force)
        put(out, e, 0, times(-1.0, force))
        put(out, e, 3, to_global(frame, m1))
        put(out, e, 6, force)
        put(out, e, 9, to_global(frame, m2))


@kernel
def _through(law: Floats, e: int, row: int, slots: tuple[Triple, Triple, Triple]) -> float:
    change = dot(triple(law, e, 10 * row), slots[0]) + dot(triple(law, e, 10 * row + 3), slots[1])
    return change + dot(triple(law, e, 10 * row + 6), slots[2])


@kernel
def stiffness(frames: Floats, geometry: Floats, basic: Floats, law: Floats, out: Floats) -> None:
    """Differentiates `forces` line by line, for each freedom in turn."""
    zero = (0.0, 0.0, 0.0)
    flat = law.reshape((len(law), law.shape[1] * 10))
    for e in range(len(frames)):
        frame, start, end = axes_of(frames, e), _end(geometry, e, 1), _end(geometry, e, 9)
        chord, y1, y2 = geometry[e, 0], start[1], end[1]
        q1, q2, couple = _end_moments(basic, e)
        m1, m2 = _rate(start, 0.5, q1), _rate(end, 0.5, q2)
        force, m1, m2, torque = _balance(chord, y1, y2, basic[e, 0], m1, m2, couple)
        for j in range(3, 12):
            unit = frames[e, 0, j % 3], frames[e, 1, j % 3], frames[e, 2, j % 3]
            move = unit if 6 <= j < 9 else zero
            w1, w2 = unit if j < 6 else zero, unit if j >= 9 else zero
            spin = _spin(chord, y1, y2, move, w1, w2)
            w1, w2 = plus(w1, -1.0, spin), plus(w2, -1.0, spin)
            t1, t2 = _rate(start, -0.5, w1), _rate(end, -0.5, w2)
            slots = (move[0], t1[2], t2[2]), (-t1[1], -t2[1], t2[0] - t1[0]), spin

            twist = _through(flat, e, 5, slots)
            dq1 = -twist, -_through(flat, e, 3, slots), _through(flat, e, 1, slots)
            dq2 = twist, -_through(flat, e, 4, slots), _through(flat, e, 2, slots)
            dcouple = zero
            if basic.shape[1] > 6:
                dcouple = (
                    _through(flat, e, 6, slots),
                    _through(flat, e, 7, slots),
                    _through(flat, e, 8, slots),
                )
            dm1, dm2 = _moment_change(start, q1, t1, dq1), _moment_change(end, q2, t2, dq2)
            dy1, dy2 = cross(w1, y1), cross(w2, y2)
            # The changes of the chord and of the ends' y axes act like one more couple.
            levers = (
                -torque * (dy1[1] + dy2[1]),
                torque * (dy1[0] + dy2[0]) + force[2] * move[0],
                -force[1] * move[0],
            )
            daxial, dcouple = _through(flat, e, 0, slots), plus(dcouple, 1.0, levers)
            df, dm1, dm2, _ = _balance(chord, y1, y2, daxial, dm1, dm2, dcouple)
            dm1 = plus(dm1, torque, (dy1[1], -dy1[0], 0.0))
            dm2 = plus(dm2, torque, (dy2[1], -dy2[0], 0.0))

            df = to_global(frame, plus(df, 1.0, cross(spin, force)))
            dm1 = to_global(frame, plus(dm1, 1.0, cross(spin, m1)))
            dm2 = to_global(frame, plus(dm2, 1.0, cross(spin, m2)))
            for k in range(3):
                out[e, k, j], out[e, 3 + k, j] = -df[k], dm1[k]
                out[e, 6 + k, j], out[e, 9 + k, j] = df[k], dm2[k]
        for i in range(12):
            for k in range(3):
                out[e, i, k] = -out[e, i, 6 + k]
