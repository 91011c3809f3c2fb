"""The case file of a ground improvement study: a slip case with an `[improve]` table."""

from __future__ import annotations

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from softsettle.foundations.slip.case import SlipCase, require_in_soil, require_material
from softsettle.io.faults import BadKey, listed
from softsettle.io.schema import Lengths, Modulus, Price, Size, Table, values_of
from softsettle.io.units import Length, Number
from softsettle.works.reinforcement.table import Sheet, Tension

MAX_SECTIONS = 200_000
MAX_GRADES = 100

Share = Annotated[Number, Field(gt=0, le=1)]


class Replacement(Table):
    """A trench with sides at `slope` (horizontal per vertical), filled with `material`."""

    method: Literal["replacement"] = "replacement"
    material: str
    slope: Number = Field(ge=0)
    dredging_price: Price
    fill_price: Price


class SandPiles(Table):
    """Piles of `material` that take up `area_ratio` of the plan. The price is per m3 of treated ground."""

    method: Literal["sand-compaction-piles"] = "sand-compaction-piles"
    material: str
    area_ratio: Share
    stress_ratio: Annotated[Number, Field(ge=1)] | None = None
    """Stress on a pile over that on the clay. Without it, neither that nor the clay's cohesion counts."""
    price: Price


class DeepMixing(Table):
    """`strength` is the shear strength of mixed soil, by the layer's material. The price is as for piles."""

    method: Literal["deep-mixing"] = "deep-mixing"
    area_ratio: Share
    strength: dict[str, Modulus]
    mobilised: Number = Field(default=1.0, ge=0, le=1)
    """The share of its strength that the soil between the columns gives when they fail."""
    price: Price


class Berm(Table):
    """A counterweight whose crest runs `length` from `x` towards `side`, `height` above the ground at `x`."""

    material: str
    x: Length
    side: Literal["left", "right"]
    height: Size
    length: Lengths
    slope: Number = Field(default=2.0, ge=0)
    price: Price


class Grade(Table):
    """A sheet that can be bought: its design `strength`, kN/m, and its `price` per m2 as laid."""

    strength: Tension = Field(gt=0)
    price: Price


class SheetOption(Sheet):
    """A place for a sheet of reinforcement. The search lays one of its `grades` there, or none."""

    grades: tuple[Grade, ...] = Field(min_length=1, max_length=MAX_GRADES)

    @model_validator(mode="after")
    def _has_one_price_for_each_strength(self) -> Self:
        if len({grade.strength for grade in self.grades}) < len(self.grades):
            raise BadKey("grades", "two have the same strength; keep the cheaper")
        return self

    def cost(self, strength: float) -> float:
        """Per metre of section; nothing for a strength of zero, which is no sheet."""
        price = sum(grade.price for grade in self.grades if grade.strength == strength)
        return price * (self.x[1] - self.x[0])


class Improve(Table):
    """The treated zone's floor runs from `left` of `x` to `right` of it, `depth` below the ground there."""

    target: Number = Field(gt=0)
    x: Length = 0.0
    left: Lengths
    right: Lengths
    depth: Lengths
    treatment: Annotated[Replacement | SandPiles | DeepMixing, Field(discriminator="method")]
    berm: Berm | None = None
    reinforcement: SheetOption | None = None
    search: Literal["grid", "surrogate"] = "grid"

    @property
    def variables(self) -> dict[str, tuple[float, ...]]:
        """The values that each dimension may take."""
        choices = {"left_m": self.left, "right_m": self.right, "depth_m": self.depth}
        choices |= {"berm_m": self.berm.length} if self.berm else {}
        if self.reinforcement:
            choices["sheet_kN_m"] = (0.0, *(grade.strength for grade in self.reinforcement.grades))
        return {name: values_of(values) for name, values in choices.items()}

    @model_validator(mode="after")
    def _searches_what_it_can(self) -> Self:
        if self.reinforcement and self.search == "surrogate":
            raise BadKey("search", 'the surrogate varies sizes freely, but sheets come in grades; use "grid"')
        return self

    @model_validator(mode="after")
    def _is_of_ordinary_size(self) -> Self:
        count = math.prod(map(len, self.variables.values()))
        if count > MAX_SECTIONS:
            raise ValueError(f"the ranges make {count:,} sections, over {MAX_SECTIONS:,}; use longer steps")
        return self


class ImproveCase(SlipCase):
    """A section, a way to treat its ground, and the safety factor that it must reach."""

    improve: Improve

    @model_validator(mode="after")
    def _names_what_it_uses(self) -> Self:
        treatment, place = self.improve.treatment, ("improve", "treatment")
        if self.improve.berm:
            name = self.improve.berm.material
            require_material(("improve", "berm", "material"), name, self.materials, in_zone=True)
        if not isinstance(treatment, DeepMixing):
            require_material((*place, "material"), treatment.material, self.materials, in_zone=True)
            if isinstance(treatment, SandPiles) and not self.materials[treatment.material].phi:
                raise BadKey((*place, "material"), "the piles' material has no friction; give it `phi`")
            return self
        layers = dict.fromkeys(layer.material for layer in self.ground.layers)
        if treatment.strength.keys() != layers.keys():
            raise BadKey((*place, "strength"), f"give one for each layer's material: {listed(layers, 'and')}")
        return self

    @model_validator(mode="after")
    def _fits_the_ground(self) -> Self:
        improve, (left, right) = self.improve, self.ground.extent
        places: dict[tuple[str, ...], float] = {("improve", "x"): improve.x}
        places["improve", "left"] = improve.x - values_of(improve.left)[-1]
        places["improve", "right"] = improve.x + values_of(improve.right)[-1]
        if berm := improve.berm:
            reach = values_of(berm.length)[-1]
            places["improve", "berm", "x"] = berm.x
            places["improve", "berm", "length"] = berm.x + (reach if berm.side == "right" else -reach)
        for place, x in places.items():
            if not left <= x <= right:
                raise BadKey(
                    place,
                    f"it reaches x = {x:g}, outside the ground ({left:g} to {right:g}); extend the ground",
                )
        return self

    @model_validator(mode="after")
    def _holds_its_option(self) -> Self:
        if self.improve.reinforcement:
            require_in_soil(("improve", "reinforcement"), self.improve.reinforcement, self)
        return self

    @model_validator(mode="after")
    def _leaves_the_circle_free(self) -> Self:
        if self.slip.circle:
            raise BadKey(
                ("slip", "circle"), "the critical circle changes with the treated zone; remove this key"
            )
        return self
