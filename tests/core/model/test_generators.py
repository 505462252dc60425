import random

import numpy as np
import pytest

from core.errors import ModelError
from core.model.generators import GENERATORS, Arch, CableNet, Dome, Frame, Truss
from core.model.problems import problems


def drawn_at_random(kind, chance):
    """Anywhere in each number's range, but with few parts."""
    values = {}
    for name, parameter in kind.parameters().items():
        low, high = parameter.low, parameter.high
        if parameter.choices:
            values[name] = chance.choice(parameter.choices)
        elif parameter.whole:
            values[name] = chance.randint(low, min(high, low + 4))
        else:
            values[name] = chance.choice(
                [low, high, getattr(kind, name), chance.uniform(low, high)]
            )
    return kind(**values)


@pytest.mark.parametrize("kind", GENERATORS)
def test_any_allowed_numbers_give_a_sound_model_or_name_the_one_at_fault(kind):
    chance, built = random.Random(5), 0
    labels = {parameter.label for parameter in kind.parameters().values()}
    for generator in (kind(), *(drawn_at_random(kind, chance) for _ in range(40))):
        try:
            model = generator.build()
        except ModelError as error:
            assert error.place in labels, generator
        else:
            built += 1
            assert problems(model) == [], generator
    assert built >= 8


@pytest.mark.parametrize(
    ("numbers", "said"),
    [
        ({"storeys": 0}, "Storeys: must be from 1 to 100"),
        ({"storeys": 2.5}, "whole number"),
        ({"base": "glued"}, "one of fixed, pinned"),
        ({"storeys": 100, "bays_x": 60, "bays_y": 60}, "members"),
    ],
)
def test_numbers_out_of_range_are_refused(numbers, said):
    with pytest.raises(ModelError, match=said):
        Frame(**numbers).build()


def downward_load(model, case):
    loads, up = model.load_cases[case], "fy" if model.dimension == 2 else "fz"
    total = sum(getattr(load, up) for load in loads.nodal)
    for load in loads.member:
        first, last = (np.array(model.nodes[node]) for node in model.members[load.member].nodes)
        total += load.values[0] * np.linalg.norm(last - first)
    return -total


@pytest.mark.parametrize("loaded", ["beams", "joints"])
@pytest.mark.parametrize(("bays_y", "depth"), [(0, 5), (2, 10)])
def test_a_frames_floors_carry_the_load_on_their_area(loaded, bays_y, depth):
    frame = Frame(4, 3, bays_y, width_x=7, width_y=5, setback=1, floor_load=2, loaded=loaded)
    assert downward_load(frame.build(), "gravity") == pytest.approx(2 * depth * (21 + 3 * 14))


def test_loads_on_plan_add_up():
    assert downward_load(Arch("circle", rise=15).build(), "load") == pytest.approx(600, rel=1e-5)
    assert downward_load(Truss().build(), "deck") == pytest.approx(20 * 32)
    assert downward_load(CableNet().build(), "snow") == pytest.approx(36**2)


@pytest.mark.parametrize("pattern", ["Pratt", "Howe", "Warren"])
@pytest.mark.parametrize("panels", [2, 5, 8])
def test_trusses_are_statically_determinate(pattern, panels):
    model = Truss(pattern, panels=panels).build()
    assert len(model.members) + 3 == 2 * len(model.nodes)


def test_a_domes_nodes_lie_on_its_sphere():
    points = np.array(list(Dome(span=30, rise=5).build().nodes.values()))
    assert np.linalg.norm(points - (0, 0, -20), axis=1) == pytest.approx(25)
