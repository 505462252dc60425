"""The controls: each chooses how long the next step is, and the constraint that it keeps."""

from abc import ABC, abstractmethod

import numpy as np

from core.analysis.corrector import Constraint, on_plane
from core.analysis.goals import LoadFactor, Measure
from core.analysis.outcomes import Stopped
from core.analysis.relaxation import under_movement
from core.analysis.stepping import Point, Stepper, Stride, angle
from core.arrays import Floats
from core.model.schema import Stage
from core.system.structure import Balance

USUAL_STEPS = 20
EQUAL_STEPS = 10


class Control(ABC):
    def __init__(
        self, stepper: Stepper, stage: Stage, goal: Measure | None, target: float, start: Balance
    ) -> None:
        self.stepper, self.structure, self.stage = stepper, stepper.structure, stage
        self.factor = LoadFactor(self.structure)
        self.goal, self.target = goal, target
        self.sense = -1.0 if isinstance(goal, LoadFactor) and target < 0 else 1.0
        self.floor = -np.inf  # a falling factor need go no lower
        self.span = target - goal.value(start) if goal else 0.0

    @abstractmethod
    def next(self, here: Point) -> Stride:
        """A surveyed stride that does not pass the goal. Raises Stopped if there is none."""

    def restart(self) -> None:  # noqa: B027
        """The path goes on from a point that no stride led to."""

    def left(self, balance: Balance) -> float:
        """The share of the way to the goal that remains."""
        if self.goal is None:
            return 1.0
        return (self.target - self.goal.value(balance)) / self.span if self.span else 0.0

    def _within_goal(self, here: Point, stride: Stride | None) -> Stride | None:
        """The stride itself, or if it has passed the goal, one that ends there."""
        if stride is None or self.goal is None or self.left(stride.end.balance) >= -1e-12:
            return stride
        before, after = self.left(here.balance), self.left(stride.end.balance)
        step, constraint = stride.chord * before / (before - after), self.goal.reaching(self.target)
        found = self.stepper.corrector.converge(here.balance, step, constraint, foresee=False)
        return None if found is None else self.stepper.stride_to(here, found)


class EqualSteps(Control):
    """`load` and `displacement`: equal steps of one measure, cut where one fails."""

    def __init__(
        self, stepper: Stepper, stage: Stage, goal: Measure | None, target: float, start: Balance
    ) -> None:
        super().__init__(stepper, stage, goal, target, start)
        self.measure = self.factor if stage.control == "load" or goal is None else goal
        self.origin, self.share = self.measure.value(start), 1.0
        self.increment = 0.0

    def restart(self) -> None:
        if self.goal is not None and self.goal.name != self.measure.name:
            self.increment = 0.0

    def _first_increment(self, here: Point) -> float:
        count, tangent = self.stage.steps or EQUAL_STEPS, self.stepper.tangent(here.balance)
        if self.goal is None:
            return 1 / count
        if isinstance(self.goal, LoadFactor) or self.measure is self.goal:
            return self.span / count
        rate = abs(self.goal.gradient(here.balance) @ tangent)
        return (
            min(
                abs(self.span) / (rate or 1e-300),
                1 / (self.stepper.largest_move(here.balance, tangent) or 1.0),
            )
            / count
        )

    def next(self, here: Point) -> Stride:
        stepper, measure = self.stepper, self.measure
        self.increment = self.increment or self._first_increment(here)
        value, slope = measure.value(here.balance), measure.gradient(here.balance) @ here.direction
        done = (value - self.origin) / self.increment
        mark = np.floor(done + 1e-9) + 1
        while slope and self.share > 2.0**-18:
            aim = self.origin + self.increment * min(done + self.share, mark)
            if (
                self.goal is not None
                and measure.name == self.goal.name
                and abs(aim - self.target) < 1e-9 * abs(self.increment)
            ):
                aim = self.target
            step = here.direction * (aim - value) / slope
            start = Point(here.balance, step)
            stepper.rescale(step)
            stride = None
            if stepper.largest_move(here.balance, step) < 1.6:
                stride = self._within_goal(
                    start, stepper.stride(start, step, measure.reaching(aim))
                )
            if stride is not None and self._sound(start, stride):
                self.share = min(1.0, 2 * self.share)
                return stride
            self.share = min(self.share, mark - done) / 2
        if measure is self.factor:
            raise Stopped(
                f"Load control cannot pass factor {value:.6g}, which is probably a limit load. "
                "Use control 'auto' to follow the path beyond it."
            )
        raise Stopped(
            f"Displacement control cannot take {measure.name} beyond {value:.6g}: the path turns "
            "back there, or the load does not move it. Use control 'auto'."
        )

    def _sound(self, start: Point, stride: Stride) -> bool:
        stepper, measure, end = self.stepper, self.measure, stride.end
        onward = measure.gradient(start.balance) @ start.direction
        slope = measure.gradient(end.balance) @ end.direction
        if onward * slope <= 0:
            return False
        # A snap covers far more ground than the tangents at its two ends account for.
        expected = max(
            stepper.length(start.direction), stepper.length(end.direction) * onward / slope
        )
        if stepper.length(stride.chord) > 2 * expected:
            return False
        kinked = not self.structure.smooth and self.share <= 1 / 8
        if not kinked and stride.bend > 1.0:
            return False
        if (
            self.share > 1 / 64
            and not kinked
            and stepper.may_hide_turns(start, stride, self.factor)
        ):
            return False
        if measure is self.factor and stepper.hides_snap(start, stride):
            return False
        return stepper.survey(start, stride, insist=self.share < 2.0**-12)


