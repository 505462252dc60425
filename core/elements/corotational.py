"""`corotational`: a linear elastic element inside the turning frame."""

import numpy as np

from core.arrays import Floats
from core.elements.batch import Parts
from core.elements.frame import Answer, Law
from core.elements.frame_loads import by_axis
from core.mechanics.dense import products
from core.mechanics.profiles import AXIAL, TORSION
from core.mechanics.span_loads import SpanLoads

SLOPES = (slice(1, 3), slice(3, 5))


class LinearLaw(Law):
    """Its load numbers are the free stretch, then the fixed-end moments and torque, reversed."""

    arcsine = True

    def __init__(self, parts: Parts) -> None:
        super().__init__(parts)
        self.elastic = np.zeros((len(parts.elements), 6, 10))
        self._fill()

    def _fill(self) -> None:
        flexibility = self.parts.flexibility
        self.elastic[:, 0, 0] = 1 / flexibility.totals[:, AXIAL]
        for plane in range(self.parts.planes):
            self.elastic[:, SLOPES[plane], SLOPES[plane]] = flexibility.end_stiffness[:, plane]
        if self.parts.planes == 2:
            self.elastic[:, 5, 5] = 1 / flexibility.totals[:, TORSION]

    def load_weights(self, spans: SpanLoads) -> Floats:
        flexibility = self.parts.flexibility
        along, across = flexibility.deformations(spans)
        work = (flexibility.bending.shapes[spans.element] @ across[..., None])[..., 0]
        cases = np.zeros((4, len(spans), self.numbers))
        cases[0, :, 0] = along
        cases[1, :, 5] = along * self.elastic[spans.element, 5, 5]
        modes = (self.numbers - 6) // self.parts.planes
        for plane in range(self.parts.planes):
            first = 6 + plane * modes
            cases[2 + plane, :, SLOPES[plane]] = work[:, plane, :2]
            cases[2 + plane, :, first : first + modes] = work[:, plane, 2 : 2 + modes]
        return by_axis(spans, *cases)

    def thermal_numbers(self, free: Floats) -> Floats:
        numbers = np.zeros((len(free), self.numbers))
        numbers[:, :6] = np.einsum("nij,nj->ni", self.elastic[..., :6], free)
        numbers[:, 0] = free[:, 0]
        return numbers

    def _load_tangent(self, rates: Floats) -> Floats:
        tangent = np.zeros((len(rates), 6 + rates.shape[1], 10))
        if rates.shape[1]:
            tangent[:, :6, 6:] = -rates[:, :6]
            tangent[:, 0, 6:] *= self.elastic[:, :1, 0]
        return tangent

    def answer(
        self, basic: Floats, loads: Floats, rates: Floats, last: Answer | None, guess: Floats | None
    ) -> Answer:
        forces = products(self.elastic, basic)
        if not loads.shape[1]:
            return Answer(forces, self.elastic)
        forces[:, 0] -= self.elastic[:, 0, 0] * loads[:, 0]
        forces[:, 1:] -= loads[:, 1:]
        tangent = self._load_tangent(rates)
        tangent[:, :6] += self.elastic
        tangent[:, 6] = -tangent[:, 0]
        tangent[:, 7:, 1:6] = -np.eye(5)
        return Answer(np.hstack([forces, -forces[:, :1], -basic[:, 1:]]), tangent)

    def geometric(self, axial: Floats, rates: Floats) -> Floats:
        return self._load_tangent(rates)


class ArmLaw(LinearLaw):
    """A rigid arm. Both its ends move with one node, so it only passes its loads on."""

    def _fill(self) -> None:
        pass

    def load_weights(self, spans: SpanLoads) -> Floats:
        return np.zeros((len(spans), self.numbers, 3))
