"""How often a fit's 90 % band holds the truth, on made-up sites read over the first half of their settlement.

    python -m benchmarks.fit_coverage [--trials 100] [--peat]

Each site has lambda, k and pop off by a random factor of up to two. --peat fits the whole section of the peat
embankment to its plate up to day 400 instead, which is slow.
"""

import argparse
import time

import numpy as np

from softsettle.calibration.back_analysis import fit
from softsettle.case.reader import load_case
from softsettle.parallel.workers import Workers
from verification.check import ROOT
from verification.fit import PEAT_FIT, made_up_readings, small_site
from verification.outside import public_data


def trial(item):
    """The forecast and its band as multiples of the true final settlement, and the runs taken."""
    seed, piezometer = item
    case, random = small_site(), np.random.default_rng(seed)
    readings, truth = made_up_readings(case, 2 ** random.uniform(-1, 1, 3), random, piezometer)
    found = fit(case, readings, jobs=1)
    final = found.final("top")
    return [*(final[f"settlement{edge}_m"] / truth for edge in ("_low", "", "_high")), found.calibration.runs]


def coverage(trials):
    print("| Readings | Trials | Truth in band | Within 5 % | Median error | Worst | Band | Most runs |")
    print("|---|---|---|---|---|---|---|---|")
    with Workers(trial) as workers:
        for piezometer, label in ((True, "plate and piezometer"), (False, "plate alone")):
            low, forecast, high, runs = np.transpose(
                workers.map((seed, piezometer) for seed in range(trials))
            )
            error, held = np.abs(forecast - 1), np.mean((low <= 1) & (high >= 1))
            half_band = np.median(high - low) / 2
            print(
                f"| {label} | {trials} | {held:.0%} | {np.mean(error <= 0.05):.0%} "
                f"| {np.median(error):.1%} | {error.max():.1%} | ±{half_band:.1%} | {runs.max():.0f} |"
            )


def peat():
    case, start = (
        load_case(ROOT / "cases" / "peat_embankment.toml").replace(fit=PEAT_FIT),
        time.perf_counter(),
    )
    found = fit(case, public_data("field/tutorial3_plate.csv"), until=400, gauge="plate")
    later, seconds = found.gauges[0].later, time.perf_counter() - start
    print("| Day | Read (m) | Forecast (m) | Later readings in the band | Runs | Time (s) |")
    print("|---|---|---|---|---|---|")
    print(
        f"| {later['last_day']:g} | {later['last_reading']:.3f} | {later['forecast']:.3f} "
        f"| {later['in_band']} of {later['count']} | {found.calibration.runs} | {seconds:.0f} |"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--peat", action="store_true")
    arguments = parser.parse_args()
    peat() if arguments.peat else coverage(arguments.trials)
