"""Oedometer tests from a table: a row for each step, or a row for each reading in time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.errors import InputError
from softsettle.io.tables.account import LEFT_OUT
from softsettle.io.tables.table import Column, DataTable, Quantity
from softsettle.io.tables.titles import title_block
from softsettle.site.chart.layers import given_by_row, naming_columns
from softsettle.site.chart.properties import PROPERTIES, Value
from softsettle.site.oedometer.specimen import CannotInterpret, Specimen, Step
from softsettle.site.oedometer.zeroing import from_start

_MOVEMENT = "(?:vertical|axial)?(?:settlement|compression|displacement|deformation|strain)"
STEP = Quantity("step", pattern="(?:load(?:ing)?)?(?:step|increment|stage)(?:no|number)?")
STRESS = Quantity(
    "stress, pressure, load, p, sigma, sigma v, applied load, 圧密圧力",
    "kPa",
    pattern="(applied|vertical|effective|axial|consolidation)+(stress|pressure)(sigma|sigmav|p)?",
)
TIME = Quantity("time, t, elapsed, elapsed time, time elapsed, 経過時間", "day", needs_unit=True)
STRAIN = Quantity(
    "strain, epsilon, ひずみ",
    pattern="(?!.*(rate|alpha|incr|step|change|^c[cs]?strain|radial|lateral)).*strain.*",
)
VOID_RATIO = Quantity("void ratio, e, voids ratio, final void ratio, 間隙比")
SETTLEMENT = Quantity(
    "settlement, 圧密量, delta h, Δh, dh, change in height, height change",
    "m",
    needs_unit=True,
    pattern="(?:cumulative|cum|total|net|corrected)?(?:vertical|axial)?"
    "(?:settlement|compression|displacement|deformation|changeinheight)",
    meaning="compression",
)
PER_STEP = Quantity(
    "compression per step",
    "m",
    needs_unit=True,
    pattern=f"(?:incremental|incr|step|δ|delta){_MOVEMENT}|{_MOVEMENT}(?:increment|(?:per|in|of|during)(?:step|increment|stage|load))",
    meaning="compression",
)
DIAL = Quantity(
    "dial, reading, lvdt, ダイヤル読み",
    "m",
    needs_unit=True,
    pattern="(?:final)?(?:dial|gau?ge|dialgau?ge|lvdt|transducer)(?:reading)?",
    meaning="dial reading",
)
_MEASURES = (VOID_RATIO, STRAIN, SETTLEMENT, DIAL, PER_STEP)
"""The first that a table has is the one used."""
QUANTITIES = (STEP, STRESS, TIME, *_MEASURES)
MEANINGS = (
    "specimen, step, stress, time, void ratio, strain, compression, compression per step, dial, "
    "height, e0 or an index property"
)

_INITIAL_VOID_RATIO = Quantity("e0, ei, initial void ratio, initial voids ratio")
_OF_SPECIMEN = ("height", "H", "PI", "LL", "PL", "w", "Gs", "density", "unit_weight")
_CV, _HEIGHT = PROPERTIES["cv"].quantity, PROPERTIES["height"].quantity
_CV_ROOT = Quantity("cv by root time", "m^2/day", True, "cv(?:by)?(?:root|sqrt|t90|90|taylor).*")
_CV_LOG = Quantity("cv by log time", "m^2/day", True, "cv(?:by)?(?:log|t50|50|casagrande).*")
_ORIGIN = Quantity(
    "borehole, bh, hole, location, depth, sample depth", pattern="(?:borehole|bh|hole|loca)(?:id|no)"
)
_BRANCH = re.compile(r"(un|re)?-?load(ing)?( stages?)?|swelling|rebound", re.IGNORECASE)


def is_oedometer(table: DataTable) -> bool:
    """A table of layers may also hold a stress and a void ratio, but then has more to go on."""
    if table.find(STRAIN):
        return True
    if not table.find(STRESS):
        return False
    if any(map(table.find, (STEP, TIME, SETTLEMENT, DIAL, PER_STEP))):
        return True
    of_layers = (PROPERTIES[name].quantity for name in ("Cc", "lambda", "PI", "LL", "sigma_p", "ocr"))
    return bool(table.find(VOID_RATIO) or table.find(_HEIGHT)) and not any(map(table.find_all, of_layers))


def read_specimens(
    table: DataTable, known: dict[str, dict[str, Value]], defaults: dict[str, Value]
) -> list[Specimen]:
    """`known` holds properties from other tables, by name; `defaults` serve specimens without their own."""
    table.leave_out_rows(lambda row: all(_BRANCH.fullmatch(str(cell)) for cell in row.filled), "a remark")
    measure = _measure(table)
    if not (table.find(STRESS) and measure):
        raise table.error(
            "an oedometer table needs stress (kPa), and strain (%), void ratio, settlement (mm) or dial "
            "(mm); "
            '--column "HEADING=meaning" says which column is which'
        )
    columns = {
        q: table.read(q)
        for q in (STEP, STRESS, TIME, _CV, _CV_ROOT, _CV_LOG, _HEIGHT, _INITIAL_VOID_RATIO)
        if table.find(q)
    }
    source = table.find(measure)
    assert source
    is_strain = measure is STRAIN or (
        measure is PER_STEP and (source.unit == "%" or "strain" in source.called.lower())
    )
    columns[measure] = (
        read_strain(table, replace(measure, unit="", needs_unit=False)) if is_strain else table.read(measure)
    )
    names = _names(table, columns[STRESS])
    properties = given_by_row(table, _OF_SPECIMEN)
    in_titles = _title_values(table)
    rows_of: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        rows_of.setdefault(name, []).append(index)
    specimens = []
    for name, rows in rows_of.items():
        given = defaults | in_titles | known.get(name, {})
        for row in rows[::-1]:
            given |= properties[row]
        own = {quantity: values[rows] for quantity, values in columns.items()}
        lines = np.array([table.rows[row].line for row in rows])
        specimens.append(_Test(table, source, measure, is_strain, own, lines).specimen(name, given))
    table.note_unused(MEANINGS)
    return specimens


def _measure(table: DataTable) -> Quantity | None:
    """The quantity that gives the compression. One that the user named comes first."""
    found = {quantity: column for quantity in _MEASURES for column in table.find_all(quantity)[:1]}
    if not found and table.find(_HEIGHT):
        return _HEIGHT if len(set(table.texts(table.find_all(_HEIGHT)[0]))) > 2 else None
    measure = min(found, key=lambda quantity: not found[quantity].meaning, default=None)
    for column in (c for quantity in found if quantity is not measure for c in table.find_all(quantity)):
        table.explain(column, LEFT_OUT, remark=f"{found[measure or STRAIN].heading!r} is used instead")
    return measure


def _names(table: DataTable, stress: Floats) -> list[str]:
    """The specimen of each row. A column that numbers the rows or the steps names none."""
    names = [""] * len(table.rows)
    naming = naming_columns(table)
    for column in (*naming, *table.find_all(_ORIGIN)):
        own = table.texts(column)
        for index in range(1, len(own)):  # a name is often typed on a specimen's first row only
            own[index] = own[index] or own[index - 1]
        if all(map(_BRANCH.fullmatch, own)):
            continue
        joined = [f"{name} {more}".strip() for name, more in zip(names, own, strict=True)]
        loads = len(set(zip(joined, np.nan_to_num(stress), strict=True)))
        is_new = len(set(joined)) > len(set(names)) and all(
            stress[at] < stress[at - 1]
            for at in range(1, len(own))
            if own[at] != own[at - 1] and names[at] == names[at - 1]
        )
        if column.meaning or (
            loads >= 2 * len(set(joined)) and (is_new or (column in naming and not any(names)))
        ):
            names = joined
            table.explain(column, "the specimen's name")
    return [name or table.grid.source.stem for name in names]


def _title_values(table: DataTable) -> dict[str, Value]:
    """What the lines above the headings say of the specimen."""
    quantities = [_INITIAL_VOID_RATIO, *(PROPERTIES[name].quantity for name in _OF_SPECIMEN if name != "H")]
    titles = title_block(table, lambda label: any(quantity.heads(label) for quantity in quantities))
    try:
        (given,) = given_by_row(titles, ("e0", *_OF_SPECIMEN))
    except InputError as error:
        table.notes.append(f"the values above the headings were not used: {error.faults[0]}")
        return {}
    table.adopt(titles)
    return given


def read_strain(table: DataTable, quantity: Quantity = STRAIN) -> Floats:
    """Strain as a fraction. With no unit it is per cent if it passes 1, which a fraction cannot."""
    strain, column = table.read(quantity), table.find(quantity)
    if column is None or column.unit or any("%" in text for text in table.texts(column)):
        return strain
    per_cent = bool((np.abs(strain) > 1).any())
    table.notes.append(
        f"{column.heading!r} has no unit, and was read as {'per cent' if per_cent else 'a fraction'}"
    )
    table.amend(column, unit="% (not stated)" if per_cent else "fractions (not stated)")
    return strain / 100 if per_cent else strain


@dataclass(eq=False)
class _Test:
    """One specimen's rows. `source` is the column of its `measure`."""

    table: DataTable
    source: Column
    measure: Quantity
    is_strain: bool
    columns: dict[Quantity, Floats]
    lines: Ints

    def specimen(self, name: str, given: dict[str, Value]) -> Specimen:
        notes: list[str] = []
        given = given | _initial_void_ratio(self.columns, "e0" in given, self.table.grid.source.name)
        given |= self._initial_height(given)
        try:
            strain = self._strain(given)
            read = np.isfinite(strain)
            if not read.any():
                raise CannotInterpret("it has no readings")
            if not read.all():
                notes.append(f"{np.sum(~read)} of its rows have no reading and were left out")
            columns = {quantity: values[read] for quantity, values in self.columns.items()}
            steps = _steps(columns, strain[read], self.lines[read], notes)
            _require_one_test(steps)
            if self.measure is not VOID_RATIO:
                height = None if self.is_strain else given["height"].value
                steps, sign = from_start(steps, self.source.heading, self._counts(), height, notes)
                self.table.amend(self.source, sign=sign)
        except CannotInterpret as fault:
            return Specimen(name, (), given, str(fault))
        return Specimen(name, tuple(steps), given, notes=tuple(notes))

    def _initial_height(self, given: dict[str, Value]) -> dict[str, Value]:
        """A column of heights that shrinks by the settlements starts after the first of them."""
        if _HEIGHT not in self.columns or SETTLEMENT not in self.columns:
            return {}
        heights = self.columns[_HEIGHT]
        sums = heights + np.abs(self.columns[SETTLEMENT])
        if not np.ptp(sums) < np.ptp(heights) / 10:
            return {}
        return {"height": replace(given["height"], value=float(sums[0]))}

    def _counts(self) -> str:
        if self.measure is PER_STEP:
            return "per step"
        if self.measure in (DIAL, _HEIGHT):
            return "dial"
        return "cumulative" if re.match("(?i)cum|total", self.source.called) else ""

    def _strain(self, given: dict[str, Value]) -> Floats:
        values = self.columns[self.measure]
        if self.is_strain:
            return values
        if self.measure is not VOID_RATIO:
            if "height" not in given or given["height"].value <= 0:
                raise CannotInterpret(
                    "settlements need the specimen's height; add a column height (mm), or --height"
                )
            return values / given["height"].value
        if "e0" not in given:
            raise CannotInterpret("its first void ratio is missing")
        if (values <= 0).any() or given["e0"].value <= 0:
            raise CannotInterpret("a void ratio is not above zero")
        return (given["e0"].value - values) / (1 + given["e0"].value)


