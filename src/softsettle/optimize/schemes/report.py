"""The page of a study of schemes: the verdict, and then the schemes side by side."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from functools import partial

from softsettle.case.schemes import SCHEME, ready_to_run
from softsettle.mesh.build import build_mesh
from softsettle.optimize.schemes.figures import cost_figure, programme_figure
from softsettle.optimize.schemes.limits import RESPONSES
from softsettle.optimize.schemes.programme import programme
from softsettle.optimize.schemes.ranking import TIME, Ranking
from softsettle.optimize.schemes.runner_up import changes_for
from softsettle.optimize.schemes.study import SchemeStudy
from softsettle.optimize.schemes.verdict import criteria
from softsettle.optimize.schemes.words import (
    choices_text,
    handover_text,
    heading,
    money,
    plain,
    quoted,
    status,
    value_text,
    variable_name,
)
from softsettle.plotting.geometry import scale_note
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.plotting.section import section_figure
from softsettle.plotting.style import own_style
from softsettle.search.assurance import LEAST_OF_A_SEARCH, chance_text
from softsettle.wording.amounts import price_text, rounded, unit_text
from softsettle.wording.days import day_text, when
from softsettle.wording.verdict import Criterion

_MOST_LISTED, _MOST_SECTIONS = 15, 3


@own_style()
def write_schemes_report(study: SchemeStudy, path: str | os.PathLike[str]) -> None:
    """Write the study's page."""
    ranking = study.ranking
    write_page(
        path,
        kind="Comparison of schemes" if len(ranking.counts) > 1 else "Design study",
        title=study.case.title,
        verdict=study.verdict,
        answer=study.answer(),
        warnings=study.warnings,
        sections=[*(_comparison(ranking) if ranking.shown else ()), _search(ranking)],
        inputs=study.case,
    )


def _comparison(ranking: Ranking) -> Iterator[PageSection]:
    has_rivals = len(ranking.counts) > 1
    yield PageSection(
        "The schemes side by side" if has_rivals else "The design", [_choices(ranking), *_sections(ranking)]
    )
    yield PageSection("Margin on each limit", [_margins(ranking)])
    yield PageSection("Quantities and cost", [_quantities(ranking)])
    caption = "A bar is work that takes time, and a diamond is work that is taken as done in one day."
    yield PageSection("Programme", [Picture(partial(programme_figure, ranking), caption), _days(ranking)])
    if len({ranking.pricing.handover(trial.variables) for trial in ranking.trials}) > 1:
        title = "Cost against the day of handover"
        caption = "Each line is the least cost found at which a scheme can be handed over by that day."
    else:
        title, caption = "Cost against margin", "A design that uses over 100 % of a limit breaks it."
    caption = f"Each mark is a design that was analysed. Filled marks meet every limit. {caption}"
    yield PageSection(title, [Picture(partial(cost_figure, ranking), caption)])
    if scheme := ranking.runner_up:
        yield PageSection(f"What would make {quoted(scheme)} the cheapest", _runner_up(ranking))


def _header(ranking: Ranking, *first: str) -> list[str]:
    return [*first, *(heading(plain(name)) if ranking.table.schemes else "Design" for name in ranking.shown)]


def _choices(ranking: Ranking) -> Table:
    trials = ranking.shown.values()
    rows: list[list[object]] = [
        ["Cost", *(money(ranking, trial.cost) for trial in trials)],
        ["Verdict", *(heading(status(trial)) for trial in trials)],
    ]
    if ranking.variants:
        chances = (ranking.exceedance(trial) for trial in trials)
        rows.append(
            ["Chance of breaking a limit", *(None if it is None else chance_text(it) for it in chances)]
        )
    for variable in ranking.pricing.alternatives.variables:
        values = (trial.variables.get(variable.key) for trial in trials)
        texts = (None if value is None else value_text(variable, value) for value in values)
        rows.append([heading(variable_name(variable)), *texts])
    caption = "The cheapest feasible design that was found of each scheme."
    if not all(trial.feasible for trial in trials):
        caption += " A scheme that has none is shown by the design that comes nearest."
    return Table(_header(ranking, ""), rows, caption, highlight=[0])


def _sections(ranking: Ranking) -> Iterator[Picture]:
    for scheme, trial in list(ranking.shown.items())[:_MOST_SECTIONS]:
        case = ready_to_run(ranking.pricing.alternatives.case_of(trial.variables))
        mesh = build_mesh(case)
        of = f" of {quoted(scheme)}" if ranking.table.schemes else ""
        yield Picture(
            partial(section_figure, case, mesh),
            f"The section{of}, before any settlement. {scale_note(mesh)}".strip(),
        )


