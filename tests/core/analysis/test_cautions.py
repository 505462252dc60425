from math import pi

import pytest

from tests.frames import (
    EA,
    EI,
    FIXED,
    PINNED,
    STEEL,
    buckling,
    frame,
    linear,
    nodal,
    path,
    run,
    spread,
    staged,
)

SPAN, SIMPLE = {"A": (0, 0), "B": (6, 0)}, {"A": PINNED[2], "B": ["uy"]}
EULER = pi**2 * EI / 36


def warnings(loads, analysis, material=STEEL, **keys):
    return " ".join(run(frame(SPAN, {"A-B": keys}, SIMPLE, loads, analysis, material)).warnings)


@pytest.mark.parametrize("analysis", [linear(), path()])
def test_stress_past_fy_is_found_between_the_nodes(analysis):
    at_yield = 8 * 2e5 * (0.1 * 0.2**2 / 6) / 36
    for share, expected in ((0.98, False), (1.02, True)):
        loads = {"member": [spread("A-B", "Y", -share * at_yield)]}
        found = warnings(loads, analysis, STEEL | {"fy": 2e5})
        assert ("1.02 times fy in member 'A-B'" in found) == expected == bool(found)


def test_a_buckling_load_beyond_yield():
    assert "first buckling load" in warnings(nodal("B", fx=-1), buckling(), STEEL | {"fy": 1e5})


def test_torque_past_yield():
    nodes, shaft = {"A": (0, 0, 0), "B": (1, 0, 0)}, {"shape": "circle", "d": 0.1}
    torque = nodal("B", mx=1.5 * 2e5 / 3**0.5 * pi * 0.1**3 / 16)
    data = frame(nodes, {"A-B": {}}, {"A": FIXED[3]}, torque, None, STEEL | {"fy": 2e5}, shaft)
    assert "1.5 times fy/√3" in run(data).warnings[0]


def test_large_strain():
    assert "strain reaches 5.0%" in warnings(nodal("B", fx=0.05 * EA), path())


def test_an_unstable_final_state():
    assert "final state is unstable" in warnings(nodal("B", fx=-1.1 * EULER), path())
    assert not warnings(nodal("B", fx=-0.9 * EULER), path())


def test_divisions_too_coarse_to_buckle():
    load, keys = nodal("B", fx=-0.9 * EULER), {"element": "corotational"}
    assert "too coarse" in warnings(load, path(), divisions=1, **keys)
    assert not warnings(load, path(), divisions=12, **keys)


def test_displacements_beyond_linear_theory():
    assert "too large for linear" in warnings(nodal("B", mz=EI), linear())


def test_keys_that_the_element_does_not_use():
    assert "'beam' does not use 'layers'" in warnings({}, linear(), layers=8)
    assert "stays elastic" in warnings({}, path(), element="fibre")
    hardening = STEEL | {"fy": 2e5, "hardening": 0.01}
    assert "does not use 'hardening'" in warnings({}, path(), hardening, element="hinge")


@pytest.mark.parametrize(("name", "expected"), [("IPE300", True), ("HSS8x4x1/4", False)])
def test_lateral_buckling_of_an_open_section(name, expected):
    nodes, forks = (
        {"A": (0, 0, 0), "B": (6, 0, 0)},
        {"A": [*PINNED[3], "rx"], "B": ["uy", "uz", "rx"]},
    )
    loads, section = {"member": [spread("A-B", "Z", -1)]}, {"shape": "catalogue", "name": name}
    result = run(frame(nodes, {"A-B": {}}, forks, loads, buckling(), section=section))
    assert ("without warping stiffness" in " ".join(result.warnings)) == expected


def test_loads_on_what_is_not_built_yet():
    stages = staged({"loads": {"P": 1}}, {"add": ["B-C"]})
    nodes, members = SPAN | {"C": (8, 0)}, {"A-B": {}, "B-C": {}}
    result = run(frame(nodes, members, {"A": FIXED[2]}, nodal("C", fy=-1), stages))
    assert result.warnings == ["Stage 1 leaves out the loads on node 'C', absent at that stage."]
