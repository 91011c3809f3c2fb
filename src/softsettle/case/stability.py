"""The keys of `[stability]`: the slip check that goes with a consolidation run."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from softsettle.io.schema import Table
from softsettle.io.units import Degrees, Length, Number, Stress

SlipMethod = Literal["modified-fellenius", "ordinary", "bishop"]


class Strength(Table):
    """A material's strength against slip: cohesion `c`, kPa, and friction angle `phi`, degrees."""

    c: Stress = Field(default=0.0, ge=0)
    phi: Degrees = Field(default=0.0, ge=0, le=60)


class Stability(Table):
    """How a run finds its safety factor against circular slip."""

    enabled: bool = True
    method: SlipMethod = "bishop"
    target: Number = Field(default=1.3, gt=0)
    """A lower safety factor gets a warning."""
    min_depth: Length = Field(default=0.5, ge=0)
    """How far a circle must go into the soft ground."""
    strength: dict[str, Strength] = Field(default_factory=dict)
    """By material: for elastic ones, which have none, or in place of what a soil law gives."""
