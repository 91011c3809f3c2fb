"""The cheapest treated section whose safety factor meets the target."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from softsettle.foundations.amounts import cost_text
from softsettle.foundations.improve.case import ImproveCase
from softsettle.foundations.improve.judge import LOWEST, Judge
from softsettle.foundations.improve.warnings import input_warnings
from softsettle.foundations.slip.analysis import SlipResult
from softsettle.io.files import saves_results, write_csv, write_summary
from softsettle.progress import Progress
from softsettle.search.grid import Trial, Values, cheapest, columns, combinations
from softsettle.slip.search import METHOD_NAMES
from softsettle.slip.sheets import sheet_lines
from softsettle.wording.amounts import factor_text
from softsettle.wording.cautions import Caution, assumption
from softsettle.wording.verdict import Criterion


@dataclass(frozen=True, eq=False)
class Improvement:
    """What a study found. If no section is safe there is no `optimum`, and `shown` is the safest one."""

    case: ImproveCase
    untreated: SlipResult
    trials: list[Trial]
    """The sections of the grid up to the optimum's cost. An unsafe one's factor is an upper bound."""
    stages: list[Trial]
    """Those of the surrogate search, if it was asked for."""
    shown: Trial
    slip: SlipResult
    """The critical circle and surface of `shown`."""
    volume: float
    """The treated ground of `shown`, m3 per metre."""
    reaches_base: bool = False
    """Whether `shown` is treated down to the firm base."""
    assumptions: tuple[Caution, ...] = ()
    """Warnings about inputs that do less, or other, than they may seem to."""

    @property
    def optimum(self) -> Trial | None:
        """The cheapest section found that reaches the target safety factor; None if none does."""
        return self.shown if self.shown.feasible else None

    @property
    def by_search(self) -> dict[str, Trial | None]:
        """The optimum of each search that was run."""
        return {"grid": cheapest(self.trials)} | ({"surrogate": cheapest(self.stages)} if self.stages else {})

    @property
    def warnings(self) -> list[Caution]:
        """About the slip analysis, an optimum at the end of its range, and failures that go unchecked."""
        return [*self.slip.warnings, *self.assumptions, *self._own_warnings()]

    def _own_warnings(self) -> Iterator[Caution]:
        improve = self.case.improve
        for name, values in improve.variables.items():
            if name == "depth_m" and self.reaches_base:
                continue
            if self.optimum and len(values) > 1 and self.optimum.variables[name] == values[-1]:
                what, unit = ("sheet strength", "kN/m") if name == "sheet_kN_m" else (name[:-2], "m")
                what = f"width to the {what}" if what in ("left", "right") else what
                yield assumption(
                    "optimum-at-an-end",
                    f"The optimum has the greatest {what} allowed, {values[-1]:g} {unit}; a wider range "
                    "may hold a cheaper section.",
                )
        if improve.treatment.method == "deep-mixing":
            yield assumption(
                "column-bending-unchecked",
                "Mixed columns can also fail by bending, tilting or sliding, which no slip surface checks.",
            )

    def summary(self) -> dict[str, Any]:
        """What summary.json holds. Costs and volumes are per metre out of the plane."""
        return {
            "optimum": _entry(self.optimum),
            "safest": None if self.optimum else _entry(self.shown),
            "governing": "safety_factor",
            "target": self.case.improve.target,
            "untreated_safety_factor": self.untreated.safety_factor,
            "untreated_spencer_safety_factor": self.untreated.spencer_safety_factor,
            "method": self.case.slip.method,
            "circle": self.slip.circle and self.slip.circle.summary(),
            **({"reinforcement": self.slip.reinforcement} if self.slip.section.sheets else {}),
            **self.slip.surface_summary(),
            "treated_volume_m3_per_m": self.volume,
            "search": self.case.improve.search,
            "by_search": {name: _entry(trial) for name, trial in self.by_search.items()},
            "sections_checked": len(self.trials),
            "warnings": self.warnings,
        }

    @saves_results
    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write summary.json, designs.csv and the slices.csv of the section shown."""
        designs = columns(self.trials)
        table = {name: designs[name] for name in (*self.shown.variables, "cost")}
        table |= {"safety_factor_at_most": designs[LOWEST], "feasible": designs["feasible"]}
        write_csv(Path(folder) / "designs.csv", table)
        write_csv(Path(folder) / "slices.csv", self.slip.slices)
        write_summary(Path(folder), self.summary())

    def verdict(self) -> list[Criterion]:
        """The lowest safety factor of the section that is shown, against the target."""
        where = "in the cheapest safe section" if self.optimum else "in the safest section"
        factor, target = self.slip.lowest_safety_factor, self.case.improve.target
        return [Criterion("Safety factor against slip", factor, target, at_least=True, where=where)]

    def answer(self) -> list[str]:
        """The result in words, the headline first."""
        target = self.case.improve.target
        sizes = _sizes(self.shown.variables, self.reaches_base)
        section = f"{sizes}, at a cost of {cost_text(self.shown.cost)} per metre."
        by_surrogate = any(stage is self.shown for stage in self.stages)
        kind = "Safe section from the surrogate search" if by_surrogate else "Cheapest safe section"
        lines = [f"{kind}: {section}"]
        if not self.optimum:
            lines = [f"No section reaches a safety factor of {target:g}.", f"The safest is {section}"]
        method, spencer = self.case.slip.method, self.slip.spencer_safety_factor
        if self.slip.surface_governs and method != "spencer":
            factor = factor_text(spencer, target)
            lines[0] += f" A surface of any shape governs, with {factor} by Spencer's method."
        lines.append(
            f"Its safety factor is {factor_text(self.slip.safety_factor, target)} by {METHOD_NAMES[method]}; "
            f"the target is {target:g}. Without treatment, the lowest factor is "
            f"{factor_text(self.untreated.lowest_safety_factor, target)}."
        )
        if self.slip.surface and not self.slip.surface_governs:
            lines.append(f"Spencer's method gives {factor_text(spencer, target)} on a surface of any shape.")
        if self.slip.surface_governs:
            lines += self.slip.surface_lines()
        elif self.slip.circle:
            lines += sheet_lines(self.slip.reinforcement) if self.slip.section.sheets else []
            lines += [] if self.optimum else [f"Slip governs. {self.slip.circle}."]
        if self.untreated.lowest_safety_factor >= target:
            lines.append("The untreated ground already meets the target.")
        if self.stages:
            costs = (
                f"{name} search {cost_text(trial.cost) if trial else 'none found'}"
                for name, trial in self.by_search.items()
            )
            lines.append(f"Least cost: {', '.join(costs)}.")
        return lines


