"""From a text file or a workbook to rows of cells."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from softsettle.errors import InputError
from softsettle.io.limits import MAX_CELL_LENGTH, MAX_TABLE_BYTES, MAX_TABLE_CELLS
from softsettle.io.tables import dates, numbers
from softsettle.io.tables.options import TableOptions
from softsettle.io.text import decode, read_bytes

SPACES = " "
WORKBOOK_SIGNATURES = _XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Cell = str | float | datetime
_TIDY = str.maketrans("\u2212\u2013\u2019", "--'", "\u200b\ufeff")


@dataclass(frozen=True)
class Row:
    """The cells of one row, with the number of its line in the file, for messages."""

    line: int
    cells: tuple[Cell, ...]
    """Trimmed, and without the empty cells at the end."""

    def cell(self, index: int) -> Cell:
        """Counted from 0; empty text beyond the end of a short row."""
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. A workbook has no `separator`."""

    source: Path
    rows: tuple[Row, ...]
    separator: str | None
    options: TableOptions


def is_value(cell: Cell) -> bool:
    """Whether a cell holds a number or a date."""
    return not isinstance(cell, str) or bool(numbers.meanings(cell)[0] or dates.meanings(cell))


def read_grid(path: Path, options: TableOptions) -> Grid:
    """The cells of a workbook or a text file, told apart by content and not by name."""
    content, separator = read_bytes(path, MAX_TABLE_BYTES), None
    if content.startswith(_XLS):
        raise InputError("this is an .xls or a locked workbook; save it as plain .xlsx or CSV", source=path)
    if content.startswith(_XLSX):
        rows = _sheet_rows(path, options.sheet)
    else:
        text = decode(content, options.encoding, source=path)
        separator = _separator(text)
        try:
            rows = _text_rows(text, separator)
        except ValueError as error:
            raise InputError(str(error), source=path) from None
    if not rows:
        raise InputError("the file is empty; save the table again", source=path)
    return Grid(path, tuple(rows), separator, options)


def _row(line: int, cells: list[Any]) -> Row:
    tidy = [_tidy(cell) if isinstance(cell, str) else cell for cell in cells]
    while tidy and tidy[-1] == "":
        tidy.pop()
    return Row(line, tuple(tidy))


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:MAX_CELL_LENGTH]).translate(_TIDY).split())


def _text_rows(text: str, separator: str, strict: bool = True) -> list[Row]:
    if text.count(separator) > MAX_TABLE_CELLS and separator != SPACES:
        raise ValueError(f"the table has over {MAX_TABLE_CELLS:,} cells; thin it or split it")
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(
        (line.strip() if separator == SPACES else line for line in lines),
        delimiter=separator,
        skipinitialspace=True,
    )
    rows, line = [], 1
    most_breaks = 0 if text.count('"') % 2 else 1  # more in one cell are rows swallowed by a stray quote
    try:
        for cells in reader:
            if strict and any(cell.count("\n") > most_breaks and separator in cell for cell in cells):
                raise csv.Error
            rows.append(_row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise ValueError(f"line {line}: a quotation mark is not closed; close or remove it") from None
    return [row for row in rows if row.cells and not re.match(r"```|# ", str(row.cells[0]))]


def _separator(text: str) -> str:
    """The separator that leaves the most text in numbers and dates, so that decimal commas stay whole."""

    def merit(separator: str) -> tuple[int, int]:
        rows = [row for row in _text_rows(text[:20_000], separator, strict=False) if len(row.cells) > 1]
        return sum(len(str(cell)) for row in rows for cell in row.cells if is_value(cell)), len(rows)

    best = max("\t;,|", key=merit)
    return best if merit(best)[0] or not merit(SPACES)[0] else SPACES


def _sheet_rows(path: Path, wanted: str | None) -> list[Row]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no values
            sheets = _sheets(path, wanted)
    except InputError:
        raise
    except Exception:  # openpyxl has no error class of its own for a damaged file
        raise InputError(
            "the workbook cannot be opened; save it again as .xlsx or CSV", source=path
        ) from None
    tables = [name for name, rows in sheets.items() if any(any(map(is_value, row.cells)) for row in rows)]
    if len(tables) > 1:
        raise InputError(
            f"the sheets {', '.join(tables)} all hold numbers; pick one with --sheet", source=path
        )
    return sheets[tables[0]] if tables else next(iter(sheets.values()), [])


def _sheets(path: Path, wanted: str | None) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(path) as archive:
        if sum(part.file_size for part in archive.infolist()) > 10 * MAX_TABLE_BYTES:
            raise InputError("the workbook is too large; save the one sheet on its own", source=path)
    content = path.read_bytes()
    values, formulas = (
        load_workbook(io.BytesIO(content), read_only=True, data_only=computed) for computed in (True, False)
    )
    names = [
        sheet.title
        for sheet in values.worksheets
        if (sheet.title.casefold() == wanted.casefold() if wanted else sheet.sheet_state == "visible")
    ]
    if not names:
        raise InputError(f"--sheet {wanted}: the sheets are {', '.join(values.sheetnames)}", source=path)
    return {name: _computed_rows(path, values[name], formulas[name]) for name in names}


def _computed_rows(path: Path, values: Any, formulas: Any) -> list[Row]:
    values.reset_dimensions()  # some programs record a wrong size
    formulas.reset_dimensions()
    rows, count = [], 0
    for line, (cells, typed) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        count += len(cells)
        if count > MAX_TABLE_CELLS:
            raise InputError(
                f"the sheet has over {MAX_TABLE_CELLS:,} cells; thin it or split it", source=path
            )
        rows.append(_row(line, [_sheet_cell(*pair) for pair in zip(cells, typed, strict=True)]))
    return [row for row in rows if row.cells]


def _sheet_cell(cell: Any, typed: Any) -> Cell:
    value = cell.value
    if value is None:
        never_computed = typed.data_type == "f" and cell.data_type == "n"
        return f"{typed.value} (a formula saved without its result)" if never_computed else ""
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.0f} s"
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Seven digits and an exponent cannot be taken for grouped thousands.
        return f"{100 * value:.6e} %" if re.search(r'(?<!["\\])%', cell.number_format) else float(value)
    return value if isinstance(value, datetime) else str(value)