def _require_one_test(steps: Sequence[Step]) -> None:
    """A second test repeats the first one's loads, where a reloading goes on to higher ones."""
    loads = [step.stress for step in steps]
    for at in range(3, len(loads) - 2):
        same = loads[at : at + 3] == loads[:3] and loads[at - 1] > loads[at]
        if same and max(loads[at:]) <= max(loads[:at]) and _starts_afresh(steps, at):
            raise CannotInterpret(
                f"its loads start again on line {steps[at].line}, as those of another test would; name "
                "the test "
                "of each row in a column 'specimen'"
            )


def _starts_afresh(steps: Sequence[Step], at: int) -> bool:
    """Whether it compresses about as much the second time, which a reloaded specimen does not."""
    first, second = (np.ptp([step.strain for step in part]) for part in (steps[:at], steps[at:]))
    jump = abs(steps[at].strain - steps[at - 1].strain)
    return bool(second > 0.6 * first or jump > 0.6 * first)


def _initial_void_ratio(columns: dict[Quantity, Floats], is_known: bool, file: str) -> dict[str, Value]:
    nothing = np.full(len(columns[STRESS]), np.nan)
    stated, void_ratio = columns.get(_INITIAL_VOID_RATIO, nothing), columns.get(VOID_RATIO, nothing)
    for values in (stated, void_ratio[:1][columns[STRESS][:1] == 0]):
        if np.isfinite(values).any():
            return {"e0": Value(float(values[np.isfinite(values)][0]), "measured", file)}
    if np.isfinite(void_ratio[0]) and not is_known:
        return {"e0": Value(float(void_ratio[0]), "assumed", "the first void ratio of the test")}
    return {}


