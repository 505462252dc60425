"""Buckling loads and critical points against closed forms (Timoshenko and Gere, unless noted)."""

from math import cos, pi, sin, sqrt

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ellipk

from tests.frames import (
    EI,
    FIXED,
    PINNED,
    buckling,
    case,
    frame,
    nodal,
    path,
    run,
    spread,
    staged,
    until,
)

UNIT = {"E": 1.0, "G": 0.5}
SLENDER = {"shape": "general", "A": 1e6, "Iz": 1.0}
ROUND = {"shape": "general", "A": 1e6, "Iz": 1.0, "Iy": 1.0, "J": 2.0}
BLADE = {"shape": "general", "A": 1e7, "Iz": 1e4, "Iy": 1.0, "J": 2.0}
UPRIGHT = {"A": (0, 0), "B": (0, 1)}
LEVEL = {"A": (0, 0, 0), "B": (1, 0, 0)}
FORKS = {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]}


def column(supports, loads, analysis, **member):
    return frame(UPRIGHT, {"A-B": member}, supports, loads, analysis, UNIT, SLENDER)


def lowest_both_ways(make, expected, rel=2e-3):
    assert run(make(buckling())).buckling_factors[0] == pytest.approx(expected, rel=rel)
    first = run(make(path(until={"factor": 1.15 * expected}))).critical_points[0]
    assert (first.kind, first.factor) == ("bifurcation", pytest.approx(expected, rel=rel))


@pytest.mark.parametrize("element", ["beam", "corotational"])
@pytest.mark.parametrize(
    ("top", "releases", "expected"),
    [
        ([], {}, pi**2 / 4),
        (["ux"], {}, 20.190729),
        (["ux", "rz"], {}, 4 * pi**2),
        (["ux", "rz"], {"start": ["rz"], "end": ["rz"]}, pi**2),
    ],
)
def test_euler_loads(element, top, releases, expected):
    supports = {"A": FIXED[2]} | ({"B": top} if top else {})
    keys = {"element": element} | ({"releases": releases} if releases else {})
    lowest_both_ways(lambda kind: column(supports, nodal("B", fy=-1), kind, **keys), expected)


@pytest.mark.parametrize(("top", "expected"), [(["ux"], 20.190729), (["ux", "rz"], 4 * pi**2)])
def test_one_beam_element_is_exact_even_with_both_ends_clamped(top, expected):
    supports, far = {"A": FIXED[2], "B": top}, path(until={"factor": 50})
    result = run(column(supports, nodal("B", fy=-1), far, divisions=1))
    assert [event.factor for event in result.critical_points] == pytest.approx([expected], rel=1e-4)


@pytest.mark.parametrize("load", [1e-9, 1.0, 1e9])
def test_no_mode_is_skipped_whatever_the_size_of_the_load(load):
    result = run(column({"A": PINNED[2], "B": ["ux"]}, nodal("B", fy=-load), buckling(8)))
    assert result.buckling_factors * load == pytest.approx((pi * np.arange(1, 9)) ** 2, rel=1e-3)


def test_a_member_in_tension_has_no_buckling_load():
    result = run(column({"A": FIXED[2]}, nodal("B", fy=1), buckling(2)))
    assert not result.modes
    assert "no positive" in result.warnings[-1]


def test_a_weak_strut_is_found_beside_a_hard_pulled_tie():
    nodes = UPRIGHT | {"C": (3, 0), "D": (3, 1)}
    loads = {"nodal": [{"node": "B", "fy": -1e-3}, {"node": "D", "fy": 100}]}
    supports = {"A": FIXED[2], "C": FIXED[2]}
    data = frame(nodes, {"A-B": {}, "C-D": {}}, supports, loads, buckling(), UNIT, SLENDER)
    assert run(data).buckling_factors == pytest.approx([250 * pi**2], rel=1e-3)


def test_column_under_its_own_weight():
    weight = {"member": [spread("A-B", "Y", -1)]}
    lowest_both_ways(lambda kind: column({"A": FIXED[2]}, weight, kind), 7.837347)


def test_shear_lowers_the_buckling_load_as_engesser_says():
    section = SLENDER | {"Asy": 20.0}

    def make(kind):
        supports = {"A": PINNED[2], "B": ["ux"]}
        return frame(
            UPRIGHT, {"A-B": {"shear": True}}, supports, nodal("B", fy=-1), kind, UNIT, section
        )

    lowest_both_ways(make, 1 / (1 / pi**2 + 1 / 10))


