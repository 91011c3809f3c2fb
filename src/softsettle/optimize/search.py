"""Running the beam-and-pile search: analyse what is not saved yet, then price and judge every design."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from softsettle.case.model import Case
from softsettle.errors import AnalysisStopped
from softsettle.optimize.foundation import Outcome, cost, limits_of, study_tables
from softsettle.optimize.grid import Trial, Values
from softsettle.optimize.saved import SavedStudy, fingerprint
from softsettle.parallel.workers import Workers
from softsettle.progress import Progress, unreported


class Search(ExitStack):
    """Tries designs of one case. The solver is loaded, and workers start, only when a design needs them."""

    def __init__(
        self,
        case: Case,
        folder: str | os.PathLike[str] | None,
        jobs: int | None,
        scheduler: str | None,
        progress: Progress | None,
    ) -> None:
        super().__init__()
        self.saved = SavedStudy(fingerprint(case), None if folder is None else Path(folder))
        self.analysed = 0
        self._case, self._jobs, self._scheduler = case, jobs, scheduler
        self._building, self._design = study_tables(case)
        self._progress = progress or unreported
        self._tried = 0

    def cost(self, variables: Values) -> float:
        """Of one beam and its piles at the case's prices. It needs no analysis."""
        return cost(self._building, self._design.prices, variables)

    def try_designs(self, designs: Sequence[Values]) -> list[Trial]:
        """A trial for each design, in order. Only those not yet saved are analysed."""
        new = [design for design in designs if design not in self.saved]
        self._tried += len(designs)
        self._progress(self._tried - len(new), self._tried)
        for ended, (index, outcome) in enumerate(self._analyse(new) if new else (), 1):
            self.saved.add(new[index], outcome)
            self.analysed += 1
            self._progress(self._tried - len(new) + ended, self._tried)
        return [self.trial(design) for design in designs]

    def trial(self, variables: Values) -> Trial:
        """A design that has been tried, under the case's prices and limits."""
        responses, failure, _ = self.saved[variables]
        return Trial(variables, self.cost(variables), responses, limits_of(self._design.limits), failure)

    def _analyse(self, designs: list[Values]) -> Iterator[tuple[int, Outcome]]:
        try:
            return self._workers.as_they_end(designs)
        except AnalysisStopped as stop:
            return enumerate([Outcome({}, f"The ground fails before the building. {stop}")] * len(designs))

    @cached_property
    def _workers(self) -> Workers[Values, Outcome]:
        from softsettle.optimize.analyser import Analyser

        return self.enter_context(Workers(Analyser(self._case), jobs=self._jobs, scheduler=self._scheduler))
