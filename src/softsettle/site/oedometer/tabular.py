"""Oedometer tests from a table: a row for each step, or a row for each reading in time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.io.tables.headings import key
from softsettle.io.tables.table import DataTable, Quantity, carried_down
from softsettle.site.chart import layers
from softsettle.site.chart.properties import PLACE, PROPERTIES, Value
from softsettle.site.oedometer import columns as of
from softsettle.site.oedometer.specimen import REMOULDED, CannotInterpret, Specimen, Step
from softsettle.site.oedometer.zeroing import from_start

MEANINGS = (
    "specimen, step, stress, rise of stress, time, void ratio, strain, compression, compression per step, "
    "dial, machine deflection, height, e0 or an index property"
)

_OF_SPECIMEN = ("height", "PI", "LL", "PL", "w", "Gs", "density", "unit_weight", "depth", *PLACE)
_CREEP, _CREEP_IN_VOIDS = PROPERTIES["C_alpha_strain"], PROPERTIES["C_alpha"]
_RATES = (of.CV, of.CV_ROOT, of.CV_LOG)
_NAME_THE_TESTS = "name the test of each row in a column 'specimen'"
_BRANCH = re.compile(r"(un|re)?-?load(ing)?( stages?)?|swelling|rebound", re.IGNORECASE)

Readings = dict[Quantity, Floats]


def read_specimens(
    table: DataTable, known: dict[str, dict[str, Value]], defaults: dict[str, Value]
) -> list[Specimen]:
    """`known` holds properties from other tables, by name; `defaults` serve specimens without their own."""
    table.leave_out_rows(lambda row: all(_BRANCH.fullmatch(str(cell)) for cell in row.filled), "a remark")
    layers.settle_creep(table)
    tests = of.side_by_side(table)
    defaults = defaults | layers.title_values(table, ("e0", *_OF_SPECIMEN))
    specimens = [one for name, own in tests.items() for one in _specimens(own, name, known, defaults)]
    for name, own in tests.items():
        for column in filter(table.is_explained, set(own.columns) - set(table.columns) if name else ()):
            table.explain(column, f"{column.name} of {name}")
    table.note_unused(MEANINGS)
    return specimens


def _specimens(
    table: DataTable, test: str, known: dict[str, dict[str, Value]], defaults: dict[str, Value]
) -> list[Specimen]:
    table = of.one_load_under_another(table)
    measure = of.settle(table)
    others = (of.STEP, of.INCREMENT, of.TIME, of.HEIGHT, of.E0, of.MACHINE, _CREEP, _CREEP_IN_VOIDS, *_RATES)
    readings = {quantity: table.read(quantity) for quantity in others if table.find(quantity)}
    as_ratio = replace(measure, unit="", needs_unit=False)
    readings[measure] = read_strain(table, as_ratio) if _is_strain(table, measure) else table.read(measure)
    readings[of.STRESS] = _stress(table, readings)
    names = [test] * len(table.rows) if test else _names(table, readings[of.STRESS])
    properties = layers.given_by_row(table, ("H", *_OF_SPECIMEN))
    holes = layers.names_by_row(table, layers.BOREHOLE)
    specimens = []
    for name in dict.fromkeys(names):
        rows = np.flatnonzero(np.array(names) == name)
        given = (
            defaults | known.get(name, {}) | {k: v for row in rows[::-1] for k, v in properties[row].items()}
        )
        own = {quantity: values[rows] for quantity, values in readings.items()}
        given |= _at_the_start(own, given, table.grid.source.name)
        texts = (str(cell) for row in (*table.titles, table.rows[rows[0]]) for cell in row.filled)
        remoulded = any(REMOULDED.fullmatch(text.split(":")[-1].strip()) for text in texts)
        specimen = Specimen(name, (), given, borehole=holes[rows[0]], remoulded=remoulded)
        try:
            lines = np.array([table.rows[row].line for row in rows])
            specimens.append(_loaded(specimen, table, measure, own, lines))
        except CannotInterpret as fault:
            specimens.append(replace(specimen, fault=str(fault)))
    return specimens


def _is_strain(table: DataTable, measure: Quantity) -> bool:
    source = table.find_all(measure)[0]
    in_strain = source.unit == "%" or "strain" in source.called.lower()
    return measure is of.STRAIN or (measure is of.PER_STEP and in_strain)


def _stress(table: DataTable, readings: Readings) -> Floats:
    """The effective stress on each row. Under a steady load, the mean excess is 2/3 of that at the base."""
    if of.INCREMENT in readings:
        return readings[of.INCREMENT]
    stress = layers.read_range(table, of.STRESS)[1]
    is_total = "effective" not in key(table.find_all(of.STRESS)[0].called)
    if is_total and _is_steady(stress) and (water := table.find(of.PORE_PRESSURE)):
        if "excess" not in key(water.called):
            meanings = {
                "an excess over the back pressure": "excess pore pressure",
                "an effective stress": "ignore",
            }
            raise table.ask_meaning("the stress may be total or effective", water, meanings)
        return stress - 2 / 3 * table.read(of.PORE_PRESSURE)
    return stress


def _is_steady(stress: Floats) -> bool:
    """Whether the load rises steadily. In a test in steps, most readings lie within 5 % of a dozen loads."""
    counts = np.unique(np.round(np.log(stress[stress > 0]) / 0.05), return_counts=True)[1]
    return bool(np.sort(counts)[-12:].sum() < 0.5 * counts.sum())


def _names(table: DataTable, stress: Floats) -> list[str]:
    """The specimen of each row. A column that numbers the rows or the steps names none."""
    names = [""] * len(table.rows)
    naming = layers.naming_columns(table)
    for column in (*naming, *table.find_all(layers.BOREHOLE), *table.find_all(PROPERTIES["depth"])):
        own = table.filled_down(column)
        joined = [f"{name} {more}".strip() for name, more in zip(names, own, strict=True)]
        has_loads = len(set(zip(joined, np.nan_to_num(stress), strict=True))) >= 2 * len(set(joined))
        starts = [at for at in range(1, len(own)) if own[at] != own[at - 1] and names[at] == names[at - 1]]
        is_new = len(set(joined)) > len(set(names)) and all(stress[at] < stress[at - 1] for at in starts)
        is_name = column in naming and (column.meaning or (has_loads and not any(names)))
        if (is_name or (has_loads and is_new)) and not all(map(_BRANCH.fullmatch, own)):
            names = joined
            table.explain(column, "the specimen's name")
    return [name or table.grid.source.stem for name in names]


def read_strain(table: DataTable, quantity: Quantity = of.STRAIN) -> Floats:
    """Strain as a fraction. With no unit it is per cent if it passes 1, which a fraction cannot."""
    strain, column = table.read(quantity), table.find(quantity)
    if column is None or column.unit or any("%" in text for text in table.texts(column)):
        return strain
    scale, unit = (100, "per cent") if (np.abs(strain) > 1).any() else (1, "fractions")
    table.notes.append(f"{column.heading!r} has no unit, and was read in {unit}")
    table.amend(column, unit=f"{unit} (not stated)")
    return strain / scale


def _at_the_start(own: Readings, given: dict[str, Value], file: str) -> dict[str, Value]:
    """The void ratio and the height before the first load, where the readings give them."""
    found = {}
    voids = own.get(of.VOID_RATIO, np.full(1, np.nan))[:1]
    stated = np.append(own.get(of.E0, []), voids[own[of.STRESS][:1] == 0])
    if np.isfinite(stated).any():
        found["e0"] = Value(float(stated[np.isfinite(stated)][0]), "measured", file)
    elif np.isfinite(voids[0]) and "e0" not in given:
        found["e0"] = Value(float(voids[0]), "assumed", "the first void ratio of the test")
    if of.THINNING in own and "height" not in given:
        found["height"] = Value(float(own[of.THINNING][0]), "assumed", "the first height of the test")
    if own.keys() >= {of.HEIGHT, of.SETTLEMENT}:  # heights that shrink start after the first settlement
        sums = own[of.HEIGHT] + np.abs(own[of.SETTLEMENT])
        if np.ptp(sums) < np.ptp(own[of.HEIGHT]) / 10:
            found["height"] = replace(given["height"], value=float(sums[0]))
    return found


def _loaded(specimen: Specimen, table: DataTable, measure: Quantity, own: Readings, lines: Ints) -> Specimen:
    """The specimen with its steps. `measure` is the quantity that gives its compression."""
    source, is_strain = table.find_all(measure)[0], _is_strain(table, measure)
    given = {name: value.value for name, value in specimen.given.items()}
    strain, height = own[measure], None
    if measure is of.VOID_RATIO:
        if (strain <= 0).any() or not given.get("e0", 0) > 0:
            raise CannotInterpret("a void ratio is missing at its start, or is not above zero")
        strain = (given["e0"] - strain) / (1 + given["e0"])
    elif not is_strain:
        if not (height := given.get("height", 0)) > 0:
            raise CannotInterpret(
                "settlements need the specimen's height; add a column height (mm), or --height"
            )
        strain = 1 - strain / height if measure in (of.HEIGHT, of.THINNING) else strain / height
    if not (read := np.isfinite(strain)).any():
        raise CannotInterpret("it has no readings")
    notes = [] if read.all() else [f"{np.sum(~read)} of its rows have no reading and were left out"]
    own, strain = {quantity: values[read] for quantity, values in own.items()}, strain[read]
    if _CREEP_IN_VOIDS in own:
        own[_CREEP] = own[_CREEP_IN_VOIDS] / (1 + given.get("e0", np.nan))
    if of.TIME in own and _is_steady(own[of.STRESS]):
        top, time = int(np.argmax(own[of.STRESS])), own.pop(of.TIME)
        duration = time[top] - time[top // 2]
        if duration > 0 and (rate := abs(strain[top] - strain[top // 2]) / duration):
            specimen.given["strain_rate"] = Value(float(rate), "measured", "oedometer, later half of loading")
        own.pop(of.STEP, None)
    steps = _steps(own, strain, lines[read], notes)
    _require_one_test(steps)
    if measure not in (of.VOID_RATIO, of.HEIGHT, of.THINNING):
        counts = {of.PER_STEP: "per step", of.DIAL: "dial"}.get(measure, "")
        counts = counts or ("cumulative" if re.match("(?i)cum|total", source.called) else "")
        kind = "strain" if is_strain else "compression"
        steps, sign = from_start(steps, table.place(source), kind, counts, notes)
        table.explain(source, "dial reading" if measure is of.DIAL else kind, sign)
    if height and of.MACHINE in own:
        machine = dict(zip(lines[read], np.nan_to_num(np.abs(own[of.MACHINE])) / height, strict=True))
        steps = [step.mapped(1, -machine[step.line]) for step in steps]
    return replace(specimen, steps=tuple(steps), notes=tuple(notes))


def _require_one_test(steps: Sequence[Step]) -> None:
    """A second test repeats the first one's loads and its compression, which a reloading does not."""
    loads, strains = [step.stress for step in steps], [step.strain for step in steps]
    for at in range(3, len(loads) - 2):
        repeats = loads[at : at + 3] == loads[:3] and loads[at - 1] > loads[at]
        if repeats and max(loads[at:]) <= max(loads[:at]):
            again = max(np.ptp(strains[at:]), abs(strains[at] - strains[at - 1]))
            if again > 0.6 * np.ptp(strains[:at]):
                cause = f"its loads start again on line {steps[at].line}, as those of another test would"
                raise CannotInterpret(f"{cause}; {_NAME_THE_TESTS}")


