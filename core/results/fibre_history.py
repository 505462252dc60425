"""The stresses in a section's fibres, replayed from its strains so that no step stores them."""

import numpy as np

from core.arrays import Floats
from core.mechanics.fibre_tables import fibres_at
from core.mechanics.materials import steel
from core.model.fibres import Fibres
from core.results.records import Step
from core.results.result import Result


def fibre_stresses(result: Result, step: Step, station: int) -> tuple[Fibres, Floats] | None:
    """None for a station that has no fibres."""
    model, element = result.model, result.stations.element[station]
    member = list(model.members.values())[result.mesh.member[element]]
    if member.element not in ("fibre", "layered"):
        return None
    middle = float(result.mesh.span[element].mean())
    layout = fibres_at(model, member, float(result.stations.position[station]), middle)
    modulus, strength, hardening = steel(model.materials[member.material])
    plastic = np.zeros(len(layout.y))
    stress = plastic
    for each in [*(each for each in result.steps[: step.index] if each.committed), step]:
        axial, about_z, about_y = each.section_strains[station]
        strain = (
            axial - layout.y * about_z - layout.z * about_y + layout.residual * strength / modulus
        )
        relative = modulus * (strain - plastic) - hardening * plastic
        flow = (relative - np.clip(relative, -strength, strength)) / (modulus + hardening)
        plastic = (plastic + flow) * result.mesh.present[each.stage, element]
        stress = modulus * (strain - plastic)
    return layout, stress
