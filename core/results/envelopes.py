"""The least and greatest internal forces along members, over several linear analyses."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.model.schema import INTERNAL_FORCES
from core.results.diagrams import Diagram, member_diagrams
from core.results.result import Result

SAME_PLACE = 1e-12


@dataclass(frozen=True, eq=False)
class Envelope:
    """Along one member. Every position comes twice: just before it, then just after."""

    position: Floats  # (k,) fractions of the length
    forces: Floats  # (analyses, k, 6) N Vy Vz T My Mz
    sources: Ints  # (analyses,) places in `Envelopes.names`

    @property
    def low(self) -> Floats:
        return self.forces.min(axis=0)

    @property
    def high(self) -> Floats:
        return self.forces.max(axis=0)

    def at(self, position: float, name: str) -> tuple[tuple[float, int], tuple[float, int]]:
        """The least and the greatest of a force, each with the analysis that gives it."""
        columns = self.forces[:, :, INTERNAL_FORCES[3].index(name)]
        values = [float(np.interp(position, self.position, column)) for column in columns]
        least, greatest = int(np.argmin(values)), int(np.argmax(values))
        return (
            (values[least], int(self.sources[least])),
            (values[greatest], int(self.sources[greatest])),
        )


@dataclass(frozen=True, eq=False)
class Envelopes:
    names: tuple[str, ...]  # of the analyses
    members: dict[str, Envelope]


def envelopes(results: Sequence[Result]) -> Envelopes:
    """Of the last steps of results of one model. Those with no step are left out."""
    solved = [result for result in results if result.steps]
    by_member: dict[str, dict[int, Diagram]] = {}
    for source, result in enumerate(solved):
        for name, diagram in member_diagrams(result, result.steps[-1]).items():
            by_member.setdefault(name, {})[source] = diagram
    names = tuple(result.name for result in solved)
    return Envelopes(names, {name: _envelope(found) for name, found in by_member.items()})


def _envelope(diagrams: dict[int, Diagram]) -> Envelope:
    marks = np.sort(np.concatenate([diagram.position for diagram in diagrams.values()]))
    marks = marks[np.append(True, np.diff(marks) > SAME_PLACE)]
    forces = np.array([_on_both_sides(diagram, marks) for diagram in diagrams.values()])
    return Envelope(marks.repeat(2), forces, np.array(list(diagrams)))


def _on_both_sides(diagram: Diagram, marks: Floats) -> Floats:
    """(2 marks, 6): at a jump the two rows of a mark differ."""
    position, forces = diagram.position, diagram.forces
    between = np.stack([np.interp(marks, position, column) for column in forces.T], axis=1)
    sides = np.stack([between, between], axis=1)
    first = np.searchsorted(position, marks - SAME_PLACE)
    last = np.searchsorted(position, marks + SAME_PLACE, side="right") - 1
    own = first <= last
    sides[own, 0], sides[own, 1] = forces[first[own]], forces[last[own]]
    return sides.reshape(-1, 6)
