"""Least-cost search over a grid of designs, with limits on their responses.

>>> trials = search(
...     {"width_m": [1.0, 2.0, 3.0]},
...     analyse=lambda design: {"pressure_kPa": 500 / design["width_m"] ** 2},
...     cost=lambda design: 80 * design["width_m"] ** 2,
...     limits=[Limit("pressure_kPa", most=150)],
... )
>>> cheapest(trials).variables
{'width_m': 2.0}
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

Values = Mapping[str, float]
"""Numbers by name. The names become columns, so end them with their unit."""
Design = Mapping[str, Any]
"""The value of each variable: a number, or a name such as that of a scheme."""
Key = tuple[tuple[str, Any], ...]

_SLIGHT_USE = 0.2
"""Of a limit. Ratios between smaller shares do not matter to a search."""


def key_of(design: Design) -> Key:
    """A design as the key of a dict."""
    return tuple((name, it if isinstance(it, str) else round(it, 9)) for name, it in sorted(design.items()))


class DesignFailed(Exception):
    """Raised by an analysis that has no answer for one design. Its text is kept as the reason."""


@dataclass(frozen=True)
class Limit:
    """A response may be at `most` this in size, or must be at `least` this. Give one, above zero."""

    response: str
    most: float | None = None
    least: float | None = None
    is_assumed: bool = False
    """Whether it stands in for one that was not given. It then binds only designs that have the response."""
    is_optional: bool = False
    """Whether a design may lack the response, as one without piles lacks their stress."""
    span: float | None = None
    """For a `least` that may be zero or below: the margin over it at which none of the limit is used."""

    def __post_init__(self) -> None:
        if (self.most is None) == (self.least is None) or not (self.span or self.bound) > 0:
            raise ValueError(f"the limit on {self.response} needs one of `most` and `least`, above zero")

    @property
    def binds_all(self) -> bool:
        """Whether every design must have the response."""
        return not (self.is_assumed or self.is_optional)

    @property
    def bound(self) -> float:
        """Whichever of the two is given."""
        return self.most or self.least or 0.0

    def utilisation(self, value: float) -> float:
        """Above 1 where the limit is broken. A value that is not a number breaks it."""
        if math.isnan(value):
            return math.inf
        if self.span:
            return max(1 - (value - self.bound) / self.span, 0.0)
        if self.most is not None:
            return abs(value) / self.most
        return (self.least or 0.0) / value if value > 0 else math.inf

    def excess(self, value: float) -> float:
        """Above 0 where the limit is broken. It is a smoother measure than `utilisation`, for a surrogate."""
        if self.span:
            return (self.bound - value) / self.span
        return math.log((min(self.utilisation(value), 100.0) + _SLIGHT_USE) / (1 + _SLIGHT_USE))


@dataclass(frozen=True)
class Trial:
    """One design, priced and judged. If its analysis failed it has a `failure`, and is not feasible."""

    variables: Design
    cost: float
    responses: Values
    limits: tuple[Limit, ...] = ()
    failure: str | None = None
    days: Values = field(default_factory=dict)
    """By response, the day on which it is worst, where the analysis tells."""

    @property
    def limits_with_values(self) -> list[Limit]:
        """The limits whose response it has."""
        return [limit for limit in self.limits if limit.response in self.responses]

    @property
    def utilisations(self) -> dict[str, float]:
        """The share of its limit that each limited response uses."""
        shares: dict[str, float] = {}
        for limit in self.limits if self.failure is None else ():
            if limit.response in self.responses or limit.binds_all:
                share = limit.utilisation(self.responses[limit.response])
                shares[limit.response] = max(share, shares.get(limit.response, 0.0))
        return shares

    @property
    def utilisation(self) -> float:
        """That of the governing response; infinite for a failed design."""
        return max(self.utilisations.values(), default=0.0) if self.failure is None else math.inf

    @property
    def governing(self) -> str | None:
        """The response nearest to its limit, or furthest past it."""
        shares = self.utilisations
        return max(shares, key=shares.__getitem__, default=None)

    @property
    def feasible(self) -> bool:
        """Whether it was analysed to the end and keeps within every limit."""
        return self.utilisation <= 1

    def row(self) -> dict[str, Any]:
        """The design as a row of a table, or an entry of summary.json."""
        return {
            **self.variables,
            "cost": self.cost,
            **self.responses,
            "feasible": self.feasible,
            "governing": self.governing,
            "utilisation": self.utilisation if self.failure is None else None,
            "failure": self.failure,
        }


def combinations(variables: Mapping[str, Iterable[float]]) -> list[dict[str, float]]:
    """Every combination of the variables' values; the last variable changes fastest."""
    return [dict(zip(variables, values, strict=True)) for values in product(*variables.values())]


