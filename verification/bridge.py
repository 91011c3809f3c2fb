"""Bridge pier on piles.

The example of Matsuo et al. (1989). Several of its inputs are fitted to the paper's figures, which are
approached and not reproduced (see [the method](bridge.md)). The references are a recomputation from the same
inputs, with 65,536 quasi-random samples. A probability is allowed three standard errors and half the last
digit of its reference. The five of 0.0001 and 0.0002 are too rare to tell from zero singly,
so they are added.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from softsettle.case.reader import read_case
from softsettle.foundations.bridge.case import BridgeCase
from softsettle.foundations.bridge.coupled import axial_softening, foot_movements
from softsettle.foundations.bridge.pier import Portal
from softsettle.foundations.bridge.piles import pile_of
from softsettle.foundations.bridge.risk import RiskModel
from softsettle.foundations.bridge.samples import Samples
from softsettle.foundations.bridge.study import design_bridge
from softsettle.foundations.bridge.uncoupled import fixed_head_sway, safety_factor
from verification.check import ROOT, Check
from verification.jobs import worst
from verification.sources import program

SOURCE = program("Matsuo et al. (1989), recomputed")
KGF_PER_CM2 = 98.0665
CLASSES = ("L2_vertical", "L2_horizontal", "L3_vertical", "L3_horizontal")
# Flange and diameter in cm: the added stress in kgf/cm2, and the probabilities of CLASSES.
TABLE_5 = {
    (2, 20): (610, 0.154, 0.207, 0.040, 0.078),
    (2, 40): (430, 0.011, 0.075, 0.0002, 0.0023),
    (2, 60): (336, 0.0008, 0.020, 0, 0),
    (2, 80): (289, 0.0001, 0.0055, 0, 0),
    (2, 100): (256, 0, 0.0018, 0, 0),
    (4, 20): (474, 0.166, 0.178, 0.040, 0.011),
    (4, 40): (302, 0.011, 0.032, 0.0002, 0),
    (4, 60): (227, 0.0007, 0.0024, 0, 0),
    (4, 80): (193, 0.0001, 0.0001, 0, 0),
    (4, 100): (172, 0, 0, 0, 0),
}


@cache
def _example() -> BridgeCase:
    return read_case(ROOT / "cases" / "bridge.toml", BridgeCase)


def springs() -> list[Check]:
    pile = pile_of(_example(), 0.654)
    secants, computed = [1.582, 1.346, 1.0, 0.458], [axial_softening(mm / 1000) for mm in (0, 5, 15, 50)]
    return [
        Check("654 mm pile: subgrade modulus", SOURCE, 11_940, pile.subgrade_modulus, 0.002, "kN/m³"),
        Check("654 mm pile: axial spring", SOURCE, 200_230, pile.axial_spring, 0.002, "kN/m"),
        Check("654 mm pile: capacity", SOURCE, 8765, pile.capacity, 0.002, "kN"),
        worst(
            "Axial secant at 0, 5, 15 and 50 mm",
            SOURCE,
            secants,
            computed,
            0.002,
            absolute=True,
            without=[1] * 4,
        ),
    ]


def design_load() -> list[Check]:
    """The paper's optimum, with every factor at 1."""
    case, nominal = _example(), Samples(np.ones(1), *np.ones((3, 1, 2)))
    portal, pile = Portal(case, 0.0265), pile_of(case, 0.654)
    feet, _ = foot_movements(case, portal, pile, nominal)
    thrust, _, moment = portal.rigid_reactions[:3]
    return [
        Check("Rigid supports: thrust", SOURCE, 1436, thrust, 0.005, "kN"),
        Check("Rigid supports: base moment", SOURCE, 4643, -moment, 0.005, "kN m"),
        Check("Rigid supports: stress", SOURCE, 147_380, portal.rigid_stress, 0.005, "kPa"),
        Check(
            "That thrust on fixed heads: sway", SOURCE, 0.0109, fixed_head_sway(case, portal, pile), 0.01, "m"
        ),
        Check(
            "Those reactions: worst pile's safety factor",
            SOURCE,
            6.2,
            safety_factor(case, portal, pile),
            0.01,
        ),
        Check("On piles: outward sway", SOURCE, 0.00650, feet[0, 3], 0.01, "m"),
        Check("On piles: settlement", SOURCE, 0.00199, -feet[0, 4], 0.01, "m"),
        Check("On piles: thrust", SOURCE, 831, portal.reactions(nominal.load, feet)[0, 0], 0.01, "kN"),
    ]


def _probability(name: str, *pairs: tuple[float, float]) -> Check:
    """Of the sum of (reference, computed) pairs. References have three decimals, or four below 0.01."""
    chance, computed = map(sum, zip(*pairs, strict=True))
    rounding = sum(5e-4 if reference >= 0.01 else 5e-5 for reference, _ in pairs)
    sampling = 3 * math.sqrt(chance * (1 - chance) / _example().uncertainty.samples)
    return Check(name, SOURCE, chance, computed, sampling + rounding, absolute=True)


def damage_table() -> list[Check]:
    model, checks, rare, unseen = RiskModel(_example()), [], [], []
    for (flange, diameter), (stress, *chances) in TABLE_5.items():
        found, name = model.assess(flange / 100, diameter / 100), f"Flange {flange} cm, piles {diameter} cm"
        checks.append(
            Check(f"{name}: added stress", SOURCE, stress * KGF_PER_CM2, found.added_stress, 0.005, "kPa")
        )
        for damage, chance in zip(CLASSES, chances, strict=True):
            pair = chance, found.probabilities[damage].value
            if chance > 0.0002:
                checks.append(_probability(f"{name}: P({damage.replace('_', ' ')})", pair))
            else:
                (rare if chance else unseen).append(pair)
    return [
        *checks,
        _probability(f"The {len(rare)} probabilities of 0.0001 and 0.0002, added", *rare),
        _probability(f"The {len(unseen)} probabilities of 0, the largest", max(unseen)),
    ]


def optima() -> list[Check]:
    """From a coarse grid and an eighth of the example's samples, to be quick; without the code check."""
    example, grid, checks = _example(), [0.02, 0.025, 0.03], []
    for rule, flange, diameter, cost in (("additive", 0.0243, 0.455, 2690), ("true", 0.0215, 0.478, 2570)):
        case = example.replace(
            design=example.design.replace(
                flange_thickness=grid, pile_diameter=[0.3, 0.6, 0.9], require_code_check=False
            ),
            damage=example.damage.replace(stress=rule),
            uncertainty=example.uncertainty.replace(samples=8192),
        )
        best, name = design_bridge(case).optimum, f"Optimum, {rule} stress"
        assert best is not None
        nearest = min(grid, key=lambda tried: abs(tried - flange))  # what no refinement would give
        checks += [
            Check(f"{name}: flange", SOURCE, flange, best.flange_thickness, 0.02, "m", without=nearest),
            Check(f"{name}: pile diameter", SOURCE, diameter, best.pile_diameter, 0.03, "m"),
            Check(f"{name}: expected cost", SOURCE, cost, best.expected_cost.value, 0.005, "10⁴ yen"),
        ]
    return checks


CHECKS = [springs, design_load, damage_table, optima]
