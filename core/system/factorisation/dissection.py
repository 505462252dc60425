"""Nested dissection by level sets (George and Liu).

A part of the graph is a range of `order`, and its points are marked with where that range starts.
"""

from core.arrays import Ints
from core.kernels import kernel, subroutine

_LEAF = 5
_LARGE_PART = 50  # worth a second search for its cut
_UNSEEN = -1

Graph = tuple[Ints, Ints, Ints]  # where each point's neighbours start, those, and the marks


@subroutine
def _search(graph: Graph, points: Ints, start: int, levels: Ints, queue: Ints) -> int:
    """Give a part's points their distances from one of them; count those that can be reached."""
    starts, others, marks = graph
    for k in range(len(points)):
        levels[points[k]] = _UNSEEN
    queue[0], levels[start], head, tail = start, 0, 0, 1
    while head < tail:
        point, head = queue[head], head + 1
        for k in range(starts[point], starts[point + 1]):
            other = others[k]
            if marks[other] == marks[start] and levels[other] == _UNSEEN:
                queue[tail], levels[other], tail = other, levels[point] + 1, tail + 1
    return tail


@subroutine
def _best_level(count: int, levels: Ints, queue: Ints) -> tuple[float, int]:
    """The level that is smallest for what it separates, and its cost."""
    cost, best, before = 1e300, levels[queue[count - 1]], 0
    for end in range(1, count):
        if levels[queue[end]] != levels[queue[before]]:
            if before and (end - before) / (before * (count - end)) < cost:
                cost, best = (end - before) / (before * (count - end)), levels[queue[before]]
            before = end
    return cost, best


@subroutine
def _farthest(graph: Graph, count: int, levels: Ints, queue: Ints) -> int:
    """Of the last level, the point with the fewest neighbours in its part."""
    starts, others, marks = graph
    best, fewest, place = 0, count, count - 1
    while place >= 0 and levels[queue[place]] == levels[queue[count - 1]]:
        point, degree, place = queue[place], 0, place - 1
        for k in range(starts[point], starts[point + 1]):
            degree += marks[others[k]] == marks[point]
        if degree <= fewest:
            best, fewest = point, degree
    return best


@subroutine
def _divide(graph: Graph, points: Ints, levels: Ints, queue: Ints, sides: Ints) -> None:
    """Put each point of a part on side 0 or 1, or in the cut between them (2)."""
    starts, others, marks = graph
    count, start, cost, cut, chosen = len(points), points[0], 1e301, 0, 0
    searches = 3 if count > _LARGE_PART else 2
    for search in range(searches + 1):
        if _search(graph, points, start, levels, queue) < count:
            for k in range(count):
                sides[points[k]] = levels[points[k]] == _UNSEEN
            return
        own, level = _best_level(count, levels, queue)
        if search and own < cost:
            cost, cut, chosen = own, level, start
        if search + 1 >= searches and chosen == start:
            break
        start = _farthest(graph, count, levels, queue) if search + 1 < searches else chosen
    for place in range(count):
        point = points[place]
        sides[point] = levels[point] > cut
        if levels[point] == cut:
            sides[point] = 2 * (cut == levels[queue[count - 1]])
            for k in range(starts[point], starts[point + 1]):
                if marks[others[k]] == marks[point] and levels[others[k]] > cut:
                    sides[point] = 2


@kernel
def dissect(
    starts: Ints,
    others: Ints,
    order: Ints,
    marks: Ints,
    ends: Ints,
    levels: Ints,
    queue: Ints,
    sides: Ints,
) -> None:
    """Rearrange `order` so that each cut follows the parts that it separates. The rest is zeros."""
    first, ends[0] = 0, len(order)
    while first < len(order):
        points = order[first : ends[first]]
        if len(points) <= _LEAF or marks[points[0]] != first:
            first = ends[first]
            continue
        _divide((starts, others, marks), points, levels, queue, sides)
        for k in range(len(points)):
            queue[k] = points[k]
        place = first
        for side in range(3):
            begin = place
            for k in range(len(points)):
                if sides[queue[k]] == side:
                    order[place], marks[queue[k]] = queue[k], begin if side < 2 else -1
                    place += 1
            if place > begin:
                ends[begin] = place
