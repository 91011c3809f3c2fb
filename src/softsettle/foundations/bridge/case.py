"""The keys of a bridge case."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from softsettle.io.faults import BadKey
from softsettle.io.schema import IN_METRES, CaseFile, Lengths, Modulus, Positive, Size, Table, values_of
from softsettle.io.units import Force, Length, Number, Stress

MAX_DESIGNS = 2_500
MAX_SAMPLES = 2**20
MAX_ANALYSES = 200_000_000
"""Designs times samples."""
_IN_METRES = IN_METRES.format("20 mm")

NotNegative = Annotated[Number, Field(ge=0)]
Variation = Annotated[Number, Field(ge=0, le=2)]
Resistance = Annotated[Stress, Field(ge=0)]
StressRule = Literal["additive", "true"]


class Factor(Table):
    """A lognormal factor on a formula, with its coefficient of variation."""

    mean: Positive
    cov: Variation


class Strength(Table):
    """A lognormal strength."""

    mean: Modulus
    cov: Annotated[Variation, Field(gt=0)]


class Pier(Table):
    """A portal of square steel box members, `side` m between the middles of their plates."""

    height: Size
    span: Size
    side: Size
    web: Size
    E: Modulus
    yield_strength: Strength
    allowable_stress: Modulus

    @model_validator(mode="after")
    def _is_a_frame(self) -> Self:
        if self.side >= min(self.height, self.span):
            raise BadKey("side", f"this is more than the height or the span; {_IN_METRES}")
        if self.web >= self.side / 4:
            raise BadKey("web", f"this is over a quarter of the side; {_IN_METRES}")
        return self


class LiveLoad(Table):
    """The `share` of the design load that varies: normally, about `mean` times its design value."""

    share: Annotated[Number, Field(ge=0, le=1)]
    mean: Positive = 0.85
    cov: Variation = 0.15


class Loads(Table):
    """Design loads with self-weight: `points` are [m from the left column, kN down] on the beam."""

    points: tuple[tuple[Length, Annotated[Force, Field(gt=0)]], ...] = Field(min_length=1, max_length=50)
    horizontal: Force = 0.0
    """To the right, at the beam's middle."""
    live: LiveLoad


class Layer(Table):
    """A stratum along the piles: its `thickness`, m, SPT blow count `N` and any `skin_friction`, kPa."""

    kind: Literal["clay", "sand"]
    thickness: Size
    N: Annotated[Number, Field(ge=0, le=300)]
    skin_friction: Resistance | None = None


class Ground(Table):
    """Layers from the footings down. `lateral_N` replaces the mean N over 1/beta in the lateral springs."""

    layers: tuple[Layer, ...] = Field(min_length=1, max_length=200)
    lateral_N: Positive | None = None
    tip_resistance: Resistance | None = None

    @model_validator(mode="after")
    def _holds_piles_sideways(self) -> Self:
        if self.lateral_N is None and self.layers[0].N == 0:
            raise ValueError("the top layer has N = 0, which gives no lateral spring; give `lateral_N`")
        return self


