"""One fit to all the plates of a site, and how well each is forecast when it is left out."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from softsettle.arrays import Floats
from softsettle.calibration.matching import Matching, Zero
from softsettle.calibration.misfit import Misfit, rms
from softsettle.errors import InputError
from softsettle.io.faults import listed
from softsettle.plan.as_case import borehole_case
from softsettle.plan.case import Plan
from softsettle.plan.findings import finite
from softsettle.plan.fitted_field import SHARED, FittedField, axis_ends, band_of, correlation
from softsettle.plan.forecast import Forecaster
from softsettle.plan.result import Fitted, FittedParameter, FittedPlate
from softsettle.site.readings import Readings
from softsettle.uncertainty.prior import Prior
from softsettle.uncertainty.runs import Run
from softsettle.wording.cautions import assumption, decision, numerics

MAX_UNKNOWNS = 3_000
"""Plates times parameters."""
MOST_ITERATIONS, CONVERGED = 40, 0.01  # the last is a change of the deviates
DIFFERENCE_STEP = 0.03  # of the logarithm of a parameter
LENGTH_SHARE = 0.25
"""The correlation length that is assumed, as a share of the root of the site's area."""
SURPRISING, POOR = 3.0, 0.05  # a deviate; a misfit as a share of the settlement


def require_fit_table(plan: Plan, source: object = None) -> None:
    """Raise InputError, naming the file `source`, unless the plan has what a fit needs."""
    if not plan.gauges:
        raise InputError("to fit readings, add a [[gauges]] entry for each plate", source=source)
    if not plan.fit:
        raise InputError(
            'to fit readings, add a [fit] table, such as vary = ["clay.CR", "clay.cv"]', source=source
        )


