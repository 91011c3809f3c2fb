"""What could make a fit less than it seems."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from softsettle.calibration.calibrate import Calibration
from softsettle.calibration.gauges import Comparison
from softsettle.calibration.misfit import jumps
from softsettle.case.parameter_words import parameter_amount, parameter_words
from softsettle.io.faults import listed
from softsettle.wording.amounts import counted
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.wording.days import when

FAR = 1.5  # times the stated spread, in the logarithm: about one chance in seventy
_MAX_DAYS = 5


def fit_warnings(
    found: Calibration, parameters: Sequence[Mapping[str, Any]], gauges: Sequence[Comparison]
) -> Iterator[Caution]:
    """Reasons to distrust a fit, such as an unfinished search or too few readings."""
    if found.fitted.gain_left > 1:
        yield decision(
            "fit-unfinished",
            f"The search ended after {found.runs} runs with the fit still improving.",
            "Vary fewer parameters, or move the case's values towards the fitted ones and fit again.",
        )
    if sum(len(gauge.residuals) for gauge in gauges) < 3 * len(parameters):
        yield assumption(
            "few-readings",
            "With under three readings for each parameter, the fit leans on the case's values.",
        )
    for row in parameters:
        name, case = row["name"], found.prior.case
        words = parameter_words(name, case)
        if row["at_limit"]:
            yield decision(
                "parameter-at-bound",
                f"The {words} ended at {parameter_amount(name, row['fitted'], case)}, as far as it can go.",
                f"Vary others as well as {name}.",
            )
        elif abs(math.log(row["fitted"] / row["given"])) > FAR * math.log(row["spread"]):
            yield decision(
                "parameter-far-moved",
                f"The {words} moved by a factor of {row['fitted'] / row['given']:.3g}, well beyond "
                f"its spread of {row['spread']:g}.",
                "Check the readings' unit and zero, the loads and the drainage.",
            )
    for gauge in gauges:
        yield from _misfit_warnings(gauge, found.prior.case.time.start)


def _misfit_warnings(gauge: Comparison, start: date | None) -> Iterator[Caution]:
    record, residuals = gauge.record, gauge.residuals
    if gauge.noise.drift > 2 * record.error:
        late = record.is_plate and not record.own_zero and record.days[0] > 0
        yield decision(
            "systematic-misfit",
            f"The fitted case misses {gauge.label} systematically, by {gauge.text(gauge.noise.drift)}, so "
            "the band is widened.",
            "Check the load history, or vary other parameters."
            + " If the plate was zeroed after day 0, add --zero first-reading." * bool(late),
        )
    if len(strays := np.flatnonzero(record.trust(residuals) < 1)):
        days = listed([when(day, start, "", exact=True) for day in record.days[strays[:_MAX_DAYS]]], "and")
        furthest = gauge.text(np.abs(jumps(residuals))[strays].max())
        yield assumption(
            "stray-readings",
            f"The fit gives little weight to {counted(len(strays), 'reading')} of {gauge.label}, up to "
            f"{furthest} off the trend of the misfit: see {days}.",
        )
