import pytest
from msgspec.structs import replace

from core.model.edits.blank import new_model
from core.model.edits.selection import Selection
from core.model.problems import problems
from core.model.schema import (
    Linear,
    LoadCase,
    Material,
    Member,
    NodalLoad,
    Nonlinear,
    Section,
    Stage,
)

PUSH = LoadCase(nodal=(NodalLoad("B", fy=-1.0),))


def member(ends, **keys):
    return Member(tuple(ends), **{"material": "steel", "section": "bar", **keys})


SOUND = replace(
    new_model(),
    sections={"bar": Section("circle", d=0.1)},
    nodes={"A": (0.0, 0.0), "B": (2.0, 0.0)},
    members={"AB": member("AB")},
    supports={"A": ("ux", "uy", "rz")},
    load_cases={"load": PUSH},
)


def changed(**tables):
    return replace(SOUND, **{key: getattr(SOUND, key) | more for key, more in tables.items()})


def test_a_sound_model_and_an_empty_one_have_none():
    assert problems(SOUND) == problems(new_model()) == []


@pytest.mark.parametrize(
    ("model", "words", "culprits"),
    [
        (changed(nodes={"C": (5.0, 5.0)}), "No member reaches", Selection("C")),
        (
            changed(nodes={"C": (2.0, 0.0), "D": (2.0, 1.0)}, members={"CD": member("CD")}),
            "coincide",
            Selection("BC"),
        ),
        (changed(members={"BA": member("BA")}), "overlap", Selection((), ["AB", "BA"])),
        (
            changed(nodes={"C": (1.0, 0.0)}, members={"AC": member("AC")}),
            "without a joint",
            Selection("C", ["AB"]),
        ),
    ],
)
def test_faults_of_drawing_name_their_culprits_and_are_mended(model, words, culprits):
    (problem,) = problems(model)
    assert words in problem.text
    assert problem.culprits == culprits
    assert problems(problem.mend(model)) == []


@pytest.mark.parametrize(
    ("model", "culprits", "entry"),
    [
        (changed(members={"AB": member("AB", section="gone")}), Selection((), ["AB"]), None),
        (changed(members={"AB": member("AB", material="it's")}), Selection((), ["AB"]), None),
        (changed(members={"AB": member("AX")}), Selection((), ["AB"]), None),
        (changed(springs={"B": {"uy": -1.0}}), Selection("B"), None),
        (changed(materials={"steel": Material(0.0)}), Selection(), ("materials", "steel")),
        (changed(sections={"bar": Section("circle")}), Selection(), ("sections", "bar")),
        (
            changed(load_cases={"it's": LoadCase(nodal=(NodalLoad("A"), NodalLoad("B", fz=1.0)))}),
            Selection("B"),
            ("load_cases", "it's"),
        ),
        (changed(analyses={"x": Linear({"gone": 1.0})}), Selection(), ("analyses", "x")),
    ],
)
def test_errors_come_first_and_lead_to_their_place(model, culprits, entry):
    first = problems(model)[0]
    assert (first.level, first.culprits, first.entry) == ("error", culprits, entry)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (replace(SOUND, supports={}), "Nothing is supported"),
        (changed(load_cases={"load": LoadCase()}), "There is no load"),
        (changed(load_cases={"wind": PUSH}), "No analysis applies load case 'wind'"),
        (changed(analyses={"idle": Linear()}), "'idle' has no load"),
        (
            changed(
                materials={"steel": Material(1.0)}, load_cases={"load": LoadCase(self_weight=1)}
            ),
            "no material has a weight",
        ),
    ],
)
def test_what_is_missing_is_a_warning(model, words):
    (problem,) = problems(model)
    assert problem.level == "warning"
    assert words in problem.text


def test_a_member_that_replaces_another_in_a_later_stage_does_not_overlap_it():
    stages = Stage({"load": 1.0}), Stage(add=("new",), remove=("AB",))
    assert (
        problems(changed(members={"new": member("AB")}, analyses={"main": Nonlinear(stages)})) == []
    )
