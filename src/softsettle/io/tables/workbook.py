"""From a workbook to rows of cells, as the sheet shows them."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any

from softsettle.errors import InputError
from softsettle.io.limits import MAX_TABLE_BYTES, MAX_TABLE_CELLS
from softsettle.io.tables import numbers
from softsettle.io.tables.cells import Cell, Row
from softsettle.io.tables.headings import is_dimensionless, is_unit

_MERGED = re.compile(rb"<(?:\w+:)?mergeCell [^>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
# In a number format: text in quotes, an escaped letter, and a colour, a space or a filler.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')
_TOO_MANY = f"the sheet has over {MAX_TABLE_CELLS:,} cells; thin it or split it"


def sheet_rows(path: Path, wanted: str | None) -> list[Row]:
    """The rows of the sheet `wanted`, or of the only one that holds numbers. Raises InputError."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no values
            sheets = _sheets(path, wanted)
    except InputError:
        raise
    except Exception:  # openpyxl has no error class of its own for a damaged file
        raise InputError(
            "the workbook cannot be opened; save it again as .xlsx or CSV", source=path
        ) from None
    tables = [name for name, rows in sheets.items() if any(row.has_values for row in rows)]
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
    lines, count = [], 0
    for cells, typed in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        count += len(cells)
        if count > MAX_TABLE_CELLS:
            raise InputError(_TOO_MANY, source=path)
        lines.append([_sheet_cell(*pair) for pair in zip(cells, typed, strict=True)])
    _spread_merged(path, lines, _merged_ranges(values))
    rows = (Row.tidied(line, cells) for line, cells in enumerate(lines, 1))
    return [row for row in rows if row.cells]


def _merged_ranges(sheet: Any) -> list[tuple[int, ...]]:
    """Left, top, right and bottom, from 0. openpyxl lists them only if it loads every cell into memory."""
    from openpyxl.utils import range_boundaries

    with sheet._get_source() as source:
        found = _MERGED.findall(source.read())
    return [tuple(edge - 1 for edge in range_boundaries(text.decode())) for text in found]


def _spread_merged(path: Path, lines: list[list[Cell]], ranges: list[tuple[int, ...]]) -> None:
    """Give every cell of a merged range its value, except in titles and in columns that only add width."""
    own = [[index for index, cell in enumerate(cells) if cell != ""] for cells in lines]
    used = {index for indices in own for index in indices}
    first_column, count = min(used, default=0), 0
    for left, top, right, bottom in ranges:
        if top >= len(lines) or left not in own[top]:
            continue
        value = lines[top][left]
        if isinstance(value, str) and right > left and left == first_column and own[top] == [left]:
            continue
        across = [index for index in used if left <= index <= right]
        for cells in lines[top : bottom + 1]:
            if (count := count + len(used) + max(max(across) - len(cells), 0)) > 10 * MAX_TABLE_CELLS:
                raise InputError(_TOO_MANY, source=path)
            cells += [""] * (max(across) + 1 - len(cells))
            for index in across:
                cells[index] = value


def _sheet_cell(cell: Any, typed: Any) -> Cell:
    value = cell.value
    if value is None:
        never_computed = typed.data_type == "f" and cell.data_type == "n"
        return f"{typed.value} (a formula saved without its result)" if never_computed else ""
    if isinstance(value, datetime) and value.year == 1900 and "y" not in cell.number_format.lower():
        value -= datetime(1899, 12, 31)  # a day or more, in the format of a clock
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.0f} s"
    if isinstance(value, int | float) and not isinstance(value, bool):
        scale, unit = _shown_as(cell.number_format)
        # Many digits and an exponent cannot be taken for grouped thousands.
        return f"{scale * value:.12e} {unit}" if unit else scale * value
    return value if isinstance(value, datetime) else str(value)


@lru_cache(maxsize=256)
def _shown_as(number_format: str) -> tuple[float, str]:
    """The factor and the unit that a format shows. A bare % multiplies by 100; one in quotes is only text."""
    positive = number_format.split(";")[0]
    if "%" in _LITERAL.sub("", positive):
        return 100.0, "%"
    typed = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(positive))
    values, unit = numbers.meanings(Row.tidied(0, [f"1.0{typed}"]).text(0))
    if "point" not in values or typed[:1].isdigit():
        return 1.0, ""
    return values["point"], unit if is_unit(unit) and not is_dimensionless(unit) else ""
