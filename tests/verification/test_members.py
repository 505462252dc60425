"""Member loads, profiles, joints and supports, against closed forms and finer meshes."""

from math import cos, cosh, pi, sqrt

import numpy as np
import pytest
from scipy.integrate import quad

from core.results.diagrams import member_diagram
from tests.frames import (
    EA,
    EI,
    FIXED,
    PINNED,
    STEEL,
    frame,
    linear,
    nodal,
    path,
    point,
    run,
    spread,
)

SPAN = {"A": (0, 0), "B": (6, 0)}
SIMPLE, CLAMPED = {"A": PINNED[2], "B": ["uy"]}, {"A": FIXED[2], "B": FIXED[2]}


def diagram(data):
    result = run(data)
    return member_diagram(result, result.steps[-1], "A-B")


def test_triangular_load_has_its_extremes_in_the_right_places():
    found = diagram(frame(SPAN, {"A-B": {}}, SIMPLE, {"member": [spread("A-B", "Y", 0, -9)]}))
    top, low = np.argmax(found.force("Mz")), np.argmin(found.displacement[:, 1])
    assert (found.position[top], found.force("Mz")[top]) == pytest.approx(
        (1 / sqrt(3), 36 / sqrt(3))
    )
    x = sqrt(1 - sqrt(8 / 15))
    assert found.position[low] == pytest.approx(x)
    assert found.displacement[low, 1] == pytest.approx(
        -9 * 6**4 * x * (7 - 10 * x**2 + 3 * x**4) / 360 / EI
    )
    assert found.force("Vy") == pytest.approx(9 - 27 * found.position**2)


def test_point_loads_make_jumps():
    loads = {"member": [point("A-B", "Y", -12, 0.25), point("A-B", "Z", 6, 0.5, "moment")]}
    found = diagram(frame(SPAN, {"A-B": {}}, SIMPLE, loads))
    assert found.force("Vy")[found.position == 0.25] == pytest.approx([10, -2])
    assert found.force("Mz")[found.position == 0.5] == pytest.approx([12, 6])


def test_signs_of_internal_forces_in_space():
    nodes, member = {"A": (0, 0, 0), "B": (2, 0, 0)}, {"A-B": {"y_axis": [0, 1, 0]}}
    result = run(frame(nodes, member, {"A": FIXED[3]}, nodal("B", fx=1, fy=2, fz=3, mx=4)))
    found = member_diagram(result, result.steps[-1], "A-B")
    assert found.forces[0] == pytest.approx([1, -2, -3, 4, 6, 4])
    assert result.member_force("A-B", "My", 0.25) == pytest.approx(4.5)


def test_shear_deformation_of_a_clamped_beam():
    """A load at a quarter span with EI/GAL² = 0.05 gives −0.123 PL."""
    section = {"shape": "general", "A": 1.0, "Iz": 1.0, "Asy": 2.5 / (0.05 * 36)}
    loads, phi = {"member": [point("A-B", "Y", -1, 0.25)]}, 12 * 0.05
    result = run(frame(SPAN, {"A-B": {"shear": True}}, CLAMPED, loads, section=section))
    exact = -6 * 0.25 * 0.75 * (0.75 + phi / 2) / (1 + phi)
    assert result.member_force("A-B", "Mz") == pytest.approx(exact, rel=1e-12)


def test_a_steep_taper_is_exact_to_round_off():
    tip = {"tip": {"shape": "rectangle", "b": 0.05, "h": 0.01}}
    member = {"A-B": {"profile": [[0, "s"], [1, "tip"]]}}
    data = frame(
        SPAN,
        member,
        {"A": FIXED[2]},
        {"self_weight": 1},
        material=STEEL | {"weight": 77},
        sections=tip,
    )
    width, depth = (lambda x: 0.1 - 0.05 * x / 6), (lambda x: 0.2 - 0.19 * x / 6)

    def curvature(x):
        moment = quad(lambda s: 77 * width(s) * depth(s) * (s - x), x, 6)[0]
        return 12 * moment / (2e8 * width(x) * depth(x) ** 3)

    exact = -quad(lambda x: curvature(x) * (6 - x), 0, 6, epsabs=0, epsrel=1e-13)[0]
    assert run(data).displacement("B", "uy") == pytest.approx(exact, rel=1e-11)


