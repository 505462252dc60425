"""`beam`: an elastic beam-column, with stability functions and bowing from one energy.

    Π = stationary over N of  N (e − e₀) − ∫ stretch(N) dN + Σ planes Φ(θ, N)

Φ is the least bending energy for given end slopes, including the work of N on the bow. For a
prismatic element it comes from the closed-form stability functions. For tapers and shear, and
for the effect of N on member loads, it is summed over the clamped buckling modes, which is the
same functions' partial-fraction series. One energy makes the tangent exact and symmetric.
"""

from math import log, pi

import numpy as np

from core.arrays import Floats
from core.elements.batch import Parts
from core.elements.corotational import SLOPES, LinearLaw
from core.elements.frame import Answer
from core.kernels import kernel, subroutine
from core.mechanics.dense import largest_ratio
from core.mechanics.flexibility import MODES
from core.mechanics.profiles import AXIAL, BENDING, SHEAR
from core.mechanics.stability import stability_functions
from core.mechanics.vectors import Triple, plus, times, triple

# Columns of the table of a plane of bending. Symmetric 2×2 matrices are (11, 12, 22).
STIFFNESS, GEOMETRIC, CAMBER, QUARTER, LENGTH, SOFTNESS = 0, 3, 6, 8, 9, 10
COUPLING = SOFTNESS + MODES
# The tangent modulus stops falling at this share of the squash load.
CRC_END = 0.99


@subroutine
def _modulus(axial: float, squash: float) -> tuple[Triple, float]:
    """The CRC tangent modulus ÷ E with two derivatives by N, and the integral of its inverse."""
    if not axial < -0.5 * squash:
        return (1.0, 0.0, 0.0), axial
    p = min(-axial / squash, CRC_END)
    ratio = 4 * p * (1 - p)
    stretch = -squash * (0.5 + log(p / (1 - p)) / 4) + (axial + p * squash) / ratio
    if p == CRC_END:
        return (ratio, 0.0, 0.0), stretch
    return (ratio, (8 * p - 4) / squash, -8 / squash**2), stretch


@subroutine
def _apply(matrix: Triple, a: float, b: float) -> tuple[float, float, float]:
    """The matrix times (a, b), and half the quadratic form."""
    first, second = matrix[0] * a + matrix[1] * b, matrix[1] * a + matrix[2] * b
    return first, second, (first * a + second * b) / 2


@subroutine
def _second_order(table: Floats, plane: int, axial: float) -> tuple[Triple, Triple, Triple, int]:
    """What N adds to the end stiffness, two derivatives by N, and the clamped modes passed."""
    quarter, length = table[plane, QUARTER], table[plane, LENGTH]
    if quarter > 0:
        single, double, passed = stability_functions(axial * quarter)
        both = plus(double, 1.0, single), plus(double, -1.0, single)
        s, c = times(length / (8 * quarter), both[0]), times(length / (8 * quarter), both[1])
        slope = times(quarter, (s[1], c[1], s[1]))
        return (s[0], c[0], s[0]), slope, times(quarter**2, (s[2], c[2], s[2])), passed
    slope, curve, passed = triple(table, plane, GEOMETRIC), (0.0, 0.0, 0.0), 0
    added = times(axial, slope)
    for j in range(MODES):
        a, b = table[plane, COUPLING + 2 * j], table[plane, COUPLING + 2 * j + 1]
        outer, gain = (a * a, a * b, b * b), 1 / (1 + axial * table[plane, SOFTNESS + j])
        added = plus(added, -(axial**2) * gain, outer)
        slope = plus(slope, -axial * gain * (1 + gain), outer)
        curve = plus(curve, -2 * gain**3, outer)
        passed += gain < 0
    return added, slope, curve, passed


