"""Cables against the elastic catenary's equations (Irvine, Cable Structures) and plain statics."""

from math import asinh, hypot, pi, sqrt

import numpy as np
import pytest
from scipy.optimize import brentq, fsolve

from core import ModelError, model_from_dict
from core.mechanics.cable_states import cable_state
from core.results.diagrams import member_diagram
from tests.frames import (
    FIXED,
    PINNED,
    buckling,
    frame,
    linear,
    nodal,
    path,
    point,
    run,
    spread,
    staged,
    until,
)

EA = 1.6e5
ROPE, STRAND = {"E": 1.6e8, "expansion": 1.2e-5}, {"shape": "general", "A": 1e-3}
ONE = {"element": "cable", "divisions": 1}
KINDS = [{"element": "catenary"}, {"element": "cable"}, ONE]


def rig(nodes, members, loads=None, analysis=None, free=(), **supports):
    dimension = len(next(iter(nodes.values())))
    held = {name: PINNED[dimension] for name in nodes if name not in free} | supports
    return frame(nodes, members, held, loads or {}, analysis or path(), ROPE, STRAND)


def reach(h, v, weight, length):
    """From a point where the cable pulls with h along and v down, to `length` further on."""
    last = v - weight * length
    run = h * length / EA + h / weight * (asinh(v / h) - asinh(last / h))
    drop = length * (v + last) / (2 * EA) + (hypot(h, v) - hypot(h, last)) / weight
    return np.array([run, -drop])


def irvine(end, weight, length):
    guess = [np.log(weight * length), weight * length / 2]
    found = fsolve(lambda x: reach(np.exp(x[0]), x[1], weight, length) - end, guess, xtol=1e-13)
    return np.exp(found[0]), found[1]


@pytest.mark.parametrize("seed", range(6))
def test_the_catenary_is_exact_and_the_parabola_tends_to_it(seed):
    rng = np.random.default_rng(seed)
    end, weight = rng.uniform([20, -80], [100, 80]), rng.uniform(0.05, 1)
    length = np.linalg.norm(end) * rng.uniform(1.01, 1.2)
    h, v = irvine(end, weight, length)

    def error(**keys):
        member = {"A-B": {"weight": weight, "length": length, **keys}}
        pull = run(rig({"A": (0, 0), "B": end}, member)).steps[-1].reactions[0, :2]
        return np.linalg.norm(pull - [-h, v]) / hypot(h, v)

    assert error(element="catenary") < 1e-9
    assert error(element="cable") < 2e-3
    coarse, fine = (error(element="cable", divisions=count) for count in (8, 32))
    assert fine < min(coarse / 10, 1e-3)


@pytest.mark.parametrize("keys", KINDS)
@pytest.mark.parametrize("key", ["tension", "horizontal_tension", "sag"])
def test_each_definition_gives_the_same_cable(keys, key):
    def model(**given):
        return rig({"A": (0, 0), "B": (60, 25)}, {"A-B": {"weight": 0.4, **keys, **given}})

    state = cable_state(model_from_dict(model(length=66.0)), "A-B")
    data = model(**{key: getattr(state, key)})
    assert cable_state(model_from_dict(data), "A-B").length == pytest.approx(66.0, rel=1e-10)
    assert run(data).reaction("B", "fx")[-1] == pytest.approx(state.horizontal_tension)


def test_a_level_parabola_has_the_textbook_tension_and_is_drawn_with_its_sag():
    result = run(rig({"A": (0, 0), "B": (80, 0)}, {"A-B": {"weight": 0.5, "sag": 4, **ONE}}))
    assert result.reaction("B", "fx")[-1] == pytest.approx(0.5 * 80**2 / 32 * (1 + 8 / 1200), 1e-3)
    drawn = member_diagram(result, result.steps[-1], "A-B", 0.5)
    assert (drawn.points + drawn.displacement)[:, 1].min() == pytest.approx(-4)


