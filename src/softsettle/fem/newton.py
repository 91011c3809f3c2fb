"""Newton's method on old factors, sped up by Anderson's mixing of its last corrections."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem.balance import Balance
from softsettle.fem.linear import Factors

STALEST_STEP = 3.0  # the factors serve steps this many times longer or shorter than their own
ITERATIONS_PER_FACTORING = 8
MOST_FACTORINGS = 8
GOOD_ENOUGH = 10.0  # times the tolerance: where cracks open and close, the iteration may get no nearer


@dataclass
class Effort:
    steps: int = 0
    rejected_steps: int = 0
    iterations: int = 0
    factorisations: int = 0


class Newton:
    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self.factors: Factors | None = None

    def solve(self, balance: Balance, guess: Floats, weights: Floats) -> Floats | None:
        """The free unknowns, with `balance` left at them; None if there is no convergence.

        It ends when the `weights` make the length of the remaining error less than one.
        """
        with np.errstate(all="ignore"):
            least, nearest = np.inf, guess
            for attempt in range(MOST_FACTORINGS):
                renew = attempt > 0 or not self._fits(balance)
                residual = balance.residual(guess, with_tangent=renew)
                if not np.isfinite(residual).all() or (renew and not self._factorise(balance)):
                    break
                guess, error = self._iterate(balance, guess, residual, weights, renew)
                if error < 1:
                    return guess
                if error < least:
                    least, nearest = error, guess
                if least < GOOD_ENOUGH and attempt >= 2:
                    break
            self.factors = None
            if least < GOOD_ENOUGH and np.isfinite(balance.residual(nearest)).all():
                return nearest
            return None

    def _fits(self, balance: Balance) -> bool:
        factors = self.factors
        if factors is None or factors.equations is not balance.stage.equations:
            return False
        similar_step = 1 / STALEST_STEP < balance.flow_days / factors.flow_days < STALEST_STEP
        return factors.installed == balance.installed and (
            similar_step or not factors.equations.is_pressure.any()
        )

    def _factorise(self, balance: Balance) -> bool:
        self.effort.factorisations += 1
        self.factors = None  # frees their memory first
        try:
            self.factors = Factors(balance)
        except RuntimeError:
            return False
        return True

    def _iterate(
        self, balance: Balance, trial: Floats, residual: Floats, weights: Floats, fresh: bool
    ) -> tuple[Floats, float]:
        """Go on while the factors serve well. Gives the best trial and an estimate of its error."""
        factors = self.factors
        assert factors is not None
        mixer = _Mixer(weights)
        unbalance = first_unbalance = factors.unbalance(residual)
        best, least = trial, np.inf
        for iteration in range(ITERATIONS_PER_FACTORING):
            self.effort.iterations += 1
            correction = factors.solve(residual)
            move = mixer.move(trial, correction)
            error = max(_length(correction * weights), _length(move * weights))
            if error < 1:
                return trial, error
            if not np.isfinite(error) or (iteration >= 2 and error > least):
                break
            if error < least or (fresh and iteration == 1):
                best, least = trial, error

            before, share = unbalance, 1.0
            while True:
                residual = balance.residual(trial + share * move)
                unbalance = factors.unbalance(residual)
                if unbalance < 3 * first_unbalance or share < 0.02:
                    break
                share *= 0.3
            if not np.isfinite(unbalance):
                break
            trial = trial + share * move
            remaining = error * max(unbalance / before, 0.2)
            if share == 1 and remaining < 1:
                return trial, remaining
            if share < 1:
                return (trial if fresh else best), max(error, least)
            if unbalance < before:
                best = trial
        return best, max(least, 1.0)


class _Mixer:
    """Anderson (1965): the blend of past trials whose correction is least, moved by that correction."""

    def __init__(self, weights: Floats) -> None:
        self.count = 0
        self.weights = weights
        self.correction_changes = np.empty((ITERATIONS_PER_FACTORING, len(weights)))
        self.target_changes = np.empty_like(self.correction_changes)

    def move(self, trial: Floats, correction: Floats) -> Floats:
        weighted, target, count = correction * self.weights, trial + correction, self.count
        self.correction_changes[count], self.target_changes[count] = weighted, target
        self.count += 1
        if not count:
            return correction
        changes = self.correction_changes[:count]
        changes[-1] -= weighted
        self.target_changes[count - 1] -= target
        gram = changes @ changes.T
        gram.flat[:: count + 1] *= 1 + 1e-8
        gram.flat[:: count + 1] += 1e-30
        return correction - np.linalg.solve(gram, changes @ weighted) @ self.target_changes[:count]


def _length(vector: Floats) -> float:
    return float(np.sqrt(vector @ vector))
