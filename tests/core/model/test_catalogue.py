import math

import pytest

from core.model import catalogue

INCH = 0.0254


def test_a_w_shape_has_the_aisc_values():
    shape = catalogue.find("W12x87")
    found = shape.A / INCH**2, shape.Iz / INCH**4, shape.Iy / INCH**4, shape.J / INCH**4
    assert found == pytest.approx((25.6, 740, 241, 5.10))
    assert (shape.Zz / INCH**3, shape.Zy / INCH**3) == pytest.approx((132, 60.4))


def test_a_european_shape_has_the_values_of_the_makers_tables():
    shape = catalogue.find("HEB300")
    found = shape.A * 1e4, shape.Iz * 1e8, shape.Iy * 1e8, shape.J * 1e8
    assert found == pytest.approx((149.1, 25170, 8563, 185.0))


def test_every_row_agrees_with_its_own_sizes():
    for shape in map(catalogue.find, catalogue.names()):
        h, b, tf, tw, r = shape.h, shape.b, shape.tf, shape.tw, shape.r
        corners = 4 - math.pi
        area = {
            "i": 2 * b * tf + (h - 2 * tf) * tw + corners * r**2,
            "box": b * h - (b - 2 * tf) * (h - 2 * tf) - corners * (r**2 - (r - tf) ** 2),
            "tube": math.pi * (h - tf) * tf,
        }[shape.shape]
        assert area == pytest.approx(shape.A, rel=0.02), shape.name
        assert 1.05 < shape.Zz / (2 * shape.Iz / h) < 1.6, shape.name
        assert shape.Iz >= shape.Iy


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("w 12 × 87", "W12x87"),
        ("W6X8.5", "W6x8.5"),
        ("HE 300 B", "HEB300"),
        ("HE-A 340", "HEA340"),
        ("ipe-300", "IPE300"),
        ("HSS6X6X.5", "HSS6x6x1/2"),
        ("HSS 3 1/2 x 2 1/2 x 1/4", "HSS3-1/2x2-1/2x1/4"),
        ("HSS6.625X.28", "HSS6.625x0.280"),
    ],
)
def test_names_are_found_as_people_write_them(typed, name):
    assert catalogue.find(typed).name == name


def test_no_two_shapes_answer_to_one_spelling():
    assert [catalogue.find(name.lower()).name for name in catalogue.names()] == catalogue.names()


@pytest.mark.parametrize("typed", ["", "W12", "W12x88", "1/0", "9" * 5000, "节点"])
def test_an_unlisted_name_is_not_guessed(typed):
    assert catalogue.find(typed) is None
    assert len(catalogue.nearest(typed)) <= 3


def test_suggestions_are_the_neighbours_in_the_series():
    assert catalogue.nearest("W12x88") == ["W12x87", "W12x96", "W12x79"]
    assert catalogue.nearest("HBE300")[0] in ("HEB300", "HEA300")


def test_search():
    assert catalogue.search("") == catalogue.names()
    assert catalogue.search("heb 100") == ["HEB100", "HEB1000"]
    assert catalogue.search("HE300B") == ["HEB300"]
    assert {name[:4] for name in catalogue.search("w12")} == {"W12x"}
