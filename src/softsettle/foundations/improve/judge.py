"""Safety factors of many similar sections, with what was learnt from one put to use on the next."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from softsettle.arrays import Floats
from softsettle.foundations.improve.case import ImproveCase
from softsettle.foundations.improve.layout import Layout
from softsettle.foundations.slip.analysis import SlipResult, critical_slip, search_of
from softsettle.search.grid import Limit, Trial, Values
from softsettle.slip.kernels import Arc
from softsettle.slip.search import QUICK, Slicer
from softsettle.slip.surface_search import BRISK, SurfaceSearch

LOWEST = "lowest_safety_factor"
"""The response that is held to the target: the lower of the case's method and Spencer's."""
_MOST_KEPT = 200
Slip = TypeVar("Slip")


class Judge:
    """Prices treated sections and finds their safety factors, trying first the slips that failed before."""

    def __init__(self, case: ImproveCase) -> None:
        self.layout = Layout(case)
        self.target = case.improve.target
        self._settings = case.slip
        self._results: dict[tuple[float, ...], SlipResult] = {}
        # A berm changes the surface on which arcs end, so each length of berm has its own.
        self._failed_arcs: dict[float, list[Arc]] = defaultdict(list)
        self._failed_surfaces: dict[float, list[Floats]] = defaultdict(list)

    def slip(self, design: Values | None) -> SlipResult:
        """The result of a full search, as `analyse_slip` makes it."""
        key = tuple(design.values()) if design else ()
        if key not in self._results:
            self._results[key] = critical_slip(self.layout.section(design), self._settings)
        return self._results[key]

    def estimate(self, design: Values) -> float:
        """The lowest factor, with a shorter search over surfaces unless the full one has been made."""
        known = self._results.get(tuple(design.values()))
        slip = known or critical_slip(self.layout.section(design), self._settings, BRISK)
        return slip.lowest_safety_factor

    def trial(self, design: Values, at_most: float = math.inf) -> Trial:
        """A design priced and judged, by a full search unless a factor that it has `at_most` rejects it."""
        own = lowest = at_most
        if at_most >= self.target:
            own, lowest = self.slip(design).safety_factor, self.slip(design).lowest_safety_factor
        responses = {"safety_factor": own, LOWEST: lowest}
        return Trial(design, self.layout.cost(design), responses, (Limit(LOWEST, least=self.target),))

    def factor_below(self, design: Values, threshold: float) -> float:
        """The factor of some slip below `threshold` if there is one, or else the lowest factor.

        One such slip is proof enough, and a slip that failed a similar section usually is one.
        """
        section, settings, berm = self.layout.section(design), self._settings, design.get("berm_m", 0.0)
        arcs, surfaces = self._failed_arcs[berm], self._failed_surfaces[berm]
        circles_count = settings.method != "spencer"
        slicer = Slicer(section, settings.method, settings.slices)
        if (factor := _first_below(arcs, slicer.safety_factor, threshold)) is not None:
            return factor
        search = SurfaceSearch(search_of(section, settings.replace(method="bishop")))
        if (factor := _first_below(surfaces, partial(search.factor_below, threshold), threshold)) is not None:
            return factor
        circle, surface = search_of(section, settings).critical(QUICK) if circles_count else None, None
        if not (circle and circle.safety_factor < threshold):
            _, surface = search.critical(BRISK)
            if not (surface and surface.safety_factor < threshold):
                full = self.slip(design)
                circle, surface = full.circle if circles_count else None, full.surface
        if circle:
            arcs[:] = [circle.arc, *arcs[:_MOST_KEPT]]
        if surface:
            surfaces[:] = [surface.vertices, *surfaces[:_MOST_KEPT]]
        return min((slip.safety_factor for slip in (circle, surface) if slip), default=math.inf)


def _first_below(slips: list[Slip], factor_of: Callable[[Slip], float], threshold: float) -> float | None:
    """The first factor that is below `threshold`. Its slip moves to the front, to be tried first."""
    for index, slip in enumerate(slips):
        if (factor := factor_of(slip)) < threshold:
            slips.insert(0, slips.pop(index))
            return factor
    return None
