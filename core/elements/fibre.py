"""`fibre`: a force-based element whose flexibility is integrated over its yielding sections.

Section forces follow from statics, member loads included. The section strains that fit the
element's deformation minimise a convex energy, so Newton's method with a line search finds them.
Shear and torsion stay elastic.
"""

from dataclasses import replace

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.elements.batch import Parts, Sheet
from core.elements.frame import Answer, Law
from core.elements.frame_loads import by_axis
from core.kernels import kernel, subroutine
from core.mechanics.dense import eliminate
from core.mechanics.fibre_tables import FibreSections
from core.mechanics.materials import section_response
from core.mechanics.profiles import SHEAR, TORSION
from core.mechanics.quadrature import lobatto
from core.mechanics.span_loads import SpanLoads
from core.mechanics.vectors import Triple, dot, plus, put, times, triple

STATIONS = 5
POSITIONS, WEIGHTS = lobatto(STATIONS)
FIBRE_STATIONS = tuple(POSITIONS.tolist())
COMPONENT = (0, 1, 1, 2, 2)  # the section force that each basic force gives
INFLUENCE = np.column_stack([np.ones(STATIONS), *[POSITIONS - 1, POSITIONS] * 2])

# Columns of the scratch row of a station. FLEXIBLE holds a 3×3 matrix.
STRAIN, FORCE, UNBALANCED, STEP, FLEXIBLE, SCRATCH = 0, 3, 6, 9, 12, 21

# Fibres, their index and plastic strains, materials, elastic tangents and reach, who has yielded.
Sections = tuple[Floats, Ints, Floats, Floats, Floats, Flags]


@subroutine
def _respond(sections: Sections, s: int, strain: Triple, work: Floats, k: int) -> Triple:
    """Store a station's forces and flexibility at a strain."""
    fibres, index, plastic, materials, elastic, yielded = sections
    size = abs(strain[0]), abs(strain[1]), abs(strain[2])
    if not yielded[s] and dot(size, triple(elastic, s, 6)) < 1:
        (a, b, c), (d, e, f) = triple(elastic, s, 0), triple(elastic, s, 3)
        force = dot((a, b, c), strain), dot((b, d, e), strain), dot((c, e, f), strain)
    else:
        own, history = fibres[index[s, 0] : index[s, 0] + index[s, 1]], plastic[index[s, 2] :]
        force, (a, b, c, d, e, f) = section_response(own, history, triple(materials, s, 0), strain)
    f = f if f > 0 else d  # a plane section has no second axis
    first = d * f - e * e, c * e - b * f, b * e - c * d
    scale = 1 / dot((a, b, c), first)
    put(work, k, FORCE, force)
    put(work, k, FLEXIBLE, times(scale, first))
    put(work, k, FLEXIBLE + 3, times(scale, (first[1], a * f - c * c, b * c - a * e)))
    put(work, k, FLEXIBLE + 6, times(scale, (first[2], b * c - a * e, a * d - b * b)))
    return force


@subroutine
def _flex(work: Floats, k: int, force: Triple) -> Triple:
    return (
        dot(triple(work, k, FLEXIBLE), force),
        dot(triple(work, k, FLEXIBLE + 3), force),
        dot(triple(work, k, FLEXIBLE + 6), force),
    )


@subroutine
def _statics(system: Floats, column: int, k: int) -> Triple:
    """Section forces from the basic forces in a column."""
    left, right = POSITIONS[k] - 1, POSITIONS[k]
    mz = left * system[1, column] + right * system[2, column]
    return system[0, column], mz, left * system[3, column] + right * system[4, column]


@subroutine
def _flexibility(work: Floats, element: Floats, system: Floats) -> None:
    for i in range(5):
        for j in range(5):
            same = i > 0 and COMPONENT[i] == COMPONENT[j]
            total = element[COMPONENT[i]] if same else 0.0
            for k in range(STATIONS):
                own = work[k, FLEXIBLE + 3 * COMPONENT[i] + COMPONENT[j]]
                total += element[0] * WEIGHTS[k] * INFLUENCE[k, i] * INFLUENCE[k, j] * own
            system[i, j] = total


