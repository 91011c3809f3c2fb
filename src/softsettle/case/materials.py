"""The keys of `[materials.NAME]`."""

from __future__ import annotations

import math
from typing import Annotated, ClassVar, Literal, Self, TypeVar

import numpy as np
from pydantic import Field, model_validator

from softsettle.arrays import Floats
from softsettle.io.faults import BadKey, listed
from softsettle.io.schema import Modulus, Positive, Table
from softsettle.io.units import Days, Degrees, Diffusivity, Number, Permeability, Rate, Stress, UnitWeight

PoissonsRatio = Annotated[Number, Field(ge=0, lt=0.5)]
CreepIndex = Annotated[Number, Field(ge=0)]
Ratio = TypeVar("Ratio", float, Floats)

LN10 = math.log(10)

_PER_LOG_CYCLE = {"Cc", "Cs", "C_alpha", "CR", "RR", "C_alpha_strain"}
_OF_VOID_RATIO = {"lambda": "CR", "Cc": "CR", "kappa": "RR", "Cs": "RR", "C_alpha": "C_alpha_strain"}
"""Slopes that are of void ratio, each with the key that gives it in strain."""
_COMPRESSION_LIKE = {"kappa": "lambda", "Cs": "Cc", "RR": "CR", "a": "b", "alpha": "lambda/(1 + e0)"}
_COMPRESSION_LIKE |= {"C_alpha": "Cc", "C_alpha_strain": "CR", "c": "b"}
"""The slope of normal compression that is in the same terms as each of these."""


