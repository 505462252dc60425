"""Matrices S + A, symmetric plus antisymmetric, held as two lower triangles with one pattern."""

from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.kernels import kernel, unsigned


class Triangle:
    def __init__(self, n: int, indptr: Ints, indices: Ints) -> None:
        self.n = n
        self.indptr = np.array(indptr, np.int32)
        self.indices = np.array(indices, np.int32)
        self.diagonal = self.indptr[:-1].astype(np.intp)  # its places among the values

    def columns(self) -> Ints:
        """The column of each entry."""
        return np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.indptr))

    def checked(self, values: Floats) -> Floats:
        """Values as the kernels need them, which check no bounds."""
        values = np.ascontiguousarray(values, float)
        if values.shape != self.indices.shape:
            raise ValueError(f"{values.shape} values for {len(self.indices)} entries")
        return values

    def sides(self, x: Floats) -> Floats:
        """A vector or several as the rows of an array."""
        x = np.ascontiguousarray(x, float)
        if x.shape[-1] != self.n:
            raise ValueError(f"vectors of shape {x.shape} for {self.n} equations")
        return x[None] if x.ndim == 1 else x

    def multiply(self, values: Floats, x: Floats, skew: Floats | None = None) -> Floats:
        """(S + A) x, for x of shape (n,) or (k, n)."""
        sides = self.sides(x)
        product = np.zeros(sides.shape)
        _add_product(self.indptr, self.indices, self.checked(values), 1.0, sides, product)
        if skew is not None:
            _add_product(self.indptr, self.indices, self.checked(skew), -1.0, sides, product)
        return product.reshape(np.shape(x))

    def residuals(
        self, values: Floats, skew: Floats | None, root: Floats, sides: Floats, x: Floats
    ) -> tuple[Floats, float]:
        """b - (S + A) x by rows, and the largest backward error with each equation over `root`."""
        product = np.zeros(sides.shape)
        _add_product(self.indptr, self.indices, values, 1.0, x, product)
        if skew is not None:
            _add_product(self.indptr, self.indices, skew, -1.0, x, product)
        return product, _subtract_from(sides, product, x, root)

    def matrix(self, values: Floats, skew: Floats | None = None) -> Any:
        """S + A as a SciPy array in compressed columns."""
        from scipy.sparse import csc_array

        lower, upper = self._halves(values, skew)
        places, shape = (self.indices, self.indptr), (self.n, self.n)
        return (csc_array((lower, *places), shape) + csc_array((upper, *places), shape).T).tocsc()

    def dense(self, values: Floats, skew: Floats | None = None) -> Floats:
        lower, upper = self._halves(values, skew)
        whole, columns = np.zeros((self.n, self.n)), self.columns()
        whole[columns, self.indices] = upper
        whole[self.indices, columns] = lower
        return whole

    def sizes(self, values: Floats) -> Floats:
        """A size for each equation: the diagonal of a definite matrix, and never small by chance.

        This is Ruiz's equilibration: no entry is much above the geometric mean of its two sizes.
        """
        rows, columns = self.indices, self.columns()
        magnitudes, root = np.abs(values), np.ones(self.n)
        for _ in range(8):
            scaled = magnitudes / (root[rows] * root[columns])
            largest = np.maximum.reduceat(scaled, self.diagonal)
            np.maximum.at(largest, rows, scaled)
            root *= np.sqrt(np.where(largest > 0, largest, 1.0))
        return root * root

    def _halves(self, values: Floats, skew: Floats | None) -> tuple[Floats, Floats]:
        lower, upper = np.array(values, float), np.array(values, float)
        if skew is not None:
            lower += skew
            upper -= skew
            lower[self.diagonal] = values[self.diagonal]
        upper[self.diagonal] = 0.0
        return lower, upper


@kernel
def _add_product(
    indptr: Ints, indices: Ints, values: Floats, mirror: float, x: Floats, product: Floats
) -> None:
    """`mirror` is 1 for a symmetric matrix and -1 for an antisymmetric one."""
    for side in range(len(x)):
        for column in range(len(indptr) - 1):
            start, own, total = indptr[column], x[side, column], 0.0
            for entry in range(unsigned(start + 1), unsigned(indptr[column + 1])):
                row = unsigned(indices[entry])
                product[side, row] += values[entry] * own
                total += values[entry] * x[side, row]
            if mirror > 0.0:
                total += values[start] * own
            product[side, column] += mirror * total


@kernel
def _subtract_from(sides: Floats, product: Floats, x: Floats, root: Floats) -> float:
    worst = 0.0
    for side in range(len(x)):
        residual, size = 0.0, 1e-300
        for i in range(len(root)):
            product[side, i] = sides[side, i] - product[side, i]
            own = abs(product[side, i]) / root[i]
            if own != own:
                return np.inf
            residual = max(residual, own)
            size = max(size, abs(x[side, i]) * root[i] + abs(sides[side, i]) / root[i])
        worst = max(worst, residual / size)
    return worst
