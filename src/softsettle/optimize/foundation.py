"""A beam-and-pile design: its variables, responses, limits and cost (Demura, Ohta & Matsuo 1995)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from softsettle.case.building import Building
from softsettle.case.design import Design, Limits, Prices
from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.io.schema import values_of
from softsettle.optimize.grid import Limit, Values

DEPTH, LENGTH = "beam_depth_m", "pile_length_m"
THETA, STRESS = "relative_settlement_rad", "stress_kPa"


class Unit(NamedTuple):
    """How a response reads: by `pattern` in a sentence, and as multiples of `size` in a picture or table."""

    pattern: str
    size: float
    name: str


_ANGLE = Unit("{:.2e} rad", 1e-3, "10⁻³ rad")
_STRESS = Unit("{:,.0f} kPa", 1e3, "MPa")
_LENGTH = Unit("{:.3f} m", 1.0, "m")


@dataclass(frozen=True)
class Response:
    """The largest size over time of the `source` column of history.csv."""

    source: str
    limit_key: str
    """Its key in `[design] limits`."""
    label: str
    unit: Unit

    @property
    def heading(self) -> str:
        """For a table or an axis, with the unit in which it is shown."""
        return f"{self.label.capitalize()} ({self.unit.name})"

    def text(self, value: float) -> str:
        """A value in the units of designs.csv, written out for a sentence."""
        return self.unit.pattern.format(value)


RESPONSES = {
    THETA: Response("beam.relative_settlement_rad", "relative_settlement", "relative settlement", _ANGLE),
    STRESS: Response("beam.stress_kPa", "stress", "beam stress", _STRESS),
    "tilt_rad": Response("beam.tilt_rad", "tilt", "tilt", _ANGLE),
    "settlement_m": Response("beam.settlement_m", "settlement", "settlement", _LENGTH),
    "frame_stress_kPa": Response("frame.stress_kPa", "frame_stress", "frame stress", _STRESS),
}


class Outcome(NamedTuple):
    """What the analysis of one design gave: its responses, or why it has none."""

    responses: Values
    failure: str | None = None
    warnings: Sequence[str] = ()


def study_tables(case: Case) -> tuple[Building, Design]:
    """The two tables that a study needs. Raises InputError."""
    if case.building is None or case.design is None:
        missing = "building" if case.building is None else "design"
        raise InputError(f"a study needs a [{missing}] table; `softsettle example rokko` writes one to copy")
    return case.building, case.design


def grid_of(design: Design) -> dict[str, tuple[float, ...]]:
    """The beam depths and pile lengths to try, m, by their columns in designs.csv."""
    return {DEPTH: values_of(design.beam_depth), LENGTH: values_of(design.pile_length)}


def variables_of(building: Building) -> dict[str, float]:
    """The building's own beam depth and pile length, m. Without piles the length is 0."""
    return {DEPTH: building.beam.depth, LENGTH: building.piles.length if building.piles else 0.0}


def responses_of(building: Building) -> list[str]:
    """The names of the responses that this building has."""
    return [name for name in RESPONSES if building.frame or not name.startswith("frame")]


def limits_of(limits: Limits) -> tuple[Limit, ...]:
    """An upper bound on each response for which `[design.limits]` gives one."""
    given = {name: getattr(limits, response.limit_key) for name, response in RESPONSES.items()}
    return tuple(Limit(name, most=most) for name, most in given.items() if most is not None)


def built_with(building: Building, variables: Values) -> Building:
    """The building with this beam depth and pile length."""
    changes: dict[str, object] = {"beam": building.beam.replace(depth=variables[DEPTH])}
    if building.piles:
        changes["piles"] = building.piles.replace(length=variables[LENGTH])
    return building.model_copy(update=changes)


def cost_items(building: Building, prices: Prices, variables: Values) -> dict[str, float]:
    """The cost of one beam and its piles, item by item."""
    side_area = (building.x[1] - building.x[0]) * variables[DEPTH]
    pile_metres = (building.piles.count if building.piles else 0) * variables[LENGTH]
    return {
        "concrete": side_area * building.beam.width * prices.concrete,
        "formwork": 2 * side_area * prices.formwork,
        "excavation": side_area * prices.excavation_width * prices.excavation,
        "piles": pile_metres * (prices.pile + prices.driving),
    }


def cost(building: Building, prices: Prices, variables: Values) -> float:
    """Of one beam and its piles, in the currency of `prices`; rounded, so that equal costs tie."""
    return round(sum(cost_items(building, prices, variables).values()), 6)


def describe(variables: Values) -> str:
    """A design in words, as in "beam 1.5 m deep, no piles"."""
    piles = f"piles {variables[LENGTH]:g} m long" if variables[LENGTH] else "no piles"
    return f"beam {variables[DEPTH]:g} m deep, {piles}"