@subroutine
def _stride(sections: Sections, first: int, work: Floats, search: bool) -> None:
    """Move the strains along STEP: all the way, or to where the energy stops falling."""
    start = 0.0
    for k in range(STATIONS):
        start -= WEIGHTS[k] * dot(triple(work, k, UNBALANCED), triple(work, k, STEP))
        put(work, k, UNBALANCED, plus(triple(work, k, UNBALANCED), 1.0, triple(work, k, FORCE)))
    low, high, below, above, share = 0.0, 1.0, start, 0.0, 1.0
    for attempt in range(60):
        slope = 0.0
        for k in range(STATIONS):
            step = triple(work, k, STEP)
            force = _respond(
                sections, first + k, plus(triple(work, k, STRAIN), share, step), work, k
            )
            slope += WEIGHTS[k] * dot(plus(force, -1.0, triple(work, k, UNBALANCED)), step)
        if not search or attempt == 59 or not abs(slope) > -0.5 * start or slope < 0 == attempt:
            break
        if slope > 0:
            high, above = share, slope
        else:
            low, below = share, slope
        secant = (low * above - high * below) / (above - below)
        share = secant if low == 0 or attempt % 3 == 0 else (low * high) ** 0.5
    for k in range(STATIONS):
        put(work, k, STRAIN, plus(triple(work, k, STRAIN), share, triple(work, k, STEP)))


@subroutine
def _fit(
    sections: Sections,
    first: int,
    element: Floats,
    basic: Floats,
    loads: Floats,
    work: Floats,
    system: Floats,
) -> bool:
    """Find the strains; the basic forces are left in column 5 of `system`."""
    loaded, elastic = len(loads) > 0, sections[4]
    for k in range(STATIONS):
        _respond(sections, first + k, triple(work, k, STRAIN), work, k)
    for iteration in range(80):
        _flexibility(work, element, system)
        for i in range(5):
            system[i, 5] = basic[i] - (loads[i] if loaded else 0.0)
        for k in range(STATIONS):
            own = (
                (loads[6 + 3 * k], loads[7 + 3 * k], loads[8 + 3 * k])
                if loaded
                else (0.0, 0.0, 0.0)
            )
            wanting = plus(own, -1.0, triple(work, k, FORCE))
            put(work, k, UNBALANCED, wanting)
            strain = plus(triple(work, k, STRAIN), 1.0, _flex(work, k, wanting))
            for i in range(5):
                system[i, 5] -= element[0] * WEIGHTS[k] * INFLUENCE[k, i] * strain[COMPONENT[i]]
        eliminate(system, 5, 6)
        error = 0.0
        for k in range(STATIONS):
            wanting = plus(triple(work, k, UNBALANCED), 1.0, _statics(system, 5, k))
            put(work, k, UNBALANCED, wanting)
            put(work, k, STEP, _flex(work, k, wanting))
            for c in range(3):
                stiffness = elastic[first + k, (0, 3, 5)[c]]
                if stiffness > 0:
                    error += abs(wanting[c]) * elastic[first + k, 6 + c] / stiffness
        if iteration > 0 and not error > 1e-9:
            return error == error
        _stride(sections, first, work, iteration > 0)
    return False


@kernel
def _answer_all(
    sections: Sections,
    elements: Floats,
    basic: Floats,
    loads: Floats,
    rates: Floats,
    history: Floats,
    out: Floats,
    law: Floats,
    work: Floats,
    system: Floats,
) -> None:
    """Rows of `elements`: length, flexibility in shear (twice), torsional stiffness."""
    loaded = loads.shape[1] > 0
    columns = 10 if loaded else 5
    for e in range(len(basic)):
        first, element, torsion = e * STATIONS, elements[e], elements[e, 3]
        for k in range(STATIONS):
            put(work, k, STRAIN, triple(history, first + k, STRAIN))
        if not _fit(sections, first, element, basic[e], loads[e], work, system):
            out[e, 0] = np.nan
            return
        for i in range(5):
            out[e, i] = system[i, 5]
        out[e, 5] = torsion * (basic[e, 5] - (loads[e, 5] if loaded else 0.0))
        law[e, 5, 5] = torsion
        for k in range(STATIONS):
            put(history, first + k, STRAIN, triple(work, k, STRAIN))
            put(history, first + k, FORCE, triple(work, k, FORCE))

        _flexibility(work, element, system)
        for j in range(columns):
            for i in range(5):
                system[i, 5 + j] = 1.0 * (i == j) if j < 6 else -rates[e, i, j - 6]
            for k in range(STATIONS if j >= 6 else 0):
                own = (
                    rates[e, 6 + 3 * k, j - 6],
                    rates[e, 7 + 3 * k, j - 6],
                    rates[e, 8 + 3 * k, j - 6],
                )
                put(work, k, STEP, _flex(work, k, own))
                for i in range(5):
                    weight = element[0] * WEIGHTS[k] * INFLUENCE[k, i]
                    system[i, 5 + j] -= weight * work[k, STEP + COMPONENT[i]]
                for c in range(3):
                    law[e, 12 + 3 * k + c, j] = -element[0] * WEIGHTS[k] * work[k, STEP + c]
        eliminate(system, 5, 5 + columns)
        for j in range(columns):
            for i in range(5):
                law[e, i, j] = system[i, 5 + j]
            if not loaded:
                continue
            law[e, 5, j] -= torsion * rates[e, 5, j - 6] if j >= 6 else 0.0
            for i in range(6):
                out[e, 6 + i], law[e, 6 + i, j] = -out[e, i], -law[e, i, j]
            for k in range(STATIONS):
                change = _flex(work, k, _statics(system, 5 + j, k))
                for c in range(3):
                    out[e, 12 + 3 * k + c] = -element[0] * WEIGHTS[k] * work[k, STRAIN + c]
                    law[e, 12 + 3 * k + c, j] -= element[0] * WEIGHTS[k] * change[c]


