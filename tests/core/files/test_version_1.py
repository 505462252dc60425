"""Files that version 1 wrote. They are never written again: a change of format must read them."""

from math import pi
from pathlib import Path

import pytest

from core.analysis.run import solve
from core.files.model_file import load_model
from core.files.result_file import load_results
from core.files.result_tables import all_tables

FOLDER = Path(__file__).parent / "version_1"
EI, LENGTH, PLASTIC_MOMENT = 2e8 * 0.1 * 0.3**3 / 12, 3.0, 250e3 * 0.1 * 0.3**2 / 4


def check(linear, buckling, collapse):
    assert linear.displacement("节点1", "uy")[-1] == pytest.approx(-10 * LENGTH**4 / (8 * EI), 1e-4)
    assert linear.displacement("D", "uy")[-1] == pytest.approx(-100 / (1.6e5 / 2 + 2e4), 1e-4)
    assert linear.reaction("F", "fx")[-1] == pytest.approx(50, rel=1e-3)
    assert buckling.buckling_factors == pytest.approx([pi**2 * EI / (4 * LENGTH**2)], rel=2e-3)
    assert 100 + collapse.factors[-1] == pytest.approx(PLASTIC_MOMENT / LENGTH, rel=0.01)
    assert [event.kind for event in collapse.events] == ["first-yield", "hinge"]


def test_the_model_still_gives_its_answers():
    model = load_model(FOLDER / "model.json")
    check(*(solve(model, name) for name in model.analyses))


def test_the_results_still_open_with_their_model():
    results = load_results(FOLDER / "results.corota")
    check(*results)
    assert results[0].model == load_model(FOLDER / "model.json")
    assert all(table.rows for result in results for table in all_tables(result))
