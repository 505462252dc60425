"""LU with pivoting: the last resort, for matrices that the symmetric factor cannot serve."""

import numpy as np

from core.arrays import Floats, Ints
from core.system.factorisation.triangle import Triangle

DENSE = 150  # equations up to which a dense solution is the quickest


class PivotedFactor:
    """`sign` is that of the determinant; where it is 0, nothing can be solved."""

    def __init__(self, triangle: Triangle, values: Floats, skew: Floats | None, sizes: Floats):
        self._weights = 1 / np.sqrt(sizes)
        both = self._weights[triangle.indices] * self._weights[triangle.columns()]
        values, skew = values * both, None if skew is None else skew * both
        self._lu = None
        if triangle.n <= DENSE:
            self._dense = triangle.dense(values, skew)
            self.sign = int(np.linalg.slogdet(self._dense)[0])
            return
        from scipy.sparse.linalg import splu

        try:
            self._lu = lu = splu(
                triangle.matrix(values, skew),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.01,
                options={"SymmetricMode": True},
            )
        except RuntimeError:
            self.sign = 0
        else:
            swaps = _swaps(lu.perm_r[np.argsort(lu.perm_c)])
            self.sign = -1 if (swaps + np.count_nonzero(lu.U.diagonal() < 0)) % 2 else 1

    def solve(self, sides: Floats) -> Floats:
        columns = (sides * self._weights).T
        x = np.linalg.solve(self._dense, columns) if self._lu is None else self._lu.solve(columns)
        return np.ascontiguousarray(x.T * self._weights)


def _swaps(permutation: Ints) -> int:
    places, swaps = permutation.tolist(), 0
    for start in range(len(places)):
        while (other := places[start]) != start:
            places[start], places[other] = places[other], other
            swaps += 1
    return swaps
