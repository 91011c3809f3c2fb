"""Whether the ground fails: a factor under 1 against slip, bearing or uplift that is no artefact."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from softsettle.case.materials import Elastic
from softsettle.case.model import Case
from softsettle.case.stability import Stability, Strength
from softsettle.case.strength import is_tight
from softsettle.results.fields import frame_on, materials
from softsettle.results.findings import FAILURE, STABILITY, Failure, LowestFactor
from softsettle.results.result import Frame, Result
from softsettle.results.works import summaries
from softsettle.stability.section import RunSection, has_assumed_strength
from softsettle.wording.cautions import Caution, decision

SHALLOW = 1.0
"""m. A slip that is shallower than this, and than half the width of every load, is only local yield."""
_ASSUMED = "the strength of elastic soil is only assumed, and the ground holds if that soil is strong"


def with_failure(result: Result, simulate: Callable[[Case], Result]) -> Result:
    """The result with `findings["failure"]`, the first to come, if the ground fails.

    A factor under 1 that does not count gets a warning that says why. Give it the result with its safety
    factors. `simulate` is called only where a bearing factor under 1 rests on an assumed strength.
    """
    found = [*_slip(result), *_bearing(result, simulate)]
    result = with_first_failure(result, (failure for failure in found if not isinstance(failure, Caution)))
    if result.failure:
        return result
    return result.with_warnings(doubt for doubt in found if isinstance(doubt, Caution))


def with_first_failure(result: Result, others: Iterable[Failure] = ()) -> Result:
    """The result with the earliest of these failures and of those that its works find in themselves."""
    failures = [*others, *(failure for work in summaries(result) for failure in work.failures())]
    return result.with_finding(FAILURE, min(failures, key=lambda it: it.day)) if failures else result


def _slip(result: Result) -> Iterator[Failure | Caution]:
    """The failure, and before it the reason for each earlier factor under 1 that does not count."""
    stability = result.find(STABILITY)
    for check in stability.days if stability else ():
        if check.safety_factor >= 1:
            continue
        if doubt := _doubt(result, frame_on(result, check.day)):
            yield decision(
                "slip-under-one",
                f"A safety factor against slip under 1 is not taken as failure here, because {doubt}.",
            )
            continue
        assert stability
        at = np.mean([check.place.left_m, check.place.right_m], axis=0).tolist()
        lowest = LowestFactor(stability.lowest.day, stability.lowest.safety_factor)
        yield Failure(check="slip", day=check.day, factor=check.safety_factor, at=at, lowest=lowest)
        return


def _doubt(result: Result, frame: Frame) -> str | None:
    """Why the factor under 1 on the frame's day does not show failure; None if it does."""
    case = _with_generous_strength(result) or result.case
    section = RunSection(replace(result, case=case))
    slip = section.deciding(frame)
    if slip is None or slip.governing.safety_factor >= 1:
        return _ASSUMED
    shallow = min([SHALLOW, *((right - left) / 2 for (left, right), _ in section.loads(frame.day))])
    points = slip.governing.points()
    x = np.linspace(points[0, 0], points[-1, 0], 200)
    y = np.interp(x, *points.T)
    depth = (np.interp(x, *section.section(frame)[0].surface.T) - y).max()
    if depth >= shallow or result.stopped:
        return None
    deeper = case.model_copy(update={"stability": section.settings.model_copy(update={"min_depth": shallow})})
    slip = RunSection(replace(result, case=deeper)).deciding(frame)
    if slip is None or slip.governing.safety_factor < 1:
        return None
    return f"only the top {shallow:g} m slips, and every deeper surface holds"


def _bearing(result: Result, simulate: Callable[[Case], Result]) -> Iterator[Failure | Caution]:
    """For each foundation: its failure, or the reason why its factor under 1 does not count."""
    for name, column, at, _ in (footing for work in summaries(result) for footing in work.footings()):
        if column not in result.history or not (result.history[column] < 1).any():
            continue
        generous = _with_generous_strength(result)
        surely = (simulate(generous) if generous else result).history
        if not (surely[column] < 1).any():
            yield decision(
                "bearing-under-one",
                f"The {name}'s bearing factor under 1 is not taken as failure, because {_ASSUMED}.",
            )
            continue
        days, factors = result.history["day"], result.history[column]
        first, lowest = (factors < 1).argmax(), np.nanargmin(factors)
        least = LowestFactor(float(days[lowest]), float(factors[lowest]))
        day, factor = float(days[first]), float(factors[first])
        yield Failure(check="bearing", of=name, day=day, factor=factor, at=at, lowest=least)


def _with_generous_strength(result: Result) -> Case | None:
    """The case with each assumed strength as high as is believable; None if no strength is assumed."""
    case = result.case
    generous = {
        name: _generous_strength(soil)
        for name in materials(result.mesh)[0]
        if isinstance(soil := case.materials[name], Elastic) and has_assumed_strength(case, name)
    }
    if not generous:
        return None
    settings = case.stability or Stability()
    stability = settings.model_copy(update={"strength": settings.strength | generous})
    return case.model_copy(update={"stability": stability})


def _generous_strength(soil: Elastic) -> Strength:
    """A clay is seldom stronger than a hundredth of its modulus. Other soil is taken as dense and bound."""
    return Strength(c=soil.E / 100, phi=30.0) if is_tight(soil) else Strength(c=soil.E / 2000, phi=40.0)
