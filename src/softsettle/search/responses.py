"""What a study can limit. A work states the responses that are its own in its responses.py."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from softsettle.case.model import Case
from softsettle.io.schema import typed_unit
from softsettle.results.result import Result
from softsettle.search.grid import Limit, Trial
from softsettle.wording import verdict
from softsettle.wording.days import when
from softsettle.works.registry import modules


class Unit(NamedTuple):
    """How a response reads in a picture or a table: as multiples of `size`."""

    size: float
    name: str
    held_in: str
    """The unit of designs.csv."""


ANGLE = Unit(1.0, "", "rad")
"""It reads as a ratio, such as 1/500."""
STRESS = Unit(1e3, "MPa", "kPa")
LENGTH = Unit(1.0, "m", "m")
MOMENT = Unit(1.0, "kN m", "kN*m")
FACTOR = Unit(1.0, "", "")
DAY = Unit(1.0, "day", "day")


@dataclass(frozen=True)
class Response:
    """The largest value over time, or with `is_least` the least, of the `source` column of history.csv.

    A `source` that is a function takes the worst value and its day from a result, or gives None.
    """

    source: str | Callable[[Result], tuple[float, float] | None]
    limit_key: str
    """Its key in `[design] limits`."""
    label: str
    unit: Unit
    is_least: bool = False
    own_limit: Limit | None = None
    """One that the work sets itself, and that has no key."""
    doubt: str = ""
    """A warning for a study that limits it."""

    @property
    def heading(self) -> str:
        """For a table or an axis, with the unit in which it is shown."""
        return f"{self.label.capitalize()} ({self.unit.name})".removesuffix(" ()")

    def as_typed(self, case: Case) -> Response:
        """The same response, shown in the unit of its limit if the case typed that with one."""
        typed = typed_unit(case, ("design", "limits", self.limit_key), self.unit.held_in)
        return replace(self, unit=Unit(typed.size, typed.name, self.unit.held_in)) if typed else self

    def criterion(self, case: Case, value: float | None, limit: float, where: str = "") -> verdict.Criterion:
        """The value against its limit for a verdict, in the unit in which the case's limit was typed."""
        unit = self.unit.held_in
        if self.own_limit and value is not None:  # its bound is only a tolerance on zero
            value, limit = max(value, 0.0) if value >= limit else value, 0.0
        typed = typed_unit(case, ("design", "limits", self.limit_key), unit)
        name, unit = self.label.capitalize(), unit.replace("*", " ")
        return verdict.Criterion(name, value, limit, unit, self.is_least, where, typed=typed)

    def worst(self, result: Result) -> tuple[float, float] | None:
        """The worst value and its day; None if the result has no value."""
        if isinstance(self.source, str):
            return worst_of(result, [self.source], self.is_least)
        return self.source(result)


def worst_of(result: Result, names: Iterable[str], is_least: bool = False) -> tuple[float, float] | None:
    """The largest or the least value in any of these columns of the history, and its day."""
    values = np.array([result.history[name] for name in names if name in result.history])
    if not np.isfinite(values).any():
        return None
    at = np.nanargmin(values) if is_least else np.nanargmax(values)
    return float(values.flat[at]), float(result.history["day"][at % values.shape[1]])


SLIP = "safety_factor"
SLIP_RESPONSE = Response(SLIP, SLIP, "safety factor against slip", FACTOR, is_least=True)


def responses_of_works() -> dict[str, Response]:
    """By their columns in designs.csv. Those of a later kind of work come first."""
    found = reversed(modules("responses").values())
    return {name: response for work in found for name, response in work.RESPONSES.items()}


def worst_values(
    responses: Mapping[str, Response], result: Result
) -> tuple[dict[str, float], dict[str, float]]:
    """By name, the worst value of each response that the history has, and the day of each."""
    found = {name: worst for name, response in responses.items() if (worst := response.worst(result))}
    return {name: it[0] for name, it in found.items()}, {name: it[1] for name, it in found.items()}


def criteria_of(trial: Trial, responses: Mapping[str, Response], case: Case) -> list[verdict.Criterion]:
    """For a verdict: each limit that binds a design, with its value and the day of that."""
    found = []
    for limit in trial.limits_with_values:
        name, day = limit.response, trial.days.get(limit.response)
        where = when(day, case.time.start) if day else ""
        found.append(responses[name].criterion(case, trial.responses[name], limit.bound, where))
    return found
