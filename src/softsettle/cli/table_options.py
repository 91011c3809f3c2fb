"""The options that settle what a table leaves open. They fill `case.tables.options.TableOptions`."""

from __future__ import annotations

from datetime import datetime
from typing import Annotated, Literal

import typer

from softsettle.case.tables import options

Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="Of a text table, such as cp1252 or shift_jis."),
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook to read.")
]
Decimal = Annotated[
    options.DecimalMark | None, typer.Option("--decimal", help="The decimal mark, where 1,234 is in doubt.")
]
DateOrder = Annotated[
    options.DateOrder | None, typer.Option("--date-order", help="How to read a date such as 03/04/2025.")
]
DayZero = Annotated[
    datetime | None,
    typer.Option("--day-zero", formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The date of day 0."),
]
LengthUnit = Annotated[
    Literal["m", "cm", "mm"] | None, typer.Option("--length-unit", help="For readings that state no unit.")
]
Positive = Annotated[
    Literal["down", "up"] | None,
    typer.Option("--positive", help="The direction in which the file's settlements are positive."),
]
