"""The implicit stress update of a clay: the root of its `equations` at every point, and the tangent there.

A sweep gives every unsolved point one step of Newton's method. Most need only one, since each starts from its
last root. The few that do not settle are bracketed, and swept again to write their stress.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from softsettle.constitutive.clay.batch import LAST_COMPACTION, LAST_MULTIPLIER, Batch, increment_in
from softsettle.constitutive.clay.bracketing import bracketed_root
from softsettle.constitutive.clay.equations import Constants, flow_at, residuals_at, response_to
from softsettle.constitutive.clay.lanes import LANES, improve, load, store
from softsettle.constitutive.clay.parts import Demand, RadialReturn
from softsettle.kernel import inlined, kernel

SWEEPS_BEFORE_BRACKETING, SWEEPS_AFTER_BRACKETING = 16, 2


@cache
def stress_update(radial_return: RadialReturn, demand: Demand) -> Callable[[Constants, Batch], None]:
    """`Law.update` for the clay with this surface and this rule. Each kernel is compiled only if needed."""

    @kernel
    def sweep(clay: Constants, batch: Batch, count: int, sweeps: int) -> int:
        """Of the first `count` unsolved points, move those that stay so to the front, and count them."""
        for _ in range(sweeps):
            still_unsolved = 0
            for first in range(0, count, LANES):
                taken = min(LANES, count - first)
                for lane in range(taken):
                    load(batch, np.uint64(batch.unsolved[np.uint64(first + lane)]), lane)
                improve(radial_return, demand, clay, batch.lanes)
                for lane in range(taken):
                    row = np.uint64(batch.unsolved[np.uint64(first + lane)])
                    batch.unsolved[np.uint64(still_unsolved)] = row
                    still_unsolved += not store(clay, batch, row, lane)
            count = still_unsolved
        return count

    @kernel
    def bracket(clay: Constants, batch: Batch, count: int) -> None:
        """Find the roots of the first `count` unsolved points the slow way, for a sweep to start from."""
        for index in range(count):
            row = np.uint64(batch.unsolved[index])
            step = increment_in(clay, batch, row)
            x, m = bracketed_root(radial_return, demand, clay, step, batch.tolerance)
            batch.new_variables[row, LAST_MULTIPLIER] = m
            batch.new_variables[row, LAST_COMPACTION] = step.volume - clay.kappa * x

    @kernel
    def write_tangents(clay: Constants, batch: Batch) -> None:
        """Write each point's tangent at its root."""
        for index in range(len(batch.rows)):
            _write_tangent(radial_return, demand, clay, batch, np.uint64(batch.rows[index]))

    def update(clay: Constants, batch: Batch) -> None:
        if count := sweep(clay, batch, len(batch.unsolved), SWEEPS_BEFORE_BRACKETING):
            bracket(clay, batch, count)
            # A point with no solution gets a stress of NaN, and forgets its root.
            failed = batch.unsolved[: sweep(clay, batch, count, SWEEPS_AFTER_BRACKETING)]
            batch.new_stress[failed], batch.new_variables[failed, LAST_MULTIPLIER] = np.nan, 0.0
        if len(batch.tangent):
            write_tangents(clay, batch)

    return update


@inlined
def _write_tangent(
    radial_return: RadialReturn, demand: Demand, clay: Constants, batch: Batch, row: np.uint64
) -> None:
    """Differentiate the stress at one point's root by each strain."""
    step, tangent = increment_in(clay, batch, row), batch.tangent
    m = batch.new_variables[row, LAST_MULTIPLIER]
    x = (step.volume - batch.new_variables[row, LAST_COMPACTION]) / clay.kappa
    flow = flow_at(radial_return, clay, step, x, m)
    at = residuals_at(demand, clay, step, flow, x, m)
    for j in range(4):
        unit = 1.0 * (j == 0), 1.0 * (j == 1), 1.0 * (j == 2), 1.0 * (j == 3)
        response = response_to(clay, flow, at, m, unit)[0]
        for i in range(4):
            tangent[row, i, j] = response[i]
