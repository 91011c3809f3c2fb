"""A study's result in words, for the terminal and the report."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from softsettle.case.model import Case
from softsettle.io.faults import listed
from softsettle.optimize.foundation import (
    BEARING,
    COUNT,
    DEPTH,
    LENGTH,
    MOMENT,
    RESPONSES,
    SETTLEMENT,
    SLIP,
    STEP,
    STRESS,
    THETA,
    describe,
    followed_days,
    grid_of,
    study_tables,
)
from softsettle.results.summary import length_text
from softsettle.search.assurance import Assurance, assurance_text
from softsettle.search.grid import Limit, Trial, cheapest, nearest_to_feasible
from softsettle.wording.amounts import counted, ratio_text, stress_text
from softsettle.wording.cautions import assumption, decision, numerics
from softsettle.wording.days import duration, when

_THIN_MARGIN = 0.02
_KEYS = {DEPTH: "beam_depth", LENGTH: "pile_length", COUNT: "pile_count"}


def answer_lines(
    case: Case, on_grid: Sequence[Trial], refined: Sequence[Trial], as_built: Trial, chance: Assurance | None
) -> list[str]:
    """The headline first."""
    currency = study_tables(case)[1].prices.currency
    trials = [*on_grid, *refined]
    best, grid_best, nearest = cheapest(trials), cheapest(on_grid), nearest_to_feasible(trials)
    life = duration(followed_days(case))
    is_open = chance is not None
    if best:
        opening = "Cheapest feasible design" + " found" * is_open
        lines = [f"{opening}: {_headline(best, currency, life)}", _responses(best, life)]
    elif nearest:
        opening = "No feasible design was found" if is_open else "No design is feasible"
        lines = [
            f"{opening}. The nearest: {_headline(nearest, currency, life)}",
            _responses(nearest, life),
            f"It is {status(nearest)}. {_advice(case, nearest)}",
        ]
    else:
        return ["No design is feasible: the analysis of every design failed."]
    if best is not grid_best:
        beside = (
            f"the grid's best is {priced(grid_best, currency)}"
            if grid_best
            else "the grid has none that is feasible"
        )
        lines.append(f"It lies between grid points and is confirmed by its own analysis; {beside}.")
    elif best and refined:
        lines.append("No cheaper design between the grid points was found feasible.")
    lines.append(f"The first guess: {priced(as_built, currency)}; {status(as_built)}.")
    lines.append(_count(trials))
    if untried := math.prod(map(len, grid_of(study_tables(case)[1]).values())) - len(on_grid):
        why = "" if chance else ", because dearer"
        lines.append(f"Not analysed{why}: {counted(untried, 'design')} of the grid.")
        lines += [assurance_text(chance, "a cheaper one" if best else "one of those", best)] if chance else []
    return [*lines, *_assumed_limits(trials), *filter(None, [not_checked(case, trials)])]


def limits_in_force(trials: Sequence[Trial]) -> list[Limit]:
    """The given limits, and each assumed one whose response some design has."""
    found = {name for trial in trials for name in trial.responses}
    return [limit for limit in trials[0].limits if limit.response in found or _is_given(limit)]


def _is_given(limit: Limit) -> bool:
    return not (limit.is_assumed or RESPONSES[limit.response].own_limit)


def not_checked(case: Case, trials: Sequence[Trial]) -> str:
    """What the verdicts leave out."""
    found = {name for trial in trials for name in trial.responses}
    sentences = []
    if found and BEARING not in found:
        sentences.append("Bearing capacity is not checked; the warnings say why.")
    if found and SLIP not in found:
        is_off = case.stability and not case.stability.enabled
        why = "stability.enabled is false" if is_off else "the ground is elastic and has no strength"
        sentences.append(f"Slip is not checked, because {why}.")
    if MOMENT in found and not any(limit.response == MOMENT for limit in trials[0].limits):
        sentences.append("There is no limit on the bending moment in piles.")
    elif found and MOMENT not in found:
        sentences.append("The bending of piles is not checked.")
    return " ".join(sentences)


def _headline(trial: Trial, currency: str, life: str) -> str:
    """The design, its cost, and its settlement and step, whether or not they are limited."""
    labels = {SETTLEMENT: f"In {life} it settles", STEP: "the step down to the ground outside is"}
    movements = [
        f"{label} {length_text(trial.responses[name])}"
        + ("" if name in trial.utilisations else " (no limit)")
        for name, label in labels.items()
        if name in trial.responses
    ]
    return f"{priced(trial, currency)} for one beam and its piles. {', and '.join(movements)}."


def _advice(case: Case, nearest: Trial) -> str:
    if nearest.utilisations.get(SLIP, 0) > 1 and nearest.days[SLIP] < study_tables(case)[0].day:
        return (
            f"The safety factor against slip is lowest {when(nearest.days[SLIP], case.time.start)}, before "
            "the building, so no beam or piles can raise it. Change the earthworks first."
        )
    if nearest.governing and RESPONSES[nearest.governing].own_limit:
        return "The warnings say what to change in the earthworks."
    return "Widen the grid, or settle the ground before building."


def _assumed_limits(trials: Sequence[Trial]) -> Iterator[str]:
    if assumed := [limit for limit in limits_in_force(trials) if limit.is_assumed]:
        values = [f"a {RESPONSES[it.response].label} of at least {it.bound:g}" for it in assumed]
        keys = [RESPONSES[it.response].limit_key for it in assumed]
        yield assumption(
            "limit-assumed",
            f"Limits assumed: {listed(values, 'and')}.",
            f"Set {listed(keys, 'and')} in design.limits to what your code asks.",
        )


def priced(trial: Trial, currency: str) -> str:
    """A design in words, with its cost."""
    return f"{describe(trial.variables)}, cost {money(trial.cost, currency)}"


def broken_limits(trial: Trial) -> str:
    """The responses that are past their limits, in a list for a sentence."""
    return listed([RESPONSES[name].label for name, share in trial.utilisations.items() if share > 1], "and")


def money(amount: float, currency: str) -> str:
    """An amount with its currency: in whole units from 1,000 up, and to two decimals below."""
    return f"{amount:,.{0 if amount >= 1000 else 2}f} {currency}".strip()


def status(trial: Trial) -> str:
    """In words: "feasible", the limits that the design is over, or that its analysis failed."""
    if trial.failure is not None:
        return "its analysis failed"
    is_under = any(trial.utilisations.get(name, 0) > 1 for name, it in RESPONSES.items() if it.is_least)
    past = "outside" if is_under else "over"
    return "feasible" if trial.feasible else f"{past} the limit on {broken_limits(trial)}"


def study_warnings(case: Case, trials: Sequence[Trial]) -> Iterator[str]:
    """What could make the optimum less than it seems."""
    building, design = study_tables(case)
    failed = [trial for trial in trials if trial.failure is not None]
    if len(failed) == len(trials):
        yield decision(
            "all-designs-failed",
            f"No design could be analysed to the end. The first is {describe(failed[0].variables)}.",
            f"{failed[0].failure}",
        )
    elif failed:
        yield numerics(
            "designs-failed",
            f"The analysis of {len(failed)} of {len(trials)} designs failed; they count as not feasible.",
            f"The first is {describe(failed[0].variables)}. {failed[0].failure}",
        )
    if all(limit.least for limit in trials[0].limits):
        yield decision(
            "no-limit-on-movement",
            "The study has no limit on movement or stress, so a design can win however it settles.",
            "Give one in design.limits.",
        )
    if building.piles and not building.piles.number and grid_of(design)[LENGTH][-1] > 0:
        yield decision(
            "work-is-free",
            "The number of piles is not given, so the piles cost nothing.",
            "building.piles.count is 0; give the number of piles under one beam.",
        )
    yield from filter(None, (RESPONSES[limit.response].doubt for limit in limits_in_force(trials)))
    if best := cheapest(trials):
        yield from _thin_margin(best)
        yield from _at_an_end(best, grid_of(design))


def _at_an_end(best: Trial, grid: Mapping[str, Sequence[float]]) -> Iterator[str]:
    """Past the upper end of one variable, a design is cheaper only if another is smaller."""
    raised = {name for name, values in grid.items() if best.variables[name] > values[0]}
    for name, values in grid.items():
        value, matters = best.variables[name], name == DEPTH or best.variables[LENGTH] > 0
        if len(values) > 1 and matters and value in (values[0], values[-1]):
            unit = "" if name == COUNT else " m"
            at = f"the range of {_KEYS[name].replace('_', ' ')}, {value:g}{unit}"
            advice = "a cheaper one may lie beyond"
            if raised == {name}:
                advice = (
                    f"all beyond cost more, but a cheaper one may lie between that and {values[-2]:g}{unit}"
                )
            cure = f"Change design.{_KEYS[name]} to see."
            yield assumption("optimum-at-an-end", f"The optimum is at an end of {at}; {advice}.", cure)


def _thin_margin(best: Trial) -> Iterator[str]:
    """A warning if the optimum is nearer to a limit than the analysis can be sure of."""
    if best.governing and not RESPONSES[best.governing].own_limit and best.utilisation > 1 - _THIN_MARGIN:
        label = RESPONSES[best.governing].label
        yield numerics(
            "thin-margin",
            f"The optimum uses {100 * best.utilisation:.1f} % of the limit on {label}, so numerical error "
            "could tip it over.",
            "`softsettle run optimum.toml --check-accuracy` tells.",
        )


def _responses(trial: Trial, life: str) -> str:
    """The beam's two main responses, limited or not. The verdict has every limited one."""
    parts = [
        f"{RESPONSES[name].label} {text(trial.responses[name])}"
        for name, text in ((THETA, ratio_text), (STRESS, stress_text))
        if name in trial.responses
    ]
    return f"Worst in {life}: {', '.join(parts)}."


def _count(trials: Sequence[Trial]) -> str:
    feasible = sum(trial.feasible for trial in trials)
    failed = sum(trial.failure is not None for trial in trials)
    return f"Feasible: {feasible} of {len(trials)} designs" + (f"; failed: {failed}." if failed else ".")
