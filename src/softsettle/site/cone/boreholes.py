"""The soundings of a site as boreholes that share a few materials, so that their layers can be joined up."""

from __future__ import annotations

import os
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any

from softsettle.errors import InputError
from softsettle.io.tables.options import TableOptions
from softsettle.site.chart.derivation import Routes
from softsettle.site.cone.behaviour import Readings
from softsettle.site.cone.estimates import estimate
from softsettle.site.cone.profile import CAUTION, Profile, Stratum, cautions_of, profile_of
from softsettle.site.parameters import cone_tests, gathered, open_files
from softsettle.wording.cautions import Caution

STIFF = 1000.0  # kPa of net resistance


@dataclass(frozen=True, eq=False)
class ConeSite:
    """The soundings in the order of their files, and the keys of each material that they name."""

    profiles: list[Profile]
    materials: dict[str, dict[str, Any]]
    warnings: list[Caution]


def cone_boreholes(
    files: Sequence[str | os.PathLike[str]], water_level: float | None = None, given: Container[str] = ()
) -> ConeSite:
    """Layers of peat, clay, stiff_clay, silt and sand, each estimated from all the readings in that soil.

    `water_level` is an elevation in m. The materials that are `given` are not estimated. Raises InputError.
    """
    profiles, warnings = [], []
    for path in files:
        file = next(iter(cone_tests(open_files([path], TableOptions()))), None)
        if file is None:
            raise InputError("there is no cone test in it, with a depth, qc and fs", source=path)
        warnings += file.require_soundings().warnings
        for one in file.soundings:
            water_depth = None if water_level is None or one.surface is None else one.surface - water_level
            profile = profile_of(one, water_depth)
            profiles.append(profile.named([_material(layer) for layer in profile.layers]))
    remarks = []
    layers = [layer for profile in profiles for layer in profile.layers]
    materials = {}
    for name, soil in {layer.material: layer.soil for layer in layers if layer.material not in given}.items():
        readings = Readings.joined([layer.readings for layer in layers if layer.material == name])
        found = estimate(name, soil, readings, Routes())
        if found.material is None:
            raise InputError(f"the cone tests give no material for {name}: {found.refusal}")
        materials[name] = found.material
        remarks += [(name, warning) for warning in found.warnings]
    cautions = [one for one in cautions_of(profiles) if materials or one != CAUTION]
    return ConeSite(profiles, materials, [*cautions, *warnings, *gathered(remarks, most=12)])


def _material(layer: Stratum) -> str:
    is_stiff = layer.soil == "clay" and layer.readings.median(layer.readings.net) > STIFF
    return "stiff_clay" if is_stiff else layer.soil
