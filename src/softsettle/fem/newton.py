"""Newton's method on old factors, sped up by Anderson acceleration."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.fem.anderson import Anderson
from softsettle.fem.balance import Balance
from softsettle.fem.linear import Factors
from softsettle.fem.stage import Stage
from softsettle.kernel import kernel

COST_OF_FACTORING = 0.8  # in iterations, per root of the number of unknowns
FEWEST_ITERATIONS, MOST_ITERATIONS = 15, 30  # that a step may take on one set of factors; else their cost
USUAL_ITERATIONS = 6  # stale factors also leave a bias, so they go once they have wasted their own cost
MOST_FACTORINGS = 6
GOOD_ENOUGH = 5.0  # times the tolerance: where soil cracks or slips by fits, the iteration gets no nearer
WILD = 100.0  # times the tolerance on forces: a trial this far out is pulled back
HOPELESS = 1e4  # and one this far out is not worth factorising
WORSE, NO_BETTER = 3.0, 0.6  # an error over the least so far


@dataclass
class Effort:
    """What an analysis has cost so far."""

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
    foundation: Ints
    """The equations of a building's beam and piles, whose residuals add up in its bending."""
    on_foundation: float
    """So the size of their sum, times this, must be less than one too."""

    def of_residual(self, residual: Floats) -> float:
        """Its largest term over that allowed; infinite if one is not a number."""
        return _measures(residual, self.on_forces, self.on_forces)[1]

    def of_foundation(self, residual: Floats) -> float:
        """All that the beam and the piles lack, over that allowed."""
        return self.on_foundation and self.on_foundation * abs(float(residual[self.foundation].sum()))


class _Outcome(NamedTuple):
    unknowns: Floats
    error: float


class _Iterate(NamedTuple):
    """Free unknowns, their residual, and measures of it."""

    unknowns: Floats
    residual: Floats
    unbalance: float
    """Its length, with forces and volumes on one footing."""
    worst_force: float
    """Its largest term, over that allowed."""
    on_foundation: float
    """What a building's beam and piles lack in all, over that allowed."""


class _Move(NamedTuple):
    """A change of the unknowns. Both sizes are over the error allowed."""

    change: Floats
    size: float
    plain_size: float
    """That of Newton's own correction, before acceleration."""


class Newton:
    """Solves one step after another, and keeps its `factors` for as long as they serve."""

    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self.factors: Factors | None = None
        self._wasted = 0

    def solve(self, balance: Balance, guess: Floats, start: Floats, tolerance: Tolerance) -> bool:
        """Whether it converges from a `guess` of the free unknowns. If so, `balance` is at the answer."""
        with np.errstate(all="ignore"):
            nearest = _Outcome(guess, np.inf)
            for attempt in range(MOST_FACTORINGS):
                renew = attempt > 0 or not self._keeps_factors_for(balance)
                residual = balance.residual(guess, with_tangent=renew)
                worst_force = tolerance.of_residual(residual)
                if attempt == 0 and worst_force > WILD:
                    guess = (guess + 4 * start) / 5
                    residual = balance.residual(guess, with_tangent=renew)
                    worst_force = tolerance.of_residual(residual)
                if worst_force > HOPELESS or (renew and not self._factorise(balance)):
                    break
                assert self.factors
                attempted = _Attempt(balance, self.factors, tolerance)
                guess, error = outcome = attempted.iterate(guess, residual)
                self.effort.iterations += attempted.iterations
                self._wasted += max(attempted.iterations - USUAL_ITERATIONS, 0)
                if error < 1:
                    return True
                nearest = min(nearest, outcome, key=lambda each: each.error)
                if nearest.error < GOOD_ENOUGH and attempt >= 2:
                    break
            if nearest.error < GOOD_ENOUGH:
                balance.residual(nearest.unknowns)
                return True
            self.factors = None
            return False

    def moved(self, old: Stage | None, new: Stage | None, effort: Effort) -> Newton:
        """A copy that goes on in the `new` stage just as this would in the `old`. None stands for neither."""
        newton = Newton(effort)
        newton.factors, newton._wasted = self.factors and self.factors.moved(old, new), self._wasted
        return newton

    def _keeps_factors_for(self, balance: Balance) -> bool:
        if self.factors is None or self._wasted > _cost_of_factoring(balance):
            return False
        return self.factors.adapt_to(balance)

    def _factorise(self, balance: Balance) -> bool:
        self.effort.factorisations += 1
        self._wasted = 0
        self.factors = None  # frees their memory first
        try:
            self.factors = Factors(balance)
        except np.linalg.LinAlgError:
            return False
        return True


