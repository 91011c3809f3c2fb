"""The most probable parameters: Gauss-Newton in a trust region, on |weights * residuals|^2 + |point|^2.

Every trial takes the same time steps. Steps chosen afresh would put more noise into a finite difference
than a weak parameter puts signal.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import lsq_linear

from softsettle.arrays import Floats
from softsettle.calibration.misfit import Misfit
from softsettle.case.model import Case
from softsettle.uncertainty.prior import Prior
from softsettle.uncertainty.runs import Run, Runs

DIFFERENCE_STEP = 0.03  # of a finite difference, in the logarithm of a parameter
LONGEST_STEP = 1.0  # likewise
SMALL_GAIN = 0.05  # of the cost; a move by one standard deviation changes it by 1
FORETOLD_GAIN = 4.0
"""The most that a last step, no longer than the finite-difference step, may promise without a run."""
TRIES_PER_JACOBIAN = 3
STEPS_ON_OLD_JACOBIAN = 3
_REWEIGHTINGS = 8


@dataclass(frozen=True, eq=False)
class Fitted:
    """A point, and the misfit near it as a linear function."""

    point: Floats
    residuals: Floats
    jacobian: Floats
    weights: Floats
    gain_left: float = np.inf
    """How much of the cost a further step promises to remove."""

    @property
    def covariance(self) -> Floats:
        """Of the point after the readings, linearised. Before them it is the identity."""
        weighted = self.weights[:, None] * self.jacobian
        return np.linalg.inv(weighted.T @ weighted + np.eye(len(self.point)))

    @property
    def cost(self) -> float:
        """The sum of squares that the fit lowers. It is infinite if the run missed the last reading."""
        cost = np.sum((self.weights * self.residuals) ** 2) + self.point @ self.point
        return float(np.nan_to_num(cost, nan=np.inf))

    def expected_at(self, point: Floats) -> Fitted:
        """The fit moved to `point`, with residuals foretold by the Jacobian and not by a run."""
        return replace(self, point=point, residuals=self.residuals + self.jacobian @ (point - self.point))

    def found_at(self, point: Floats, residuals: Floats) -> Fitted:
        """The fit moved to `point` by a run, with its Jacobian corrected along the move (Broyden)."""
        move, jacobian = point - self.point, self.jacobian
        if move.any() and not np.isnan(residuals).any():
            jacobian = jacobian + np.outer(residuals - self.expected_at(point).residuals, move) / (
                move @ move
            )
        return replace(self, point=point, residuals=residuals, jacobian=jacobian)

    def best_within(self, lowest: Floats, highest: Floats) -> Fitted:
        """The optimum of the linearised fit, among points from `lowest` to `highest`."""
        matrix = np.vstack([self.weights[:, None] * self.jacobian, np.eye(len(self.point))])
        wanted = -np.concatenate([self.weights * self.residuals, self.point])
        step = lsq_linear(matrix, wanted, (lowest - self.point, highest - self.point), method="bvls").x
        return self.expected_at(self.point + step)


def on_days(case: Case, days: Floats) -> Case:
    """The case with these time steps, each solved closely enough for finite differences."""
    time = {"steps": tuple(days.tolist()), "end": float(days[-1]), "report": ()}
    time |= {"tolerance": min(case.time.tolerance, 0.1)}
    return case.model_copy(update={"time": case.time.model_copy(update=time)})


class GaussNewton:
    """Steps towards the most probable parameters, within a budget of analyses."""

    def __init__(self, prior: Prior, misfit: Misfit, runs: Runs, days: Floats, last_run: int) -> None:
        """It stops before `runs.count` would pass `last_run`."""
        self._prior, self._misfit, self._runs = prior, misfit, runs
        self._days, self._last_run = days, last_run

    def start_from(self, point: Floats) -> Fitted:
        """The best fit found from `point`. Raises AnalysisStopped if its run misses the last reading."""
        run, raised = self._with_differences(point)
        residuals = self._misfit.residuals(run)
        if run.stopped and np.isnan(residuals).any():
            raise run.stopped
        best = self._linearised(point, residuals, raised)
        radius = LONGEST_STEP
        while best.gain_left > SMALL_GAIN and radius > DIFFERENCE_STEP / 10:
            if radius >= DIFFERENCE_STEP and (last := self._last_step(best)):
                return last
            if not self._can_run(1 + len(point)):
                break
            trial = self._step(best, radius)
            length = self._length(trial.point - best.point)
            if trial.cost < best.cost:
                radius = min(max(radius, 2 * length), LONGEST_STEP)
                best = self._on_old_jacobian(trial, radius)
            else:
                radius = length / 3
        return best

    def _last_step(self, start: Fitted) -> Fitted | None:
        """The optimum, if it lies within the span over which the Jacobian was just measured."""
        goal = start.best_within(self._prior.lowest, self._prior.highest).point
        if start.gain_left > FORETOLD_GAIN or self._length(goal - start.point) > DIFFERENCE_STEP:
            return None
        return self._reweighted(start.expected_at(self._prior.towards(start.point, goal)))

    def _step(self, start: Fitted, radius: float) -> Fitted:
        """Parameters that trade off lie in a bent valley, so a step that leaves it is corrected, not cut."""
        latest, trials = start, []
        for _ in range(TRIES_PER_JACOBIAN):
            expected = latest.best_within(*self._bounds(start.point, radius))
            point = self._prior.towards(start.point, expected.point)
            is_still = np.array_equal(point, latest.point)
            trials.append(latest := latest.found_at(point, self._residuals([point])[0]))
            as_hoped = latest.cost - expected.cost < 0.1 * (start.cost - expected.cost)
            if as_hoped or latest.cost == np.inf or is_still or not self._can_run(1 + len(point)):
                break
        return min(trials, key=lambda trial: trial.cost)

    def _on_old_jacobian(self, start: Fitted, radius: float) -> Fitted:
        """A new Jacobian costs a run for each parameter, so the corrected one serves while it gains.

        It is then measured afresh. A short step is likely to be the last, so the runs for its finite
        differences are made beside it.
        """
        for _ in range(STEPS_ON_OLD_JACOBIAN):
            start = self._reweighted(start)
            expected = start.best_within(*self._bounds(start.point, radius))
            promised = start.cost - expected.cost
            if promised < FORETOLD_GAIN or not self._can_run(1 + len(start.point)):
                break
            point = self._prior.towards(start.point, expected.point)
            if self._length(point - start.point) <= 2 * DIFFERENCE_STEP and self._can_run(1 + 2 * len(point)):
                run, raised = self._with_differences(point)
                trial = start.found_at(point, self._misfit.residuals(run))
                if trial.cost < start.cost:
                    return self._linearised(point, trial.residuals, raised)
                break
            trial = start.found_at(point, self._residuals([point])[0])
            gained = start.cost - trial.cost
            start = trial if gained > 0 else start
            if gained < promised / 2:
                break
        return self._linearised(start.point, start.residuals)

    def _with_differences(self, point: Floats) -> tuple[Run, list[Floats]]:
        """The run at `point`, and the residuals with each parameter raised, all run side by side."""
        moves = self._difference_steps(point, 1, range(len(point)))
        run, *raised = self._runs([self._case_at(point + move) for move in (0 * point, *moves.values())])
        return run, list(map(self._misfit.residuals, raised))

    def _bounds(self, point: Floats, radius: float) -> tuple[Floats, Floats]:
        prior, reach = self._prior, radius / self._prior.log_deviations
        return np.maximum(prior.lowest, point - reach), np.minimum(prior.highest, point + reach)

    def _length(self, move: Floats) -> float:
        return float(np.abs(move * self._prior.log_deviations).max())

    def _linearised(self, point: Floats, residuals: Floats, raised: list[Floats] | None = None) -> Fitted:
        jacobian = self._jacobian(point, residuals, raised)
        return self._reweighted(Fitted(point, residuals, jacobian, self._misfit.weights(0 * residuals)))

    def _reweighted(self, here: Fitted) -> Fitted:
        """The readings are weighted by the misfit that the best step would leave, not by today's."""
        prior, misfit = self._prior, self._misfit
        for _ in range(_REWEIGHTINGS):
            left = here.best_within(prior.lowest, prior.highest).residuals
            here = replace(here, weights=misfit.weights(left))
        return replace(here, gain_left=here.cost - here.best_within(prior.lowest, prior.highest).cost)

    def _jacobian(self, point: Floats, residuals: Floats, raised: list[Floats] | None) -> Floats:
        """A parameter that cannot be raised is lowered. One that can go neither way keeps its prior.

        `raised` holds the residuals of the forward differences, if those have been run already.
        """
        jacobian = np.full((len(residuals), len(point)), np.nan)
        for side, found in ((1, raised), (-1, None)):
            moves = self._difference_steps(point, side, np.flatnonzero(np.isnan(jacobian).any(axis=0)))
            if found is None and self._can_run(len(moves)):
                found = self._residuals([point + move for move in moves.values()])
            for (index, move), stepped in zip(moves.items(), found or (), strict=False):
                jacobian[:, index] = (stepped - residuals) / move[index]
        return np.where(np.isnan(jacobian).any(axis=0), 0.0, jacobian)

    def _difference_steps(self, point: Floats, side: int, indices: Iterable[int]) -> dict[int, Floats]:
        """The finite-difference step of each of those parameters that has room for one."""
        steps = np.diag(np.minimum(DIFFERENCE_STEP / self._prior.log_deviations, 0.25))
        moves = {i: self._prior.towards(point, point + side * steps[i]) - point for i in indices}
        return {i: move for i, move in moves.items() if abs(move[i]) > steps[i, i] / 2}

    def _residuals(self, points: list[Floats]) -> list[Floats]:
        return [self._misfit.residuals(run) for run in self._runs(list(map(self._case_at, points)))]

    def _case_at(self, point: Floats) -> Case:
        return on_days(self._prior.case_at(point), self._days)

    def _can_run(self, count: int) -> bool:
        return self._runs.count + count <= self._last_run
