"""The guided search against the least cost of all designs.

seeded   ten studies of 540 designs each, against full scans
example  the time and the memory of the search of cases/schemes.toml
proof    that no feasible design of that case is over 2 % cheaper than the one found; run `example` first

The scans and the example's answer are kept in `--folder`.
"""

import argparse
import json
import resource
import time
from collections import Counter
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np

import softsettle as ss
from benchmarks.timing import print_table
from softsettle.answers.residual import reporting_handover
from softsettle.errors import AnalysisStopped, InputError
from softsettle.fem.elements import Y
from softsettle.fem.model import Model
from softsettle.fem.newton import Effort
from softsettle.fem.overbuild import overbuild_for
from softsettle.mesh.build import build_mesh
from softsettle.optimize.guided import try_guided
from softsettle.optimize.schemes.analyser import Analyser
from softsettle.optimize.schemes.limits import HANDOVER, RESIDUAL
from softsettle.optimize.schemes.pricing import checked_case
from softsettle.optimize.schemes.search import SchemeSearch
from softsettle.parallel.workers import Workers
from softsettle.search.assurance import NEAR
from softsettle.search.engine import Outcomes
from softsettle.search.grid import cheapest
from softsettle.search.responses import SLIP
from softsettle.simulation.simulate import simulate
from softsettle.stability.section import RunSection
from softsettle.works.fills.levels import Levels

EXAMPLE = Path(__file__).parents[1] / "cases" / "schemes.toml"
GROUNDS = 2
MOST_RUNS, MOST_MEMORY = 80, 2**30
PRICES = {"drain": (1, 8), "column": (4, 50), "fill": (5, 25), "removal": (3, 8), "day": (50, 800)}
LAST_WAIT = "second_lift.wait"


def road(seed):
    """A road on a coarse mesh, with drains or with mixed columns. It has no prices or limits yet."""
    between = np.random.default_rng(seed).uniform
    depth, cv, level = between(5, 10), between(1, 4), between(2.2, 3.0)
    clay = {"model": "isotache", "unit_weight": 15.5, "CR": between(0.15, 0.3), "RR": 0.03, "M": 1.3}
    clay |= {"C_alpha_strain": between(0.004, 0.01), "pop": between(25, 40), "K0": 0.5, "nu": 0.3}
    clay |= {"cv": f"{cv} m2/yr", "ch": f"{2 * cv} m2/yr", "su_ratio": between(0.22, 0.27)}
    zone = {"x": [0, 18], "bottom": -depth, "spacing": 1.5, "pattern": "square"}
    fill = {"material": "fill", "slope": 2}
    surcharge = {"name": "surcharge", "x": [0, 8], "top": level + 1, "days": [70, 90], "removed": [300, 310]}
    return ss.Case.model_validate(
        {
            "ground": {
                **{"x": [0, 40], "surface": 0, "water_level": -0.5, "base": "drained"},
                "layers": [{"material": "clay", "bottom": -depth}],
            },
            "materials": {
                "clay": clay,
                "fill": {"model": "elastic", "unit_weight": 19, "E": 10000, "nu": 0.3},
                "mixed": {
                    "model": "elastic",
                    "unit_weight": 16,
                    "E": between(2e4, 5e4),
                    "nu": 0.3,
                    "k": 1e-4,
                },
            },
            "drains": [{"name": "wicks", **zone, "diameter": 0.06}],
            "columns": [{"name": "columns", **zone, "material": "mixed", "diameter": 0.6}],
            "fills": [
                {"name": "bank", "x": [0, 12], "top": level, "days": [10, 40], **fill},
                {**surcharge, **fill},
            ],
            "answers": {"handover": 320},
            "stability": {
                "method": "bishop",
                "strength": {"fill": {"c": 2, "phi": 35}, "mixed": {"c": 100, "phi": 0}},
            },
            "design": {
                "length": 500,
                "schemes": {"drains": ["wicks"], "columns": ["columns"]},
                "vary": {
                    "wicks.spacing": {"from": 1, "to": 3, "step": 0.5},
                    "columns.spacing": [1.4, 2.0, 2.6, 3.2],
                    "surcharge.top": {"from": level + 0.2, "to": level + 1.4, "step": 0.3},
                    "bank.wait": [0, 60, 120],
                    "surcharge.wait": [40, 120, 240, 400],
                },
            },
            "time": {"end": "30 years", "tolerance": 8},
            "mesh": {"cells": [6, 2]},
        }
    )


