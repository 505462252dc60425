"""A drawing as a model: near ends become one node, and each layer a section."""

from pathlib import Path

import numpy as np
from scipy.spatial import cKDTree

from core.arrays import Floats, Ints
from core.errors import ModelError
from core.files.exchange.dxf_lines import Lines, read_lines
from core.files.exchange.imported import (
    DEFAULT_MATERIAL,
    Imported,
    Length,
    assembled,
    counted,
    listed,
)
from core.model import limits
from core.model.edits.proximity import cleaned, points_on_segments, vectors
from core.model.schema import Member

# By default ends merge within this share of the drawing's size, and of its typical line.
NEAR, NEAR_OF_A_LINE = 1e-4, 0.05
UNIT_CODES: dict[int, Length] = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_OTHER_UNITS: dict[int, tuple[str, Length, float]] = {
    7: ("kilometres", "m", 1000.0),
    10: ("yards", "ft", 3.0),
    14: ("decimetres", "m", 0.1),
    21: ("US survey feet", "ft", 1200 / 3937 / 0.3048),
}
_SEGMENTS_AT_ONCE = 500


def _unit(code: int, wanted: Length | None, notes: list[str]) -> tuple[Length, float]:
    if wanted is not None:
        if UNIT_CODES.get(code, wanted) != wanted:
            notes.append(f"The drawing says it is in {UNIT_CODES[code]}; it was read in {wanted}.")
        return wanted, 1.0
    if code in _OTHER_UNITS:
        name, length, scale = _OTHER_UNITS[code]
        notes.append(f"The drawing's {name} were converted to {length}.")
        return length, scale
    if code not in UNIT_CODES:
        notes.append("The drawing states no usual unit of length; metres were assumed.")
    return UNIT_CODES.get(code, "m"), 1.0


def _merged(ends: Floats, tolerance: float, size: float) -> tuple[Floats, Ints, Floats]:
    """The nodes, the node of each end, and how far each distinct end was moved."""
    points, first, back, uses = np.unique(
        cleaned(ends, 1000 * size),
        axis=0,
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    tree, heir = cKDTree(points), np.arange(len(points))
    crowded = tree.query(points, 2)[0][:, 1] <= tolerance
    # The place that most ends share stays, and nothing moves further than the tolerance.
    for point in np.lexsort((first, -uses)):
        if crowded[point]:
            near = np.array(tree.query_ball_point(points[point], tolerance))
            heir[near[crowded[near]]] = point
            crowded[near] = False
    kept = np.unique(heir)
    kept = kept[np.argsort(first[kept])]
    rank = np.zeros(len(points), int)
    rank[kept] = np.arange(len(kept))
    moves = np.linalg.norm(points[heir] - points, axis=1)
    return points[kept], rank[heir[back.ravel()]].reshape(-1, 2), moves


def _joined(nodes: Floats, ends: Ints, tolerance: float, place: str) -> list[list[int]]:
    """Each line's nodes in order: its own two, and those of other lines that end on it."""
    chains, count = ends.tolist(), len(ends)
    for start in range(0, len(ends), _SEGMENTS_AT_ONCE):
        a, b = nodes[ends[start : start + _SEGMENTS_AT_ONCE].T]
        low, high = np.minimum(a, b).min(axis=0), np.maximum(a, b).max(axis=0)
        near = np.flatnonzero(
            ((nodes >= low - tolerance) & (nodes <= high + tolerance)).all(axis=1)
        )
        point, line, at = points_on_segments(nodes[near], a, b, tolerance)
        if (count := count + len(at)) > limits.MEMBERS:
            raise ModelError(place, f"it would make over {limits.MEMBERS:,} members")
        for row in np.argsort(at):
            chains[start + line[row]].insert(-1, int(near[point[row]]))
    return chains


def _flattened(nodes: Floats, tolerance: float, notes: list[str]) -> Floats:
    for normal, name in ((2, "XY"), (1, "XZ"), (0, "YZ")):
        if np.ptp(nodes[:, normal]) <= tolerance:
            if normal != 2:
                notes.append(f"The drawing lies in {name}; its Z is the plane model's Y.")
            return np.delete(nodes, normal, axis=1)
    return nodes


def _omissions(lines: Lines) -> list[str]:
    notes = []
    if lines.left_out:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in lines.left_out.most_common())
        notes.append(f"Left out: {kinds}.")
    if lines.hidden_layers:
        notes.append(f"Left out: the frozen or hidden layers {listed(lines.hidden_layers)}.")
    if lines.repairs:
        first = " ".join(lines.repairs[0].split())[:150]
        notes.append(f"The file needed {counted(len(lines.repairs), 'repair')}, such as: {first}")
    return notes


