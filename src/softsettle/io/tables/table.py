"""A table's columns, found by name and read as numbers in a wanted unit, as dates or as text."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from softsettle.arrays import Floats
from softsettle.errors import InputError
from softsettle.io.tables import dates, numbers
from softsettle.io.tables.dates import Meanings
from softsettle.io.tables.grid import SPACES, Cell, Grid, Row, is_value, read_grid
from softsettle.io.tables.headings import conversion, is_dimensionless, is_unit, key, split_heading
from softsettle.io.tables.options import DecimalMark, TableOptions

MAX_TITLE_ROWS = 100
_TOTALS = re.compile(r"(grand |sub)?(totals?|sum|average|mean|totaal|summe|合計|平均):?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A column's place, from 0, and its heading: as typed, and parted into name and unit."""

    index: int
    heading: str
    name: str
    unit: str | None


@dataclass(frozen=True)
class Quantity:
    """What a column may hold: the names that it goes by, and the unit in which it is wanted."""

    names: str
    """Separated by commas; the first is the one that messages suggest."""
    unit: str = ""
    needs_unit: bool = False
    """Set where practice knows several units, so that a bare number could be any of them."""
    pattern: str | None = None
    """Further names, as a regular expression for their `key`."""

    @cached_property
    def keys(self) -> frozenset[str]:
        """Its names, in the reduced spelling in which headings are compared."""
        return frozenset(map(key, self.names.split(",")))

    def is_called(self, name: str) -> bool:
        """Whether `name`, however it is spaced or capitalised, is one of its names or fits its pattern."""
        return key(name) in self.keys or bool(self.pattern and re.fullmatch(self.pattern, key(name)))

    def heads(self, heading: str) -> bool:
        """Whether a heading names it, with or without a unit."""
        return self.is_called(heading) or self.is_called(split_heading(heading)[0])


@dataclass
class DataTable:
    """The rows under a file's headings, from which columns are read by the quantity that they hold."""

    grid: Grid
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    notes: list[str] = field(default_factory=list)
    """What was left out or assumed in reading, for the user to see."""

    def error(self, cause: str, column: Column | None = None, row: Row | None = None) -> InputError:
        """An error that names the file, and the line, column and value where they are given."""
        place = [f"line {row.line}"] if row else []
        place += [f"column {column.heading!r}"] if column else []
        value = f"{_text(row.cell(column.index))!r} " if row and column else ""
        return InputError(f"{', '.join(place)}{': ' if place else ''}{value}{cause}", source=self.grid.source)

    def find(self, quantity: Quantity) -> Column | None:
        """The column that holds the quantity, if any. Raises InputError if several do."""
        found = [c for c in self.columns if quantity.is_called(c.heading) or quantity.is_called(c.name)]
        if len(found) > 1:
            both = " and ".join(repr(column.heading) for column in found)
            raise self.error(f"the columns {both} give the same thing; remove or rename one")
        return found[0] if found else None

    def first_of(self, names: str) -> Column | None:
        """The column with the earliest of several names, where a table may rightly have more than one."""
        return next(filter(None, (self.find(Quantity(name)) for name in names.split(","))), None)

    def read(self, quantity: Quantity) -> Floats:
        """The quantity on each row; NaN where it is not given."""
        column = self.find(quantity)
        if column is None:
            return np.full(len(self.rows), np.nan)
        if (column.unit and key(column.unit) in quantity.keys - {key(quantity.unit)}) or (
            key(column.heading) in quantity.keys and not quantity.is_called(column.name)
        ):  # "Plasticity (PI)"
            column = replace(column, unit=None)
        return self.numbers(column, quantity.unit, None if quantity.needs_unit else quantity.unit)

    def numbers(self, column: Column, unit: str, assumed: str | None, cure: str = "") -> Floats:
        """A column in `unit`, with NaN in its gaps. Numbers with no unit are in `assumed`, or refused."""
        stated = None if unit and is_dimensionless(column.unit or "") else column.unit
        values = np.full(len(self.rows), np.nan)
        for index, row in enumerate(self.rows):
            if numbers.is_gap(row.cell(column.index)):
                continue
            value, typed = self._number(column, row)
            given = typed or stated or assumed
            if given is None:
                example = f"{column.name} ({unit.replace('^', '')})"
                raise self.error(
                    f"the unit is not stated; put it in the heading, as in {example!r}{cure}", column
                )
            try:
                values[index] = value * conversion(given, unit)
            except ValueError as error:
                cause = f"cannot be read: {error}" if typed else str(error)
                raise self.error(cause, column, row if typed else None) from None
        return values

    def texts(self, column: Column) -> list[str]:
        """The column's cells as text, one for each row."""
        return [_text(row.cell(column.index)) for row in self.rows]

    def dates(self, column: Column) -> list[datetime | None]:
        """A column of dates, with None in its gaps."""
        cells = {
            row: self._date(column, row) for row in self.rows if not numbers.is_gap(row.cell(column.index))
        }
        stated = self.grid.options.date_order or dates.order_named(f"{column.heading} {column.unit}")
        orders = [stated] if stated else dates.possible_orders(list(cells.values()))
        if not orders:  # the column mixes orders: blame the first date that departs from the commonest
            orders = [max(dates.ORDERS, key=lambda order: sum(order in cell for cell in cells.values()))]
        for row, cell in cells.items():
            if orders[0] not in cell:
                cause = f"is not a date in the order {orders[0]}; correct it, or change --date-order"
                raise self.error(cause, column, row)
            if len({cell[order] for order in orders}) > 1:
                choices = " or ".join(f"--date-order {o} for {cell[o]:%d %B %Y}" for o in orders)
                raise self.error(f"is ambiguous, and no other date settles it; add {choices}", column, row)
        return [cells[row][orders[0]] if row in cells else None for row in self.rows]

    def note_unused(self, used: Iterable[Column | None]) -> None:
        """Tell the user of the columns that were not read, since one may be misspelt."""
        taken = {column.index for column in used if column}
        if unused := [repr(column.heading) for column in self.columns if column.index not in taken]:
            self.notes.append(f"these columns were not used: {', '.join(unused)}")

    @property
    def warnings(self) -> list[str]:
        """The `notes` as sentences, each led by the file's name."""
        return [f"{self.grid.source.name}: {note}." for note in self.notes]

    @cached_property
    def _decimal_mark(self) -> DecimalMark | None:
        if self.grid.options.decimal:
            return self.grid.options.decimal
        shown = numbers.marks_shown(cell for row in self.rows for cell in row.cells)
        return shown.pop() if len(shown) == 1 else None

    def _number(self, column: Column, row: Row) -> tuple[float, str]:
        cell = row.cell(column.index)
        if isinstance(cell, float):
            return cell, ""
        text = _text(cell)
        point_by_custom = self.grid.separator == "," and "," not in text
        try:
            return numbers.parse_number(text, self._decimal_mark or ("point" if point_by_custom else None))
        except ValueError as error:
            raise self.error(str(error), column, row) from None

    def _date(self, column: Column, row: Row) -> Meanings:
        cell = row.cell(column.index)
        if isinstance(cell, str) and (found := dates.meanings(cell)):
            return found
        moment = cell if isinstance(cell, datetime) else None
        if moment is None and is_value(cell):
            moment = dates.from_serial(self._number(column, row)[0])
        if moment is None:
            raise self.error("is not a date; write it like 2025-03-04", column, row)
        return dict.fromkeys(dates.ORDERS, moment)


