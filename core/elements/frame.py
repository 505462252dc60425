"""Beam elements: a corotational transformation around an exchangeable basic law."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Floats
from core.elements import plane, space
from core.elements.batch import Batch, Change, Motion, Parts, Response, Sheet
from core.elements.frame_loads import PLAIN, FrameLoads, frame_moments, resolve
from core.mechanics import rotations
from core.mechanics.dense import products
from core.mechanics.span_loads import ElementLoads, SpanLoads


@dataclass(eq=False)
class Answer:
    """A law's reply: six basic forces, then the displacement that goes with each load number."""

    values: Floats  # (n, 6 + numbers)
    tangent: Floats  # (n, 6 + numbers, 10) by the six deformations, three spins and the factor
    hidden_modes: int = 0
    lag: float = 0.0
    history: Any = None


class Law(ABC):
    """Basic forces from basic deformations; the slots are those of `core.elements.space`."""

    numbers = 6  # how many numbers describe an element's loads
    smooth = True
    arcsine = False  # which of the measures in `core.elements.end_angles`

    def __init__(self, parts: Parts) -> None:
        self.parts = parts

    @abstractmethod
    def load_weights(self, spans: SpanLoads) -> Floats:
        """(pieces, numbers, 3) for a piece along each local axis."""

    @abstractmethod
    def thermal_numbers(self, free: Floats) -> Floats:
        """(n, numbers) from the basic deformations (n, 6) that heat gives a free element."""

    @abstractmethod
    def answer(
        self, basic: Floats, loads: Floats, rates: Floats, last: Answer | None, guess: Floats | None
    ) -> Answer:
        """`loads` has no columns when nothing is loaded; `guess` foresees the basic forces."""

    def commit(self, answer: Answer) -> None:  # noqa: B027
        pass

    def record(self, answer: Answer, sheet: Sheet) -> None:  # noqa: B027
        pass

    def note_yield(self, answer: Answer, ratios: Floats) -> None:  # noqa: B027
        pass

    def note_hinges(self, answer: Answer, ratios: Floats) -> None:  # noqa: B027
        pass

    def geometric(self, axial: Floats, rates: Floats) -> Floats:
        """(n, 6 + numbers, 10): what axial force and the loads' `rates` add to the tangent."""
        raise NotImplementedError(f"{type(self).__name__} takes no part in linear buckling")

    def blank(self, loads: Floats) -> Answer:
        count, rows = len(loads), 6 + loads.shape[1]
        return Answer(np.zeros((count, rows)), np.zeros((count, rows, 10)))


@dataclass(eq=False)
class FrameResponse(Response):
    factor: float
    frames: Floats
    geometry: Floats
    deformations: Floats
    basic: Floats  # (n, 6) forces, or (n, 9) with the moment on the frame
    tangent: Floats
    guess: Floats | None
    answer: Answer

    def hidden_modes(self) -> int:
        return self.answer.hidden_modes

    def lag(self) -> float:
        return self.answer.lag


