"""A guided search, for more designs than can be analysed.

Every cost is known beforehand, so the only question is which designs are feasible. A surrogate of each limit
gives draws of that, and each round analyses the designs that together are expected to save most. The
surrogate only chooses what to analyse: a design counts as feasible by its own analysis alone.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from softsettle.arrays import Floats, Ints
from softsettle.search.assurance import NEAR, Assurance
from softsettle.search.grid import Design, Trial
from softsettle.search.surrogate import Surrogate, spread_out, standardised

BATCH = 6
"""Designs in a round. It is fixed, so that the number of cores cannot change the answer."""
SURE = 0.05
"""The search ends when the chance that any design is cheaper than the best is no more than this."""
SURE_OF_A_LOSER = 0.2
"""Nor may a dearer scheme have more than this chance of a design that beats its best by over `NEAR`."""

_LOSERS_WEIGHT = 0.25
_DRAWS, _MOST_CANDIDATES = 1000, 400
_LEAST_SPREAD = 0.1
"""Of an excess. Designs that happen to agree do not show that all others do."""


@dataclass
class Family:
    """The designs of one scheme that could be feasible, with the cost of each and its row of `places`."""

    designs: Sequence[Design]
    costs: Floats
    places: Floats
    """The values of the variables."""
    guides: Floats
    """Cheap estimates, by design, of what the responses go with. There may be no columns."""
    known: Collection[str] = ()
    """The responses that need no analysis. All of its designs meet their limits."""
    trials: dict[int, Trial] = field(default_factory=dict)

    @property
    def least_cost(self) -> float:
        """Of the designs that are known to be feasible; infinite if none is."""
        return min((trial.cost for trial in self.trials.values() if trial.feasible), default=math.inf)

    def cheaper(self) -> Ints:
        """The designs that are not analysed, and cost less than its best."""
        is_open = self.costs < self.least_cost
        is_open[list(self.trials)] = False
        return np.flatnonzero(is_open)


class _Outlook(NamedTuple):
    """The likeliest of a family's cheaper designs, their costs, and by draw whether each is feasible."""

    rows: Ints
    costs: Floats
    feasible: Floats

    def chance_under(self, cost: float) -> float:
        return float(self.feasible[:, self.costs < cost].any(axis=1).mean())


def search_guided(
    families: Sequence[Family], try_designs: Callable[[list[Design]], list[Trial]], budget: int, seed: int
) -> None:
    """Add to the families' trials until the search is sure, or they number `budget` in all."""
    random = np.random.default_rng(seed)

    def room() -> int:
        return budget - sum(len(family.trials) for family in families)

    def analyse(picks: list[tuple[Family, int]]) -> None:
        trials = try_designs([family.designs[row] for family, row in picks])
        for (family, row), trial in zip(picks, trials, strict=True):
            family.trials[row] = trial

    first = [[(family, row) for row in _first_rows(family, random)] for family in families]
    analyse([pick for pick in chain(*zip_longest(*first)) if pick][: max(room(), 0)])
    while room() > 0:
        least = min((family.least_cost for family in families), default=math.inf)
        outlooks = [(family, _outlook(family, random)) for family in families if len(family.cheaper())]
        is_sure = _chance_under([it for _, it in outlooks], least) <= SURE
        unsettled = [pair for pair in outlooks if not _is_settled(*pair, least, is_sure)]
        if not unsettled:
            return
        analyse(_next_batch(unsettled, least, min(BATCH, room())))


def assurance(families: Sequence[Family], seed: int) -> tuple[Assurance, list[Assurance]]:
    """How sure the trials are of the cheapest design of all, and of the cheapest of each family."""
    random = np.random.default_rng(seed)
    outlooks = [_outlook(family, random) for family in families]

    def of(some: Sequence[_Outlook], cost: float) -> Assurance:
        return Assurance(_chance_under(some, cost), _chance_under(some, (1 - NEAR) * cost))

    least = min((family.least_cost for family in families), default=math.inf)
    return of(outlooks, least), [of([it], one.least_cost) for one, it in zip(families, outlooks, strict=True)]


def _chance_under(outlooks: Sequence[_Outlook], cost: float) -> float:
    return 1 - math.prod(1 - outlook.chance_under(cost) for outlook in outlooks)


