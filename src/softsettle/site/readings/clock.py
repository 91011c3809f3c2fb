"""When each row was read, as a day number."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from softsettle.arrays import Floats
from softsettle.errors import InputError
from softsettle.io.tables import dates
from softsettle.io.tables.account import LEFT_OUT
from softsettle.io.tables.headings import key
from softsettle.io.tables.table import Column, DataTable, Quantity

DAY = Quantity(
    "day, days, t, time, elapsed, dag, dagen, tijd, tage, jours, 経過日数, 日数, 経過時間",
    "day",
    pattern=r"(?:elapsed|cumulative|total|noof|numberof)?(?:days?|time)(?:no|number|elapsed|t|(?:since|from|after)(?!last|prev).*)?"
    r"|(?:elapsed)?(?:weeks?|months|hours|years)(?:no|elapsed)?",
)
DATE = Quantity(
    "date, datetime, timestamp, datum, fecha, 日付, 測定日, 観測日, 年月日, 日時",
    pattern=r"(?:reading|survey|measurement|monitoring|observation)date(?:time)?"
    r"|date(?:andtime|read|of(?:reading|survey|measurement))",
)
_HOUR = re.compile(r"(\d\d?):(\d\d)(?::\d\d(?:\.\d+)?)? ?([ap]m)?", re.IGNORECASE)
_UNIT_IN_NAME = re.compile("week|month|hour|year")
_FIRST_SERIAL = 25_569  # 1970; no record starts that many days after its day 0
_LAST_DAY = 1e7


@dataclass(frozen=True, eq=False)
class Clock:
    """A column of time, as day numbers."""

    column: Column
    days: Floats
    zero: datetime | None = None
    """The date of day 0, if the column holds dates."""


def read_clocks(table: DataTable, day_zero: datetime | None) -> list[Clock]:
    """The column of time, or one for each block of a table whose blocks stand side by side."""
    counted, dated, hours = [], table.find_all(DATE), []
    for column in table.find_all(DAY):
        texts = [text for text in table.texts(column) if text]
        if dated and any(map(_HOUR.fullmatch, texts)):
            hours.append(column)
        elif dated and not any(letter.isdigit() for text in texts for letter in text):
            table.explain(column, LEFT_OUT, remark="the dates give the time")
        elif any(map(dates.meanings, texts)) or _holds_serials(table, column):
            dated = dated or [column]
        else:
            counted.append(column)
    if any(column.meaning for column in (*counted, *dated)):
        counted, dated = ([c for c in columns if c.meaning] for columns in (counted, dated))
    is_pair = len(counted) == len(dated) == 1
    if day_zero and is_pair and (clock := _finer(table, counted[0], dated[0], day_zero)):
        return [clock]
    clocks = (
        [_counted(table, column) for column in _blocks(table, counted)] if not (dated and day_zero) else []
    )
    if dated and not (clocks and _agree(table, clocks[0], dated[0])):
        clocks = _dated(table, _blocks(table, dated), hours, day_zero)
    used = {clock.column.index for clock in clocks}
    for column in (*counted, *dated, *hours):
        if column.index not in used and not (column in hours and table.is_explained(column)):
            table.explain(column, LEFT_OUT, remark=f"{clocks[0].column.heading!r} gives the time")
    return clocks


def _finer(table: DataTable, counted: Column, dated: Column, day_zero: datetime) -> Clock | None:
    """Days with fractions beside the dates on which they fall, as in history.csv. The dates place them."""
    days = np.array([table.as_typed(counted, row) for row in table.rows])
    if not (np.isfinite(days).all() and (days % 1).any()):
        return None
    try:
        moments = table.dates(dated)
    except InputError:  # a forecast may run past the years that a reading can have
        moments = [dates.meanings(text).get("ymd") for text in table.texts(dated)]
    zeros = {
        moment.toordinal() - math.floor(day + 1e-9)
        for moment, day in zip(moments, days, strict=True)
        if moment
    }
    if len(zeros) != 1 or sum(map(bool, moments)) < 2:
        return None
    table.explain(counted, "time")
    table.explain(dated, "date", remark=f"day 0 is {day_zero:%d %b %Y}")
    table.amend(dated, unit="")
    return Clock(counted, days + (datetime.fromordinal(zeros.pop()) - day_zero) / timedelta(days=1), day_zero)


def _blocks(table: DataTable, columns: list[Column]) -> list[Column]:
    """Columns with one heading each open a block. Of others, the first in days is enough."""
    if len({key(column.heading) for column in columns}) < 2:
        return columns
    in_days = [c for c in columns if "day" in key(c.heading)]
    if len(in_days) != 1:
        both = " and ".join(repr(column.heading) for column in columns)
        raise table.error(f'{both} may each give the time; add --column "HEADING=ignore" for all but one')
    return in_days


def _holds_serials(table: DataTable, column: Column) -> bool:
    if column.meaning or (column.unit and not column.unit.lower().startswith("d")) or _unit_named(column):
        return False
    if table.as_typed(column, table.rows[0]) < _FIRST_SERIAL:
        return False
    typed = [value for row in table.rows if not np.isnan(value := table.as_typed(column, row))]
    if not typed or not all(value >= _FIRST_SERIAL and dates.from_serial(value) for value in typed):
        return False
    table.notes.append(
        f"the numbers under {column.heading!r} were read as dates, from "
        f"{dates.from_serial(min(typed)):%Y-%m-%d}; "
        f'if they count days, add --column "{column.heading}=day"'
    )
    return True


def _unit_named(column: Column) -> str | None:
    match = _UNIT_IN_NAME.search(key(column.called))
    return match[0] if match else None


def _counted(table: DataTable, column: Column) -> Clock:
    says_days = re.search("da[gy]|tage|jour|日", key(column.called + column.heading))
    unit = _unit_named(column) or column.unit or ("day" if says_days else None)
    days = table.numbers(replace(column, unit=unit), "day", "day")
    if (beyond := np.abs(days) > _LAST_DAY).any():
        raise table.error("is too many days; check the unit", column, table.rows[int(np.argmax(beyond))])
    table.explain(column, "time")
    if "not stated" in table.unit_read(column):
        table.notes.append(
            f"{column.heading!r} has no unit, and was read as days; else add --column "
            f'"{column.heading}=time (weeks)" or the like'
        )
    return Clock(column, days)


def _agree(table: DataTable, clock: Clock, dated: Column) -> bool:
    """A column of days beside dates may be the day of the month, or the days since the last reading."""
    try:
        moments = table.dates(dated)
    except InputError:
        return True
    gaps = [
        m.toordinal() - day for m, day in zip(moments, clock.days, strict=True) if m and not np.isnan(day)
    ]
    if gaps and np.mean(np.abs(gaps - np.median(gaps)) <= 1.5) > 0.75:
        return True
    table.notes.append(
        f"{clock.column.heading!r} does not keep step with the dates, so the dates were used; "
        f'to use it instead, add --column "{clock.column.heading}=day"'
    )
    return False


def _dated(
    table: DataTable, columns: list[Column], hours: list[Column], day_zero: datetime | None
) -> list[Clock]:
    moments = [table.dates(column) for column in columns]
    if len(columns) == len(hours) == 1:
        moments = [_with_hours(table, moments[0], hours[0])]
    zero = day_zero or min((moment for own in moments for moment in own if moment), default=datetime.min)
    clocks = []
    for column, own in zip(columns, moments, strict=True):
        days = [np.nan if moment is None else (moment - zero) / timedelta(days=1) for moment in own]
        read = [moment for moment in own if moment] or [zero]
        table.explain(
            column, "date", remark=f"{min(read):%d %b %Y} to {max(read):%d %b %Y}; day 0 is {zero:%d %b %Y}"
        )
        table.amend(column, unit="")
        clocks.append(Clock(column, np.array(days), zero))
    return clocks


def _with_hours(table: DataTable, moments: list[datetime | None], column: Column) -> list[datetime | None]:
    """The hour counts only where a day has several."""
    timed = []
    for moment, text in zip(moments, table.texts(column), strict=True):
        if moment and moment.time() == datetime.min.time() and (match := _HOUR.fullmatch(text)):
            hour = int(match[1]) % 12 + 12 * (match[3].lower() == "pm") if match[3] else int(match[1])
            moment += timedelta(hours=hour, minutes=int(match[2]))
        timed.append(moment)
    if len(set(timed)) == len(set(moments)):
        return moments
    table.explain(column, "time of day")
    return timed
