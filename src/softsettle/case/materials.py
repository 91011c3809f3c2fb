"""The keys of `[materials.NAME]`."""

from __future__ import annotations

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softsettle.case.schema import Modulus, Table
from softsettle.case.units import Degrees, Number, Permeability, Rate, Stress, UnitWeight

Positive = Annotated[Number, Field(gt=0)]
PoissonsRatio = Annotated[Number, Field(ge=0, lt=0.5)]


class Soil(Table):
    """Weight and permeability, which pair with any soil law. Without `k` a soil drains freely."""

    unit_weight: UnitWeight = Field(ge=0)
    saturated_unit_weight: Annotated[UnitWeight, Field(gt=0)] | None = None
    k: Annotated[Permeability, Field(gt=0)] | None = None
    kh: Annotated[Permeability, Field(gt=0)] | None = None
    Ck: Positive | None = None
    e0: Positive | None = None
    nu: PoissonsRatio
    Ki: Positive | None = None

    @property
    def weight_below_water(self) -> float:
        """Total unit weight below the water level, kN/m3."""
        return self.saturated_unit_weight or self.unit_weight

    @property
    def earth_pressure_in_situ(self) -> float:
        """Horizontal over vertical effective stress at the start."""
        return self.Ki or self.nu / (1 - self.nu)


class Elastic(Soil):
    model: Literal["elastic"] = "elastic"
    E: Modulus


class MohrCoulomb(Soil):
    """Elastic, perfectly plastic fill or sand. `tension` is its tensile strength."""

    model: Literal["mohr-coulomb"] = "mohr-coulomb"
    E: Modulus
    c: Stress = Field(ge=0)
    phi: Degrees = Field(ge=0, le=60)
    psi: Degrees = Field(default=0.0, ge=0)
    tension: Stress = Field(default=0.0, ge=0)

    @property
    def earth_pressure_in_situ(self) -> float:
        return self.Ki or 1 - math.sin(math.radians(self.phi))


class Clay(Soil):
    """What the critical-state laws share."""

    lambda_: Positive | None = Field(default=None, alias="lambda")
    kappa: Positive | None = None
    Cc: Positive | None = None
    Cs: Positive | None = None
    e0: Positive
    M: Number = Field(gt=0, lt=3)
    K0: Positive
    ocr: Annotated[Number, Field(ge=1)] | None = None
    pop: Annotated[Stress, Field(ge=0)] | None = None
    sigma_p: Modulus | None = None

    @property
    def compression_slope(self) -> float:
        """Lambda, from whichever of `lambda` and `Cc` was given."""
        return self.lambda_ or (self.Cc or 0.0) / math.log(10)

    @property
    def swelling_slope(self) -> float:
        """Kappa, from whichever of `kappa` and `Cs` was given."""
        return self.kappa or (self.Cs or 0.0) / math.log(10)

    @property
    def earth_pressure_in_situ(self) -> float:
        return self.Ki or self.K0

    def preconsolidation(self, vertical_stress: float) -> float:
        """Vertical preconsolidation pressure, kPa, where the effective stress is `vertical_stress`."""
        if self.sigma_p is not None:
            return max(self.sigma_p, vertical_stress)
        return vertical_stress * (self.ocr or 1.0) + (self.pop or 0.0)

    @model_validator(mode="after")
    def _swells_less_than_it_compresses(self) -> Self:
        if self.swelling_slope >= self.compression_slope:
            raise ValueError("kappa must be below lambda")
        return self


class CamClay(Clay):
    model: Literal["cam-clay"] = "cam-clay"


class SekiguchiOhta(Clay):
    """Without `alpha` and `v0` it does not creep."""

    model: Literal["sekiguchi-ohta"] = "sekiguchi-ohta"
    alpha: Positive | None = None
    v0: Annotated[Rate, Field(gt=0)] | None = None


Material = Annotated[Elastic | SekiguchiOhta | CamClay | MohrCoulomb, Field(discriminator="model")]
