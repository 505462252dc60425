import pytest

from core.files.equilibrium import equilibrium_table
from core.files.result_tables import table
from core.files.sheets import Table
from core.files.text_report import governing


def test_the_tables_of_two_cantilevers(solved):
    result = solved("loads-central-hinge")
    assert table(result, "reactions").rows[0] == pytest.approx(["A", 0, 28, 56])
    assert table(result, "forces").rows[0] == pytest.approx(["A-B", "start", 0, 28, -56])
    extremes = table(result, "extremes")
    row = dict(zip(extremes.headers, extremes.rows[1], strict=True))
    assert (row["min Mz (kN·m)"], row["min Vy (kN)"]) == pytest.approx((-56, -28))


def test_a_member_that_is_not_built_yet_has_no_row(solved):
    result = solved("stage-prop-added")
    assert {row[0] for row in table(result, "forces", result.steps[1]).rows} == {"A-B"}
    assert {row[0] for row in table(result, "forces").rows} == {"A-B", "B-C"}
    assert [row[0] for row in table(result, "displacements", result.steps[1]).rows] == ["A", "B"]


def test_a_long_table_keeps_the_rows_that_govern():
    rows = [[f"N{i}", float(i), float(-abs(i - 30))] for i in range(100)]
    kept = governing(Table("", ["Node", "ux", "uy"], rows), 10)
    assert [row[0] for row in kept.rows] == ["N0", "N30", "N99"]


@pytest.mark.parametrize(
    ("case", "down"), [("loads-central-hinge", [56]), ("stage-prop-added", [1, 2])]
)
def test_the_equilibrium_check_adds_up_the_loads(solved, case, down):
    rows = [row for row in equilibrium_table(solved(case)).rows if row[1] == "Y"]
    assert [-row[2] for row in rows] == pytest.approx(down)


@pytest.mark.parametrize("case", ["cable-point-load-catenary", "cable-shallow", "space-star-dome"])
def test_the_equilibrium_check_closes_with_cables_and_in_space(solved, case):
    rows = equilibrium_table(solved(case)).rows
    assert max(abs(row[4]) for row in rows) < 1e-6 * max(abs(row[2]) for row in rows)
