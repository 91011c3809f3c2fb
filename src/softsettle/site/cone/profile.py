"""A sounding as layers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from softsettle.site.cone.behaviour import SOILS, Readings, classify
from softsettle.site.cone.layering import layers_of
from softsettle.site.cone.sounding import Sounding
from softsettle.wording.cautions import Caution, assumption

SEAM = 1.0  # m
CAUTION = assumption(
    "cone-estimates",
    "A cone measures neither compression, creep nor the rate of consolidation. Its materials are first "
    "estimates, and their settlement may be wrong by a factor of 2 or more.",
    "Test samples before you design.",
)


@dataclass(frozen=True, eq=False)
class Stratum:
    """One layer. `top` and `bottom` are in m below the ground, and `soil` is peat, clay, silt or sand."""

    material: str
    soil: str
    top: float
    bottom: float
    readings: Readings

    @property
    def has_outlet(self) -> bool:
        """Whether it is a sand so thick that it is taken to drain sideways. A thinner one may be a lens."""
        return self.soil == "sand" and self.bottom - self.top >= SEAM


@dataclass(frozen=True, eq=False)
class Profile:
    """A sounding's layers, from the ground down and with no gaps. `water_depth` is None if it is unknown."""

    sounding: Sounding
    water_depth: float | None
    readings: Readings
    layers: tuple[Stratum, ...]

    @property
    def name(self) -> str:
        """The name of the sounding."""
        return self.sounding.name

    @property
    def at(self) -> tuple[float, float] | None:
        """The easting and northing, m."""
        return self.sounding.at

    @property
    def surface(self) -> float | None:
        """The level of the ground, m."""
        return self.sounding.surface

    @property
    def source(self) -> Path:
        """The path of its file."""
        return self.sounding.source

    def named(self, materials: list[str]) -> Profile:
        """With these names for the materials of its layers."""
        pairs = zip(self.layers, materials, strict=True)
        return replace(self, layers=tuple(replace(layer, material=name) for layer, name in pairs))

    def doubts(self) -> Iterator[Caution]:
        """What was assumed in reading it, and what the layers may get wrong."""
        yield from self.sounding.notes
        if self.water_depth is None:
            said = "The water is assumed to stand at the ground."
            yield assumption("cone-water", said, "Give --water-depth if it lies deeper.")
        inner = self.layers[1:-1]
        if seams := [f"{one.top:g}" for one in inner if one.soil == "sand" and not one.has_outlet]:
            yield assumption(
                "cone-seam",
                f"The thin sand at {', '.join(seams)} m may be a lens, so it is taken to drain only where "
                "drains reach it. If it runs on, the soil beside it consolidates much faster.",
                "If the soundings nearby show that it does, give its layer a `head`.",
            )
        if (last := self.layers[-1]).soil != "sand":
            said = f"It ends in {last.soil} at {last.bottom:g} m, and soil that settles may go on below."
            yield assumption("cone-ends-in-soft-soil", said)

    def rows(self) -> list[dict[str, Any]]:
        """Its part of `profile` in summary.json."""
        return [
            {
                "sounding": self.name,
                "material": layer.material,
                "soil": layer.soil,
                "top_depth_m": layer.top,
                "bottom_depth_m": layer.bottom,
            }
            for layer in self.layers
        ]

    def as_borehole(self) -> dict[str, Any]:
        """Its entry of `boreholes` in summary.json."""
        layers = [
            {key: row[key] for key in ("material", "top_depth_m", "bottom_depth_m")}
            | {
                end: None if self.surface is None else round(self.surface - row[f"{end}_depth_m"], 6)
                for end in ("top", "bottom")
            }
            for row in self.rows()
        ]
        return {"name": self.name, "at": self.at and list(self.at), "surface": self.surface, "layers": layers}


def profile_of(sounding: Sounding, water_depth: float | None = None) -> Profile:
    """Each layer's material is named as its soil. `water_depth`, in m, overrules that in the file."""
    water_depth = sounding.water_depth if water_depth is None else water_depth
    water_depth = water_depth and max(water_depth, 0.0)
    readings = classify(sounding, water_depth or 0.0)
    layers: list[Stratum] = []
    for run in layers_of(readings):
        own, soil = readings[run.start : run.end], SOILS[run.soil]
        top = layers[-1].bottom if layers else 0.0
        layers.append(Stratum(soil, soil, top, round(float(own.bottom[-1]), 2), own))
    return Profile(sounding, water_depth, readings, tuple(layers))


def cautions_of(profiles: Sequence[Profile]) -> list[Caution]:
    """The warnings about some soundings, each once, after the names of those to which it applies."""
    names: dict[Caution, list[str]] = {}
    for profile in profiles:
        for doubt in profile.doubts():
            names.setdefault(doubt, []).append(profile.name)
    return [CAUTION] * bool(profiles) + [doubt.about(", ".join(own)) for doubt, own in names.items()]