def read_dxf(
    path: Path, length: Length | None, space: bool, tolerance: float | None, arc_angle: float
) -> Imported:
    if not 0.5 <= arc_angle <= 90:
        raise ModelError("the angle of an arc's pieces", "it must be from 0.5° to 90°")
    if tolerance is not None and not 0 <= tolerance <= limits.LARGEST_NUMBER:
        raise ModelError("the distance for merging ends", "it must be zero or a positive number")
    lines, place, notes = read_lines(path, arc_angle), str(path), list[str]()
    if not lines.chains:
        raise ModelError(
            place, " ".join(["it has no lines, polylines or arcs.", *_omissions(lines)])
        )
    length, scale = _unit(lines.unit_code, length, notes)
    pieces = np.concatenate([np.stack([c[:-1], c[1:]], axis=1) for c in lines.chains]) * scale
    layers = np.repeat(np.arange(len(lines.chains)), [len(chain) - 1 for chain in lines.chains])
    if not (sound := (np.abs(pieces) <= limits.LARGEST_NUMBER).all(axis=(1, 2))).all():
        layer = lines.layers[layers[sound.argmin()]]
        raise ModelError(f"{place}, layer '{layer}'", "a coordinate is not a finite number")
    size = float(np.linalg.norm(np.ptp(pieces.reshape(-1, 3), axis=0)))
    if tolerance is None:
        typical = float(np.median(np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1)))
        tolerance = min(NEAR * size, NEAR_OF_A_LINE * typical)
    tolerance = max(tolerance, 1e-9 * size, 1e-11 * np.abs(pieces).max(), limits.SMALLEST_SIZE)

    nodes, ends, moves = _merged(pieces.reshape(-1, 3), tolerance, size)
    long = ends[:, 0] != ends[:, 1]
    if not long.any():
        raise ModelError(place, f"all its lines are shorter than {tolerance:.3g} {length}")
    used, ends = np.unique(ends[long], return_inverse=True)
    nodes, links, doubled = nodes[used], dict[frozenset[int], Member](), 0
    chains = _joined(nodes, ends.reshape(-1, 2), tolerance, place)
    for chain, layer in zip(chains, layers[long].tolist(), strict=True):
        for a, b in zip(chain, chain[1:], strict=False):
            member = Member((f"N{a + 1}", f"N{b + 1}"), DEFAULT_MATERIAL, lines.layers[layer])
            doubled += links.setdefault(frozenset((a, b)), member) is not member

    merged, divided = int((moves > 1e-9 * size).sum()), sum(len(chain) > 2 for chain in chains)
    for count, text in (
        (
            merged,
            f"Ends merged with a near one: {merged:,}, by {moves.max():.3g} {length} at most.",
        ),
        (divided, f"Lines divided where another ends on them: {divided:,}."),
        (lines.curves, f"Curves divided into straight members: {lines.curves:,}."),
        (doubled, f"Left out: {counted(doubled, 'line')} lying on another."),
        ((~long).sum(), f"Left out: {counted(int((~long).sum()), 'line')} of no length."),
    ):
        notes += [text] * bool(count)
    nodes = nodes if space else _flattened(nodes, tolerance, notes)
    return assembled(
        path.stem,
        length,
        {f"N{number}": point for number, point in enumerate(vectors(nodes, 3), 1)},
        {f"M{number}": member for number, member in enumerate(links.values(), 1)},
        [*notes, *_omissions(lines)],
    )
