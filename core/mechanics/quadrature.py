"""Integration operators (Xie and Li), applied piece by piece between breaks."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from core.arrays import Floats


@cache
def gauss(order: int) -> tuple[Floats, Floats]:
    """Positions and weights on [0, 1]."""
    positions, weights = legendre.leggauss(order)
    return (positions + 1) / 2, weights / 2


@cache
def lobatto(order: int) -> tuple[Floats, Floats]:
    """Positions, the ends among them, and weights on [0, 1]."""
    last = legendre.Legendre.basis(order - 1)
    positions = np.concatenate([[-1.0], np.sort(last.deriv().roots().real), [1.0]])
    positions = (positions - positions[::-1]) / 2
    return (positions + 1) / 2, 1 / (order * (order - 1) * last(positions) ** 2)


def over_pieces(breaks: Floats, rule: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """The rule on each piece between sorted breaks (the last axis), joined."""
    widths = np.diff(breaks)[..., None]
    shape = (*breaks.shape[:-1], -1)
    positions = breaks[..., :-1, None] + widths * rule[0]
    return positions.reshape(shape), (widths * rule[1]).reshape(shape)


def running_integral(breaks: Floats, rule: tuple[Floats, Floats]) -> Floats:
    """The matrix that takes values at the rule's positions to their integral from the start."""
    x, count = 2 * rule[0] - 1, len(rule[0])
    primitives = legendre.legval(x, legendre.legint(np.eye(count), lbnd=-1)).T / 2
    within = primitives @ np.linalg.inv(legendre.legvander(x, count - 1))
    widths = np.diff(breaks)
    before = np.tril(np.broadcast_to(widths, (len(widths), len(widths))), -1)
    return np.kron(before, np.tile(rule[1], (count, 1))) + np.kron(np.diag(widths), within)
