"""Linear buckling: the lowest factors at which K + factor · Kg is singular.

Roots are bracketed by the count of negative pivots, so none is skipped.
"""

from threading import Event

import numpy as np

from core.analysis.linear import Linearised
from core.analysis.outcomes import Interrupted
from core.analysis.roots import Sample, roots, seed_vectors
from core.results.records import Mode
from core.system.assembly import Matrix
from core.system.recording import mode_of

# No search beyond the factor at which the linear response is this many times the structure's size.
FARTHEST = 1e4


def _stress_stiffness(linear: Linearised) -> Matrix:
    structure, base = linear.structure, linear.base
    pairs = zip(structure.batches, base.responses, strict=True)
    matrices = [batch.geometric_stiffness(response, linear.change) for batch, response in pairs]
    applied = structure.applied(0.0)[1]
    return structure.assemble(base.placement, matrices, linear.ends, linear.forces, applied)


def buckling_modes(linear: Linearised, count: int, stop: Event) -> list[Mode]:
    structure, weights = linear.structure, linear.structure.weights
    if not len(weights):
        return []
    elastic, stress = structure.tangent(linear.base), _stress_stiffness(linear)
    vector, growth = seed_vectors(1, len(weights))[0] / weights, 0.0
    for _ in range(6):
        vector = elastic.solve(stress.times(vector / np.linalg.norm(vector * weights)))
        growth = float(np.linalg.norm(vector * weights))
        if not growth > 0:
            return []
    dimension, points = structure.layout.model.dimension, np.abs(linear.change.points)
    moved = max(points[:, :dimension].max() / structure.size, points[:, dimension:].max())
    last = min(1e8 / growth, FARTHEST / moved if moved else np.inf)

    def sample(factor: float) -> Sample[None]:
        if stop.is_set():
            raise Interrupted
        return Sample(factor, elastic.plus(factor, stress), None)

    modes: list[Mode] = []
    low, factor = Sample(0.0, elastic, None), 0.7 / growth
    while len(modes) < count and low.at < last:
        high = sample(min(factor, last))
        for root in roots(
            low, high, lambda a, b, at: sample(at), lambda a, b: 1e-6 * b.at, weights
        ):
            for moves in root.modes[: count - len(modes)]:
                exact = -(moves @ elastic.times(moves)) / (moves @ stress.times(moves))
                at = float(np.clip(exact, root.below.at, root.above.at))
                modes.append(mode_of(structure, linear.base, moves, at))
            if len(modes) == count:
                break
        low, factor = high, factor * (2 if stress.skew is None else 1.5)
    return sorted(modes, key=lambda mode: mode.factor)