@pytest.mark.parametrize("keys", KINDS)
@pytest.mark.parametrize("lean", [0.0, 1e-7, 1e-3])
def test_a_vertical_cable_stretches_under_its_weight_and_a_load(keys, lean):
    nodes, member = {"A": (0, 0), "B": (lean * 50, -50)}, {"A-B": {"weight": 0.2, **keys}}
    result = run(rig(nodes, member, nodal("B", fy=-30), free="B"))
    length = 50 * hypot(1, lean)
    assert result.displacement("B", "uy")[-1] == pytest.approx(50 - length * (1 + 35 / EA), 1e-5)
    assert result.member_force("A-B", "N")[-1] == pytest.approx(30 + 0.2 * length)


@pytest.mark.parametrize("keys", KINDS)
def test_a_very_taut_cable_is_a_bar(keys):
    nodes, member = {"A": (0, 0), "B": (3, 4)}, {"A-B": {"weight": 1e-6, "length": 4.95, **keys}}
    assert run(rig(nodes, member)).member_force("A-B", "N")[-1] == pytest.approx(EA * 0.05 / 4.95)


@pytest.mark.parametrize("keys", KINDS)
@pytest.mark.parametrize("length", [10.0, 10.5])
@pytest.mark.parametrize("control", ["auto", "load"])
def test_a_weightless_string_with_no_stiffness_finds_its_shape(keys, length, control):
    nodes, keys = {"A": (0, 0), "B": (10, 0), "C": (20, 0)}, {"length": length, **keys}
    data = rig(nodes, {"A-B": keys, "B-C": keys}, nodal("B", fy=-5), path(control=control), "B")

    def lift(sag):
        return 2 * EA * (hypot(10, sag) / length - 1) * sag / hypot(10, sag) - 5

    assert run(data).displacement("B", "uy")[-1] == pytest.approx(-brentq(lift, 0.01, 9), rel=1e-6)


@pytest.mark.parametrize("keys", [*KINDS, {"element": "truss", "only": "tension"}])
@pytest.mark.parametrize("control", ["auto", "load", "arc-length", "gdc"])
def test_it_goes_slack_never_pushes_and_takes_up_again(keys, control):
    nodes, member = {"A": (0, 0), "B": (10, 0)}, {"A-B": {"tension": 20, **keys}}
    there, back = ({"loads": {"P": size}, "control": control} for size in (-100, 200))
    data = rig(nodes, member, nodal("B", fx=1), staged(there, back), B=["uy"])
    result = run(data | {"springs": {"B": {"ux": 4000}}})
    load = np.array([(-100 * s.factor, 200 * s.factor - 100)[s.stage] for s in result.steps])
    stiffness = (EA + 20) / 10
    taut = 20 + stiffness * (load - 20) / (4000 + stiffness)
    assert result.member_force("A-B", "N") == pytest.approx(np.maximum(taut, 0), abs=1e-5)


@pytest.mark.parametrize("control", ["auto", "load"])
def test_a_boom_swings_down_past_a_stay_that_cannot_hold_it(control):
    """The stay is just taut as drawn, goes slack at once, and is still slack at the bottom."""
    nodes = {"A": (0, 0), "B": (12, 0), "C": (3, -4)}
    members, supports = {"A-B": {}, "C-B": {"element": "cable"}}, dict.fromkeys("AC", PINNED[2])
    result = run(frame(nodes, members, supports, nodal("B", fy=-5), path(control=control)))
    assert result.steps[-1].displacements[1, :2] == pytest.approx([-12, -12], rel=1e-5)


def test_a_prop_that_only_pushes_lifts_off():
    nodes = {"A": (0, 0), "B": (4, 0), "C": (4, -1)}
    members = {"A-B": {}, "C-B": {"element": "truss", "only": "compression"}}
    for analysis in (linear(), path()):
        for load, carried in ((1.0, 0.0), (-1.0, -1.0)):
            data = frame(
                nodes, members, {"A": FIXED[2], "C": PINNED[2]}, nodal("B", fy=load), analysis
            )
            assert run(data).member_force("C-B", "N")[-1] == pytest.approx(carried, abs=2e-4)