@pytest.mark.parametrize("analysis", [linear(), path()])
def test_rigid_arms_carry_their_own_loads_and_put_the_hinge_at_their_tips(analysis):
    member = {"A-B": {"rigid_ends": [1.0, 0.5], "releases": {"end": ["rz"]}}}
    supports = {"A": FIXED[2], "B": ["uy", "rz"]}
    found = diagram(frame(SPAN, member, supports, {"member": [spread("A-B", "Y", -2)]}, analysis))
    left, right = 5 / 8 * 2 * 4.5, 3 / 8 * 2 * 4.5
    expected = [-2 * 4.5**2 / 8 - left - 1, -right * 0.5 - 0.25]
    assert found.force("Mz")[[0, -1]] == pytest.approx(expected, rel=1e-6)
    assert found.force("Vy")[[0, -1]] == pytest.approx([left + 2, -right - 1], rel=1e-6)


def test_each_side_of_a_hinge_has_its_own_rotation():
    nodes, members = SPAN | {"C": (9, 0)}, {"A-B": {"releases": {"end": ["rz"]}}, "B-C": {}}
    result = run(frame(nodes, members, {"A": FIXED[2], "C": ["uy"]}, nodal("B", fy=-1)))
    released = result.mesh.ends[result.elements_of("A-B")[-1], 1]
    assert result.steps[0].displacements[released, 2] == pytest.approx(-18 / EI)
    assert result.displacement("B", "rz") == pytest.approx(72 / EI / 3)


def test_a_sliding_release_passes_no_shear():
    member = {"A-B": {"releases": {"end": ["uy"]}}}
    result = run(frame(SPAN, member, CLAMPED, {"member": [spread("A-B", "Y", -1)]}))
    assert result.member_force("A-B", "Mz", 0.0) == pytest.approx(-12)
    assert result.member_force("A-B", "Mz", 1.0) == pytest.approx(6)


def test_an_inclined_roller_settles_along_its_own_axis():
    axes, loads = {"B": {"x": [3, 4]}}, {"member": [point("A-B", "Y", -10, 0.5)]}
    result = run(frame(SPAN, {"A-B": {}}, SIMPLE, loads, support_axes=axes))
    assert result.steps[0].reactions[1] == pytest.approx([-5 * 4 / 3, 5, 0], abs=1e-9)
    sunk = {"settlements": [{"node": "B", "uy": 0.003}]}
    result = run(frame(SPAN, {"A-B": {}}, SIMPLE, sunk, support_axes=axes))
    assert result.steps[0].displacements[1] == pytest.approx([0, 0.005, 0.005 / 6], abs=1e-12)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_support_that_turns_far_takes_the_structure_with_it(dimension):
    nodes = {name: (*place, 0)[:dimension] for name, place in SPAN.items()}
    turn = {"settlements": [{"node": "A", "rz": 2.0}]}
    result = run(frame(nodes, {"A-B": {}}, {"A": FIXED[dimension]}, turn, path()))
    assert result.displacement("B", "ux")[-1] == pytest.approx(6 * (cos(2.0) - 1))
    assert np.abs(result.steps[-1].reactions).max() < 1e-5
    assert not result.warnings


@pytest.mark.parametrize("element", ["beam", "corotational", "hinge", "fibre", "layered"])
def test_a_temperature_gradient_curls_a_cantilever_with_no_force(element):
    heat = {"member": [{"member": "A-B", "type": "temperature", "value": 0, "gradient_y": -2e4}]}
    material = STEEL | {"expansion": 1e-5, "fy": 3e5}
    result = run(
        frame(SPAN, {"A-B": {"element": element}}, {"A": FIXED[2]}, heat, path(), material)
    )
    expected = [5 * np.sin(1.2) - 6, 5 * (1 - cos(1.2)), 1.2]
    assert result.steps[-1].displacements[1] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("axial", [-8.0, -1e-9, 30.0])
