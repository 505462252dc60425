"""Divides members into elements, and gives released ends and rigid arms their own points."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, dist

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.elements.batch import Fidelity
from core.elements.registry import TYPES, type_of
from core.mechanics.cable_states import cable_state
from core.mechanics.profiles import gentle_breaks
from core.model.geometry import default_y, frames, member_axes, node_coordinates
from core.model.schema import BARS, CABLES, FREEDOMS, Analysis, Member, MemberLoad, Model, Nonlinear
from core.results.loading import combinations
from core.results.records import Mesh, Stations

# Breaks closer than this share of a member would make a needlessly stiff sliver.
SLIVER = 1e-3
# Elements under a load that varies along a cable, or spreads along a span that may yield.
UNDER_LOAD = {"cable": 16, "hinge": 16, "fibre": 4}


@dataclass(frozen=True)
class Flaws:
    """An imperfect geometry."""

    nodes: Floats  # (nodes, 3) offsets
    # Offsets (k, 3) and twists (k,) at fractions of members.
    along: Callable[[Ints, Floats], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Joints:
    """Points that hang on a node: released ends, and the tips of rigid arms."""

    point: Ints
    member: Ints
    loose: Flags  # (joints, freedoms) in the member's axes
    springs: Floats  # (joints, freedoms)


@dataclass(frozen=True, eq=False)
class Layout:
    """A mesh, with what only the solver needs to know of it."""

    model: Model
    analysis: Analysis
    fidelity: Fidelity
    mesh: Mesh
    types: Floats  # (elements,) names in the registry
    joints: Joints
    jumps: Flags  # (points,) where a section or a moment may jump
    stations: Stations
    first_station: Ints  # (elements,)


def _presence(model: Model, analysis: Analysis) -> Flags:
    if not isinstance(analysis, Nonlinear):
        return np.ones((1, len(model.members)), bool)
    index = {name: row for row, name in enumerate(model.members)}
    now = np.ones(len(index), bool)
    for stage in reversed(analysis.stages):  # what first happens to a member tells how it starts
        now[[index[name] for name in stage.add]] = False
        now[[index[name] for name in stage.remove]] = True
    rows = []
    for stage in analysis.stages:
        now[[index[name] for name in stage.remove]] = False
        now[[index[name] for name in stage.add]] = True
        rows.append(now.copy())
    return np.array(rows).reshape(len(analysis.stages), len(index))


def _marks(
    model: Model, member: Member, kind: str, count: int, loads: list[MemberLoad], weighed: bool
) -> tuple[list[float], list[float]]:
    """Where its flexible part is divided, and which of those places are breaks."""
    start, end = 0.0, 1.0
    if member.rigid_ends:
        length = dist(*(model.nodes[node] for node in member.nodes))
        start, end = member.rigid_ends[0] / length, 1 - member.rigid_ends[1] / length
    yields = kind in ("hinge", "fibre", "layered")
    breaks: list[float] = []
    if yields or kind == "cable" or (count > 1 and member.divisions is None):
        breaks = [load.at for load in loads if load.at is not None]
    if yields or kind == "cable":
        spread = [load for load in loads if load.values]
        breaks += [at for load in spread for at in (load.start, load.end)]
        if kind == "cable" and any(len(set(load.values)) > 1 for load in spread):
            count = max(count, UNDER_LOAD[kind])
        elif yields and (spread or weighed):
            count = max(count, UNDER_LOAD.get(kind, 1))
    if yields and member.profile:
        breaks += gentle_breaks(model, member, start, end).tolist()

    corners = [start]
    for at in sorted(breaks):
        if at - corners[-1] >= SLIVER and end - at >= SLIVER:
            corners.append(at)
    marks = [start]
    for a, b in pairwise([*corners, end]):
        pieces = max(1, ceil(count * (b - a) / (end - start) - 1e-9))
        shares = [i / pieces for i in range(1, pieces)]
        if kind == "layered" and member.divisions is None:  # it yields inside, so crowd the ends
            shares = [(1 - np.cos(np.pi * share)) / 2 for share in shares]
        marks += [*(a + (b - a) * share for share in shares), b]
    if kind == "layered":
        marks = [start, *(at for a, b in pairwise(marks) for at in ((a + b) / 2, b))]
    return marks, corners[1:]


class _Builder:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.nodes = {name: row for row, name in enumerate(model.nodes)}
        self.points: list[tuple[int, float, int, bool]] = []  # member, position, anchor, jump
        self.elements: list[tuple[int, int, int, float, float]] = []
        self.types: list[str] = []
        self.joints: list[tuple[int, int, list[bool], list[float]]] = []

    def _point(self, member: int, position: float, anchor: int | None, jump: bool = False) -> int:
        point = len(self.nodes) + len(self.points)
        self.points.append((member, position, point if anchor is None else anchor, jump))
        return point

    def _end(self, row: int, member: Member, side: int, position: float) -> tuple[int, int]:
        """The tip of the arm (the node, if there is none), and where the flexible part ends."""
        node, name = self.nodes[member.nodes[side]], ("start", "end")[side]
        freedoms = FREEDOMS[self.model.dimension]
        released = getattr(member.releases, name, ())
        springs = getattr(member.end_springs, name, {})
        tip = node
        if position != side:
            tip = self._point(row, position, node)
            self.joints.append((tip, row, [False] * len(freedoms), [0.0] * len(freedoms)))
        if member.element in BARS or not (released or springs):
            return tip, tip
        end = self._point(row, position, node)
        loose = [freedom in released or freedom in springs for freedom in freedoms]
        self.joints.append((end, row, loose, [springs.get(freedom, 0.0) for freedom in freedoms]))
        return tip, end

    def add(
        self, row: int, member: Member, kind: str, marks: list[float], breaks: list[float]
    ) -> None:
        first_tip, first = self._end(row, member, 0, marks[0])
        last_tip, last = self._end(row, member, 1, marks[-1])
        chain = [first, *(self._point(row, at, None, at in breaks) for at in marks[1:-1]), last]
        if marks[0] > 0:
            self.elements.append((self.nodes[member.nodes[0]], first_tip, row, 0.0, marks[0]))
            self.types.append("rigid arm")
        for i in range(len(chain) - 1):
            self.elements.append((chain[i], chain[i + 1], row, marks[i], marks[i + 1]))
            self.types.append(kind)
        if marks[-1] < 1:
            self.elements.append((last_tip, self.nodes[member.nodes[1]], row, marks[-1], 1.0))
            self.types.append("rigid arm")


def _stations(mesh: Mesh, types: Floats) -> tuple[Stations, Ints]:
    rows: list[tuple[int, float, float, float]] = []
    for name in np.unique(types):
        patterns = TYPES[name].stations
        for turn, element in enumerate(
            np.flatnonzero(types == name).tolist() if patterns[0] else []
        ):
            at = patterns[turn % len(patterns)]
            edges = [0.0, *((a + b) / 2 for a, b in pairwise(at)), 1.0]
            rows += [(element, at[i], edges[i], edges[i + 1]) for i in range(len(at))]
    table = np.array(sorted(rows)).reshape(-1, 4)
    element = table[:, 0].astype(int)
    along = mesh.span[element, :1] + np.diff(mesh.span[element]) * table[:, 1:]
    stations = Stations(element, along[:, 0], along[:, 1:], types[element] == "hinge")
    return stations, np.searchsorted(element, np.arange(len(types)))


def hang_cables(model: Model, mesh: Mesh, positions: Floats, elements: Flags) -> None:
    """Move the points inside these elements' cables onto the curves on which they hang."""
    names, counts = list(model.members), np.bincount(mesh.member[elements])
    for member in np.flatnonzero(counts > 1):
        if model.members[names[member]].element in CABLES:
            rows = np.flatnonzero(mesh.member == member)
            ends = positions[[mesh.ends[rows[0], 0], mesh.ends[rows[-1], 1]]]
            state = cable_state(model, names[member], ends, whole=False)
            positions[mesh.ends[rows[1:], 0]] = state.at(mesh.span[rows[1:], 0])


