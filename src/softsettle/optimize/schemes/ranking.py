"""The analysed designs of a study of schemes, in the order of merit that its prices and limits give."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from softsettle.case import design as keys
from softsettle.case.model import Case
from softsettle.case.schemes import SCHEME, count_designs
from softsettle.costs.works import Item
from softsettle.optimize.schemes.limits import limits_of
from softsettle.optimize.schemes.pricing import Pricing
from softsettle.search.assurance import Assurance
from softsettle.search.grid import Design, Key, Limit, Trial, cheapest, key_of, nearest_to_feasible

if TYPE_CHECKING:
    from softsettle.optimize.exceedance import Variants

TIME = "time"
"""The name under which the days until handover stand among a design's quantities."""


@dataclass(frozen=True, eq=False)
class Ranking:
    """All that the words, the tables and the pictures of a study are made from."""

    pricing: Pricing
    trials: tuple[Trial, ...]
    solver_warnings: Mapping[Key, Sequence[str]]
    untried: Sequence[Design]
    """Those that were not analysed, and are not known to be infeasible."""
    chance: Assurance | None
    """That a guided search has missed a cheaper design."""
    chances: Mapping[str, Assurance]
    """By scheme, that it has missed a cheaper design of that scheme."""
    variants: Variants | None = None

    @property
    def case(self) -> Case:
        """The case with all of its schemes."""
        return self.pricing.alternatives.case

    @property
    def table(self) -> keys.Design:
        """The case's `[design]`."""
        return self.pricing.alternatives.design

    @cached_property
    def counts(self) -> dict[str, int]:
        """By scheme, how many designs it has in all."""
        return count_designs(self.pricing.alternatives.left_out, self.pricing.alternatives.variables)

    @property
    def is_whole(self) -> bool:
        """Whether every design was analysed."""
        return len(self.trials) == sum(self.counts.values())

    @cached_property
    def limits(self) -> list[Limit]:
        """Those in force: each that binds all designs, or whose response some design has."""
        found = {name for trial in self.trials for name in trial.responses}
        return [limit for limit in limits_of(self.case) if limit.binds_all or limit.response in found]

    def of_scheme(self, scheme: str) -> list[Trial]:
        """Its analysed designs."""
        return [trial for trial in self.trials if trial.variables[SCHEME] == scheme]

    @cached_property
    def best(self) -> Trial | None:
        """The optimum."""
        return cheapest(self.trials)

    @cached_property
    def leader(self) -> Trial | None:
        """The optimum, or failing that the design nearest to feasible. None if every design failed."""
        return self.best or nearest_to_feasible(self.trials)

    @cached_property
    def cheapest_of_each(self) -> dict[str, Trial | None]:
        """By scheme, its cheapest feasible design."""
        return {scheme: cheapest(self.of_scheme(scheme)) for scheme in self.counts}

    @cached_property
    def shown(self) -> dict[str, Trial]:
        """By scheme from best to worst, its cheapest feasible design or else its nearest to feasible."""
        found = {
            scheme: trial
            for scheme, best in self.cheapest_of_each.items()
            if (trial := best or nearest_to_feasible(self.of_scheme(scheme)))
        }

        def merit(trial: Trial) -> tuple[float, ...]:
            return trial is not self.leader, trial.cost if trial.feasible else math.inf, trial.utilisation

        return dict(sorted(found.items(), key=lambda item: merit(item[1])))

    @property
    def runner_up(self) -> str | None:
        """The scheme that comes second, if one wins and another has a design that did not fail."""
        return list(self.shown)[1] if self.best and len(self.shown) > 1 else None

    def open_under(self, cost: float) -> Counter[str]:
        """By scheme, how many designs that cost less than this are not ruled out."""
        return Counter(design[SCHEME] for design in self.untried if self.pricing.cost(design) < cost)

    def items(self, trial: Trial) -> list[Item]:
        """The quantities of a design, and last its days until handover if they have a price."""
        bill, price = self.pricing.bill(trial.variables), self.table.prices.day
        days = self.pricing.handover(trial.variables) or 0.0
        return [
            *(bill.items if bill else ()),
            *[Item(TIME, "until handover", days, "day", price)] * (price > 0),
        ]

    @cached_property
    def free(self) -> list[str]:
        """The works that have no price."""
        bills = (self.pricing.bill(trial.variables) for trial in self.trials)
        return list(dict.fromkeys(name for bill in bills if bill for name in bill.free))

    def exceedance(self, trial: Trial) -> float | None:
        """Its chance of breaking a limit; None if it was not analysed under `[uncertainty]`."""
        if self.variants and (trial.failure or key_of(trial.variables) in self.variants.trials):
            return self.variants.exceedance(trial)
        return None

    @cached_property
    def cautious(self) -> Trial | None:
        """The cheapest design that is known to have only a small chance of breaking a limit."""
        known = [trial for trial in self.trials if self.exceedance(trial) is not None]
        return self.variants.cheapest_safe(known) if self.variants else None
