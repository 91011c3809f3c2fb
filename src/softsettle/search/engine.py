"""The engine of every study: analyse the designs that are not known yet, then price and judge them all."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import NamedTuple

from softsettle.parallel.workers import Workers, usable_cores
from softsettle.progress import Progress, unreported
from softsettle.search.grid import Design, Key, Limit, Trial, Values, key_of, until_certain

_BATCH_ON_A_CLUSTER = 16


class Outcome(NamedTuple):
    """What the analysis of one design gave: its responses, or why it failed."""

    responses: Values
    failure: str | None = None
    warnings: Sequence[str] = ()
    days: Values | None = None
    """By response, the day on which it is worst."""


class Outcomes:
    """The outcomes that are known, by design, in the order in which they came. These are kept in memory."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        """About outcomes that were found, and cannot be used."""
        self.by_key: dict[Key, Outcome] = {}

    def __contains__(self, design: Design) -> bool:
        return key_of(design) in self.by_key

    def __getitem__(self, design: Design) -> Outcome:
        return self.by_key[key_of(design)]

    def add(self, design: Design, outcome: Outcome) -> None:
        """Keep an outcome."""
        self.by_key[key_of(design)] = outcome


class Search(ExitStack, ABC):
    """Tries designs. A kind of study says what they cost, and how one is analysed.

    Use it in a `with` block. The solver and the workers start only when they are needed.
    """

    def __init__(
        self,
        saved: Outcomes,
        limits: tuple[Limit, ...] = (),
        jobs: int | None = 1,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> None:
        super().__init__()
        self.saved, self.limits = saved, limits
        self.analysed = 0
        self.jobs, self.scheduler = jobs, scheduler
        self.progress = progress or unreported
        self._tried = 0

    @abstractmethod
    def analyser(self) -> Callable[[Design], Outcome]:
        """What analyses one design. It is made once, and pickled for any workers."""

    def prepare(self) -> None:
        """What this process does while its workers begin their first designs."""

    def may_be_feasible(self, design: Design) -> bool:
        """False if that is known with no analysis."""
        return True

    def cost(self, design: Design) -> float:
        """It needs no analysis."""
        return 0.0

    def analysed_as(self, design: Design) -> Design:
        """All of a design that its outcome depends on. Designs that agree in this are analysed as one."""
        return design

    @property
    def at_once(self) -> int:
        """How many designs are analysed in the time of one."""
        return self.jobs or (_BATCH_ON_A_CLUSTER if self.scheduler else usable_cores())

    def try_designs(self, designs: Sequence[Design]) -> list[Trial]:
        """A trial for each design, in order. Only those not yet saved are analysed."""
        twins: dict[Key, list[Design]] = {}
        for design in designs:
            if not self.knows(design):
                twins.setdefault(key_of(self.analysed_as(design)), []).append(design)
        new = list(twins.values())
        self._tried += len(designs)
        done = self._tried - sum(map(len, new))
        self.progress(done, self._tried)
        for index, outcome in self.analyse([same[0] for same in new]) if new else ():
            self.saved.add(self.analysed_as(new[index][0]), outcome)
            self.analysed += len(new[index])
            self.progress(done := done + len(new[index]), self._tried)
        return [self.trial(design) for design in designs]

    def try_cheapest(self, designs: Sequence[Design]) -> list[Trial]:
        """Those that are saved, and as many of the others as it takes to be certain of the cheapest."""
        return until_certain(
            [design for design in designs if not self.knows(design)],
            try_designs=self.try_designs,
            cost=self.cost,
            batch=self.at_once,
            tried=[self.trial(design) for design in designs if self.knows(design)],
        )

    def knows(self, design: Design) -> bool:
        """Whether the design is saved, with every response that a limit needs."""
        if self.analysed_as(design) not in self.saved:
            return False
        outcome = self.outcome(design)
        needed = (limit.response for limit in self.limits if limit.binds_all)
        return outcome.failure is not None or all(name in outcome.responses for name in needed)

    def outcome(self, design: Design) -> Outcome:
        """Of a design that has been tried."""
        return self.saved[self.analysed_as(design)]

    def trial(self, design: Design) -> Trial:
        """A design that has been tried, under the study's prices and limits."""
        responses, failure, _, days = self.outcome(design)
        return Trial(design, self.cost(design), responses, self.limits, failure, days or {})

    def warnings(self, trials: Sequence[Trial]) -> dict[Key, list[str]]:
        """Those of their analyses, by design."""
        return {key_of(trial.variables): list(self.outcome(trial.variables).warnings) for trial in trials}

    def analyse(self, designs: list[Design]) -> Iterator[tuple[int, Outcome]]:
        """Each design's position and outcome, in the order in which they end. Nothing is saved."""
        return self._workers.as_they_end(designs)

    @cached_property
    def _workers(self) -> Workers[Design, Outcome]:
        return self.enter_context(
            Workers(
                self.analyser(),
                jobs=self.jobs,
                scheduler=self.scheduler,
                joins_in=True,
                meanwhile=self.prepare,
            )
        )
