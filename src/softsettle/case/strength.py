"""The strength that a material is judged by, where its law does not give one day by day."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from softsettle.case.materials import Clay, Material, MohrCoulomb
from softsettle.case.permeability import typical_permeability
from softsettle.case.stability import Stability, Strength
from softsettle.io.faults import listed
from softsettle.wording.cautions import Caution, assumption

ELASTIC_STRENGTH = Strength(phi=30.0)
"""Assumed for an elastic material: loose sand."""
MOST_BEARING_FACTOR = 100.0
"""A larger one, as of a building with no weight yet, is given as this."""
LOW_BEARING_FACTOR = 2.0
"""Where a case sets no limit, a building with less gets a warning."""
_TIGHT = 0.01  # m/day


def strength_of(name: str, soil: Material, stability: Stability | None) -> Strength | None:
    """That of `[stability.strength]`, else the soil's own, else ELASTIC_STRENGTH. None for a clay."""
    if stability and name in stability.strength:
        return stability.strength[name]
    if isinstance(soil, MohrCoulomb):
        return Strength(c=soil.c, phi=soil.phi)
    return None if isinstance(soil, Clay) else ELASTIC_STRENGTH


def simple_shear_ratio(clay: Clay) -> float:
    """Undrained strength over the equivalent pressure, on Sekiguchi & Ohta's surface in simple shear.

    Any clay without `su_ratio` is checked with this. Of the laws' strengths it is the lowest for usual
    parameters, and the nearest to those measured in the field.
    """
    anisotropy = math.sqrt(3) * clay.stress_ratio_at_rest * clay.irreversibility / (2 * clay.M)
    return clay.M * math.exp(-clay.irreversibility) / (math.sqrt(3) * math.cosh(anisotropy))


def strength_exponent(clay: Clay) -> float:
    """The power of OCR in the clay's undrained strength: `su_exponent`, or else 1 - kappa/lambda."""
    return clay.irreversibility if clay.su_exponent is None else clay.su_exponent


def clay_strength_text(clay: Clay) -> str:
    """The clay's undrained strength in the checks of slip, bearing and piles, and where it comes from."""
    ratio = clay.su_ratio or simple_shear_ratio(clay) * (1 + 2 * clay.K0) / 3
    if clay.su_ratio is None:
        source = "assumed from M and K0, since no measured ratio is given"
    else:
        source = "ratio given; exponent assumed" if clay.su_exponent is None else "given"
    return f"su = {ratio:.3g} x vertical effective stress x OCR^{strength_exponent(clay):.2g} ({source})"


def clay_strength_sources(soils: Mapping[str, Material], stability: Stability | None) -> dict[str, str]:
    """For each clay among `soils`, whether its strength against slip and bearing is "given" or "assumed"."""
    return {
        name: "given" if soil.su_ratio or strength_of(name, soil, stability) else "assumed"
        for name, soil in soils.items()
        if isinstance(soil, Clay)
    }


def is_tight(soil: Material) -> bool:
    """Whether it drains so slowly that it is taken to fail undrained."""
    return 0 < typical_permeability(soil) < _TIGHT


def without_strength(soils: Mapping[str, Material], stability: Stability | None) -> list[str]:
    """The elastic ones among `soils`, if they leave no bearing capacity to judge.

    That is so if all are elastic, or if one is too tight to be taken for sand.
    """
    elastic = [name for name, soil in soils.items() if strength_of(name, soil, stability) is ELASTIC_STRENGTH]
    return elastic if len(elastic) == len(soils) else [n for n in elastic if is_tight(soils[n])]


def assumed_strength_warning(names: Iterable[str]) -> Caution:
    """The warning that the materials with these names were given ELASTIC_STRENGTH."""
    return assumption(
        "strength-assumed",
        "Elastic materials have no strength, so checks of slip and bearing take no cohesion and a "
        f"friction angle of {ELASTIC_STRENGTH.phi:g} degrees for {listed(names, 'and')}.",
        "Give your own in [stability.strength].",
    )
