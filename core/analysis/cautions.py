"""Warnings about results that have left the theory behind them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from core.analysis.divisions import YIELDING, Demands, lateral_numbers
from core.arrays import Floats, Ints
from core.mechanics.profiles import compliances, properties_at
from core.model.schema import BARS, Nonlinear
from core.results.diagrams import end_forces, member_diagrams, normal_stress, section_moduli
from core.results.loading import combinations, points_present
from core.results.records import Step
from core.results.result import Result
from core.results.shapes import translations, turns

LARGE_STRAIN = 0.02
LARGE_PLASTIC_STRAIN = 0.15
# Up to this many members, the stress is also looked for between the ends of elements.
DIAGRAM_MEMBERS = 300


def _listed(names: Iterable[str], noun: str = "member") -> str:
    names = list(names)
    shown = ", ".join(f"'{name}'" for name in names[:3])
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return f"{noun}{'s' if len(names) > 1 else ''} {shown}{more}"


class _Survey:
    def __init__(self, result: Result, steps: list[Step], demands: Demands) -> None:
        self.result, self.model, self.mesh, self.steps = result, result.model, result.mesh, steps
        self.demands, self.names = demands, list(result.model.members)
        self.members = list(result.model.members.values())
        self.owners = [self.members[row] for row in result.mesh.member.tolist()]
        self.compliance = compliances(self.model, self.owners, self.mesh.span.mean(axis=1))

    def by_member(self, values: Floats, elements: Ints | slice = slice(None)) -> Floats:
        largest = np.zeros(len(self.names))
        np.maximum.at(
            largest, self.mesh.member[elements], np.nan_to_num(values) * ~self.mesh.rigid[elements]
        )
        return largest

    def worst(self, values: Floats, limit: float) -> str:
        order = np.argsort(-values, kind="stable")
        return _listed(self.names[row] for row in order if values[row] > limit)

    def stresses(self) -> Floats:
        """The largest elastic normal stress in each member; its axial part if the shape is unknown."""
        known: dict[object, list[float]] = {}
        rows = []
        for member, span in zip(self.owners, self.mesh.span.tolist(), strict=True):
            key = (member.profile, *span) if member.profile else member.section
            if key not in known:
                known[key] = [
                    x for at in span for x in section_moduli(self.model, member, at, sum(span) / 2)
                ]
            rows.append(known[key])
        moduli = np.nan_to_num(np.array(rows).reshape(-1, 2, 4))
        each = [
            self.by_member(normal_stress(end_forces(self.result, step), moduli).max(axis=1))
            for step in self.steps
        ]
        cases = [
            self.model.load_cases[name]
            for loads in combinations(self.result.analysis)
            for name in loads
        ]
        strength = any(material.fy for material in self.model.materials.values())
        if strength and any(case.member or case.self_weight for case in cases):
            hardest = self.steps[int(np.argmax(np.max(each, axis=1)))]
            coarse = np.bincount(self.mesh.member) < 4
            if coarse.any() and len(self.names) <= DIAGRAM_MEMBERS:
                found = {
                    name: own.stress()
                    for name, own in member_diagrams(self.result, hardest).items()
                }
                each.append(
                    np.array(
                        [
                            np.max(s) if (s := found.get(name)) is not None else 0.0
                            for name in self.names
                        ]
                    )
                )
        return np.max(each, axis=0)

    def material(self) -> Iterator[str]:
        materials = [self.model.materials[member.material] for member in self.members]
        stress, nonlinear = self.stresses(), self.result.kind == "nonlinear"
        yields = np.array([nonlinear and m.element in (*YIELDING, "truss") for m in self.members])
        yields &= [material.fy is not None for material in materials]
        ratio = stress / [material.fy or np.inf for material in materials] * ~yields
        if self.result.kind == "buckling":
            ratio *= self.result.modes[0].factor if self.result.modes else 0.0
        if ratio.max() > 1 + 1e-9:
            when = "At the first buckling load the" if self.result.kind == "buckling" else "The"
            yield (
                f"{when} stress reaches {ratio.max():.3g} times fy in {self.worst(ratio, 1 + 1e-9)}, "
                "treated as elastic. To follow yielding, use a nonlinear analysis with 'hinge' or 'fibre'."
            )
        strain = stress / [material.E for material in materials]
        if self.result.kind != "buckling" and strain.max() > LARGE_STRAIN:
            yield f"The strain reaches {strain.max():.1%} in {self.worst(strain, LARGE_STRAIN)}; the elements assume small strains."
        stations = self.result.stations
        if len(stations.element):
            strains = np.max([np.abs(step.section_strains) for step in self.steps], axis=0)
            sizes = [properties_at(self.model, member) for member in self.members]
            arms = np.array([[1.0, (s.depth or 0.0) / 2, (s.width or 0.0) / 2] for s in sizes])
            edge = np.sum(strains * arms[self.mesh.member[stations.element]], axis=1)
            plastic = self.by_member(edge * ~stations.hinge, stations.element)
            if plastic.max() > LARGE_PLASTIC_STRAIN:
                yield (
                    f"The plastic strain passes {LARGE_PLASTIC_STRAIN:.0%} in {self.worst(plastic, LARGE_PLASTIC_STRAIN)}. "
                    "Fracture and local buckling are not modelled."
                )
        ignored = [
            n
            for n, m, own in zip(self.names, self.members, materials, strict=True)
            if m.element == "hinge" and own.hardening
        ]
        if nonlinear and ignored:
            yield f"'hinge' is perfectly plastic, so hardening is left out of {_listed(ignored)}. Use 'fibre' to include it."

    def warping(self) -> Iterator[str]:
        """Open sections whose moments are a good share of those that buckle them laterally."""
        lengths = np.linalg.norm(np.diff(self.mesh.points[self.mesh.ends], axis=1)[:, 0], axis=1)
        whole = np.bincount(self.mesh.member, lengths)
        bending = replace(self.demands, moments=self.demands.moments * [0, 1, 1])
        phase = self.by_member(lateral_numbers(bending, self.compliance)) * whole
        for row, member in enumerate(self.members):
            if phase[row] > 1.5:
                sizes = properties_at(self.model, member)
                slender = sizes.shape == "general" and (sizes.J or 0) < 0.1 * min(
                    sizes.Iy or 0, sizes.Iz or 0
                )
                phase[row] *= member.element not in BARS and (sizes.open or slender)
        if phase.max() > 1.5:
            yield (
                f"Lateral-torsional buckling matters for {self.worst(phase, 1.5)}, an open section, and is "
                "computed without warping stiffness: too low a load if the member is finely divided, "
                "and missed altogether with one element."
            )

    def absent_loads(self, analysis: Nonlinear) -> Iterator[str]:
        first = np.searchsorted(self.mesh.member, np.arange(len(self.names)))
        for number, stage in enumerate(analysis.stages):
            present = self.mesh.present[number]
            if present.all():
                continue
            members = {
                name for name, row in zip(self.names, first, strict=True) if not present[row]
            }
            nodes = {
                name
                for name, there in zip(
                    self.model.nodes, points_present(self.mesh, present), strict=False
                )
                if not there
            }
            cases = [self.model.load_cases[name] for name in stage.loads]
            for noun, names in (
                ("member", {load.member for case in cases for load in case.member} & members),
                (
                    "node",
                    {load.node for case in cases for load in (*case.nodal, *case.settlements)}
                    & nodes,
                ),
            ):
                if names:
                    yield f"Stage {number + 1} leaves out the loads on {_listed(sorted(names), noun)}: not built at that stage."


def cautions(result: Result, steps: list[Step], demands: Demands, coarse: list[str]) -> list[str]:
    """`coarse` names the members that have too few elements."""
    if not steps or not len(result.mesh.ends):
        return []
    survey, analysis, last = _Survey(result, steps, demands), result.analysis, result.steps[-1]
    found = list(survey.material())
    if coarse:
        found.append(
            f"The divisions of {_listed(coarse)} are too coarse for these forces, so buckling or bending "
            "between nodes may be missed. Leave 'divisions' out to have them chosen."
        )
    if result.model.dimension == 3 and result.kind != "linear":
        found += survey.warping()
    if isinstance(analysis, Nonlinear):
        found += survey.absent_loads(analysis)
        if not last.stable:
            found.append(
                "The final state is unstable: under loads that keep their size, the structure would leave it."
            )
        if any(
            stage.branch == "secondary"
            and not any(e.kind == "bifurcation" and e.stage == n for e in result.events)
            for n, stage in enumerate(analysis.stages[: last.stage + 1])
        ):
            found.append("No bifurcation was met, so the path stayed on its primary branch.")
    elif result.kind == "linear":
        size = np.ptp(result.mesh.points, axis=0).max()
        if (
            np.abs(turns(last.displacements)).max() > 0.1
            or np.abs(translations(last.displacements)).max() > 0.05 * size
        ):
            found.append(
                "The displacements are too large for linear theory. Use a nonlinear analysis."
            )
    worst = max(step.imbalance for step in result.steps)
    if worst > 1e-4 and result.kind == "nonlinear":
        found.append(
            f"Round-off leaves loads and reactions out of balance by {worst:.1g} of the largest force. Reduce the contrast between stiffnesses."
        )
    return found
