"""Small models with every kind of thing that an edit has to carry, and their linear answers."""

import numpy as np
import pytest
from msgspec.structs import replace

from core.analysis.run import solve
from core.model import schema as s
from core.model.geometry import node_coordinates

SECTIONS = {
    "deep": s.Section("rectangle", b=0.1, h=0.3),
    "thin": s.Section("rectangle", b=0.12, h=0.15),
}
MATERIALS = {"wood": s.Material(E=1e7, expansion=1e-5)}


def _member_loads(directions):
    for index, axis in enumerate(directions):
        yield s.MemberLoad("beam", "force", axis, value=3.0 + index, at=0.5)
        yield s.MemberLoad(
            "beam", "distributed", axis, values=(-1, -4, 2, index), start=0.2, end=0.9
        )
    yield s.MemberLoad("post", "distributed", "y", values=(2.0,))


@pytest.fixture
def plane():
    beam = s.Member(
        ("B", "C"),
        "wood",
        "deep",
        profile=((0, "deep"), (0.6, "thin"), (0.6, "deep"), (1, "deep")),
        releases=s.Releases(end=("rz",)),
        end_springs=s.EndSprings(start={"rz": 900.0}),
        rigid_ends=(0.2, 0.1),
    )
    loads = (
        *_member_loads("XYxy"),
        s.MemberLoad("beam", "moment", "z", value=2.0, at=0.3),
        s.MemberLoad("beam", "distributed_moment", "Z", values=(1.0, -2.0)),
        s.MemberLoad("beam", "temperature", value=20.0, gradient_y=50.0),
    )
    case = s.LoadCase(
        nodal=(s.NodalLoad("B", fx=4, fy=-2, mz=1.5),),
        member=loads,
        settlements=(s.Settlement("A", ux=0.002, rz=0.001), s.Settlement("D", uy=-0.003)),
    )
    return s.Model(
        dimension=2,
        materials=MATERIALS,
        sections=SECTIONS,
        nodes={"A": (0.0, 0.0), "B": (0.0, 3.0), "C": (4.0, 4.0), "D": (5.0, 0.0)},
        members={
            "post": s.Member(("A", "B"), "wood", "deep"),
            "beam": beam,
            "leg": s.Member(("C", "D"), "wood", "thin"),
        },
        supports={"A": ("ux", "uy", "rz"), "D": ("uy",)},
        support_axes={"D": s.SupportAxes((0.8, 0.6))},
        springs={"D": {"ux": 300.0}, "C": {"ux": 50.0}},
        load_cases={"P": case},
        analyses={"main": s.Linear({"P": 1.0})},
    )


@pytest.fixture
def space(plane):
    loads = (
        *_member_loads("XYZxyz"),
        *(s.MemberLoad("beam", "moment", a, value=i + 1.0, at=0.3) for i, a in enumerate("XYZxyz")),
        s.MemberLoad("beam", "temperature", value=20.0, gradient_y=50.0, gradient_z=-80.0),
    )
    case = s.LoadCase(
        nodal=(s.NodalLoad("B", 4, -2, 1, 0.5, -1, 1.5),),
        member=loads,
        settlements=(
            s.Settlement("A", 0.002, 0, 0.001, 0.001, -0.002),
            s.Settlement("D", uz=0.003),
        ),
    )
    return replace(
        plane,
        dimension=3,
        nodes={"A": (0.0, 0, 0), "B": (0.0, 0, 3), "C": (4.0, 1, 4), "D": (5.0, 3, 0)},
        members=plane.members | {"leg": replace(plane.members["leg"], y_axis=(1.0, 1.0, 0.0))},
        supports={"A": s.FREEDOMS[3], "D": ("uy", "uz", "rx")},
        support_axes={"D": s.SupportAxes((0.8, 0.6, 0.0), (0.0, 1.0, 1.0))},
        load_cases={"P": case},
    )


@pytest.fixture(params=["plane", "space"])
def model(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def answers():
    """(nodes, 4, 3): translations, rotations, forces and moments, at the nodes in these places."""

    def at(model, points):
        result = solve(model, "main")
        assert result.status == "complete", result.message
        gaps = np.linalg.norm(node_coordinates(model) - np.array(points)[:, None], axis=2)
        assert gaps.min(axis=1).max() < 1e-9
        rows, step = gaps.argmin(axis=1), result.steps[-1]
        columns = [s.FREEDOMS[3].index(dof) for dof in s.FREEDOMS[model.dimension]]
        values = np.zeros((len(rows), 2, 6))
        values[:, 0, columns] = 1000 * step.displacements[rows]
        values[:, 1, columns] = step.reactions[rows]
        return values.reshape(-1, 4, 3)

    return at