def _text(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else str(cell)


def read_table(
    path: str | os.PathLike[str],
    recognises: Callable[[str], bool],
    expected: str,
    options: TableOptions | None = None,
) -> DataTable:
    """Read a text file or a workbook. See `find_table`."""
    return find_table(read_grid(Path(path), options or TableOptions()), recognises, expected)


def find_table(grid: Grid, recognises: Callable[[str], bool], expected: str) -> DataTable:
    """The table under the row with the most headings that the caller `recognises`.

    `expected` describes such headings, for the message when there are none.
    """

    def merit(row: Row) -> tuple[int, int]:
        words = [cell for cell in row.cells if isinstance(cell, str) and cell and not is_value(cell)]
        return sum(map(recognises, words)) if len(row.cells) > 1 else 0, len(words)

    header = max(grid.rows[:MAX_TITLE_ROWS], key=merit)
    if not merit(header)[0]:
        opening = " | ".join(map(_text, grid.rows[0].cells))[:60]
        raise InputError(
            f"no row of headings was found, and the file opens with {opening!r}; above the values, name "
            f"{expected}. If the text is garbled, add --encoding",
            source=grid.source,
        )
    body = [row for row in grid.rows if row.line > header.line and row.cells != header.cells]
    units = body.pop(0) if body and _is_units_row(body[0]) else Row(0, ())
    body = [row for row in body if row.cells != units.cells]
    table = with_headings(grid, list(map(_text, header.cells)), body, units)
    if not table.rows:
        raise table.error("there are no values under the headings", row=header)
    return table


def with_headings(grid: Grid, headings: Sequence[str], body: Sequence[Row], units: Row) -> DataTable:
    """The rows of `body` under known headings, without totals and footnotes."""
    columns = []
    for index, heading in enumerate(headings):
        name, unit = split_heading(heading)
        if heading:
            columns.append(
                Column(index, heading, name, unit or _text(units.cell(index)).strip("()[] ") or None)
            )
    last = max((row.line for row in body if len(row.cells) > 1 or is_value(row.cells[0])), default=0)
    left_out = {row.line for row in body if row.line > last or _is_total(row)}
    table = DataTable(grid, tuple(columns), tuple(row for row in body if row.line not in left_out))
    if left_out:
        table.notes.append(f"left out as a total or a footnote: line {', '.join(map(str, sorted(left_out)))}")
    for row in table.rows:
        spills = grid.separator and any(map(is_value, row.cells[len(headings) :]))
        if spills or (grid.separator == SPACES and len(row.cells) != len(headings)):
            raise table.error(
                f"{len(row.cells)} cells stand under {len(headings)} headings; give each column a heading, "
                "and separate the columns by semicolons if numbers hold commas or headings hold spaces",
                row=row,
            )
    return table


def _is_units_row(row: Row) -> bool:
    texts = [cell for cell in row.cells if isinstance(cell, str) and not is_value(cell)]
    others = [text for text in texts if not is_unit(text)]  # one may be a label or a date's pattern
    return len(texts) == len(row.cells) and len(others) <= 1 and any(t for t in texts if t not in others)


def _is_total(row: Row) -> bool:
    return any(isinstance(cell, str) and _TOTALS.fullmatch(cell) for cell in row.cells[:2])