class _Attempt:
    """The iteration on one set of factors: find a move, judge it, take as much of it as is safe."""

    def __init__(self, balance: Balance, factors: Factors, tolerance: Tolerance) -> None:
        self._balance, self._factors, self._tolerance = balance, factors, tolerance
        self._most = int(min(max(_cost_of_factoring(balance), FEWEST_ITERATIONS), MOST_ITERATIONS))
        self._anderson = Anderson(factors.weights, self._most)
        self.iterations = 0

    def iterate(self, unknowns: Floats, residual: Floats) -> _Outcome:
        """Go on while the factors serve well. An error below one means that the balance is at the answer."""
        here, best = self._measured(unknowns, residual), _Outcome(unknowns, np.inf)
        ceiling = WORSE * here.unbalance
        while self.iterations < self._most:
            self.iterations += 1
            move = self._move_from(here)
            error = max(move.plain_size, move.size, here.worst_force, here.on_foundation)
            if error < 1e-3:
                return _Outcome(here.unknowns, 0.0)
            if self._stalls_nearby(error, best.error, move):
                # Factors that hold an open contact shut ask for no move, so that stall is not noise.
                return _Outcome(here.unknowns, 0.0 if here.on_foundation < 1 else error)
            if self._diverges(error, best.error):
                break
            # The first error is no yardstick: a good guess can hide what the first move brings out.
            if error < best.error or self.iterations == 2:
                best = _Outcome(here.unknowns, error)

            share, there = self._search_line(here, move, ceiling)
            if there.worst_force == np.inf:
                break
            if share == 1 and _expected_error(here, move, there) < 1:
                return _Outcome(there.unknowns, 0.0)
            here = there
        return _Outcome(best.unknowns, max(best.error, 1.0))

    def _move_from(self, here: _Iterate) -> _Move:
        correction = self._factors.solve(here.residual)
        change = self._anderson.move(here.unknowns, correction, here.residual)
        weights = self._tolerance.on_unknowns
        size, plain_size = _measures(change, weights, weights)[0], _measures(correction, weights, weights)[0]
        return _Move(change, size, plain_size)

    def _stalls_nearby(self, error: float, least: float, move: _Move) -> bool:
        return self.iterations > 4 and NO_BETTER * least < error < GOOD_ENOUGH and move.size < 1

    def _diverges(self, error: float, least: float) -> bool:
        return not error < np.inf or (self.iterations > 2 and error > WORSE * least)

    def _search_line(self, here: _Iterate, move: _Move, ceiling: float) -> tuple[float, _Iterate]:
        """The share of `move` to take, and where that leads: all of it, unless that overshoots by far."""
        share = 1.0
        while True:
            unknowns = here.unknowns + (move.change if share == 1 else share * move.change)
            there = self._measured(unknowns, self._balance.residual(unknowns))
            if share < 0.02 or there.unbalance < ceiling:
                return share, there
            overshoot = float(-(move.change @ there.residual) / abs(move.change @ here.residual))
            if overshoot < 1 and there.worst_force < WILD:
                return share, there
            share *= max(0.2, (1 + overshoot) ** -0.5) if overshoot > 1 else 0.4

    def _measured(self, unknowns: Floats, residual: Floats) -> _Iterate:
        measures = _measures(residual, self._factors.weights, self._tolerance.on_forces)
        return _Iterate(unknowns, residual, *measures, self._tolerance.of_foundation(residual))


def _cost_of_factoring(balance: Balance) -> float:
    """In iterations. It is not timed, since a case must give the same answer every time."""
    return max(COST_OF_FACTORING * math.sqrt(balance.stage.equations.count), 12.0)


def _expected_error(here: _Iterate, move: _Move, there: _Iterate) -> float:
    """That of `there`, without a further solve: the next move should shrink as the residual has."""
    shrinking = min(max(there.unbalance / here.unbalance, 0.2), 1.0)
    return max(max(move.size, move.plain_size) * shrinking, there.worst_force, there.on_foundation)


@kernel
def _measures(vector: Floats, weights: Floats, on_terms: Floats) -> tuple[float, float]:
    """Its length by the first weights, and its largest term by the others."""
    square, largest = 0.0, np.int64(0)
    for i in range(len(vector)):
        square += (vector[i] * weights[i]) ** 2
        # Sizes are in the order of their bits, with NaN last, and those can be compared several at a time.
        largest = max(largest, np.float64(abs(vector[i] * on_terms[i])).view(np.int64))
    worst = np.int64(largest).view(np.float64)
    return math.sqrt(square), worst if worst < np.inf else np.inf
