"""One gauge's readings beside its forecast."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from softsettle.arrays import Floats
from softsettle.calibration.calibrate import Calibration
from softsettle.calibration.misfit import Noise, Record, rms
from softsettle.results.summary import length_text
from softsettle.site.readings import Series
from softsettle.uncertainty.spread import band_columns


@dataclass(frozen=True, eq=False)
class Comparison:
    """One gauge's readings beside the fitted run: in m for a plate, in kPa for a piezometer."""

    record: Record
    zero: float
    """m that a plate had settled before it was set."""
    start: float
    """The day from which the case's gauge reads: later than 0 in a fill."""
    series: Series
    """Every reading, those left out of the fit too, counted from day 0."""
    residuals: Floats
    """The fitted run less each reading of `record`."""
    noise: Noise
    misfit_before: float
    later: dict[str, float] | None
    """How the forecast did on the readings that were held back."""

    @classmethod
    def all_of(cls, found: Calibration, series: list[Series], last_day: float) -> list[Comparison]:
        """One for each fitted record. Readings after `last_day` were held back, and test the forecast."""
        by_column, misfit = {one.column: one for one in series}, found.misfit
        before = misfit.split(misfit.residuals(found.before))
        comparisons = []
        for record, residuals, noise, was in zip(
            misfit.records, found.residuals, found.noises, before, strict=True
        ):
            zero, own = record.zero_in(found.after), by_column[record.column]
            start = found.forecast["day"][np.isfinite(found.forecast[record.column])][0]
            own = replace(own, values=own.values + zero, from_first_reading=False)
            comparisons.append(
                cls(record, zero, start, own, residuals, noise, rms(was), _later(found, own, last_day))
            )
        return comparisons

    @property
    def label(self) -> str:
        """The gauge's name, marked if this is its pore pressure."""
        return self.record.gauge + ("" if self.record.is_plate else " (pore pressure)")

    @property
    def counted_from(self) -> str:
        """In words, when its readings were zero: at the first of them, or on a day."""
        return "first reading" if self.record.own_zero else f"day {self.start:g}"

    def text(self, value: float) -> str:
        """A value in m or kPa, as suits the gauge, written with its unit."""
        return length_text(value) if self.record.is_plate else f"{value:.1f} kPa"

    def summary(self) -> dict[str, Any]:
        """Its entry under `readings` in summary.json: in m for a plate, in kPa for a piezometer."""
        return {
            "count": len(self.residuals),
            "counted_from": self.counted_from,
            "before_first_reading": self.zero if self.record.own_zero else None,
            "rms_misfit": rms(self.residuals),
            "rms_misfit_as_given": self.misfit_before,
            "scatter": self.noise.scatter,
            "systematic": self.noise.drift,
            "held_back": self.later,
        }


def _later(found: Calibration, series: Series, last_day: float) -> dict[str, float] | None:
    forecast, low, high = (
        np.interp(series.days, found.forecast["day"], found.forecast[name], right=np.nan)
        for name in (series.column, *band_columns(series.column))
    )
    if not len(rows := np.flatnonzero((series.days > last_day) & np.isfinite(forecast))):
        return None
    return {
        "count": len(rows),
        "in_band": int(((low <= series.values) & (series.values <= high))[rows].sum()),
        "last_day": float(series.days[rows[-1]]),
        "last_reading": float(series.values[rows[-1]]),
        "forecast": float(forecast[rows[-1]]),
    }
