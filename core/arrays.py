"""Names for the array types in signatures, and ragged ranges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
Ints = NDArray[Any]
Flags = NDArray[Any]


def ranges(firsts: Ints, counts: Ints) -> Ints:
    """The ranges that start at `firsts` and have `counts` members, end to end."""
    return np.arange(counts.sum()) + np.repeat(firsts - (np.cumsum(counts) - counts), counts)
