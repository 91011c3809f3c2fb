"""The options that describe a table. They fill `io.tables.options.TableOptions`."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from softsettle.cli.options import with_options
from softsettle.errors import InputError
from softsettle.io.limits import MAX_TABLE_CELLS
from softsettle.io.tables.options import (
    DateOrder,
    DecimalMark,
    Direction,
    Jumps,
    LengthUnit,
    Separator,
    TableOptions,
)


def _flag(kind: Any, name: str, text: str, metavar: str | None = None) -> Any:
    return Annotated[kind | None, typer.Option(name, metavar=metavar, help=text)]


_FLAGS = {
    "table": _flag(
        list[Path],
        "--table",
        "A description of a table, such as an edited NAME.table.toml; repeatable.",
        "FILE",
    ),
    "sheet": _flag(str, "--sheet", "The sheet of a workbook to read.", "NAME"),
    "separator": _flag(Separator, "--separator", "What parts the columns."),
    "heading_rows": _flag(
        str, "--heading-row", "The rows of headings and units, as in 4 or 4-5; 0 for none.", "ROWS"
    ),
    "skip_rows": _flag(str, "--skip-rows", "Rows to leave out, as in 1-3,17.", "ROWS"),
    "rows": _flag(
        list[str],
        "--rows",
        'Which rows count, as in "Status=OK" or "Plate!=SP3"; repeatable.',
        "HEADING=VALUE",
    ),
    "marked_rows": _flag(
        Literal["skip", "use"],
        "--marked-rows",
        "Rows that are hidden, struck out or rejected. Default: skip.",
    ),
    "columns": _flag(
        list[str],
        "--column",
        'What a column holds, as in "Gauge 3=settlement (mm)" or "Notes=ignore"; repeatable.',
        "HEADING=MEANING",
    ),
    "decimal": _flag(DecimalMark, "--decimal", "The decimal mark, where 1,234 is in doubt."),
    "date_order": _flag(DateOrder, "--date-order", "How to read a date such as 03/04/2025."),
    "date_format": _flag(str, "--date-format", 'Any other spelling of dates, as in "%d%m%Y".', "CODES"),
}
_READING_FLAGS = {
    "length_unit": _flag(LengthUnit, "--length-unit", "For readings that state no unit."),
    "positive": _flag(Direction, "--positive", "The direction in which the file's settlements are positive."),
    "jumps": _flag(Jumps, "--jumps", "Carry a plate's readings on across its jumps, or keep them as read."),
}

DayZero = Annotated[
    datetime | None,
    typer.Option("--day-zero", formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The date of day 0."),
]
Until = Annotated[
    str | None,
    typer.Option(metavar="DAY", help="Hold back readings after this day or date, to test the forecast."),
]
Zero = Annotated[
    Literal["day-0", "first-reading"] | None, typer.Option(help="What the plates' settlements count from.")
]
Height = Annotated[
    str | None,
    typer.Option("--height", metavar="LENGTH", help='Of oedometer specimens that state none, as in "20 mm".'),
]


def reads_tables(command: Callable[..., None], added: dict[str, Any] = _FLAGS) -> Callable[..., None]:
    """Give a command the flags that describe a table, in place of its keyword `options`."""

    def described(**given: Any) -> None:
        flags = {name: given.pop(name) for name in added}
        values = [one for value in given.values() for one in (value if isinstance(value, list) else [value])]
        command(**given, options=_options(flags, {Path(one).name for one in values if isinstance(one, Path)}))

    return with_options(command, described, added, instead_of="options")


def reads_readings(command: Callable[..., None]) -> Callable[..., None]:
    """As `reads_tables`, with the further flags that describe a table of readings."""
    return reads_tables(command, _READING_FLAGS | _FLAGS)


def _options(flags: dict[str, Any], inputs: set[str]) -> TableOptions:
    """Flags overrule a description. That holds for the input that it names, or for all if it names none."""
    from softsettle.io.tables.description import read_description

    described = [read_description(path) for path in flags.pop("table") or ()]
    columns = stated_columns(flags.pop("columns"))
    flags["heading_rows"] = _rows("--heading-row", flags["heading_rows"])
    flags["skip_rows"] = _rows("--skip-rows", flags["skip_rows"])
    flags["rows"] = tuple(flags["rows"] or ())

    def overruled(options: TableOptions) -> TableOptions:
        stated = {name: value for name, value in flags.items() if value}
        return replace(options, **stated, columns=options.columns + columns)

    general = [options for file, options in described if file not in inputs] or [TableOptions()]
    if len(general) > 1:
        raise InputError("--table: set `file` in each description to the name of the table that it describes")
    own = tuple((file, overruled(options)) for file, options in described if file in inputs)
    return replace(overruled(general[0]), of_files=own)


def _rows(flag: str, text: str | None) -> tuple[int, ...]:
    lines: list[int] = []
    for part in text.split(",") if text else ():
        ends = re.fullmatch(r" *(\d{1,7})(?: *- *(\d{1,7}))? *", part)
        if not (ends and int(ends[1]) <= int(ends[2] or ends[1]) <= MAX_TABLE_CELLS - len(lines)):
            raise InputError(f"{flag} {text}: give the numbers of rows, as in 4 or 1-3,17")
        lines += range(int(ends[1]), int(ends[2] or ends[1]) + 1)
    return tuple(lines)


def stated_columns(texts: list[str] | None) -> tuple[tuple[str, str], ...]:
    """The heading and the meaning in each --column."""
    pairs = []
    for text in texts or ():
        heading, _, meaning = (" ".join(part.split()) for part in text.rpartition("="))
        if not (heading and meaning):
            raise InputError(f'--column {text}: write a heading and its meaning, as in "SP1=settlement (mm)"')
        pairs.append((heading, meaning))
    return tuple(pairs)


def measure(option: str, text: str | None, unit: str, least: float, most: float) -> float | None:
    """The value of an option that is a number in `unit`, or text with a unit of its own."""
    from softsettle.io.units import to_number

    if text is None:
        return None
    try:
        value = to_number(text, unit)
    except ValueError as error:
        raise InputError(f"{option} {text}: {error}") from None
    if not least <= value <= most:
        raise InputError(f"{option} {text}: give a value from {least:g} to {most:g} {unit}".strip())
    return value


def specimen_height(text: str | None) -> float | None:
    """The value of --height in m, or None if it was not given."""
    return measure("--height", text, "m", 0.002, 0.5)
