"""Cells to and from the clipboard of a spreadsheet."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from core.errors import ModelError
from core.files.sheets import FORMULA_START
from core.model.quantities import parse_quantity
from core.model.schema import Model
from core.model.units import tidy
from gui.panels.tables.columns import Column
from gui.panels.tables.sheets import Row, Sheet

Cells = list[list[str]]
_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?")
_ALIASES = {"id": "name", "label": "name", "from": "start", "to": "end", "supports": "held"}
_ALIASES |= {"support": "held", "i": "start", "j": "end", "load case": "case"}


def to_clipboard(columns: Sequence[Column], rows: Cells) -> str:
    """A name that a spreadsheet would take for a formula gets its apostrophe."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        [
            f"'{cell}" if not _is_number(column, cell) and FORMULA_START.match(cell) else cell
            for column, cell in zip(columns, row, strict=True)
        ]
        for row in rows
    )
    return text.getvalue()


def _is_number(column: Column, cell: str) -> bool:
    return column.numeric and ";" not in cell


def split_cells(text: str, several: bool = False) -> Cells:
    """Tabs, or else semicolons or commas. With `several`, a lone `1; 2` is one cell."""
    text = text.lstrip("\ufeff").replace("\0", "")
    lines = [line for line in text.splitlines() if line.strip()]
    if "\t" in text or (several and all(re.fullmatch(r"'?[-\d\s.,;e]+", x) for x in lines)):
        delimiter = "\t"
    elif ";" in text:
        delimiter = ";"
    else:
        decimals = all(re.fullmatch(r"\s*[-−]?[\d.]+,[\d.e-]+\s*\D*", line) for line in lines)
        delimiter = "\t" if decimals else ","
    try:
        rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=delimiter))
    except csv.Error as error:
        raise ModelError("pasted cells", str(error)) from None
    return [[_unmarked(cell.strip()) for cell in row] for row in rows]


def _unmarked(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA_START.match(cell[1:]) else cell


def _decimal_comma(rows: Cells) -> bool | None:
    """What the numbers that can be read in only one way say about the others."""
    cells = [cell.lstrip("-−") for row in rows for cell in row]
    comma, point = (
        any(re.fullmatch(rf"(0{m}\d+|\d+{m}(\d\d?|\d{{4,}})|\d{{4,}}{m}\d+)", c) for c in cells)
        for m in (",", r"\.")
    )
    return None if comma == point else comma


def _headings(row: list[str], columns: Sequence[Column]) -> list[tuple[Column, str]] | None:
    """The columns that a row of headings names, each with the unit in its brackets."""
    known = {column.key: column for column in columns}
    known = {alias: known[key] for alias, key in _ALIASES.items() if key in known} | known
    known |= {column.title.casefold(): column for column in columns}
    parts = [match.groups("") if (match := _HEADING.fullmatch(c)) else (c, "") for c in row]
    if sum(title.casefold() in known for title, _ in parts) < max(2, sum(map(bool, row)) / 2):
        return None
    for title, _ in parts:
        if title and title.casefold() not in known:
            raise ModelError("pasted cells", f"this table has no column “{title}”")
    spare = Column("", "", "computed")
    return [(known.get(title.casefold(), spare), unit) for title, unit in parts]


def pasted(
    sheet: Sheet,
    model: Model,
    rows: Cells,
    keys: Sequence[Any],
    first_column: int,
    comma: bool | None,
) -> list[tuple[Any, Row]]:
    """The edits for cells laid over the rows with these keys, and on past their end.

    Rows that bring their own names go to the nodes or members of those names, or make new ones.
    """
    columns = sheet.columns(model)
    while rows and not any(rows[-1]):
        rows = rows[:-1]
    wide = any(len(row) > 1 for row in rows)
    lines = [(n, row) for n, row in enumerate(rows, 1) if any(row) or not wide]
    targets = [(column, "") for column in columns[first_column:]]
    for place, (_, row) in enumerate(lines[:6]):
        if headings := _headings(row, columns):
            targets, lines = headings, lines[place + 1 :]
            break
    else:
        # A title above the table: words alone in the first cell, over rows of three or more.
        while len(lines) > 1 and not any(lines[0][1][1:]) and sum(map(bool, lines[-1][1])) > 2:
            lines = lines[1:]
    if (said := _decimal_comma([row for _, row in lines])) is not None:
        comma = said
    by_name = wide and any(column.key == "name" for column, _ in targets)
    edits, seen = [], set()
    for index, (number, cells) in enumerate(lines):
        key = keys[index] if index < len(keys) else None
        if any(cells[len(targets) :]):
            raise ModelError(f"pasted row {number}", "it runs past the table's last column")
        changes = _read(sheet, model, key, targets, cells or [""], comma, number)
        if by_name and (name := changes.get("name")):
            if name in seen:
                raise ModelError(f"pasted row {number}", f"the name “{name}” is given twice")
            seen.add(name)
            key = name if name in getattr(model, sheet.table) else None
        if key is None and (lacking := [c for c in sheet.required if c not in changes]):
            title = next(column.title for column in columns if column.key == lacking[0])
            raise ModelError(f"pasted row {number}", f"a new row needs its {title}")
        edits.append((key, changes))
    return edits


def _read(
    sheet: Sheet,
    model: Model,
    key: Any,
    targets: list[tuple[Column, str]],
    cells: list[str],
    comma: bool | None,
    number: int,
) -> Row:
    old, changes = {} if key is None else sheet.row(model, key), {}
    # A cell's unit may depend on another cell of its row, so names are read first.
    for (column, unit), cell in sorted(
        zip(targets, cells, strict=False), key=lambda p: p[0][0].numeric
    ):
        if column.sort == "computed":
            continue
        kind = sheet.kind(old | changes, column.key) or column.kind
        try:
            value = column.read(cell, model.units, kind, comma)
            if unit and cell[-1:].isdigit() and column.sort in ("number", "numbers"):
                scale = parse_quantity(f"1 {unit}", kind, model.units)
                several = isinstance(value, tuple)
                value = tuple(tidy(v * scale) for v in value) if several else tidy(value * scale)
        except ModelError as error:
            raise ModelError(f"pasted row {number}, {column.title}", error.cause) from None
        changes[column.key] = value
    return changes
