import numpy as np
import pytest

from core.analysis.run import solve
from core.model.schema import Linear, LoadCase, Material, Member, MemberLoad, Model, Section
from core.results.envelopes import envelopes

SPAN, Q, P, AT = 8.0, 3.0, 20.0, 0.25


@pytest.fixture(scope="module")
def beam():
    """Simply supported: a uniform load, a point load, or half the uniform load lifting it."""
    model = Model(
        dimension=2,
        materials={"s": Material(E=2e8)},
        sections={"s": Section("rectangle", b=0.2, h=0.4)},
        nodes={"A": (0, 0), "B": (SPAN, 0)},
        members={"m": Member(("A", "B"), "s", "s")},
        supports={"A": ("ux", "uy"), "B": ("uy",)},
        load_cases={
            "q": LoadCase(member=(MemberLoad("m", "distributed", "Y", values=(-Q,)),)),
            "P": LoadCase(member=(MemberLoad("m", "force", "Y", value=-P, at=AT),)),
        },
        analyses={"q": Linear({"q": 1}), "P": Linear({"P": 1}), "lift": Linear({"q": -0.5})},
    )
    return envelopes([solve(model, name) for name in model.analyses])


def test_the_bounds_of_the_moment_are_those_of_statics(beam):
    own = beam.members["m"]
    x = own.position * SPAN
    uniform, point = Q * x * (SPAN - x) / 2, P * np.minimum(x * (1 - AT), AT * (SPAN - x))
    assert own.high[:, 5] == pytest.approx(np.maximum(uniform, point), abs=1e-9)
    assert own.low[:, 5] == pytest.approx(-uniform / 2, abs=1e-9)


def test_each_bound_names_the_analysis_that_gives_it(beam):
    (least, by_least), (most, by_most) = beam.members["m"].at(AT, "Mz")
    assert (beam.names[by_least], beam.names[by_most]) == ("lift", "P")
    assert most == pytest.approx(P * SPAN * AT * (1 - AT))
    assert least == pytest.approx(-Q * SPAN**2 * AT * (1 - AT) / 4)


def test_both_sides_of_a_jump_in_shear_are_kept(beam):
    own = beam.members["m"]
    before, after = np.flatnonzero(np.isclose(own.position, AT))
    assert own.high[before, 1] == pytest.approx(P * (1 - AT))
    assert own.low[after, 1] == pytest.approx(-P * AT)