def _steps(own: Readings, strain: Floats, lines: Ints, notes: list[str]) -> list[Step]:
    stress = own[of.STRESS]
    label = own.get(
        of.STEP, np.arange(len(stress), dtype=float) if of.INCREMENT in own and of.TIME not in own else stress
    )
    if of.TIME in own:  # a step's load and number are often typed on its first row only
        stress, label = carried_down(stress), carried_down(label)
    if np.isnan(stress).any() or np.isnan(label).any():
        raise CannotInterpret("a row has no stress or no step number; fill in every row")
    order = np.argsort(label, kind="stable") if of.STEP in own else np.arange(len(label))
    groups = np.split(order, np.flatnonzero(np.diff(label[order])) + 1)
    clocks = _clocks(own.get(of.TIME, np.zeros(len(stress))), groups, notes)
    steps: list[Step] = []
    for rows, clock in zip(groups, clocks, strict=True):
        load = float(np.median(stress[rows])) + (steps[-1].stress if steps and of.INCREMENT in own else 0)
        line = int(lines[rows[0]])
        if (again := np.flatnonzero(np.diff(rows) > 1)).size and len(set(clock)) < 0.7 * len(rows):
            cause = f"the step of line {line} comes again on line {lines[rows[again[0] + 1]]}"
            raise CannotInterpret(f"{cause}; number the steps through the test, and {_NAME_THE_TESTS}")
        if (clock > 0).sum() > 1:
            # A reading at time zero belongs to the load before, and some loggers write a false 0 there.
            days, which = np.unique(clock[clock > 0], return_inverse=True)
            strains = np.bincount(which, strain[rows][clock > 0]) / np.bincount(which)
            steps.append(Step(load, float(strains[-1]), days, strains, line=line))
        else:
            told = {
                q: float(own[q][rows[-1]]) for q in (*_RATES, _CREEP) if q in own and own[q][rows[-1]] > 0
            }
            cv = next((told[quantity] for quantity in _RATES if quantity in told), None)
            end = float(strain[rows[-1]])
            steps.append(Step(load, end, None, None, cv, told.get(_CREEP), told.get(of.CV_LOG), line))
    return steps


def _clocks(time: Floats, groups: Sequence[Ints], notes: list[str]) -> list[Floats]:
    """The time since each load was put on, whether or not the file's clock restarts with each step."""
    clocks = [time[rows] for rows in groups]
    ends = [0.0, *(clock[-1] for clock in clocks[:-1])]
    timed = [(clock, end) for clock, end in zip(clocks, ends, strict=True) if len(clock) > 1 and end > 0]
    if timed and all(clock[0] >= end for clock, end in timed):
        notes.append(
            "its clock runs on, so each load was taken to start at the last reading of the one before"
        )
        return [clock - end for clock, end in zip(clocks, ends, strict=True)]
    return clocks
