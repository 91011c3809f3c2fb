"""The keys of `[materials.NAME]`."""

from __future__ import annotations

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softsettle.io.faults import BadKey
from softsettle.io.schema import Modulus, Positive, Table
from softsettle.io.units import Degrees, Number, Permeability, Rate, Stress, UnitWeight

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
    pile_beta: Annotated[Number, Field(ge=0)] | None = None
    pile_shaft: Annotated[Stress, Field(ge=0)] | None = None
    pile_base: Annotated[Stress, Field(ge=0)] | None = None

    @property
    def weight_below_water(self) -> float:
        """Total unit weight below the water level, kN/m3."""
        return self.saturated_unit_weight or self.unit_weight

    @property
    def earth_pressure_in_situ(self) -> float:
        """Horizontal over vertical effective stress at the start."""
        return self.Ki or self.nu / (1 - self.nu)

    @property
    def creep_slope(self) -> float:
        """The strain that creep adds per unit of ln(time); zero for a soil that does not creep."""
        return 0.0

    @property
    def creeps(self) -> bool:
        """Whether it strains under a constant effective stress."""
        return self.creep_slope > 0

    @model_validator(mode="after")
    def _has_one_shaft_resistance(self) -> Self:
        if self.pile_beta is not None and self.pile_shaft is not None:
            raise BadKey("pile_shaft", "pile_beta is given too; keep only one of the two")
        return self

    @model_validator(mode="after")
    def _flow_has_its_base(self) -> Self:
        for key in ("kh", "Ck"):
            if getattr(self, key) is not None and self.k is None:
                raise BadKey(key, "without k the soil drains freely; add k, the vertical permeability")
        if self.Ck is not None and self.e0 is None:
            raise BadKey("Ck", "permeability can follow the void ratio only from a known start; add e0")
        return self


class Elastic(Soil):
    """Linear isotropic soil, which never fails. `E` is the drained Young's modulus, kPa."""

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
        """Horizontal over vertical effective stress on day 0: `Ki`, or else Jaky's 1 - sin phi."""
        return self.Ki or 1 - math.sin(math.radians(self.phi))

    @model_validator(mode="after")
    def _has_strength(self) -> Self:
        if self.c == 0 and self.phi == 0:
            raise BadKey("phi", "with c = 0 too the soil has no strength; give c or phi above zero")
        return self

    @model_validator(mode="after")
    def _dilates_within_its_friction(self) -> Self:
        if self.psi > self.phi:
            raise BadKey("psi", f"the dilation angle must not exceed phi = {self.phi:g}; lower it")
        return self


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
        """Horizontal over vertical effective stress on day 0: `Ki`, or else `K0`."""
        return self.Ki or self.K0

    def preconsolidation(self, vertical_stress: float) -> float:
        """Vertical preconsolidation pressure, kPa, where the effective stress is `vertical_stress`."""
        if self.sigma_p is not None:
            return max(self.sigma_p, vertical_stress)
        return vertical_stress * (self.ocr or 1.0) + (self.pop or 0.0)

    @model_validator(mode="after")
    def _has_one_compression_slope(self) -> Self:
        _require_one("lambda", self.lambda_, "Cc", self.Cc)
        return self

    @model_validator(mode="after")
    def _has_one_swelling_slope(self) -> Self:
        _require_one("kappa", self.kappa, "Cs", self.Cs)
        return self

    @model_validator(mode="after")
    def _swells_less_than_it_compresses(self) -> Self:
        if self.swelling_slope >= self.compression_slope > 0:
            key, bound, scale = ("kappa", "lambda", 1.0) if self.kappa else ("Cs", "Cc", math.log(10))
            raise BadKey(
                key,
                f"{key} must be below {bound} = {self.compression_slope * scale:.4g}, since clay swells less "
                "than it compresses; lower it, or see whether the two are swapped",
            )
        return self

    @model_validator(mode="after")
    def _has_at_most_one_history(self) -> Self:
        given = [key for key in ("ocr", "pop", "sigma_p") if getattr(self, key) is not None]
        if len(given) > 1:
            raise BadKey(given[1], f"{given[0]} is given too; keep only one of ocr, pop and sigma_p")
        return self


def _require_one(slope: str, per_ln: float | None, index: str, per_log10: float | None) -> None:
    if per_ln is None and per_log10 is None:
        raise BadKey(slope, f"this key is missing; give {slope}, or {index} = 2.303 {slope}")
    if per_ln is not None and per_log10 is not None:
        raise BadKey(index, f"{slope} is given too, and {index} = 2.303 {slope}; keep only one")


class CamClay(Clay):
    """A critical-state clay that does not creep."""

    model: Literal["cam-clay"] = "cam-clay"


class SekiguchiOhta(Clay):
    """Without `alpha` and `v0` it does not creep."""

    model: Literal["sekiguchi-ohta"] = "sekiguchi-ohta"
    alpha: Positive | None = None
    v0: Annotated[Rate, Field(gt=0)] | None = None

    @property
    def creep_slope(self) -> float:
        """`alpha`, or zero without it."""
        return self.alpha or 0.0

    @model_validator(mode="after")
    def _creeps_or_not(self) -> Self:
        if (self.alpha is None) != (self.v0 is None):
            lacking = "alpha" if self.alpha is None else "v0"
            raise BadKey(lacking, "this key is missing; give both alpha and v0 for creep, or neither")
        return self


Material = Annotated[Elastic | SekiguchiOhta | CamClay | MohrCoulomb, Field(discriminator="model")]
