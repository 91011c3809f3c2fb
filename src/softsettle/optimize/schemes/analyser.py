"""The whole analysis of one design of any works."""

from __future__ import annotations

import numpy as np

from softsettle.analysis import judged
from softsettle.answers.residual import residual
from softsettle.answers.surcharge import why_unjudged
from softsettle.case.model import Case
from softsettle.case.schemes import Alternatives
from softsettle.case.strength import MOST_BEARING_FACTOR
from softsettle.errors import AnalysisStopped, InputError
from softsettle.fem.elements import X
from softsettle.optimize.schemes.guide import column_guide
from softsettle.optimize.schemes.limits import HANDOVER, HORIZONTAL, RESIDUAL
from softsettle.optimize.schemes.pricing import checked_case
from softsettle.results.fields import ground_cells
from softsettle.results.findings import STABILITY
from softsettle.results.result import Result
from softsettle.search.engine import Outcome
from softsettle.search.grid import Design
from softsettle.search.responses import SLIP, responses_of_works, worst_values
from softsettle.simulation.shared_steps import SharedSteps
from softsettle.stability.section import RunSection

AS_A_COLUMN = "as_a_column"
"""A design with this key gets only its `column_guide`."""
CANNOT_BE_BUILT = "It cannot be built:"
_OF_A_LIMIT = ("residual-over-limit", "gauges-miss-worst-place", "building-bearing-low", "low-safety-factor")
"""The codes of warnings about a run's own limits. An outcome is judged again under other limits."""


class Analyser:
    """Call it with each design. It gives the numbers of a run of that design's case."""

    def __init__(self, case: Case) -> None:
        self._alternatives = Alternatives(case)
        self.steps = SharedSteps()

    def __reduce__(self) -> tuple[type, tuple[Case]]:
        """The steps that it has solved do not travel to a worker."""
        return Analyser, (self._alternatives.case,)

    def __call__(self, design: Design) -> Outcome:
        """The worst value of each response on any day; and the reason, if it fails or cannot be built."""
        if AS_A_COLUMN in design:
            return column_guide(self._alternatives, design)
        try:
            result = judged(checked_case(self._alternatives, design), march=self.steps)
        except InputError as error:
            return Outcome({}, f"{CANNOT_BE_BUILT} {error.faults[0]}")
        except AnalysisStopped as stop:
            return Outcome({}, str(stop))
        slip = self._slip(result)
        if reason := why_unjudged(result):
            return Outcome({SLIP: slip[0]} if slip else {}, reason, (), {SLIP: slip[1]} if slip else {})
        values, days = worst_values(responses_of_works(), result)
        values[HORIZONTAL], days[HORIZONTAL] = _most_sideways(result)
        if slip:
            values[SLIP], days[SLIP] = slip
        if (found := residual(result)) and result.case.answers and result.case.answers.handover is not None:
            values[RESIDUAL], values[HANDOVER] = found.settlement_m, result.case.answers.handover
        warnings = [it for it in result.warnings if getattr(it, "code", "") not in _OF_A_LIMIT]
        return Outcome(values, None, warnings, days)

    def _slip(self, result: Result) -> tuple[float, float] | None:
        """The lowest factor and its day. Factors are capped as in bearing, also where nothing can slip."""
        if safety := result.find(STABILITY):
            return min(safety.lowest.safety_factor, MOST_BEARING_FACTOR), safety.lowest.day
        if result.stopped or (result.case.stability and not result.case.stability.enabled):
            return None
        if RunSection(result).soft.any():
            return MOST_BEARING_FACTOR, 0.0
        if limit := self._alternatives.design.limits.safety_factor:
            raise InputError(
                f"design.limits.safety_factor = {limit:g}: the ground that consolidates is elastic, so it "
                "has no strength to judge slip by; give one in [stability.strength], use a law that has one, "
                "or remove this limit"
            )
        return None


def _most_sideways(result: Result) -> tuple[float, float]:
    """The largest horizontal movement, m, in the original ground or at a gauge, and its day."""
    mesh, history = result.mesh, result.history
    is_ground = np.zeros(len(mesh.cells), bool)
    is_ground[ground_cells(mesh)] = True
    found = [
        (float(np.abs(frame.displacement[mesh.cells[is_ground & frame.active], X]).max()), frame.day)
        for frame in result.frames
    ]
    for gauge in result.case.gauges:
        moved = np.nan_to_num(np.abs(history[f"{gauge.name}.horizontal_m"]))
        found.append((float(moved.max()), float(history["day"][moved.argmax()])))
    return max(found)
