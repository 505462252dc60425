"""An order of elimination that keeps the factor sparse, found on the graph of mesh points."""

import numpy as np

from core.arrays import Ints

_FEW_POINTS = 100  # below this, minimum degree is as good as dissection
_CHEAP_DEGREE = 3
_LEAF = 5
_LARGE_PART = 50  # worth a second search for its cut


def neighbours(count: int, first: Ints, second: Ints) -> list[list[int]]:
    """For each of `count` points, those that share an edge with it."""
    apart = first != second
    first, second = first[apart].astype(np.int64), second[apart].astype(np.int64)
    edges = np.concatenate([first * count + second, second * count + first])
    edges.sort()
    edges = edges[np.diff(edges, prepend=-1) != 0]
    starts = np.searchsorted(edges, np.arange(count + 1) * count).tolist()
    ends = (edges % count).tolist()
    return [ends[starts[point] : starts[point + 1]] for point in range(count)]


def elimination_order(graph: list[list[int]]) -> list[int]:
    """Points inside members and other cheap ones first, then nested dissection of the joints."""
    left = {point: set(others) for point, others in enumerate(graph)}
    order: list[int] = []
    degree = 2
    while left and (degree <= _CHEAP_DEGREE or len(left) <= _FEW_POINTS):
        order += _eliminate_up_to(degree, left)
        degree += 1
    return order + _dissect(left) if left else order


def _eliminate_up_to(degree: int, left: dict[int, set[int]]) -> list[int]:
    """Take out of the graph every point that has, or comes to have, so few neighbours."""
    order = []
    waiting = [point for point, others in left.items() if len(others) <= degree]
    for point in waiting:
        others = left.get(point)
        if others is None or len(others) > degree:
            continue
        del left[point]
        order.append(point)
        for other in others:
            joined = left[other]
            joined |= others
            joined.discard(other)
            joined.discard(point)
            if len(joined) <= degree:
                waiting.append(other)
    return order


def _dissect(graph: dict[int, set[int]]) -> list[int]:
    """Cut the graph in two again and again; each cut comes after the parts it separates."""
    backwards: list[int] = []
    parts = [set(graph)]
    while parts:
        part = parts.pop()
        if len(part) <= _LEAF:
            backwards += sorted(part, key=lambda point: -len(graph[point]))
            continue
        levels = _levels(graph, part, min(part))
        reached = set().union(*levels)
        if len(reached) < len(part):
            parts += [part - reached, reached]
            continue
        cuts = []
        for _ in range(2 if len(part) > _LARGE_PART else 1):
            start = min(levels[-1], key=lambda point: len(graph[point] & part))
            levels = _levels(graph, part, start)
            cuts.append(_best_cut(graph, levels))
        _, cut, beyond = min(cuts, key=lambda found: found[0])
        backwards += sorted(cut)
        parts += [part - cut - beyond, beyond]
    return backwards[::-1]


def _levels(graph: dict[int, set[int]], part: set[int], start: int) -> list[set[int]]:
    """The points of a part, by their distance from one of them."""
    levels, level, unseen = [], {start}, set(part)
    while level:
        levels.append(level)
        unseen -= level
        level = unseen.intersection(set().union(*map(graph.__getitem__, level)))
    return levels


def _best_cut(
    graph: dict[int, set[int]], levels: list[set[int]]
) -> tuple[float, set[int], set[int]]:
    """The level that is smallest for what it separates: its cost, its points and those beyond."""
    total, before = sum(map(len, levels)), 0
    cost, best = np.inf, len(levels) - 1
    for index, level in enumerate(levels):
        separated = before * (total - before - len(level))
        if separated and len(level) / separated < cost:
            cost, best = len(level) / separated, index
        before += len(level)
    beyond: set[int] = set().union(*levels[best + 1 :])
    cut = {point for point in levels[best] if not beyond or not graph[point].isdisjoint(beyond)}
    return cost, cut, beyond