class AlongPath(Control):
    """`auto`, `arc-length` and `gdc`: steps sized by the path's curvature and the effort."""

    def __init__(
        self, stepper: Stepper, stage: Stage, goal: Measure | None, target: float, start: Balance
    ) -> None:
        super().__init__(stepper, stage, goal, target, start)
        self.steps = stage.steps or USUAL_STEPS
        self.coarseness = min(USUAL_STEPS / self.steps, 1.5)
        self.longest = 0.3 * self.coarseness
        self.length = self.longest
        # Below this length a bend is taken for a true kink, where stiffness jumps.
        self.kink = 0.0 if self.structure.smooth else 0.01 * min(self.coarseness, 1.0)
        self.started = False
        self.last_direction: Floats | None = None

    def restart(self) -> None:
        self.started, self.length, self.last_direction = True, self.longest / 2, None

    def _constraint(self, step: Floats) -> Constraint:
        metric = self.stepper.metric
        if self.stage.control == "arc-length":
            radius = self.stepper.length(step) ** 2

            def sphere(balance: Balance, total: Floats) -> tuple[float, Floats]:
                gap = (self.stepper.length(total) ** 2 - radius) / 2
                return gap if abs(gap) > 1e-6 * radius else 0.0, total * metric**2

            return sphere
        if self.stage.control == "gdc" and self.stepper.moved(step) > 1e-10:
            # Generalised displacement control: normal to the last step's tangent displacements.
            earlier = step if self.last_direction is None else self.last_direction
            return on_plane(np.append(earlier[:-1], 0.0) * metric**2)
        return on_plane(step * metric**2)

    def _limited(self, here: Point, step: Floats) -> Floats:
        """No longer than the goal's share, nor turning anything far."""
        excess = self.stepper.largest_move(here.balance, step) / (0.12 * self.coarseness)
        excess = max(excess, step[-1] / (self.floor - here.balance.state.factor))
        if self.goal is not None:
            gain = self.goal.gradient(here.balance) @ step / self.span
            excess = max(excess, gain * self.steps / max(self.left(here.balance), 1.0))
        return step / max(excess, 1.0)

    def _try(self, here: Point, step: Floats) -> Stride | None:
        constraint = self._constraint(step)
        if self.goal is not None:
            gain, left = (
                self.goal.gradient(here.balance) @ step / self.span,
                self.left(here.balance),
            )
            if gain * 1.25 >= left:
                step, constraint = step * left / gain, self.goal.reaching(self.target)
        stride = self._within_goal(here, self.stepper.stride(here, step, constraint))
        if stride is None or self.stepper.length(stride.chord) > 4 * self.stepper.length(step):
            return None
        return stride

    def _first(self, here: Point) -> Stride:
        """Shorten until the path is all but straight: that sets the scales."""
        stepper, step = self.stepper, here.direction
        still = stepper.largest_move(here.balance, step) == 0 and not isinstance(
            self.goal, LoadFactor
        )
        step = self._limited(here, step * (1 / self.steps if still else 1e100))
        for attempt in range(40):
            stepper.rescale(step)
            stride = self._try(here, step)
            if stride is not None:
                # A member that is just taut, or just at yield, may put a kink at the very start.
                kinked = not self.structure.smooth and attempt > 1
                bend = (
                    2 * angle(stride.chord, stride.end.direction, stepper.metric)
                    if kinked
                    else stride.bend
                )
                calm = bend < 0.15 * self.coarseness and not stepper.crosses(here, stride)
                if (calm or attempt >= 16) and stepper.survey(here, stride, insist=attempt >= 16):
                    self.started = True
                    stepper.note(stride.chord, ahead=5.0)
                    stepper.travelled = 0 * step
                    return stride
            step = step * (
                0.3
                if stride is not None and stride.bend < 0.6 and not stepper.crosses(here, stride)
                else 0.15
            )
        raise Stopped(
            "No equilibrium was found for even the smallest load. "
            "Check the supports and stiffnesses."
        )

    def next(self, here: Point) -> Stride:
        if not self.started:
            return self._first(here)
        stepper, corrector = self.stepper, self.stepper.corrector
        shortest = 1e-7 if self.structure.smooth else self.kink / 300
        corners = 0
        while self.length > shortest:
            step = self._limited(
                here, here.direction * self.length / stepper.length(here.direction)
            )
            self.length = stepper.length(step)
            stride = self._try(here, step)
            if stride is not None and self._sound(here, stride, insist=self.length < 30 * shortest):
                change = 0.14 * self.coarseness / max(stride.bend, 1e-3)
                if (
                    len(stride.end.balance.residuals) > (8 if self.structure.smooth else 14)
                    and not corrector.modified
                ):
                    change = min(change, 0.8)
                least = min(1.0, self.kink / self.length) if self.length >= self.kink else 2.0
                self.length = min(self.length * max(min(change, 2.0), 0.5, least), self.longest)
                self.last_direction = here.direction
                return stride
            if self.length <= self.kink and corners < 3:
                corners += 1
                stride = self._round_corner(here, step, stride)
                if stride is None and corners == 2:
                    stride = self._jump(here)
                if stride is not None:
                    self.length, self.last_direction = self.kink, None
                    return stride
            self.length *= 0.4
        raise Stopped(
            f"No equilibrium was found beyond factor {here.balance.state.factor:.6g}, even with "
            "very short steps. Try a small imperfection, more divisions or some hardening."
        )

    def _unloads(self, stride: Stride) -> bool:
        """A structure that can yield may always unload elastically; that is not its path."""
        if not len(self.structure.layout.stations.element):
            return False
        stable = not self.structure.tangent(stride.end.balance).negative
        return stable and stride.end.direction[-1] * self.sense < 0

    def _sound(self, here: Point, stride: Stride, insist: bool) -> bool:
        stepper = self.stepper
        if self._unloads(stride):
            return False
        if self.length > self.kink * 1.001:
            if stride.bend > 0.45 * max(self.coarseness, 1.0):
                return False
            if self.length > 2e-3 and stepper.may_hide_turns(here, stride, self.factor):
                return False
            if (
                self.goal
                and self.length > 1e-4
                and stepper.may_touch(here, stride, self.goal, self.target)
            ):
                return False
        elif stride.bend > 0.45 and not self._keeps_its_sense(here, stride):
            return False
        return stepper.survey(here, stride, insist)

    def _keeps_its_sense(self, here: Point, stride: Stride) -> bool:
        """At a kink the load turns back if, and only if, the determinant changes sign."""
        before, after = (self.structure.tangent(point.balance).sign for point in (here, stride.end))
        return bool((before != after) == (here.direction[-1] * stride.end.direction[-1] < 0))

    def _jump(self, here: Point) -> Stride | None:
        """Past a kink where many parts change at once, to where the structure comes to rest."""
        stepper, load = self.stepper, here.balance.load
        work = stepper.travelled[:-1] @ load
        step = here.direction * 2 * self.kink / stepper.length(here.direction)
        step *= np.sign(step[:-1] @ load * work)
        if not step.any():
            return None
        found = under_movement(stepper.corrector, here.balance, step)
        stride = self._within_goal(here, found and stepper.stride_to(here, found))
        if stride is None:
            return None
        end = stride.end
        onward = np.sign(end.direction[:-1] @ end.balance.load * work) or 1.0
        stride = Stride(Point(end.balance, end.direction * onward), stride.chord, stride.bend)
        return stride if stepper.survey(here, stride, insist=True) else None

    def _round_corner(self, here: Point, step: Floats, ahead: Stride | None) -> Stride | None:
        """Where the path turns by more than a right angle, set off along its new direction."""
        stepper, structure = self.stepper, self.structure
        beyond = structure.advance(here.balance, step)
        if not np.isfinite(beyond.error):
            return None
        direction = stepper.tangent(beyond) * np.sign(here.direction[-1])
        direction *= structure.tangent(beyond).sign * structure.tangent(here.balance).sign
        turn = direction * stepper.length(step) / stepper.length(direction)
        found = stepper.corrector.converge(beyond, turn, on_plane(turn * stepper.metric**2))
        stride = None if found is None else stepper.stride_to(Point(here.balance, turn), found)
        if stride is not None and self._unloads(stride):
            # So the sign changed because the path forks here, not because it turns.
            onward = ahead and not self._unloads(ahead) and stepper.survey(here, ahead, insist=True)
            return ahead if onward else None
        if (
            stride is None
            or self.left(stride.end.balance) < 0
            or stepper.length(stride.chord) > 6 * self.length
        ):
            return None
        end = stride.end
        onward = np.sign(end.direction @ (turn * stepper.metric**2))
        stride = Stride(Point(end.balance, end.direction * onward), stride.chord, stride.bend)
        sound = not self._unloads(stride) and stepper.survey(here, stride, insist=True)
        return stride if sound else None