class Soil(Table):
    """Weight and permeability, which pair with any soil law. Without `k` or `cv` it drains freely."""

    unit_weight: UnitWeight = Field(ge=0)
    saturated_unit_weight: Annotated[UnitWeight, Field(gt=0)] | None = None
    k: Annotated[Permeability, Field(gt=0)] | None = None
    kh: Annotated[Permeability, Field(gt=0)] | None = None
    cv: Annotated[Diffusivity, Field(gt=0)] | None = None
    ch: Annotated[Diffusivity, Field(gt=0)] | None = None
    Ck: Positive | None = None
    e0: Positive | None = None
    nu: PoissonsRatio
    Ki: Positive | None = None
    pile_beta: Annotated[Number, Field(ge=0)] | None = None
    pile_shaft: Annotated[Stress, Field(ge=0)] | None = None
    pile_base: Annotated[Stress, Field(ge=0)] | None = None
    pile_lateral: Annotated[Stress, Field(ge=0)] | None = None

    @property
    def weight_below_water(self) -> float:
        """Total unit weight below the water level, kN/m3."""
        return self.saturated_unit_weight or self.unit_weight

    @property
    def earth_pressure_in_situ(self) -> float:
        """Horizontal over vertical effective stress at the start."""
        return self.Ki or self.nu / (1 - self.nu)

    @property
    def consolidates(self) -> bool:
        """Whether it holds excess pore pressure, and does not drain freely."""
        return self.k is not None or self.cv is not None

    @property
    def in_natural_strain(self) -> bool:
        """Whether its slopes are of natural strain, -ln(volume / first volume)."""
        return False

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
    def _has_one_vertical_flow(self) -> Self:
        _refuse_two(self, ("k", "cv"), "the vertical permeability")
        return self

    @model_validator(mode="after")
    def _has_one_horizontal_flow(self) -> Self:
        _refuse_two(self, ("kh", "ch"), "the horizontal permeability")
        return self

    @model_validator(mode="after")
    def _flow_has_its_base(self) -> Self:
        for key in ("kh", "ch", "Ck"):
            if getattr(self, key) is not None and not self.consolidates:
                raise BadKey(key, "without k or cv the soil drains freely; add k or cv, for vertical flow")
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
    """What the critical-state laws share.

    With `su_ratio`, the checks of slip, bearing and piles take the undrained strength as `su_ratio` times the
    vertical effective stress times OCR to the power `su_exponent`.
    """

    _COMPRESSION: ClassVar[tuple[str, ...]] = ("lambda", "Cc", "CR")
    _SWELLING: ClassVar[tuple[str, ...]] = ("kappa", "Cs", "RR")

    lambda_: Positive | None = Field(default=None, alias="lambda")
    kappa: Positive | None = None
    Cc: Positive | None = None
    Cs: Positive | None = None
    CR: Positive | None = None
    RR: Positive | None = None
    M: Number = Field(gt=0, lt=3)
    K0: Positive
    ocr: Annotated[Number, Field(ge=1)] | None = None
    pop: Annotated[Stress, Field(ge=0)] | None = None
    sigma_p: Modulus | None = None
    su_ratio: Annotated[Number, Field(gt=0, le=1)] | None = None
    su_exponent: Annotated[Number, Field(ge=0, le=1)] | None = None

    @property
    def compression_slope(self) -> float:
        """Lambda: the fall of void ratio per ln of stress in normal compression. Without `e0`, lambda*."""
        return self.lambda_ or (self.Cc or 0.0) / LN10 or self.lambda_star * (1 + (self.e0 or 0.0))

    @property
    def swelling_slope(self) -> float:
        """Kappa: the change of void ratio per ln of stress in swelling. Without `e0`, kappa*."""
        return self.kappa or (self.Cs or 0.0) / LN10 or self.kappa_star * (1 + (self.e0 or 0.0))

    @property
    def lambda_star(self) -> float:
        """Strain per ln of stress in normal compression, from whichever key gives it."""
        return self._strain_per_ln(self._COMPRESSION)

    @property
    def kappa_star(self) -> float:
        """Strain per ln of stress in swelling, from whichever key gives it."""
        return self._strain_per_ln(self._SWELLING)

    @property
    def usual_K0(self) -> float:
        """Jaky's 1 - sin phi, with phi from `M`."""
        return 1 - 3 * self.M / (6 + self.M)

    @property
    def stress_ratio_at_rest(self) -> float:
        """q/p in one-dimensional normal compression, from `K0`."""
        return stress_ratio(self.K0)

    @property
    def inclination(self) -> float | None:
        """q/p on the axis of its elliptic yield surface; None if it has Sekiguchi & Ohta's surface."""
        return None

    @property
    def irreversibility(self) -> float:
        """The share of normal compression that unloading does not give back: 1 - kappa/lambda."""
        return 1 - self.kappa_star / self.lambda_star

    @property
    def earth_pressure_in_situ(self) -> float:
        """Horizontal over vertical effective stress on day 0: `Ki`, or else `K0`."""
        return self.Ki or self.K0

    def preconsolidation(self, vertical_stress: Ratio) -> Ratio:
        """Vertical preconsolidation pressure, kPa, where the effective stress is `vertical_stress`."""
        if self.sigma_p is not None:
            return np.maximum(self.sigma_p, vertical_stress)
        return vertical_stress * (self.ocr or 1.0) + (self.pop or 0.0)

    def _strain_per_ln(self, keys: tuple[str, ...]) -> float:
        return next((self._as_strain_per_ln(*given) for given in _given(self, keys).items()), 0.0)

    def _as_strain_per_ln(self, key: str, value: float) -> float:
        per_ln = value / LN10 if key in _PER_LOG_CYCLE else value
        return per_ln / (1 + (self.e0 or 0.0)) if key in _OF_VOID_RATIO else per_ln

    @model_validator(mode="after")
    def _has_one_compression_slope(self) -> Self:
        _require_one(self, self._COMPRESSION, "the slope of normal compression")
        return self

    @model_validator(mode="after")
    def _has_one_swelling_slope(self) -> Self:
        _require_one(self, self._SWELLING, "the slope of swelling")
        return self

    @model_validator(mode="after")
    def _has_its_void_ratio(self) -> Self:
        if self.e0 is None and (keys := list(_given(self, tuple(_OF_VOID_RATIO)))):
            raise BadKey(
                "e0",
                f"this key is missing; add it, or in place of {listed(keys, 'and')} give "
                f"{listed((_OF_VOID_RATIO[key] for key in keys), 'and')}, in strain per log cycle",
            )
        return self

    @model_validator(mode="after")
    def _swells_less_than_it_compresses(self) -> Self:
        self._require_below_compression(self._SWELLING, "clay swells less than it compresses")
        return self

    def _require_below_compression(self, keys: tuple[str, ...], reason: str) -> None:
        if self.e0 is None and _given(self, tuple(_OF_VOID_RATIO)):
            return
        if self._strain_per_ln(keys) >= self.lambda_star > 0:
            key = next(iter(_given(self, keys)))
            bound = self.lambda_star / self._as_strain_per_ln(key, 1.0)
            raise BadKey(
                key,
                f"{key} must be below {_COMPRESSION_LIKE[key]} = {bound:.4g}, since {reason}; lower it, "
                "or see whether the two are swapped",
            )

    @model_validator(mode="after")
    def _has_a_ratio_for_its_exponent(self) -> Self:
        if self.su_exponent is not None and self.su_ratio is None:
            raise BadKey("su_exponent", "this is used only with su_ratio; add su_ratio, or remove this key")
        return self

    @model_validator(mode="after")
    def _has_at_most_one_history(self) -> Self:
        given = [key for key in ("ocr", "pop", "sigma_p") if getattr(self, key) is not None]
        if len(given) > 1:
            raise BadKey(given[1], f"{given[0]} is given too; keep only one of ocr, pop and sigma_p")
        return self


def stress_ratio(earth_pressure: Ratio) -> Ratio:
    """q/p of a state at rest whose horizontal over vertical effective stress is `earth_pressure`."""
    return 3 * (1 - earth_pressure) / (1 + 2 * earth_pressure)


def _given(soil: Soil, keys: tuple[str, ...]) -> dict[str, float]:
    names, fields = {key: "lambda_" if key == "lambda" else key for key in keys}, type(soil).model_fields
    values = {key: getattr(soil, name) for key, name in names.items() if name in fields}
    return {key: value for key, value in values.items() if value is not None}


