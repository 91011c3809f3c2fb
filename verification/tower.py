"""Tower foundations

The example of Matsui & Tada (1987). The piles' modulus and the use of the top layer's N were fitted to its
printed optima, so matching those is no validation; its printed costs and reliability optima cannot be
reproduced (see [the method](tower.md)). The references are a separate recomputation of the same equations,
and numerical solutions.
"""

from __future__ import annotations

import numpy as np
from scipy.integrate import dblquad, solve_bvp

from softsettle.case.reader import read_case
from softsettle.foundations.tower import TowerCase, check_foundation, design_tower
from softsettle.foundations.tower.checks import required_checks, variance_reduction
from softsettle.foundations.tower.foundation import Foundation
from softsettle.foundations.tower.sway import sway_of
from verification.check import ROOT, Check
from verification.sources import program

RECOMPUTED = program("Matsui & Tada (1987), recomputed")
_OPTIMA = {  # piles: width, diameter, sway in mm, cost, least index in the reliability form
    6: (9, 1.3, 9.98, 1579.9, 7.42),
    8: (7, 1.1, 9.53, 798.0, 6.76),
    9: (6, 1.0, 9.78, 532.6, 6.50),
    12: (7, 0.8, 9.18, 757.8, 6.52),
    16: (5, 0.6, 9.90, 299.7, 6.01),
}


def _example(name: str) -> TowerCase:
    return read_case(ROOT / "cases" / f"{name}.toml", TowerCase)


def optima() -> list[Check]:
    found = {choice.piles: choice for choice in design_tower(_example("tower")).optima}
    checks = []
    for piles, (width, diameter, sway, cost, _) in _OPTIMA.items():
        choice, name = found[piles], f"Optimum of {piles} piles, B = {width} m, D = {diameter} m"
        checks += [
            Check(f"{name}: cost", RECOMPUTED, cost, choice.cost, 0.002, "10⁴ yen"),
            Check(f"{name}: sway", RECOMPUTED, sway, 1000 * choice.checks["sway"].demand, 0.002, "mm"),
        ]
    return checks


def forces_on_nine_piles() -> list[Check]:
    checks = check_foundation(_example("tower"), 9, 6.0, 1.0)
    values = {
        "resistance of a pile to compression": (7699, 3 * checks["pile_compression"].capacity),
        "compression in a pile": (963.3, checks["pile_compression"].demand),
        "resistance of a pile to uplift": (2146, 3 * checks["pile_uplift"].capacity),
        "uplift on a pile": (300.7, checks["pile_uplift"].demand),
        "margin of the block in compression": (57_764, checks["block_compression"].margin),
        "margin of the block in uplift": (2436, checks["block_uplift"].margin),
    }
    return [Check(f"Nine piles: {name}", RECOMPUTED, *pair, 0.002, "kN") for name, pair in values.items()]


def reliability_indices() -> list[Check]:
    case, checks = _example("tower_reliability"), []
    for piles, (width, diameter, *_, index) in _OPTIMA.items():
        each = check_foundation(case, piles, width, diameter)
        least = min(each[name].index for name in required_checks(case))
        checks.append(Check(f"Least index of that optimum of {piles} piles", RECOMPUTED, index, least, 0.005))
    nine = check_foundation(case, 9, 6.0, 1.0)
    return [
        *checks,
        Check("Nine piles: index in compression", RECOMPUTED, 23.2, nine["pile_compression"].index, 0.005),
        Check("Nine piles: index in sway", RECOMPUTED, 9.20, nine["sway"].index, 0.005),
    ]


def closed_forms() -> list[Check]:
    case = _example("tower")
    sway = sway_of(Foundation(case, 9, 6.0, 1.0))
    beam = _beam_on_springs(case.concrete.E * np.pi / 64, sway.subgrade_kN_per_m3, case.loads.shear / 9)
    averaged = 2 * dblquad(lambda a, b: np.exp((a - b) / 1.2), 0, 7, 0, lambda b: b)[0] / 7**2
    return [
        Check(
            "Sway of a long pile",
            program("Beam on springs, by collocation"),
            1000 * beam,
            1000 * sway.sway_m,
            1e-4,
            "mm",
        ),
        Check(
            "Variance reduction over 7 m",
            program("Quadrature of the correlation"),
            averaged,
            variance_reduction(7, 1.2),
            1e-8,
        ),
    ]


def _beam_on_springs(EI: float, spring: float, shear: float) -> float:
    """The sway of a pile 100 m long whose head cannot turn."""
    depth = np.linspace(0, 100, 200)
    solution = solve_bvp(
        lambda _, y: np.vstack([y[1:], -spring / EI * y[:1]]),
        lambda head, tip: np.array([head[1], head[3] - shear / EI, tip[2], tip[3]]),
        depth,
        np.zeros((4, len(depth))),
        tol=1e-9,
    )
    return float(solution.y[0, 0])


CHECKS = [optima, forces_on_nine_piles, reliability_indices, closed_forms]
