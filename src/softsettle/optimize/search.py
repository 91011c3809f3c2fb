"""The beam-and-pile study as a use of the engine."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from typing_extensions import override

from softsettle.case.model import Case
from softsettle.errors import AnalysisStopped
from softsettle.optimize.foundation import FAILS_BEFORE, analysed_as, cost, limits_of, study_tables
from softsettle.optimize.life import life_case
from softsettle.optimize.saved import SavedStudy, fingerprint
from softsettle.progress import Progress
from softsettle.search.engine import Outcome, Search
from softsettle.search.grid import Design

if TYPE_CHECKING:
    from softsettle.works.building.designs import SharedHistory


class FoundationSearch(Search):
    """Tries the beams and piles of one case, each over its life. Costs are for one beam and its piles."""

    def __init__(
        self,
        case: Case,
        folder: str | os.PathLike[str] | None,
        jobs: int | None,
        scheduler: str | None,
        progress: Progress | None,
        quiet: bool = False,
        keep_steps: bool = False,
    ) -> None:
        saved = SavedStudy(fingerprint(case), None if folder is None else Path(folder), quiet)
        super().__init__(saved, limits_of(case), jobs, scheduler, progress)
        self.history: SharedHistory | None = None
        """That before the building, once a design has been analysed."""
        self._case, self._keep_steps = case, keep_steps
        self._building, self._design = study_tables(case)

    @override
    def cost(self, design: Design) -> float:
        return cost(self._building, self._design.prices, design)

    @override
    def analysed_as(self, design: Design) -> Design:
        return analysed_as(self._building, design)

    @override
    def analyser(self) -> Callable[[Design], Outcome]:
        from softsettle.optimize.analyser import Analyser

        analyser = Analyser(life_case(self._case), self._keep_steps)
        self.history = analyser.history
        return analyser

    @override
    def analyse(self, designs: list[Design]) -> Iterator[tuple[int, Outcome]]:
        try:
            return super().analyse(designs)
        except AnalysisStopped as stop:
            return enumerate([Outcome({}, f"{FAILS_BEFORE} {stop}")] * len(designs))
