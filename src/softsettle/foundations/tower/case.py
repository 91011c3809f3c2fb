"""The case file of a tower foundation."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictInt, field_validator, model_validator

from softsettle.foundations.tower.plan import PLANS
from softsettle.io.faults import BadKey
from softsettle.io.limits import MAX_LAYERS
from softsettle.io.schema import CaseFile, Lengths, Table, values_of
from softsettle.io.units import Force, Length, Moment, Number, Stress, UnitWeight

MAX_DESIGNS = 200_000
SIZE_RANGE_M = (0.01, 1000.0)

Load = Annotated[Force, Field(ge=0, le=1e12)]
BlowCount = Annotated[Number, Field(ge=0, le=1000)]
Weight = Annotated[UnitWeight, Field(gt=0, le=200)]
Price = Annotated[Number, Field(ge=0, le=1e15)]
Distance = Annotated[Length, Field(ge=1e-6, le=1e6)]


class Loads(Table):
    """Sizes, without sign. Compression and uplift are separate cases; the moment acts in both."""

    compression: Load
    uplift: Load
    shear: Load
    moment: Annotated[Moment, Field(ge=0, le=1e12)] = 0.0


class Layer(Table):
    """`N` is the mean SPT blow count, and `N_deviation` the standard deviation of single tests."""

    kind: Literal["clay", "sand"]
    thickness: Distance
    N: BlowCount
    N_deviation: BlowCount | None = None
    unit_weight: Weight


class Ground(Table):
    """The layers from the pile heads down to the bearing layer, whose blow count is `tip_N`."""

    tip_N: Annotated[BlowCount, Field(ge=1)]
    tip_N_deviation: BlowCount = 0.0
    lateral_N: Literal["top", "mean"] = "mean"
    layers: Annotated[tuple[Layer, ...], Field(min_length=1, max_length=MAX_LAYERS)]

    @model_validator(mode="after")
    def _top_resists_sway(self) -> Self:
        if self.lateral_N == "top" and self.layers[0].N < 0.01:
            raise BadKey(
                "lateral_N",
                f'with lateral_N = "top", a top layer of N = {self.layers[0].N:g} leaves nothing to resist'
                ' sway; set lateral_N = "mean" to count the layers below',
            )
        return self

    @property
    def depth(self) -> float:
        """The depth from the pile heads to the top of the bearing layer, m."""
        return sum(layer.thickness for layer in self.layers)


class Concrete(Table):
    """Of the footing and piles: Young's modulus `E`, kPa, and `unit_weight`, kN/m3."""

    E: Annotated[Stress, Field(ge=1, le=1e12)]
    unit_weight: Weight


class Limits(Table):
    """The `safety_factor` that divides each resistance, and the most `sway` allowed, m."""

    safety_factor: Annotated[Number, Field(ge=1, le=100)] | None = None
    sway: Distance


class Prices(Table):
    """Per cubic metre, in any one currency. That of a pile is `pile` + `pile_per_diameter` x D in metres."""

    footing: Price
    excavation: Price
    pile: Price
    pile_per_diameter: Price = 0.0


class Design(Table):
    """The numbers of piles, footing widths (m) and pile diameters (m) to try, with limits and prices."""

    piles: Annotated[tuple[StrictInt, ...], Field(min_length=1)]
    width: Lengths
    diameter: Lengths
    limits: Limits
    prices: Prices

    @field_validator("piles", mode="before")
    @classmethod
    def _one_or_several(cls, piles: Any) -> Any:
        return [piles] if isinstance(piles, int) else piles

    @field_validator("piles")
    @classmethod
    def _have_plans(cls, piles: tuple[int, ...]) -> tuple[int, ...]:
        for count in piles:
            if count not in PLANS:
                raise ValueError(f"there is no plan for {count} piles; choose from {list(PLANS)}")
        return tuple(sorted(set(piles)))

    @field_validator("width", "diameter")
    @classmethod
    def _are_sizes(cls, choices: Any) -> Any:
        least, most = SIZE_RANGE_M
        if not all(least <= size <= most for size in values_of(choices)):
            raise ValueError(f"give sizes between {least:g} and {most:g} m")
        return choices

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        count = len(self.piles) * len(values_of(self.width)) * len(values_of(self.diameter))
        if count > MAX_DESIGNS:
            raise ValueError(f"{count:,} designs are over the limit of {MAX_DESIGNS:,}; use longer steps")
        return self


class Reliability(Table):
    """Asks for a reliability `index` in place of a safety factor. The paper omits the block checks here."""

    index: Annotated[Number, Field(gt=0, le=100)]
    correlation_length: Distance
    check_block: bool = False


class TowerCase(CaseFile):
    """One leg of a tower on a square piled footing, judged by a safety factor or by `reliability`."""

    loads: Loads
    ground: Ground
    concrete: Concrete
    design: Design
    reliability: Reliability | None = None

    @model_validator(mode="after")
    def _has_measure_of_safety(self) -> Self:
        if self.reliability is None:
            if self.design.limits.safety_factor is None:
                raise BadKey(
                    ("design", "limits", "safety_factor"),
                    "this key is missing; give it, or a [reliability] table in its place",
                )
            return self
        for i, layer in enumerate(self.ground.layers):
            if layer.N_deviation is None:
                raise BadKey(
                    ("ground", "layers", i, "N_deviation"),
                    "this key is missing; [reliability] needs the standard deviation of N in every layer",
                )
        return self