class FibreLaw(Law):
    """Its load numbers are six free deformations, then N, Mz and My at each station."""

    numbers = 6 + 3 * STATIONS
    smooth = False

    def __init__(self, parts: Parts) -> None:
        super().__init__(parts)
        positions = parts.spans[:, :1] + np.diff(parts.spans) * POSITIONS
        self.sections = sections = FibreSections(parts.model, parts.members, positions)
        self.stations = (parts.stations[:, None] + np.arange(STATIONS)).ravel()
        self.committed = np.zeros((positions.size, 6))  # strains, then forces
        tangents = sections.respond(np.zeros((positions.size, 3)))[:, 3:]
        self.elastic = np.hstack([tangents, sections.reach])
        totals, lengths = parts.flexibility.totals, parts.lengths[:, None]
        torsion = 1 / totals[:, TORSION] if parts.planes == 2 else np.zeros(len(lengths))
        self.elements = np.column_stack([lengths, totals[:, SHEAR:] / lengths**2, torsion])

    def load_weights(self, spans: SpanLoads) -> Floats:
        whole = self.parts.flexibility
        mean = whole.totals / whole.lengths[:, None]
        elastic_only = replace(whole, uniform=mean * [0, 0, 0, 1, 1, 1], tapers={})
        twist, slip = elastic_only.deformations(spans)
        positions = np.tile(POSITIONS, (len(spans), 1))
        along, bending, _ = spans.simple_span(positions, whole.lengths[spans.element])
        cases = np.zeros((4, len(spans), self.numbers))
        cases[0, :, 6::3], cases[1, :, 5] = along, twist
        for plane in range(self.parts.planes):
            cases[2 + plane, :, 1 + 2 * plane : 3 + 2 * plane] = slip[:, plane, :2]
            cases[2 + plane, :, 7 + plane :: 3] = bending
        return by_axis(spans, *cases)

    def thermal_numbers(self, free: Floats) -> Floats:
        return np.pad(free, ((0, 0), (0, 3 * STATIONS)))

    def answer(
        self, basic: Floats, loads: Floats, rates: Floats, last: Answer | None, guess: Floats | None
    ) -> Answer:
        answer, own = self.blank(loads), self.sections
        answer.history = (last.history if last else self.committed).copy()
        sections = own.fibres, own.index, own.plastic, own.materials, self.elastic, own.yielded
        _answer_all(
            sections,
            self.elements,
            basic,
            loads,
            rates,
            answer.history,
            answer.values,
            answer.tangent,
            np.zeros((STATIONS, SCRATCH)),
            np.zeros((5, 15)),
        )
        return answer

    def _survey(self, answer: Answer, commit: bool = False) -> Floats:
        return self.sections.survey(answer.history, commit)

    def commit(self, answer: Answer) -> None:
        self.committed = answer.history
        self._survey(answer, commit=True)

    def note_yield(self, answer: Answer, ratios: Floats) -> None:
        ratios[self.stations] = self._survey(answer)[:, 1]

    def record(self, answer: Answer, sheet: Sheet) -> None:
        rows = self.stations
        sheet.plasticity[rows] = self._survey(answer)[:, 0]
        sheet.section_strains[rows] = answer.history[:, :3]
        sheet.section_forces[rows] = answer.history[:, 3:]