@pytest.mark.parametrize("element", ["cable", "catenary"])
def test_wind_swings_a_cable_into_the_plane_of_its_load(element):
    nodes, member = {"A": (0, 0, 0), "B": (50, 0, 0)}, {"weight": 0.3, "length": 52}
    data = rig(nodes, {"A-B": member | {"element": element}}, {"member": [spread("A-B", "Y", 0.4)]})
    h, _ = irvine([50, 0], 0.5, 52)
    assert run(data).steps[-1].reactions[1, :3] == pytest.approx([h, -0.4 * 26, 0.3 * 26])


@pytest.mark.parametrize("element", ["cable", "catenary"])
def test_a_point_load_divides_the_cable(element):
    member, loads = {"element": element, "weight": 0.3, "length": 52}, [point("A-B", "Y", -9, 0.25)]
    result = run(rig({"A": (0, 0), "B": (50, 4)}, {"A-B": member}, {"member": loads}))

    def miss(x):
        return reach(*x, 0.3, 13) + reach(x[0], x[1] - 9 - 3.9, 0.3, 39) - [50, 4]

    h, v = fsolve(miss, [25, 12], xtol=1e-12)
    assert result.steps[-1].reactions[0, :2] == pytest.approx([-h, v])


def test_a_rising_load_along_a_taut_cable_is_shared_by_the_lever_rule():
    loads, member = {"member": [spread("A-B", "Y", 0, -0.03)]}, {"element": "cable", "length": 49.9}
    result = run(rig({"A": (0, 0), "B": (50, 0)}, {"A-B": member}, loads))
    assert result.steps[-1].reactions[:, 1] == pytest.approx([0.2495, 0.499], rel=2e-3)


def test_self_weight_does_not_add_a_cables_weight_again():
    data = rig({"A": (0, 0), "B": (50, 0)}, {"A-B": {"element": "cable", "length": 52}})
    data["materials"] = {"m": ROPE | {"weight": 80}}
    data["load_cases"]["P"] = {"self_weight": 1}
    assert run(data).reaction("A", "fy") == pytest.approx(0.08 * 26)


def test_a_linear_analysis_has_the_stiffness_of_the_sagging_cable():
    member = {"A-B": {"element": "catenary", "weight": 0.3, "length": 50.5}}
    moved = {"settlements": [{"node": "B", "ux": 0.01}]}
    result = run(rig({"A": (0, 0), "B": (50, 0)}, member, moved, linear()))
    before, now, after = (irvine([50 + step, 0], 0.3, 50.5)[0] for step in (-1e-4, 0, 1e-4))
    assert result.reaction("B", "fx") == pytest.approx(now + (after - before) * 50, rel=1e-6)


def test_buckling_counts_the_prestress_but_does_not_scale_it():
    """A pinned strut carries a long tie's pull, and the load makes up the rest of Euler's."""
    nodes = {"A": (0, 0), "B": (0, 5), "C": (0, -995)}
    members = {"A-B": {}, "C-B": {"element": "cable", "section": "strand", "tension": 1000}}
    supports, sections = {"A": PINNED[2], "B": ["ux"], "C": PINNED[2]}, {"strand": STRAND}
    data = frame(nodes, members, supports, nodal("B", fy=-1), buckling(), sections=sections)
    euler = pi**2 * 2e8 * 0.1 * 0.2**3 / 12 / 25
    assert run(data).buckling_factors[0] == pytest.approx(euler - 1000, rel=2e-3)


def test_a_pendulum_swings_out_to_the_line_of_its_load():
    nodes, member = {"A": (0, 0, 0), "B": (0, 0, -10)}, {"A-B": {"element": "cable"}}
    stages = staged({"loads": {"G": 1}}, {"loads": {"P": 1}, "until": until("B", "ux", 8)})
    data = rig(nodes, member, nodal("B", fx=1), stages, "B")
    data["load_cases"]["G"] = nodal("B", fz=-3)
    length = 10 * (1 + 5 / EA)
    assert run(data).factors[-1] == pytest.approx(3 * 8 / sqrt(length**2 - 64), rel=1e-6)


def test_a_cable_that_cannot_hang_as_asked_is_named():
    member = {"A-B": {"element": "cable", "sag": 2}}
    with pytest.raises(ModelError, match="'A-B'.*no weight"):
        run(rig({"A": (0, 0), "B": (50, 0)}, member))
