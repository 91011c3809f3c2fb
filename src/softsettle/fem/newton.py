"""Newton's method on old factors, sped up by Anderson's mixing of its last corrections."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem.balance import Balance
from softsettle.fem.linear import Factors
from softsettle.fem.mixing import Mixer

STALEST_STEP = 3.0  # the factors serve steps this many times longer or shorter than their own
ITERATIONS_PER_FACTORING = 15
# Stale factors also leave a bias in soft modes, so they are renewed once they have wasted their own cost.
USUAL_ITERATIONS, COST_OF_FACTORING = 4, 12
MOST_FACTORINGS = 6
GOOD_ENOUGH = 5.0  # times the tolerance: where soil cracks or slips by fits, the iteration gets no nearer
WILD = 100.0  # times the tolerance on forces: a trial this far out is pulled back
HOPELESS = 1e4  # and one this far out is not worth factorising
WORSE, NO_BETTER = 3.0, 0.6  # an error over the least so far
FORCE_SHARE = 0.1  # of the weighted residual, in the misfit that the mixing lessens


@dataclass
class Effort:
    steps: int = 0
    rejected_steps: int = 0
    iterations: int = 0
    factorisations: int = 0


class Tolerance(NamedTuple):
    """Weights per equation. Both are needed: a thin cell's stress can be far out for a tiny movement."""

    on_unknowns: Floats
    """The weighted error of the unknowns must be shorter than one."""
    on_forces: Floats
    """Each weighted residual must be less than one."""

    def of_residual(self, residual: Floats) -> float:
        worst = float(np.abs(residual * self.on_forces).max())
        return worst if worst < np.inf else np.inf


class _Trial(NamedTuple):
    unknowns: Floats
    error: float


class Newton:
    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self.factors: Factors | None = None
        self._wasted = 0

    def solve(self, balance: Balance, guess: Floats, start: Floats, tolerance: Tolerance) -> bool:
        """Whether it converges from a `guess` of the free unknowns. If so, `balance` is at the answer."""
        with np.errstate(all="ignore"):
            nearest = _Trial(guess, np.inf)
            for attempt in range(MOST_FACTORINGS):
                renew = attempt > 0 or not self._fits(balance)
                residual = balance.residual(guess, with_tangent=renew)
                if attempt == 0 and tolerance.of_residual(residual) > WILD:
                    guess = (guess + 4 * start) / 5
                    residual = balance.residual(guess, with_tangent=renew)
                if tolerance.of_residual(residual) > HOPELESS or (renew and not self._factorise(balance)):
                    break
                guess, error = self._iterate(balance, guess, residual, tolerance)
                if error < 1:
                    return True
                nearest = min(nearest, _Trial(guess, error), key=lambda trial: trial.error)
                if nearest.error < GOOD_ENOUGH and attempt >= 2:
                    break
            if nearest.error < GOOD_ENOUGH:
                balance.residual(nearest.unknowns)
                return True
            self.factors = None
            return False

    def _fits(self, balance: Balance) -> bool:
        factors = self.factors
        if factors is None or factors.equations is not balance.stage.equations:
            return False
        if self._wasted > COST_OF_FACTORING:
            return False
        similar_step = 1 / STALEST_STEP < balance.flow_days / factors.flow_days < STALEST_STEP
        return factors.installed == balance.installed and (
            similar_step or not factors.equations.is_pressure.any()
        )

    def _factorise(self, balance: Balance) -> bool:
        self.effort.factorisations += 1
        self._wasted = 0
        self.factors = None  # frees their memory first
        try:
            self.factors = Factors(balance)
        except np.linalg.LinAlgError:
            return False
        return True

    def _iterate(self, balance: Balance, unknowns: Floats, residual: Floats, tolerance: Tolerance) -> _Trial:
        """Go on while the factors serve well. An error below one means that `balance` is at the answer."""
        factors = self.factors
        assert factors is not None
        mixer, best = Mixer(len(unknowns), ITERATIONS_PER_FACTORING), _Trial(unknowns, np.inf)
        unbalance, worst_force = factors.unbalance(residual), tolerance.of_residual(residual)
        ceiling = WORSE * unbalance
        for iteration in range(ITERATIONS_PER_FACTORING):
            self.effort.iterations += 1
            self._wasted += iteration >= USUAL_ITERATIONS
            correction = factors.solve(residual)
            weighted = correction * tolerance.on_unknowns
            move = mixer.move(
                unknowns, correction, np.concatenate([weighted, FORCE_SHARE * residual * tolerance.on_forces])
            )
            stride = _length(move * tolerance.on_unknowns)
            error = max(_length(weighted), stride, worst_force)
            stuck = iteration >= 4 and NO_BETTER * best.error < error < GOOD_ENOUGH and stride < 1
            if stuck or error < 1e-3:
                return _Trial(unknowns, 0.0)
            if not error < np.inf or (iteration >= 2 and error > WORSE * best.error):
                break
            if error < best.error or iteration == 1:
                best = _Trial(unknowns, error)

            before = unbalance
            share, residual = self._search_line(
                balance, unknowns, move, abs(float(move @ residual)), ceiling, tolerance
            )
            unbalance, worst_force = factors.unbalance(residual), tolerance.of_residual(residual)
            if worst_force == np.inf:
                break
            unknowns = unknowns + share * move
            remaining = max(stride, _length(weighted)) * min(max(unbalance / before, 0.2), 1.0)
            if share == 1 and max(remaining, worst_force) < 1:
                return _Trial(unknowns, 0.0)
        return _Trial(best.unknowns, max(best.error, 1.0))

    def _search_line(
        self,
        balance: Balance,
        unknowns: Floats,
        move: Floats,
        work: float,
        ceiling: float,
        tolerance: Tolerance,
    ) -> tuple[float, Floats]:
        """The share of `move` to take, and the residual there: all of it, unless that overshoots by far."""
        assert self.factors
        share = 1.0
        while True:
            residual = balance.residual(unknowns + share * move)
            if share < 0.02 or self.factors.unbalance(residual) < ceiling:
                return share, residual
            overshoot = float(-(move @ residual) / work)
            if overshoot < 1 and tolerance.of_residual(residual) < WILD:
                return share, residual
            share *= max(0.2, (1 + overshoot) ** -0.5) if overshoot > 1 else 0.4


def _length(vector: Floats) -> float:
    return float(np.sqrt(vector @ vector))