class Piles(Table):
    """The steel pipes under each footing.

    `plan` is [x, y] from the column's axis in pile diameters, with x pointing away from the other column.
    """

    length: Size
    wall: Size
    E: Modulus
    plan: tuple[tuple[Number, Number], ...] = Field(min_length=1, max_length=200)

    @field_validator("plan")
    @classmethod
    def _do_not_overlap(cls, plan: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        for (i, one), (j, other) in combinations(enumerate(plan, 1), 2):
            if math.dist(one, other) < 1:
                raise ValueError(
                    f"piles {i} and {j} overlap; the plan is in pile diameters, so keep them at least 1 apart"
                )
        return plan


class Uncertainty(Table):
    """Factors on the pile formulas. `correlation` is that of the logarithms of `axial` and `capacity`."""

    axial: Factor = Field(default_factory=lambda: Factor(mean=1.028, cov=0.436))
    lateral: Factor = Field(default_factory=lambda: Factor(mean=1.08, cov=0.258))
    capacity: Factor = Field(default_factory=lambda: Factor(mean=1.0, cov=0.30))
    correlation: Annotated[Number, Field(ge=-1, le=1)] = 0.486
    samples: int = Field(default=65_536, ge=256, le=MAX_SAMPLES)
    seed: int = Field(default=0, ge=0)


class Damage(Table):
    """The movements past which the foundation has failed (L3), or the girders must be jacked (L2)."""

    footing_settlement: Annotated[Size, Field(le=0.15)] = 0.05
    footing_sway: Annotated[Size, Field(le=0.5)] = 0.08
    settlement_difference: Annotated[Size, Field(le=0.3)] = 0.01
    beam_sway: Annotated[Size, Field(le=0.5)] = 0.02
    stress: StressRule = "additive"


class Losses(Table):
    """Without `pier_yield`, it is the loss that makes the code's pier on rigid supports the optimum."""

    foundation_failure: NotNegative
    jacking: NotNegative
    pier_yield: NotNegative | None = None


class Prices(Table):
    """Per tonne of steel, in place."""

    pier: Positive
    piles: Positive


class UncoupledRules(Table):
    """The rules by which piles are sized in the uncoupled design."""

    safety_factor: Annotated[Number, Field(ge=1)] = 3.0
    sway: Annotated[Size, Field(le=0.5)] = 0.01


class Design(Table):
    """`failure_probability` is the most that P(L3) may be: a foundation sure to fail is no optimum."""

    flange_thickness: Lengths
    pile_diameter: Lengths
    prices: Prices
    losses: Losses
    require_code_check: bool = True
    failure_probability: Annotated[Number, Field(gt=0, le=1)] = 0.001
    apart: UncoupledRules = Field(default_factory=UncoupledRules)

    @property
    def flanges(self) -> tuple[float, ...]:
        """The flange thicknesses to try, m."""
        return values_of(self.flange_thickness)

    @property
    def diameters(self) -> tuple[float, ...]:
        """The pile diameters to try, m."""
        return values_of(self.pile_diameter)


class BridgeCase(CaseFile):
    """A steel portal pier on two pile groups."""

    pier: Pier
    loads: Loads
    ground: Ground
    piles: Piles
    design: Design
    damage: Damage = Field(default_factory=Damage)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)

    @property
    def thickest_flange(self) -> float:
        """Past this the box is no longer thin-walled."""
        return self.pier.side / 4

    @property
    def widest_pile(self) -> float:
        """At this diameter the piles of the two footings touch."""
        inward = max(0.0, -min(x for x, _ in self.piles.plan))
        return self.pier.span / (2 * inward + 1)

    def layers_passed(self) -> list[tuple[Layer, float]]:
        """The layers that the piles enter, each with the length of pile in it."""
        passed, left = [], self.piles.length
        for layer in self.ground.layers:
            if left > 1e-9:
                passed.append((layer, min(layer.thickness, left)))
            left -= layer.thickness
        return passed

    def check_flange(self, flange: float) -> None:
        """Raise BadKey unless the pier's section can have a flange this thick, m."""
        if not 0 < flange <= self.thickest_flange:
            raise BadKey(
                ("design", "flange_thickness"),
                f"{flange:g} m is not between zero and a quarter of pier.side; {_IN_METRES}",
            )

    def check_diameter(self, diameter: float) -> None:
        """Raise BadKey unless piles this wide, m, have a bore and clear those of the other footing."""
        key = ("design", "pile_diameter")
        if not diameter > 2 * self.piles.wall:
            raise BadKey(
                key, f"{diameter:g} m is not over twice piles.wall = {self.piles.wall:g} m; {_IN_METRES}"
            )
        if diameter > self.widest_pile:
            raise BadKey(
                key, f"at {diameter:g} m the two footings' piles overlap; stay under {self.widest_pile:.3g} m"
            )

    @model_validator(mode="after")
    def _flanges_can_be_built(self) -> Self:
        for flange in self.design.flanges:
            self.check_flange(flange)
        return self

    @model_validator(mode="after")
    def _piles_can_be_built(self) -> Self:
        for diameter in self.design.diameters:
            self.check_diameter(diameter)
        return self

    @model_validator(mode="after")
    def _ground_holds_the_piles(self) -> Self:
        depth = sum(layer.thickness for layer in self.ground.layers)
        if self.piles.length > depth + 1e-9:
            raise BadKey(
                ("piles", "length"), f"ground.layers end at {depth:g} m; add a layer, or shorten the piles"
            )
        if not any(layer.N > 0 for layer, _ in self.layers_passed()):
            raise BadKey(
                ("piles", "length"), "N is 0 all along the piles, which gives no spring; lengthen them"
            )
        return self

    @model_validator(mode="after")
    def _loads_are_on_the_beam(self) -> Self:
        for index, (x, _) in enumerate(self.loads.points):
            if not 0 <= x <= self.pier.span:
                raise BadKey(
                    ("loads", "points", index),
                    f"this is off the beam; give an x from 0 to {self.pier.span:g} m",
                )
        return self

    @model_validator(mode="after")
    def _is_not_too_large(self) -> Self:
        designs, samples = len(self.design.flanges) * len(self.design.diameters), self.uncertainty.samples
        if designs > MAX_DESIGNS or designs * samples > MAX_ANALYSES:
            raise BadKey(
                "design",
                f"{designs:,} designs of {samples:,} samples pass the limit of {MAX_DESIGNS:,} designs and "
                f"{MAX_ANALYSES:,} samples in all; use longer steps: the optimum is refined between them",
            )
        return self
