import pytest
from msgspec.structs import replace

from core.analysis.run import solve
from core.errors import ModelError
from core.model.schema import LoadCase, MemberLoad, Nonlinear, Stage
from core.results.series import Series, parse_series


def test_each_kind_of_quantity_follows_the_statics_of_a_two_bar_truss(solved):
    result = solved("plane-two-bar-truss")
    drop, held, force = (
        parse_series(text, result.model, "").values(result)
        for text in ("B.uy", "A.fy", "A-B.N@0.5")
    )
    assert held == pytest.approx(result.factors / 2, abs=1e-5)
    assert force == pytest.approx(2e4 * ((4 + (1 + drop) ** 2) ** 0.5 / 5**0.5 - 1), abs=1e-5)


def test_a_name_may_hold_the_separators(solved):
    model = replace(solved("plane-two-bar-truss").model, nodes={"a.b@1": (0, 0)})
    assert parse_series("a.b@1.uy", model, "") == Series("displacement", "a.b@1", "uy")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Q.uy", "no node 'Q'"),
        ("B.fy", "no supported node"),
        ("B.uz", "one of"),
        ("A-B.N@2", "0 to 1"),
    ],
)
def test_a_wrong_quantity_is_explained(solved, text, cause):
    with pytest.raises(ModelError, match=cause):
        parse_series(text, solved("plane-two-bar-truss").model, "--x")


def test_the_newest_steps_of_a_live_run_carry_the_earlier_stages_loads(solved):
    """A 4 m cantilever takes 0.07 kN/m twice; at mid-span M = −q 2²/2."""
    model = solved("loads-central-hinge").model
    load = LoadCase(member=(MemberLoad("A-B", "distributed", "Y", values=(-0.07,)),))
    twice = Nonlinear((Stage({"q": 1.0}, control="load", steps=2),) * 2)
    members = {"A-B": replace(model.members["A-B"], divisions=1)}
    nodes, supports = {n: model.nodes[n] for n in "AB"}, {"A": model.supports["A"]}
    model = replace(model, nodes=nodes, supports=supports, members=members)
    result = solve(replace(model, load_cases={"q": load}, analyses={"main": twice}))
    newest = Series("force", "A-B", "Mz", 0.5).values_from(result, len(result.steps) - 2)
    assert newest == pytest.approx([-0.21, -0.28], rel=1e-5)
