"""The result of a study of schemes in words, for the terminal and the report."""

from __future__ import annotations

import math
from collections.abc import Iterator

from softsettle.case.checks.warnings import case_warnings
from softsettle.case.schemes import SCHEME
from softsettle.case.waits import activities
from softsettle.io.faults import listed
from softsettle.optimize.schemes.limits import HANDOVER, RESPONSES
from softsettle.optimize.schemes.ranking import Ranking
from softsettle.optimize.schemes.words import (
    choices_text,
    design_text,
    handover_text,
    heading,
    money,
    plain,
    quoted,
    status,
    value_text,
    variable_name,
)
from softsettle.search.assurance import assurance_text, chance_text, unsure_warnings
from softsettle.search.grid import Trial, key_of
from softsettle.search.responses import SLIP, criteria_of
from softsettle.wording.amounts import counted, sentence
from softsettle.wording.cautions import assumption, decision, numerics
from softsettle.wording.days import duration, when
from softsettle.wording.verdict import Criterion

_THIN_MARGIN = 0.02


def criteria(ranking: Ranking, trial: Trial) -> list[Criterion]:
    """Each limit that binds a design, with its value."""
    return criteria_of(trial, RESPONSES, ranking.case)


def answer_lines(ranking: Ranking) -> list[str]:
    """The headline first."""
    if (leader := ranking.leader) is None:
        if ranking.trials:
            return [
                "No design is feasible: every design that was tried fails, or cannot be built.",
                *_search(ranking),
            ]
        return ["No design is feasible: each is handed over too late, or cannot be built."]
    scheme, has_rivals = quoted(leader.variables[SCHEME]), len(ranking.counts) > 1
    cost = f"{money(ranking, leader.cost)}{_handed_over(ranking, leader)}"
    if ranking.best:
        found = " found" * bool(ranking.open_under(leader.cost))
        lines = [
            f"The cheapest scheme{found} is {scheme}: {cost}."
            if has_rivals
            else f"The cheapest design{found} costs {cost}."
        ]
    else:
        none = "No feasible design was found" if ranking.untried else "No design is feasible"
        lines = [f"{none}. The nearest{f' is {scheme}, which' * has_rivals} {status(leader)}: {cost}."]
    if choices := choices_text(ranking, leader):
        lines.append(sentence(f"Its design: {choices}"))
    lines += [_rival(ranking, name) for name in dict.fromkeys([*ranking.shown, *ranking.counts])][1:]
    return [*lines, *_uncertainty(ranking), *_search(ranking), _scope(ranking, leader)]


def _handed_over(ranking: Ranking, trial: Trial) -> str:
    day = trial.responses.get(HANDOVER)
    return "" if day is None else f", with handover {handover_text(ranking, day)}"


def _rival(ranking: Ranking, scheme: str) -> str:
    name, trial, best = heading(plain(scheme)), ranking.shown.get(scheme), ranking.best
    if trial and trial.feasible and best:
        percent = 100 * (trial.cost / best.cost - 1) if best.cost else None
        more = "" if percent is None else f" ({percent:,.{int(percent < 10)}f} % more)"
        return f"{name}: {money(ranking, trial.cost)}{more}{_handed_over(ranking, trial)}."
    is_open = ranking.open_under(math.inf)[scheme]
    if is_open and not ranking.of_scheme(scheme):
        return f"{name}: no design was analysed."
    none = "no feasible design was found" if is_open else "no design is feasible"
    return f"{name}: {none}" + (f"; the nearest {status(trial)}." if trial else ".")


def _uncertainty(ranking: Ranking) -> Iterator[str]:
    if not ranking.best or (chance := ranking.exceedance(ranking.best)) is None:
        return
    yield f"With the uncertainty of the soil, its chance of breaking a limit is {chance_text(chance)}."
    if (safe := ranking.cautious) is None:
        yield "No design that was analysed for this has a chance of 5 % or less."
    elif safe is not ranking.best:
        among = "" if ranking.is_whole else " of those analysed for this"
        yield (
            f"The cheapest{among} with a chance of 5 % or less is {design_text(ranking, safe)}: "
            f"{money(ranking, safe.cost)}."
        )


def _search(ranking: Ranking) -> Iterator[str]:
    """How many designs were analysed, and how sure that makes the answer."""
    trials, best = ranking.trials, ranking.best
    feasible = sum(trial.feasible for trial in trials)
    in_all = counted(sum(ranking.counts.values()), "design")
    tried = f"The study analysed {len(trials):,} of {in_all}, and found {feasible:,} within all the limits."
    if ranking.is_whole:
        yield tried
    elif not (left := sum(ranking.open_under(best.cost if best else math.inf).values())):
        yield f"{tried} Every {'cheaper' if best else 'other'} design is ruled out, so the answer is certain."
    else:
        yield f"{tried} It left out {counted(left, 'cheaper design' if best else 'design')}."
        if chance := ranking.chance:
            yield assurance_text(chance, "one of those", best)


