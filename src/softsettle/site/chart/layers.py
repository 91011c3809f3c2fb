"""A table of layers or samples: what each row gives."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from softsettle.arrays import Floats
from softsettle.errors import InputError
from softsettle.io.limits import MAX_SOIL_ROWS
from softsettle.io.tables.cells import as_text
from softsettle.io.tables.headings import key
from softsettle.io.tables.table import Column, DataTable, Quantity
from softsettle.io.tables.titles import labels_and_values, title_block
from softsettle.site.chart.properties import NON_PLASTIC, PLACE, PROPERTIES, Value

NAMES = (
    "name, material, specimen, test, layer name, layer, sample, specimen id, specimen no, test no, test id, "
    "sample id, sample no, sample ref, layer no, record, id, no, stratum, soil, soil type, 層名, 土層, "
    "Schicht, laag, couche"
)
BOREHOLE = Quantity("borehole", pattern="(borehole|bh|hole|boring|loca|location)(id|no|ref|name|number)?")
MEANINGS = "name, borehole, or a property such as PI, e0, Cc, compression ratio, su or cv (m2/yr)"
_RANGE = re.compile(r"([\d.,]+) ?(?:-|to|~) ?([\d.,]+)( ?[a-zA-Z]*)")


@dataclass(frozen=True)
class Layer:
    """A layer or a specimen, with what is known of it before the chart."""

    name: str
    given: dict[str, Value]
    borehole: str = ""


def read_layers(table: DataTable) -> list[Layer]:
    """A layer for each row, called layer_1 and so on if it has no name. Raises InputError."""
    if len(table.rows) > MAX_SOIL_ROWS:
        raise table.error(f"there are over {MAX_SOIL_ROWS:,} layers; split the table")
    naming = min(naming_columns(table), key=table.counts_rows, default=None)
    names = table.texts(naming) if naming else [""] * len(table.rows)
    if naming:
        table.explain(naming, "name", stated="name")
    _settle_compression_ratio(table)
    settle_creep(table)
    _settle_sigma_v0(table)
    if (cu := table.find(PROPERTIES["su"])) and key(cu.called) == "cu" and cu.unit in (None, "-"):
        meanings = {"the undrained strength": "su (kPa)", "the coefficient of uniformity": "ignore"}
        raise table.ask_meaning("with no unit, this symbol has two meanings", cu, meanings)
    rows = given_by_row(table, PROPERTIES)
    limits = [column for name in ("PI", "LL", "PL") if (column := table.find(PROPERTIES[name]))]
    for row, given in zip(table.rows, rows, strict=True):
        is_zero = "PI" in given and given["PI"].value == 0
        if is_zero or any(NON_PLASTIC.fullmatch(row.text(column.index)) for column in limits):
            for name in ("PI", "LL", "PL"):
                given.pop(name, None)
    of_site, holes = title_values(table, PLACE), names_by_row(table, BOREHOLE)
    table.note_unused(MEANINGS)
    return [Layer(names[n] or f"layer_{n + 1}", of_site | given, holes[n]) for n, given in enumerate(rows)]


def given_by_row(table: DataTable, names: Iterable[str]) -> list[dict[str, Value]]:
    """The properties with these names on each row. A depth of "2 - 5" gives a top and a bottom."""
    rows: list[dict[str, Value]] = [{} for _ in table.rows]
    for name in names:
        quantity = PROPERTIES[name]
        first, last = read_range(table, quantity) if name == "depth" else 2 * [table.read(quantity)]
        for at in np.flatnonzero(np.isfinite(last)):
            source = f"{table.grid.source.name}, line {table.rows[at].line}"
            found = {name: last[at]} if first[at] == last[at] else {"top": first[at], "bottom": last[at]}
            rows[at] |= {part: Value(float(number), "measured", source) for part, number in found.items()}
    return rows


def read_range(table: DataTable, quantity: Quantity) -> list[Floats]:
    """The first and the last number of cells such as "25 - 50". A single number is both."""
    column = table.find(quantity)
    if column is None or not any(map(_RANGE.fullmatch, table.texts(column))):
        return 2 * [table.read(quantity)]
    ends = []
    for end in (r"\1\3", r"\2\3"):
        cells = ([_RANGE.sub(end, c) if isinstance(c, str) else c for c in row.cells] for row in table.rows)
        rows = tuple(replace(row, cells=tuple(own)) for row, own in zip(table.rows, cells, strict=True))
        ends.append(replace(table, rows=rows).read(quantity))
    return ends


def title_values(table: DataTable, names: tuple[str, ...]) -> dict[str, Value]:
    """The properties with these names that the lines above the headings give."""
    titles = title_block(table, lambda label: any(PROPERTIES[name].heads(label) for name in names))
    try:
        (given,) = given_by_row(titles, names)
    except InputError as error:
        table.notes.append(f"the values above the headings were not used: {error.faults[0]}")
        return {}
    table.adopt(titles)
    return given


def names_by_row(table: DataTable, of: Quantity) -> list[str]:
    """The name of each row's borehole or sounding, from its column or from above the headings; or empty."""
    if columns := table.find_all(of):
        table.explain(columns[0], of.name, stated=of.name)
        return table.filled_down(columns[0])
    words = [as_text(part) for row in table.titles for part in labels_and_values(row)]
    names = (name for label, name in pairwise(words) if of.is_called(label))
    return [next(names, "")] * len(table.rows)


