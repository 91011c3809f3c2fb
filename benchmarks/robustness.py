"""Run seeded random jobs on default settings, and refine a sample of them.

python -m benchmarks.robustness [--jobs 500] [--refined 50] [--kind axial]

The kind "mixed" takes the others in turn, and gives two jobs in three isotache clay.
"""

import argparse
import time
from dataclasses import dataclass
from functools import partial

import numpy as np

from benchmarks.random_buildings import building_job
from benchmarks.random_ground import ground_job
from benchmarks.random_isotache import isotache_job, with_isotache
from benchmarks.random_jobs import random_job
from benchmarks.random_piles import piled_job
from benchmarks.random_works import axial_job, columns_job, reinforced_job
from benchmarks.timing import print_table
from softsettle.parallel.workers import Workers
from softsettle.simulation.simulate import simulate
from softsettle.stability.factors import safety_factors

SAFE = 1.3
HEADINGS = "Kind | Stable jobs that finish | Other jobs that stop | Solver time: median; longest"
WORKS = {
    "plain": random_job,
    "piles": piled_job,
    "axial": axial_job,
    "reinforced": reinforced_job,
    "ground": ground_job,
    "buildings": building_job,
}


def mixed_job(seed):
    turn, kind = divmod(seed, len(WORKS))
    case = list(WORKS.values())[kind](seed)
    return with_isotache(case, seed) if turn % 3 else case


KINDS = WORKS | {"isotache": isotache_job, "mixed": mixed_job, "columns": columns_job}


@dataclass
class Ending:
    seed: int
    seconds: float
    safety_factor: float
    """The lowest against slip or bearing up to the last day reached; infinite if nothing drives either."""
    settlement: float
    stop: str
    finite: bool
    over_bishop: float
    """The lowest factor against slip over the lowest of Bishop's circles; NaN if there is none."""


def analyse(seed, refined=False, kind="plain"):
    case = KINDS[kind](seed)
    if refined:
        case = case.replace(mesh=case.mesh.replace(refine=2), time=case.time.replace(tolerance=0.25))
    started = time.process_time()
    result = simulate(case, fields=not refined)
    seconds = time.process_time() - started
    fields = [values for frame in result.frames for values in vars(frame).values() if values is not None]
    settlement = result.history["centre.settlement_m"]
    safety = safety_factors(result)
    factor = np.nanmin([np.inf, *safety.factors])
    circles = [circle.safety_factor for circle in safety.circles if circle]
    over_bishop = float(factor / min(circles, default=np.nan))
    if case.building:
        factor = np.nanmin([factor, *result.history["beam.bearing_factor"]])
    finite = all(np.isfinite(values).all() for values in [settlement, *fields])
    stop = str(result.stopped or "")
    return Ending(seed, seconds, float(factor), float(settlement[-1]), stop, finite, over_bishop)


def _all(task, seeds):
    endings = []
    with Workers(task) as workers:
        for _, ending in workers.as_they_end(seeds):
            print(ending, flush=True)
            endings.append(ending)
    return sorted(endings, key=lambda ending: ending.seed)


def _counts(endings):
    stable = [not ending.stop for ending in endings if ending.safety_factor > SAFE]
    others = [bool(ending.stop) for ending in endings if ending.safety_factor <= SAFE]
    seconds = [ending.seconds for ending in endings]
    times = f"{np.median(seconds):.1f} s; {max(seconds):.0f} s"
    return f"{sum(stable)} of {len(stable)} | {sum(others)} of {len(others)} | {times}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--jobs", type=int, default=500)
    parser.add_argument("--refined", type=int, default=50)
    parser.add_argument("--kind", choices=KINDS, default="mixed")
    options = parser.parse_args()
    endings = _all(partial(analyse, kind=options.kind), range(options.first, options.first + options.jobs))
    groups = {options.kind: endings}
    if options.kind == "mixed":
        groups |= {kind: [e for e in endings if e.seed % len(WORKS) == i] for i, kind in enumerate(WORKS)}
    rows = (f"{kind} | {_counts(group)}" for kind, group in groups.items() if group)
    print_table(f"A stable job has safety factors above {SAFE}.", HEADINGS, rows)

    failed = [ending for ending in endings if ending.safety_factor < 1]
    print("| Figure | Measured |\n|---|---|")
    print(f"| Jobs with NaN in their results | {sum(not ending.finite for ending in endings)} |")
    print(f"| Jobs with a factor under 1 that finish | {sum(not e.stop for e in failed)} of {len(failed)} |")
    if ratios := [ending.over_bishop for ending in endings if np.isfinite(ending.over_bishop)]:
        spread = "; ".join(f"{ratio:.2f}" for ratio in np.percentile(ratios, [0, 50, 100]))
        print(f"| Spencer's factor over Bishop's in {len(ratios)} jobs: least; median; most | {spread} |")

    finished = [ending for ending in endings if ending.safety_factor > SAFE and not ending.stop]
    sample = finished[: options.refined]
    if sample:
        finer = _all(partial(analyse, refined=True, kind=options.kind), [ending.seed for ending in sample])
        changes = np.array(
            [
                np.inf if b.stop else abs(a.settlement / b.settlement - 1)
                for a, b in zip(sample, finer, strict=True)
            ]
        )
        print(
            f"| Final settlement moves under 2 % when refined | {(changes < 0.02).sum()} of {len(sample)} |"
        )
        print(f"| That change: median; largest | {np.median(changes):.2%}; {changes.max():.2%} |")


if __name__ == "__main__":
    main()
