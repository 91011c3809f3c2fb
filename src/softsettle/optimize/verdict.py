"""A study's result in words, for the terminal and the report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.model import Case
from softsettle.io.faults import listed
from softsettle.optimize.foundation import (
    DEPTH,
    LENGTH,
    RESPONSES,
    STRESS,
    THETA,
    describe,
    grid_of,
    study_tables,
)
from softsettle.optimize.grid import Trial, cheapest, nearest_to_feasible

NOT_CHECKED = "Bearing capacity is not checked, neither of the ground nor of the piles."
_THIN_MARGIN = 0.02
_STILL_GROWING = 0.01
"""The share of a response that is gained in the last tenth of the building's time."""


def answer_lines(
    case: Case, on_grid: Sequence[Trial], refined: Sequence[Trial], as_built: Trial
) -> list[str]:
    """The headline first."""
    currency = study_tables(case)[1].prices.currency
    trials = [*on_grid, *refined]
    best, grid_best, nearest = cheapest(trials), cheapest(on_grid), nearest_to_feasible(trials)

    def priced(trial: Trial) -> str:
        return f"{describe(trial.variables)}, cost {money(trial.cost, currency)}"

    if best:
        lines = [f"Cheapest feasible design: {priced(best)}.", _responses(best)]
    elif nearest:
        lines = ["No design is feasible.", f"The nearest: {priced(nearest)}.", _responses(nearest)]
    else:
        return ["No design is feasible: the analysis of every design failed."]
    if best is not grid_best:
        beside = (
            f"the grid's best is {priced(grid_best)}" if grid_best else "the grid has none that is feasible"
        )
        lines.append(f"It lies between grid points and is confirmed by its own analysis; {beside}.")
    elif best and refined:
        lines.append("No cheaper design between the grid points was found feasible.")
    lines.append(f"As built, in [building]: {priced(as_built)}; {status(as_built)}.")
    return [*lines, _count(trials), NOT_CHECKED]


def money(amount: float, currency: str) -> str:
    """An amount with its currency: in whole units from 1,000 up, and to two decimals below."""
    return f"{amount:,.{0 if amount >= 1000 else 2}f} {currency}".strip()


def status(trial: Trial) -> str:
    """In words: "feasible", the limits that the design is over, or that its analysis failed."""
    if trial.failure is not None:
        return "its analysis failed"
    broken = [RESPONSES[name].label for name, share in trial.utilisations.items() if share > 1]
    return f"over the limit on {' and '.join(broken)}" if broken else "feasible"


def study_warnings(case: Case, trials: Sequence[Trial]) -> Iterator[str]:
    """What could make the optimum less than it seems."""
    building, design = study_tables(case)
    if failed := [trial for trial in trials if trial.failure is not None]:
        yield (
            f"The analysis of {len(failed)} of {len(trials)} designs failed; they count as not feasible. "
            f"The first is {describe(failed[0].variables)}. {failed[0].failure}"
        )
    if not trials[0].limits:
        yield "design.limits is empty, so the cheapest design wins however it settles; set a limit."
    if building.piles and not building.piles.count and grid_of(design)[LENGTH][-1] > 0:
        yield "building.piles.count is 0, so the piles cost nothing; give the number of piles under one beam."
    if best := cheapest(trials):
        if best.governing and best.utilisation > 1 - _THIN_MARGIN:
            yield (
                f"The optimum uses {100 * best.utilisation:.1f} % of the limit on "
                f"{RESPONSES[best.governing].label}, so numerical error could tip it over; "
                "`softsettle run optimum.toml --check-accuracy` tells."
            )
        for name, key in ((DEPTH, "beam_depth"), (LENGTH, "pile_length")):
            values, value = grid_of(design)[name], best.variables[name]
            if len(values) > 1 and value > 0 and value in (values[0], values[-1]):
                yield f"The optimum is at an end of design.{key}, {value:g} m; a cheaper one may lie beyond."


def still_growing(days: Floats, columns: Mapping[str, Floats]) -> Iterator[str]:
    """A warning if the beam's `columns` of the history are at their worst on the last day, and not steady."""
    earlier, growing = days[-1] - (days[-1] - days[0]) / 10, []
    for response in (RESPONSES[THETA], RESPONSES[STRESS]):
        values = columns[response.source]
        gain = values[-1] - np.interp(earlier, days, values)
        if values[-1] == values.max() and gain > _STILL_GROWING * values[-1]:
            growing.append(response.label)
    if growing:
        yield (
            f"The design has not reached its largest {listed(growing, 'and')} by day {days[-1]:g}, the last "
            "that is checked; make time.end the end of the building's life."
        )


def _responses(trial: Trial) -> str:
    limits = {limit.response: limit.most for limit in trial.limits}
    parts = []
    for name, value in trial.responses.items():
        response = RESPONSES[name]
        if most := limits.get(name):
            parts.append(f"{response.label} {response.text(value)} (limit {response.text(most)})")
        elif name in (THETA, STRESS):
            parts.append(f"{response.label} {response.text(value)}")
    return f"Largest over time: {', '.join(parts)}."


def _count(trials: Sequence[Trial]) -> str:
    feasible = sum(trial.feasible for trial in trials)
    failed = sum(trial.failure is not None for trial in trials)
    return f"Feasible: {feasible} of {len(trials)} designs" + (f"; failed: {failed}." if failed else ".")