def test_second_order_moment_inside_one_element(axial):
    loads = nodal("B", fx=axial * EI / 36) | {"member": [spread("A-B", "Y", -1e-3)]}
    stiff = {"shape": "general", "A": 1e3, "Iz": EI / 2e8}
    found = diagram(frame(SPAN, {"A-B": {"divisions": 1}}, SIMPLE, loads, path(), section=stiff))
    u = sqrt(abs(axial)) / 2
    growth = (
        2 * (1 / cos(u) - 1) / u**2
        if axial < -1
        else 2 * (1 - 1 / cosh(u)) / u**2
        if axial > 1
        else 1
    )
    assert found.force("Mz").max() == pytest.approx(1e-3 * 4.5 * growth, rel=1e-4)


@pytest.mark.parametrize("element", ["beam", "corotational", "fibre", "layered", "hinge"])
def test_a_spread_load_keeps_its_direction_through_large_rotations(element):
    """Rohde's heavy cantilever, integrated here: θ″ = −(q/EI)(L − s) cos θ."""
    from scipy.integrate import solve_bvp

    s = np.linspace(0, 1, 50)
    curve = solve_bvp(
        lambda s, y: [y[1], -10 * (1 - s) * np.cos(y[0]), np.cos(y[0]), np.sin(y[0])],
        lambda a, b: [a[0], b[1], a[2], a[3]],
        s,
        np.array([s, 1 - s, s, 0 * s]),
        tol=1e-8,
    ).sol(1.0)
    nodes, loads = {"A": (0, 0), "B": (30, 0)}, {"member": [spread("A-B", "Y", -10 * EI / 30**3)]}
    data = frame(
        nodes, {"A-B": {"element": element}}, {"A": FIXED[2]}, loads, path(), STEEL | {"fy": 1e8}
    )
    result = run(data)
    expected = [30 * (curve[2] - 1), -30 * curve[3], -curve[0]]
    assert result.steps[-1].displacements[1] == pytest.approx(expected, rel=3e-3)
    assert result.reaction("A", "fy")[-1] == pytest.approx(10 * EI / 900)


@pytest.mark.parametrize("element", ["corotational", "fibre"])
@pytest.mark.parametrize("axial", [-0.9 * pi**2, 300.0])
def test_automatic_divisions_follow_a_strong_axial_force(element, axial):
    """The end slope of a beam-column near its buckling load, and of a hard-pulled tie."""
    nodes, loads = {"A": (0, 0), "B": (60, 0)}, {"member": [spread("A-B", "Y", -1e-5)]}
    loads |= nodal("B", fx=axial * EI / 3600)
    result = run(frame(nodes, {"A-B": {"element": element}}, SIMPLE, loads, path()))
    u = np.sqrt(complex(-axial)) / 2
    expected = 1e-5 * 60**3 / (24 * EI) * (3 * (np.tan(u) - u) / u**3).real
    assert result.displacement("B", "rz")[-1] == pytest.approx(expected, rel=3e-3)


def test_a_follower_load_stays_normal_to_the_tip():
    load = nodal("B", fy=-3 * EI / 36, follower=True)
    last = run(frame(SPAN, {"A-B": {}}, {"A": FIXED[2]}, load, path())).steps[-1]
    turn = last.displacements[1, 2]
    assert turn < -pi / 3
    assert last.reactions[0, :2] == pytest.approx(
        3 * EI / 36 * np.array([-np.sin(turn), cos(turn)])
    )


def test_one_way_bracing_drops_out_of_a_linear_analysis():
    nodes = {"A": (0, 0), "B": (0, 3), "C": (4, 3), "D": (4, 0)}
    members = dict.fromkeys(("A-B", "B-C", "C-D"), {"element": "truss"})
    members |= dict.fromkeys(("A-C", "D-B"), {"element": "truss", "only": "tension"})
    for analysis in (linear(), path()):
        result = run(
            frame(nodes, members, {"A": PINNED[2], "D": PINNED[2]}, nodal("B", fx=8), analysis)
        )
        forces = [result.member_force(name, "N")[-1] for name in ("A-C", "D-B")]
        assert forces == pytest.approx([10, 0], abs=1e-3)


