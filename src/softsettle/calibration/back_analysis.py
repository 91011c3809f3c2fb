"""A case fitted to readings: its parameters, its forecast, and the files that hold them."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from softsettle.analysis import judged_run
from softsettle.answers.findings import (
    ANSWERS,
    Answers,
    Stopped,
)
from softsettle.answers.lines import residual_lines
from softsettle.arrays import Floats
from softsettle.calibration import identifiability
from softsettle.calibration.calibrate import Calibration, calibrate
from softsettle.calibration.gauges import Comparison
from softsettle.calibration.matching import Matching, Zero
from softsettle.calibration.misfit import rms
from softsettle.calibration.plates import Plate, steady_load
from softsettle.calibration.warnings import fit_warnings
from softsettle.case.checks.valid import require_valid
from softsettle.case.checks.warnings import case_warnings
from softsettle.case.model import Case
from softsettle.case.parameter_words import parameter_amount, parameter_label, parameter_words
from softsettle.case.schemes import first_scheme
from softsettle.errors import AnalysisStopped, GroundFails, InputError
from softsettle.io.calendar import dated_columns, dated_summary, given_day
from softsettle.io.faults import listed
from softsettle.io.files import saves_results, write_csv, write_summary, write_text
from softsettle.io.tables.account import ColumnUse, account_summary
from softsettle.io.tables.description import write_descriptions
from softsettle.io.writer import case_to_toml
from softsettle.progress import Progress
from softsettle.results.findings import FAILURE, as_json
from softsettle.results.result import Result
from softsettle.results.summary import NO_FORECAST, length_text
from softsettle.site.observational import observe
from softsettle.site.readings import Readings, read_readings
from softsettle.uncertainty.spread import band_columns
from softsettle.wording.amounts import counted
from softsettle.wording.cautions import Caution, assumption, decision, ranked
from softsettle.wording.days import when
from softsettle.wording.verdict import Criterion

FITTED_FILE = "fitted.toml"
_MAX_GAUGE_LINES = 8
_NOTICEABLY = 1.01


@dataclass(frozen=True, eq=False, repr=False)
class BackAnalysis:
    """What `fit` found."""

    calibration: Calibration
    gauges: list[Comparison]
    plates: list[Plate]
    last_day: float
    """Of the readings that were fitted."""
    notes: list[Caution]
    columns: tuple[ColumnUse, ...] = ()
    """How each column of the readings was read."""
    failure: GroundFails | None = None
    """Of the fitted case, if a factor under 1 is at its lowest after the last reading."""
    answers: Answers | None = None
    """Those of a run of the fitted case, if its residual settlement is more than any gauge shows."""

    def __repr__(self) -> str:
        return "\n".join(self.answer())

    @property
    def case(self) -> Case:
        """The fitted case, without an `[uncertainty]` that described the values before the fit."""
        found = self.calibration
        return found.prior.case_at(found.fitted.point).model_copy(update={"uncertainty": None})

    @property
    def forecast(self) -> dict[str, Floats]:
        """The columns of forecast.csv."""
        return self.calibration.forecast

    @property
    def stopped(self) -> AnalysisStopped | None:
        """Why the fitted case stops between the last reading and its end, if it does."""
        return self.calibration.after.stopped

    @property
    def parameters(self) -> list[dict[str, Any]]:
        """A row for each varied parameter: its `name`, `given` and `fitted` values, and 90 % range."""
        return identifiability.parameter_rows(self.calibration.prior, self.calibration.fitted)

    @property
    def inseparable(self) -> list[list[str]]:
        """The groups of parameters that the readings cannot tell apart."""
        names = [parameter.name for parameter in self.calibration.prior.parameters]
        return [
            [names[i] for i in group] for group in identifiability.tangles(self.calibration.fitted.covariance)
        ]

    @property
    def undetermined(self) -> list[str]:
        """The parameters that the readings say little about."""
        return [row["name"] for row in self.parameters if row["doubt_left"] > identifiability.LITTLE_LEARNT]

    @property
    def warnings(self) -> list[Caution]:
        """About the band, the fit, the readings, the fitted case and its run; each once."""
        found = self.calibration
        own = [*found.band_warnings, *fit_warnings(found, self.parameters, self.gauges), *self.notes]
        return ranked([*own, *case_warnings(self.case), *found.after.warnings])

    def final(self, gauge: str) -> dict[str, float] | None:
        """A gauge's forecast on the last day on which it is in place."""
        column = f"{gauge}.settlement_m"
        if not len(rows := np.flatnonzero(np.isfinite(self.forecast[column]))):
            return None
        names = ("day", column, *band_columns(column))
        final = {name.removeprefix(f"{gauge}."): float(self.forecast[name][rows[-1]]) for name in names}
        return final | {"as_given_m": float(self.calibration.before.on(column, np.array([final["day"]]))[0])}

    def answer(self) -> list[str]:
        """The result in a few sentences, the forecast first."""
        start = self.case.time.start
        fitted = [_fitted_line(row, self.calibration.prior.case) for row in self.parameters]
        return [
            *([f"{self.failure.worded(start)} {NO_FORECAST}"] if self.failure else []),
            *self._residual_lines(),
            *self._forecast_lines(),
            *(plate.line() for plate in self.plates[:_MAX_GAUGE_LINES]),
            *fitted,
            *self.identifiability_lines(),
            *(line for gauge in self.gauges[:_MAX_GAUGE_LINES] for line in _misfit_lines(gauge, start)),
        ]

    def verdict(self) -> list[Criterion]:
        """The residual settlement against its limit, by the worst of the gauges' bands and the whole top."""
        case, found = self.case, self.calibration.residual_settlements
        if not (case.answers and case.answers.residual_limit):
            return []
        names = [name for name in found if not case.answers.gauges or name in case.answers.gauges]
        judged = [found[name].criterion(case, name) for name in names]
        judged += [self.answers.residual.criterion(case)] if self.answers and self.answers.residual else []
        worst = sorted(judged, key=lambda it: (it.is_met, it.spare or 0.0))[:1]
        doubt = "the ground fails" if self.failure else "the analysis stopped early" if self.stopped else ""
        return [replace(it, doubt=doubt or it.doubt) for it in worst]

    def identifiability_lines(self) -> list[str]:
        """Sentences on the parameters that the readings cannot separate, or say little about."""

        def words(names: list[str]) -> str:
            return listed([f"the {parameter_words(n, self.calibration.prior.case)}" for n in names], "and")

        lines = [
            f"The readings cannot tell {words(group)} apart: use these values together only."
            for group in self.inseparable
        ]
        if self.undetermined:
            lines.append(f"The readings say little about {words(self.undetermined)}.")
        return lines or ["The readings tell each parameter from the others."] * (len(self.parameters) > 1)

    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        found, stop = self.calibration, self.stopped
        residuals = {name: asdict(one) for name, one in found.residual_settlements.items()}
        observed = {plate.name: plate.summary() for plate in self.plates}
        return {
            "title": self.case.title,
            "status": "failed" if self.failure else "stopped" if stop else "finished",
            "stopped": stop and {"day": stop.day, "at": stop.at, "reason": stop.reason},
            "runs": found.runs,
            "fitted_until_day": self.last_day,
            "gauges": {
                gauge.name: {
                    "forecast": self.final(gauge.name),
                    "residual": residuals.get(gauge.name),
                    **observed.get(gauge.name, {}),
                }
                for gauge in self.case.gauges
            },
            **({"residual": as_json(self.answers.residual)} if self.answers else {}),
            "parameters": self.parameters,
            "correlations": identifiability.correlations(found.fitted.covariance),
            "inseparable": self.inseparable,
            "undetermined": self.undetermined,
            "readings": {gauge.record.column: gauge.summary() for gauge in self.gauges},
            "columns": account_summary(self.columns),
            "warnings": self.warnings,
        }

    @saves_results
    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write fitted.toml, forecast.csv, summary.json and the description of the readings' table."""
        folder = Path(folder)
        heading = [
            f"Fitted to readings up to day {self.last_day:g}; every other value is as given.",
            *(f"  {row['name']} was {row['given']:.6g}" for row in self.parameters),
            "With more readings, fit the original case again: fitting this one would count these twice.",
        ]
        comments = "".join(f"# {line}\n" for line in heading)
        write_text(folder / FITTED_FILE, comments + case_to_toml(self.case, folder))
        write_csv(folder / "forecast.csv", dated_columns(self.forecast, self.case.time.start))
        write_summary(folder, dated_summary(self.summary(), self.case.time.start))
        write_descriptions(folder, self.columns)

    def _residual_lines(self) -> Iterator[str]:
        """First the gauge with the most, of those that `[answers]` names or of all; then the plates."""
        found, asked = self.calibration.residual_settlements, self.case.answers
        names = [name for name in found if not (asked and asked.gauges) or name in asked.gauges]
        worst = sorted(names, key=lambda name: -found[name].settlement_m)[:1]
        plates = [plate.name for plate in self.plates if plate.name in found]
        if self.answers:
            yield from residual_lines(self.case, self.answers, has_failed=False)
        limited = () if self.answers or self.failure else names
        for name in list(dict.fromkeys(worst + plates))[:_MAX_GAUGE_LINES]:
            yield f"{name}: {found[name].words(self.case, is_limited=name in limited)}"

    def _forecast_lines(self) -> Iterator[str]:
        for name in [plate.name for plate in self.plates][:_MAX_GAUGE_LINES] or [self._deepest()]:
            if final := self.final(name):
                value, low, high = (
                    length_text(final[f"settlement{edge}_m"]) for edge in ("", "_low", "_high")
                )
                given = (
                    "the case stops" if np.isnan(final["as_given_m"]) else length_text(final["as_given_m"])
                )
                yield (
                    f"{name}: settlement {value} {when(final['day'], self.case.time.start, 'by')} (90 % "
                    f"band {low} to {high}); as given, {given}."
                )

    def _deepest(self) -> str:
        names = [gauge.name for gauge in self.case.gauges]
        return max(names, key=lambda name: np.nan_to_num(self.forecast[f"{name}.settlement_m"]).max())


