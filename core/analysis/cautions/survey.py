"""What the warnings need to know of a result, member by member."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from core.analysis.divisions import Demands
from core.arrays import Floats, Ints
from core.results.diagrams import member_diagrams, normal_stress, section_moduli
from core.results.loading import combinations
from core.results.records import Step
from core.results.result import Result


def listed(names: Iterable[str], noun: str = "member") -> str:
    names = list(names)
    shown = ", ".join(f"'{name}'" for name in names[:3])
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return f"{noun}{'s' if len(names) > 1 else ''} {shown}{more}"


class Survey:
    def __init__(
        self, result: Result, steps: list[Step], demands: Demands, coarse: list[str]
    ) -> None:
        self.result, self.model, self.mesh = result, result.model, result.mesh
        self.steps, self.demands, self.coarse = steps, demands, coarse
        self.names, self.members = list(self.model.members), list(self.model.members.values())
        self.materials = [self.model.materials[member.material] for member in self.members]
        self.nonlinear = result.kind == "nonlinear"

    def by_member(self, values: Floats, elements: Ints | slice = slice(None)) -> Floats:
        """The largest of some elements' values."""
        largest, flexible = np.zeros(len(self.names)), ~self.mesh.rigid[elements]
        np.maximum.at(largest, self.mesh.member[elements], np.nan_to_num(values) * flexible)
        return largest

    def worst(self, values: Floats, limit: float) -> str:
        order = np.argsort(-values, kind="stable")
        return listed(self.names[row] for row in order if values[row] > limit)

    def _end_moduli(self) -> Floats:
        """(elements, 2, 4)."""
        known: dict[str, list[float]] = {}
        for member in self.members:
            if member.section not in known and not member.profile:
                known[member.section] = list(section_moduli(self.model, member, 0.5, 0.5))
        uniform = np.array([known.get(member.section, [0.0] * 4) for member in self.members])
        moduli = np.repeat(uniform[self.mesh.member, None], 2, axis=1)
        tapered = np.array([bool(member.profile) for member in self.members])
        for row in np.flatnonzero(tapered[self.mesh.member]):
            member, span = self.members[self.mesh.member[row]], self.mesh.span[row].tolist()
            moduli[row] = [section_moduli(self.model, member, at, sum(span) / 2) for at in span]
        return np.nan_to_num(moduli)

    def _peaks_inside(self) -> bool:
        """Whether a member with a strength may be stressed most between the ends of elements."""
        loads = {name for each in combinations(self.result.analysis) for name in each}
        cases = [self.model.load_cases[name] for name in loads]
        loaded = {load.member for case in cases for load in case.member}
        weighed, counts = any(case.self_weight for case in cases), np.bincount(self.mesh.member)
        rows = zip(self.names, self.members, self.materials, counts.tolist(), strict=True)
        return any(
            material.fy and count < 4 and (weighed or name in loaded or member.profile)
            for name, member, material, count in rows
        )

    @cached_property
    def stresses(self) -> Floats:
        """Each member's largest elastic normal stress; only its axial part if it has no shape."""
        moduli = np.asfortranarray(self._end_moduli())  # the order that the forces have
        each = np.array([normal_stress(own, moduli).max(axis=1) for own in self.demands.forces])
        each *= ~self.mesh.rigid
        largest = self.by_member(each.max(axis=0))
        if self._peaks_inside():
            hardest = self.steps[int(np.argmax(np.max(each, axis=1)))]
            diagrams = member_diagrams(self.result, hardest)
            for row, name in enumerate(self.names):
                stress = diagrams[name].stress() if name in diagrams else None
                if stress is not None:
                    largest[row] = max(largest[row], np.max(stress))
        return largest
