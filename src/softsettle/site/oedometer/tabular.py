"""Oedometer tests from a table: a row for each step, or a row for each reading in time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.io.tables.table import DataTable, Quantity
from softsettle.site.chart.layers import NAMES, given_by_row
from softsettle.site.chart.properties import PROPERTIES, Value
from softsettle.site.oedometer.specimen import CannotInterpret, Specimen, Step

STEP = Quantity("step, increment, stage, load step")
STRESS = Quantity(
    "stress, pressure, load, p, sigma, sigma v, 圧密圧力",
    "kPa",
    pattern="(applied|vertical|effective|axial|consolidation)+(stress|pressure)",
)
TIME = Quantity("time, t, elapsed, elapsed time, 経過時間", "day", needs_unit=True)
STRAIN = Quantity("strain, epsilon, ひずみ", pattern="(?!.*(rate|alpha)).*strain.*")
VOID_RATIO = Quantity("void ratio, e, voids ratio, final void ratio, 間隙比")
SETTLEMENT = Quantity("settlement, compression, displacement, deformation, 圧密量", "m", needs_unit=True)
QUANTITIES = (STEP, STRESS, TIME, STRAIN, VOID_RATIO, SETTLEMENT)

_INITIAL_VOID_RATIO = Quantity("e0, ei, initial void ratio")
_OF_SPECIMEN = ("height", "H", "PI", "LL", "PL", "w", "Gs", "density", "unit_weight")
_CV = PROPERTIES["cv"].quantity


def is_oedometer(table: DataTable) -> bool:
    """A table of layers may also hold a stress and a void ratio, but then has more to go on."""
    if table.find(STRAIN):
        return True
    if not table.find(STRESS):
        return False
    if any(map(table.find, (STEP, TIME, SETTLEMENT))):
        return True
    of_layers = (PROPERTIES[name].quantity for name in ("Cc", "lambda", "PI", "LL", "sigma_p", "ocr"))
    return bool(table.find(VOID_RATIO)) and not any(map(table.find, of_layers))


def read_specimens(
    table: DataTable, known: dict[str, dict[str, Value]], defaults: dict[str, Value]
) -> list[Specimen]:
    """`known` holds properties from other tables, by name; `defaults` serve specimens without their own."""
    if not (table.find(STRESS) and any(map(table.find, (STRAIN, VOID_RATIO, SETTLEMENT)))):
        raise table.error(
            "an oedometer table needs stress (kPa), and strain (%), void ratio or settlement (mm)"
        )
    naming = table.first_of(NAMES)
    names = table.texts(naming) if naming else [""] * len(table.rows)
    for index, name in enumerate(names):  # a name is often typed on a specimen's first row only
        names[index] = name or (names[index - 1] if index else table.grid.source.stem)
    columns = {q: table.read(q) for q in (*QUANTITIES, _CV, _INITIAL_VOID_RATIO) if table.find(q)}
    if STRAIN in columns:
        columns[STRAIN] = read_strain(table)
    properties = given_by_row(table, _OF_SPECIMEN)
    described = [PROPERTIES[name].quantity for name in _OF_SPECIMEN]
    table.note_unused([naming, *map(table.find, (*columns, *described))])
    rows_of: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        rows_of.setdefault(name, []).append(index)
    specimens = []
    for name, rows in rows_of.items():
        given = defaults | known.get(name, {})
        for row in rows[::-1]:
            given |= properties[row]
        own = {quantity: values[rows] for quantity, values in columns.items()}
        specimens.append(_specimen(name, own, given, table.grid.source.name))
    return specimens


def read_strain(table: DataTable, quantity: Quantity = STRAIN) -> Floats:
    """Strain as a fraction. With no unit it is per cent if it passes 1, which a fraction cannot."""
    strain, column = table.read(quantity), table.find(quantity)
    if column is None or column.unit or any("%" in text for text in table.texts(column)):
        return strain
    per_cent = bool((np.abs(strain) > 1).any())
    table.notes.append(
        f"{column.heading!r} has no unit, and was read as {'per cent' if per_cent else 'a fraction'}"
    )
    return strain / 100 if per_cent else strain


def _specimen(name: str, columns: dict[Quantity, Floats], given: dict[str, Value], file: str) -> Specimen:
    notes: list[str] = []
    given = given | _initial_void_ratio(columns, "e0" in given, file)
    try:
        strain = _strain(columns, given)
        read = np.isfinite(strain)
        if not read.any():
            raise CannotInterpret("it has no readings")
        if not read.all():
            notes.append(f"{np.sum(~read)} of its rows have no reading and were left out")
        steps = _steps({quantity: values[read] for quantity, values in columns.items()}, strain[read], notes)
    except CannotInterpret as fault:
        return Specimen(name, (), given, str(fault))
    return Specimen(name, steps, given, notes=tuple(notes))


def _initial_void_ratio(columns: dict[Quantity, Floats], is_known: bool, file: str) -> dict[str, Value]:
    nothing = np.full(len(columns[STRESS]), np.nan)
    stated, void_ratio = columns.get(_INITIAL_VOID_RATIO, nothing), columns.get(VOID_RATIO, nothing)
    for values in (stated, void_ratio[:1][columns[STRESS][:1] == 0]):
        if np.isfinite(values).any():
            return {"e0": Value(float(values[np.isfinite(values)][0]), "measured", file)}
    if np.isfinite(void_ratio[0]) and not is_known:
        return {"e0": Value(float(void_ratio[0]), "assumed", "the first void ratio of the test")}
    return {}


def _strain(columns: dict[Quantity, Floats], given: dict[str, Value]) -> Floats:
    if VOID_RATIO in columns and "e0" in given:
        if (columns[VOID_RATIO] <= 0).any() or given["e0"].value <= 0:
            raise CannotInterpret("a void ratio is not above zero")
        return (given["e0"].value - columns[VOID_RATIO]) / (1 + given["e0"].value)
    if STRAIN in columns:
        strain = columns[STRAIN]
    elif SETTLEMENT in columns and "height" in given and given["height"].value > 0:
        strain = columns[SETTLEMENT] / given["height"].value
    elif SETTLEMENT in columns:
        raise CannotInterpret("settlements need the specimen's height; add a column height (mm), or --height")
    else:
        raise CannotInterpret("its first void ratio is missing")
    shortens_negative = np.nansum(strain) < 0
    return -strain if shortens_negative else strain


def _steps(columns: dict[Quantity, Floats], strain: Floats, notes: list[str]) -> tuple[Step, ...]:
    stress = columns[STRESS]
    label = columns.get(STEP, stress)
    if np.isnan(stress).any() or np.isnan(label).any():
        raise CannotInterpret("a row has no stress or no step number; fill in every row")
    order = np.argsort(label, kind="stable") if STEP in columns else np.arange(len(label))
    groups = np.split(order, np.flatnonzero(np.diff(label[order])) + 1)
    clocks = _clocks(columns[TIME], groups, notes) if TIME in columns else [None] * len(groups)
    steps = []
    for rows, clock in zip(groups, clocks, strict=True):
        load = float(np.median(stress[rows]))
        cv = float(columns[_CV][rows[-1]]) if _CV in columns else np.nan
        if clock is not None and (clock > 0).sum() > 1:
            # A reading at time zero belongs to the load before, and some loggers write a false 0 there.
            days, which = np.unique(clock[clock > 0], return_inverse=True)
            strains = np.bincount(which, strain[rows][clock > 0]) / np.bincount(which)
            steps.append(Step(load, float(strains[-1]), days, strains))
        else:
            steps.append(Step(load, float(strain[rows[-1]]), reported_cv=cv if cv > 0 else None))
    return tuple(steps)


def _clocks(time: Floats, groups: Sequence[Ints], notes: list[str]) -> list[Floats | None]:
    """The time since each load was put on, whether or not the file's clock restarts with each step."""
    clocks = [time[rows] for rows in groups]
    ends = [0.0, *(clock[-1] for clock in clocks[:-1])]
    timed = [(clock, end) for clock, end in zip(clocks, ends, strict=True) if len(clock) > 1 and end > 0]
    if timed and all(clock[0] >= end for clock, end in timed):
        notes.append(
            "its clock runs on, so each load was taken to start at the last reading of the one before"
        )
        return [clock - end for clock, end in zip(clocks, ends, strict=True)]
    return list(clocks)
