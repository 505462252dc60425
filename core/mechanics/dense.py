"""Small dense systems inside kernels, where a call to LAPACK would cost more than the work."""

from core.arrays import Floats
from core.kernels import subroutine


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
