"""Each design's probability of exceeding a limit, under the case's `[uncertainty]`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from softsettle.optimize.foundation import describe
from softsettle.optimize.saved import SavedSearch
from softsettle.optimize.verdict import money
from softsettle.search.grid import Key, Trial, Values, cheapest, key_of
from softsettle.uncertainty.prior import Prior
from softsettle.uncertainty.spread import DRAWS, REACH, deviates, draws
from softsettle.wording.cautions import assumption

SAFE_ENOUGH = 0.05


@dataclass(frozen=True, eq=False)
class Variants:
    """The designs of a study, each analysed again with every uncertain parameter low and then high."""

    trials: dict[Key, Sequence[Trial]]
    analysed: int

    @classmethod
    def analyse(cls, study: SavedSearch, designs: Sequence[Values]) -> Variants:
        """Each variant is saved as a `study` of its own, so it too is resumed and re-ranked."""
        prior = Prior.of_uncertainty(study.case)
        points = prior.axis_ends(prior.origin, np.eye(len(prior.parameters)))
        designs = list({key_of(design): design for design in designs}.values())
        columns: list[list[Trial]] = []
        analysed = 0

        def advance(done: float, total: float) -> None:
            study.progress((1 + len(columns)) * total + done, (1 + len(points)) * total)

        for index, point in enumerate(points):
            name = f"{index // 2 + 1}-{('low', 'high')[index % 2]}"
            place = study.folder and study.folder / "uncertainty" / name
            case = prior.case_at(point)
            with type(study)(case, place, study.jobs, study.scheduler, advance, quiet=True) as search:
                columns.append(search.try_designs(designs))
            analysed += search.analysed
        return cls(dict(zip(map(key_of, designs), zip(*columns, strict=True), strict=True)), analysed)

    def exceedance(self, trial: Trial) -> float:
        """The probability, 0 to 1, that the design exceeds any of its limits.

        A variant that failed counts as broken from halfway to it.
        """
        if trial.failure is not None:
            return 1.0
        variants = self.trials[key_of(trial.variables)]
        failed = np.array([variant.failure is not None for variant in variants])
        normal = deviates(len(variants) // 2)
        broken = (np.stack([-normal, normal], axis=2).reshape(DRAWS, -1)[:, failed] > REACH / 2).any(axis=1)
        for limit in (limit for limit in trial.limits if limit.response in trial.responses):
            centre = trial.responses[limit.response]
            ends = np.array([[variant.responses.get(limit.response, centre)] for variant in variants])
            values = draws(np.array([centre]), ends)[:, 0]
            broken |= values > limit.most if limit.most else values < limit.bound
        return round(float(broken.mean()), 3)

    def cheapest_safe(self, trials: Sequence[Trial]) -> Trial | None:
        """The cheapest feasible design whose exceedance is at most `SAFE_ENOUGH`, if there is one."""
        return cheapest(
            [trial for trial in trials if trial.feasible and self.exceedance(trial) <= SAFE_ENOUGH]
        )

    def lines(self, trials: Sequence[Trial], currency: str, is_whole_grid: bool) -> list[str]:
        """Sentences on the optimum's exceedance, and on the cheapest safe design if that is another."""
        if (best := cheapest(trials)) is None:
            return []
        lines = [f"The optimum's chance of breaking a limit is {percent(self.exceedance(best))}."]
        if (safe := self.cheapest_safe(trials)) is None:
            small = f"a chance of {percent(SAFE_ENOUGH)} or less"
            lines.append(
                f"No design that was analysed has {small}."
                if is_whole_grid
                else f"To find the cheapest design with {small}, go on without --cheapest or --budget."
            )
        elif safe is not best:
            lines.append(
                f"The cheapest with a chance of {percent(SAFE_ENOUGH)} or less: {describe(safe.variables)}, "
                f"cost {money(safe.cost, currency)}."
            )
        return lines

    def warnings(self) -> Iterator[str]:
        """One if any variant's analysis failed, since that raises the exceedance."""
        every = [trial for variants in self.trials.values() for trial in variants]
        if failed := [trial for trial in every if trial.failure is not None]:
            yield assumption(
                "uncertain-analyses-failed",
                f"{len(failed)} of the {len(every)} analyses with an uncertain parameter low or high failed, "
                "which adds to the chance of breaking a limit.",
                str(failed[0].failure),
            )


def percent(probability: float) -> str:
    """Two runs on each axis cannot resolve the far tails."""
    if probability < 0.01:
        return "under 1 %"
    return "over 99 %" if probability > 0.99 else f"{100 * probability:.0f} %"
