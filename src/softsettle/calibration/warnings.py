"""What could make a fit less than it seems."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from softsettle.calibration.calibrate import Calibration
from softsettle.calibration.gauges import Comparison
from softsettle.calibration.misfit import jumps
from softsettle.io.faults import listed

FAR = 1.5  # times the stated spread, in the logarithm: about one chance in seventy
_MAX_DAYS = 5


def fit_warnings(
    found: Calibration, parameters: Sequence[Mapping[str, Any]], gauges: Sequence[Comparison]
) -> Iterator[str]:
    """Reasons to distrust a fit, such as an unfinished search or too few readings."""
    if found.fitted.gain_left > 1:
        yield (
            f"The search ended after {found.runs} runs with the fit still improving. Vary fewer parameters, "
            "or move the case's values towards the fitted ones and fit again."
        )
    if sum(len(gauge.residuals) for gauge in gauges) < 3 * len(parameters):
        yield "With under three readings for each parameter, the fit leans on the case's values."
    for row in parameters:
        if row["at_limit"]:
            yield f"{row['name']} ended at {row['fitted']:.3g}, as far as it can go; vary others too."
        elif abs(math.log(row["fitted"] / row["given"])) > FAR * math.log(row["spread"]):
            yield (
                f"{row['name']} moved by a factor of {row['fitted'] / row['given']:.3g}, well beyond its "
                f"spread of {row['spread']:g}; check the readings' unit and zero, the loads and the drainage."
            )
    for gauge in gauges:
        yield from _misfit_warnings(gauge)


def _misfit_warnings(gauge: Comparison) -> Iterator[str]:
    record, residuals = gauge.record, gauge.residuals
    if gauge.noise.drift > 2 * record.error:
        late = record.is_plate and not record.own_zero and record.days[0] > 0
        yield (
            f"The fitted case misses {gauge.label} systematically, by {gauge.text(gauge.noise.drift)}, "
            "so the band is widened. Check the load history, or vary other parameters."
            + " If the plate was zeroed after day 0, add --zero first-reading."
            * bool(late)
        )
    if len(strays := np.flatnonzero(record.trust(residuals) < 1)):
        days = listed([f"{day:g}" for day in record.days[strays[:_MAX_DAYS]]], "and")
        furthest = gauge.text(np.abs(jumps(residuals))[strays].max())
        yield (
            f"{len(strays)} reading(s) of {gauge.label} lie up to {furthest} "
            f"off the trend of the misfit, and count for little in the fit: see day {days}."
        )