class Frames(Batch[FrameResponse]):
    def __init__(self, parts: Parts, law: Law) -> None:
        self.parts, self.law = parts, law
        self.dimension = parts.model.dimension
        self.transformation: Any = plane if self.dimension == 2 else space
        self.elements, self.points, self.width = parts.elements, parts.ends, 3 * parts.planes
        self.smooth = law.smooth
        self.count = len(parts.elements)
        self.loads: FrameLoads | None = None
        self._matrices = np.empty((self.count, 2 * self.width, 2 * self.width))
        self._followers = False

    def set_loads(self, held: ElementLoads, scaled: ElementLoads) -> None:
        layers = held.on(self.elements), scaled.on(self.elements)
        self.loads, self.conservative, self._followers = None, True, False
        if not any(layers):
            return
        self.loads = FrameLoads.empty(self.count, self.law.numbers)
        drawn = self.parts.mesh.axes[self.elements]
        for layer, loads in enumerate(layers):
            if len(loads.spans):
                self.loads.add(layer, loads.spans, self.law.load_weights(loads.spans), drawn)
            free = loads.thermal[:, [0, 1, 1, 2, 2, 0]] * [1, -0.5, 0.5, -0.5, 0.5, 0]
            free *= self.parts.lengths[:, None]
            self.loads.terms[layer, ..., PLAIN] += self.law.thermal_numbers(free)
        self._followers = bool(self.loads.turning_ends.any())
        twisted = self.dimension == 3 and any(loads.spans.moment.any() for loads in layers)
        self.conservative = not (self._followers or twisted)

    def _since_birth(self, motion: Motion) -> tuple[Floats, Floats]:
        birth = self.parts.birth
        if birth is None:
            return motion.displacements, motion.quaternions
        turned = rotations.compose(motion.quaternions, rotations.inverse(birth.quaternions))
        return motion.displacements - birth.displacements, turned

    def _increments(self, trial: FrameResponse, moves: Floats) -> Floats:
        slots = np.empty((self.count, 9))
        self.transformation.increments(trial.frames, trial.geometry, moves, slots)
        return slots

    def _basic_change(self, trial: FrameResponse, change: Change) -> Floats:
        slots = self._increments(trial, self.gather(change.points))
        linear = products(trial.tangent, slots)
        return linear if self.loads is None else linear + change.factor * trial.tangent[..., 9]

    def _end_forces(self, frames: Floats, geometry: Floats, basic: Floats) -> Floats:
        forces = np.empty((self.count, 2 * self.width))
        self.transformation.forces(frames, geometry, basic, forces)
        return forces

    def evaluate(
        self,
        motion: Motion,
        factor: float,
        last: FrameResponse | None = None,
        change: Change | None = None,
    ) -> FrameResponse:
        count, parts, loads = self.count, self.parts, self.loads
        frames, strains = np.empty((count, 3, 3)), np.empty((count, 6))
        geometry = np.empty((count, self.transformation.GEOMETRY))
        moved = self._since_birth(motion)
        self.transformation.measure(
            self.points,
            parts.axes,
            parts.lengths,
            *moved,
            self.law.arcsine,
            frames,
            geometry,
            strains,
        )
        # A turn along a straight line stretches a stiff element enormously. Newton's method takes
        # far longer steps if its geometric stiffness uses the forces it foresaw instead.
        guess = last.basic + self._basic_change(last, change) if last and change else None

        size = 0 if loads is None else self.law.numbers
        numbers, rates = np.empty((count, size)), np.empty((count, size, 4))
        if loads is not None:
            resolve(loads.terms, factor, frames, numbers, rates)
        answer = self.law.answer(strains, numbers, rates, last.answer if last else None, guess)
        basic, tangent = answer.values, answer.tangent
        if loads is not None:
            basic, tangent = self._with_frame_moments(loads, factor, frames, answer)

        forces, rate = self._end_forces(frames, geometry, basic), None
        if loads is not None:
            rate = self._end_forces(frames, geometry, np.ascontiguousarray(tangent[..., 9]))
            ends = loads.ends + loads.turning_ends @ frames if self._followers else loads.ends
            ends = ends[..., : self.dimension]
            forces.reshape(count, 2, -1)[..., : self.dimension] -= ends[0] + factor * ends[1]
            rate.reshape(count, 2, -1)[..., : self.dimension] -= ends[1]
        return FrameResponse(
            forces, rate, factor, frames, geometry, strains, basic, tangent, guess, answer
        )

    def _with_frame_moments(
        self, loads: FrameLoads, factor: float, frames: Floats, answer: Answer
    ) -> tuple[Floats, Floats]:
        basic, tangent = np.zeros((self.count, 9)), np.zeros((self.count, 9, 10))
        basic[:, :6], tangent[:, :6] = answer.values[:, :6], answer.tangent[:, :6]
        frame_moments(
            loads.terms,
            loads.couples,
            factor,
            frames,
            answer.values,
            answer.tangent,
            basic,
            tangent,
        )
        return basic, tangent

    def _transformed(
        self, trial: FrameResponse, basic: Floats, tangent: Floats, shares: tuple[float, float]
    ) -> Floats:
        """The stiffness matrices, with these `shares` of the held and scaled follower loads."""
        matrices = self._matrices
        self.transformation.stiffness(trial.frames, trial.geometry, basic, tangent, matrices)
        if self.loads is not None and self._followers:
            local = np.tensordot(shares, self.loads.turning_ends, 1)
            rows = matrices.reshape(self.count, 2, self.width, -1)[:, :, : self.dimension]
            for column, unit in enumerate(np.eye(2 * self.width)):
                spin = self._increments(trial, np.tile(unit, (self.count, 1)))[:, None, 6:]
                rows[..., column] -= (np.cross(spin, local) @ trial.frames)[..., : self.dimension]
        return matrices

    def stiffness(self, trial: FrameResponse, converged: bool = True) -> Floats:
        basic = trial.basic if converged or trial.guess is None else trial.guess
        return self._transformed(trial, basic, trial.tangent, (1.0, trial.factor))

    def geometric_stiffness(self, trial: FrameResponse, change: Change) -> Floats:
        # As in classical buckling theory, the members' stretch does no second-order work.
        stretch = np.zeros((self.count, 2, self.width))
        stretch[..., : self.dimension] = trial.frames[:, None, 0, : self.dimension] * [[-1], [1]]
        stretch = stretch.reshape(self.count, -1, 1)
        unstretched = np.eye(2 * self.width) - stretch @ stretch.mT / 2
        return unstretched @ self._stress_stiffness(trial, change) @ unstretched

    def _stress_stiffness(self, trial: FrameResponse, change: Change) -> Floats:
        basic, loads = self._basic_change(trial, change), self.loads
        rates = np.empty((self.count, 0, 4))
        if loads is None:
            return self._transformed(trial, basic, self.law.geometric(basic[:, 0], rates), (0, 0))
        only_scaled = np.array([0.0, change.factor])
        loads = FrameLoads(
            loads.terms * only_scaled[:, None, None, None],
            loads.ends,
            loads.turning_ends,
            loads.couples * only_scaled[:, None, None],
        )
        numbers = np.empty((self.count, self.law.numbers))
        rates = np.empty((*numbers.shape, 4))
        resolve(loads.terms, 1.0, trial.frames, numbers, rates)
        # The loads' levers multiply the law's unloaded tangent; its own change is second order.
        answer = self.law.blank(numbers)
        answer.tangent[:, :6] = self.law.geometric(basic[:, 0], rates)[:, :6]
        answer.tangent[:, 6:, :6] = trial.answer.tangent[:, 6:, :6]
        _, tangent = self._with_frame_moments(loads, 1.0, trial.frames, answer)
        return self._transformed(trial, basic, tangent, (0.0, change.factor))

    def force_change(self, trial: FrameResponse, points: Floats) -> Floats:
        if trial.basic.any() or self._followers:
            return super().force_change(trial, points)
        # By way of the deformations, round-off leaves the end forces in balance.
        basic = self._basic_change(trial, Change(points, 0.0))
        return self._end_forces(trial.frames, trial.geometry, basic)

    def deformation_change(self, trial: FrameResponse, points: Floats) -> Floats:
        return self._increments(trial, self.gather(points))[:, :6]

    def commit(self, trial: FrameResponse) -> None:
        self.law.commit(trial.answer)

    def note_yield(self, trial: FrameResponse, ratios: Floats) -> None:
        self.law.note_yield(trial.answer, ratios)

    def note_hinges(self, trial: FrameResponse, ratios: Floats) -> None:
        self.law.note_hinges(trial.answer, ratios)

    def record(self, trial: FrameResponse, sheet: Sheet) -> None:
        rows = slice(None) if self.count == len(sheet.deformations) else self.elements
        sheet.end_forces[rows] = trial.forces.reshape(self.count, 2, -1)
        sheet.deformations[rows] = trial.deformations
        if self.dimension == 3:
            sheet.y_axes[rows] = trial.frames[:, 1]
        self.law.record(trial.answer, sheet)
