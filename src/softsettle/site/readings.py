"""Settlement plates, piezometers and inclinometers, as series on the day count of a case."""

from __future__ import annotations

import os
import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.io.limits import MAX_GAUGES
from softsettle.io.tables import dates
from softsettle.io.tables.grid import Grid, Row, is_value, read_grid
from softsettle.io.tables.headings import split_heading
from softsettle.io.tables.options import TableOptions
from softsettle.io.tables.table import Column, DataTable, Quantity, find_table, with_headings

Kind = Literal["settlement", "excess_pressure", "horizontal"]
LengthUnit = Literal["m", "cm", "mm"]
Direction = Literal["down", "up"]

MAX_MOVEMENT = 30.0  # m; more is millimetres under a heading of metres
MAX_RISE = 0.3  # m between two levels; more is a lengthened rod

_DAY = Quantity("day, days, t, time, elapsed, elapsed time, elapsed days, day no, dag, 経過日数, 日数", "day")
_DATE = Quantity("date, datetime, timestamp, reading date, survey date, datum, 日付, 測定日, 年月日")
_GAUGE = Quantity("gauge, gage, plate, rod, instrument, point, marker, name, plate id, gauge id")
_FILL = Quantity("fill, fill thickness, fill height, embankment height, 盛土厚, 盛土高", "m")
_WORDS = {
    "settlement": r"settlements?|zetting|zakking|setzung|tassement|沈下量?",
    "excess_pressure": r"excess(?:[ _]pore)?(?:[ _]water)?[ _]?pressure|過剰間隙水圧",
    "horizontal": r"(?:horizontal|lateral)(?:[ _](?:displacement|movement))?|水平変位",
    "level": r"level|elevation|標高",
}
_OTHER_KINDS: dict[str, Kind] = {"excess_pressure": "excess_pressure", "horizontal": "horizontal"}
_NOT_A_GAUGE = re.compile(
    r"beam\.|.*\b(?:water|fill|tide|rate|increment(?:al)?|low|high|(?:ground|surface|top) level)\b",
    re.IGNORECASE,
)
_OF_HISTORY = re.compile(
    r"(?:'(?=[-+=@]))?(.*)\.(settlement|excess_pressure|horizontal|level)", re.IGNORECASE
)
"""As in history.csv, where any name is a gauge's, and a quote keeps one from being taken for a formula."""
_DERIVED = re.compile(r".*\.(?:consolidation_by_\w+|\w+_low|\w+_high)", re.IGNORECASE)
_QUALIFIER = re.compile(r"(?:^|[ _])(?:cumulative|total|measured|observed)$", re.IGNORECASE)
_ZBASE = (
    "rod",
    "date",
    "status",
    "top",
    "plate base",
    "surface",
    "settlement_m",
    "fill_m",
    "drift",
    "x",
    "y",
)
_EXPECTED = "a column day or date, and one such as P1.settlement_m or P1 level (m) for each gauge"
SIGN_GUESSED = "negative settlements were read as downward; add --positive down if they are heave"


@dataclass(frozen=True, eq=False)
class Series:
    """One gauge's readings, in order of time and without gaps."""

    gauge: str
    """Empty if the file does not name it."""
    kind: Kind
    days: Floats
    values: Floats
    """Settlement in m, down positive; excess pressure in kPa; horizontal movement in m."""
    from_first_reading: bool = False
    """Whether the values count from the first reading, as levels do, so that earlier movement is unknown."""
    fill: Floats | None = None
    """Thickness of fill at each reading, m, if the file has it; NaN in its gaps."""

    @property
    def is_signed(self) -> bool:
        """Whether it was read as settlement, for which either sign may be down."""
        return self.kind == "settlement" and not self.from_first_reading

    def turned_over(self) -> Series:
        """With the sign of its settlements reversed. One whose sign is not open stays as it is."""
        return replace(self, values=0.0 - self.values) if self.is_signed else self

    @property
    def column(self) -> str:
        """The matching column of history.csv."""
        return f"{self.gauge}.{self.kind}_{'kPa' if self.kind == 'excess_pressure' else 'm'}"


@dataclass(frozen=True, eq=False)
class Readings:
    """The series of one file, with days counted from day 0 and settlement in m, positive down."""

    series: tuple[Series, ...]
    day_zero: datetime | None
    """The date of day 0, where days were counted from dates."""
    day_zero_assumed: bool
    """Whether that is merely the first date in the file, which need not be day 0 of a case."""
    warnings: tuple[str, ...]
    sign_guessed: bool = False
    """Whether negative settlements were taken as downward, only because they are the largest."""


def read_readings(
    path: str | os.PathLike[str],
    options: TableOptions | None = None,
    *,
    day_zero: datetime | None = None,
    length_unit: LengthUnit | None = None,
    positive: Direction | None = None,
) -> Readings:
    """Read a table with a column per gauge, or with a column that names the gauge, or a ZBase rod file.

    `length_unit` serves columns that state none. `positive` is the direction in which the file's
    settlements are positive; without it, the largest movement in the file is taken to be downward.
    """
    grid = read_grid(Path(path), options or TableOptions())
    rods = _zbase_table(grid)
    table = rods or find_table(grid, _is_known, _EXPECTED)
    clock, days, zero = _days(table, day_zero)
    measured = _measured_columns(table, clock)
    if not rods:
        table.note_unused([clock, table.find(_GAUGE), table.find(_FILL), *measured])
    series = [
        replace(one, from_first_reading=True) if rods else one
        for column, (gauge, word) in measured.items()
        for one in _series(table, column, gauge, word, days, length_unit)
    ]
    if not series:
        raise table.error(f"there are no readings; the table needs {_EXPECTED}")
    names = Counter(one.column.casefold() for one in series)
    if twice := next((one for one in series if names[one.column.casefold()] > 1), None):
        raise table.error(f"two columns give the {twice.kind} of gauge {twice.gauge!r}; remove or rename one")
    as_in_history = all(_OF_HISTORY.fullmatch(column.name) for column in measured)
    guessed = positive is None and _falls_are_negative(table, series, as_in_history)
    if guessed:
        table.notes.append(SIGN_GUESSED)
    if guessed or positive == "up":
        series = [one.turned_over() for one in series]
    return Readings(
        tuple(series), zero, zero is not None and day_zero is None, tuple(table.warnings), guessed
    )


def _zbase_table(grid: Grid) -> DataTable | None:
    """A rod file has no headings: its first full row is already a name, a date and nine numbers."""
    first = next((row for row in grid.rows if len(row.cells) >= len(_ZBASE)), None)
    if first is None or len(first.cells) != len(_ZBASE) or not all(map(is_value, first.cells[1:])):
        return None
    above = [str(cell) for row in grid.rows if row.line < first.line for cell in row.cells]
    if not dates.meanings(str(first.cells[1])) or any(map(_is_known, above)):
        return None
    return with_headings(grid, _ZBASE, [row for row in grid.rows if row.line >= first.line], Row(0, ()))


def _is_known(heading: str) -> bool:
    return _DAY.heads(heading) or _DATE.heads(heading) or _meaning(split_heading(heading)[0]) is not None


def _meaning(name: str) -> tuple[str, str] | None:
    """The gauge, and the key of `_WORDS`, in a name such as "P1.settlement" or "Level P1"."""
    if match := _OF_HISTORY.fullmatch(name):
        return match[1], match[2].lower()
    if _DERIVED.fullmatch(name) or _NOT_A_GAUGE.match(name.replace("_", " ")):
        return None
    for word, spellings in _WORDS.items():
        for pattern in (rf"(.*?)[ _.:-]*(?:{spellings})", rf"(?:{spellings})[ _.:-]+(.*)"):
            if match := re.fullmatch(pattern, name, re.IGNORECASE):
                return _QUALIFIER.sub("", match[1]), word
    return None


def _days(table: DataTable, day_zero: datetime | None) -> tuple[Column, Floats, datetime | None]:
    """The column of time, its day numbers, and the date of day 0 if it holds dates."""
    counted, dated = table.find(_DAY), table.find(_DATE)
    if counted and any(":" in text or dates.meanings(text) for text in table.texts(counted)):
        counted, dated = None, dated or counted  # "Time" holds dates, or the hour beside a date
    if counted and not (dated and day_zero):
        return counted, table.read(_DAY), None
    if dated is None:
        raise table.error(f"no column gives the time; the table needs {_EXPECTED}")
    moments = table.dates(dated)
    zero = day_zero or min(filter(None, moments), default=datetime.min)
    days = [np.nan if moment is None else (moment - zero) / timedelta(days=1) for moment in moments]
    return dated, np.array(days), zero


