from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

from core.files.vtk import write_series


def grids(result, path):
    list(write_series(result, path))
    listed = ElementTree.parse(path).iter("DataSet")
    return [meshio.read(path.parent / entry.get("file")) for entry in listed]


def test_a_loaded_span_has_its_parabola_and_its_deflection(solved, tmp_path):
    """Each half is a cantilever of 4 m under 7 kN/m."""
    (grid,) = grids(solved("loads-central-hinge"), tmp_path / "<b>节点&.pvd")
    from_hinge = np.abs(grid.points[:, 0] - 4)
    assert len(np.unique(from_hinge)) > 3
    assert grid.point_data["Mz"] == pytest.approx(-7 * from_hinge**2 / 2, abs=1e-9)
    bent = 7 * (3 * 4**4 - 4 * 4**3 * from_hinge + from_hinge**4) / (24 * 2e8 * 8e-5)
    assert grid.point_data["displacement"][:, 1] == pytest.approx(-bent, abs=1e-12)


def test_each_step_has_a_file_with_only_the_members_that_exist(solved, tmp_path):
    result = solved("stage-prop-added")
    series = grids(result, tmp_path / "prop.pvd")
    members = [set(grid.cell_data["member"][0].tolist()) for grid in series]
    assert members == [{0, 1} if step.stage else {0} for step in result.steps]


def test_a_buckling_analysis_gives_its_modes(solved, tmp_path):
    series = grids(solved("plane-euler-column", "modes"), tmp_path / "column.pvd")
    height, sway = series[0].points[:, 1], series[0].point_data["displacement"][:, 0]
    assert len(series) == 3
    assert sway == pytest.approx(1 - np.cos(np.pi * height / 2), abs=5e-3)
