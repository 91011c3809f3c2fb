"""Unusual layouts: a ZBase rod file, a table with its dates along a row, and negatives in brackets."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from softsettle.io.tables import dates
from softsettle.io.tables.account import LEFT_OUT
from softsettle.io.tables.cells import Cell, Row, is_value
from softsettle.io.tables.finding import with_headings
from softsettle.io.tables.grid import Grid
from softsettle.io.tables.headings import split_heading
from softsettle.io.tables.layout import MAX_TITLE_ROWS
from softsettle.io.tables.numbers import is_gap
from softsettle.io.tables.table import DataTable
from softsettle.site.readings.clock import DAY
from softsettle.site.readings.meanings import named

_ZBASE = ("rod", "date", "status", "top", "base", "surface", "settlement_m", "fill_m", "drift", "x", "y")
_LEAST_ACROSS = 4
_BRACKETED = re.compile(r"\( ?(\d[\d.,]*) ?\)")


def zbase_table(grid: Grid, is_heading: Callable[[str], bool]) -> DataTable | None:
    """A rod file has no headings: its first full row is already a name, a date and nine numbers."""
    first = next((row for row in grid.rows if len(row.cells) >= len(_ZBASE)), None)
    if (
        first is None
        or len(first.cells) != len(_ZBASE)
        or not all(is_value(cell) or is_gap(cell) for cell in first.cells[1:])
    ):
        return None
    above = [str(cell) for row in grid.rows if row.line < first.line for cell in row.cells]
    if not _is_date(first.cells[1]) or _is_date(first.cells[2]) or any(map(is_heading, above)):
        return None
    return with_headings(grid, _ZBASE, [row for row in grid.rows if row.line >= first.line], Row(0, ()))


def explain_zbase(table: DataTable) -> None:
    """The columns of a rod file are fixed, so those that are not used need no warning."""
    for column in table.columns:
        if not table.is_explained(column) and not column.meaning:
            table.explain(column, LEFT_OUT)


def upright(grid: Grid) -> Grid:
    """A table with a row for each gauge, turned to have a column for each."""
    at = next((i for i, row in enumerate(grid.rows[:MAX_TITLE_ROWS]) if _times_across(row)), None)
    if at is None or not (gauges := [row for row in grid.rows[at + 1 :] if row.has_values]):
        return grid
    times = grid.rows[at]
    start = next(index for index, cell in enumerate(times.cells) if is_value(cell))
    if not start or any(_is_date(row.cells[0]) for row in gauges):
        return grid
    above = [str(cell) for row in grid.rows[: at + 1] for cell in row.filled]
    what = next((text for text in reversed(above) if named(split_heading(text)[0])), "")
    names = [
        row.text(0) if named(split_heading(row.text(0))[0]) else f"{row.text(0)} {what}".strip()
        for row in gauges
    ]
    rows = [Row(0, ("date" if _is_date(times.cells[start]) else times.text(0), *names))]
    for index in range(start, len(times.cells)):
        rows.append(Row.tidied(index + 1, [row.cell(index) for row in (times, *gauges)]))
    return replace(grid, rows=tuple(row for row in rows if row.cells), is_turned=True)


def unbracket(table: DataTable) -> None:
    """Read (17) as -17, as an accounting format writes it, in rows that have plain values too."""
    rows = list(table.rows)
    for column in table.columns:
        found = {
            index: match[1]
            for index, row in enumerate(table.rows)
            if isinstance(cell := row.cell(column.index), str) and cell.startswith("(")
            if (match := _BRACKETED.fullmatch(cell)) and row.has_values
        }
        table.note_cells(column, list(found), "taken as negative")
        for index, number in found.items():
            cells = rows[index].cells
            rows[index] = Row(
                rows[index].line, (*cells[: column.index], f"-{number}", *cells[column.index + 1 :])
            )
    table.rows = tuple(rows)


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or (isinstance(cell, str) and bool(dates.meanings(cell)))


def _times_across(row: Row) -> bool:
    if sum(map(_is_date, set(row.filled))) >= _LEAST_ACROSS:
        return not _is_date(row.cells[0])
    rest = row.cells[1:]
    return (
        DAY.heads(row.text(0))
        and len(rest) >= _LEAST_ACROSS
        and all(map(is_value, rest))
        and row.text(1) == "0"
    )
