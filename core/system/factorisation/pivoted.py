"""LU with pivoting: the last resort, for matrices that the symmetric factor cannot serve."""

import contextlib

import numpy as np

from core.arrays import Floats, Ints
from core.system.factorisation.triangle import Triangle

DENSE = 150  # equations up to which a dense solution is the quickest


class PivotedFactor:
    """Each equation is first divided by its `root`, so that units do not choose the pivots."""

    def __init__(
        self, triangle: Triangle, values: Floats, skew: Floats | None, root: Floats
    ) -> None:
        self._root = root
        both = root[triangle.indices] * root[triangle.columns()]
        values, skew = values / both, None if skew is None else skew / both
        self._dense = self._lu = None
        if triangle.n <= DENSE:
            self._dense = triangle.dense(values, skew)
            return
        from scipy.sparse.linalg import splu

        with contextlib.suppress(RuntimeError):
            self._lu = splu(
                triangle.matrix(values, skew),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.01,
                options={"SymmetricMode": True},
            )

    def sign(self) -> int:
        """Of the determinant; 1 if that is zero."""
        if self._dense is not None:
            return -1 if np.linalg.slogdet(self._dense)[0] < 0 else 1
        if self._lu is None:
            return 1
        swaps = _swaps(self._lu.perm_r[np.argsort(self._lu.perm_c)])
        return -1 if (swaps + np.count_nonzero(self._lu.U.diagonal() < 0)) % 2 else 1

    def solve(self, sides: Floats) -> Floats | None:
        """None if the matrix is exactly singular."""
        columns = (sides / self._root).T
        if self._lu is not None:
            return np.ascontiguousarray(self._lu.solve(columns).T / self._root)
        if self._dense is not None:
            with contextlib.suppress(np.linalg.LinAlgError):
                return np.ascontiguousarray(np.linalg.solve(self._dense, columns).T / self._root)
        return None


def _swaps(permutation: Ints) -> int:
    places, swaps = permutation.tolist(), 0
    for start in range(len(places)):
        while (other := places[start]) != start:
            places[start], places[other] = places[other], other
            swaps += 1
    return swaps