def _fitted_line(row: dict[str, Any], case: Case) -> str:
    name = row["name"]
    given, fitted, low, high = (
        parameter_amount(name, row[key], case) for key in ("given", "fitted", "low", "high")
    )
    return f"{parameter_label(name, case)}: {given} as given, {fitted} fitted ({low} to {high})."


def _misfit_lines(gauge: Comparison, start: date | None) -> Iterator[str]:
    zero = f" counted from {gauge.counted_from}," * gauge.record.is_plate
    if gauge.record.own_zero:
        zero = f" lacking the {gauge.text(gauge.zero)} settled before them,"
    misfit = gauge.text(rms(gauge.residuals))
    yield f"{gauge.label}: {counted(len(gauge.residuals), 'reading')},{zero} fitted to {misfit} RMS."
    if later := gauge.later:
        yield (
            f"{gauge.label}: {later['in_band']} of {later['count']} later readings lie in the band; "
            f"{when(later['last_day'], start)} it read {gauge.text(later['last_reading'])} against a "
            f"forecast of {gauge.text(later['forecast'])}."
        )


def require_fit_table(case: Case) -> None:
    """Raise InputError unless the case has a `[fit]` table and a gauge."""
    if case.fit is None:
        flows = (
            f"{name}.{'k' if soil.k else 'cv'}" for name, soil in case.materials.items() if soil.consolidates
        )
        example = next(flows, "clay.E")
        raise InputError(f'there is no [fit] table; add one, with a line such as vary = ["{example}"]')
    if not case.gauges:
        raise InputError("there are no [[gauges]]; add one for each plate and piezometer that was read")