@subroutine
def _at_axial_force(
    table: Floats, bar: Triple, basic: Floats, loads: Floats, axial: float, out: Floats, law: Floats
) -> tuple[float, float, int]:
    """Fill all but N's own row for N held fixed; column 0 of `law` gets derivatives by N.

    Returns the misfit of length, its derivative by N, and the clamped modes passed.
    """
    flexibility, _, squash = bar
    (tau, dtau, ddtau), stretch = _modulus(axial, squash)
    reduced = axial / tau
    dreduced = (1 - reduced * dtau) / tau
    misfit = flexibility * stretch - basic[0] + (loads[0] if len(loads) else 0.0)
    give, hidden = flexibility / tau, 0
    for plane in range(len(table)):
        i = 1 + 2 * plane
        camber = table[plane, CAMBER], table[plane, CAMBER + 1]
        a, b = basic[i] + camber[0], basic[i + 1] + camber[1]
        elastic = triple(table, plane, STIFFNESS)
        added, slope, curve, passed = _second_order(table, plane, reduced)
        curve = plus(times(tau * dreduced**2, curve), ddtau, plus(added, -reduced, slope))
        slope = plus(times(dtau, added), tau * dreduced, slope)
        first, second = _apply(elastic, basic[i], basic[i + 1]), _apply(added, a, b)
        moments = times(tau, plus(first, 1.0, second))
        growth = plus(_apply(slope, a, b), dtau, first)
        give -= _apply(curve, a, b)[2] + ddtau * first[2]
        misfit -= growth[2] - _apply(triple(table, plane, GEOMETRIC), camber[0], camber[1])[2]
        hidden += passed
        for j in range(MODES if len(loads) else 0):
            row, load = 12 + plane * MODES + j, loads[6 + plane * MODES + j]
            link = table[plane, COUPLING + 2 * j], table[plane, COUPLING + 2 * j + 1], 0.0
            softness, linked = table[plane, SOFTNESS + j], link[0] * a + link[1] * b
            gain, dgain = 1 / (tau + axial * softness), dtau + softness
            energy = (axial * linked - load / 2) * load * gain
            bow = (linked * load - energy * dgain) * gain
            misfit -= bow
            give += (2 * bow * dgain + energy * ddtau) * gain
            moments = plus(moments, axial * load * gain, link)
            growth = plus(growth, load * gain * (1 - axial * dgain * gain), link)
            out[row] = (axial * linked - load) * gain
            law[row, 0] = (linked - out[row] * dgain) * gain
            law[row, i], law[row, i + 1] = axial * gain * link[0], axial * gain * link[1]
            law[row, 9] = -gain
        total = times(tau, plus(elastic, 1.0, added))
        for k in range(2):
            out[i + k], law[i + k, 0] = moments[k], growth[k]
            law[i + k, i], law[i + k, i + 1] = total[k], total[k + 1]
    return misfit, give, hidden


@subroutine
def _axial_force(
    table: Floats, bar: Triple, basic: Floats, loads: Floats, out: Floats, law: Floats
) -> float:
    """The N that fits the chord: above the first clamped buckling load, if the element is bent."""
    squash, pole = bar[2], -np.inf
    for plane in range(len(table)):
        quarter = table[plane, QUARTER]
        pole = max(pole, -(pi**2) / quarter if quarter > 0 else -1 / table[plane, COUPLING - 1])
    if pole < -0.5 * squash:
        share = 1 + squash / (4 * pole)
        pole = -share * squash if share < CRC_END else 4 * CRC_END * (1 - CRC_END) * pole
    low, high, axial = pole * (1 - 1e-7), np.inf, 0.0
    checked = False
    for _ in range(200):
        misfit, give, _ = _at_axial_force(table, bar, basic, loads, axial, out, law)
        if misfit > 0:
            high = axial
        elif axial > low:
            low, checked = axial, True
        step = -misfit / give
        if not abs(step) > 1e-9 * min(abs(axial - pole), abs(axial)) + 1e-15 * abs(axial):
            return axial + step
        if not checked and axial + step <= low:
            checked = True
            if _at_axial_force(table, bar, basic, loads, low, out, law)[0] > 0:
                low = -np.inf  # straight, and so free to pass that load
        axial = axial + step if low < axial + step < high else (low + min(high, -low)) / 2
    return axial


