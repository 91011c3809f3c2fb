"""A table of layers: what each row gives, and what follows from their order."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from softsettle.io.limits import MAX_SOIL_ROWS
from softsettle.io.tables.headings import key
from softsettle.io.tables.table import Column, DataTable, Quantity
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.site.chart.properties import NON_PLASTIC, PROPERTIES, Value
from softsettle.site.chart.rules import RULES, complete

NAMES = (
    "name, material, specimen, test, layer name, layer, sample, specimen id, specimen no, test no, test id, "
    "sample id, sample no, sample ref, layer no, record, id, no, stratum, soil, 層名, 土層"
)
MEANINGS = "name, or a property such as PI, e0, Cc, compression ratio or cv (m2/yr)"


@dataclass(frozen=True)
class Layer:
    """A layer or a specimen, with what is known of it before the chart."""

    name: str
    given: dict[str, Value]


def given_by_row(table: DataTable, names: Iterable[str]) -> list[dict[str, Value]]:
    """The properties with these names on each row."""
    rows: list[dict[str, Value]] = [{} for _ in table.rows]
    for name in names:
        values = table.read(PROPERTIES[name].quantity)
        for index in np.flatnonzero(np.isfinite(values)):
            source = f"{table.grid.source.name}, line {table.rows[index].line}"
            rows[index][name] = Value(float(values[index]), "measured", source)
    return rows


def naming_columns(table: DataTable) -> list[Column]:
    """The columns that may name a layer or a specimen, the likeliest first."""
    found = [column for name in NAMES.split(",") for column in table.find_all(Quantity(name))]
    return sorted(found, key=lambda column: not column.meaning)


def read_layers(table: DataTable) -> list[Layer]:
    """A layer for each row, called layer_1 and so on if it has no name. Raises InputError."""
    if len(table.rows) > MAX_SOIL_ROWS:
        raise table.error(f"there are over {MAX_SOIL_ROWS:,} layers; split the table")
    naming = min(naming_columns(table), key=table.counts_rows, default=None)
    names = table.texts(naming) if naming else [""] * len(table.rows)
    if naming:
        table.explain(naming, "name")
    _settle_compression_ratio(table)
    _settle_sigma_v0(table)
    rows = given_by_row(table, PROPERTIES)
    _drop_plasticity(table, rows)
    _note_creep_measure(table)
    table.note_unused(MEANINGS)
    return [
        Layer(name or f"layer_{n}", given) for n, (name, given) in enumerate(zip(names, rows, strict=True), 1)
    ]


def _settle_compression_ratio(table: DataTable) -> None:
    """CR is Cc/(1 + e0), and Cr the recompression index. Only the letter case, or the company, tells."""
    indices = [c for name in ("Cc", "lambda") for c in table.find_all(PROPERTIES[name].quantity)]
    for column in table.columns:
        spelt = re.sub(r"[\W_]", "", column.called)
        if spelt.lower() != "cr" or spelt == "Cr":
            continue
        in_one_case = all(index.name.isupper() == spelt.isupper() for index in indices)
        others = [c for c in table.find_all(PROPERTIES["Cs"].quantity) if c != column]
        is_ratio = not indices or not in_one_case or bool(others or table.find_all(PROPERTIES["RR"].quantity))
        if is_ratio and (spelt.isupper() or not indices):
            table.rename(column, "compression ratio")
        if spelt != "CR" and not indices:
            table.notes.append(
                f"the column {column.heading!r} was read as Cc/(1 + e0); if it is Cs, head it so"
            )
        elif spelt == "CR" and not is_ratio:
            table.notes.append(
                f"the column {column.heading!r} was read as Cs; if it is Cc/(1 + e0), head it "
                "'compression ratio'"
            )


def _note_creep_measure(table: DataTable) -> None:
    """C_alpha is in void ratio to some, and in strain to those who give it in per cent or beside CR."""
    column = table.find(PROPERTIES["C_alpha"].quantity)
    is_plain = column and not column.meaning and key(column.name) in ("ca", "calpha")
    if column and is_plain and (column.unit == "%" or table.find(PROPERTIES["CR"].quantity)):
        table.notes.append(
            f"the column {column.heading!r} was read in void ratio; if it is strain per tenfold time, "
            f'add --column "{column.heading}=C_alpha_strain"'
        )


def _drop_plasticity(table: DataTable, rows: list[dict[str, Value]]) -> None:
    """A soil that is non-plastic by one limit has no use for the others."""
    limits = ("PI", "LL", "PL")
    columns = [column for name in limits if (column := table.find(PROPERTIES[name].quantity))]
    for row, given in zip(table.rows, rows, strict=True):
        is_zero = "PI" in given and given["PI"].value == 0
        if is_zero or any(NON_PLASTIC.fullmatch(row.text(column.index)) for column in columns):
            for name in limits:
                given.pop(name, None)


def _settle_sigma_v0(table: DataTable) -> None:
    """Ohta writes sigma_v0 for the preconsolidation pressure, and most others for the overburden."""
    column = table.find(PROPERTIES["sigma_v0"].quantity)
    if column is None:
        return
    free = [name for name in ("sigma_p", "sigma_vi") if not table.find(PROPERTIES[name].quantity)]
    if len(free) != 1:
        raise table.error(
            "name it sigma_vi if it is the overburden, or sigma_p if it is the preconsolidation", column
        )
    table.notes.append(f"the column {column.heading!r} was read as {free[0]}")
    table.rename(column, free[0])


def as_profile(layers: list[Layer], water_depth: float | None) -> list[Layer]:
    """Add the drainage length and the overburden where they are missing, if the rows form one profile.

    `water_depth` is in m below the top of the first layer.
    """
    known = [complete(layer.given, RULES) for layer in layers]
    if not all("thickness" in values for values in known) or not _touch(layers):
        return layers
    thickness = [values["thickness"].value for values in known]
    stresses = _overburden(known, water_depth)
    profile = []
    for index, layer in enumerate(layers):
        added = {"H": _drainage_length(index, thickness, ["Cc" in values for values in known])}
        if index < len(stresses) and "sigma_vi" not in known[index]:
            added["sigma_vi"] = stresses[index]
        profile.append(replace(layer, given=added | layer.given))
    return profile


def _touch(layers: list[Layer]) -> bool:
    return all(
        abs(upper.given["bottom"].value - lower.given["top"].value) < 0.01
        for upper, lower in pairwise(layers)
        if "bottom" in upper.given and "top" in lower.given
    )


def _drainage_length(index: int, thickness: list[float], is_clay: list[bool]) -> Value:
    first = max((i + 1 for i in range(index) if not is_clay[i]), default=0)
    last = min((i for i in range(index + 1, len(is_clay)) if not is_clay[i]), default=len(is_clay))
    if last < len(is_clay):
        return Value(
            sum(thickness[first:last]) / 2, "assumed", "half the clay's thickness, as sand lies below"
        )
    return Value(sum(thickness[first:]), "assumed", "the clay's whole thickness, drained on one side")


def _overburden(known: list[dict[str, Value]], water_depth: float | None) -> list[Value]:
    """The effective stress at the middle of each layer, as far down as the weights are known."""
    first = known[0]
    if "top" in first and "bottom" in first and 0 < first["top"].value < first["bottom"].value:
        return []  # depths that start below ground, under soil of unknown weight
    source = f"weight above the layer's middle, with water {water_depth or 0:g} m below the table's top (4)"
    stresses, depth, total = [], 0.0, 0.0
    for values in known:
        if "unit_weight" not in values:
            break
        thickness, weight = values["thickness"].value, values["unit_weight"].value
        pore_pressure = WATER_UNIT_WEIGHT * max(depth + thickness / 2 - max(water_depth or 0, 0), 0)
        stress = total + weight * thickness / 2 - pore_pressure
        stresses.append(
            Value(stress, "assumed" if water_depth is None else "derived", source, ("unit_weight",))
        )
        depth, total = depth + thickness, total + weight * thickness
    return stresses