class PlateFit:
    """The likeliest `field` of parameters, by Gauss and Newton's method. Raises InputError."""

    def __init__(
        self, forecaster: Forecaster, readings: Readings, until: float | None, zero: Zero | None
    ) -> None:
        self._forecaster, model, plan = forecaster, forecaster.model, forecaster.model.plan
        require_fit_table(plan)
        assert plan.fit
        plates = tuple(one for one in readings.series if one.kind == "settlement")
        if not plates:
            raise InputError("a plan is fitted to settlement plates, and these readings have none")
        if len(plan.gauges) > 1 and not all(one.gauge for one in plates):
            raise InputError("a column of settlement names no gauge; head each with the name of its plate")
        case, at = borehole_case(plan), {gauge.name: gauge.at for gauge in plan.gauges}
        matching = Matching(case, replace(readings, series=plates), until, zero, None)
        given = forecaster.settle(model.places(np.array(list(at.values()))))[1].ground
        history = {f"{name}.settlement_m": row for name, row in zip(at, given, strict=True)}
        self._records = matching.records(Run(history | {"day": forecaster.days}, None))
        self.warnings, self._last_day = matching.warnings, matching.last_day
        if len(plates) < len(readings.series):
            statement = "A plan is fitted to plates only, so the other readings are left out."
            self.warnings.append(assumption("plan-plates-only", statement))

        count, size = len(self._records), len(plan.fit.vary)
        if count * size > MAX_UNKNOWNS:
            raise InputError(
                f"{count} plates times {size} parameters is over the limit of {MAX_UNKNOWNS:,}; vary fewer"
            )
        self._misfits = [Misfit([record], size) for record in self._records]
        self._places = model.places(np.array([at[record.gauge] for record in self._records]))
        length = plan.fit.correlation_length or LENGTH_SHARE * math.sqrt(model.earthworks.site.polygon.area)
        prior = Prior(case, plan.fit.vary, plan.fit.spread)
        self.field = FittedField(
            prior, self._places.points, length, np.zeros((count, size)), np.zeros((count, size, size))
        )
        self._near = correlation(self._places.points, self._places.points, length)
        self._as_given = self._residuals(self._runs(self.field.weights))
        self._evidence: Floats = np.zeros((count, size))
        """By plate: its information times the deviates that its readings alone ask for."""
        self._search()
        self._fitted_runs = self._runs(self._near @ self.field.weights)
        self._fitted = self._residuals(self._fitted_runs)
        drifts = [one.noises(part)[0].drift for one, part in zip(self._misfits, self._fitted, strict=True)]
        settled = math.hypot(*(rms(one.values) for one in self._records))
        self.model_error = math.hypot(*drifts) / max(settled, 0.01)
        """The misfit that successive readings share, as a share of the settlement."""
        self._warn()

    def findings(self) -> Fitted:
        """The parameters, and each plate's misfit before the fit, after it, and when it is left out."""
        field, prior, days = self.field, self.field.prior, self._forecaster.days
        values = np.array([prior.values_at(row) for row in field.within_bounds(self._near @ field.weights)])
        site = prior.values_at(field.within_bounds(SHARED * field.weights.sum(axis=0)))
        parameters = [
            FittedParameter(one.name, one.value, float(site[k]), tuple(values[:, k].tolist()))
            for k, one in enumerate(prior.parameters)
        ]
        # Taking a plate's own information from what is known at its place leaves what the others say.
        known = np.linalg.inv(field.covariance(field.plates))
        covariance = np.linalg.inv(known - field.information)
        of_others = np.einsum("ipq,iq->ip", known, field.mean(field.plates)) - self._evidence
        mean = np.einsum("ipq,iq->ip", covariance, of_others)
        centre, *ends = (self._runs(deviates) for deviates in (mean, *axis_ends(mean, covariance)))
        plates = []
        for i, (record, left_out) in enumerate(zip(self._records, self._residuals(centre), strict=True)):
            last, *others = (
                runs[i].on(record.column, np.minimum(record.days[-1:], days[-1])) for runs in (centre, *ends)
            )
            low, high = band_of(last, np.array(others), 0.01, self.model_error)[:, 0]
            readings = record.values + record.zero_in(self._fitted_runs[i])
            before, after, alone = (
                finite(rms(one)) for one in (self._as_given[i], self._fitted[i], left_out)
            )
            series = tuple(record.days.tolist()), tuple(readings.tolist())
            band = finite(low), finite(high)
            plates.append(FittedPlate(record.gauge, *series, before, after, alone, finite(last[0]), band))
        return Fitted(tuple(parameters), tuple(plates), field.length, self._last_day)

    def _runs(self, deviates: Floats) -> list[Run]:
        settled = self._forecaster.settle(self._places, self.field.materials_of(deviates))[1].ground
        return [
            Run({"day": self._forecaster.days, one.column: row}, None)
            for one, row in zip(self._records, settled, strict=True)
        ]

    def _residuals(self, runs: list[Run]) -> list[Floats]:
        return [misfit.residuals(run) for misfit, run in zip(self._misfits, runs, strict=True)]

    def _search(self) -> None:
        residuals = self._as_given
        for _ in range(MOST_ITERATIONS):
            trust = [misfit.weights(part) for misfit, part in zip(self._misfits, residuals, strict=True)]
            weights = self.field.weights
            deviates = self.field.within_bounds(self._near @ weights)
            information = np.empty_like(self.field.information)
            for i, jacobian in enumerate(self._jacobians(deviates, residuals)):
                scaled = jacobian * trust[i]
                information[i] = scaled @ scaled.T
                self._evidence[i] = information[i] @ deviates[i] - scaled @ (trust[i] * residuals[i])
            self.field = replace(self.field, information=information)
            wanted = np.linalg.solve(self.field.system(), self._evidence.ravel())
            move = wanted.reshape(weights.shape) - weights
            largest, cost = np.abs(self._near @ move).max(), self._cost(weights, residuals, trust)
            share = min(1.0, 1.5 / max(largest, 1e-30))
            while share * largest > CONVERGED:
                trial = self._residuals(self._runs(self._near @ (weights + share * move)))
                if self._cost(weights + share * move, trial, trust) < cost:
                    self.field, residuals = replace(self.field, weights=weights + share * move), trial
                    break
                share /= 3
            else:
                # The evidence must give this very field, even where a bound has stopped the search.
                self._evidence = (self.field.system() @ weights.ravel()).reshape(weights.shape)
                return
        statement = "The fit had not quite settled when its search ended."
        self.warnings.append(numerics("plan-fit-unsettled", statement, "Vary fewer parameters."))

    def _jacobians(self, deviates: Floats, residuals: list[Floats]) -> list[Floats]:
        """For each plate, by parameter and reading. It depends only on the parameters at its place."""
        prior, rows = self.field.prior, []
        for k, size in enumerate(DIFFERENCE_STEP / prior.log_deviations):
            steps = np.where(deviates[:, k] + size > prior.highest[k], -size, size)
            moved = self._residuals(self._runs(deviates + np.outer(steps, np.arange(deviates.shape[1]) == k)))
            rows.append(
                [(after - before) / step for after, before, step in zip(moved, residuals, steps, strict=True)]
            )
        return [np.nan_to_num(of_plate) for of_plate in map(np.array, zip(*rows, strict=True))]

    def _cost(self, weights: Floats, residuals: list[Floats], trust: list[Floats]) -> float:
        misfit = sum(((part * weight) ** 2).sum() for part, weight in zip(residuals, trust, strict=True))
        return float(misfit + (weights * (self._near @ weights)).sum())

    def _warn(self) -> None:
        poor = [
            record.gauge
            for record, part in zip(self._records, self._fitted, strict=True)
            if not rms(part) <= max(3 * record.error, POOR * np.abs(record.values).max())
        ]
        if poor:
            cure = "Check those readings, the days and levels of the fill there, and fit.vary."
            self.warnings.append(
                decision("plan-poor-fit", f"The fit does not follow {listed(poor, 'and')}.", cure)
            )
        furthest = np.abs(self._near @ self.field.weights).max(axis=0)
        parameters = self.field.prior.parameters
        if odd := [one.name for one, z in zip(parameters, furthest, strict=True) if z > SURPRISING]:
            statement = (
                "At some plates the fitted soil is far from that which was given. The fit may be making up "
                "for a wrong thickness of soil or a wrong load."
            )
            self.warnings.append(decision("plan-fit-far", statement, f"Look at {listed(odd, 'and')}."))
