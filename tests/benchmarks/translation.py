"""A benchmark model as a job for `peer.py`: OpenSees commands, with the same mesh and fibres."""

import math

import numpy as np

from core.elements.fibre import STATIONS
from core.model.fibres import fibres
from core.model.geometry import member_axes
from core.model.schema import FORCES, FREEDOMS
from core.model.sections import properties


def _fibre_section(model, member, tag):
    material, section = model.materials[member.material], model.sections[member.section]
    torsion = material.shear_modulus * properties(section, model.units.length).J
    layout = fibres(section, model.units.length, 3, member.layers, 0.0)
    places = np.column_stack([layout.y, layout.z, layout.area]).tolist()
    return [
        ["uniaxialMaterial", "Steel01", tag, material.fy, material.E, material.hardening],
        ["section", "Fiber", tag, "-GJ", torsion],
        *(["fiber", *place, tag] for place in places),
        ["beamIntegration", "Lobatto", tag, tag, STATIONS],
    ]


def _cable(model, member, tag, ends):
    """The peers' cheapest element that is the same thing while the cable is taut."""
    chord = math.dist(*(model.nodes[node] for node in member.nodes))
    modulus = model.materials[member.material].E * chord / member.length
    area = model.sections[member.section].A
    return [
        ["uniaxialMaterial", "Elastic", 2 * tag, modulus],
        ["uniaxialMaterial", "InitStrainMaterial", 2 * tag + 1, 2 * tag, 1 - member.length / chord],
        ["element", "CorotTruss", tag, *ends, area, 2 * tag + 1],
    ]


def peer_job(model, transformation):
    members = list(model.members.values())
    count = 3 if all(member.element == "cable" for member in members) else 6
    freedoms, tags = FREEDOMS[3][:count], {name: tag for tag, name in enumerate(model.nodes, 1)}
    commands = [["node", tags[name], *point] for name, point in model.nodes.items()]
    for name, held in model.supports.items():
        commands.append(["fix", tags[name], *(int(freedom in held) for freedom in freedoms)])

    points, elements, sections = len(tags), 0, {}
    for tag, (member, axes) in enumerate(zip(members, member_axes(model, members), strict=True), 1):
        chain = [tags[node] for node in member.nodes]
        if member.element == "cable":
            commands += _cable(model, member, tag, chain)
            continue
        line = np.linspace(*(model.nodes[node] for node in member.nodes), member.divisions + 1)
        for point in line[1:-1].tolist():
            points += 1
            commands.append(["node", points, *point])
            chain.insert(-1, points)
        commands.append(["geomTransf", transformation, tag, *axes[2].tolist()])
        if member.element == "fibre":
            if member.section not in sections:
                sections[member.section] = len(sections) + 1
                commands += _fibre_section(model, member, len(sections))
            kind, rest = "forceBeamColumn", [tag, sections[member.section]]
        else:
            own, steel = model.sections[member.section], model.materials[member.material]
            kind, rest = "elasticBeamColumn", [own.A, steel.E, steel.G, own.J, own.Iy, own.Iz, tag]
        for ends in zip(chain, chain[1:], strict=False):
            elements += 1
            commands.append(["element", kind, elements, *ends, *rest])

    loads = [
        [tags[load.node], *(getattr(load, force) for force in FORCES[3][:count])]
        for load in model.load_cases["P"].nodal
    ]
    commands += [["timeSeries", "Linear", 1], ["pattern", "Plain", 1, 1]]
    commands += [["load", *load] for load in loads]

    analysis = model.analyses["main"]
    stage, (node, freedom) = analysis.stages[0], analysis.track[0]
    track = [tags[node], freedoms.index(freedom) + 1]
    integrator = ["LoadControl", 1 / stage.steps]
    if stage.control == "displacement":
        integrator = ["DisplacementControl", *track, stage.until.value / stage.steps]
    return {
        "freedoms": count,
        "commands": commands,
        "integrator": integrator,
        "steps": stage.steps,
        "track": track,
    }
