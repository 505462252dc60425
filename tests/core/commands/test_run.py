import csv
import json
import math

import openpyxl
import pytest

from core.commands import solving

NAMES = {"=1+1", "<b>x", 'a"b', "节点1"}


def test_the_summary_gives_the_limit_points_of_the_two_bar_truss(corota, cases):
    status, output, _ = corota("run", cases / "plane-two-bar-truss.json")
    limits = [float(line.split()[4]) for line in output.splitlines() if "Limit point" in line]
    assert status == 0
    assert limits == pytest.approx([767.6748, -767.6748], rel=1e-5)
    assert "uy (m)" in output


def test_one_analysis_can_be_chosen(corota, cases):
    model = cases / "plane-euler-column.json"
    status, output, _ = corota("run", model, "--json", "--analysis", "modes")
    (analysis,) = json.loads(output)["analyses"].values()
    assert status == 0
    assert analysis["buckling_factors"][0] == pytest.approx(math.pi**2 / 4, rel=1e-3)
    status, output, errors = corota("run", model, "--analysis", "mode")
    assert (status, output) == (2, "")
    assert "'main', 'modes'" in errors


@pytest.mark.parametrize(
    ("case", "expected", "word"),
    [("plane-misspelt-node", 2, "rihgt"), ("plane-mechanism", 3, "ux"), ("absent", 2, "absent")],
)
def test_failures_have_their_status_and_one_message(corota, cases, case, expected, word):
    status, _, errors = corota("run", cases / f"{case}.json")
    assert (status, errors.count("\n")) == (expected, 1)
    assert word in errors


@pytest.mark.parametrize("name", ["out.docx", "nowhere/out.csv", "awkward.json"])
def test_a_bad_output_is_refused_before_solving(corota, awkward_model, monkeypatch, name):
    monkeypatch.delattr(solving, "solve_all")
    before = awkward_model.read_bytes()
    status, _, errors = corota("run", awkward_model, "-o", awkward_model.parent / name)
    assert (status, awkward_model.read_bytes()) == (2, before)
    assert name.split("/")[-1] in errors


def test_saved_results_print_the_same_without_solving(corota, awkward_model, tmp_path, monkeypatch):
    _, first, _ = corota("run", awkward_model, "--json", "-o", tmp_path / "out.corota")
    monkeypatch.delattr(solving, "solve_all")
    status, again, _ = corota("run", tmp_path / "out.corota", "--json")
    assert (status, again) == (0, first)
    assert set(json.loads(again)["analyses"]["main"]["stages"][0]["displacements"]) == NAMES


def test_spreadsheets_get_names_as_text_and_numbers_as_numbers(corota, awkward_model, tmp_path):
    assert corota("run", awkward_model, "-o", tmp_path / "a.xlsx", "-o", tmp_path / "a.csv")[0] == 0
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Displacements - main"].rows)[1:]
    assert {(row[0].value, row[0].data_type) for row in rows} == {(name, "s") for name in NAMES}
    assert rows[2][2].value == pytest.approx(-90)
    with open(tmp_path / "a.csv", encoding="utf-8-sig", newline="") as file:
        path = list(csv.DictReader(file))
    assert float(path[-1]["uy at <b>x (cm)"]) == pytest.approx(-90)
    assert {row["Stable"] for row in path} == {"yes", "no"}


def test_a_name_cannot_steer_the_terminal(corota, cases, tmp_path):
    data = json.loads((cases / "loads-central-hinge.json").read_text())
    (tmp_path / "m.json").write_text(json.dumps({**data, "title": "red \x1b[31m"}))
    _, output, errors = corota("run", tmp_path / "m.json")
    assert "\x1b" not in output + errors
