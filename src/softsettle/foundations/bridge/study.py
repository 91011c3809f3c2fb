"""The search for the least expected total cost."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
from joblib import Parallel, cpu_count, delayed

from softsettle.foundations.bridge.case import BridgeCase
from softsettle.foundations.bridge.risk import Assessment, RiskModel
from softsettle.foundations.bridge.uncoupled import uncoupled_design
from softsettle.progress import Progress, unreported
from softsettle.search.grid import Limit, Trial, Values, cheapest, combinations, nearest_to_feasible, search

_FLANGE, _DIAMETER = "flange_thickness_m", "pile_diameter_m"
_HALVINGS = 4
_MOST_THREADS = 8
_DESIGNS_PER_HALVING = 10
"""A guess, for the progress bar."""


@dataclass(frozen=True, eq=False)
class BridgeStudy:
    """What `design_bridge` found: each design of the grid, the optimum, and the uncoupled design."""

    case: BridgeCase
    designs: tuple[Assessment, ...]
    """The grid; the pile diameter changes fastest."""
    optimum: Assessment | None
    """Refined between grid points. None if no design is feasible."""
    optimum_by_true_stress: Assessment | None
    """The same design, with the risk of yield taken from the largest stress anywhere in the frame."""
    nearest: Assessment | None
    """If no design is feasible, the one that comes nearest."""
    governing: str | None
    """The limit that `nearest` breaks most: `failure_probability` or `code_stress_kPa`."""
    uncoupled: Assessment | None
    """Pier and piles sized in turn, then judged as one system. None if no size meets the usual rules."""
    yield_loss: float
    """As given, or as derived from the code's design."""

    @property
    def apart(self) -> Assessment | None:
        """The uncoupled design, under the name that it has in summary.json."""
        return self.uncoupled

    def meets_code(self, design: Assessment) -> bool:
        """Whether the pier's stress by the code's check is within `pier.allowable_stress`."""
        return design.code_stress <= self.case.pier.allowable_stress

    def meets_failure_limit(self, design: Assessment) -> bool:
        """Whether P(L3) is within `design.failure_probability`."""
        return design.probabilities["L3"].value <= self.case.design.failure_probability

    @property
    def best(self) -> Assessment:
        """The optimum, or failing that the design nearest to feasible."""
        return self.optimum or cast(Assessment, self.nearest)

    @property
    def cheapest_within_code(self) -> Assessment | None:
        """The grid's cheapest design that meets both the code check and the limit on foundation failure."""
        allowed = filter(self.meets_failure_limit, filter(self.meets_code, self.designs))
        return min(allowed, key=lambda d: d.expected_cost.value, default=None)

    @property
    def saving(self) -> float | None:
        """By how much the expected total cost of the optimum is below that of the uncoupled design."""
        if self.optimum is None or self.uncoupled is None:
            return None
        return self.uncoupled.expected_cost.value - self.optimum.expected_cost.value


def design_bridge(case: BridgeCase, progress: Progress | None = None) -> BridgeStudy:
    """Assess every design of the grid, and refine the best.

    Parameters
    ----------
    case
        The pier, its ground and the sizes to search.
    progress
        A function that is called with the number of designs done and the number in all.

    Returns
    -------
    BridgeStudy
        The designs, with their risks and expected costs.
    """
    grid = {_FLANGE: case.design.flanges, _DIAMETER: case.design.diameters}
    searcher = _Searcher(case, len(combinations(grid)), progress or unreported)
    trials = searcher.trials(grid)
    best = cheapest(trials)
    optimum = by_true_stress = None
    if best is not None:
        optimum = searcher.assessment(searcher.refine(best, grid).variables)
        by_true_stress = searcher.model.assess(optimum.flange_thickness, optimum.pile_diameter, "true")
    nearest = None if best else nearest_to_feasible(trials)
    uncoupled = uncoupled_design(case)
    searcher.progress(1, 1)
    return BridgeStudy(
        case=case,
        designs=tuple(searcher.assessment(trial.variables) for trial in trials),
        optimum=optimum,
        optimum_by_true_stress=by_true_stress,
        nearest=None if nearest is None else searcher.assessment(nearest.variables),
        governing=None if nearest is None else nearest.governing,
        uncoupled=None if uncoupled is None else searcher.model.assess(*uncoupled),
        yield_loss=searcher.model.yield_loss,
    )


class _Searcher:
    """Grid searches that share their samples and assess no design twice."""

    def __init__(self, case: BridgeCase, grid_size: int, progress: Progress) -> None:
        self.model = RiskModel(case)
        self.progress = progress
        self._expected = grid_size + _HALVINGS * _DESIGNS_PER_HALVING
        self._assessed: dict[tuple[float, float], Assessment] = {}
        self._limits = [Limit("failure_probability", most=case.design.failure_probability)]
        if case.design.require_code_check:
            self._limits.append(Limit("code_stress_kPa", most=case.pier.allowable_stress))

    def assessment(self, design: Values) -> Assessment:
        return self._assessed[design[_FLANGE], design[_DIAMETER]]

    def trials(self, grid: Mapping[str, Sequence[float]]) -> list[Trial]:
        wanted = ((design[_FLANGE], design[_DIAMETER]) for design in combinations(grid))
        jobs = [delayed(self.model.assess)(*sizes) for sizes in wanted if sizes not in self._assessed]
        threads = Parallel(min(cpu_count(), _MOST_THREADS), backend="threading", return_as="generator")
        for found in threads(jobs):
            self._assessed[found.flange_thickness, found.pile_diameter] = found
            self.progress(len(self._assessed), max(self._expected, len(self._assessed) + 1))
        return search(
            grid,
            analyse=lambda design: _responses(self.assessment(design)),
            cost=lambda design: self.assessment(design).expected_cost.value,
            limits=self._limits,
        )

    def refine(self, best: Trial, grid: Mapping[str, Sequence[float]]) -> Trial:
        """Move to the cheapest neighbour while there is a cheaper one, then halve the steps."""
        steps = {name: _widest_gap(values, best.variables[name]) for name, values in grid.items()}
        for halving in range(1, _HALVINGS + 1):
            while True:
                around = {
                    name: _neighbours(best.variables[name], steps[name] / 2**halving, values)
                    for name, values in grid.items()
                }
                neighbour = cheapest(self.trials(around))
                if neighbour is None or neighbour.cost >= best.cost:
                    break
                best = neighbour
        return best


def _responses(design: Assessment) -> Values:
    return {"failure_probability": design.probabilities["L3"].value, "code_stress_kPa": design.code_stress}


def _widest_gap(values: Sequence[float], at: float) -> float:
    place = values.index(at)
    return float(np.diff(values[max(place - 1, 0) : place + 2]).max(initial=0.0))


def _neighbours(at: float, step: float, values: Sequence[float]) -> list[float]:
    return sorted({min(max(round(at + move, 12), values[0]), values[-1]) for move in (-step, 0.0, step)})
