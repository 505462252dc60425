"""Iterations to equilibrium: one bordered scheme for every control.

A *step* is a vector with a move for each equation and, last, a change of the load factor.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event

import numpy as np

from core.analysis.outcomes import Interrupted
from core.arrays import Floats
from core.system.assembly import Matrix
from core.system.structure import Balance, Structure

TOLERANCE = 1e-9  # of the largest force
# Beyond this many equations a factorisation costs several iterations, so it is kept while it works.
REUSE_FROM = 1500

# Given the iterate and the whole step so far: how far a condition is from zero, and its gradient.
Constraint = Callable[[Balance, Floats], tuple[float, Floats]]


def on_plane(normal: Floats) -> Constraint:
    """Corrections stay normal to this vector."""
    return lambda balance, step: (0.0, normal)


@dataclass
class _Acceleration:
    """Anderson's mixing of the corrections that one kept factorisation gives."""

    weights: Floats
    corrections: list[Floats] = field(default_factory=list)
    taken: list[Floats] = field(default_factory=list)

    def improved(self, correction: Floats) -> Floats:
        self.corrections.append(correction)
        if self.taken:
            changes = np.diff(self.corrections[-6:], axis=0)
            weighted = changes * self.weights
            mix = np.linalg.lstsq(weighted @ weighted.T, weighted @ (correction * self.weights))[0]
            correction = correction - mix @ (changes + self.taken[-5:])
        self.taken.append(correction)
        return correction


