"""The parts of a run's page on the client's answers and on the accuracy check."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from softsettle.answers.findings import (
    ACCURACY,
    ANSWERS,
    Accuracy,
    Answers,
    Degree,
    Differential,
    GaugeResidual,
    Residual,
    TopResidual,
)
from softsettle.answers.finished_top import settlement_since
from softsettle.answers.lines import (
    accuracy_lines,
    degree_text,
    percent_text,
    quantity_words,
    residual_period,
    residual_text,
)
from softsettle.answers.residual import DEGREES, since_handover
from softsettle.case.model import Case
from softsettle.case.stability import Stability
from softsettle.plotting.page import Block, PageSection, Picture, Table
from softsettle.plotting.profiles import spread
from softsettle.plotting.style import GREY, RED, legend, new_figure
from softsettle.results.result import Result
from softsettle.results.summary import length_text
from softsettle.wording.amounts import factor_text, ratio_text
from softsettle.wording.days import day_text
from softsettle.wording.verdict import Unit

_MAX_DEGREE_ROWS = 40
_DEGREE_CAPTION = (
    "By pore pressure: the effective stress gained by the clay on the gauge's vertical, as a share of that "
    "day's load. It falls with each lift. By settlement: the gauge's reading as a share of that on the last "
    "day, creep included. Both stop at 100 % while the ground has yet to rebound from a load taken off."
)


def answer_sections(result: Result) -> list[PageSection]:
    """They are empty unless the result has been through `with_answers`."""
    answers = result.find(ANSWERS)
    degrees: list[Block] = [Picture(partial(consolidation_figure, result), _DEGREE_CAPTION, "consolidation")]
    degrees += [_degree_table(answers.consolidation)] if answers and answers.consolidation else []
    blocks = list(_settlement_blocks(result, answers)) if answers else []
    return [
        PageSection("Residual and differential settlement", blocks),
        PageSection("Degree of consolidation", degrees),
        PageSection(
            "Meeting the residual limit", list(_search_tables(result.case, answers)) if answers else []
        ),
    ]


def accuracy_sections(result: Result) -> list[PageSection]:
    """Nothing, unless the accuracy was checked."""
    accuracy = result.find(ACCURACY)
    if not isinstance(accuracy, Accuracy) or not accuracy.changes:
        return []
    rows = [
        (
            change.name,
            "{} ({})".format(*quantity_words(change.quantity)).removesuffix(" ()"),
            change.day,
            _significant(change.value),
            _significant(change.refined),
            f"{100 * change.change:+z.1f} %",
            percent_text(change.tolerance),
        )
        for change in accuracy.changes
    ]
    header = ("At", "Quantity", "Day", "As given", "Refined", "Change", "Allowed")
    caption = (
        f"The refined run has {accuracy.cells:,} elements and {accuracy.steps:,} steps. Each reading "
        "is shown on the day on which it changes most, and the change is a share of its peak. All other "
        "figures on this page are those of the case as given."
    )
    over = [row for row, change in enumerate(accuracy.changes) if not change.within_tolerance]
    return [
        PageSection(
            "Accuracy", [accuracy_lines(result)[0], Table(header, rows, caption, over)], is_appendix=True
        )
    ]


def residual_figure(result: Result, answers: Answers) -> Figure:
    """Settlement since handover at each gauge and on the finished top, against the limit."""
    residual, handover = answers.residual, answers.handover_day
    assert residual and handover is not None
    figure, axes = new_figure(height=2.8)
    unit, size = (residual.limit_m and residual.criterion(result.case).typed) or Unit("mm", 1e-3)
    days = since_handover(result, result.history["day"])
    for name in residual.gauges:
        axes.plot(days, since_handover(result, result.history[f"{name}.settlement_m"]) / size, label=name)
    if top := residual.top:
        stored, settlement = settlement_since(result, handover, np.array([top.node]))
        axes.plot(stored - handover, settlement / size, color="black", ls=":", label=_top_name(top))
    for other in residual.analyses[1:]:
        axes.plot(days[-1], other.settlement_m / size, "D", color=RED, label="Largest with a memory")
    if residual.limit_m:
        axes.axhline(residual.limit_m / size, color=GREY, ls="--", lw=1, label="Limit")
    axes.set(xlabel="Time since handover (days)", ylabel=f"Residual settlement ({unit})")
    axes.invert_yaxis()
    legend(axes)
    return figure


def consolidation_figure(result: Result) -> Figure | None:
    """Both degrees of consolidation against time; None without them, or if the ground is never loaded."""
    history, days = result.history, result.history["day"]
    gauges = [gauge for gauge in result.case.gauges if f"{gauge.name}.consolidation_by_pressure" in history]
    if not gauges:
        return None
    known = ~np.isnan([history[f"{gauge.name}.{quantity}"] for gauge in gauges for quantity in DEGREES])
    shown = days[known.any(axis=0) & (days > 0)]
    if len(shown) < 2:
        return None
    figure, panels = new_figure(1, 2, height=3.0, sharex=True, sharey=True)
    for axes, quantity, title in zip(panels, DEGREES, ("By pore pressure", "By settlement"), strict=True):
        for gauge in gauges:
            degree = history[f"{gauge.name}.{quantity}"]
            rows = ~np.isnan(degree)
            axes.plot(days[rows], 100 * np.minimum(degree[rows], 1), label=gauge.name)
        if result.case.answers and result.case.answers.handover:
            axes.axvline(result.case.answers.handover, color=RED, ls=":", lw=1.2, label="Handover")
        axes.set_title(title, fontsize=10)
        axes.set_xscale("log", nonpositive="mask")
        axes.set(xlabel="Time (days, logarithmic)", xlim=(max(shown[0], shown[-1] / 1e3), 1.2 * shown[-1]))
        axes.minorticks_off()
    panels[0].set(ylabel="Degree of consolidation (%)", ylim=(105, np.clip(axes.get_ylim()[0], -50, 0)))
    legend(axes)
    return figure


def _settlement_blocks(result: Result, answers: Answers) -> Iterator[Block]:
    if (residual := answers.residual) and answers.handover_day is not None:
        period = residual_period(answers.handover_day, answers.end_day, result.case.time.start)
        yield Picture(partial(residual_figure, result, answers), f"Settlement {period}.", "residual")
        yield _residual_table(result.case, residual)
    if answers.differential:
        yield _differential_table(answers.differential)


def _residual_table(case: Case, residual: Residual) -> Table:
    rows: list[tuple[str, str | None, str | None]] = []
    judged, text = [], partial(residual_text, case, residual)
    for run, law in zip(residual.analyses, ("", ", clay with a memory"), strict=False):
        places: list[tuple[str, GaugeResidual | TopResidual]] = list(run.gauges.items())
        places += [(_top_name(run.top), run.top)] if run.top else []
        if run is residual.governing:
            judged = [len(rows) + (len(places) - 1 if run.on_top else [*run.gauges].index(str(run.gauge)))]
        rows += [(name + law, text(place.final_m), text(place.largest_m)) for name, place in places]
    header = ("Place", "On the last day", "Largest")
    return Table(header, rows, "Residual settlement; heave is negative. The marked row governs.", judged)


def _top_name(top: TopResidual) -> str:
    return f"Finished top at x = {top.at[0]:z.1f} m"


def _differential_table(pairs: list[Differential]) -> Table:
    rows = [
        (
            " and ".join(pair.between),
            pair.distance_m,
            period,
            *(None if it is None else length_text(it) for it in (found.final_m, found.largest_m)),
            None if found.slope is None else ratio_text(found.slope),
        )
        for pair in pairs
        for period, found in (("the start", pair.total), ("handover", pair.after_handover))
        if found
    ]
    header = ("Gauges", "Apart (m)", "Counted from", "On the last day", "Largest", "Largest slope")
    return Table(header, rows, "Differential settlement, positive where the first gauge settles more.")


def _degree_table(gauges: dict[str, list[Degree]]) -> Table:
    rows = []
    for name, readings in gauges.items():
        by_day = {reading.day: reading for reading in readings}
        for day in spread(list(by_day), max(6, _MAX_DEGREE_ROWS // len(gauges))):
            degrees = map(degree_text, (by_day[day].by_pressure, by_day[day].by_settlement))
            rows.append((name, day, *degrees))
    return Table(("Gauge", "Day", "By pore pressure", "By settlement"), rows)


def _search_tables(case: Case, answers: Answers) -> Iterator[Table]:
    searches = (
        (answers.least_height, "Surcharge (m)", "The days are those of the case as given."),
        (answers.least_wait, "Wait (days)", "All that follows the wait moves with its end."),
    )
    for search, heading, note in searches:
        if search is None:
            continue
        trials = search.trials
        rows = [
            (
                f"{trial.height_m:.2f}" if trial.wait_days is None else day_text(trial.wait_days),
                None if trial.residual_m is None else residual_text(case, answers.residual, trial.residual_m),
                trial.stopped or trial.meets_limit,
                trial.safety_factor
                and factor_text(trial.safety_factor, (case.stability or Stability()).target),
            )
            for trial in trials
        ]
        header = (heading, "Residual settlement", "Meets the limit", "Lowest safety factor")
        meeting = [row for row, trial in enumerate(trials) if trial.meets_limit]
        yield Table(header, rows, f"Each row is a whole analysis. {note}", meeting[:1])


def _significant(value: float) -> float:
    """Without the rounding noise of a reading that is really zero."""
    return round(value, 7)