def _shape(model: Model, builder: _Builder, present: Flags, flaws: Flaws | None) -> Mesh:
    members = list(model.members.values())
    table, inner = (
        np.array(builder.elements).reshape(-1, 5),
        np.array(builder.points).reshape(-1, 4),
    )
    ends, member, span = table[:, :2].astype(int), table[:, 2].astype(int), table[:, 3:].copy()
    owner, at = inner[:, 0].astype(int), inner[:, 1]
    nodes = node_coordinates(model)
    drawn = nodes[
        np.array([[builder.nodes[n] for n in m.nodes] for m in members], int).reshape(-1, 2)
    ]
    lines, axes = drawn[:, 1] - drawn[:, 0], member_axes(model, members)[member]
    points = np.vstack([nodes, drawn[owner, 0] + at[:, None] * lines[owner]])
    hints = axes[:, 1]
    if flaws is not None:
        points += np.vstack([flaws.nodes, flaws.along(owner, at)[0]])
        hints = hints + flaws.along(member, span.mean(axis=1))[1][:, None] * axes[:, 2]
    anchors = np.concatenate([np.arange(len(nodes)), inner[:, 2].astype(int)])
    rigid, camber = np.array(builder.types, str) == "rigid arm", np.zeros((len(ends), 4))
    mesh = Mesh(points, anchors, ends, member, span, rigid, axes, camber, present[:, member])

    hang_cables(model, mesh, points, np.ones(len(ends), bool))
    chords = points[ends[:, 1]] - points[ends[:, 0]]
    bars = np.array([each.element in BARS for each in members], bool)[member]
    plain = bars & (np.linalg.norm(np.cross(chords, hints), axis=1) == 0) | (model.dimension == 2)
    axes[:] = frames(chords, np.where(plain[:, None], default_y(chords, model.dimension), hints))
    for side in (0, 1) if flaws is not None else ():
        assert flaws is not None
        step = (span[:, 1 - side] - span[:, side]) * 1e-4
        near, far = (flaws.along(member, span[:, side] + k * step)[0] for k in (1, 2))
        slope = (4 * near - far - 3 * flaws.along(member, span[:, side])[0]) / (2 * step[:, None])
        tangent = np.einsum("nij,nj->ni", axes, lines[member] + slope)
        camber[:, side::2] = tangent[:, 1:] / tangent[:, :1] * ~(bars | rigid)[:, None]
    return mesh