def fit(
    case: Case,
    readings: Readings | str | os.PathLike[str],
    *,
    until: float | date | None = None,
    since: float | date | None = None,
    zero: Zero | None = None,
    gauge: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> BackAnalysis:
    """Adjust the parameters in the case's `[fit] vary` to readings, and forecast with a 90 % band.

    Parameters
    ----------
    case
        A case with a `[fit]`.
    readings
        The result of `read_readings`, or the path of a table of readings.
    until
        Readings after this day or date are held back, to test the forecast.
    since
        The day or date that opens the window of Asaoka's and the hyperbolic method. The default is the
        case's last change of load.
    zero
        What the plates' settlements count from: "day-0" or "first-reading".
    gauge
        The case's name for the gauge to which a nameless column belongs.
    jobs
        How many processes analyse at once. The default is one for each core.
    progress
        A function that is called with the number of runs done and the most that may be needed.

    Returns
    -------
    BackAnalysis
        The fitted case, its parameters and its forecast.

    Raises
    ------
    InputError
        If the case or the readings are not valid.
    AnalysisStopped
        If the analysis cannot reach the last reading.
    """
    require_valid(case)
    if first_scheme(case)[1]:
        raise InputError(
            "design.schemes: readings come from one scheme; fit the optimum.toml of the study, or remove the "
            "works that were not built and this table"
        )
    require_fit_table(case)
    if not isinstance(readings, Readings):
        readings = read_readings(
            readings, day_zero=case.readings_day_zero, gauges=[one.name for one in case.gauges]
        )
    day_zero = readings.day_zero or case.readings_day_zero
    until, since = given_day("until", until, day_zero), given_day("since", since, day_zero)
    matching = Matching(case, readings, until, zero, gauge)
    found = calibrate(case, matching.last_day, matching.records, jobs=jobs, progress=progress)
    gauges = Comparison.all_of(found, matching.series, matching.last_day)
    notes, plates = matching.warnings, []
    for series, last in ((one.series, one.record.days[-1]) for one in gauges if one.record.is_plate):
        steady, next_change = steady_load(case, last)
        observation = observe(series, steady if since is None else since, last)
        if since is None:
            observation = replace(observation, window_basis="since the case's load last changed")
        plates.append(Plate(series, observation, case.time.start))
        notes += (
            assumption("comparison-extrapolated", f"{it.statement} The fitted forecast does not rest on it.")
            for it in observation.warnings
        )
        if observation.estimates and next_change is not None:
            notes.append(
                assumption(
                    "later-load-left-out",
                    "Asaoka's and the hyperbolic estimate leave out the change of load "
                    f"{when(next_change, case.time.start)}.",
                )
            )
    return _judged(BackAnalysis(found, gauges, plates, matching.last_day, notes, matching.columns))


def _judged(found: BackAnalysis) -> BackAnalysis:
    """Add what a whole run of the fitted case shows, and its gauges do not."""
    try:
        result = judged_run(found.case)
    except AnalysisStopped:  # the fitted run has met the same stop, and reports it
        return found
    if result is None:
        return found
    if result.failure:
        return _with_failure(found, result, result.failure)
    if (answers := result.find(ANSWERS)) and (residual := answers.residual):
        at_gauges = max((gauge.largest_m for gauge in residual.gauges.values()), default=0.0)
        if residual.settlement_m > _NOTICEABLY * at_gauges or isinstance(residual.with_memory, Stopped):
            return replace(found, answers=answers)
    return found


def _with_failure(found: BackAnalysis, result: Result, failure: GroundFails) -> BackAnalysis:
    """Readings show that the ground has stood so far, so only a factor that goes on to fall is failure."""
    if (record := result.find(FAILURE)) and record.lowest.day > found.last_day:
        return replace(found, failure=failure)
    note = decision(
        "fitted-strength-low",
        f"With the fitted values, {when(failure.day, found.case.time.start)} {failure.reason} The readings "
        "go on after that, so the strength in the case may be too low. If not, the ground is close to "
        "failure.",
    )
    return replace(found, notes=[*found.notes, note])
