"""The study of schemes: every design that was tried, and the cheapest of each scheme."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from softsettle.case.checks.valid import require_valid
from softsettle.case.model import Case
from softsettle.case.schemes import SCHEME, ready_to_run
from softsettle.case.stability import Stability
from softsettle.case.waits import placed_works, with_work
from softsettle.errors import InputError
from softsettle.io.calendar import dated_summary
from softsettle.io.files import discard, saves_results, write_csv, write_summary, write_text
from softsettle.io.writer import case_to_toml
from softsettle.optimize.schemes.limits import OF_THE_GROUND, RESIDUAL, RESPONSES
from softsettle.optimize.schemes.ranking import Ranking
from softsettle.optimize.schemes.runner_up import changes_for
from softsettle.optimize.schemes.search import SchemeSearch
from softsettle.optimize.schemes.verdict import answer_lines, criteria, study_warnings
from softsettle.search.assurance import assurance_summary
from softsettle.search.engine import Outcomes
from softsettle.search.grid import Design, Trial
from softsettle.search.responses import SLIP
from softsettle.wording.cautions import Caution, ranked
from softsettle.wording.verdict import Criterion, verdict_summary

if TYPE_CHECKING:
    from softsettle.optimize.guided import Guidance

Row = dict[str, Any]

MOST_WITHOUT_GUIDANCE = 200
DEFAULT_BUDGET = 150
MOST_CAUTIOUS = 12
"""How many designs of a guided search are analysed under `[uncertainty]`, beside each scheme's cheapest."""


