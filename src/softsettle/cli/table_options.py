"""The options that settle what a table leaves open. They fill `io.tables.options.TableOptions`."""

from __future__ import annotations

from datetime import datetime
from typing import Annotated, Literal

import typer

from softsettle.errors import InputError

Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="Of a text table, such as cp1252 or shift_jis."),
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook to read.")
]
Decimal = Annotated[
    Literal["point", "comma"] | None,
    typer.Option("--decimal", help="The decimal mark, where 1,234 is in doubt."),
]
DateOrder = Annotated[
    Literal["dmy", "mdy", "ymd"] | None,
    typer.Option("--date-order", help="How to read a date such as 03/04/2025."),
]
DayZero = Annotated[
    datetime | None,
    typer.Option("--day-zero", formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The date of day 0."),
]
LengthUnit = Annotated[
    Literal["m", "cm", "mm", "ft", "in"] | None,
    typer.Option("--length-unit", help="For readings that state no unit."),
]
Positive = Annotated[
    Literal["down", "up"] | None,
    typer.Option("--positive", help="The direction in which the file's settlements are positive."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="HEADING=MEANING",
        help='What a column holds, as in "Gauge 3=settlement (mm)" or "Notes=ignore"; repeatable.',
    ),
]
Jumps = Annotated[
    Literal["join", "keep"] | None,
    typer.Option("--jumps", help="Carry a plate's readings on across its jumps, or keep them as read."),
]
Height = Annotated[
    str | None,
    typer.Option("--height", metavar="LENGTH", help='Of oedometer specimens that state none, as in "20 mm".'),
]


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
