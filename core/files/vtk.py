"""A result as a series of VTK files, which ParaView opens through one .pvd index."""

from collections.abc import Generator
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np

from core.arrays import Floats
from core.errors import ModelError
from core.files.atomic import atomic_write
from core.model.schema import INTERNAL_FORCES
from core.results.diagrams import end_forces
from core.results.records import Mode, Step
from core.results.result import Result
from core.results.shapes import member_lines

SAMPLES = 5


def _force_fields(result: Result, step: Step) -> dict[str, Floats]:
    """(elements, SAMPLES) for each internal force, exact at the samples."""
    ends = end_forces(result, step)
    share = np.linspace(0, 1, SAMPLES)[None, :, None]
    forces = ends[:, :1] * (1 - share) + ends[:, 1:] * share
    names = INTERNAL_FORCES[result.model.dimension]
    return {name: forces[..., INTERNAL_FORCES[3].index(name)] for name in names}


def _grid(result: Result, state: Step | Mode) -> meshio.Mesh:
    """Points lie as drawn, so that Warp By Vector shows the deformed shape at any scale.

    Each element has points of its own, since forces jump from one to the next.
    """
    model, mesh = result.model, result.mesh
    shown = np.flatnonzero(mesh.present[state.stage if isinstance(state, Step) else 0])
    drawn = member_lines(model, mesh, None, samples=SAMPLES)[shown]
    linear = result.kind != "nonlinear"
    moved = member_lines(model, mesh, state, samples=SAMPLES, linear=linear)[shown]
    starts = np.arange(len(shown) * SAMPLES).reshape(-1, SAMPLES)[:, :-1].ravel()
    point_data = {"displacement": (moved - drawn).reshape(-1, 3)}
    element_data = {"member": mesh.member, "element": np.arange(len(mesh.ends))}
    if isinstance(state, Step):
        point_data |= {k: v[shown].ravel() for k, v in _force_fields(result, state).items()}
        element_data["load_factor"] = np.full(len(mesh.ends), state.factor)
        element_data["plasticity"] = np.zeros(len(mesh.ends))
        np.maximum.at(element_data["plasticity"], result.stations.element, state.plasticity)
    else:
        element_data["load_factor"] = np.full(len(mesh.ends), state.factor)
    return meshio.Mesh(
        drawn.reshape(-1, 3),
        [("line", np.column_stack([starts, starts + 1]))],
        point_data=point_data,
        cell_data={k: [np.repeat(v[shown], SAMPLES - 1)] for k, v in element_data.items()},
    )


def write_series(result: Result, path: str | Path) -> Generator[float, None, None]:
    """`NAME.pvd`, and in the folder `NAME_vtk` one file for each step or buckling mode.

    Yields the share that is done, and works only while it is iterated.
    """
    path = Path(path)
    states: list[Step | Mode] = [*(result.modes or result.steps)]
    if not states:
        raise ModelError(str(path), "no step converged, so there is nothing to write")
    folder = path.with_name(f"{path.stem}_vtk")
    folder.mkdir(exist_ok=True)
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for position, state in enumerate(states):
        number = position + 1 if result.modes else position
        name = f"{'mode' if result.modes else 'step'}_{number:05}.vtu"
        meshio.write(folder / name, _grid(result, state), file_format="vtu")
        # The load factor can fall, so time is the step's number.
        place = {"timestep": str(number), "part": "0", "file": f"{folder.name}/{name}"}
        ElementTree.SubElement(collection, "DataSet", place)
        yield (position + 1) / len(states)
    ElementTree.indent(root)
    with atomic_write(path) as file:
        ElementTree.ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)
