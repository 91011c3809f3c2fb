"""From a text file or a workbook to rows of cells."""

from __future__ import annotations

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from softsettle.errors import InputError
from softsettle.io.limits import MAX_TABLE_BYTES, MAX_TABLE_CELLS
from softsettle.io.tables.cells import Row, is_value
from softsettle.io.tables.options import TableOptions
from softsettle.io.tables.workbook import sheet_rows
from softsettle.io.text import decode, read_bytes

SPACES = " "
WORKBOOK_SIGNATURES = _XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. A workbook has no `separator`."""

    source: Path
    rows: tuple[Row, ...]
    separator: str | None
    options: TableOptions
    is_turned: bool = False
    """Whether these rows are the file's columns."""


def read_grid(path: Path, options: TableOptions) -> Grid:
    """The cells of a workbook or a text file, told apart by content and not by name."""
    content, separator = read_bytes(path, MAX_TABLE_BYTES), None
    if content.startswith(_XLS):
        raise InputError("this is an .xls or a locked workbook; save it as plain .xlsx or CSV", source=path)
    if content.startswith(_XLSX):
        rows = sheet_rows(path, options.sheet)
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
            is_marked = separator == SPACES and cells[:1] == ["#"]
            rows.append(Row.tidied(line, _after_mark(cells) if is_marked else cells))
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise ValueError(f"line {line}: a quotation mark is not closed; close or remove it") from None
    return [row for row in rows if row.cells and not row.text(0).startswith("```")]


def _after_mark(cells: list[str]) -> list[str]:
    """Between spaces, a # that opens a comment or the headings is no cell of its own."""
    return [" ".join(cells[:2]), *cells[2:]]


def _separator(text: str) -> str:
    """The separator that leaves the most text in numbers and dates, so that decimal commas stay whole."""

    def merit(separator: str) -> tuple[int, int]:
        rows = [row for row in _text_rows(text[:20_000], separator, strict=False) if len(row.cells) > 1]
        return sum(len(str(cell)) for row in rows for cell in row.cells if is_value(cell)), len(rows)

    best = max("\t;,|", key=merit)
    return best if merit(best)[0] or not merit(SPACES)[0] else SPACES