@dataclass(frozen=True, eq=False, repr=False)
class SchemeStudy:
    """The designs of a study of schemes, priced and judged. A design is a dict like a row of designs.csv."""

    ranking: Ranking
    analysed: int = 0
    """How many designs this call analysed; the others were saved earlier."""
    _saved: Outcomes = field(default_factory=Outcomes)
    _guidance: Guidance | None = None

    def __repr__(self) -> str:
        return "\n".join(self.answer())

    @property
    def case(self) -> Case:
        """The case that was studied, with all of its schemes."""
        return self.ranking.case

    @property
    def trials(self) -> tuple[Trial, ...]:
        """Every design that was analysed, scheme by scheme."""
        return self.ranking.trials

    @property
    def designs(self) -> list[Row]:
        """Every design that was analysed, scheme by scheme."""
        return [self._row(trial) for trial in self.trials]

    @property
    def optimum(self) -> Row | None:
        """The cheapest design that keeps within the limits, or None."""
        return self._row(self.ranking.best) if self.ranking.best else None

    @property
    def schemes(self) -> dict[str, Row | None]:
        """By scheme, its cheapest feasible design, or None."""
        return {name: self._row(it) if it else None for name, it in self.ranking.cheapest_of_each.items()}

    @cached_property
    def warnings(self) -> list[Caution]:
        """About the case, the analysis of the leading design, and the search."""
        return ranked([*self._saved.warnings, *study_warnings(self.ranking)])

    @property
    def verdict(self) -> list[Criterion]:
        """Each limit, with the value of the optimum or else of the design nearest to feasible."""
        return criteria(self.ranking, self.ranking.leader) if self.ranking.leader else []

    def answer(self) -> list[str]:
        """The result in a few sentences."""
        return answer_lines(self.ranking)

    def case_of(self, design: Mapping[str, Any]) -> Case:
        """The case that builds this design alone, ready to `run`. It has the study's limits on the ground."""
        case = ready_to_run(self.ranking.pricing.alternatives.case_of(design))
        bounds = {limit.response: limit.bound for limit in self.ranking.limits if not limit.is_assumed}
        if case.answers and RESIDUAL in bounds:
            case = case.replace(answers=case.answers.replace(residual_limit=bounds[RESIDUAL]))
        if SLIP in bounds:
            case = case.replace(
                stability=(case.stability or Stability()).replace(target=max(bounds[SLIP], 1))
            )
        return case

    def rerank(
        self, *, limits: Mapping[str, Any] | None = None, prices: Mapping[str, Any] | None = None
    ) -> SchemeStudy:
        """The study with some keys of `limits` or `prices` changed, with no new analysis.

        A work's own price has a key such as "wicks.price".
        """
        case = _repriced(self.case, limits or {}, prices or {})
        search = SchemeSearch(case)
        search.saved = self._saved
        if not all(search.knows(trial.variables) for trial in self.trials):
            raise InputError(
                "the study has no values for one of these limits; put it in the case, and run again"
            )
        variants = self.ranking.variants
        return replace(self, ranking=replace(_ranked(search, self._guidance), variants=variants), analysed=0)

    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        ranking, best = self.ranking, self.ranking.best
        safe, rival = ranking.cautious, ranking.runner_up
        return {
            "title": self.case.title,
            "optimum": self.optimum,
            "schemes": self.schemes,
            **({"cautious_optimum": safe and self._row(safe)} if ranking.variants else {}),
            "verdict": verdict_summary(self.verdict),
            "quantities": {
                name: [vars(item) | {"cost": item.cost} for item in ranking.items(trial)] if trial else None
                for name, trial in ranking.cheapest_of_each.items()
            },
            "runner_up": rival and {SCHEME: rival, "wins_if": changes_for(ranking)},
            "search": {
                "designs_in_all": sum(ranking.counts.values()),
                "cheaper_not_analysed": sum(ranking.open_under(best.cost if best else math.inf).values()),
                **assurance_summary(ranking.chance),
                "seed": self._guidance and self._guidance.seed,
            },
            "limits": {limit.response: limit.bound for limit in ranking.limits},
            "assumed_limits": [limit.response for limit in ranking.limits if limit.is_assumed],
            "currency": ranking.table.prices.currency,
            "length_m": ranking.table.length,
            "free": ranking.free,
            "designs": len(self.trials),
            "feasible": sum(trial.feasible for trial in self.trials),
            "failed": sum(trial.failure is not None for trial in self.trials),
            "analysed": self.analysed,
            "warnings": self.warnings,
        }

    @saves_results
    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write designs.csv, summary.json and, if there is an optimum, its case as optimum.toml."""
        folder, rows = Path(folder), self.designs
        names = rows[0] if rows else self._columns
        write_csv(folder / "designs.csv", {name: [row[name] for row in rows] for name in names})
        if optimum := self.optimum:
            write_text(folder / "optimum.toml", case_to_toml(self.case_of(optimum), folder))
        else:
            discard(folder / "optimum.toml")
        write_summary(folder, dated_summary(self.summary(), self.case.time.start))

    @cached_property
    def _columns(self) -> list[str]:
        found = {*OF_THE_GROUND, *(name for trial in self.trials for name in trial.responses)}
        keys = [variable.key for variable in self.ranking.pricing.alternatives.variables]
        return [SCHEME, *keys, "cost", "feasible", *(name for name in RESPONSES if name in found)]

    def _row(self, trial: Trial) -> Row:
        row = dict.fromkeys(self._columns) | trial.row()
        row["cost"] = trial.cost if trial.cost < math.inf else None
        return row | {"chance_over_limit": self.ranking.exceedance(trial)} if self.ranking.variants else row


def study_schemes(
    search: SchemeSearch, *, budget: int | None, every: bool, cheapest: bool, seed: int
) -> SchemeStudy:
    """Analyse `every` design, or those up to the `cheapest`, or at most `budget`, and rank them."""
    guidance = None
    with search:
        designs = search.pricing.alternatives.designs()
        if budget is None and not (every or cheapest) and len(designs) > MOST_WITHOUT_GUIDANCE:
            budget = DEFAULT_BUDGET
        if cheapest:
            search.try_cheapest([design for design in designs if search.may_be_feasible(design)])
        elif budget is None or budget >= len(designs) or all(map(search.knows, designs)):
            search.try_designs(designs)
        else:
            from softsettle.optimize.guided import try_guided

            guidance = try_guided(search, designs, budget, seed)
    ranking, analysed = _ranked(search, guidance), search.analysed
    if search.case.uncertainty:
        from softsettle.optimize.exceedance import Variants

        variants = Variants.analyse(search, _in_doubt(ranking))
        ranking, analysed = replace(ranking, variants=variants), analysed + variants.analysed
    return SchemeStudy(ranking, analysed, search.saved, guidance)


def _ranked(search: SchemeSearch, guidance: Guidance | None) -> Ranking:
    designs = search.pricing.alternatives.designs()
    trials = [search.trial(design) for design in designs if search.knows(design)]
    untried = [design for design in designs if not search.knows(design) and search.may_be_feasible(design)]
    chance, chances = guidance.assurance(search, designs) if guidance else (None, {})
    return Ranking(search.pricing, tuple(trials), search.warnings(trials), untried, chance, chances)


def _in_doubt(ranking: Ranking) -> list[Design]:
    """The designs to analyse again under `[uncertainty]`: all of a whole grid, or else the cheapest few."""
    if ranking.is_whole:
        return [trial.variables for trial in ranking.trials if trial.failure is None]
    feasible = sorted((trial for trial in ranking.trials if trial.feasible), key=lambda trial: trial.cost)
    return [it.variables for it in (*feasible[:MOST_CAUTIOUS], *ranking.cheapest_of_each.values()) if it]


def _repriced(case: Case, limits: Mapping[str, Any], prices: Mapping[str, Any]) -> Case:
    general = dict(prices)
    for kind, index, work in placed_works(case):
        keys = [key for key in type(work).model_fields if key.endswith("price")]
        if own := {key: general.pop(name) for key in keys if (name := f"{work.name}.{key}") in general}:
            case = with_work(case, kind, index, work.replace(**own))
    table = case.design
    assert table
    table = table.replace(limits=table.limits.replace(**limits), prices=table.prices.replace(**general))
    require_valid(case := case.replace(design=table))
    return case
