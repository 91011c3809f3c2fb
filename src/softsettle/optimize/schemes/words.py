"""A design, its variables and its programme in a client's words."""

from __future__ import annotations

import math

from softsettle.case.schemes import ONLY_SCHEME, SCHEME
from softsettle.case.variables import DATE, Variable
from softsettle.io.faults import listed
from softsettle.io.schema import typed_unit
from softsettle.optimize.schemes.limits import RESPONSES
from softsettle.optimize.schemes.ranking import Ranking
from softsettle.search.grid import Trial
from softsettle.wording.amounts import counted, price_text, unit_text
from softsettle.wording.days import date_text, when

_KEYS = {"top": "top level", "bottom": "bottom level", "E": "modulus", "trim_to": "finished level"}


def plain(name: str) -> str:
    """A name from the case file, as it stands in a sentence."""
    return name.replace("_", " ")


def quoted(scheme: str) -> str:
    """A scheme's name within a sentence, where it could be taken for one of its words."""
    return f'"{plain(scheme)}"'


def heading(words: str) -> str:
    """The words with a capital letter."""
    return words[:1].upper() + words[1:]


def variable_name(variable: Variable) -> str:
    """Such as "spacing of wicks" or "wait after first lift"."""
    if variable.is_wait:
        return f"wait after {plain(variable.work)}"
    steps = [f"({it + 1})" if isinstance(it, int) else _KEYS.get(it, plain(it)) for it in variable.path]
    return f"{' '.join(steps)} of {plain(variable.work)}"


def value_text(variable: Variable, value: float) -> str:
    """A variable's value in the unit in which it was typed."""
    if variable.typed:
        return f"{value / variable.typed.size:,g} {variable.typed.name}"
    if variable.unit in (DATE, "day"):
        return f"day {value:g}" if variable.unit == DATE else counted(value, "day")
    return f"{value:,g} {unit_text(variable.unit)}".strip()


def handover_text(ranking: Ranking, day: float) -> str:
    """Such as "on day 440", or "after 14.5 months" if the handover or its limit was typed in months."""
    case, start = ranking.case, ranking.case.time.start
    for place in (("design", "limits", "handover"), ("answers", "handover")):
        if (unit := typed_unit(case, place, "day")) and unit.size != 1:
            dated = f" ({date})" if start and (date := date_text(day, start)) else ""
            return f"after {day / unit.size:,.3g} {unit.name}{dated}"
    return when(day, start, exact=True)


def choices_text(ranking: Ranking, trial: Trial) -> str:
    """The value of each of a design's variables."""
    variables = ranking.pricing.alternatives.variables_in(trial.variables[SCHEME])
    return "; ".join(f"{variable_name(it)} {value_text(it, trial.variables[it.key])}" for it in variables)


def design_text(ranking: Ranking, trial: Trial) -> str:
    """A design's scheme, if there are several, and its variables."""
    scheme, choices = trial.variables[SCHEME], choices_text(ranking, trial)
    if scheme == ONLY_SCHEME and not ranking.table.schemes:
        return choices
    return f"{plain(scheme)} ({choices})" if choices else plain(scheme)


def money(ranking: Ranking, amount: float, figures: int = 4) -> str:
    """An amount in the study's currency."""
    text = price_text(float(f"{amount:.{figures}g}"))
    return f"{text} {ranking.table.prices.currency}".strip() if amount < math.inf else ""


def status(trial: Trial) -> str:
    """Whether a design is feasible, and if not, why."""
    if trial.failure is not None:
        return "fails"
    broken = [RESPONSES[name].label for name, share in trial.utilisations.items() if share > 1]
    return f"breaks the limit on {listed(broken, 'and')}" if broken else "meets every limit"
