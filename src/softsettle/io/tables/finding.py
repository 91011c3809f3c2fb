"""From a file's rows to a table: its columns, with the meanings that the user gave, and its body."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from softsettle.errors import InputError
from softsettle.io.faults import listed
from softsettle.io.tables.cells import Row, as_text, is_value
from softsettle.io.tables.grid import SPACES, Grid, read_grid
from softsettle.io.tables.headings import (
    is_unit,
    key,
    split_heading,
)
from softsettle.io.tables.layout import find_layout
from softsettle.io.tables.options import TableOptions
from softsettle.io.tables.table import Column, DataTable

_TOTALS = re.compile(
    r"(grand |sub)?(totals?|sum|average|mean|m(ax|in)imum|totaal|summe|合計|平均):?", re.IGNORECASE
)
_NAMING = re.compile("name|layer|sample|specimen|plate|gauge|point", re.IGNORECASE)
_IGNORE = ("ignore", "none", "skip", "leftout")


def read_table(
    path: str | os.PathLike[str],
    recognises: Callable[[str], bool],
    expected: str,
    options: TableOptions | None = None,
) -> DataTable:
    """Read a text file or a workbook. See `find_table`."""
    return find_table(read_grid(Path(path), options or TableOptions()), recognises, expected)


def find_table(grid: Grid, recognises: Callable[[str], bool], expected: str) -> DataTable:
    """The table under the headings that the caller `recognises`.

    `expected` describes such headings, for the message when there are none.
    """
    stated = {key(heading) for heading, _ in grid.options.columns} - {""}
    layout = find_layout(grid.rows, lambda text: recognises(text) or key(text) in stated)
    if layout is None:
        opening = " | ".join(map(as_text, grid.rows[0].cells))[:60]
        raise InputError(
            f"no row of headings was found, and the file opens with {opening!r}; above the values, name "
            f'{expected}, or add --column "HEADING=meaning". If the text is garbled, add --encoding',
            source=grid.source,
        )
    table = with_headings(grid, layout.headings, layout.body, layout.units)
    table.titles = layout.titles
    if grid.is_turned:
        table.notes.append("time runs along a row, so a line in these messages is a column of the file")
    if not table.rows:
        raise table.error("there are no values under the headings", row=Row(layout.line, ()))
    return table


def with_headings(grid: Grid, headings: Sequence[str], body: Sequence[Row], units: Row) -> DataTable:
    """The rows of `body` under known headings, without comments, totals and footnotes."""
    columns = []
    filled = {index for row in body for index, cell in enumerate(row.cells) if cell != ""}
    for index in sorted(filled | {index for index, heading in enumerate(headings) if heading}):
        heading = headings[index] if index < len(headings) else ""
        name, unit = split_heading(heading)
        below = units.text(index).strip("()[] ")
        if unit and below and not is_unit(unit):
            name, unit = f"{name} {unit}", None
        elif unit and is_unit(below) and re.match(r"\W*x? ?10", below) and not re.search(r"[a-wyz]", below):
            unit = f"{below} {unit}"
        columns.append(Column(index, heading or f"column {index + 1}", name, unit or below or None))
    for heading, meaning in grid.options.columns:
        name, unit = split_heading(meaning)
        meant = _called(columns, heading)
        columns = [replace(c, meaning=name, unit=unit or c.unit) if c in meant else c for c in columns]
    ignored = tuple(column for column in columns if key(column.meaning) in _IGNORE)
    table = DataTable(grid, tuple(c for c in columns if c not in ignored), tuple(body), ignored=ignored)
    comments = _comments(body, headings[0] if headings else "")
    table.leave_out_rows(lambda row: row.line in comments, "a comment")
    last = max((row.line for row in table.rows if len(row.cells) > 1 or row.has_values), default=0)
    table.leave_out_rows(lambda row: row.line > last or _is_total(row), "a total or a footnote")
    for row in table.rows:
        spills = grid.separator and any(map(is_value, row.cells[len(headings) :]))
        if spills or (grid.separator == SPACES and len(row.cells) != len(headings)):
            raise table.error(
                f"{len(row.cells)} cells stand under {len(headings)} headings; give each column a heading, "
                "and separate the columns by semicolons if numbers hold commas or headings hold spaces",
                row=row,
            )
    return table


def _called(columns: Sequence[Column], wanted: str) -> list[Column]:
    """Those with that heading, or else that name, or else that place, counted from 1."""
    spelt = key(wanted) or None
    return (
        [c for c in columns if wanted == c.heading]
        or [c for c in columns if spelt in (key(c.heading), key(c.name))]
        or [c for c in columns if wanted == str(c.index + 1)]
    )


def require_stated_columns(options: TableOptions, tables: Iterable[DataTable]) -> None:
    """Raises InputError if the user gave a meaning to a heading that none of the tables has."""
    columns = [column for table in tables for column in (*table.columns, *table.ignored)]
    for heading, _ in options.columns:
        if not _called(columns, heading):
            headings = listed(dict.fromkeys(repr(column.heading) for column in columns), "and")
            raise InputError(f"--column {heading}: no table has that column; the headings are {headings}")


def _comments(body: Sequence[Row], first_heading: str) -> set[int]:
    """The lines that open with "# ". A name may too, but it has values beside it, in a column of names."""
    marked = [row for row in body if re.match("#( |$)", row.text(0))]
    uses = Counter(row.cells[0] for row in marked)
    of_names = _NAMING.search(first_heading) or not any(is_value(row.cells[0]) for row in body)
    return {row.line for row in marked if not (row.has_values and (of_names or uses[row.cells[0]] > 1))}


def _is_total(row: Row) -> bool:
    return any(isinstance(cell, str) and _TOTALS.fullmatch(cell) for cell in row.cells[:2])