def test_rigid_bar_on_a_flexible_column():
    """A cantilever of length a under a rigid arm b buckles when ka · tan ka = a/b."""
    k = brentq(lambda k: k * 0.4 * np.tan(k * 0.6) - 1, 0.1, 2.6)
    make = lambda kind: column({"A": FIXED[2]}, nodal("B", fy=-1), kind, rigid_ends=[0, 0.4])  # noqa: E731
    lowest_both_ways(make, k**2)


def test_column_on_a_rotational_spring():
    k = brentq(lambda k: k * np.tan(k) - 3, 0.1, 1.5)
    joint = {"end_springs": {"start": {"rz": 3}}}
    lowest_both_ways(lambda kind: column({"A": FIXED[2]}, nodal("B", fy=-1), kind, **joint), k**2)
    sprung = {"springs": {"A": {"rz": 3}}}
    lowest_both_ways(lambda kind: column({"A": PINNED[2]}, nodal("B", fy=-1), kind) | sprung, k**2)


def test_a_round_column_has_double_roots_and_leaves_by_one_of_them():
    nodes, load = {"A": (0, 0, 0), "B": (0, 0, 1)}, nodal("B", fz=-1)

    def make(kind):
        return frame(nodes, {"A-B": {}}, {"A": FIXED[3]}, load, kind, UNIT, ROUND)

    expected = pi**2 / 4 * np.array([1, 1, 9, 9])
    assert run(make(buckling(4))).buckling_factors == pytest.approx(expected, rel=1e-3)
    elastica = ellipk(0.5) ** 2  # the tip has turned by a right angle
    result = run(make(path(branch="secondary", until={"factor": elastica})))
    assert [len(event.modes) for event in result.critical_points] == [2]
    assert np.hypot(*result.steps[-1].displacements[1, :2]) == pytest.approx(0.76276, rel=2e-3)
    assert result.steps[-1].stable


@pytest.mark.parametrize(
    ("loads", "expected"),
    [
        ({"nodal": [{"node": "A", "my": 1}, {"node": "B", "my": -1}]}, pi),
        ({"member": [spread("A-B", "Z", -1)]}, 28.315),
        (
            {
                "member": [
                    {"member": "A-B", "type": "force", "direction": "Z", "value": -1, "at": 0.5}
                ]
            },
            16.936,
        ),
    ],
)
def test_lateral_torsional_buckling_between_forks(loads, expected):
    lowest_both_ways(
        lambda kind: frame(LEVEL, {"A-B": {}}, FORKS, loads, kind, UNIT, BLADE), expected
    )


def test_a_follower_load_gives_no_false_critical_point():
    """Beck's column flutters at 20.05 EI/L²; it has no static critical load at all."""
    load = nodal("B", fy=-1, follower=True)
    assert not run(column({"A": FIXED[2]}, load, buckling())).modes
    assert not run(column({"A": FIXED[2]}, load, path(until={"factor": 100}))).critical_points


def test_a_fixed_moment_in_space_converges_quadratically_with_no_false_critical_point():
    result = run(case("space-helix"))
    assert not result.critical_points
    assert all(step.stable and len(step.residuals) <= 7 for step in result.steps)


def test_two_hinged_arch_under_pressure():
    """Half-angle α: q = (π²/α² − 1) EI/R³, for a pressure that stays normal to the arch."""
    half, count = pi / 3, 48
    angles = np.linspace(-half, half, count + 1)
    nodes = {f"n{i}": (sin(a), cos(a)) for i, a in enumerate(angles)}
    members = {f"n{i}-n{i + 1}": {} for i in range(count)}
    loads = {"member": [spread(name, "y", -1, follower=True) for name in members]}
    supports = {"n0": PINNED[2], f"n{count}": PINNED[2]}
    make = lambda kind: frame(nodes, members, supports, loads, kind, UNIT, SLENDER)  # noqa: E731
    lowest_both_ways(make, pi**2 / half**2 - 1)


@pytest.mark.parametrize("amplitude", [1e-3, 1e-6])
@pytest.mark.parametrize("control", ["auto", "load", "arc-length", "gdc"])
def test_a_slightly_crooked_column_follows_its_own_branch(control, amplitude):
    factor = ellipk(0.5) ** 2
    data = column(
        {"A": FIXED[2]}, nodal("B", fy=-1), path(control=control, until={"factor": factor})
    )
    data["analyses"]["main"]["imperfection"] = {"sway": [amplitude]}
    result = run(data)
    assert not result.critical_points
    assert result.displacement("B", "ux")[-1] == pytest.approx(0.76276, rel=3e-3)


