import csv

import openpyxl

from core.files.sheets import Table, readable_rows, write_tables

NAMES = ["=1+1", "<b>x", 'a"b', "节点1", "+x", "-x", "@x", "a,b\nc"]
TABLE = Table("Forces [a/b]", ["=Name", "N (kN)"], [[name, -0.1 - 1e-15] for name in NAMES])


def test_csv_marks_formulas_as_text_and_keeps_every_digit(tmp_path):
    write_tables([TABLE], tmp_path / "t.csv")
    with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["'=Name", "N (kN)"]
    assert [row[0] for row in rows] == ["'=1+1", *NAMES[1:4], "'+x", "'-x", "'@x", NAMES[-1]]
    assert float(rows[0][1]) == -0.1 - 1e-15


def test_a_workbook_holds_no_formula_and_takes_any_title(tmp_path):
    odd = Table("x" * 40, ["a"], [["bell\x07"], [float("nan")]])
    write_tables([TABLE, odd, odd], tmp_path / "t.xlsx")
    first, *others = openpyxl.load_workbook(tmp_path / "t.xlsx").worksheets
    assert [(cell.value, cell.data_type) for cell in first["A"][1:]] == [(n, "s") for n in NAMES]
    assert len({sheet.title for sheet in others}) == 2
    assert others[0]["A2"].value == "bell\ufffd"


def test_round_off_is_judged_among_numbers_of_one_unit():
    table = Table("", ["fx (kN)", "fy (kN)", "rz (rad)"], [[1e-13, 50.0, 1e-13]])
    assert readable_rows(table) == [["0", "50", "1e-13"]]
