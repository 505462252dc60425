"""Where the factor's numbers lie, and in what order the work on them is done.

L is cut into panels: runs of columns with the same rows. A panel is a dense block stored by
rows, its own square first, each row padded to whole vectors.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, ranges
from core.system.factorisation.ldl import COLUMN, ENTRY, ROW, STORE, UPDATE
from core.system.factorisation.ordering import elimination_order, neighbours
from core.system.factorisation.simd import LANES, WIDEST
from core.system.factorisation.supernodes import find_supernodes

_TASKS = 48  # no subtree given to one thread has more than this part of the work


class Layout(NamedTuple):
    order: Ints  # (n,) the equation at each position of the factor
    panels: Ints  # (panels + 1, 5)
    rows: Ints  # the panels' rows, as positions
    entries: Ints  # (entries, 2) by panel: index in the matrix's values, offset in the panel
    updates: Ints  # (updates, 3) by target: source panel, and its rows in the target's columns
    tasks: Ints  # (tasks, 2) ranges of panels; none needs a later one
    work: float  # multiplications, roughly


def lay_out(n: int, rows: Ints, columns: Ints, groups: Ints) -> Layout:
    """Order the equations and analyse the factor of a matrix with these entries."""
    if n == 0:
        none, panels = np.zeros((0, 3), np.int64), np.zeros((1, 5), np.int64)
        pairs = np.zeros((0, 2), np.int32)
        return Layout(none.ravel(), panels, pairs.ravel(), pairs, none, none, 0.0)
    order, first, row_start, panel_rows = _panels(n, rows, columns, groups)
    count = len(first) - 1
    widths, heights = np.diff(first), np.diff(row_start)
    strides = -(-widths // LANES) * LANES
    panel_of = np.repeat(np.arange(count), widths)
    owner = np.repeat(np.arange(count), heights)

    position = np.empty(n, np.int64)
    position[order] = np.arange(n)
    across, down = position[columns], position[rows]
    across, down = np.minimum(across, down), np.maximum(across, down)
    source = _sorted_by(panel_of[across], count)
    across, down = across[source], down[source]
    home = panel_of[across]
    line = np.searchsorted(owner * n + panel_rows, home * n + down) - row_start[home]
    entries = np.empty((len(source), 2), np.int32)
    entries[:, 0], entries[:, 1] = source, line * strides[home] + across - first[home]

    target = panel_of[panel_rows]
    begin = np.flatnonzero(np.diff(owner * count + target, prepend=-1))
    updates = np.stack([owner[begin], begin, np.append(begin[1:], len(target))], axis=1)
    updates = updates[target[begin] != owner[begin]]
    updates = updates[_sorted_by(target[updates[:, 1]], count)]
    giver, taker = updates[:, 0], target[updates[:, 1]]

    panels = np.empty((count + 1, 5), np.int64)
    panels[:, COLUMN], panels[:, ROW] = first, row_start
    panels[:, STORE] = _starts(strides * heights)
    panels[:, ENTRY] = np.searchsorted(home, np.arange(count + 1))
    panels[:, UPDATE] = np.searchsorted(taker, np.arange(count + 1))

    area = (updates[:, 2] - updates[:, 1]) * (row_start[giver + 1] - updates[:, 1])
    updating = np.bincount(taker, area * (widths[giver] + 8.0), count)
    work = updating + strides * heights * (widths / 2 + 30)
    parent = np.full(count, count)
    np.minimum.at(parent, giver, taker)
    tasks = _tasks(parent.tolist(), work)
    return Layout(order, panels, panel_rows.astype(np.int32), entries, updates, tasks, work.sum())


def _panels(n: int, rows: Ints, columns: Ints, groups: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The order of the equations, the panels' first columns and first rows, and their rows."""
    begins = np.ones(n, bool)
    begins[1:] = groups[1:] != groups[:-1]
    point_of = np.cumsum(begins, dtype=np.int32) - 1
    sizes = np.bincount(point_of)
    first_point, second_point = point_of[rows], point_of[columns]
    fresh = np.diff(first_point, prepend=-1) != 0
    fresh[1:] |= second_point[1:] != second_point[:-1]
    graph = neighbours(len(sizes), first_point[fresh], second_point[fresh])
    weights = sizes.tolist()
    found = find_supernodes(graph, weights, elimination_order(graph))

    points = np.array(found.points)
    order = ranges(np.flatnonzero(begins)[points], sizes[points])
    starts = _starts(sizes[points])
    place = np.empty(len(points), np.int64)
    place[points] = starts[:-1]
    bounds = starts[[0, *found.ends]]

    below = np.fromiter(chain.from_iterable(found.below), np.int64)
    runs = np.arange(len(found.ends))
    run = np.concatenate([runs, np.repeat(runs, [len(points) for points in found.below])])
    start = np.concatenate([bounds[:-1], place[below]])
    length = np.concatenate([np.diff(bounds), sizes[below]])
    by_row = np.argsort(run * n + start)
    run_rows = ranges(start[by_row], length[by_row])
    run_start = _starts(np.bincount(run, length).astype(np.int64))

    pieces = -(-np.diff(bounds) // WIDEST)
    run = np.repeat(runs, pieces)
    skipped = ranges(np.zeros_like(pieces), pieces) * WIDEST
    heights = np.diff(run_start)[run] - skipped
    panel_rows = run_rows[ranges(run_start[run] + skipped, heights)]
    return order, np.append(bounds[run] + skipped, n), _starts(heights), panel_rows


def _tasks(parent: list[int], work: Floats) -> Ints:
    """Whole small subtrees first, then the panels above them one by one, lowest first."""
    count = len(parent)
    limit = work.sum() / _TASKS
    total, lowest = [*work.tolist(), np.inf], list(range(count + 1))
    for panel, above in enumerate(parent):
        total[above] += total[panel]
        lowest[above] = min(lowest[above], lowest[panel])
    subtrees: list[list[int]] = []
    top, gathered = [], 0.0
    depth = [0] * (count + 1)
    for panel, above in enumerate(parent):
        if total[panel] > limit:
            top.append(panel)
            depth[above] = max(depth[above], depth[panel] + 1)
        elif total[above] > limit:
            gathered += total[panel]
            if subtrees and subtrees[-1][1] == lowest[panel] and gathered <= limit:
                subtrees[-1][1] = panel + 1
            else:
                subtrees.append([lowest[panel], panel + 1])
                gathered = total[panel]
    top.sort(key=depth.__getitem__)
    return np.array(subtrees + [[panel, panel + 1] for panel in top], np.int64)


def _sorted_by(keys: Ints, count: int) -> Ints:
    """NumPy sorts the shortest integers by their digits, which is several times quicker."""
    return np.argsort(keys.astype(np.min_scalar_type(count)), kind="stable")


def _starts(lengths: Ints) -> Ints:
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts
