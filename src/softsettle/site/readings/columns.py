"""Which columns of a table hold readings, judged beside each other."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

from softsettle.io.tables.account import LEFT_OUT
from softsettle.io.tables.cells import is_value
from softsettle.io.tables.headings import converts
from softsettle.io.tables.table import Column, DataTable, Quantity
from softsettle.site.readings.meanings import Meaning, is_plate, may_be_plate, meaning_of
from softsettle.site.readings.naming import is_remark, naming_columns
from softsettle.site.readings.series import PIEZOMETERS

OF_PLATES = ("settlement", "level", "unnamed", "increment")
"""Of two columns for one plate, that with the earlier word is used."""
FILL = Quantity(
    "fill, 盛土厚, 盛土高",
    "m",
    pattern="(?:fill|embankment)(?:thickness|height)|(?:thickness|height)of(?:fill|embankment)",
    meaning="thickness of fill",
)
ROD = Quantity(
    "rod length", "m", True, "(?:total)?(?:rod|pipe|riser)?(?:length|extension|added)(?:added|length)?"
)
_VALUE = Quantity("reading, value, displacement, movement")
_HEIGHT, _EASTING = Quantity("height, h"), Quantity("easting, east")
_CUMULATIVE = re.compile("cum|total|累", re.IGNORECASE)
_TITLE_UNIT = re.compile(
    r"(?:settlements?|readings?|units?)\W+(?:are )?(?:in )?(mm|cm|m|ft|feet|inches)\b(?!/)"
)


def measured_columns(table: DataTable, gauges: Collection[str]) -> dict[Column, Meaning]:
    """Each column of readings, less those that repeat another or are plates only by a weak guess."""
    others = (*naming_columns(table), *table.find_all(FILL), *table.find_all(ROD))
    found = (
        {
            column: meaning
            for column in table.columns
            if column not in others and not table.is_explained(column) and not table.counts_rows(column)
            if (meaning := meaning_of(column, gauges))
            if meaning.word != "unnamed" or any(is_value(row.cell(column.index)) for row in table.rows)
        }
        or _values_of_named_plates(table)
        or _surveyed_heights(table)
    )
    sure = {_prefix(meaning) for meaning in found.values() if meaning.is_sure and meaning.word in OF_PLATES}
    measured = {}
    for column, meaning in found.items():
        rivals = (other for other in found if _supersedes(other, column, found))
        better = next((other for other in rivals if not _are_of_other_gauges(table, other, column)), None)
        is_plate_level = meaning.word == "level" and may_be_plate(meaning.gauge)
        if better:
            table.explain(column, LEFT_OUT, remark=f"{better.heading!r} is used instead")
        elif _prefix(meaning) in sure - {""} or (is_plate_level and not sure):
            measured[column] = replace(meaning, is_sure=True)
        elif meaning.is_sure or is_plate_level or not sure:
            measured[column] = meaning
    return measured


def _prefix(meaning: Meaning) -> str:
    """What the names of a set of gauges share, such as the SP of SP1."""
    return re.split(r"[\W_]*\d", meaning.gauge.casefold())[0]


def _values_of_named_plates(table: DataTable) -> dict[Column, Meaning]:
    """A bare "Reading" is a plate's if each row is named as one."""
    names = {name for column in naming_columns(table)[:1] for name in table.texts(column) if name}
    columns = [column for column in table.find_all(_VALUE) if not column.unit or converts(column.unit, "m")]
    is_of_plates = names and all(map(is_plate, names)) and len(columns) == 1
    return {columns[0]: Meaning("", "unnamed", is_sure=False)} if is_of_plates else {}


def _surveyed_heights(table: DataTable) -> dict[Column, Meaning]:
    """Beside an easting, a height is a level."""
    heights = table.find_all(_HEIGHT) if table.find_all(_EASTING) else []
    return {heights[0]: Meaning("", "level", is_sure=False)} if len(heights) == 1 else {}


def _are_of_other_gauges(table: DataTable, first: Column, second: Column) -> bool:
    """In a long table, whether no gauge has readings in both columns."""
    names = [table.texts(column) for column in naming_columns(table)]
    gauges = list(zip(*names, strict=True)) or [()] * len(table.rows)
    one, other = (
        {gauge for gauge, row in zip(gauges, table.rows, strict=True) if is_value(row.cell(column.index))}
        for column in (first, second)
    )
    return bool(names) and not one & other


def _supersedes(first: Column, second: Column, found: dict[Column, Meaning]) -> bool:
    one, other = found[first], found[second]
    names = {one.gauge.casefold(), other.gauge.casefold()}
    if second.meaning:
        return False
    if one.word == other.word:
        is_total = _CUMULATIVE.search(first.name) and not _CUMULATIVE.search(second.name)
        return len(names) == 1 and bool(first.meaning or is_total)
    for ranks in (OF_PLATES, PIEZOMETERS):
        if one.word in ranks and other.word in ranks and ranks.index(one.word) < ranks.index(other.word):
            return len(names) == 1 or bool(names & {"", "plate", "rod"})
    return False


def unit_in_titles(table: DataTable) -> str | None:
    """The unit in a title such as "Settlement (mm)" or "All readings in mm"."""
    titles = " ".join(str(row.filled[0]).lower() for row in table.titles if is_remark(row))
    units = set(_TITLE_UNIT.findall(titles))
    return units.pop() if len(units) == 1 else None
