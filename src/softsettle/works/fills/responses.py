"""What a study holds a fill to: the level to which it is trimmed."""

from softsettle.results.result import Result
from softsettle.search.grid import Limit
from softsettle.search.responses import LENGTH, Response
from softsettle.works.fills.findings import LEVEL_TOLERANCE, LEVELS, FinishedLevel

_MARGIN = "level_margin_m"
_AMPLE = 1.0  # m


def _margin(top: FinishedLevel) -> float:
    """How much is trimmed off, m; or, below zero, how far the top ends under its level."""
    return top.margin_m if top.margin_m and top.margin_m > 0 and not top.is_short else -top.shortfall_m


def _least_margin(result: Result) -> tuple[float, float] | None:
    return min(((_margin(top), top.day) for top in result.find(LEVELS) or () if top.is_trimmed), default=None)


RESPONSES = {
    _MARGIN: Response(
        _least_margin,
        "",
        "spare fill for the finished level",
        LENGTH,
        is_least=True,
        own_limit=Limit(_MARGIN, least=-LEVEL_TOLERANCE, is_optional=True, span=_AMPLE),
    )
}