def _scope(ranking: Ranking, leader: Trial) -> str:
    case, length = ranking.pricing.alternatives.case_of(leader.variables), ranking.table.length
    priced = "the whole round job" if case.analysis.is_axial else f"{length or 1:,g} m of the section"
    handover = leader.responses.get(HANDOVER, 0.0)
    life = duration(case.time.end - handover) + " after handover" * (handover > 0)
    return f"Costs are for {priced}. The design is followed for {life}."


def study_warnings(ranking: Ranking) -> Iterator[str]:
    """About the case, the leading design, and what could make the optimum less than it seems."""
    yield from case_warnings(ranking.case)
    if ranking.leader:
        yield from ranking.solver_warnings[key_of(ranking.leader.variables)]
    yield from _of_prices(ranking)
    yield from _of_limits(ranking)
    yield from _of_the_search(ranking)
    yield from _idle_days(ranking)
    yield from ranking.variants.warnings() if ranking.variants else ()
    if ranking.best:
        yield from _of_the_optimum(ranking, ranking.best)


def _of_prices(ranking: Ranking) -> Iterator[str]:
    table = ranking.table
    if ranking.free:
        yield decision(
            "work-is-free",
            f"These have no price, and are counted as free: {listed(ranking.free, 'and')}.",
            "Give each its `price` or `removal_price`, which may be 0. A building's are in design.prices.",
        )
    if table.prices.day and not table.length and not ranking.case.analysis.is_axial:
        yield decision(
            "no-length-priced",
            "The works are priced for one metre of the section, but each day at its full price.",
            "Give design.length, the metres of the section that are built.",
        )


def _of_limits(ranking: Ranking) -> Iterator[str]:
    yield from filter(None, (RESPONSES[limit.response].doubt for limit in ranking.limits))
    if assumed := [limit for limit in ranking.limits if limit.is_assumed]:
        values = [f"a {RESPONSES[it.response].label} of at least {it.bound:g}" for it in assumed]
        yield assumption(
            "limit-assumed",
            f"No limit was given, so the study assumes {listed(values, 'and')}.",
            f"Set {listed([RESPONSES[it.response].limit_key for it in assumed], 'and')} in design.limits to "
            "what your code asks.",
        )
    if all(limit.least is not None or limit.response == HANDOVER for limit in ranking.limits):
        yield decision(
            "no-limit-on-movement",
            "There is no limit on movement or stress, so a design can win however it settles.",
            "Give one in design.limits.",
        )
    if (leader := ranking.leader) and SLIP not in leader.responses:
        yield assumption(
            "study-without-slip",
            "Slip is not checked.",
            "Either stability.enabled is false, or the ground is elastic and has no strength.",
        )


def _of_the_search(ranking: Ranking) -> Iterator[str]:
    if failed := [trial for trial in ranking.trials if trial.failure is not None]:
        yield numerics(
            "designs-failed",
            f"Of the {counted(len(ranking.trials), 'design')} tried, {len(failed):,} failed or could not be "
            "built, and count as not feasible.",
            f"designs.csv has each reason. The first is {design_text(ranking, failed[0])}. "
            f"{failed[0].failure}",
        )
    yield from unsure_warnings(ranking.chance, ranking.best)


def _idle_days(ranking: Ranking) -> Iterator[str]:
    """A scheme keeps the days of the case, even those that only another scheme's works need."""
    for scheme, trial in (
        ranking.shown.items() if ranking.table.prices.day or ranking.table.limits.handover else ()
    ):
        own = activities(ranking.pricing.alternatives.case_of(trial.variables))
        first = min((first for first, _ in own), default=0.0)
        if any(start < last <= first for start, last in activities(ranking.case)) and ranking.table.schemes:
            yield decision(
                "scheme-starts-late",
                f"The scheme {quoted(scheme)} does nothing {when(first, ranking.case.time.start, 'until')}, "
                "since it keeps the days of the works that it leaves out. Those days count against it.",
                "To compare it fairly, type those works with no wait, and give their waits in design.vary.",
            )


def _of_the_optimum(ranking: Ranking, best: Trial) -> Iterator[str]:
    shares = {
        name: it
        for name, it in best.utilisations.items()
        if name != HANDOVER and not RESPONSES[name].own_limit
    }
    if shares and shares[name := max(shares, key=shares.__getitem__)] > 1 - _THIN_MARGIN:
        yield numerics(
            "thin-margin",
            f"The cheapest design uses {100 * shares[name]:.1f} % of the limit on {RESPONSES[name].label}, "
            "so numerical error could tip it over.",
            "`softsettle run optimum.toml --check-accuracy` tells.",
        )
    ends = [
        f"{variable_name(it)} ({value_text(it, value)})"
        for it in ranking.pricing.alternatives.variables_in(best.variables[SCHEME])
        if len(it.values) > 1 and (value := best.variables[it.key]) in (it.values[0], it.values[-1]) and value
    ]
    if ends:
        yield assumption(
            "optimum-at-an-end",
            f"The cheapest design is at an end of the range that was tried for the {listed(ends, 'and')}. "
            "A cheaper one may lie beyond.",
            "Widen the range in design.vary.",
        )
