"""A beam-and-pile design: its variables, life, responses, limits and cost (Demura, Ohta & Matsuo 1995)."""

from __future__ import annotations

from collections.abc import Sequence

from softsettle.case.design import Design, Prices
from softsettle.case.model import Case
from softsettle.case.schemes import lasting
from softsettle.errors import InputError
from softsettle.io.schema import values_of
from softsettle.search.grid import Limit, Values, combinations, key_of
from softsettle.search.responses import SLIP, SLIP_RESPONSE, responses_of_works
from softsettle.works.building.table import Building, Piles

DEPTH, LENGTH, COUNT = "beam_depth_m", "pile_length_m", "pile_count"
HEADINGS = {DEPTH: "Beam depth (m)", LENGTH: "Pile length (m)", COUNT: "Piles per beam"}
THETA, STRESS, BEARING = "relative_settlement_rad", "stress_kPa", "bearing_factor"
SETTLEMENT, STEP, MOMENT = "settlement_m", "step_m", "pile_moment_kNm"
FAILS_BEFORE = "The ground fails before the building."


RESPONSES = responses_of_works() | {SLIP: SLIP_RESPONSE}


def study_tables(case: Case) -> tuple[Building, Design]:
    """The two tables that a study needs. Raises InputError."""
    if case.building is None or case.design is None:
        missing = "design" if case.design is None else "building"
        raise InputError(
            f"a study needs a [{missing}] table; `softsettle example schemes` or `rokko` writes one to copy"
        )
    return case.building, case.design


def life_case(case: Case) -> Case:
    """The case up to the end of its building's life, on automatic steps; itself if it lasts that long."""
    building, design = study_tables(case)
    return lasting(case, building.day, design.life)


def followed_days(case: Case) -> float:
    """For how many days from the building's day each design is followed."""
    return life_case(case).time.end - study_tables(case)[0].day


def grid_of(design: Design) -> dict[str, tuple[float, ...]]:
    """The beam depths and pile lengths to try, m, and any pile counts, by their columns in designs.csv."""
    grid = {DEPTH: values_of(design.beam_depth), LENGTH: values_of(design.pile_length)}
    return grid | {COUNT: design.pile_counts} if design.pile_counts else grid


def with_next_dearer(designs: Sequence[Values], design: Design) -> list[Values]:
    """These designs of the grid, and those one step on from them in beam depth, pile length or both."""
    grid, found = grid_of(design), {}
    for variables in designs:
        steps = {name: grid[name][grid[name].index(variables[name]) :][:2] for name in (DEPTH, LENGTH)}
        for corner in combinations(steps):
            found[key_of({**variables, **corner})] = {**variables, **corner}
    return list(found.values())


def variables_of(building: Building, design: Design) -> dict[str, float]:
    """The building's own values of the variables. Without piles their length is 0."""
    piles = building.piles
    variables = {DEPTH: building.beam.depth, LENGTH: piles.length if piles else 0.0}
    return variables | {COUNT: piles.number} if piles and design.pile_counts else variables


def analysed_as(building: Building, variables: Values) -> dict[str, float]:
    """All of a design that its responses depend on. Real piles' count also shapes the mesh."""
    found = {name: variables[name] for name in (DEPTH, LENGTH)}
    if building.piles and building.has_real_piles:
        found[COUNT] = _count(building.piles, variables)
    return found


def _count(piles: Piles, variables: Values) -> int:
    """All designs without piles keep the building's own count, so that they are analysed as one."""
    return int(variables.get(COUNT, piles.number)) if variables[LENGTH] else piles.number


def responses_of(building: Building) -> list[str]:
    """The responses that have a column in designs.csv. A design may have no value for some."""
    has = {"frame_stress_kPa": building.frame is not None, MOMENT: building.has_real_piles}
    return [name for name, response in RESPONSES.items() if has.get(name, not response.own_limit)]


def limits_of(case: Case) -> tuple[Limit, ...]:
    """The bounds that `[design.limits]` gives, and assumed ones on bearing and slip where it gives none."""
    given = study_tables(case)[1].limits
    assumed, limits = given.assumed(case.stability), []
    for name, response in RESPONSES.items():
        if response.own_limit:
            limits.append(response.own_limit)
        elif (bound := getattr(given, response.limit_key)) is not None:
            least, most = (bound, None) if response.is_least else (None, bound)
            limits.append(Limit(name, most, least, is_optional=name == MOMENT))
        elif response.limit_key in assumed:
            limits.append(Limit(name, least=assumed[response.limit_key], is_assumed=True))
    return tuple(limits)


def built_with(building: Building, variables: Values) -> Building:
    """The building with this beam depth, pile length and pile count."""
    changes: dict[str, object] = {"beam": building.beam.replace(depth=variables[DEPTH])}
    if building.piles:
        count = {"count": _count(building.piles, variables)} if COUNT in variables else {}
        changes["piles"] = building.piles.replace(length=variables[LENGTH], **count)
    return building.model_copy(update=changes)


def cost_items(building: Building, prices: Prices, variables: Values) -> dict[str, float]:
    """The cost of one beam and its piles, item by item."""
    side_area = (building.x[1] - building.x[0]) * variables[DEPTH]
    pile_metres = variables.get(COUNT, building.piles.number if building.piles else 0) * variables[LENGTH]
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
    count = f"{variables[COUNT]:g} " if COUNT in variables else ""
    piles = f"{count}piles {variables[LENGTH]:g} m long" if variables[LENGTH] else "no piles"
    return f"beam {variables[DEPTH]:g} m deep, {piles}"
