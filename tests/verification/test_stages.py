"""Construction in stages, against superposition of textbook cases."""

from math import cos, sin

import numpy as np
import pytest

from core.results.summary import summary
from tests.frames import EA, EI, FIXED, PINNED, STEEL, frame, nodal, run, spread, staged

BEAMS = ["beam", "corotational", "hinge", "fibre", "layered"]
STRONG = STEEL | {"fy": 1e8}


def line(dimension, **places):
    return {name: (x, 0, 0)[:dimension] for name, x in places.items()}


@pytest.mark.parametrize(
    ("element", "dimension"), [(e, d) for e in BEAMS for d in (2, 3) if (e, d) != ("layered", 3)]
)
def test_a_new_segment_follows_the_tangent_and_is_born_unstressed(element, dimension):
    members = {"A-B": {}, "B-C": {"element": element}}
    stages = staged({"loads": {"P": 1}}, {"loads": {}, "add": ["B-C"]}, {"loads": {"P": -1}})
    stiff = {"shape": "rectangle", "b": 0.2, "h": 0.2}
    nodes, moment = line(dimension, A=0, B=4, C=7), nodal("B", mz=2 * EI / 4)
    result = run(frame(nodes, members, {"A": FIXED[dimension]}, moment, stages, STRONG, stiff))
    first, second, third = summary(result)["stages"]
    assert "C" not in first["displacements"] and "B-C" not in first["members"]
    tip = [second["displacements"]["C"][key] for key in ("ux", "uy", "rz")]
    assert tip == pytest.approx([4 * sin(1) + 3 * cos(1) - 7, 4 - 4 * cos(1) + 3 * sin(1), 1], 1e-4)
    assert np.abs(list(second["members"]["B-C"]["start"].values())).max() < 1e-4
    assert np.abs(list(third["displacements"]["C"].values())).max() < 1e-7


def test_spans_made_continuous_share_only_the_later_load():
    nodes = line(2, A=0, B=6, C=6.001, D=12.001)
    members, supports = {"A-B": {}, "B-C": {}, "C-D": {}}, {"A": PINNED[2], "B": ["uy"]}
    supports |= {"C": [], "D": PINNED[2]}
    loads = {"member": [spread(name, "Y", -0.01) for name in ("A-B", "C-D")]}
    stages = staged({"loads": {"P": 1}}, {"loads": {"P": 2}, "add": ["B-C"]})
    data = frame(nodes, members, supports | {"D": FIXED[2]}, loads, stages)
    # The later load meets a beam on three supports, clamped at one end: M = −3qL²/28 at B.
    moment = run(data).member_force("A-B", "Mz", 1.0)[-1]
    assert moment == pytest.approx(-3 * 0.02 * 36 / 28, rel=2e-3)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_removed_prop_hands_its_force_over_gradually(dimension):
    up = "yz"[dimension - 2]
    nodes = line(dimension, A=0, B=4) | {"C": (4, 0, -1)[:: 4 - dimension]}
    members, supports = {"A-B": {}, "C-B": {"element": "truss"}}, {"A": FIXED[dimension]}
    stages = staged({"loads": {"P": 1}}, {"loads": {}, "remove": ["C-B"]})
    loads = {"member": [spread("A-B", up.upper(), -0.1)]}
    result = run(frame(nodes, members, supports | {"C": PINNED[dimension]}, loads, stages))
    later = np.array([step.stage == 1 for step in result.steps])
    expected = -0.1 * 4**4 / (8 * EI) * result.factors[later]
    assert result.displacement("B", f"u{up}")[later] == pytest.approx(expected, abs=1e-7)
    assert result.reaction("A", f"f{up}")[-1] == pytest.approx(0.4)


@pytest.mark.parametrize("element", ["truss", "cable", "catenary"])
def test_a_stay_comes_with_its_prestress(element):
    nodes = line(2, A=0, B=4) | {"C": (4, 3)}
    stay = {"element": element, "section": "rod", "tension": 0.5}
    stages = staged({"loads": {"P": 1}}, {"loads": {}, "add": ["C-B"]})
    data = frame(
        nodes,
        {"A-B": {}, "C-B": stay},
        {"A": FIXED[2], "C": PINNED[2]},
        nodal("B", fy=-1),
        stages,
        sections={"rod": {"shape": "general", "A": 1e-5}},
    )
    beam, rod, result = 3 * EI / 64, 2e3 / 3, run(data)
    left = 0.5 * beam / (beam + rod)
    assert result.member_force("C-B", "N")[-1] == pytest.approx(left, rel=1e-3)
    assert result.displacement("B", "uy")[-1] == pytest.approx((left - 1) / beam, rel=1e-3)


def test_a_member_that_is_replaced_returns_without_its_old_stress():
    nodes, bar = line(2, A=0, B=2), {"element": "truss"}
    stages = staged(
        {"loads": {"P": 1}},
        {"loads": {}, "remove": ["A-B-2"]},
        {"loads": {"P": 1}, "add": ["A-B-2"]},
    )
    supports = {"A": PINNED[2], "B": ["uy"]}
    result = run(frame(nodes, {"A-B": bar, "A-B-2": bar}, supports, nodal("B", fx=10), stages))
    forces = [result.member_force(name, "N")[-1] for name in ("A-B", "A-B-2")]
    assert forces == pytest.approx([15, 5], rel=1e-5)
    assert result.displacement("B", "ux")[-1] == pytest.approx(30 / EA, rel=1e-5)


def test_a_removed_member_takes_its_own_load_away():
    nodes, stages = line(2, A=0, B=3, C=5), staged({"loads": {"P": 1}}, {"remove": ["B-C"]})
    loads = {"member": [spread("A-B", "Y", -1), spread("B-C", "Y", -2)]}
    result = run(frame(nodes, {"A-B": {}, "B-C": {}}, {"A": FIXED[2]}, loads, stages))
    assert result.steps[-1].reactions[0] == pytest.approx([0, 3, 4.5], abs=1e-5)
