"""The beam-and-pile study as a use of the engine."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from typing_extensions import override

from softsettle.optimize.foundation import analysed_as, cost, life_case, limits_of, study_tables
from softsettle.optimize.saved import SavedSearch
from softsettle.search.engine import Outcome
from softsettle.search.grid import Design, Limit

if TYPE_CHECKING:
    from softsettle.simulation.shared_steps import SharedSteps


class FoundationSearch(SavedSearch):
    """Tries the beams and piles of one case, each over its life. Costs are for one beam and its piles."""

    steps: SharedSteps | None = None
    """Those before the building that this process has solved."""

    @override
    def limits_of_the_case(self) -> tuple[Limit, ...]:
        return limits_of(self.case)

    @override
    def cost(self, design: Design) -> float:
        building, table = study_tables(self.case)
        return cost(building, table.prices, design)

    @override
    def analysed_as(self, design: Design) -> Design:
        return analysed_as(study_tables(self.case)[0], design)

    @override
    def analyser(self) -> Callable[[Design], Outcome]:
        from softsettle.optimize.analyser import Analyser

        analyser = Analyser(life_case(self.case))
        self.steps = analyser.steps
        return analyser
