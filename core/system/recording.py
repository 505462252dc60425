"""Turns states of the solver into the plain records of a result."""

import numpy as np

from core.arrays import Floats
from core.elements.batch import Sheet
from core.results.records import Mode, Step
from core.results.shapes import normalised, translations, turns
from core.system.restraints import PLANE
from core.system.structure import Balance, Structure


def blank_sheet(structure: Structure) -> Sheet:
    mesh, stations = structure.layout.mesh, len(structure.layout.stations.element)
    return Sheet(
        np.zeros((len(mesh.ends), 2, structure.freedoms.width)),
        np.zeros((len(mesh.ends), 6)),
        mesh.axes[: len(mesh.ends) * structure.freedoms.in_space, 1].copy(),
        np.zeros(stations),
        np.zeros((stations, 3)),
        np.zeros((stations, 3)),
    )


def filled_sheet(structure: Structure, balance: Balance) -> Sheet:
    sheet = blank_sheet(structure)
    for batch, response in zip(structure.batches, balance.responses, strict=True):
        batch.record(response, sheet)
    return sheet


def _shifted(forces: Floats, levers: Floats) -> Floats:
    """Forces at the ends of these levers, as they act at their starts."""
    moments = turns(forces) + np.cross(levers, translations(forces))
    both = np.hstack([translations(forces), moments])
    return both if forces.shape[1] == 6 else both[:, PLANE]


def _load_arms(structure: Structure, ends: Floats, positions: Floats, applied: Floats) -> None:
    """A rigid arm has no stiffness of its own: it carries what the flexible part hands to it."""
    mesh = structure.layout.mesh
    arms = np.flatnonzero(mesh.rigid & mesh.present[structure.stage])
    tip = (mesh.span[arms, 0] == 0).astype(int)
    inner = arms + 2 * tip - 1
    point, node = mesh.ends[inner, 1 - tip], mesh.ends[arms, 1 - tip]
    at_tip = positions[mesh.ends[arms, tip]]
    handed = _shifted(applied[point] - ends[inner, 1 - tip], positions[point] - at_tip)
    ends[arms, 1 - tip] -= _shifted(handed - ends[arms, tip], at_tip - positions[node])
    ends[arms, tip] = handed


def record(
    structure: Structure,
    balance: Balance,
    sheet: Sheet,
    displacements: Floats,
    forces: Floats,
    factor: float,
    scale: float,
) -> Step:
    """A step with these `displacements` and net point `forces`, on the geometry of `balance`."""
    freedoms, mesh, nodes = (
        structure.freedoms,
        structure.layout.mesh,
        len(structure.layout.model.nodes),
    )
    positions = mesh.points + translations(balance.placement.motion.displacements)
    if mesh.rigid.any():
        _load_arms(structure, sheet.end_forces, positions, structure.applied(factor)[0])
    net = freedoms.at_nodes(balance.placement, forces)
    reactions = net[:nodes] * freedoms.carried[:nodes]

    # Every element is in equilibrium with its loads, so what the points lack, the whole lacks.
    lacking = net * ~freedoms.carried
    lacking[freedoms.joints] = 0.0
    ones = np.ones(len(positions))
    whole, levers = ones @ lacking, positions - ones @ positions / len(ones)
    mixed = levers.T @ translations(lacking)
    moment = turns(whole) + (mixed - mixed.T)[(1, 2, 0), (2, 0, 1)]
    imbalance = max(np.abs(translations(whole)).max(), np.abs(moment).max() / structure.size)
    return Step(
        index=0,
        stage=structure.stage,
        factor=factor,
        displacements=displacements,
        reactions=reactions,
        **vars(sheet),
        residuals=balance.residuals,
        imbalance=float(imbalance / scale) if scale else 0.0,
    )


def step_of(structure: Structure, balance: Balance) -> Step:
    moved, sheet = (
        structure.freedoms.resolved(balance.placement.motion),
        filled_sheet(structure, balance),
    )
    return record(
        structure, balance, sheet, moved, balance.forces, balance.state.factor, balance.scale
    )


def deformation_change(structure: Structure, balance: Balance, points: Floats) -> Floats:
    change = np.zeros((len(structure.layout.mesh.ends), 6))
    for batch, response in zip(structure.batches, balance.responses, strict=True):
        change[batch.elements] = batch.deformation_change(response, points)
    return change


def mode_of(structure: Structure, balance: Balance, moves: Floats, factor: float) -> Mode:
    points = structure.change(balance, np.append(moves, 0.0)).points
    mode = Mode(factor, points, deformation_change(structure, balance, points))
    return normalised(structure.layout.mesh, mode)
