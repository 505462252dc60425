"""Small dense systems inside kernels, where a call to LAPACK would cost more than the work."""

import numpy as np

from core.arrays import Floats
from core.kernels import kernel, subroutine
from core.mechanics.vectors import dot, triple


@subroutine
def eliminate(system: Floats, size: int, columns: int) -> None:
    """Solve [A | B] in place with partial pivoting: columns size..columns become A⁻¹B."""
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[best, k]):
                best = i
        scale = 1 / system[best, k]
        for j in range(k, columns):
            pivot = system[best, j] * scale
            system[best, j] = system[k, j]
            system[k, j] = pivot
        for i in range(size):
            multiple = system[i, k]
            if i != k and multiple != 0.0:
                for j in range(k, columns):
                    system[i, j] -= multiple * system[k, j]


@kernel
def _multiply(matrices: Floats, vectors: Floats, out: Floats) -> None:
    for e in range(len(out)):
        for i in range(out.shape[1]):
            total = 0.0
            for j in range(0, vectors.shape[1], 3):
                total += dot(triple(matrices[e], i, j), triple(vectors, e, j))
            out[e, i] = total


def products(matrices: Floats, vectors: Floats) -> Floats:
    """Each matrix's first columns times its vector, whose length is a multiple of three."""
    out = np.empty(matrices.shape[:2])
    _multiply(matrices, vectors, out)
    return out


@kernel
def largest_ratio(values: Floats, sizes: Floats) -> float:
    """Of their magnitudes; 0 if there are none, and NaN if any is."""
    largest = 0.0
    for i in range(len(values)):
        ratio = abs(values[i] / sizes[i])
        if ratio != ratio:
            return ratio
        largest = ratio if ratio > largest else largest
    return largest
