"""The keys of `[fit]`."""

from __future__ import annotations

from datetime import date
from typing import Any

from pydantic import Field, field_validator

from softsettle.case.parameters import Names, Spreads
from softsettle.io.schema import Modulus, Size, Table


class Fit(Table):
    """The parameters to adjust to readings. An `_error` is the least standard deviation of one reading."""

    vary: Names = Field(min_length=1)
    spread: Spreads = Field(default_factory=dict)
    plate_error: Size = 0.005
    piezometer_error: Modulus = 1.0
    day_zero: date | None = None

    @field_validator("day_zero", mode="before")
    @classmethod
    def _is_a_date(cls, value: Any) -> Any:
        try:
            return value if value is None or isinstance(value, date) else date.fromisoformat(value)
        except (TypeError, ValueError):
            raise ValueError("give the date of day 0 as year-month-day, such as 2025-03-01") from None
