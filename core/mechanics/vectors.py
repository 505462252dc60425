"""Three-vectors as tuples, which compiled kernels keep in registers."""

from core.arrays import Floats
from core.kernels import subroutine, unsigned

Triple = tuple[float, float, float]
Axes = tuple[Triple, Triple, Triple]


@subroutine
def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@subroutine
def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@subroutine
def times(factor: float, a: Triple) -> Triple:
    return factor * a[0], factor * a[1], factor * a[2]


@subroutine
def plus(a: Triple, factor: float, b: Triple) -> Triple:
    """a + factor · b"""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@subroutine
def triple(table: Floats, row: int, first: int) -> Triple:
    own = table[unsigned(row)]
    return own[unsigned(first)], own[unsigned(first + 1)], own[unsigned(first + 2)]


@subroutine
def put(table: Floats, row: int, first: int, a: Triple) -> None:
    table[row, first] = a[0]
    table[row, first + 1] = a[1]
    table[row, first + 2] = a[2]


@subroutine
def to_local(axes: Axes, a: Triple) -> Triple:
    return dot(axes[0], a), dot(axes[1], a), dot(axes[2], a)


@subroutine
def to_global(axes: Axes, a: Triple) -> Triple:
    return plus(plus(times(a[0], axes[0]), a[1], axes[1]), a[2], axes[2])


@subroutine
def axes_of(frames: Floats, row: int) -> Axes:
    return (
        (frames[row, 0, 0], frames[row, 0, 1], frames[row, 0, 2]),
        (frames[row, 1, 0], frames[row, 1, 1], frames[row, 1, 2]),
        (frames[row, 2, 0], frames[row, 2, 1], frames[row, 2, 2]),
    )