class Corrector:
    def __init__(self, structure: Structure, stop: Event, modified: bool = False) -> None:
        self.structure, self.stop, self.modified = structure, stop, modified
        self.iterations = 0
        self.fixed_factor = on_plane(np.append(np.zeros(structure.freedoms.count), 1.0))
        self._weights = np.append(structure.weights, 0.0)
        self._reuses = structure.freedoms.count >= REUSE_FROM
        self._hard_steps = 0

    def _count(self) -> None:
        if self.stop.is_set():
            raise Interrupted
        self.iterations += 1

    def _correction(self, matrix: Matrix, balance: Balance, gap: float, normal: Floats) -> Floats:
        if not normal[:-1].any():
            rise = -gap / normal[-1]
            return np.append(matrix.solve(rise * balance.load - balance.residual), rise)
        settle, follow = matrix.solve(np.stack([-balance.residual, balance.load]))
        rise = -(gap + normal[:-1] @ settle) / (normal[:-1] @ follow + normal[-1])
        return np.append(settle + rise * follow, rise)

    def _lost_in_round_off(self, balance: Balance, correction: Floats) -> bool:
        """With very stiff members the residual stalls, though the state no longer changes."""
        moved = balance.state.coordinates.ravel()[self.structure.freedoms.places]
        reach = np.abs(moved * self.structure.weights).max(initial=0.0)
        still = np.abs(correction * self._weights).max() <= 1e-12 * reach + 1e-17
        return bool(still and abs(correction[-1]) <= 1e-9 * abs(balance.state.factor))

    @staticmethod
    def _accept(balance: Balance, errors: list[float]) -> Balance:
        balance.converged, balance.residuals, balance.matrix = True, tuple(errors), None
        return balance

    def converge(
        self, origin: Balance, step: Floats, constraint: Constraint, foresee: bool = True
    ) -> Balance | None:
        """From `origin` plus `step` to equilibrium under the constraint, or None."""
        structure = self.structure
        balance, total = structure.advance(origin, step, foresee), step
        # A factorisation is kept while each iteration cuts the error to this share.
        patience = 0.8 if self.modified else 0.2 * (self._reuses and not self._hard_steps)
        kept = origin.matrix if patience and not self.modified else None
        mixing, errors, refreshed = _Acceleration(self._weights), [balance.error], 0
        still = False
        for _ in range(60):
            if not np.isfinite(balance.error):
                break
            gap, normal = constraint(balance, total)
            stalled = len(errors) > 3 and 0.5 * errors[-2] < errors[-1] < 100 * TOLERANCE
            # A prediction gets one correction, for the sake of loads far below the largest force.
            allowed = TOLERANCE * (1e-4 if foresee and len(errors) == 1 else 1.0)
            balanced = balance.error <= allowed or stalled
            lag = max((response.lag() for response in balance.responses), default=0.0)
            if gap == 0 and (still or (balanced and lag < 1e-6)):
                self._hard_steps = 3 if patience and refreshed > 1 else max(self._hard_steps - 1, 0)
                return self._accept(balance, errors)
            if refreshed >= (12 if structure.smooth else 25):
                break
            self._count()

            fresh = kept is None
            if kept is None:
                kept, mixing = structure.tangent(balance), _Acceleration(self._weights)
                refreshed += 1
            correction = self._correction(kept, balance, gap, normal)
            if not np.isfinite(correction).all():
                break
            still = fresh and self._lost_in_round_off(balance, correction)
            correction = mixing.improved(correction) if patience else correction
            following = structure.advance(balance, correction)
            if not fresh and not following.error < max(balance.error, TOLERANCE):
                kept = None
                continue
            if fresh and not structure.smooth and gap == 0:
                following, correction = self._shortened(balance, following, correction)
            if not following.error < patience * balance.error:
                kept = None
            balance, total = following, total + correction
            errors.append(balance.error)
        self._hard_steps = 3
        return None

    def _size(self, balance: Balance) -> float:
        size = float(np.linalg.norm(balance.residual / self.structure.weights))
        return size if np.isfinite(balance.error) else np.inf

    def _shortened(self, start: Balance, end: Balance, step: Floats) -> tuple[Balance, Floats]:
        """Where stiffness jumps, a whole correction may overshoot and cycle: take a part of it."""
        if end.error <= TOLERANCE or self._size(end) < self._size(start):
            return end, step
        for share in (0.5, 0.2, 0.05):
            part = self.structure.advance(start, share * step)
            if self._size(part) < self._size(start):
                return part, share * step
        return end, step

    def relax(self, origin: Balance, factor: float) -> Balance | None:
        """Equilibrium at a fixed factor from a state that may have no stiffness at all.

        Every freedom is held back in proportion to the out-of-balance force, so the damping is
        gone at convergence; each move goes as far as the energy keeps falling.
        """
        structure = self.structure
        step = np.append(np.zeros_like(origin.residual), factor - origin.state.factor)
        balance, errors, reach = structure.advance(origin, step, False), [], 0.02
        for _ in range(400):
            if not np.isfinite(balance.error):
                return None
            errors.append(balance.error)
            if balance.error < 1e-7 or (len(errors) % 20 == 0 and balance.error < 1e-3):
                found = self.converge(balance, 0 * step, self.fixed_factor, False)
                if found is not None:
                    return self._accept(found, [*errors, *found.residuals[1:]])
            self._count()
            drag = structure.weights**2 * np.abs(balance.residual / structure.weights).max() / reach
            for _ in range(12):
                matrix = structure.tangent(balance).stiffened(drag)
                if not matrix.factor.negative:
                    break
                drag = drag * 8
            balance, share = self._downhill(
                balance, np.append(matrix.solve(-balance.residual), 0.0)
            )
            reach = float(np.clip(reach * (3.0 if share >= 1 else max(share, 0.3)), 1e-6, 1.0))
        return None

    def _downhill(self, start: Balance, step: Floats) -> tuple[Balance, float]:
        first = start.residual @ step[:-1]
        low, high, share = 0.0, 1.0, 1.0
        for attempt in range(30):
            end = self.structure.advance(start, share * step, False)
            slope = end.residual @ step[:-1] if np.isfinite(end.error) else np.inf
            if abs(slope) <= 0.7 * abs(first) or (slope < 0 and attempt == 0):
                break
            low, high = (share, high) if slope < 0 else (low, share)
            share = (low + high) / 2
        return end, share

    def settle(self, start: Balance) -> Balance | None:
        """Equilibrium under prestress and the loads that are there already."""
        if start.error <= TOLERANCE:
            return self._accept(start, [start.error])
        step = np.zeros(len(start.residual) + 1)
        found = self.converge(start, step, self.fixed_factor, False)
        if found is not None and not self.structure.tangent(found).negative:
            moved = self.structure.between(start, found) * self._weights
            if np.abs(moved).max() < 0.2:
                return found
        return self.relax(start, start.state.factor) or found