class Scanned(SchemeSearch):
    """A search whose analyses are read from a full scan, since prices and limits do not change them."""

    def __init__(self, case, outcomes, guides):
        super().__init__(case, None, 1, None, None)
        self._outcomes, self._guides = outcomes, guides

    def analyser(self):
        return lambda design: self._outcomes[self.analysed_as(design)]

    def guides(self, designs, notes):
        return self._guides


def scan(seed, folder, jobs):
    """A road, the outcome of each of its designs, and their guides."""
    with SchemeSearch(road(seed), folder / f"road-{seed}", jobs, None, None) as search:
        search.try_designs(designs := search.pricing.alternatives.designs())
        return search.case, search.saved, search.guides(designs, Outcomes())


def priced(case, prices, limits):
    """The prices are in the order of `PRICES`."""
    (drains,), (columns,), (bank, surcharge) = case.drains, case.columns, case.fills
    of_drains, of_columns, of_fill, of_removal, of_a_day = prices
    return case.replace(
        drains=[drains.replace(price=of_drains)],
        columns=[columns.replace(price=of_columns)],
        fills=[bank.replace(price=of_fill), surcharge.replace(price=of_fill, removal_price=of_removal)],
        design=case.design.replace(limits=limits, prices={"day": of_a_day}),
    )


def drawn_study(case, outcomes, seed):
    """The road with prices and limits, and its optimum. No search has a say in which are drawn.

    They are drawn until the scheme whose turn it is wins, with its spacing and two other variables inside
    their ranges, and with at least 30 cheaper designs that break a limit.
    """
    between, winner = np.random.default_rng(seed).uniform, list(case.design.schemes)[seed % 2]
    units = [Scanned(priced(case, row, {}), outcomes, {}) for row in np.eye(len(PRICES)).tolist()]
    designs = (alternatives := units[0].pricing.alternatives).designs()
    quantities = np.array([[unit.cost(design) for unit in units] for design in designs])
    found = [{} if it.failure else it.responses for it in map(units[0].analyser(), designs)]
    residual, slip, day = (
        np.array([it.get(name, np.nan) for it in found]) for name in (RESIDUAL, SLIP, HANDOVER)
    )
    for _ in range(100_000):
        prices = between(*np.transpose(list(PRICES.values())))
        most, least, latest = between(0.02, 0.15), between(1.2, 1.6), between(450, 750)
        costs, feasible = quantities @ prices, (residual <= most) & (slip >= least) & (day <= latest)
        row = np.where(feasible, costs, np.inf).argmin()
        if feasible[row] and designs[row]["scheme"] == winner and (costs < costs[row]).sum() >= 30:
            variables = alternatives.variables_in(winner)
            spacing, *others = (it.values[0] < designs[row][it.key] < it.values[-1] for it in variables)
            if spacing and sum(others) >= 2:
                limits = {"residual_settlement": most, "safety_factor": least, "handover": latest}
                return priced(case, prices.tolist(), limits), designs[row]
    raise SystemExit(f"No prices and limits were found for study {seed}.")