def search(
    variables: Mapping[str, Iterable[float]],
    *,
    analyse: Callable[[Values], Values],
    cost: Callable[[Values], float],
    limits: Iterable[Limit],
) -> list[Trial]:
    """Analyse, price and judge every design of the grid, one after the other."""
    limits = tuple(limits)
    trials = []
    for design in combinations(variables):
        try:
            trials.append(Trial(design, cost(design), analyse(design), limits))
        except DesignFailed as failure:
            trials.append(Trial(design, cost(design), {}, limits, str(failure)))
    return trials


def until_certain(
    designs: Iterable[Values],
    *,
    try_designs: Callable[[Sequence[Values]], list[Trial]],
    cost: Callable[[Values], float],
    batch: int,
    tried: Iterable[Trial] = (),
) -> list[Trial]:
    """Try designs in order of cost, `batch` at a time, until the rest cost more than a feasible one.

    Gives those `tried` before, and the new ones.
    """
    waiting, trials = sorted(designs, key=cost), list(tried)
    while True:
        least = min((trial.cost for trial in trials if trial.feasible), default=math.inf)
        if not (chosen := [design for design in waiting[:batch] if cost(design) <= least]):
            return trials
        trials += try_designs(chosen)
        del waiting[:batch]


def rerank(
    trials: Iterable[Trial],
    *,
    cost: Callable[[Values], float] | None = None,
    limits: Iterable[Limit] | None = None,
) -> list[Trial]:
    """The same designs under other prices or limits, with no new analysis."""
    new_limits = None if limits is None else tuple(limits)
    return [
        replace(
            trial,
            cost=trial.cost if cost is None else cost(trial.variables),
            limits=trial.limits if new_limits is None else new_limits,
        )
        for trial in trials
    ]


def cheapest(trials: Iterable[Trial]) -> Trial | None:
    """The feasible design of least cost; of equally cheap ones, that with the most margin."""
    feasible = (trial for trial in trials if trial.feasible)
    return min(feasible, key=lambda trial: (trial.cost, trial.utilisation), default=None)


def nearest_to_feasible(trials: Iterable[Trial]) -> Trial | None:
    """The analysed design that breaks its limits least: what to show when none is feasible."""
    analysed = (trial for trial in trials if trial.failure is None)
    return min(analysed, key=lambda trial: sorted(trial.utilisations.values(), reverse=True), default=None)


def trade_off(trials: Iterable[Trial], response: str) -> list[Trial]:
    """Each design that is the optimum under some upper limit on `response`, tightest limit first.

    The limits on the other responses stay in force.
    """
    allowed = (
        trial
        for trial in trials
        if trial.failure is None
        and math.isfinite(trial.responses[response])
        and all(share <= 1 for name, share in trial.utilisations.items() if name != response)
    )
    steps: list[Trial] = []
    for trial in sorted(allowed, key=lambda trial: (abs(trial.responses[response]), trial.cost)):
        if not steps or trial.cost < steps[-1].cost:
            steps.append(trial)
    return steps


def columns(trials: Sequence[Trial]) -> dict[str, list[Any]]:
    """The table of designs for `write_csv`."""
    if not trials:
        return {}
    names = dict.fromkeys((name for trial in trials for name in trial.responses), math.nan)
    rows = [trial.row() for trial in trials]
    header = replace(trials[0], responses=names, limits=()).row()
    return {name: [row.get(name) for row in rows] for name in header}
