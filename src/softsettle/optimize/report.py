"""The page of a beam-and-pile study: the choice, the trends and every design."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from softsettle.io.faults import listed
from softsettle.optimize import foundation
from softsettle.optimize.figures import figure_makers
from softsettle.optimize.foundation import (
    HEADINGS,
    RESPONSES,
    describe,
    followed_days,
    study_tables,
)
from softsettle.optimize.study import Study
from softsettle.optimize.verdict import status
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.results.result import Result
from softsettle.search.grid import Trial, cheapest
from softsettle.search.responses import ANGLE, FACTOR, LENGTH, Response
from softsettle.wording.amounts import ratio_text, rounded
from softsettle.wording.cautions import Caution
from softsettle.wording.days import duration

if TYPE_CHECKING:
    from softsettle.optimize.exceedance import Variants

_CAPTIONS = {
    "limits": "Which limit rules out each design: the colour is the one that it breaks most, and the number "
    "is the share of the governing limit that it uses.",
    "design_space": "Dots are analysed designs. Any feasible region, and its limits, are interpolated "
    "between those of the grid; the optimum is the feasible design on the lowest line of equal cost.",
    "contours": "Cost, relative settlement and stress. A square is the first guess, if it lies in this "
    "plane. Where any design is feasible, that region is shaded, and a star marks the optimum.",
    "trends": "Each point is one coupled analysis, and the largest value on any day of it.",
    "least_cost": "What a tighter limit on relative settlement costs, among the designs analysed. The other "
    "limits stay in force. No design meets a limit to the left of the steps.",
}


def write_study_page(study: Study, path: str | os.PathLike[str], of_a_design: Sequence[PageSection]) -> None:
    """Write the study's page, with the sections `of_a_design` after the pictures of all designs."""
    makers = figure_makers(study)

    def shown(*names: str) -> list[Block]:
        return [Picture(partial(makers[name], study), _CAPTIONS[name]) for name in names if name in makers]

    failed = sum(trial.failure is not None for trial in study.trials)
    write_page(
        path,
        kind="Design study",
        title=study.case.title,
        alarm=f"The analysis of {failed} of {len(study.trials)} designs failed." if failed else "",
        verdict=study.verdict,
        answer=[line.statement if isinstance(line, Caution) else line for line in study.answer()],
        warnings=study.warnings,
        sections=[
            PageSection("The choice", [_comparison(study), *shown("limits", "design_space")]),
            PageSection("What beam depth and pile length do", shown("trends", "contours")),
            PageSection("The price of a tighter limit", shown("least_cost")),
            *of_a_design,
            PageSection("Every design", [_designs(study)]),
        ],
        inputs=study.case,
    )


def _compared(study: Study) -> dict[str, Trial]:
    leader, on_grid = study.leader, cheapest(study.grid_trials)
    chosen = {}
    if leader is not study.as_built_trial:
        chosen["Optimum" if leader.feasible else "Nearest to feasible"] = leader
    if on_grid and on_grid is not leader:
        chosen["Best on the grid"] = on_grid
    return chosen | {"First guess": study.as_built_trial}


def _comparison(study: Study) -> Table:
    building, design = study_tables(study.case)
    chosen = _compared(study)
    trials = chosen.values()
    limits = {limit.response: limit.bound for limit in study.limits}
    items = [foundation.cost_items(building, design.prices, trial.variables) for trial in trials]
    rows: list[list[object]] = [
        [HEADINGS[name], *(trial.variables[name] for trial in trials), ""] for name in study.leader.variables
    ]
    for name, response in _responses(study).items():
        values = [_read(response, trial.responses.get(name)) for trial in trials]
        rows.append([response.heading, *values, _read(response, limits.get(name), is_limit=True)])
    rows.append(["Feasible", *(trial.feasible for trial in trials), ""])
    rows += ([f"Cost of {item}", *(costs[item] for costs in items), ""] for item in items[0])
    rows.append([_cost_heading(study), *(trial.cost for trial in trials), ""])
    caption = f"{_period(study)} Costs are for one beam and its piles."
    if assumed := [RESPONSES[limit.response].label for limit in study.limits if limit.is_assumed]:
        caption += f" No limit was given on the {listed(assumed, 'or')}, so the one shown is assumed."
    return Table(["", *chosen, "Limit"], rows, caption, highlight=[len(rows) - 1])


def introduction(study: Study, result: Result) -> str:
    """Words that say which of the study's designs `result` is of, and whether that is the optimum."""
    (shown, _), (building, design) = study_tables(result.case), study_tables(study.case)
    variables, best = foundation.variables_of(shown, design), cheapest(study.trials)
    if best and foundation.analysed_as(building, best.variables) == foundation.analysed_as(shown, variables):
        text = f"This and the next sections show the analysis of the optimum: {describe(variables)}."
    else:
        text = f"This and the next sections show the analysis of one design: {describe(variables)}."
        text += " It is not the optimum; `softsettle run optimum.toml` shows that." if best else ""
    return text


def _designs(study: Study) -> Table:
    shown = _responses(study)
    trials, best = sorted(study.trials, key=lambda trial: trial.cost), cheapest(study.trials)
    failures = any(trial.failure for trial in trials)

    def row(trial: Trial) -> list[object]:
        responses = [_read(response, trial.responses.get(name)) for name, response in shown.items()]
        verdict = "optimum" if trial is best else _verdict(trial).replace(" ", "\N{NO-BREAK SPACE}")
        exceedance = [_chance(study.variants, trial)] if study.variants else []
        return [
            *trial.variables.values(),
            trial.cost,
            verdict,
            *exceedance,
            *responses,
            *[trial.failure] * failures,
        ]

    return Table(
        [
            *(HEADINGS[name] for name in study.leader.variables),
            _cost_heading(study),
            "Verdict",
            *(["Chance over a limit"] if study.variants else []),
            *(response.heading for response in shown.values()),
            *["Why the analysis failed"] * failures,
        ],
        [row(trial) for trial in trials],
        f"Cheapest first. {_period(study)}",
        highlight=[index for index, trial in enumerate(trials) if trial is best],
    )


def _period(study: Study) -> str:
    span = duration(followed_days(study.case))
    return f"Responses are the worst on any day, up to {span} after the building's day."


def _chance(variants: Variants, trial: Trial) -> str:
    from softsettle.optimize.exceedance import percent  # it loads SciPy's optimisers

    return percent(variants.exceedance(trial))


def _verdict(trial: Trial) -> str:
    if trial.feasible or trial.governing is None:
        return status(trial)
    return f"fails on {RESPONSES[trial.governing].label}"


def _responses(study: Study) -> dict[str, Response]:
    found = {name for trial in study.trials for name in trial.responses}
    return {name: response.as_typed(study.case) for name, response in RESPONSES.items() if name in found}


def _read(response: Response, value: float | None, is_limit: bool = False) -> str | None:
    """A response in the unit of its heading, or an angle as a ratio. A limit keeps all of its digits."""
    if value is None:
        return None
    unit = response.unit
    if unit is ANGLE:
        text = ratio_text(value, 4 if is_limit else 2)
        return "0" if text.startswith("under") else text
    if is_limit:
        return f"{value / unit.size:,.6g}"
    if unit.held_in == LENGTH.held_in:
        return rounded(round(value, 4) / unit.size, 2 if abs(value) < 0.1 else 3)
    return f"{value:.2f}" if unit is FACTOR and value < 10 else rounded(value / unit.size)


def _cost_heading(study: Study) -> str:
    currency = study_tables(study.case)[1].prices.currency
    return f"Cost ({currency})" if currency else "Cost"
