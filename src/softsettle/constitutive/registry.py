"""Which law serves each `model` of a case."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from softsettle.case.materials import Material
from softsettle.constitutive.cam_clay import CamClayLaw
from softsettle.constitutive.elastic import ElasticLaw
from softsettle.constitutive.isotache import IsotacheLaw
from softsettle.constitutive.law import Law
from softsettle.constitutive.mohr_coulomb import MohrCoulombLaw
from softsettle.constitutive.sekiguchi_ohta import SekiguchiOhtaLaw

LAWS: dict[str, Callable[[Any, float], Law]] = {
    "elastic": ElasticLaw,
    "sekiguchi-ohta": SekiguchiOhtaLaw,
    "isotache": IsotacheLaw,
    "cam-clay": CamClayLaw,
    "mohr-coulomb": MohrCoulombLaw,
}


def law_for(material: Material, regularisation: float = 1.0) -> Law:
    """The law that a material's `model` names, with its parameters.

    `regularisation` scales whatever the law adds to its equations so that they can be solved.
    """
    return LAWS[material.model](material, regularisation)
