import numpy as np
import pytest
from msgspec.structs import replace

from core.errors import ModelError
from core.mechanics.cable_states import cable_state
from core.model import schema as s
from core.model.edits.blank import new_model
from core.model.edits.loads import clip
from core.model.edits.splitting import divide, split
from core.model.geometry import node_coordinates
from core.model.validation import validate


@pytest.mark.parametrize("places", [[0.5], [0.6], [0.1, 0.3, 0.45, 0.9], [0.2, 0.95]])
def test_a_split_member_gives_the_same_answers(model, answers, places):
    cut = split(model, {"beam": [(at, f"at {at}") for at in places]})
    points = node_coordinates(model)
    assert len(cut.members) == 3 + len(places)
    assert answers(cut, points) == pytest.approx(answers(model, points), abs=1e-6)


def test_a_parabolic_load_is_resampled_on_its_piece():
    # 16 x² over the whole member
    load = s.MemberLoad("m", "distributed", "Y", values=(0.0, 4.0, 16.0))
    assert clip(load, "p", 0.5, 1.0) == replace(load, member="p", values=(4.0, 9.0, 16.0))


def test_a_point_load_at_a_cut_acts_once():
    load = s.MemberLoad("m", "force", "Y", value=1.0, at=1 / 3)
    assert clip(load, "a", 0.0, 1 / 3).at == 1.0
    assert clip(load, "b", 1 / 3, 1.0) is None


def test_a_cut_through_a_taper_adds_the_section_there(plane):
    cut = split(plane, {"beam": [(0.3, "E")]})
    middle = cut.sections[cut.members["beam"].profile[-1][1]]
    assert (middle.b, middle.h) == pytest.approx((0.11, 0.225))


def test_a_rigid_end_cannot_be_cut(plane):
    with pytest.raises(ModelError, match="beam.*rigid end"):
        split(plane, {"beam": [(0.02, "E")]})


def test_pieces_inherit_stages_bows_and_divisions(plane):
    stages = (s.Stage({"P": 1}), s.Stage(add=("leg",)), s.Stage(remove=("leg",)))
    path = s.Nonlinear(stages, imperfection=s.Imperfection(bow=(0.001,), members=("leg",)))
    members = plane.members | {"leg": replace(plane.members["leg"], divisions=5)}
    cut = divide(replace(plane, members=members, analyses={"main": path}), ["leg"], 2)
    path = cut.analyses["main"]
    assert path.stages[1].add == path.stages[2].remove == path.imperfection.members == ("leg", "M4")
    assert cut.members["M4"].divisions == 3
    assert cut.nodes["N5"] == (4.5, 2.0)


def _hung(**keys):
    member = s.Member(("A", "B"), "steel", "wire", **keys)
    return replace(
        new_model(),
        sections={"wire": s.Section("circle", d=0.02)},
        nodes={"A": (0.0, 0.0), "B": (40.0, 10.0)},
        members={"c": member},
        supports={"A": ("ux", "uy"), "B": ("ux", "uy")},
    )


@pytest.mark.parametrize("element", s.CABLES)
@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"length": 43.0},
        {"sag": 4.0},
        {"tension": 3.0},
        {"horizontal_tension": 2.0},
        {"tension": 5.0, "weight": 0.0},
    ],
    ids=str,
)
def test_the_pieces_of_a_cable_hang_as_it_did(element, keys):
    model = _hung(element=element, **keys)
    whole = cable_state(model, "c")
    cut = divide(model, ["c"], 3, cable_state)
    validate(cut)
    pieces = [cable_state(cut, name) for name in cut.members]
    assert sum(piece.length for piece in pieces) == pytest.approx(whole.length, rel=1e-9)
    for piece in pieces:
        assert piece.horizontal_tension == pytest.approx(whole.horizontal_tension, rel=1e-6)


def test_a_local_load_on_a_cable_keeps_its_direction():
    model = _hung(element="catenary", sag=8.0)
    case = s.LoadCase(member=(s.MemberLoad("c", "force", "y", value=1.0, at=0.2),))
    cut = divide(replace(model, load_cases={"load": case}), ["c"], 2, cable_state)
    x = np.divide(cut.nodes["N3"], np.hypot(*cut.nodes["N3"]))
    axes = {"x": x, "y": np.array([-x[1], x[0]])}
    total = sum(load.value * axes[load.direction] for load in cut.load_cases["load"].member)
    assert total == pytest.approx(np.array([-1, 4]) / 17**0.5)


def test_a_short_truss_shares_out_its_length():
    cut = split(_hung(element="truss", length=41.0), {"c": [(0.25, "C")]})
    assert [member.length for member in cut.members.values()] == [10.25, 30.75]
