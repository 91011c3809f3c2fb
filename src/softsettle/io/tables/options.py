"""What a user can say about a table that the file itself leaves open."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True)
class TableOptions:
    """Each is needed only when a message asks for it."""

    encoding: str | None = None
    sheet: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """Pairs of a heading, or a column's number from 1, and its meaning, such as "settlement (mm)"."""