@subroutine
def beam_column(
    table: Floats,
    bar: Triple,
    basic: Floats,
    loads: Floats,
    rates: Floats,
    guess: float,
    out: Floats,
    law: Floats,
) -> int:
    """One element's `Answer`, linearised in N about `guess`, or exact if that is NaN."""
    for row in range(len(out)):
        out[row] = 0.0
        for j in range(10):
            law[row, j] = 0.0
    axial = guess if guess == guess else _axial_force(table, bar, basic, loads, out, law)
    misfit, give, hidden = _at_axial_force(table, bar, basic, loads, axial, out, law)
    out[0], out[5], law[5, 5] = axial, bar[1] * basic[5], bar[1]

    law[0, 0] = 1 / give
    for i in range(1, 5):
        law[0, i] = law[i, 0] / give
    if len(loads):
        for i in range(1, 6):
            out[i] -= loads[i]
            out[6 + i], law[6 + i, i] = -basic[i], -1.0
        for i in range(len(loads)):
            own = law[6 + i, 9]
            for j in range(4):
                if i == 0:
                    law[0, 6 + j] -= rates[0, j] / give
                elif i < 6:
                    law[i, 6 + j] -= rates[i, j]
                else:
                    law[0, 6 + j] += law[6 + i, 0] * rates[i, j] / give
                    law[6 + i, 6 + j] = own * rates[i, j]
                    for k in range(1, 5):
                        law[k, 6 + j] += law[6 + i, k] * rates[i, j]
        out[6], law[6, 0] = -axial, -1.0

    step = -misfit / give
    out[0] += step
    for row in range(1, len(out)):
        growth, law[row, 0] = law[row, 0], 0.0
        if growth != 0.0:
            out[row] += growth * step
            for j in range(10):
                law[row, j] += growth * law[0, j]
    return hidden


@kernel
def _answer_all(
    tables: Floats,
    bars: Floats,
    basic: Floats,
    loads: Floats,
    rates: Floats,
    guess: Floats,
    out: Floats,
    law: Floats,
) -> int:
    hidden = 0
    for e in range(len(basic)):
        bar = triple(bars, e, 0)
        hidden += beam_column(
            tables[e], bar, basic[e], loads[e], rates[e], guess[e], out[e], law[e]
        )
    return hidden


class BeamColumnLaw(LinearLaw):
    """Its load numbers are the linear law's, then the work on each plane's clamped modes."""

    arcsine = False

    def __init__(self, parts: Parts) -> None:
        super().__init__(parts)
        flexibility, count, planes = parts.flexibility, len(parts.elements), parts.planes
        bending, lengths = flexibility.bending, parts.lengths[:, None]
        self.numbers = 6 + planes * MODES
        prismatic = flexibility.uniform[:, SHEAR : SHEAR + planes] == 0
        prismatic[list(flexibility.tapers)] = False
        quarter = flexibility.uniform[:, BENDING : BENDING + planes] * lengths**2 / 4
        columns = [
            bending.stiffness[..., (0, 0, 1), (0, 1, 1)],
            bending.geometric[..., (0, 0, 1), (0, 1, 1)],
            parts.mesh.camber[parts.elements].reshape(count, 2, 2)[:, :planes],
            (quarter * prismatic)[..., None],
            np.broadcast_to(lengths[..., None], (count, planes, 1)),
            bending.softness,
            bending.coupling.reshape(count, planes, -1),
        ]
        self.tables = np.ascontiguousarray(np.concatenate(columns, axis=-1))
        never = np.full(count, np.inf)
        self.bars = np.column_stack([flexibility.totals[:, AXIAL], self.elastic[:, 5, 5], never])
        self._buckling_load = 1 / bending.softness.max(axis=(1, 2))

    def answer(
        self, basic: Floats, loads: Floats, rates: Floats, last: Answer | None, guess: Floats | None
    ) -> Answer:
        answer = self.blank(loads)
        axial = np.full(len(basic), np.nan) if guess is None else guess[:, 0].copy()
        answer.hidden_modes = _answer_all(
            self.tables, self.bars, basic, loads, rates, axial, answer.values, answer.tangent
        )
        if guess is not None:
            scale = self._buckling_load + np.abs(axial)
            answer.lag = largest_ratio(answer.values[:, 0] - axial, scale)
        return answer

    def geometric(self, axial: Floats, rates: Floats) -> Floats:
        tangent = super().geometric(axial, rates)
        geometric = self.parts.flexibility.bending.geometric
        for plane in range(self.parts.planes):
            tangent[:, SLOPES[plane], SLOPES[plane]] += axial[:, None, None] * geometric[:, plane]
        return tangent
