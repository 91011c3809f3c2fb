"""The beam-and-pile study: the cheapest beam depth and pile length that meet the limits."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from softsettle.case.checks.valid import require_valid
from softsettle.case.checks.warnings import case_warnings
from softsettle.case.model import Case
from softsettle.io.calendar import dated_summary
from softsettle.io.files import discard, saves_results, write_csv, write_summary, write_text
from softsettle.io.writer import case_to_toml
from softsettle.optimize import foundation, grid
from softsettle.optimize.foundation import DEPTH, LENGTH, STRESS, THETA, study_tables
from softsettle.optimize.grid import Trial
from softsettle.optimize.search import Search
from softsettle.optimize.verdict import NOT_CHECKED, answer_lines, study_warnings
from softsettle.progress import Progress

if TYPE_CHECKING:
    from softsettle.optimize.exceedance import Variants

Row = dict[str, Any]
_FIRST_COLUMNS = (DEPTH, LENGTH, "cost", THETA, STRESS, "feasible")


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Every design of a search, priced and judged. A design is a dict with the columns of designs.csv."""

    case: Case
    grid_trials: tuple[Trial, ...]
    refined_trials: tuple[Trial, ...]
    as_built_trial: Trial
    solver_warnings: Mapping[tuple[float, float], Sequence[str]]
    """By beam depth and pile length."""
    analysed: int = 0
    """How many designs this call analysed; the others were saved earlier."""
    variants: Variants | None = None
    """The further analyses that an `[uncertainty]` table asks for."""

    def __repr__(self) -> str:
        return "\n".join(self.answer())

    @property
    def trials(self) -> tuple[Trial, ...]:
        """Every design tried: the grid's, then those that refinement added."""
        return self.grid_trials + self.refined_trials

    @property
    def leader(self) -> Trial:
        """The optimum; failing that, the design nearest to feasible, or else the one as built."""
        return grid.cheapest(self.trials) or grid.nearest_to_feasible(self.trials) or self.as_built_trial

    @property
    def designs(self) -> list[Row]:
        """The grid's designs, then those that `refine` tried."""
        return [self._row(trial) for trial in self.trials]

    @property
    def optimum(self) -> Row | None:
        """The cheapest feasible design, or None."""
        return self._cheapest_row(self.trials)

    @property
    def as_built(self) -> Row:
        """The design in the case's `[building]`. It competes only if it is on the grid."""
        return self._row(self.as_built_trial)

    @property
    def least_cost(self) -> list[Row]:
        """Each design that is the optimum under some limit on relative settlement, tightest first."""
        names = (THETA, "cost", DEPTH, LENGTH)
        return [{name: trial.row()[name] for name in names} for trial in grid.trade_off(self.trials, THETA)]

    @property
    def warnings(self) -> list[str]:
        """About the case, the analysis of the leading design, and the search."""
        from_solver = self.solver_warnings[self.leader.variables[DEPTH], self.leader.variables[LENGTH]]
        from_variants = self.variants.warnings() if self.variants else ()
        return [
            *case_warnings(self.case),
            *from_solver,
            *study_warnings(self.case, self.trials),
            *from_variants,
        ]

    def answer(self) -> list[str]:
        """The result in a few sentences."""
        lines = answer_lines(self.case, self.grid_trials, self.refined_trials, self.as_built_trial)
        if self.variants:
            lines[2:2] = self.variants.lines(self.trials, study_tables(self.case)[1].prices.currency)
        return lines

    def case_of(self, design: Mapping[str, Any]) -> Case:
        """The case with this design in its `[building]`, ready to `run`."""
        building, _ = study_tables(self.case)
        return self.case.replace(building=foundation.built_with(building, design))

    def rerank(
        self, *, limits: Mapping[str, Any] | None = None, prices: Mapping[str, Any] | None = None
    ) -> Study:
        """The study with some keys of `limits` or `prices` changed, with no new analysis."""
        building, table = study_tables(self.case)
        table = table.replace(
            limits=table.limits.replace(**limits or {}), prices=table.prices.replace(**prices or {})
        )
        case = self.case.replace(design=table)
        require_valid(case)
        cost = partial(foundation.cost, building, table.prices)
        judge = partial(grid.rerank, cost=cost, limits=foundation.limits_of(table.limits))
        return replace(
            self,
            case=case,
            grid_trials=tuple(judge(self.grid_trials)),
            refined_trials=tuple(judge(self.refined_trials)),
            as_built_trial=judge([self.as_built_trial])[0],
            analysed=0,
        )

    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        _, table = study_tables(self.case)
        safe = self.variants.cheapest_safe(self.trials) if self.variants else None
        return {
            "title": self.case.title,
            "optimum": self.optimum,
            "grid_optimum": self._cheapest_row(self.grid_trials),
            **({"cautious_optimum": safe and self._row(safe)} if self.variants else {}),
            "as_built": self.as_built,
            "limits": {limit.response: limit.most for limit in foundation.limits_of(table.limits)},
            "currency": table.prices.currency,
            "designs": len(self.trials),
            "feasible": sum(trial.feasible for trial in self.trials),
            "failed": sum(trial.failure is not None for trial in self.trials),
            "analysed": self.analysed,
            "least_cost": self.least_cost,
            "note": NOT_CHECKED,
            "warnings": self.warnings,
        }

    @saves_results
    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write designs.csv, summary.json and, if there is an optimum, its case as optimum.toml."""
        folder, rows = Path(folder), self.designs
        write_csv(folder / "designs.csv", {name: [row[name] for row in rows] for name in rows[0]})
        if optimum := self.optimum:
            write_text(folder / "optimum.toml", case_to_toml(self.case_of(optimum), folder))
        else:
            discard(folder / "optimum.toml")
        write_summary(folder, dated_summary(self.summary(), self.case.time.start))

    def _cheapest_row(self, trials: tuple[Trial, ...]) -> Row | None:
        best = grid.cheapest(trials)
        return self._row(best) if best else None

    def _row(self, trial: Trial) -> Row:
        building, _ = study_tables(self.case)
        row = dict.fromkeys([*_FIRST_COLUMNS, *foundation.responses_of(building)]) | trial.row()
        return row | {"chance_over_limit": self.variants.exceedance(trial)} if self.variants else row


def design(
    case: Case,
    *,
    refine: bool = False,
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Study:
    """Analyse every beam depth and pile length of the case's `[design]`, and find the cheapest feasible pair.

    `refine` goes on to search between the grid's points. With a `folder`, each design is saved there as it
    ends, and those saved earlier are reused. Designs run on `jobs` cores (default: all), or on the dask
    cluster at the address `scheduler`. `progress` is called with (designs done, designs in all).
    """
    require_valid(case)
    building, table = study_tables(case)
    designs = grid.combinations(foundation.grid_of(table))
    as_built = foundation.variables_of(building)
    with Search(case, folder, jobs, scheduler, progress) as search:
        trials = search.try_designs(designs if as_built in designs else [*designs, as_built])[: len(designs)]
        further = []
        if refine:
            from softsettle.optimize import refine as between

            further = between.refine(trials, try_designs=search.try_designs, cost=search.cost)
    as_built_trial = search.trial(as_built)
    warnings = {
        (trial.variables[DEPTH], trial.variables[LENGTH]): search.saved[trial.variables].warnings
        for trial in (*trials, *further, as_built_trial)
    }
    study = Study(case, tuple(trials), tuple(further), as_built_trial, warnings, search.analysed)
    if case.uncertainty is None:
        return study
    from softsettle.optimize.exceedance import Variants

    every = [trial.variables for trial in (*study.trials, as_built_trial)]
    variants = Variants.analyse(case, every, folder, jobs, scheduler, progress)
    return replace(study, variants=variants, analysed=study.analysed + variants.analysed)
