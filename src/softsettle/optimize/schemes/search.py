"""The study of schemes as a use of the engine."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.case.schemes import SCHEME, optional_parts
from softsettle.optimize.saved import SavedSearch
from softsettle.optimize.schemes.limits import HANDOVER, limits_of
from softsettle.optimize.schemes.pricing import Pricing
from softsettle.search.engine import Outcome, Outcomes
from softsettle.search.grid import Design, Key, Limit, Trial


class SchemeSearch(SavedSearch):
    """Tries the designs of one case. Costs are for the whole job."""

    known = (HANDOVER,)

    @cached_property
    def pricing(self) -> Pricing:
        """It holds the `alternatives` too."""
        return Pricing(self.case)

    @cached_property
    def _works(self) -> dict[str, str]:
        parts, schemes = optional_parts(self.case), self.pricing.alternatives.left_out
        return {
            name: ", ".join(it for it in parts if it not in left_out) for name, left_out in schemes.items()
        }

    @override
    def limits_of_the_case(self) -> tuple[Limit, ...]:
        return limits_of(self.case)

    @override
    def cost(self, design: Design) -> float:
        return self.pricing.cost(design)

    @override
    def analysed_as(self, design: Design) -> Design:
        """A design is saved by the works that it builds, so that a scheme may be renamed or redefined."""
        return {"works": self._works[design[SCHEME]]} | {it: design[it] for it in design if it != SCHEME}

    @override
    def analyser(self) -> Callable[[Design], Outcome]:
        from softsettle.optimize.schemes.analyser import Analyser

        return Analyser(self.case)

    @override
    def trial(self, design: Design) -> Trial:
        """Even a design that fails has its day of handover."""
        trial, handover = super().trial(design), self.pricing.handover(design)
        return (
            trial if handover is None else replace(trial, responses={**trial.responses, HANDOVER: handover})
        )

    @override
    def may_be_feasible(self, design: Design) -> bool:
        """False if its works cannot be built, or if it is handed over too late."""
        latest = self.pricing.alternatives.design.limits.handover or math.inf
        return (self.pricing.handover(design) or 0.0) <= latest and self.cost(design) < math.inf

    @override
    def guides(self, designs: Sequence[Design], notes: Outcomes) -> dict[Key, Floats]:
        from softsettle.optimize.schemes.analyser import AS_A_COLUMN
        from softsettle.optimize.schemes.interpolation import interpolated

        def columns(some: list[Design]) -> Iterator[Outcome]:
            new = [design for design in some if self.analysed_as(design) not in notes]
            for index, outcome in self.analyse([{**it, AS_A_COLUMN: True} for it in new]) if new else ():
                notes.add(self.analysed_as(new[index]), outcome)
            return (notes[self.analysed_as(design)] for design in some)

        each = ([design for design in designs if design[SCHEME] == scheme] for scheme in self._works)
        return {key: guide for own in each for key, guide in interpolated(own, columns).items()}
