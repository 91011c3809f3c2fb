"""The lowest safety factor against slip of each design, over a history whose first part they all share."""

from __future__ import annotations

import numpy as np

from softsettle.case.strength import MOST_BEARING_FACTOR, assumed_strength_warning
from softsettle.errors import InputError
from softsettle.results.fields import materials
from softsettle.results.result import Result
from softsettle.stability.factors import SafetyHistory, safety_factors
from softsettle.stability.section import has_assumed_strength


class SlipCheck:
    """Checks the `shared` result once, on its days before the designs part on `day`.

    Raises InputError if there is a `limit`, and slip cannot be checked.
    """

    def __init__(self, shared: Result, day: float, limit: float | None) -> None:
        case = shared.case
        is_on = case.stability is None or case.stability.enabled
        safety = safety_factors(shared) if is_on else None
        self._is_checked = bool(safety and len(safety.days))
        if limit and not self._is_checked:
            raise InputError(
                f"design.limits.safety_factor = {limit:g}: the ground that consolidates is elastic, so it "
                "has no strength to judge slip by; give one in [stability.strength], use a law that has one, "
                "or remove this limit"
            )
        self._shared = [check for check in _checks(safety) if check[1] < day] if safety else []
        assumed = [name for name in materials(shared.mesh)[0] if has_assumed_strength(case, name)]
        self.warnings = [assumed_strength_warning(assumed)] if assumed and self._is_checked else []

    def lowest(self, design: Result) -> tuple[float, float] | None:
        """The lowest factor and its day, with the result of one design from `day` on. None if unchecked."""
        return min(self._shared + _checks(safety_factors(design))) if self._is_checked else None


def _checks(safety: SafetyHistory) -> list[tuple[float, float]]:
    """Each factor and its day. Factors are capped as in bearing, also where nothing drives a slip."""
    factors = np.fmin(safety.factors, MOST_BEARING_FACTOR)
    return list(zip(factors.tolist(), safety.days.tolist(), strict=True))
