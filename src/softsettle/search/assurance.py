"""How sure a guided search is, in numbers and in words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from softsettle.search.grid import Trial
from softsettle.wording.cautions import decision

NEAR = 0.02
"""A cost within this share of the least is as good as the least."""
LEAST_OF_A_SEARCH = 0.05
"""The smallest chance that a surrogate is trusted to state."""
_UNSURE = 0.2


class Assurance(NamedTuple):
    """How sure a search is. The chances, 0 to 1, are the surrogate's own estimates."""

    cheaper: float
    """That a feasible design is cheaper than the best found; or, if none was found, that any is feasible."""
    much_cheaper: float
    """That one is cheaper by more than `NEAR`."""


def chance_text(chance: float, least: float = 0.01) -> str:
    """A probability. One under `least` is more than a surrogate or a few runs can tell."""
    if chance < least:
        return f"under {100 * least:g} %"
    return "over 95 %" if chance > 0.95 else f"about {100 * chance:.0f} %"


def assurance_text(chance: Assurance, subject: str, best: Trial | None) -> str:
    """A sentence or two on a design that was left out, which is their `subject`."""
    any_at_all, much = (chance_text(it, LEAST_OF_A_SEARCH) for it in chance)
    text = f"The search puts the chance that {subject} meets the limits at {any_at_all}."
    return text + f" For one that is over 2 % cheaper, the chance is {much}." * bool(
        best and much != any_at_all
    )


def unsure_warnings(chance: Assurance | None, best: Trial | None) -> Iterator[str]:
    """One if the search has ended with much left in doubt."""
    if chance and chance.much_cheaper > _UNSURE:
        yield decision(
            "search-unsure",
            f"The search may well have missed a {'cheaper' if best else 'feasible'} design.",
            "Run it again with a larger --budget to search on, or with --cheapest to be certain.",
        )


def assurance_summary(chance: Assurance | None) -> dict[str, float | None]:
    """Its keys in summary.json."""
    return dict(
        zip(("chance_of_cheaper", "chance_of_2_percent_cheaper"), chance or (None, None), strict=True)
    )
