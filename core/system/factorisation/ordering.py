"""An order of elimination that keeps the factor sparse, found on the graph of mesh points."""

from itertools import chain

import numpy as np

from core.arrays import Ints
from core.system.factorisation.dissection import dissect

_FEW_POINTS = 100  # below this, minimum degree is as good as dissection
_CHEAP_DEGREE = 3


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
    left = dict(enumerate(map(set, graph)))
    order: list[int] = []
    degree = 2
    while left and (degree <= _CHEAP_DEGREE or len(left) <= _FEW_POINTS):
        order += _eliminate_up_to(degree, left)
        degree += 1
    return order + _dissected(left) if left else order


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


def _dissected(graph: dict[int, set[int]]) -> list[int]:
    count, degrees = len(graph), np.array([len(others) for others in graph.values()])
    names, rows = np.array(list(graph)), np.zeros(max(graph) + 1, int)
    rows[names] = np.arange(count)
    others = rows[np.fromiter(chain.from_iterable(graph.values()), int)]
    order = np.argsort(degrees, kind="stable")
    dissect(np.append(0, np.cumsum(degrees)), others, order, *np.zeros((5, count + 1), int))
    return names[order].tolist()