def _refuse_two(soil: Soil, keys: tuple[str, ...], meaning: str) -> None:
    if len(given := list(_given(soil, keys))) > 1:
        raise BadKey(given[1], f"{given[0]} is given too, and both give {meaning}; keep only one")


def _require_one(soil: Soil, keys: tuple[str, ...], meaning: str) -> None:
    if not _given(soil, keys):
        slope, index, ratio, *natural = keys
        ways = [slope, f"{index} = 2.303 {slope}", f"{ratio} = {index}/(1 + e0)"]
        ways += [f"{key} in natural strain" for key in natural]
        raise BadKey(slope, f"this key is missing; give {', or '.join(ways)}")
    _refuse_two(soil, keys, meaning)


class CamClay(Clay):
    """A critical-state clay that does not creep."""

    model: Literal["cam-clay"] = "cam-clay"

    @property
    def inclination(self) -> float:
        """q/p on the axis of its ellipse, which is upright."""
        return 0.0


class CreepingClay(Clay):
    """What the laws that can creep share."""

    _CREEP: ClassVar[tuple[str, ...]] = ("alpha", "C_alpha", "C_alpha_strain")

    alpha: Positive | None = None
    C_alpha: CreepIndex | None = None
    C_alpha_strain: CreepIndex | None = None

    @property
    def creep_slope(self) -> float:
        """Alpha, from whichever key gives it, or zero without one."""
        return self._strain_per_ln(self._CREEP)

    @model_validator(mode="after")
    def _has_at_most_one_creep_slope(self) -> Self:
        _refuse_two(self, self._CREEP, "the slope of creep")
        return self


class SekiguchiOhta(CreepingClay):
    """Without `alpha` and `v0` it does not creep."""

    model: Literal["sekiguchi-ohta"] = "sekiguchi-ohta"
    v0: Annotated[Rate, Field(gt=0)] | None = None

    @model_validator(mode="after")
    def _creeps_or_not(self) -> Self:
        if self.creeps != (self.v0 is not None):
            key = next(iter(_given(self, self._CREEP)), "alpha")
            if self.v0 and _given(self, self._CREEP):
                raise BadKey("v0", f"with {key} = 0 the clay does not creep; remove v0")
            other = "" if self.v0 else ', or use model = "isotache", which needs no v0'
            cure = f"this key is missing; give both {key} and v0 for creep, or neither{other}"
            raise BadKey(key if self.v0 else "v0", cure)
        return self


class Isotache(CreepingClay):
    """Clay whose creep remembers when each load came. A laboratory load step lasts `tau` days."""

    _COMPRESSION: ClassVar[tuple[str, ...]] = ("lambda", "Cc", "CR", "b")
    _SWELLING: ClassVar[tuple[str, ...]] = ("kappa", "Cs", "RR", "a")
    _CREEP: ClassVar[tuple[str, ...]] = ("alpha", "C_alpha", "C_alpha_strain", "c")

    model: Literal["isotache"] = "isotache"
    surface: Literal["ellipse", "sekiguchi-ohta"] = "ellipse"
    a: Positive | None = None
    b: Positive | None = None
    c: CreepIndex | None = None
    tau: Days = Field(default=1.0, gt=0)

    @property
    def in_natural_strain(self) -> bool:
        """Whether it is given by `a`, `b` and `c`."""
        return self.b is not None

    @property
    def inclination(self) -> float | None:
        """q/p on the axis of its ellipse, such that creep at `K0` is one-dimensional; None without one."""
        if self.surface != "ellipse":
            return None
        return self.stress_ratio_at_rest - (self.M**2 - self.stress_ratio_at_rest**2) / 3

    @model_validator(mode="after")
    def _has_one_kind_of_strain(self) -> Self:
        slopes = [_given(self, keys) for keys in (self._COMPRESSION, self._SWELLING, self._CREEP)]
        keys = [key for given in slopes if len(given) == 1 for key in given]
        natural, linear = [key for key in keys if len(key) == 1], [key for key in keys if len(key) > 1]
        if natural and linear:
            raise BadKey(
                natural[0],
                f"this is a slope of natural strain, and {linear[0]} is one of linear strain; give a, b "
                "and c together, or RR, CR and C_alpha_strain",
            )
        return self

    @model_validator(mode="after")
    def _has_an_ellipse(self) -> Self:
        if abs(self.inclination or 0.0) < self.M:
            return self
        if self.K0 < 1:
            fault = "the clay at rest would be beyond critical state"
            cure = f"give K0 above {(3 - self.M) / (3 + 2 * self.M):.3f}"
        else:
            fault = "no yield surface fits a K0 this high"
            cure = "give the earth pressure of overconsolidated clay as Ki, and lower K0"
        raise BadKey(
            "K0", f"with M = {self.M:g} {fault}; {cure} (1 - sin phi is {self.usual_K0:.2f}), or check M"
        )

    @model_validator(mode="after")
    def _creeps_less_than_it_compresses(self) -> Self:
        self._require_below_compression(self._CREEP, "creep is usually 2 to 8 % of that")
        return self


Material = Annotated[Elastic | SekiguchiOhta | CamClay | MohrCoulomb | Isotache, Field(discriminator="model")]
