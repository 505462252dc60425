"""Joins members to the nodes that lie on them, and to the members that they cross."""

from collections.abc import Collection, Iterable

import numpy as np
from msgspec.structs import replace

from core.model.edits.merging import remove_duplicates
from core.model.edits.names import numbered
from core.model.edits.proximity import (
    cleaned,
    crossings,
    end_rows,
    near_pairs,
    points_on_segments,
    tolerance_of,
    vectors,
)
from core.model.edits.splitting import Cut, split
from core.model.geometry import node_coordinates
from core.model.schema import CABLES, Model

Cuts = dict[str, list[Cut]]


def straight(model: Model, members: Collection[str] | None = None) -> list[str]:
    """Without the cables, which do not lie on their chords."""
    return [
        name
        for name, member in model.members.items()
        if member.element not in CABLES and (members is None or name in members)
    ]


def cuts_at_nodes(model: Model, nodes: Iterable[str], members: list[str]) -> Cuts:
    """Where these nodes lie on these members; of nodes that coincide, only the first."""
    wanted = set(nodes)
    if not wanted or not members:
        return {}
    names, points = list(model.nodes), node_coordinates(model)
    rows = np.array([row for row, name in enumerate(names) if name in wanted], int)
    starts, ends = points[end_rows(model, members).T]
    found = points_on_segments(points[rows], starts, ends, tolerance_of(points))
    cuts: Cuts = {}
    for point, member, at in sorted(zip(*(column.tolist() for column in found), strict=True)):
        places = cuts.setdefault(members[member], [])
        if all(abs(at - other) > 1e-6 for other, _ in places):
            places.append((round(at, 14), names[rows[point]]))
    return cuts


def join(model: Model, nodes: Collection[str], members: Collection[str]) -> Model:
    """Join a part to the rest of the model, wherever a node of one is on a member of the other."""
    lines = straight(model)
    cuts = cuts_at_nodes(model, nodes, [name for name in lines if name not in members])
    others = model.nodes.keys() - set(nodes)
    cuts |= cuts_at_nodes(model, others, [name for name in lines if name in members])
    if not cuts:
        return model
    joined = split(model, cuts)
    # Where the two overlapped, the part's pieces give way.
    starts = {node for name in cuts if name in members for _, node in cuts[name]}
    pieces = joined.members.keys() - model.members.keys()
    own = {name for name in pieces if joined.members[name].nodes[0] in starts}
    return remove_duplicates(joined, own.union(members))


def connect(model: Model, members: Collection[str] | None = None) -> Model:
    """Split these members, or all, at the nodes on them and where they cross each other."""
    lines = straight(model, members)
    if not lines:
        return model
    points = node_coordinates(model)
    reach = tolerance_of(points)
    starts, ends = points[end_rows(model, lines).T]
    met = cleaned(crossings(starts, ends, reach), float(np.abs(points).max()))
    i, j = near_pairs(met, np.vstack([points, met]), reach)
    fresh = np.delete(met, i[j < i + len(points)], axis=0)
    nodes = zip(numbered("N", model.nodes), vectors(fresh, model.dimension), strict=False)
    marked = replace(model, nodes=model.nodes | dict(nodes))
    cuts = cuts_at_nodes(marked, marked.nodes, lines)
    joined = split(marked, cuts)
    return remove_duplicates(joined, {*cuts, *(joined.members.keys() - model.members.keys())})
