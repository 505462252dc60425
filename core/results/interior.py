"""Forces and deflection between an element's ends: statics, and curvature integrated twice."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.mechanics.profiles import AXIAL, BENDING, SHEAR
from core.mechanics.quadrature import lobatto, over_pieces, running_integral
from core.mechanics.span_loads import SpanLoads
from core.results.shapes import hermite

RULE = lobatto(9)


@dataclass(frozen=True, eq=False)
class Interior:
    """Of n elements at the same k positions, in the axes of their chords."""

    force: Floats  # (n, k, 3) on the +x face
    moment: Floats  # (n, k, 3)
    offset: Floats  # (n, k, 3) from the same fraction of the chord
    slope: Floats  # (n, k, 2) the section's turn toward y and toward z


def positions_between(breaks: Floats) -> tuple[Floats, Floats]:
    """Positions that repeat at each break, and the middle of the piece that each belongs to."""
    return over_pieces(breaks, RULE)[0], np.repeat((breaks[1:] + breaks[:-1]) / 2, len(RULE[0]))


def statics(
    ends: Floats, spans: SpanLoads, breaks: Floats, lengths: Floats
) -> tuple[Floats, Floats]:
    """Force and moment along straight elements. End forces (n, 2, 6) and loads are local."""
    positions, inside = positions_between(breaks)
    both = np.stack([positions - 1, positions], axis=-1) @ ends
    grid = np.tile(positions, (len(spans), 1))
    total, lever = spans.running(grid, np.broadcast_to(inside, grid.shape))
    shares = spans.shares()
    step = (positions * shares.sum(axis=1, keepdims=True) - total)[..., None] * spans.direction[
        :, None
    ]
    bend = (lever - positions * shares[:, :1]) * lengths[spans.element, None]
    bend = bend[..., None] * np.cross([1.0, 0.0, 0.0], spans.direction)[:, None]
    moment = spans.moment[:, None, None]
    np.add.at(both, spans.element, np.dstack([step * ~moment, np.where(moment, step, bend)]))
    return both[..., :3], both[..., 3:]


def deflected(
    force: Floats,
    moment: Floats,
    breaks: Floats,
    lengths: Floats,
    compliance: Floats,
    thermal: Floats,
    slopes: Floats,
    camber: Floats,
    second_order: bool,
) -> Interior:
    """Whatever the elastic curvature leaves of the end `slopes` is spread as a cubic."""
    x = positions_between(breaks)[0]
    integral, length = running_integral(breaks, RULE), lengths[:, None]
    cubic, cubic_slope = hermite(x), np.stack([(1 - x) * (1 - 3 * x), x * (3 * x - 2)], axis=-1)
    pinned = integral - x[:, None] * integral[-1]
    # From curvature × length, or from shear strain, to the turns and offsets of a pinned span.
    turn, slip_turn = integral - integral[-1] @ integral, -np.tile(integral[-1], (len(x), 1))
    operators = [(pinned @ integral, turn), (pinned, slip_turn)]
    (bow, bow_turn), (slide, slide_turn) = (
        (offset - cubic @ turns[[0, -1]], turns - cubic_slope @ turns[[0, -1]])
        for offset, turns in operators
    )

    offset, slope = np.zeros_like(force), np.zeros((*force.shape[:2], 2))
    stretch = compliance[..., AXIAL] * force[..., 0] + thermal[:, :1]
    offset[..., 0] = stretch @ pinned.T * length
    for plane, bending in enumerate((moment[..., 2], -moment[..., 1])):
        own, initial = slopes[:, 2 * plane : 2 * plane + 2], camber[:, 2 * plane : 2 * plane + 2]
        flexible = compliance[..., BENDING + plane] * length
        curvature = flexible * bending + thermal[:, 1 + plane, None] * length
        slip = compliance[..., SHEAR + plane] * force[..., 1 + plane]
        across = curvature @ bow.T + slip @ slide.T + (own + initial) @ cubic.T
        if second_order:
            gain = flexible * force[..., 0] * length
            across = np.linalg.solve(np.eye(len(x)) - bow * gain[:, None], across[..., None])[
                ..., 0
            ]
            curvature = curvature + gain * across
        offset[..., 1 + plane] = across * length
        slope[..., plane] = (
            curvature @ bow_turn.T + slip @ slide_turn.T + (own + initial) @ cubic_slope.T
        )
    if second_order:
        moment = moment - np.cross(offset * [0.0, 1.0, 1.0], force)
    return Interior(force, moment, offset, slope)
