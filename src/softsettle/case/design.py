"""The keys of `[design]`."""

from __future__ import annotations

from softsettle.case.schema import Lengths, Modulus, Table
from softsettle.case.units import Length, Number, Radians


class Limits(Table):
    relative_settlement: Radians | None = None
    stress: Modulus | None = None
    tilt: Radians | None = None
    settlement: Length | None = None


class Prices(Table):
    concrete: Number
    formwork: Number
    excavation: Number
    excavation_width: Length
    pile: Number
    driving: Number


class Design(Table):
    beam_depth: Lengths
    pile_length: Lengths
    limits: Limits
    prices: Prices