def lay_out(
    model: Model,
    analysis: Analysis,
    divisions: Ints,
    fidelity: Fidelity,
    flaws: Flaws | None = None,
) -> Layout:
    """`divisions` has a number for each member; loads and profiles may call for more."""
    cases = [
        model.load_cases[name]
        for name in dict.fromkeys(n for c in combinations(analysis) for n in c)
    ]
    loads: dict[str, list[MemberLoad]] = {}
    for load in (load for case in cases for load in case.member):
        loads.setdefault(load.member, []).append(load)
    weighed = any(case.self_weight for case in cases)
    builder = _Builder(model)
    for row, (name, member) in enumerate(model.members.items()):
        kind = type_of(model, member, fidelity)
        first, last = (model.nodes[node][:-1] for node in member.nodes)
        sags = weighed and first != last and bool(model.materials[member.material].weight)
        marks = _marks(model, member, kind, int(divisions[row]), loads.get(name, []), sags)
        builder.add(row, member, kind, *marks)

    mesh, types = (
        _shape(model, builder, _presence(model, analysis), flaws),
        np.array(builder.types, str),
    )
    width = len(FREEDOMS[model.dimension])
    point, owner, loose, springs = ([joint[i] for joint in builder.joints] for i in range(4))
    joints = Joints(
        np.array(point, int),
        np.array(owner, int),
        np.array(loose, bool).reshape(-1, width),
        np.array(springs, float).reshape(-1, width),
    )
    jumps = np.array([True] * len(model.nodes) + [point[3] for point in builder.points], bool)
    return Layout(model, analysis, fidelity, mesh, types, joints, jumps, *_stations(mesh, types))