def naming_columns(table: DataTable) -> list[Column]:
    """The columns that may name a layer or a specimen, the likeliest first."""
    found = [column for name in NAMES.split(",") for column in table.find_all(Quantity(name))]
    return sorted(found, key=lambda column: not column.meaning)


def _settle_compression_ratio(table: DataTable) -> None:
    """CR is Cc/(1 + e0), and Cr the recompression index. Only the letter case, or the company, tells."""
    indices = [c for name in ("Cc", "lambda") for c in table.find_all(PROPERTIES[name])]
    swelling = [c for name in ("Cs", "RR") for c in table.find_all(PROPERTIES[name])]
    for column in table.columns:
        spelt = re.sub(r"[\W_]", "", column.called)
        in_one_case = indices and all(index.name.isupper() == spelt.isupper() for index in indices)
        if spelt == "CR" and in_one_case and swelling == [column]:
            table.notes.append(f"{column.heading!r} was read as Cs, and not as the compression ratio")
        elif spelt == "CR" or (spelt == "cr" and not indices):
            table.rename(column, "compression ratio")


def settle_creep(table: DataTable) -> None:
    """A bare C_alpha is in void ratio to some, and in strain to those who give per cent or only ratios."""
    column = table.find(PROPERTIES["C_alpha"])
    if not column or column.meaning or key(column.name) not in ("ca", "calpha"):
        return
    ratios, voids = table.find(PROPERTIES["CR"]), table.find(PROPERTIES["e0"]) or table.find(PROPERTIES["Cc"])
    is_our_key = column.name == "C_alpha"
    if ratios and not voids and not is_our_key:
        table.rename(column, "C_alpha_strain")
    elif (ratios and not (voids and is_our_key)) or "%" in f"{column.unit}{table.texts(column)}":
        meanings = {"strain": "C_alpha_strain", "void ratio": "C_alpha_e"}
        raise table.ask_meaning("creep per tenfold time may be in strain or in void ratio", column, meanings)


def _settle_sigma_v0(table: DataTable) -> None:
    """Ohta writes sigma_v0 for the preconsolidation pressure, and most others for the overburden."""
    if column := table.find(PROPERTIES["sigma_v0"]):
        free = [name for name in ("sigma_p", "sigma_vi") if not table.find(PROPERTIES[name])]
        if len(free) != 1:
            meanings = {"the overburden": "sigma_vi", "the preconsolidation pressure": "sigma_p"}
            raise table.ask_meaning("this symbol has two meanings", column, meanings)
        table.rename(column, free[0])
