"""What the study of a tower foundation finds."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from softsettle.foundations.amounts import cost_text
from softsettle.foundations.tower.case import TowerCase
from softsettle.foundations.tower.checks import Check, required_checks
from softsettle.foundations.tower.foundation import Foundation
from softsettle.io.files import saves_results, write_csv, write_summary
from softsettle.io.schema import typed_unit
from softsettle.search.grid import Trial, columns
from softsettle.wording.cautions import Caution
from softsettle.wording.verdict import Criterion, Unit

_WORDS = {"layout": "pile spacing", "range": "the smallest sizes allowed"}


def in_words(governing: str) -> str:
    """The key of a check, as it is written in a sentence."""
    return _WORDS.get(governing, governing.replace("_", " "))


@dataclass(frozen=True)
class Choice:
    """The cheapest feasible design for one number of piles or, failing that, the one nearest to feasible.

    `governing` is the most utilised check. It is "layout" if only the room for the piles rules out cheaper
    designs, or rules out all of them, in which case there are no `checks`. It is "range" if none is cheaper.
    """

    piles: int
    width_m: float
    diameter_m: float
    cost: float
    feasible: bool
    governing: str
    utilisation: float
    checks: dict[str, Check]

    def foundation(self, case: TowerCase) -> Foundation:
        """The design in the ground of `case`."""
        return Foundation(case, self.piles, self.width_m, self.diameter_m)

    def sizes(self) -> str:
        """The footing's width and the piles' diameter in words, with their units."""
        return f"footing {self.width_m:g} m wide, piles {self.diameter_m:g} m across"

    def verdict(self) -> str:
        """In words: its sizes, cost and governing check, or why this number of piles has no design."""
        governing = in_words(self.governing)
        if self.feasible:
            return f"{self.sizes()}, cost {cost_text(self.cost)}; governed by {governing}"
        if not self.checks:
            return (
                "no feasible design: the layout governs, as no footing has room for piles two diameters apart"
            )
        return (
            f"no feasible design: {governing} governs, at {100 * self.utilisation:.1f} % of its limit"
            f" in the nearest ({self.sizes()})"
        )


@dataclass(frozen=True)
class TowerStudy:
    """`designs` is the whole grid, and `choices` has one entry for each number of piles."""

    case: TowerCase
    designs: tuple[Trial, ...]
    choices: tuple[Choice, ...]
    warnings: tuple[Caution, ...] = ()

    @property
    def optima(self) -> list[Choice]:
        """The cheapest feasible design for each number of piles that has one."""
        return [choice for choice in self.choices if choice.feasible]

    @property
    def optimum(self) -> Choice | None:
        """The cheapest of `optima`; None if no design is feasible."""
        return min(self.optima, key=lambda choice: choice.cost, default=None)

    def summary(self) -> dict[str, Any]:
        """What summary.json holds. Checks are in kN, and in m for sway."""
        return {
            "title": self.case.title,
            "form": "reliability" if self.case.reliability else "deterministic",
            "optimum": self._entry(self.optimum) if self.optimum else None,
            "optima": [self._entry(choice) for choice in self.optima],
            "infeasible": [self._entry(choice) for choice in self.choices if not choice.feasible],
            "designs": len(self.designs),
            "feasible_designs": sum(design.feasible for design in self.designs),
            "warnings": self.warnings,
        }

    def _entry(self, choice: Choice) -> dict[str, Any]:
        shown = ["demand", "capacity", "margin", "utilisation"]
        shown += ["deviation", "index"] if self.case.reliability else []
        checks = {name: {key: getattr(check, key) for key in shown} for name, check in choice.checks.items()}
        return asdict(choice) | {"checks": checks}

    @saves_results
    def save(self, folder: str | Path) -> None:
        """Write designs.csv and summary.json."""
        write_csv(Path(folder, "designs.csv"), columns(self.designs))
        write_summary(Path(folder), self.summary())

    def verdict(self) -> list[Criterion]:
        """The checks of the optimum, or else of the design that is nearest to feasible."""
        shown, case = self.optimum or self._nearest, self.case
        where = "" if shown.feasible else f"with {shown.piles} piles, in the design nearest to feasible"
        checks = {name: shown.checks[name] for name in required_checks(case) if name in shown.checks}
        if case.reliability:
            least = case.reliability.index
            return [
                Criterion(f"Reliability index for {in_words(name)}", check.index, least, "", True, where)
                for name, check in checks.items()
            ]
        typed = typed_unit(case, ("design", "limits", "sway"), "m") or Unit("mm", 0.001)
        return [
            Criterion("Sway", check.demand, check.capacity, "m", where=where, typed=typed)
            if name == "sway"
            else Criterion(in_words(name).capitalize(), check.demand, check.capacity, "kN", where=where)
            for name, check in checks.items()
        ]

    @property
    def _nearest(self) -> Choice:
        return min(self.choices, key=lambda choice: (not choice.checks, choice.utilisation))

    def answer(self) -> list[str]:
        """The findings: a headline, then a line for each number of piles."""
        if best := self.optimum:
            headline = f"Cheapest: {best.piles} piles, {best.sizes()}, cost {cost_text(best.cost)}."
        else:
            headline = f"No feasible design: the {self._nearest.governing.replace('_', ' ')} check governs."
        return [headline, *(f"{choice.piles} piles: {choice.verdict()}." for choice in self.choices)]