def _margins(ranking: Ranking) -> Table:
    found = [{it.name: it for it in criteria(ranking, trial)} for trial in ranking.shown.values()]
    rows = []
    for name in (heading(RESPONSES[limit.response].label) for limit in ranking.limits):
        if any(each := [own.get(name) for own in found]):
            required = next(it.limit_text for it in each if it)
            rows.append([name, required, *(it and _margin_text(it) for it in each)])
    return Table(
        _header(ranking, "", "Required"), rows, "Each value is the worst on any day that was checked."
    )


def _margin_text(found: Criterion) -> str:
    """Over a limit of zero, the value is itself the margin."""
    return f"{found.value_text} ({found.margin_text})" if found.limit else found.margin_text


def _quantities(ranking: Ranking) -> Table:
    bills = [{(it.work, it.what): it for it in ranking.items(trial)} for trial in ranking.shown.values()]
    items = {key: item for bill in bills for key, item in bill.items()}
    rows: list[list[object]] = []
    for key, item in sorted(items.items(), key=lambda pair: pair[1].work == TIME):
        unit = unit_text(item.unit)
        price = "no price" if item.price is None else f"{price_text(item.price)} per {unit}"
        unit += "s" * (item.work == TIME)
        cells = (
            it and f"{rounded(it.amount)} {unit}: {rounded(it.cost)}"
            for it in (bill.get(key) for bill in bills)
        )
        has_parts = item.work == TIME or sum(work == item.work for work, _ in items) > 1
        rows.append([heading(plain(item.work)) + f", {item.what}" * has_parts, price, *cells])
    rows.append(["Total", "", *(money(ranking, trial.cost) for trial in ranking.shown.values())])
    caption = "Each cell gives a quantity and then its cost. Works are measured as drawn, before settlement."
    return Table(_header(ranking, "", "Price"), rows, caption, highlight=[len(rows) - 1])


def _days(ranking: Ranking) -> Table:
    start, found = ranking.case.time.start, []
    for trial in ranking.shown.values():
        days: dict[str, list[str]] = {}
        for first, last, what in programme(ranking.pricing.alternatives.case_of(trial.variables)):
            text = when(first, start, "", exact=True)
            if what == "handover" and last == first:
                text = handover_text(ranking, first).removeprefix("on ")
            elif last > first:
                text += f" {when(last, start, 'to', exact=True)}" if start else f" to {day_text(last)}"
            days.setdefault(what, []).append(text)
        found.append(days)
    order = [task.what for task in programme(ranking.case)]
    names = sorted(
        {name for days in found for name in days},
        key=lambda it: (order.index(it) if it in order else math.inf, it),
    )
    rows = [[heading(name), *("; ".join(days.get(name, ())) or None for days in found)] for name in names]
    return Table(_header(ranking, ""), rows, "The days of each work, counted from the start of the job.")


def _runner_up(ranking: Ranking) -> list[Block]:
    if not (changes := changes_for(ranking)):
        return ["Among the designs that were analysed, no likely change of one price or one limit is enough."]
    lead = "Any one of these changes is enough. They are found among the designs that were analysed."
    return [lead, Table(["Change"], [[change] for change in changes])]


def _search(ranking: Ranking) -> PageSection:
    rows = []
    for scheme, count in ranking.counts.items():
        trials, best = ranking.of_scheme(scheme), ranking.cheapest_of_each[scheme]
        left = ranking.open_under(best.cost if best else math.inf)[scheme]
        chance = ranking.chances.get(scheme)
        missed = (
            "none"
            if not left
            else chance_text(chance.much_cheaper, LEAST_OF_A_SEARCH)
            if chance
            else "not estimated"
        )
        counts = (
            count,
            len(trials),
            sum(it.feasible for it in trials),
            sum(bool(it.failure) for it in trials),
        )
        rows.append([heading(plain(scheme)), *counts, missed])
    header = [
        "Scheme",
        "Designs",
        "Analysed",
        "Feasible",
        "Failed",
        "Chance of a missed design over 2 % cheaper",
    ]
    feasible = sorted((trial for trial in ranking.trials if trial.feasible), key=lambda trial: trial.cost)
    listed = [
        [money(ranking, it.cost), plain(it.variables[SCHEME]), choices_text(ranking, it)]
        for it in feasible[:_MOST_LISTED]
    ]
    blocks: list[Block] = [Table(header, rows, "Every design on this page had its own whole analysis.")]
    if listed:
        blocks.append(
            Table(["Cost", "Scheme", "Design"], listed, "The cheapest feasible designs that were analysed.")
        )
    return PageSection("How the designs were searched", blocks)