def cheapest_improvement(case: ImproveCase, *, progress: Progress | None = None) -> Improvement:
    """Find the cheapest ground improvement that reaches the target safety factor.

    The factor of the answer always comes from a full search.

    Parameters
    ----------
    case
        The section, and the treatments to search.
    progress
        A function that is called with the number of sections checked and their total.

    Returns
    -------
    Improvement
        The result of the search.
    """
    judge, variables = Judge(case), case.improve.variables
    designs = {tuple(d.values()): d for d in map(judge.layout.as_built, combinations(variables))}
    trials = _by_rising_cost(judge, list(designs.values()), progress)
    stages = []
    if case.improve.search == "surrogate":
        from softsettle.foundations.improve.surrogate import surrogate_stages

        stages = surrogate_stages(judge, variables)
    shown = cheapest(stages) or cheapest(trials) or _safest(judge, trials)
    design = shown.variables
    return Improvement(
        case,
        judge.slip(None),
        trials,
        stages,
        shown,
        judge.slip(design),
        judge.layout.volume(design),
        reaches_base=design["depth_m"] >= judge.layout.depth_to_base(design),
        assumptions=tuple(input_warnings(case, judge)),
    )


def _by_rising_cost(judge: Judge, designs: list[dict[str, float]], progress: Progress | None) -> list[Trial]:
    """Every design up to the cost of the first safe one. Nothing assumes that more treatment is safer."""
    trials: list[Trial] = []
    least_cost = None
    for design in sorted(designs, key=judge.layout.cost):
        if least_cost is not None and judge.layout.cost(design) > least_cost:
            break
        trials.append(judge.trial(design, judge.factor_below(design, judge.target)))
        if trials[-1].feasible:
            least_cost = trials[-1].cost
        if progress:
            progress(len(trials) if least_cost is None else len(designs), len(designs))
    return trials


def _safest(judge: Judge, trials: list[Trial]) -> Trial:
    """The unsafe section with the highest factor, to within 0.002. Each trial's own is an upper bound."""
    best = judge.trial(trials[-1].variables)
    for trial in sorted(trials, key=lambda trial: trial.utilisation):
        to_beat = best.responses[LOWEST] + 0.002
        if trial.responses[LOWEST] < to_beat:
            break
        if judge.factor_below(trial.variables, to_beat) >= to_beat:
            best = judge.trial(trial.variables)
    return best


def _entry(trial: Trial | None) -> dict[str, float] | None:
    return {**trial.variables, "cost": trial.cost, **trial.responses} if trial else None


def _sizes(design: Values, reaches_base: bool) -> str:
    depth = f"{design['depth_m']:g} m deep" + (" (to the firm base)" if reaches_base else "")
    berm = f", with a berm of {design['berm_m']:g} m" if "berm_m" in design else ""
    zone = f"{design['left_m']:g} m left, {design['right_m']:g} m right and {depth}"
    if (strength := design.get("sheet_kN_m")) is None:
        return zone + berm
    sheet = f"a sheet of {strength:g} kN/m" if strength else "no sheet"
    return f"{zone if design['depth_m'] else 'no treated ground'}{berm}, and {sheet}"