def _measured_columns(table: DataTable, clock: Column) -> dict[Column, tuple[str, str]]:
    """Each column of readings, with its gauge and its key of `_WORDS`, or "unnamed"."""
    known = (clock, *map(table.find, (_DAY, _DATE, _GAUGE, _FILL)))
    others = [column for column in table.columns if column not in known]
    named = {column: meaning for column in others if (meaning := _meaning(column.name))}
    settled = {gauge for gauge, word in named.values() if word == "settlement"}
    if named:
        return {
            c: (gauge, word)
            for c, (gauge, word) in named.items()
            if word != "level" or not settled & {gauge, ""}
        }
    return {
        column: (column.name, "unnamed")
        for column in others
        if (column.unit or "m").lower() in ("m", "cm", "mm")
        and not _NOT_A_GAUGE.match(column.name.replace("_", " "))
        and any(is_value(row.cell(column.index)) for row in table.rows)
    }


def _series(
    table: DataTable, column: Column, gauge: str, word: str, days: Floats, length_unit: LengthUnit | None
) -> list[Series]:
    """The series of one column: several, if another column names the gauge on each row."""
    if word == "excess_pressure":
        values = table.numbers(column, "kPa", "kPa")
    else:
        values = table.numbers(column, "m", length_unit, cure=", or add --length-unit m or --length-unit mm")
    read = np.isfinite(values)
    if not read.any():
        table.notes.append(f"the column {column.heading!r} holds no readings")
    _refuse(table, column, read & np.isnan(days), "has no day or date; give one, or remove the row")
    if word not in ("level", "excess_pressure"):
        _refuse(table, column, np.abs(values) > MAX_MOVEMENT, f"is over {MAX_MOVEMENT:g} m; check the unit")
    names = None if _OF_HISTORY.fullmatch(column.name) else table.find(_GAUGE)
    gauges = np.array(table.texts(names) if names else [gauge] * len(days))
    if names:
        _refuse(table, column, read & (gauges == ""), f"has no {names.heading}; name it on every row")
    if len(set(gauges)) > MAX_GAUGES:
        raise table.error(f"there are over {MAX_GAUGES} gauges; split the table", names)
    fill = table.read(_FILL) if table.find(_FILL) else None
    kind = _OTHER_KINDS.get(word, "settlement")
    series = []
    for name in dict.fromkeys(gauges[read].tolist()):
        rows = np.flatnonzero(read & (gauges == name))
        rows = rows[np.argsort(days[rows], kind="stable")]
        own = values[rows]
        if word == "level":
            jumps = np.isin(np.arange(len(days)), rows[1:][np.diff(own) > MAX_RISE])
            _refuse(
                table, column, jumps, "jumps up, as if the rod was lengthened; give the plate's own level"
            )
            own = own[0] - own
        elif word == "unnamed" and own[-1] < own[0] and abs(own[0]) > np.ptp(own) / 2:
            cause = f"these may be levels or settlements; head it '{name} level' or '{name} settlement'"
            raise table.error(cause, column)
        series.append(
            Series(name, kind, days[rows], own, word == "level", None if fill is None else fill[rows])
        )
    return series


def _refuse(table: DataTable, column: Column, faulty: Flags, cause: str) -> None:
    if faulty.any():
        raise table.error(cause, column, table.rows[int(np.argmax(faulty))])


def _falls_are_negative(table: DataTable, series: list[Series], as_in_history: bool) -> bool:
    """One sign convention holds for a file, so that a heaving toe keeps its sign beside a sinking crest."""
    values = np.concatenate([[0.0], *(one.values for one in series if one.is_signed)])
    plus, minus = values.max(), 0.0 - values.min()
    if min(plus, minus) <= max(plus, minus) / 2:
        return bool(minus > plus)
    if as_in_history:
        return False
    raise table.error(
        f"settlements run from {-minus:g} to {plus:g} m, so either sign may be down; "
        "add --positive down or --positive up"
    )