def searched(scans, budget, seed):
    """The optimum's scheme, the analyses made, the share over the least cost, and the stated chances."""
    case, outcomes, guides = scans[seed // 2 % len(scans)]
    case, best = drawn_study(case, outcomes, seed)
    search = Scanned(case, outcomes, guides)
    designs = search.pricing.alternatives.designs()
    chances, _ = try_guided(search, designs, budget, seed).assurance(search, designs)
    found = cheapest(search.trial(it) for it in designs if search.knows(it))
    excess = found.cost / search.cost(best) - 1 if found else np.inf
    return best["scheme"], search.analysed, excess, chances


def seeded(options):
    scans = [scan(seed, options.folder, options.jobs) for seed in range(GROUNDS)]
    with Workers(partial(searched, scans, options.budget), jobs=options.jobs, joins_in=True) as workers:
        rows = workers.map(range(options.count))
    print_table(
        f"Seeded prices and limits, on {GROUNDS} roads.",
        "Study | Cheapest | Analyses | Over the least cost | Stated chance of a cheaper design",
        (
            f"{seed} | {scheme} | {analyses} | {100 * excess:.2f} % | {100 * chances.cheaper:.0f} %"
            for seed, (scheme, analyses, excess, chances) in enumerate(rows)
        ),
    )
    _, _, excesses, chances = map(np.array, zip(*rows, strict=True))
    print(f"Within 2 % in {(excesses <= NEAR).sum()} of {len(rows)}; the target is 9 of 10.")
    stated = chances[:, 0].sum()
    print(f"It missed a cheaper one in {(excesses > 0).sum()}; the stated chances add up to {stated:.1f}.")


def seconds_of(task, *arguments, **options):
    started = time.perf_counter()
    answer = task(*arguments, **options)
    return time.perf_counter() - started, answer


def example(options):
    """A single run is each scheme as typed, in this process, so neither side counts the start of Python."""
    case, runs = ss.load_case(EXAMPLE), {}
    ss.run(case)
    for name, works in case.design.schemes.items():
        alone = case.replace(design=case.design.replace(schemes={name: works} | case.design.schemes))
        runs[name] = round(min(seconds_of(ss.run, alone)[0] for _ in range(2)), 2)
    seconds, study = seconds_of(ss.design, case, jobs=options.jobs)
    (options.folder / "example.json").write_text(json.dumps(study.optimum))
    peak = max(resource.getrusage(it).ru_maxrss for it in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(study, f"Seconds of a run: {runs}", sep="\n")
    print(
        f"The search took {seconds:.0f} s for {study.analysed} analyses, which is "
        f"{seconds / np.mean(list(runs.values())):.0f} mean runs; the target is {MOST_RUNS} on two cores."
    )
    print(f"Peak memory: {peak / 2**10:.0f} MiB; the target is {MOST_MEMORY / 2**20:.0f}.")


class Prover:
    """Says what rules out each of some designs that differ only in their last wait, or None if nothing does.

    A design is followed only until it breaks a limit. Nothing is inferred from one design to another, except
    over the days on which they are the same.
    """

    def __init__(self):
        self._search = SchemeSearch(ss.load_case(EXAMPLE), None, 1, None, None)
        self._limits, self._analyser = self._search.case.design.limits, Analyser(self._search.case)

    def __call__(self, designs):
        try:
            cases = [
                reporting_handover(checked_case(self._search.pricing.alternatives, it)) for it in designs
            ]
            mesh = build_mesh(cases[0])
        except InputError:
            return [self._whole_analysis(design) for design in designs]
        built = simulate(
            cases[0], mesh, march=partial(self._analyser.steps, until=cases[0].fills[-1].days[1])
        )
        if built.stopped or RunSection(built).critical(built.frames[-1]).factor < self._limits.safety_factor:
            return ["slip as the last lift ends"] * len(designs)
        return [
            self._later(case, mesh) or self._whole_analysis(it)
            for it, case in zip(designs, cases, strict=True)
        ]

    def _later(self, case, mesh):
        model = Model(case, mesh, overbuild_for(case, mesh))
        levels, gauge = Levels(model), np.hypot(*(mesh.nodes - case.gauges[0].at).T).argmin()
        least = -np.inf
        try:
            for state in self._analyser.steps(model, effort=Effort()):
                levels.read(state)
                if state.day == case.answers.handover:
                    least = state.nodal[gauge, Y] - self._limits.residual_settlement
                    if any(top.is_trimmed and top.is_short for top in levels.found(state)):
                        return "the level at handover"
                if state.nodal[gauge, Y] < least:
                    return "settlement after handover"
        except AnalysisStopped:
            return "the ground fails"

    def _whole_analysis(self, design):
        self._search.saved.add(self._search.analysed_as(design), self._analyser(design))
        return None if self._search.trial(design).feasible else "a whole analysis"


def proof(options):
    found = json.loads((options.folder / "example.json").read_text())["cost"]
    search = SchemeSearch(ss.load_case(EXAMPLE), None, 1, None, None)
    designs = search.pricing.alternatives.designs()
    cheaper = [it for it in designs if search.may_be_feasible(it) and search.cost(it) * (1 + NEAR) < found]
    groups = [list(same) for _, same in groupby(cheaper, lambda it: it | {LAST_WAIT: 0})][:: options.every]
    print(
        f"{len(cheaper)} designs are over 2 % cheaper than {found:,.0f}, and are handed over in time.",
        flush=True,
    )
    reasons = Counter()
    with Workers(Prover(), jobs=options.jobs, joins_in=True) as workers:
        for index, own in workers.as_they_end(groups):
            reasons.update(own)
            for design in (it for it, reason in zip(groups[index], own, strict=True) if reason is None):
                print(f"Feasible, at {search.cost(design):,.0f}: {design}", flush=True)
    feasible = reasons.pop(None, 0)
    print_table(
        "What rules them out.", "Limit | Designs", (f"{why} | {n}" for why, n in reasons.most_common())
    )
    print(
        f"{feasible} of the {sum(map(len, groups))} that were tried are feasible; the target is none of all."
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (seeded, example, proof)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--folder", type=Path, default=Path("schemes-benchmark"))
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--count", type=int, default=10, help="of seeded studies")
    parser.add_argument("--budget", type=int, default=100, help="a small one tests the stated chances")
    parser.add_argument("--every", type=int, default=1, help="try only one in so many of the proof's designs")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    parts[options.part](options)