def test_a_prestressed_string_is_stiff_sideways_in_a_linear_analysis():
    nodes, bar = SPAN | {"C": (12, 0)}, {"element": "truss", "tension": 50}
    result = run(
        frame(
            nodes,
            {"A-B": bar, "B-C": bar},
            {"A": PINNED[2], "C": PINNED[2]},
            nodal("B", fy=-1, fx=2),
        )
    )
    assert result.displacement("B", "uy") == pytest.approx(-6 / 100)
    assert result.displacement("B", "ux") == pytest.approx(6 / (EA + 50))
    assert result.member_force("A-B", "N") == pytest.approx(51)


def random_member(rng):
    sizes = {
        f"s{i}": {"shape": "rectangle", "b": rng.uniform(0.05, 0.2), "h": rng.uniform(0.1, 0.5)}
        for i in range(4)
    }
    step = float(rng.uniform(0.3, 0.7))
    keys = {
        "profile": [[0, "s0"], [step, "s1"], [step, "s2"], [1, "s3"]],
        "shear": bool(rng.integers(2)),
        "rigid_ends": rng.uniform(0, 0.5, 2).tolist(),
        "end_springs": {"start": {"rz": 1e4, "ux": 1e6}},
        "releases": {"end": [str(rng.choice(["rx", "ry", "rz"]))]},
        "y_axis": rng.normal(size=3).tolist(),
    }
    loads = [
        {"member": "A-B", "type": "temperature", "value": 0.1, "gradient_y": 3, "gradient_z": -2}
    ]
    for direction in "XYZxyz":
        start, end = np.sort(rng.uniform(0, 1, 2))
        kind = {
            "type": str(rng.choice(["distributed", "distributed_moment"])),
            "from": start,
            "to": end,
        }
        loads.append(spread("A-B", direction, *rng.normal(size=rng.integers(1, 6))) | kind)
        loads.append(
            point(
                "A-B", direction, rng.normal(), rng.uniform(), str(rng.choice(["force", "moment"]))
            )
        )
    return keys, sizes, {"member": loads, "self_weight": 1}


@pytest.mark.parametrize("seed", range(4))
def test_one_element_equals_the_finely_divided_member(seed):
    """The divided member is solved as a nonlinear path under loads too small to matter."""
    keys, sizes, loads = random_member(np.random.default_rng(seed))
    nodes, supports = (
        {"A": (0, 0, 0), "B": (3, 2, 1)},
        {"A": FIXED[3], "B": ["ux", "rx", "ry", "rz"]},
    )
    material, tiny = STEEL | {"expansion": 1e-5, "weight": 1.0}, 1e-4
    faint = path(control="load", steps=1, until={"factor": tiny})
    one = run(frame(nodes, {"A-B": keys}, supports, loads, linear(), material, sections=sizes))
    many = run(
        frame(
            nodes,
            {"A-B": keys | {"divisions": 13}},
            supports,
            loads,
            faint,
            material,
            sections=sizes,
        )
    )
    assert len(one.mesh.ends) == 3
    assert many.steps[-1].reactions / tiny == pytest.approx(
        one.steps[0].reactions, rel=1e-7, abs=1e-7
    )
    for at in (0.37, 0.81):
        coarse, fine = (member_diagram(r, r.steps[-1], "A-B", at) for r in (one, many))
        here, there = (np.argmin(np.abs(each.position - at)) for each in (coarse, fine))
        assert fine.forces[there] / tiny == pytest.approx(coarse.forces[here], rel=1e-6, abs=1e-6)
        size = np.abs(coarse.displacement).max()
        assert fine.displacement[there] / tiny == pytest.approx(
            coarse.displacement[here], abs=1e-6 * size
        )
