"""Recording the tension along each sheet of reinforcement."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.results.result import Result
from softsettle.simulation.recorder import Recorder
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.wording.days import when
from softsettle.works.reinforcement.contribution import ReinforcingSheet, SheetTerms
from softsettle.works.reinforcement.findings import SHEETS, Peak, Profile, SheetTension
from softsettle.works.reinforcement.table import LOOSE_END

MOST_PROFILES = 12


class SheetLog(Recorder):
    """The profiles of one sheet on named days, on the day of its largest tension, and on the last."""

    def __init__(self, model: Model, member: ReinforcingSheet) -> None:
        self._model, self._name, self.sheet = model, member.name, member.sheet
        self._named_days = {*model.case.time.report, *model.schedule.breaks}
        self._named: list[Profile] = []
        self._last: Profile | None = None
        self._peak: tuple[Peak, Profile] | None = None
        self._places: tuple[Floats, Floats] | None = None
        self._yields_on: float | None = None
        self._lost: Floats = np.zeros(0)

    @classmethod
    @override
    def of(cls, model: Model) -> list[Recorder]:
        return [cls(model, it) for it in model.contributions.values() if isinstance(it, ReinforcingSheet)]

    @override
    def read(self, state: State) -> None:
        terms = self._model.stage(state).terms.get(self._name)
        if not isinstance(terms, SheetTerms) or state.day < self.sheet.day:
            return
        self._places = self._places or (terms.x, terms.y)
        tension = terms.tension(state)
        self._last = Profile(state.day, *(row.round(4).tolist() for row in (terms.limit(state), *tension)))
        if state.day in self._named_days and state.day > self.sheet.day:
            self._named.append(self._last)
        if self._peak is None or tension.max() > self._peak[0].tension_kN_m:
            x = float(terms.x[tension.max(axis=0).argmax()])
            self._peak = Peak(float(tension.max()), state.day, x), self._last
        if self._yields_on is None and tension.max() >= self.sheet.strength > 0:
            self._yields_on = state.day
        self._lost = terms.x[~terms.is_there]

    @override
    def added_to(self, result: Result, last: State) -> Result:
        sheets = (result.find(SHEETS) or {}) | {self.sheet.name: self._record()}
        return result.with_finding(SHEETS, sheets).with_warnings(self._warnings(result.case.time.start))

    def _warnings(self, start: date | None) -> Iterator[Caution]:
        """If it reached its strength, or does not all lie in soil at the end."""
        sheet = self.sheet
        if self._yields_on is not None:
            yield decision(
                "sheet-yields",
                f"The sheet {sheet.name} reaches its strength of {sheet.strength:g} kN/m "
                f"{when(self._yields_on, start)}. The analysis lets it stretch on, but a real one may "
                "tear.",
            )
        if len(self._lost) and np.ptp(self._lost) > LOOSE_END:
            yield assumption(
                "sheet-cut",
                f"Between x = {self._lost[0]:z.1f} and {self._lost[-1]:z.1f} m, soil is taken away from "
                f"the sheet {sheet.name}. The sheet goes with it, and what is left acts as shorter "
                "sheets.",
            )

    def _record(self) -> SheetTension | None:
        """None if it was never laid."""
        if not (self._last and self._peak and self._places):
            return None
        (peak, at_peak), (x, y) = self._peak, self._places
        named = self._named[:: len(self._named) // MOST_PROFILES + 1]
        by_day = {profile.day: profile for profile in (*named, at_peak, self._last)}
        profiles = [by_day[day] for day in sorted(by_day)]
        return SheetTension(self.sheet.strength, peak, x.tolist(), y.tolist(), profiles)
