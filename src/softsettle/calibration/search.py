"""The most probable parameters: Gauss-Newton in a trust region, on |weights * residuals|^2 + |point|^2.

Every trial takes the same time steps. Steps chosen afresh would put more noise into a finite difference
than a weak parameter puts signal.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import lsq_linear

from softsettle.arrays import Floats
from softsettle.calibration.misfit import Misfit
from softsettle.case.model import Case
from softsettle.uncertainty.prior import Prior
from softsettle.uncertainty.runs import Runs

NUDGE = 0.03  # in the logarithm of a parameter, for a finite difference
LONGEST_STEP = 1.0  # likewise
SMALL_GAIN = 0.05  # of the cost; a move by one standard deviation changes it by 1
TRIES_PER_SLOPE = 3
_REWEIGHTINGS = 8


@dataclass(frozen=True, eq=False)
class Fitted:
    """A point, and the misfit near it as a linear function."""

    point: Floats
    residuals: Floats
    slopes: Floats
    weights: Floats
    gain_left: float = np.inf
    """How much of the cost a further step promises to remove."""

    @property
    def covariance(self) -> Floats:
        """Of the point after the readings, linearised. Before them it is the identity."""
        weighted = self.weights[:, None] * self.slopes
        return np.linalg.inv(weighted.T @ weighted + np.eye(len(self.point)))

    @property
    def cost(self) -> float:
        """Infinite for a trial that stopped before the last reading."""
        cost = np.sum((self.weights * self.residuals) ** 2) + self.point @ self.point
        return float(np.nan_to_num(cost, nan=np.inf))

    def expected_at(self, point: Floats) -> Fitted:
        """The fit moved to `point`, with residuals foretold by the slopes and not by a run."""
        return replace(self, point=point, residuals=self.residuals + self.slopes @ (point - self.point))

    def best_within(self, lowest: Floats, highest: Floats) -> Fitted:
        """The optimum of the linearised fit, among points from `lowest` to `highest`."""
        matrix = np.vstack([self.weights[:, None] * self.slopes, np.eye(len(self.point))])
        wanted = -np.concatenate([self.weights * self.residuals, self.point])
        step = lsq_linear(matrix, wanted, (lowest - self.point, highest - self.point), method="bvls").x
        return self.expected_at(self.point + step)


def on_days(case: Case, days: Floats) -> Case:
    """The case with these time steps, each solved closely enough for finite differences."""
    time = {"steps": tuple(days.tolist()), "end": float(days[-1]), "report": ()}
    time |= {"tolerance": min(case.time.tolerance, 0.1)}
    return case.model_copy(update={"time": case.time.model_copy(update=time)})


class Search:
    """Steps towards the most probable parameters, within a budget of analyses."""

    def __init__(self, prior: Prior, misfit: Misfit, runs: Runs, days: Floats, last_run: int) -> None:
        """It stops before `runs.count` would pass `last_run`."""
        self._prior, self._misfit, self._runs = prior, misfit, runs
        self._days, self._last_run = days, last_run

    def start_from(self, point: Floats) -> Fitted:
        """Raises AnalysisStopped if the run at `point` does not reach the last reading."""
        (run,) = self._runs([self._case_at(point)])
        residuals = self._misfit.residuals(run)
        if run.stopped and np.isnan(residuals).any():
            raise run.stopped
        best, radius = self._linearised(point, residuals), LONGEST_STEP
        while best.gain_left > SMALL_GAIN and radius > NUDGE / 10 and self._can_run(1 + len(point)):
            trial = self._step(best, radius)
            length = float(np.abs((trial.point - best.point) * self._prior.log_deviations).max())
            if trial.cost < best.cost:
                best, radius = self._linearised(trial.point, trial.residuals), max(radius, 2 * length)
                radius = min(radius, LONGEST_STEP)
            else:
                radius = length / 3
        return best

    def _step(self, start: Fitted, radius: float) -> Fitted:
        """Parameters that trade off lie in a bent valley, so a step that leaves it is corrected, not cut."""
        prior = self._prior
        lowest = np.maximum(prior.lowest, start.point - radius / prior.log_deviations)
        highest = np.minimum(prior.highest, start.point + radius / prior.log_deviations)
        latest, trials = start, []
        for _ in range(TRIES_PER_SLOPE):
            expected = latest.best_within(lowest, highest)
            point = prior.towards(start.point, expected.point)
            move = point - latest.point
            residuals = self._residuals([point])[0]
            trials.append(trial := replace(start, point=point, residuals=residuals))
            as_hoped = trial.cost - expected.cost < 0.1 * (start.cost - expected.cost)
            if as_hoped or np.isnan(residuals).any() or not move.any() or not self._can_run(1 + len(point)):
                break
            surprise = residuals - latest.expected_at(point).residuals
            latest = replace(
                trial, slopes=latest.slopes + np.outer(surprise, move) / (move @ move)
            )  # Broyden
        return min(trials, key=lambda trial: trial.cost)

    def _linearised(self, point: Floats, residuals: Floats) -> Fitted:
        """The readings are weighted by the misfit that the best step would leave, not by today's."""
        prior, misfit = self._prior, self._misfit
        here = Fitted(point, residuals, self._slopes(point, residuals), misfit.weights(0 * residuals))
        for _ in range(_REWEIGHTINGS):
            left = here.best_within(prior.lowest, prior.highest).residuals
            here = replace(here, weights=misfit.weights(left))
        return replace(here, gain_left=here.cost - here.best_within(prior.lowest, prior.highest).cost)

    def _slopes(self, point: Floats, residuals: Floats) -> Floats:
        """A parameter that cannot be raised is lowered. One that can go neither way keeps its prior."""
        nudges = np.diag(np.minimum(NUDGE / self._prior.log_deviations, 0.25))
        slopes = np.full((len(residuals), len(point)), np.nan)
        for side in (1, -1):
            moves = {
                index: self._prior.towards(point, point + side * nudges[index]) - point
                for index in np.flatnonzero(np.isnan(slopes).any(axis=0))
            }
            moves = {i: move for i, move in moves.items() if abs(move[i]) > nudges[i, i] / 2}
            if self._can_run(len(moves)):
                found = self._residuals([point + move for move in moves.values()])
                for (index, move), nudged in zip(moves.items(), found, strict=True):
                    slopes[:, index] = (nudged - residuals) / move[index]
        return np.where(np.isnan(slopes).any(axis=0), 0.0, slopes)

    def _residuals(self, points: list[Floats]) -> list[Floats]:
        return [self._misfit.residuals(run) for run in self._runs(list(map(self._case_at, points)))]

    def _case_at(self, point: Floats) -> Case:
        return on_days(self._prior.case_at(point), self._days)

    def _can_run(self, count: int) -> bool:
        return self._runs.count + count <= self._last_run
