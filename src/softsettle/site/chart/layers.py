"""A table of layers: what each row gives, and what follows from their order."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from softsettle.io.limits import MAX_SOIL_ROWS
from softsettle.io.tables.table import DataTable
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.site.chart.properties import PROPERTIES, Value
from softsettle.site.chart.rules import RULES, complete

NAMES = "name, material, specimen, test, layer, sample, record, id, no, stratum, soil, 層名, 土層"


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


def read_layers(table: DataTable) -> list[Layer]:
    """A layer for each row, called layer_1 and so on if it has no name. Raises InputError."""
    if len(table.rows) > MAX_SOIL_ROWS:
        raise table.error(f"there are over {MAX_SOIL_ROWS:,} layers; split the table")
    naming = table.first_of(NAMES)
    names = table.texts(naming) if naming else [""] * len(table.rows)
    rows = given_by_row(table, PROPERTIES)
    _settle_sigma_v0(table, rows)
    table.note_unused([naming, *(table.find(known.quantity) for known in PROPERTIES.values())])
    return [
        Layer(name or f"layer_{n}", given) for n, (name, given) in enumerate(zip(names, rows, strict=True), 1)
    ]


def _settle_sigma_v0(table: DataTable, rows: list[dict[str, Value]]) -> None:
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
    for row in rows:
        if "sigma_v0" in row:
            row[free[0]] = row.pop("sigma_v0")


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
