"""Symbolic elimination on the graph of mesh points: which columns of L share their rows."""

from typing import NamedTuple

_FREE_ZEROS = 24  # stored zeros that cost less than one more panel does
_ZERO_SHARE = 0.06


class Supernodes(NamedTuple):
    """Runs of points that are eliminated together; children come before their parents."""

    points: list[int]  # in their final order
    ends: list[int]  # where each run ends in `points`
    below: list[list[int]]  # the later points that each run is coupled to


def find_supernodes(graph: list[list[int]], sizes: list[int], order: list[int]) -> Supernodes:
    below, children, roots = _eliminate(graph, order)
    size_of = [sizes[point] for point in order].__getitem__
    found = Supernodes([], [], [])
    width = height = zeros = 0
    previous = -1
    for step in _postorder(children, roots):
        size, rows = size_of(step), sum(map(size_of, below[step]))
        zeros += width * (size + rows - height)
        stored = (width + size) * ((width + size) / 2 + rows)
        follows_child = children[step] and children[step][-1] == previous
        if not follows_child or zeros > _FREE_ZEROS + _ZERO_SHARE * stored:
            if previous >= 0:
                found.ends.append(len(found.points))
                found.below.append([order[other] for other in below[previous]])
            width = zeros = 0
        found.points.append(order[step])
        width, height, previous = width + size, rows, step
    found.ends.append(len(found.points))
    found.below.append([])
    return found


def _eliminate(
    graph: list[list[int]], order: list[int]
) -> tuple[list[tuple[int, ...]], list[list[int]], list[int]]:
    """Each step's later steps with fill, and the elimination tree with its largest child last."""
    step_of = [0] * len(order)
    for step, point in enumerate(order):
        step_of[point] = step
    below: list[tuple[int, ...]] = []
    children: list[list[int]] = [[] for _ in order]
    roots: list[int] = []
    for step, point in enumerate(order):
        later = {other for other in map(step_of.__getitem__, graph[point]) if other > step}
        if len(children[step]) > 1:
            children[step].sort(key=lambda child: len(below[child]))
        for child in children[step]:
            later.update(below[child])
        later.discard(step)
        below.append(tuple(later))
        (children[min(later)] if later else roots).append(step)
    return below, children, roots


def _postorder(children: list[list[int]], roots: list[int]) -> list[int]:
    backwards, stack = [], list(roots)
    while stack:
        step = stack.pop()
        backwards.append(step)
        stack += children[step]
    return backwards[::-1]
