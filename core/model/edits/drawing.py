"""Adds nodes and members, joined to whatever they land on."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from core.arrays import Floats
from core.errors import ModelError
from core.model.edits.connecting import cuts_at_nodes, straight
from core.model.edits.merging import link
from core.model.edits.names import numbered
from core.model.edits.placing import Point, turn
from core.model.edits.proximity import cleaned, near_pairs, tolerance_of, vectors
from core.model.edits.splitting import split
from core.model.geometry import in_space, node_coordinates
from core.model.schema import CABLES, Member, Model


def add_nodes(model: Model, points: Sequence[Point] | Floats) -> tuple[Model, list[str]]:
    """The node at each point: the one already there, or a new one, which splits its members."""
    new = np.array([in_space(list(point)) for point in points])
    known, names = node_coordinates(model), list(model.nodes)
    every = np.vstack([known, new])
    i, j = near_pairs(new, every, tolerance_of(every))
    first = np.full(len(new), len(every))
    np.minimum.at(first, i, j)
    nodes = dict(model.nodes)
    fresh = numbered("N", nodes)
    for row, point in zip(first.tolist(), vectors(new, model.dimension), strict=True):
        names.append(names[row] if row < len(names) else next(fresh))
        nodes.setdefault(names[-1], point)
    found = names[len(known) :]
    model, old = replace(model, nodes=nodes), model.nodes
    return split(model, cuts_at_nodes(model, set(found) - old.keys(), straight(model))), found


def add_members(model: Model, pairs: Sequence[tuple[str, str]], like: Member) -> Model:
    """Members `like` this one. They stop at each node on their way, and double no other."""
    drafts = {
        str(i): replace(like, nodes=pair) for i, pair in enumerate(pairs) if len(set(pair)) > 1
    }
    sketch = replace(model, members=drafts)
    cuts = {} if like.element in CABLES else cuts_at_nodes(sketch, model.nodes, list(drafts))
    members = dict(model.members)
    names = numbered("M", members)
    reached = {node for pair in pairs for node in pair}.union(
        n for c in cuts.values() for _, n in c
    )
    links = {link(member) for member in members.values() if member.nodes[0] in reached}
    for key, draft in drafts.items():
        stops = [node for _, node in sorted(cuts.get(key, ()))]
        for pair in pairwise([draft.nodes[0], *stops, draft.nodes[1]]):
            if link(member := replace(like, nodes=pair)) not in links:
                links.add(link(member))
                members[next(names)] = member
    return replace(model, members=members)


def arc_points(start: Floats, through: Floats, end: Floats, segments: int) -> Floats:
    """(segments + 1, 3), equally spaced along the circle through three points."""
    a, b = through - start, end - start
    normal = np.cross(a, b)
    if np.linalg.norm(normal) <= 1e-9 * np.linalg.norm(a) * np.linalg.norm(b):
        raise ModelError("", "the three points of an arc cannot lie in a line")
    centre = start + np.cross(a @ a * b - b @ b * a, normal) / (2 * normal @ normal)
    first, last = start - centre, end - centre
    sine = float(np.cross(first, last) @ normal / np.linalg.norm(normal))
    sweep = math.atan2(sine, float(first @ last)) % math.tau
    turns = (turn(sweep * index / segments, axis=normal) for index in range(1, segments))
    inner = np.array([centre + each.matrix @ first for each in turns]).reshape(-1, 3)
    return np.vstack([start, cleaned(inner, float(np.abs([start, end, centre]).max())), end])
