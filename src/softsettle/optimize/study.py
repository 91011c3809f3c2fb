"""The beam-and-pile study: the cheapest beam depth and pile length that last the building's life."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from softsettle.case.checks.valid import require_valid
from softsettle.case.checks.warnings import case_warnings
from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.io.calendar import dated_summary
from softsettle.io.files import discard, saves_results, write_csv, write_summary, write_text
from softsettle.io.lock import locked
from softsettle.io.writer import case_to_toml
from softsettle.optimize import foundation
from softsettle.optimize.foundation import (
    DEPTH,
    LENGTH,
    STRESS,
    THETA,
    followed_days,
    key_of,
    life_case,
    study_tables,
)
from softsettle.optimize.search import FoundationSearch
from softsettle.optimize.verdict import answer_lines, limits_in_force, not_checked, study_warnings
from softsettle.progress import Progress
from softsettle.search import grid
from softsettle.search.assurance import Assurance, assurance_summary, unsure_warnings
from softsettle.search.grid import Trial
from softsettle.search.responses import criteria_of
from softsettle.wording import cautions
from softsettle.wording.verdict import Criterion, verdict_summary

if TYPE_CHECKING:
    from softsettle.optimize.exceedance import Variants
    from softsettle.optimize.schemes.study import SchemeStudy
    from softsettle.simulation.shared_steps import SharedSteps

Row = dict[str, Any]
_FIRST_COLUMNS = (DEPTH, LENGTH, "cost", THETA, STRESS, "feasible")


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Every design of a search, priced and judged. A design is a dict with the columns of designs.csv."""

    case: Case
    grid_trials: tuple[Trial, ...]
    refined_trials: tuple[Trial, ...]
    as_built_trial: Trial
    solver_warnings: Mapping[grid.Key, Sequence[str]]
    """By design."""
    analysed: int = 0
    """How many designs this call analysed; the others were saved earlier."""
    variants: Variants | None = None
    """The further analyses that an `[uncertainty]` table asks for."""
    saved_warnings: Sequence[str] = ()
    """About the saved study that was found in the folder."""
    chance: Assurance | None = None
    """That a guided search has missed a cheaper design."""
    _steps: SharedSteps | None = None
    """Those before the building. They are large, so only the study given to `ranked` has them."""

    def __repr__(self) -> str:
        return "\n".join(self.answer())

    @property
    def trials(self) -> tuple[Trial, ...]:
        """Every design tried: the grid's, then those that refinement added."""
        return self.grid_trials + self.refined_trials

    @property
    def limits(self) -> list[grid.Limit]:
        """Those in force: the given ones, and each assumed one whose response the designs have."""
        return limits_in_force(self.trials)

    @property
    def _least_untried_cost(self) -> float:
        """Past it the table has gaps, so no dearer design can be called the cheapest of any kind."""
        building, table = study_tables(self.case)
        tried = {key_of(trial.variables) for trial in self.grid_trials}
        untried = (it for it in grid.combinations(foundation.grid_of(table)) if key_of(it) not in tried)
        return min((foundation.cost(building, table.prices, it) for it in untried), default=math.inf)

    @property
    def _certain(self) -> list[Trial]:
        """Those that cost no more than any design left out, and the optimum of a guided search."""
        most, best = self._least_untried_cost, grid.cheapest(self.trials)
        return [trial for trial in self.trials if trial.cost <= most or trial is best]

    @cached_property
    def leader(self) -> Trial:
        """The optimum; failing that, the design nearest to feasible, or else the one as built."""
        return grid.cheapest(self.trials) or grid.nearest_to_feasible(self.trials) or self.as_built_trial

    @property
    def designs(self) -> list[Row]:
        """The grid's designs, then those that `refine` tried."""
        return [self._row(trial) for trial in self.trials]

    @property
    def optimum(self) -> Row | None:
        """The cheapest design that keeps within the limits for its whole life, or None."""
        return self._cheapest_row(self.trials)

    @property
    def as_built(self) -> Row:
        """The design in the case's `[building]`. It competes only if it is on the grid."""
        return self._row(self.as_built_trial)

    @property
    def over_life(self) -> Row | None:
        """The optimum, with the `life_days` for which it was followed. It is the `cheapest_lasting`."""
        optimum = self.optimum
        return optimum and optimum | {"life_days": followed_days(self.case), "cheapest_lasting": optimum}

    @property
    def least_cost(self) -> list[Row]:
        """Each design that is the optimum under some limit on relative settlement, tightest first."""
        names = (THETA, "cost", *self.as_built_trial.variables)
        return [{name: trial.row()[name] for name in names} for trial in grid.trade_off(self._certain, THETA)]

    @cached_property
    def _case_warnings(self) -> Sequence[str]:
        return case_warnings(life_case(self.case))

    @property
    def warnings(self) -> list[cautions.Caution]:
        """About the case, the analysis of the leading design, and the search."""
        from_solver = self.solver_warnings[key_of(self.leader.variables)]
        from_variants = self.variants.warnings() if self.variants else ()
        found = [
            *self.saved_warnings,
            *self._case_warnings,
            *from_solver,
            *study_warnings(self.case, self.trials),
            *unsure_warnings(self.chance, grid.cheapest(self.trials)),
            *from_variants,
        ]
        return cautions.ranked(found)

    @property
    def verdict(self) -> list[Criterion]:
        """Each limit, with the value of the leading design."""
        return criteria_of(self.leader, foundation.RESPONSES, self.case)

    def answer(self) -> list[str]:
        """The result in a few sentences."""
        lines = answer_lines(
            self.case, self.grid_trials, self.refined_trials, self.as_built_trial, self.chance
        )
        currency = study_tables(self.case)[1].prices.currency
        if self.variants:
            lines[2:2] = self.variants.lines(self._certain, currency, self._least_untried_cost == math.inf)
        return lines

    def case_of(self, design: Mapping[str, Any]) -> Case:
        """Make the case of one design.

        Parameters
        ----------
        design
            One of `designs`, such as `optimum`.

        Returns
        -------
        Case
            The case with this design in its `[building]`, ready to `run` to the end of its life.
        """
        building, _ = study_tables(self.case)
        return life_case(self.case).replace(building=foundation.built_with(building, design))

    def rerank(
        self, *, limits: Mapping[str, Any] | None = None, prices: Mapping[str, Any] | None = None
    ) -> Study:
        """Judge the designs under other limits or prices, with no new analysis.

        Parameters
        ----------
        limits
            The keys of `design.limits` to change, with their new values.
        prices
            The keys of `design.prices` to change, with their new values.

        Returns
        -------
        Study
            A new study.
        """
        building, table = study_tables(self.case)
        table = table.replace(
            limits=table.limits.replace(**limits or {}), prices=table.prices.replace(**prices or {})
        )
        case = self.case.replace(design=table)
        require_valid(case)
        cost = partial(foundation.cost, building, table.prices)
        bounds = foundation.limits_of(case)
        self._require_responses(bounds)
        judge = partial(grid.rerank, cost=cost, limits=bounds)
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
        safe = self.variants.cheapest_safe(self._certain) if self.variants else None
        return {
            "title": self.case.title,
            "optimum": self.optimum,
            "verdict": verdict_summary(self.verdict),
            "grid_optimum": self._cheapest_row(self.grid_trials),
            **({"cautious_optimum": safe and self._row(safe)} if self.variants else {}),
            "over_life": self.over_life,
            "as_built": self.as_built,
            "limits": {limit.response: limit.bound for limit in self.limits},
            "assumed_limits": [limit.response for limit in self.limits if limit.is_assumed],
            "currency": table.prices.currency,
            "designs": len(self.trials),
            "feasible": sum(trial.feasible for trial in self.trials),
            "failed": sum(trial.failure is not None for trial in self.trials),
            "analysed": self.analysed,
            **({"search": assurance_summary(self.chance)} if self.chance else {}),
            "least_cost": self.least_cost,
            "note": not_checked(self.case, self.trials),
            "warnings": self.warnings,
        }

    @saves_results
    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write designs.csv, summary.json and, if there is an optimum, its case as optimum.toml.

        Parameters
        ----------
        folder
            Where to write. It is made if need be, and files of your own in it are kept.
        """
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

    def _require_responses(self, limits: Sequence[grid.Limit]) -> None:
        """For re-ranking, which is only sound on the whole grid."""
        if self._least_untried_cost < math.inf:
            raise InputError(
                "a study made with cheapest=True or a budget lacks designs; change its case, and run it again"
            )
        for name in (limit.response for limit in limits if limit.binds_all):
            if any(name not in trial.responses for trial in self.trials if trial.failure is None):
                key = foundation.RESPONSES[name].limit_key
                raise InputError(
                    f"limits.{key}: the study has no such values; put it in the case, and run again"
                )

    @cached_property
    def _columns(self) -> list[str]:
        limited = (limit.response for limit in self.limits)
        return [*_FIRST_COLUMNS, *foundation.responses_of(study_tables(self.case)[0]), *limited]

    def _row(self, trial: Trial) -> Row:
        row = dict.fromkeys(self._columns) | trial.row()
        return row | {"chance_over_limit": self.variants.exceedance(trial)} if self.variants else row


def design(
    case: Case,
    *,
    refine: bool = False,
    cheapest: bool = False,
    budget: int | None = None,
    every: bool = False,
    seed: int = 0,
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    ranked: Callable[[Study], object] | None = None,
) -> Study | SchemeStudy:
    """Analyse the designs of the case's `[design]`, and find the cheapest that meets its limits.

    A building is followed for `design.life`, or to `time.end` if that is later.

    Parameters
    ----------
    case
        A case with a `[design]`.
    refine
        Whether to go on and search between the grid's points. It is for a study of beam and piles.
    cheapest
        Whether to go in order of cost, and stop once the optimum is certain.
    budget
        The most designs that a guided search may analyse. With `vary` and over 200 designs the
        default is 150.
    every
        Whether to analyse every design, however many there are.
    seed
        The seed of a guided search. The same seed gives the same study.
    folder
        Where each design is saved as it ends. Designs that were saved there earlier are reused.
    jobs
        How many processes analyse at once. The default is one for each core.
    scheduler
        The address of a dask cluster, to use in place of this machine's cores.
    progress
        A function that is called with the number of designs done and the number in all.
    ranked
        A function that is given the study as soon as its leading design is known, before the analyses of
        `[uncertainty]`. It is for a study of beam and piles.

    Returns
    -------
    Study or SchemeStudy
        Every design that was tried, with its cost and its verdict. It is a `Study` where only a building's
        beam and piles are searched.

    Raises
    ------
    InputError
        If the case is not valid, has no `[design]`, or the options do not go together.
    """
    require_valid(case)
    require_study(case, refine=refine, cheapest=cheapest, budget=budget, every=every)
    with nullcontext() if folder is None else locked(Path(folder)):
        how: dict[str, Any] = {"budget": budget, "cheapest": cheapest, "seed": seed}
        if case.design and case.design.is_of_beam_and_piles:
            search = FoundationSearch(case, folder, jobs, scheduler, progress)
            return _study(search, ranked, refine=refine, **how)
        from softsettle.optimize.schemes.search import SchemeSearch
        from softsettle.optimize.schemes.study import study_schemes

        return study_schemes(SchemeSearch(case, folder, jobs, scheduler, progress), every=every, **how)


def require_study(case: Case, *, refine: bool, cheapest: bool, budget: int | None, every: bool) -> None:
    """Raise InputError unless the case has designs that can be searched in this way."""
    if case.design is None or case.design.is_of_beam_and_piles:
        study_tables(case)
        if budget is not None and refine:
            raise InputError("--refine needs all the cheaper designs; use --cheapest in place of --budget")
        if budget is not None and budget < 2:
            raise InputError(f"--budget {budget}: give 2 or more, since the first guess is always analysed")
    elif refine:
        raise InputError(
            "--refine is for a study of beam and piles alone; give design.vary finer steps instead"
        )
    if budget is not None and budget < 1:
        raise InputError(f"--budget {budget}: give the most designs to analyse, 1 or more")
    if sum((cheapest, budget is not None, every)) > 1:
        raise InputError("--budget, --all and --cheapest are three ways to search; give only one")


def _study(
    search: FoundationSearch,
    ranked: Callable[[Study], object] | None,
    *,
    refine: bool,
    cheapest: bool,
    budget: int | None,
    seed: int,
) -> Study:
    case = search.case
    building, table = study_tables(case)
    designs = grid.combinations(foundation.grid_of(table))
    as_built, chance = foundation.variables_of(building, table), None
    every = designs if as_built in designs else [*designs, as_built]
    with search:
        if cheapest:
            best = grid.cheapest(search.try_cheapest(designs))
            if refine and best:  # it interpolates, so it needs all corners of the cells that it searches
                cheaper = [design for design in designs if search.cost(design) < best.cost]
                search.try_designs(foundation.with_next_dearer(cheaper, table))
            search.try_designs([as_built])
        elif budget and budget < len(every) and not all(map(search.knows, designs)):
            from softsettle.optimize.guided import try_guided

            guidance = try_guided(search, designs, budget - 1, seed)
            search.try_designs([as_built])
            chance = guidance.assurance(search, designs)[0]
        else:
            search.try_designs(every)
        trials = [search.trial(design) for design in designs if search.knows(design)]
        further = []
        if refine:
            from softsettle.optimize import refine as between

            further = between.refine(trials, try_designs=search.try_designs, cost=search.cost)
    as_built_trial = search.trial(as_built)
    warnings = search.warnings([*trials, *further, as_built_trial])
    study = Study(
        case,
        tuple(trials),
        tuple(further),
        as_built_trial,
        warnings,
        search.analysed,
        saved_warnings=search.saved.warnings,
        chance=chance,
    )
    if ranked:
        ranked(replace(study, _steps=search.steps))
    if case.uncertainty is None:
        return study
    from softsettle.optimize.exceedance import Variants

    variants = Variants.analyse(search, [trial.variables for trial in (*study.trials, as_built_trial)])
    return replace(study, variants=variants, analysed=study.analysed + variants.analysed)
