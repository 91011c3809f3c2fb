"""Treated ground as one uniform material per layer, after Yamamoto & Shiozawa (1979), eqs. 2.5 to 2.10."""

from __future__ import annotations

import math

from softsettle.foundations.improve.case import DeepMixing, ImproveCase, Replacement, SandPiles
from softsettle.foundations.slip.case import SlipMaterial

CLAY_PHI = 20.0
"""Degrees. A cohesive soil with less friction than this sheds load to the piles."""


def is_clay(soil: SlipMaterial) -> bool:
    """Whether `stress_ratio` applies to the soil."""
    return bool(soil.c or soil.c_gradient) and soil.phi < CLAY_PHI


def treated_layers(case: ImproveCase) -> list[tuple[str, SlipMaterial]]:
    """The name and material of each layer once it is treated. What is rigid stays as it is."""
    treatment, layers = case.improve.treatment, []
    for layer in case.ground.layers:
        name, soil = layer.material, case.materials[layer.material]
        if soil.rigid:
            layers.append((name, soil))
        elif isinstance(treatment, Replacement):
            layers.append((treatment.material, case.materials[treatment.material]))
        elif isinstance(treatment, SandPiles):
            layers.append(
                (f"{name} with piles", _with_piles(soil, case.materials[treatment.material], treatment))
            )
        else:
            layers.append((f"{name}, mixed", _mixed(soil, treatment.strength[name], treatment)))
    return layers


def _with_piles(soil: SlipMaterial, sand: SlipMaterial, piles: SandPiles) -> SlipMaterial:
    share = piles.area_ratio

    def blend(of_sand: float, of_soil: float) -> float:
        return share * of_sand + (1 - share) * of_soil

    # Each part's friction counts by its share of the stress.
    ratio = piles.stress_ratio if piles.stress_ratio and is_clay(soil) else 1.0
    friction = blend(ratio * math.tan(math.radians(sand.phi)), math.tan(math.radians(soil.phi)))
    friction /= blend(ratio, 1.0)
    cohesion_kept = 1 - share if soil.phi or piles.stress_ratio else 0.0
    return soil.replace(
        unit_weight=blend(sand.unit_weight, soil.unit_weight),
        saturated_unit_weight=blend(sand.weight_below_water, soil.weight_below_water) or None,
        c=cohesion_kept * soil.c,
        c_gradient=cohesion_kept * soil.c_gradient,
        phi=math.degrees(math.atan(friction)),
    )


def _mixed(soil: SlipMaterial, strength: float, mixing: DeepMixing) -> SlipMaterial:
    kept = (1 - mixing.area_ratio) * mixing.mobilised
    return soil.replace(
        c=mixing.area_ratio * strength + kept * soil.c, c_gradient=kept * soil.c_gradient, phi=0.0
    )