def _first_rows(family: Family, random: np.random.Generator) -> list[int]:
    places = standardised(family.places)
    rows = [row for row in spread_out(places, places.shape[1] + 2, random) if row not in family.trials]
    return rows[: max(places.shape[1] + 2 - len(family.trials), 0)]


def _is_settled(family: Family, outlook: _Outlook, least: float, is_sure: bool) -> bool:
    if len(family.trials) < _enough(family):
        return False
    may_win = not is_sure and outlook.chance_under(least) > 0
    return not may_win and outlook.chance_under((1 - NEAR) * family.least_cost) <= SURE_OF_A_LOSER


def _enough(family: Family) -> int:
    """How many trials it takes before a surrogate's own word on its errors is believed."""
    return 2 * family.places.shape[1] + 4


def _outlook(family: Family, random: np.random.Generator) -> _Outlook:
    rows = family.cheaper()
    places = standardised(np.column_stack([family.places, family.guides]))
    if len(family.trials) < 2 or not len(rows):  # nothing is known, so any design may be feasible
        rows = rows[np.argsort(family.costs[rows], kind="stable")[:_MOST_CANDIDATES]]
        return _Outlook(rows, family.costs[rows], np.ones((_DRAWS, len(rows))))
    surrogates = [Surrogate(places[at], values, spread) for at, values, spread in _excesses(family)]
    likelihood = np.zeros(len(rows))
    for surrogate in surrogates:
        mean, deviation = surrogate.expected(places[rows])
        likelihood += log_ndtr(-mean / deviation)
    saving = _yardstick(family) - family.costs[rows]
    rows = rows[np.argsort(-likelihood - np.log(saving), kind="stable")[:_MOST_CANDIDATES]]
    feasible = np.ones((_DRAWS, len(rows)))
    for surrogate in surrogates:
        feasible *= surrogate.draws(places[rows], _DRAWS, random) <= 0
    return _Outlook(rows, family.costs[rows], feasible)


def _excesses(family: Family) -> list[tuple[list[int], Floats, float]]:
    """For each limit, the rows that have its response, how far each is past it, and the least spread.

    A failure that breaks no limit, as when a design cannot be built, counts as one more limit.
    """
    by_limit: dict[str, dict[int, float]] = {}
    failed = {}
    for row, trial in family.trials.items():
        own = {it.response: it.excess(trial.responses[it.response]) for it in trial.limits_with_values}
        for name in (name for name in own if name not in family.known):
            by_limit.setdefault(name, {})[row] = own[name]
        failed[row] = 1.0 if trial.failure is not None and max(own.values(), default=0.0) <= 0 else -1.0
    found = [(it, _LEAST_SPREAD) for it in by_limit.values()] + [(failed, 2.0)] * (1.0 in failed.values())
    return [(list(it), np.array(list(it.values())), spread) for it, spread in found if len(it) > 1]


def _yardstick(family: Family) -> float:
    """The cost against which a saving is counted: its best, or failing that one above all."""
    return min(family.least_cost, 1.05 * float(family.costs.max()) + 1e-9)


def _next_batch(
    outlooks: Sequence[tuple[Family, _Outlook]], least: float, size: int
) -> list[tuple[Family, int]]:
    """Each design in turn adds most to the saving that is expected of those before it."""
    savings = [
        it.feasible
        * (
            _LOSERS_WEIGHT * (_yardstick(family) - it.costs)
            + np.maximum(min(least, _yardstick(family)) - it.costs, 0)
        )
        for family, it in outlooks
    ]
    # Where no draw gives a saving, the order of the candidates decides, and the families take turns.
    order = [1e-12 / (1 + np.arange(len(it.rows))) for _, it in outlooks]
    picks = []
    for _ in range(min(size, sum(map(len, order)))):
        worths = [saving.mean(axis=0) + rank for saving, rank in zip(savings, order, strict=True)]
        which = int(np.argmax([worth.max() for worth in worths]))
        column, (family, outlook) = int(worths[which].argmax()), outlooks[which]
        picks.append((family, int(outlook.rows[column])))
        savings[which] = np.maximum(savings[which] - savings[which][:, [column]], 0)
        order[which][column] = -np.inf
    return picks
