import numpy as np
import pytest
from openpyxl import Workbook

from core.errors import ModelError
from core.files.measurements import read_columns

VALUES = [[0, 1.25, 2.5], [0, -1200.5, 2400]]


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8"):
        (tmp_path / "test.csv").write_bytes(text.encode(encoding))
        return {name: list(values) for name, values in read_columns(tmp_path / "test.csv")}

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "w,P\n0,0\n1.25,-1200.5\n2.5,2400",
        "w;P\r\n0;0\r\n1,25;-1200,5\r\n2,5;2400\r\n",
        "sep=;\nw;P\n0;0\n1,25;-1.200,5\n2,5;2 400\n",
        'w,P\r"0","0"\r"1.25","-1,200.5"\r2.5,"2,400"\r',
        "w\tP\n0\t0\n1,25\t−1200,5\n2,5\t2,4E3\n",
        "  w     P\n  0   0\n  1.25  -1200.5\n  2.5  2400\n",
        "w P\n0 0\n1,25 -1200,5\n2,5 2400\n",
        "Test 3; north bay,,\n\n,w,P\n,0,0\n,,\n,1.25,-1200.5\n,2.5,2400\n\nEnd of test\n",
        "# 1, 2, 3\nw,P,remark\n0,0,start\n1.25,-1200.5,\n2.5,2400,crack\nTotal,1199.5,3\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_tables_as_people_save_them(read, text, encoding):
    assert read(text, encoding) == dict(zip("wP", VALUES, strict=True))


def test_headings_are_made_up_or_joined_with_their_units(read):
    assert list(read("0,1\n2,3\n")) == ["Column 1", "Column 2"]
    assert list(read("w,P\nmm,kN\n0,1\n2,3\n")) == ["w mm", "P kN"]


def test_a_missing_reading_keeps_its_row(read):
    found = read("w,P\n,1\n2,n/a\n3,4\n5,6\n7\n")
    np.testing.assert_equal(found, {"w": [np.nan, 2, 3, 5, 7], "P": [1, np.nan, 4, 6, np.nan]})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("w;P\n0;0\n1,250;2\n", "line 3, w: '1,250' is ambiguous"),
        ("w;P\n0,5;0\n1.250;2\n", "line 3, w: '1.250' is ambiguous"),
        ("w,P\n0,0\n1,5,2,5\n3,5,4,5\n", "line 3: it has more cells than there are headings"),
        ("w,P\n0,0\n1,1\n2,#DIV/0!\n", "line 4, P: a number is needed, not '#DIV/0!'"),
        ("w,P\n0,0\n1,2024-01-02\n2,2\n", "line 3, P: a number is needed"),
        ("w,P\n0,0\n1,1e999\n", "too large"),
        ('w,P\n0,0\n"1,1\n2,2\n', "line 3: a quotation mark is never closed"),
        ("w\n1\n2\n", "two columns of numbers"),
        ("\n", "empty"),
        pytest.param(f"w,P\n0,0\n1,1\n2,{'1' * 100_000}x\n", "a number is needed", id="long"),
    ],
)
def test_what_is_unclear_is_refused(read, text, message):
    with pytest.raises(ModelError, match=message):
        read(text)


def test_the_first_sheet_with_numbers(tmp_path):
    book = Workbook()
    book.active.append(["About this test"])
    sheet = book.create_sheet("Data")
    for row in [("w", "P"), *zip(*VALUES, strict=True)]:
        sheet.append(row)
    book.save(tmp_path / "test.xlsx")
    assert [list(values) for _, values in read_columns(tmp_path / "test.xlsx")] == VALUES
