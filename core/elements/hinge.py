"""`hinge`: the beam-column between two refined plastic hinges.

A hinge yields when its moment reaches the share h of what the surface allows beside the axial
force. With h = ½ + ½ tanh z and a plastic rotation proportional to z − tanh z, an end's
stiffness falls by the usual η = 4h(1 − h). Flow is normal to the surface, found by return
mapping, so forces stay on it as N changes and hinges unload elastically.
"""

from math import atanh, sqrt, tanh

import numpy as np

from core.arrays import Floats, Ints
from core.elements.batch import Parts, Sheet
from core.elements.beam import BeamColumnLaw, beam_column
from core.elements.frame import Answer
from core.kernels import kernel, subroutine
from core.mechanics.dense import eliminate
from core.mechanics.profiles import section_at
from core.mechanics.surfaces import gauge, surface_of
from core.mechanics.vectors import Triple, dot, plus, times, triple
from core.model.sections import properties

FIRST_YIELD = 0.5
FULL = 0.98  # of tanh z: the moment is within 1% of the surface
# The surface grows by this much per unit of z, so that a joint of hinges keeps a stiffness.
GROWTH = 2e-6

# Columns of an end's table: 1/Ny, 1/Mpz, 1/Mpy, then these. An end with no WORK is no hinge.
STRAIGHTNESS, BIAXIAL, WORK, HARDENING = 3, 4, 5, 6
# Columns of the history: five plastic deformations, z at each end, the six deformations.
SOFTENING, DEFORMED, HISTORY = 5, 7, 13
UNKNOWNS = 7


@subroutine
def _add_hinge(end: Floats, side: int, out: Floats, z: float, z0: float, by: Floats) -> bool:
    """Add one end's flow rule and yield condition to `by`; say whether it yields.

    The columns of `by` are derivatives by the five forces and the two z, then the residual.
    """
    slots, row, rise = (0, 1 + side, 3 + side), SOFTENING + side, tanh(z)
    h, dh = FIRST_YIELD + (1 - FIRST_YIELD) * rise, (1 - FIRST_YIELD) * (1 - rise * rise)
    scales = end[0], end[1] / h, end[2] / h
    forces = out[0] * scales[0], out[1 + side] * scales[1], out[3 + side] * scales[2]
    level, normal = gauge(forces, end[STRAIGHTNESS], end[BIAXIAL])
    excess = level - 1 - end[HARDENING] * z
    if end[WORK] == 0 or (z <= z0 and not excess > 1e-10):
        by[row, row] = 1.0
        return False
    flow, step = end[WORK] * (z - rise - z0 + tanh(z0)), 1e-6 * sqrt(dot(forces, forces))
    by[row, UNKNOWNS] = excess
    by[row, row] = -end[HARDENING] - (normal[1] * forces[1] + normal[2] * forces[2]) * dh / h
    by[0, row] -= flow * dh * scales[0] * normal[0]
    for j in range(3):
        unit: Triple = (1.0 * (j == 0), 1.0 * (j == 1), 1.0 * (j == 2))
        ahead = gauge(plus(forces, step, unit), end[STRAIGHTNESS], end[BIAXIAL])[1]
        behind = gauge(plus(forces, -step, unit), end[STRAIGHTNESS], end[BIAXIAL])[1]
        bend = times(flow * h / (2 * step), plus(ahead, -1.0, behind))
        by[row, slots[j]] = normal[j] * scales[j]
        by[slots[j], UNKNOWNS] -= flow * h * scales[j] * normal[j]
        by[slots[j], row] -= end[WORK] * rise * rise * h * scales[j] * normal[j]
        for i in range(3):
            by[slots[i], slots[j]] -= scales[i] * bend[i] * scales[j]
            if j > 0:
                by[slots[i], row] += scales[i] * bend[i] * forces[j] * dh / h
    return True


