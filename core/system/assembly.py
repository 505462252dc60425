"""Scatters element matrices into a sparse pattern that is built once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Floats, Ints, ranges
from core.kernels import kernel, unsigned
from core.system.factorisation import Factor, Pattern
from core.system.freedoms import Freedoms, Placement


@dataclass(eq=False)
class Matrix:
    """A tangent: lower triangles of its symmetric part and, if it has one, its skew part."""

    pattern: Pattern
    values: Floats
    skew: Floats | None
    hidden: int = 0  # negative eigenvalues inside elements

    @cached_property
    def factor(self) -> Factor:
        return self.pattern.factorise(self.values, self.skew)

    @property
    def negative(self) -> int:
        return self.factor.negative + self.hidden

    @property
    def sign(self) -> int:
        return self.factor.sign * (-1) ** self.hidden

    @property
    def diagonal(self) -> Floats:
        return self.values[self.pattern.diagonal]

    def solve(self, forces: Floats) -> Floats:
        return self.factor.solve(forces)

    def times(self, moves: Floats) -> Floats:
        return self.pattern.multiply(self.values, moves, self.skew)

    def plus(self, factor: float, other: "Matrix") -> "Matrix":
        skew = self.skew
        if other.skew is not None:
            skew = factor * other.skew + (0.0 if skew is None else skew)
        return Matrix(self.pattern, self.values + factor * other.values, skew, self.hidden)

    def stiffened(self, diagonal: Floats) -> "Matrix":
        values = self.values.copy()
        values[self.pattern.diagonal] += diagonal
        return Matrix(self.pattern, values, self.skew, self.hidden)


@kernel
def accumulate(points: Ints, forces: Floats, weights: Floats, out: Floats) -> float:
    """Add elements' forces to their points; return the largest, weighted by freedom."""
    width, largest = forces.shape[1] // points.shape[1], 0.0
    for i in range(width):
        own = 0.0
        for e in range(len(points)):
            for a in range(points.shape[1]):
                force = forces[e, unsigned(a * width + i)]
                out[unsigned(points[e, a]), i] += force
                own = abs(force) if abs(force) > own else own
        largest = largest if largest > own * weights[i] else own * weights[i]
    return largest


@kernel
def _scatter(
    matrices: Floats,
    rows: Ints,
    blocks: Ints,
    shifts: Ints,
    equations: Ints,
    starts: Ints,
    sign: float,
    values: Floats,
) -> None:
    """Add the symmetric (sign +1) or the skew part (−1) of some matrices."""
    width = matrices.shape[1] // blocks.shape[1]
    for n in range(len(rows)):
        matrix = matrices[rows[n]]
        for b in range(blocks.shape[1]):
            for a in range(blocks.shape[1]):
                if blocks[n, a] < blocks[n, b]:
                    continue
                across, down = equations[blocks[n, b]], equations[blocks[n, a]]
                for j in range(width):
                    column, q = across[j], unsigned(b * width + j)
                    if column < 0:
                        continue
                    first = starts[unsigned(column)] - column + shifts[n, a, b]
                    for i in range(width):
                        if down[i] >= column:
                            p = unsigned(a * width + i)
                            both = matrix[p, q] + sign * matrix[q, p]
                            values[unsigned(first + down[i])] += both / 2


class Assembler:
    """For matrices over the points of each table in `connections`, and over linked points."""

    def __init__(self, freedoms: Freedoms, connections: list[Ints]) -> None:
        self.freedoms = freedoms
        points, counts = len(freedoms.free), freedoms.free.sum(axis=1)
        firsts = np.cumsum(counts) - counts
        self._rows, tables = [], []
        for table in connections:
            linked = (freedoms.link_of[table] >= 0).any(axis=1)
            self._rows.append((np.flatnonzero(~linked), np.flatnonzero(linked), table[linked]))
            tables += [
                table[~linked],
                freedoms.blocks(table[linked]).reshape(-1, 2 * table.shape[1]),
            ]
        tables.append(freedoms.blocks(freedoms.linked))

        # A column holds the rest of its own point's equations, then those of later neighbours.
        keys = [table[:, None, :] * points + table[:, :, None] for table in tables]
        own = np.arange(points) * (points + 1)
        pairs = np.unique(np.concatenate([own, *(key.ravel() for key in keys)]))
        pairs = pairs[pairs % points >= pairs // points]
        column, row = np.divmod(pairs, points)
        before = np.concatenate([[0], np.cumsum(counts[row])])
        begins = before[np.searchsorted(pairs, own)]
        shifts = firsts[column] + before[:-1] - begins[column] - firsts[row]
        self._tables = [
            (
                np.ascontiguousarray(table),
                shifts[np.minimum(np.searchsorted(pairs, key), len(pairs) - 1)],
            )
            for table, key in zip(tables, keys, strict=True)
        ]

        groups = np.repeat(np.arange(points), counts)
        within = np.arange(freedoms.count) - firsts[groups]
        lengths = np.diff(np.append(begins, before[-1]))[groups] - within
        indices = ranges(firsts[row], counts[row])[ranges(begins[groups] + within, lengths)]
        self._starts = np.concatenate([[0], np.cumsum(lengths)])
        self.pattern = Pattern(freedoms.count, self._starts, indices.astype(np.int32), groups)

    def zeros(self) -> Floats:
        return np.zeros(self._starts[-1])

    def _add(self, table: int, matrices: Floats, rows: Ints, sign: float, values: Floats) -> None:
        blocks, shifts = self._tables[table]
        matrices, equations = np.ascontiguousarray(matrices), self.freedoms.equations
        _scatter(matrices, rows, blocks, shifts, equations, self._starts, sign, values)

    def add(
        self, connection: int, matrices: Floats, placement: Placement, sign: float, values: Floats
    ) -> None:
        plain, linked, points = self._rows[connection]
        self._add(2 * connection, matrices, plain, sign, values)
        if len(linked):
            count, ends = points.shape
            width = matrices.shape[1] // ends
            links = placement.links[self.freedoms.link_of[points], :width]
            spread = np.zeros((count, ends, width, ends, links.shape[-1]))
            for end in range(ends):
                spread[:, end, :, end] = links[:, end]
            spread = spread.reshape(count, ends * width, -1)
            own = spread.mT @ matrices[linked] @ spread
            self._add(2 * connection + 1, own, np.arange(count), sign, values)

    def add_links(self, matrices: Floats, values: Floats) -> None:
        self._add(-1, matrices, np.arange(len(matrices)), 1.0, values)
