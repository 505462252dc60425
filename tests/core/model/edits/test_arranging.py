import math

import numpy as np
import pytest
from msgspec.structs import replace

from core.errors import ModelError
from core.model import schema as s
from core.model.edits.arranging import copy, extrude, move
from core.model.edits.placing import placed, reflection, shift, turn
from core.model.edits.selection import Selection, everything
from core.model.edits.space import assumptions, to_space
from core.model.geometry import node_coordinates
from core.model.validation import validate

LIKE = s.Member(("", ""), "wood", "thin")


def placements(dimension):
    yield shift((20, 1))
    yield turn(math.pi / 2, (20, 0))
    yield turn(0.7, (40, 3))
    yield reflection((9, 0), (1, 0))
    yield reflection((9, 9), (2, 1))
    if dimension == 3:
        yield turn(2.1, (30, 0, 1), (1, 2, 3))
        yield reflection((0, 0, 9), (1, -1, 3))


def images(values, matrix):
    hand = np.linalg.det(matrix)
    return values @ matrix.T * np.array([1, hand, 1, hand])[:, None]


def test_moved_and_copied_models_give_the_turned_answers(model, answers):
    points = node_coordinates(model)
    before = answers(model, points)
    for placement in placements(model.dimension):
        expected = images(before, placement.matrix)
        moved = move(model, everything(model), placement)
        assert answers(moved, placement(points)) == pytest.approx(expected, abs=1e-6)
        both = copy(model, everything(model), [placement])
        found = answers(both, [*points, *placement(points)])
        assert found == pytest.approx(np.vstack([before, expected]), abs=1e-6)


def test_a_plane_model_gives_the_same_answers_in_space(plane, answers):
    standing = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
    points = node_coordinates(plane)
    expected = images(answers(plane, points), standing)
    for hold_all in (False, True):
        found = answers(to_space(plane, hold_all=hold_all), points @ standing.T)
        assert found == pytest.approx(expected, abs=1e-6)


def test_space_takes_targets_and_says_what_it_assumed(plane):
    stage = s.Stage({"P": 1}, s.Until(node="B", dof="rz", value=0.1))
    path = s.Nonlinear((stage,), (("B", "uy"),), s.Imperfection(sway=(0.005,)))
    bar = s.Member(("B", "E"), "wood", "plain", "truss")
    plane = replace(
        plane,
        sections=plane.sections | {"plain": s.Section("general", A=1.0, Iz=2.0)},
        nodes=plane.nodes | {"E": (2.0, 1.0)},
        members=plane.members | {"bar": bar, "leg": s.Member(("C", "D"), "wood", "plain")},
        analyses={"main": path},
    )
    space = to_space(plane)
    validate(space)
    assert space.analyses["main"].stages[0].until == s.Until(node="B", dof="ry", value=-0.1)
    assert space.analyses["main"].track == (("B", "uz"),)
    assert space.supports["E"] == ("uy",)
    assert "B" not in space.supports
    assert "“plain”" in assumptions(plane)[0]


def test_a_quarter_turn_leaves_round_numbers_and_plain_supports(plane):
    plane = replace(plane, support_axes={})
    turned = placed(plane, turn(math.pi / 2))
    assert turned.nodes["C"] == (-4.0, 4.0)
    assert (turned.supports["D"], turned.springs["D"]) == (("ux",), {"uy": 300.0})
    assert not turned.support_axes
    assert turned.load_cases["P"].nodal == (s.NodalLoad("B", fx=2, fy=4, mz=1.5),)


def test_loads_may_keep_their_direction(plane):
    turned = placed(plane, turn(0.3), turn_loads=False)
    assert turned.load_cases["P"].nodal == plane.load_cases["P"].nodal
    assert set(turned.load_cases["P"].member) == set(plane.load_cases["P"].member)


def test_turning_again_and_again_does_not_multiply_loads(plane):
    turned = plane
    for _ in range(12):
        turned = placed(turned, turn(math.pi / 6))
    assert len(turned.load_cases["P"].member) == len(plane.load_cases["P"].member)


def test_what_lies_on_a_mirror_is_not_doubled(plane):
    whole = copy(plane, everything(plane), [reflection((0, 0), (1, 0))])
    assert (len(whole.nodes), len(whole.members)) == (6, 5)
    assert whole.load_cases["P"].nodal == plane.load_cases["P"].nodal
    assert sum(load.member == "post" for load in whole.load_cases["P"].member) == 1


def test_a_full_circle_of_copies_closes(plane):
    ring = copy(plane, Selection((), ["leg"]), [turn(k * math.tau / 7) for k in range(1, 8)])
    assert len(ring.members) == 3 + 6


def test_copies_keep_their_stage_and_may_leave_loads_and_supports(plane):
    path = s.Nonlinear((s.Stage({"P": 1}), s.Stage(add=("post",))))
    plane = replace(plane, analyses={"main": path})
    more = copy(plane, Selection((), ["post"]), [shift((-2, 0))], supports=False, loads=False)
    assert more.analyses["main"].stages[1].add == ("post", "M4")
    assert (more.supports, more.load_cases) == (plane.supports, plane.load_cases)


def test_a_copy_that_overlaps_its_original_is_joined_to_it(plane):
    more = copy(plane, Selection((), ["post"]), [shift((0, -1))], supports=False)
    heights = {tuple(more.nodes[n][1] for n in m.nodes) for m in more.members.values()}
    assert heights == {(-1, 0), (0, 2), (2, 3), (3, 4), (4, 0)}
    assert len(more.members) == 5


def test_a_node_moved_onto_another_merges_and_onto_a_member_splits_it(plane):
    merged = move(plane, Selection(["C"]), shift((-4, -1)))
    assert {name: m.nodes for name, m in merged.members.items()} == {
        "post": ("A", "B"),
        "leg": ("B", "D"),
    }
    assert merged.springs["B"] == {"ux": 50.0}
    landed = move(plane, Selection(["D"]), shift((-5, 1)))
    assert (landed.members["post"].nodes, landed.members["M4"].nodes) == (("A", "D"), ("D", "B"))


def test_a_frame_extrudes_into_bays_and_a_beam_into_storeys(plane):
    space = to_space(plane)
    bays = extrude(space, everything(space), (0, 5, 0), 2, LIKE)
    assert len(bays.nodes) == 12
    assert len(bays.members) == 3 * 3 + 2  # only B has no support or spring
    storeys = extrude(plane, Selection((), ["beam"]), (0, 3), 2, LIKE)
    assert (len(storeys.members), storeys.springs) == (3 + 2 * 3, plane.springs)
    mast = extrude(plane, Selection(["B"]), (0, 2), 3, LIKE)
    assert list(mast.nodes.values())[4:] == [(0, 5), (0, 7), (0, 9)]


def test_absurd_requests_are_refused(plane):
    with pytest.raises(ModelError, match="more than"):
        extrude(plane, everything(plane), (1, 0), 10**9, LIKE)
    with pytest.raises(ModelError, match="no length"):
        extrude(plane, everything(plane), (0, 0), 1, LIKE)
    with pytest.raises(ModelError, match="no direction"):
        reflection((0, 0), (0, 0))