@subroutine
def _return_map(
    table: Floats,
    bar: Triple,
    ends: Floats,
    loads: Floats,
    rates: Floats,
    committed: Floats,
    state: Floats,
    out: Floats,
    law: Floats,
    scratch: tuple[Floats, Floats, Floats],
) -> int:
    """Newton's method from `state`. Returns the hidden modes, or −1 if it fails."""
    elastic, by, system = scratch
    for _ in range(25):
        for i in range(6):
            elastic[i] = state[DEFORMED + i] - (state[i] if i < 5 else 0.0)
        hidden = beam_column(table, bar, elastic, loads, rates, np.nan, out, law)
        flowing = False
        for i in range(UNKNOWNS):
            for j in range(UNKNOWNS + 1):
                by[i, j] = 0.0
            if i < 5:
                by[i, UNKNOWNS] = state[i] - committed[i]
                flowing |= state[i] != committed[i]
        for side in range(2):
            z, z0 = state[SOFTENING + side], committed[SOFTENING + side]
            flowing |= _add_hinge(ends[side], side, out, z, z0, by)
        if not flowing:
            return hidden

        error = abs(by[5, UNKNOWNS]) + abs(by[6, UNKNOWNS])
        for i in range(5):
            spring = 1 / bar[0] if i == 0 else table[min((i - 1) // 2, len(table) - 1), 0]
            error += abs(by[i, UNKNOWNS]) * spring * ends[0, (i + 1) // 2]
        for i in range(UNKNOWNS):
            for j in range(10):
                change = 0.0
                for k in range(5):
                    change += by[i, k] * law[k, j]
                system[i, UNKNOWNS + 1 + j] = -change
                if j < 5:
                    system[i, j] = (i == j) - change
            system[i, 5], system[i, 6], system[i, UNKNOWNS] = by[i, 5], by[i, 6], -by[i, UNKNOWNS]
        done = error < 1e-11 * (1 + state[SOFTENING] + state[SOFTENING + 1])
        eliminate(system, UNKNOWNS, UNKNOWNS + (11 if done else 1))
        if done:
            for row in range(len(out)):
                for k in range(5):
                    elastic[k] = law[row, k]
                for k in range(5):
                    out[row] -= elastic[k] * system[k, UNKNOWNS]
                    for j in range(10):
                        law[row, j] -= elastic[k] * system[k, UNKNOWNS + 1 + j]
            return hidden

        # Near first yield z hardly moves the hinge, and Newton's method would overshoot.
        share = 1.0
        for i in range(SOFTENING, UNKNOWNS):
            if state[i] < 2 and system[i, UNKNOWNS] * share > 1:
                share = 1 / system[i, UNKNOWNS]
        for i in range(UNKNOWNS):
            state[i] += share * system[i, UNKNOWNS]
            if i >= SOFTENING:
                state[i] = max(state[i], committed[i])
        if state[5] == committed[5] and state[6] == committed[6]:
            for i in range(5):
                state[i] = committed[i]
    return -1


@kernel
def _answer_all(
    tables: Floats,
    bars: Floats,
    ends: Floats,
    basic: Floats,
    loads: Floats,
    rates: Floats,
    committed: Floats,
    last: Floats,
    history: Floats,
    out: Floats,
    law: Floats,
    scratch: tuple[Floats, Floats, Floats],
) -> int:
    total = 0
    for e in range(len(basic)):
        bar, state, hidden = triple(bars, e, 0), history[e], -1
        # Smaller strides only give Newton's method a nearer start: the equations stay the same.
        for strides in (1, 2, 8, 64):
            start = last[e] if strides == 1 else committed[e]
            for i in range(UNKNOWNS):
                state[i] = start[i] if i < SOFTENING else max(start[i], committed[e, i])
            for stride in range(strides - 1, -1, -1):
                for i in range(6):
                    back = (start[DEFORMED + i] - basic[e, i]) * stride / strides
                    state[DEFORMED + i] = basic[e, i] + back
                hidden = _return_map(
                    tables[e],
                    bar,
                    ends[e],
                    loads[e],
                    rates[e],
                    committed[e],
                    state,
                    out[e],
                    law[e],
                    scratch,
                )
                if hidden < 0:
                    break
            if hidden >= 0:
                break
        if hidden < 0:
            out[e, 0] = np.nan
            return 0
        total += hidden
    return total


@kernel
def _yield_ratios(ends: Floats, forces: Floats, stations: Ints, ratios: Floats) -> None:
    for e in range(len(ends)):
        for side in range(2):
            end = ends[e, side]
            axial = forces[e, 0] * end[0]
            mz, my = forces[e, 1 + side] * end[1], forces[e, 3 + side] * end[2]
            first = axial, mz / FIRST_YIELD, my / FIRST_YIELD
            level = max(gauge(first, end[STRAIGHTNESS], end[BIAXIAL])[0], -2 * axial)
            ratios[stations[e] + side] = level if end[WORK] > 0 else 0.0


class HingeLaw(BeamColumnLaw):
    smooth = False

    def __init__(self, parts: Parts) -> None:
        super().__init__(parts)
        count = len(parts.elements)
        self.ends = np.array([[self._end(row, side) for side in (0, 1)] for row in range(count)])
        self.bars[:, 2] = 1 / self.ends[..., 0].max(axis=1)
        # One hinge does for both sides of a division, unless the section or the moment may jump.
        member = parts.mesh.member[parts.elements]
        twins = (member[1:] == member[:-1]) & ~parts.jumps[parts.ends[1:, 0]]
        self.ends[1:, 0, WORK][twins] += self.ends[:-1, 1, WORK][twins]
        self.ends[:-1, 1, WORK][twins] = 0.0
        self.committed = np.zeros((count, HISTORY))
        self.end_stations = parts.stations[:, None] + np.arange(2)

    def _end(self, row: int, side: int) -> list[float]:
        model, member, span = self.parts.model, self.parts.members[row], self.parts.spans[row]
        section = section_at(model, member, span[side], span.mean())
        sizes, material = properties(section, model.units.length), model.materials[member.material]
        strength = material.fy or np.inf
        planes = [(sizes.Zz, sizes.Iz), (sizes.Zy, sizes.Iy)][: self.parts.planes]
        moments = [strength * (modulus or np.inf) for modulus, _ in planes]
        work = min(
            m * m / (material.E * (i or 1)) for m, (_, i) in zip(moments, planes, strict=True)
        )
        return [
            1 / (strength * sizes.A),
            *[1 / moment for moment in (*moments, np.inf)][:2],
            *surface_of(section, model.units.length, model.dimension),
            work * self.parts.lengths[row] / 8,
            GROWTH * (span[1] - span[0]),
        ]

    def answer(
        self, basic: Floats, loads: Floats, rates: Floats, last: Answer | None, guess: Floats | None
    ) -> Answer:
        answer = self.blank(loads)
        answer.history = np.zeros_like(self.committed)
        histories = self.committed, last.history if last else self.committed, answer.history
        element = self.tables, self.bars, self.ends
        by, system = np.empty((UNKNOWNS, UNKNOWNS + 1)), np.empty((UNKNOWNS, UNKNOWNS + 11))
        scratch = np.empty(6), by, system
        answer.hidden_modes = _answer_all(
            *element, basic, loads, rates, *histories, answer.values, answer.tangent, scratch
        )
        return answer

    def commit(self, answer: Answer) -> None:
        self.committed = answer.history

    def note_yield(self, answer: Answer, ratios: Floats) -> None:
        _yield_ratios(self.ends, answer.values, self.parts.stations, ratios)
        ratios[self.end_stations] += answer.history[:, SOFTENING:DEFORMED]

    def note_hinges(self, answer: Answer, ratios: Floats) -> None:
        z = answer.history[:, SOFTENING:DEFORMED]
        ratios[self.end_stations] = (z - np.tanh(z)) / (atanh(FULL) - FULL)

    def record(self, answer: Answer, sheet: Sheet) -> None:
        plastic, forces = answer.history[:, :5], answer.values
        sheet.deformations[self.parts.elements, 1:5] -= plastic[:, 1:]
        for side, sign in enumerate((-1.0, 1.0)):
            rows, slots = self.end_stations[:, side], [0, 1 + side, 3 + side]
            softened = np.tanh(answer.history[:, SOFTENING + side])
            sheet.plasticity[rows] = np.where(softened < FULL, softened, 1.0)
            sheet.section_strains[rows] = plastic[:, slots] * [0.5, sign, sign]
            sheet.section_forces[rows] = forces[:, slots] * [1.0, sign, sign]