@pytest.mark.parametrize("control", ["auto", "load", "displacement", "arc-length", "gdc"])
def test_every_control_takes_the_secondary_branch_to_a_sway(control):
    stage = path(control=control, branch="secondary", until=until("B", "ux", 0.76276))
    result = run(column({"A": FIXED[2]}, nodal("B", fy=-1), stage))
    assert result.factors[-1] == pytest.approx(ellipk(0.5) ** 2, rel=2e-3)


@pytest.mark.parametrize("control", ["auto", "load"])
def test_a_buckled_column_straightens_when_unloaded(control):
    stages = {"loads": {"P": 3}, "branch": "secondary"}, {"loads": {"P": -2}, "control": control}
    sway = run(column({"A": FIXED[2]}, nodal("B", fy=-1), staged(*stages))).displacement("B", "ux")
    assert sway.max() > 0.5
    assert sway[-1] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("control", ["auto", "displacement"])
def test_a_heated_strut_buckles_between_its_abutments(control):
    """Its end slope θ takes up a strain θ²/4, beside Euler's."""
    heat = {"member": [{"member": "A-B", "type": "temperature", "value": 1}]}
    stage = path(control=control, branch="secondary", until=until("A", "rz", 0.02))
    data = column({"A": PINNED[2], "B": PINNED[2]}, heat, stage)
    data["materials"] = {"m": UNIT | {"expansion": 1e-6}}
    assert run(data).factors[-1] == pytest.approx(pi**2 + 100, rel=2e-3)


@pytest.mark.parametrize("element", ["beam", "corotational"])
@pytest.mark.parametrize("source", ["bow", "mode"])
def test_a_bow_is_amplified_even_in_an_undivided_member(element, source):
    flaw = {"bow": [1e-3]} if source == "bow" else {"analysis": "modes", "amplitude": 1e-3}
    half = staged({"loads": {"P": pi**2 / 2}}, imperfection=flaw)
    data = column(
        {"A": PINNED[2], "B": ["ux"]}, nodal("B", fy=-1), half, element=element, divisions=1
    )
    data["analyses"]["modes"] = buckling()
    if (element, source) == ("corotational", "mode"):
        del data["members"]["A-B"]["divisions"]  # one chord has no mode to copy
    moment = run(data).member_force("A-B", "Mz", 0.5)[-1]
    assert abs(moment) == pytest.approx(pi**2 / 2 * 2e-3, rel=5e-3)


def test_a_steep_two_bar_truss_bifurcates_before_its_limit_point():
    """With N = EA (l − l₀)/l₀ it sways when l₀/l − 1 = (a/y)², and snaps when l³ = a² l₀."""
    a, h, stiffness = 1.0, 3.0, 2e8 * 0.02
    start = sqrt(a * a + h * h)
    nodes, bars = {"A": (-a, 0), "B": (0, h), "C": (a, 0)}, {"element": "truss"}
    stage = path(until=until("B", "uy", -2.5))
    data = frame(
        nodes,
        {"A-B": bars, "B-C": bars},
        {"A": PINNED[2], "C": PINNED[2]},
        nodal("B", fy=-1),
        stage,
    )

    def load(y):
        return 2 * stiffness * y * (1 / sqrt(a * a + y * y) - 1 / start)

    sways = brentq(lambda y: start / sqrt(a * a + y * y) - 1 - (a / y) ** 2, 1.8, 3)
    snaps = sqrt((a * a * start) ** (2 / 3) - a * a)
    found = run(data).critical_points
    assert (found[0].kind, found[0].factor) == ("bifurcation", pytest.approx(load(sways), rel=1e-5))
    limit = next(event for event in found if event.kind == "limit")
    assert limit.factor == pytest.approx(load(snaps), rel=1e-8)


def test_roorda_frame_bifurcates_asymmetrically():
    """Koiter's value for the L-frame is 1.407 times the Euler load of one leg."""
    nodes = {"A": (0, 0), "B": (0, 5), "C": (5, 5)}
    stiff = {"shape": "general", "A": 1e6, "Iz": EI / 2e8}
    supports = {"A": PINNED[2], "C": PINNED[2]}
    data = frame(
        nodes, {"A-B": {}, "B-C": {}}, supports, nodal("B", fy=-1), buckling(), section=stiff
    )
    assert run(data).buckling_factors[0] == pytest.approx(1.40694 * pi**2 * EI / 25, rel=1e-3)
