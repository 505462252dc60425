import msgspec
import pytest
from msgspec.structs import replace

from core.errors import ModelError
from core.model import schema as s
from core.model.edits import names, removal
from core.model.edits.loads import add_loads
from core.model.edits.queries import groups, named
from core.model.edits.restraints import set_support
from core.model.edits.selection import Selection
from core.model.validation import validate


@pytest.fixture
def staged(plane):
    stages = (s.Stage({"P": 1}, s.Until(node="D", dof="ux", value=1.0)), s.Stage(remove=("beam",)))
    flaw = s.Imperfection("buckle", amplitude=0.01, bow=(0.001,), members=("beam",))
    path = s.Nonlinear(stages, (("D", "ux"), ("B", "ux")), flaw)
    return replace(plane, analyses={"buckle": s.Buckling({"P": 1}), "path": path})


@pytest.mark.parametrize(
    ("rename", "old"),
    [
        (names.rename_node, "D"),
        (names.rename_node, "B"),
        (names.rename_member, "beam"),
        (names.rename_material, "wood"),
        (names.rename_section, "thin"),
        (names.rename_case, "P"),
        (names.rename_analysis, "buckle"),
    ],
)
def test_renaming_is_replacing_the_name_everywhere(staged, rename, old):
    expected = msgspec.json.encode(staged).decode().replace(f'"{old}"', '"节点1"')
    assert msgspec.json.encode(rename(staged, old, "节点1")).decode() == expected


@pytest.mark.parametrize(("new", "cause"), [("B", "already called"), (" ", "empty")])
def test_a_bad_name_is_refused(plane, new, cause):
    with pytest.raises(ModelError, match=cause):
        names.rename_node(plane, "A", new)


def test_a_deleted_node_leaves_no_trace(staged):
    left = removal.delete(staged, Selection(["D"]))
    validate(left)
    assert b'"D"' not in msgspec.json.encode(left)
    assert list(left.members) == ["post", "beam"]


def test_deleting_the_last_bowed_member_does_not_bow_the_rest(staged):
    flaw = removal.delete(staged, Selection((), ["beam"])).analyses["path"].imperfection
    assert flaw == s.Imperfection("buckle", amplitude=0.01)


def test_bare_ends_go_with_their_members(plane):
    left = removal.delete(replace(plane, springs={}), Selection((), plane.members))
    assert list(left.nodes) == ["A", "B", "D"]  # supported or loaded


def test_what_is_in_use_needs_a_replacement(staged):
    with pytest.raises(ModelError, match="2 members use it"):
        removal.delete_section(staged, "thin")
    with pytest.raises(ModelError, match="3 members use it"):
        removal.delete_material(staged, "wood")
    for left, name in (
        (removal.delete_section(staged, "thin", "deep"), b'"thin"'),
        (removal.delete_case(staged, "P"), b'"P"'),
        (removal.delete_analysis(staged, "buckle"), b'"buckle"'),
    ):
        assert name not in msgspec.json.encode(left)


def test_a_freedom_that_is_let_go_no_longer_settles(plane):
    pinned = set_support(set_support(plane, ["D"], ()), ["A"], ("uy", "ux"))
    assert pinned.supports == {"A": ("ux", "uy")}
    assert pinned.load_cases["P"].settlements == (s.Settlement("A", ux=0.002),)


def test_a_load_replaces_only_its_like(plane):
    loaded = add_loads(plane, "P", [s.NodalLoad("B", fy=-9)])
    assert loaded.load_cases["P"].nodal == (s.NodalLoad("B", fx=4, mz=1.5), s.NodalLoad("B", fy=-9))
    assert add_loads(loaded, "P", [s.NodalLoad("B", fy=-9)]) == loaded


def test_things_are_found_by_property_and_by_name(plane):
    assert groups(plane, "Section")["thin"] == Selection((), ["beam", "leg"])
    assert groups(plane, "Direction")["vertical"] == Selection((), ["post"])
    assert groups(plane, "X")["0 m"] == Selection(["A", "B"], ["post"])
    assert groups(plane, "Support")["fixed"] == Selection(["A"])
    assert named(plane, "b*") == Selection(["B"], ["beam"])
    assert named(plane, "E") == Selection((), ["beam", "leg"])
