"""The verdict on one run: each limit that its case sets, and the least factors that hold without one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from softsettle.answers.findings import ANSWERS
from softsettle.case.design import Limits
from softsettle.io.schema import typed_unit
from softsettle.results.findings import STABILITY
from softsettle.results.result import Result
from softsettle.results.summary import largest_horizontal
from softsettle.results.works import summaries
from softsettle.search.responses import responses_of_works
from softsettle.wording.days import duration, when
from softsettle.wording.verdict import Criterion, without_implied


def criteria(result: Result) -> list[Criterion]:
    """None is met if the ground fails or the analysis stopped, since the worst is then unknown."""
    limits = result.case.design.limits if result.case.design else Limits()
    found = [
        *_residual(result, limits),
        *_of_the_ground(result, limits),
        *_of_works(result, limits),
        *(criterion for work in summaries(result) for criterion in work.criteria()),
    ]
    found = without_implied(found)
    doubt = "the ground fails" if result.failure else "the analysis stopped early" if result.stopped else ""
    return [replace(it, doubt=doubt) if doubt and (it.is_met or not it.at_least) else it for it in found]


def _residual(result: Result, limits: Limits) -> Iterator[Criterion]:
    case, answers = result.case, result.find(ANSWERS)
    given = {
        ("answers", "residual_limit"): case.answers.residual_limit if case.answers else None,
        ("design", "limits", "residual_settlement"): limits.residual_settlement,
    }
    if not (tightest := min(((limit, place) for place, limit in given.items() if limit), default=None)):
        return
    limit, place = tightest
    if answers and answers.residual and answers.handover_day is not None:
        found = replace(answers.residual, limit_m=limit).criterion(case)
        where = f"{found.where}, in the {duration(answers.end_day - answers.handover_day)} from handover"
        found = replace(found, where=where)
    else:
        found = Criterion("Residual settlement", None, limit, "m", doubt="no place lasts from handover on")
    yield replace(found, typed=typed_unit(case, place, "m"))


def _of_the_ground(result: Result, limits: Limits) -> Iterator[Criterion]:
    case, start = result.case, result.case.time.start
    if safety := result.find(STABILITY):
        yield Criterion(
            "Safety factor against slip",
            safety.lowest.safety_factor,
            limits.safety_factor or safety.target,
            at_least=True,
            where=when(safety.lowest.day, start),
        )
    if limits.horizontal and (sideways := largest_horizontal(result)):
        yield Criterion(
            "Sideways movement of the ground",
            abs(sideways["horizontal_m"]),
            limits.horizontal,
            "m",
            where=f"at x = {sideways['at'][0]:z.1f} m, {when(sideways['day'], start)}",
            typed=typed_unit(case, ("design", "limits", "horizontal"), "m"),
        )
    if limits.handover and case.answers and case.answers.handover is not None:
        typed = typed_unit(case, ("design", "limits", "handover"), "day")
        yield Criterion("Handover", case.answers.handover, limits.handover, "day", typed=typed)


def _of_works(result: Result, limits: Limits) -> Iterator[Criterion]:
    """A study follows a building for its whole life, so a shorter run says how far it looked."""
    case, assumed = result.case, limits.assumed(result.case.stability)
    followed = case.time.end - case.building.day if case.building else None
    is_short = case.design is not None and followed is not None and 0 < followed < case.design.life
    period = f", with the building followed for only {duration(followed)}" if is_short and followed else ""
    for response in responses_of_works().values():
        if own := response.own_limit:
            limit = own.least if response.is_least else own.most
        else:
            limit = getattr(limits, response.limit_key) or assumed.get(response.limit_key)
        if limit is not None and (worst := response.worst(result)):
            yield response.criterion(case, worst[0], limit, when(worst[1], case.time.start) + period)
