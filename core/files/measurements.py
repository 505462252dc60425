"""Test data to lay over a curve: the columns of numbers in a CSV file or a workbook."""

from collections import Counter
from itertools import zip_longest
from pathlib import Path

import numpy as np

from core.arrays import Floats
from core.errors import ModelError
from core.files.grids import Cell, Grid, Numbers, Row, as_text, is_total, looks_numeric, read_grids

NO_READING = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}


def _is_gap(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in NO_READING


def _is_data(cells: list[Cell]) -> bool:
    return sum(map(looks_numeric, cells)) >= 2


def _headings(above: list[Row], columns: list[int]) -> list[str]:
    """From the last row that names the columns, with the units of a row below it."""
    full = [
        [as_text(cells[c]) if c < len(cells) else "" for c in columns]
        for _, cells in above[-2:]
        if sum(cell != "" for cell in cells) >= min(2, len(columns))
    ]
    if len(full) == 2 and (not all(full[0]) or as_text(above[-2][1][0]).startswith("#")):
        del full[0]
    names = [" ".join(filter(None, parts)) for parts in zip(*full, strict=True)]
    return [name or f"Column {c + 1}" for c, name in zip_longest(columns, names)]


def _columns(grid: Grid, first: int) -> list[tuple[str, Floats]]:
    # A first or last row with a reading that is missing or spoilt still belongs to the data.
    own = [c for c, cell in enumerate(grid.rows[first][1]) if looks_numeric(cell)]
    partly = [
        not is_total(cells) and any(looks_numeric(cells[c]) for c in own if c < len(cells))
        for _, cells in grid.rows
    ]
    partly[first], top = True, first
    while top and partly[top - 1]:
        top -= 1
    if top and len(grid.rows[top - 1][1]) > own[-1]:
        first = top
    last = max(r for r, (_, cells) in enumerate(grid.rows) if partly[r] and _is_data(cells))
    while (
        last + 1 < len(partly)
        and partly[last + 1]
        and grid.rows[last + 1][0] == grid.rows[last][0] + 1
    ):
        last += 1
    rows = [
        (number, cells)
        for number, cells in grid.rows[first : last + 1]
        if not as_text(cells[0]).startswith("#")
    ]
    numeric = Counter(c for _, cells in rows for c, cell in enumerate(cells) if looks_numeric(cell))
    filled = Counter(c for _, cells in rows for c, cell in enumerate(cells) if not _is_gap(cell))
    columns = sorted(c for c in numeric if 2 * numeric[c] >= filled[c])  # not labels or remarks
    if len(columns) < 2:
        return []
    headings = _headings(grid.rows[:first], columns)
    if first and len(grid.rows[first - 1][1]) > 1 and grid.row_word == "line":
        width = max(len(cells) for _, cells in grid.rows[:first])
        for number, cells in rows:
            if any(map(looks_numeric, cells[width:])):
                cause = "it has more cells than there are headings; do commas also mark decimals?"
                raise ModelError(grid.at(number), cause)
    numbers = Numbers(cells[c] for _, cells in rows for c in columns if c < len(cells))
    table = np.full((len(columns), len(rows)), np.nan)
    for row, (number, cells) in enumerate(rows):
        for column, c in enumerate(columns):
            if c < len(cells) and not _is_gap(cells[c]):
                table[column, row] = numbers.read(cells[c], grid.at(number, headings[column]))
    return list(zip(headings, table, strict=True))


def read_columns(path: str | Path) -> list[tuple[str, Floats]]:
    """At least two, each with its heading. A missing reading is NaN.

    Titles above the numbers, notes below them and columns of words are passed over.
    """
    for grid in read_grids(path):
        data = (row for row, (_, cells) in enumerate(grid.rows) if _is_data(cells))
        first = next((r for r in data if not as_text(grid.rows[r][1][0]).startswith("#")), None)
        if first is not None and (columns := _columns(grid, first)):
            return columns
    raise ModelError(str(path), "two columns of numbers are needed, and it has fewer")
