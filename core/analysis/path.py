"""Follows the equilibrium path of one stage."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.analysis.branching import switch_branch
from core.analysis.controls.along_path import USUAL_STEPS, AlongPath
from core.analysis.controls.equal_steps import EQUAL_STEPS, EqualSteps
from core.analysis.corrector import Corrector
from core.analysis.critical import Landmark
from core.analysis.goals import Displacement, LoadFactor, Measure
from core.analysis.outcomes import Stopped
from core.analysis.relaxation import under_load
from core.analysis.stepping import Point, Stepper, Stride
from core.model.schema import Stage, Until
from core.system.structure import Balance

MOST_STEPS = 3000  # beyond those that a stage asks for
FARTHEST = 10.0  # times the size of the structure


@dataclass(frozen=True, eq=False)
class Waypoint:
    balance: Balance
    unstable_modes: int
    progress: float
    landmark: Landmark | None = None
    committed: bool = True


class Path:
    """Iterate for its waypoints. A `committed` one is committed when the next is asked for."""

    def __init__(self, corrector: Corrector, stage: Stage, start: Balance, yielded: bool) -> None:
        self.corrector, self.structure = corrector, corrector.structure
        self.stage, self.start = stage, start
        self.until = until = stage.until or Until(factor=1.0)
        self.stepper = Stepper(corrector)
        self.stepper.watch_yield &= not yielded
        self.stepper.leave_at_bifurcation = stage.branch == "secondary"
        goal: Measure | None = None
        if until.node is not None and until.dof is not None:
            goal, target = Displacement(self.structure, until.node, until.dof), until.value or 0.0
        else:
            goal, target = None if until.drop else LoadFactor(self.structure), until.factor or 0.0
        control = EqualSteps if stage.control in ("load", "displacement") else AlongPath
        self.control = self._asked = control(self.stepper, stage, goal, target, start)
        if stage.control == "displacement" and stage.branch == "secondary" and self._is_still(goal):
            self.control = AlongPath(self.stepper, stage, goal, target, start)  # up to the fork
        self.peak, self.taken = 0.0, 0
        self.unstable = self._count(start)

    def _is_still(self, goal: Measure | None) -> bool:
        """Whether the loads leave the goal where it is, as on a column's straight path."""
        tangent = self.stepper.tangent(self.start)
        rate = (
            abs(goal.gradient(self.start) @ tangent) / (abs(self.control.span) or 1.0)
            if goal
            else 0
        )
        return bool(rate <= 1e-6 * self.stepper.largest_move(self.start, tangent))

    def _count(self, balance: Balance) -> int:
        matrix = self.structure.tangent(balance)
        return matrix.negative if matrix.skew is None else int(matrix.sign < 0)

    def _finished(self, balance: Balance) -> bool:
        if self.until.drop:
            return self.peak > 0 and balance.state.factor <= (1 - self.until.drop) * self.peak
        return self.control.left(balance) <= 1e-11

    def _progress(self, balance: Balance) -> float:
        if self.until.drop:
            return 1.0 if self._finished(balance) else 1 - 0.98**self.taken
        return float(np.clip(1 - self.control.left(balance), 0.0, 1.0))

    def _aim(self) -> str:
        goal = self.control.goal
        return f"{goal.name} reached {self.control.target:.6g}" if goal else "the load dropped"

    def _check_going(self, balance: Balance) -> None:
        dimension = self.structure.layout.model.dimension
        moved = np.abs(balance.placement.motion.displacements[:, :dimension]).max(initial=0.0)
        advice = (
            f" The largest factor was {self.peak:.6g}. "
            "Check the stage's 'until' and the sign of its loads."
        )
        astray = isinstance(self.control.goal, Displacement) and self.control.left(balance) > 20
        farthest = (0.5 if astray else FARTHEST) * self.structure.size
        if moved > farthest or abs(balance.state.factor) > 1e100:
            raise Stopped(f"The structure moved very far before {self._aim()}.{advice}")
        most = MOST_STEPS + (self.stage.steps or 0)
        if self.taken > most or self.corrector.iterations > 20 * most:
            raise Stopped(f"The path ended after {self.taken} steps, before {self._aim()}.{advice}")

    def _opening(self, balance: Balance) -> Point:
        goal = self.control.goal
        strained = any(each.rate is not None and each.rate.any() for each in balance.responses)
        driven = self.structure.settles or balance.load.any() or strained
        if not isinstance(goal, LoadFactor) and not driven:
            raise Stopped(
                "The stage's loads move nothing, so it cannot reach its end. Give it a load."
            )
        if goal is not None and not goal.gradient(balance).any():
            raise Stopped(f"The stage is to end when {self._aim()}, but that freedom is held.")
        direction = self.stepper.tangent(balance) * self.control.sense
        if self.unstable and isinstance(goal, Displacement):  # as on a falling branch
            direction *= np.sign(goal.gradient(balance) @ direction * self.control.span) or 1.0
        return Point(balance, direction)

    def _leap(self, here: Point) -> Stride | None:
        """Add load and let the structure find its shape: for where it has no stiffness."""
        balance, control, structure = here.balance, self.control, self.structure
        factor = balance.state.factor
        if isinstance(control.goal, LoadFactor):
            count = self.stage.steps or (
                EQUAL_STEPS if isinstance(control, EqualSteps) else USUAL_STEPS
            )
            increment = control.span / count
            increment = min(
                (np.floor(factor / increment + 1e-9) + 1) * increment - factor,
                control.target - factor,
                key=abs,
            )
        else:
            stiffest = structure.tangent(balance).diagonal[~structure.turning].max(initial=0.0)
            increment = (
                0.05 * abs(factor) or 1e-7 * stiffest * structure.size / np.abs(balance.load).max()
            )
        for _ in range(6):
            found = under_load(self.corrector, balance, factor + increment)
            if found is not None and control.left(found) >= -1e-12:
                direction = self.stepper.tangent(found) * self.control.sense
                return Stride(Point(found, direction), structure.between(balance, found), 0.0)
            increment /= 10
        return None

    def _stride(self, here: Point) -> Stride:
        """The control's next stride or, where members are slack, a leap."""
        slack = self.structure.makeshift_share(here.balance, here.direction) > 0.01
        if not (slack or self.taken or self.structure.smooth):  # some may be only just taut
            moved = self.stepper.largest_move(here.balance, here.direction)
            slack = moved > 0 and self._meets_slack(here, 1e-8 / moved)
        try:
            stride = self._leap(here) if slack else None
            if stride is None:
                onward = self.control.next(here)
                stride = self._leap(here) if self._passes_fork(here, onward) else None
                if stride is None:
                    return onward
        except Stopped:
            # Members that go slack may leave a gap to cross; a true limit load is not leapt over.
            near = 1e-3 / self.stepper.length(here.direction)
            if self.corrector.stop.is_set():
                raise
            stride = self._leap(here) if self._meets_slack(here, near) else self._rejoin(here)
            if stride is None:
                raise
        self.control.restart()
        self.unstable = self._count(stride.end.balance)
        return stride

    def _passes_fork(self, here: Point, stride: Stride) -> bool:
        """Whether an unloading branch has run through its root, into its mirror image."""
        turned = (
            here.direction[-1] * self.control.sense
            > 0
            > stride.end.direction[-1] * self.control.sense
        )
        stable = not (self.unstable or self.structure.tangent(stride.end.balance).negative)
        return bool(turned and stable and isinstance(self.control.goal, LoadFactor))

    def _rejoin(self, here: Point) -> Stride | None:
        """Where load control stops at the root of a secondary branch: on along the primary one."""
        stages = getattr(self.structure.layout.analysis, "stages", ())[: self.structure.stage]
        if not (self.structure.smooth and any(stage.branch == "secondary" for stage in stages)):
            return None
        stride = self._leap(here)
        near = stride and self.stepper.largest_move(here.balance, stride.chord) < 0.02
        return stride if near and self.taken < 100 + (self.stage.steps or 0) else None

    def _meets_slack(self, here: Point, share: float) -> bool:
        """Whether the structure is left with no stiffness after this share of its direction."""
        beyond = self.structure.advance(here.balance, here.direction * share)
        unforeseen = np.abs(beyond.residual - here.balance.residual).max(initial=0.0)
        if not unforeseen > 1e-3 * np.abs(share * here.direction[-1] * beyond.load).max(
            initial=0.0
        ):
            return False
        return self.structure.makeshift_share(beyond, self.stepper.tangent(beyond)) > 0.01

    def __iter__(self) -> Iterator[Waypoint]:
        balance, stepper = self.start, self.stepper
        yield Waypoint(balance, self.unstable, 0.0)
        self.structure.commit(balance)
        if self._finished(balance):
            return
        here = self._opening(balance)
        while not self._finished(here.balance):
            self._check_going(here.balance)
            if self.until.drop and self.peak:
                self.control.floor = (0.99 - self.until.drop) * self.peak
            stride = self._stride(here)
            for mark in stride.landmarks:
                before, self.unstable = self.unstable, max(self.unstable + mark.change, 0)
                self.peak = max(self.peak, mark.balance.state.factor)
                stepper.watch_yield &= mark.kind != "first-yield"
                yield Waypoint(
                    mark.balance,
                    min(before, self.unstable),
                    self._progress(mark.balance),
                    mark,
                    False,
                )
                if mark.kind == "bifurcation" and stepper.leave_at_bifurcation:
                    stepper.leave_at_bifurcation = False
                    stride = switch_branch(self.control, mark, here)
                    self.unstable, self.control = self._count(stride.end.balance), self._asked
                    self.control.restart()
                    break
            here, self.taken = stride.end, self.taken + 1
            if not self.structure.tangent(here.balance).negative:
                self.unstable = 0
            self.peak = max(self.peak, here.balance.state.factor)
            stepper.note(stride.chord)
            yield Waypoint(here.balance, self.unstable, self._progress(here.balance))
            self.structure.commit(here.balance)
