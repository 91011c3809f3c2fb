"""A long table of mixed instruments, in which one column says what each row's value is."""

from __future__ import annotations

from dataclasses import replace

from softsettle.io.tables.cells import Row
from softsettle.io.tables.finding import with_headings
from softsettle.io.tables.headings import split_heading
from softsettle.io.tables.table import Column, DataTable, Quantity
from softsettle.site.readings.meanings import meaning_of

UNIT = Quantity("unit, units")
_TYPE = Quantity(
    "parameter, quantity, variable, kind, measurement",
    pattern="(?:instrument|sensor|gau?ge|reading|measurement|data)?type",
)
_VALUE = Quantity("value, reading, result, measured value")
_HEADINGS = {"unnamed": "settlement", "increment": "settlement increment"}


def by_type(table: DataTable) -> DataTable:
    """Such a table with a column for each type of reading; any other as it is."""
    types, values, units = (table.find_all(quantity) for quantity in (_TYPE, _VALUE, UNIT))
    if len(types) != 1 or len(values) != 1:
        return table
    (kind,), (value,) = types, values
    of_rows = table.texts(units[0]) if units else [""] * len(table.rows)
    labels = [(text, unit or value.unit or "") for text, unit in zip(table.texts(kind), of_rows, strict=True)]
    understood = {label: _heading(*label) for label in dict.fromkeys(labels)}
    if not any(understood.values()):
        return table
    headings = {label: own or f"{label[0] or 'untyped'} rows" for label, own in understood.items()}
    added = list(dict.fromkeys(headings.values()))
    old = {column.index: column for column in (*table.columns, *table.ignored)}
    width = max(old) + 1
    rows = []
    for row, label in zip(table.rows, labels, strict=True):
        cells = [row.cell(index) for index in range(width)] + [""] * len(added)
        cells[width + added.index(headings[label])], cells[value.index] = row.cell(value.index), ""
        rows.append(Row(row.line, tuple(cells)))
    names = [old[index].heading if index in old else "" for index in range(width)] + added
    below = [old[index].unit or "" if index in old else "" for index in range(width)]
    below += ["" if units else value.unit or ""] * len(added)
    spread = with_headings(replace(table.grid, separator=None), names, rows, Row(0, tuple(below)))
    spread.titles, spread.notes = table.titles, table.notes
    spread.explain(kind, "what each row holds")
    parts = dict.fromkeys(f"{text!r} as {heading!r}" for (text, _), heading in headings.items())
    spread.explain(value, "the readings", remark=f"parted by {kind.heading!r}: {', '.join(parts)}")
    return spread


def _heading(text: str, unit: str) -> str | None:
    """What a column of that type's readings would be headed, with no gauge's name; None if it is unknown."""
    name, own = split_heading(text)
    heading = f"{name} ({own or unit})" if own or unit else name
    if not (meaning := meaning_of(Column(0, heading, name, own or unit or None))):
        return None
    if meaning.gauge.casefold() not in ("", "plate", "marker", "gauge", "point", "piezometer", "vwp", "pz"):
        return None
    word = (
        "heave" if meaning.positive == "up" else _HEADINGS.get(meaning.word, meaning.word.replace("_", " "))
    )
    return f"{word} ({own})" if own else word