def _steps(columns: dict[Quantity, Floats], strain: Floats, lines: Ints, notes: list[str]) -> list[Step]:
    stress = columns[STRESS]
    label = columns.get(STEP, stress)
    if TIME in columns:  # a step's load and number are often typed on its first row only
        stress, label = _filled_down(stress), _filled_down(label)
    if np.isnan(stress).any() or np.isnan(label).any():
        raise CannotInterpret("a row has no stress or no step number; fill in every row")
    order = np.argsort(label, kind="stable") if STEP in columns else np.arange(len(label))
    groups = np.split(order, np.flatnonzero(np.diff(label[order])) + 1)
    clocks = _clocks(columns[TIME], groups, notes) if TIME in columns else [None] * len(groups)
    steps = []
    for rows, clock in zip(groups, clocks, strict=True):
        load, line = float(np.median(stress[rows])), int(lines[rows[0]])
        if STEP in columns and (again := np.flatnonzero(np.diff(rows) > 1)).size and _has_twins(rows, clock):
            raise CannotInterpret(
                f"the step of line {line} comes again on line {lines[rows[again[0] + 1]]}; number the steps "
                "through the test, and name the test of each row in a column 'specimen'"
            )
        rates = {q: float(columns[q][rows[-1]]) for q in (_CV, _CV_ROOT, _CV_LOG) if q in columns}
        rates = {quantity: cv for quantity, cv in rates.items() if cv > 0}
        if clock is not None and (clock > 0).sum() > 1:
            # A reading at time zero belongs to the load before, and some loggers write a false 0 there.
            days, which = np.unique(clock[clock > 0], return_inverse=True)
            strains = np.bincount(which, strain[rows][clock > 0]) / np.bincount(which)
            steps.append(Step(load, float(strains[-1]), days, strains, line=line))
        else:
            cv, by_log = next(iter(rates.values()), None), rates.get(_CV_LOG)
            end = float(strain[rows[-1]])
            steps.append(Step(load, end, reported_cv=cv, reported_cv_log_time=by_log, line=line))
    return steps


def _has_twins(rows: Ints, clock: Floats | None) -> bool:
    """Whether the rows of a step repeat each other's times, and are not merely out of order."""
    return clock is None or len(set(clock)) < 0.7 * len(rows)


def _filled_down(values: Floats) -> Floats:
    return values[np.maximum.accumulate(np.where(np.isfinite(values), np.arange(len(values)), 0))]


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
