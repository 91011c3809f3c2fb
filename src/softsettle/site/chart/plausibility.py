"""Values that are each possible, but not together in one soil."""

from __future__ import annotations

from collections.abc import Iterator
from math import log

from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.site.chart.properties import Value, shown

USUAL_CREEP = (0.004, 0.12)
"""C_alpha/Cc. Soils lie between about 0.01 and 0.07; this leaves room for scatter."""
MOST_CREEP = 0.25
MOST_SWELLING = 0.35
"""Cs/Cc."""
LEAST_CC = 0.15
"""Times e0 - 0.35; clays have about 0.5."""
GRAIN_DENSITY = (1.1, 3.2)  # Mg/m3, from peat to heavy minerals
PEAT_GRAINS = 1.5  # Mg/m3
MOST_SATURATION = 1.2


def _compression(values: dict[str, Value]) -> Value | None:
    """Cc, or its ratio to 1 + e0 for a clay that has no e0."""
    return values.get("Cc" if "e0" in values else "CR")


def _creep_ratio(values: dict[str, Value]) -> float | None:
    """C_alpha/Cc, if both are known."""
    slope = _compression(values)
    if slope is None or slope.value <= 0:
        return None
    if "alpha" in values:
        return (
            values["alpha"].value * log(10) * (1 + values["e0"].value if "e0" in values else 1) / slope.value
        )
    creep = values.get("C_alpha" if "e0" in values else "C_alpha_strain")
    return creep.value / slope.value if creep else None


def _creep_words(values: dict[str, Value], ratio: float) -> str:
    names = [name for name in ("alpha", "C_alpha", "C_alpha_strain") if name in values]
    name = min(names, key=lambda name: len(values[name].inputs))
    return f"{shown(name, values[name].value)} ({values[name].source}) makes C_alpha/Cc = {ratio:.2g}"


def impossible(values: dict[str, Value]) -> Iterator[str]:
    """Reasons to make no material of a clay."""
    ratio = _creep_ratio(values)
    if (
        ratio
        and ratio > MOST_CREEP
        and (slope := _compression(values))
        and slope.status in ("measured", "derived")
    ):
        yield f"{_creep_words(values, ratio)}, which no soil has; if it is in per cent, head it so"


def doubts(values: dict[str, Value]) -> Iterator[str]:
    """Warnings about a clay."""
    ratio = _creep_ratio(values)
    if ratio and not USUAL_CREEP[0] <= ratio <= USUAL_CREEP[1]:
        yield f"{_creep_words(values, ratio)}, where soils have about 0.01 to 0.07; check it and its unit"
    known = {
        name: value.value for name, value in values.items() if not value.inputs and value.status == "measured"
    }
    e0, index = known.get("e0", 0), values.get("Cc")
    if index and known.get("Cs", 0) > MOST_SWELLING * index.value:
        yield (
            f"{shown('Cs', known['Cs'])} ({values['Cs'].source}) is over a third of Cc; if that column is "
            "Cc/(1 + e0), head it 'compression ratio'"
        )
    if known.keys() >= {"Cc", "CR", "e0"} and abs(known["CR"] * (1 + known["e0"]) / known["Cc"] - 1) > 0.2:
        yield (
            f"the compression ratio of {known['CR']:.3g} is not Cc/(1 + e0), and is not used; if it is the "
            "recompression index, head it Cs"
        )
    if index and e0 > 1 and index.status in ("measured", "derived") and index.value < LEAST_CC * (e0 - 0.35):
        yield (
            f"{shown('Cc', index.value)} is very low for {shown('e0', e0)}; check that it is no ratio to "
            "1 + e0, and that a test's compression is in the stated unit and counts from its start"
        )
    if "density" in known:
        known.setdefault("unit_weight", WATER_UNIT_WEIGHT * known["density"])
    yield from _phases(known)


def _phases(known: dict[str, float]) -> Iterator[str]:
    """Weight, water content and void ratio fix the density of the grains and how full the pores are."""
    if "unit_weight" not in known or not known.keys() & {"e0", "w"}:
        return
    density, water = known["unit_weight"] / WATER_UNIT_WEIGHT, known.get("w", 0) / 100
    pores = density * water / (1 + water)  # the share of the volume that water fills
    if "e0" not in known:
        grains = (density - pores) / (1 - pores) if pores < 1 else 0.0
    elif "w" in known:
        grains = (density - pores) * (1 + known["e0"])
    else:
        grains = density * (1 + known["e0"]) - known["e0"]
    stated = " and ".join(shown(name, known[name]) for name in ("e0", "w") if name in known)
    cause = f"a density of {density:.3g} Mg/m3 is not possible with {stated}"
    if grains > GRAIN_DENSITY[1] or (grains < GRAIN_DENSITY[0] and density >= 1):
        yield (
            f"{cause}: the grains would have {grains:.2g} Mg/m3; check them, and that it is the bulk density"
        )
    elif "e0" in known and (full := pores * (1 + known["e0"]) / known["e0"]) > MOST_SATURATION:
        yield f"{cause}: the pores would be {100 * full:.0f} % full; check them"


def saturated_weight(values: dict[str, Value]) -> Value | None:
    """For a clay that is lighter than water, as gassy peat is: its weight once its pores are full."""
    if not values.keys() >= {"unit_weight", "e0"} or not 0 < values["unit_weight"].value < WATER_UNIT_WEIGHT:
        return None
    weight, e0 = values["unit_weight"].value, values["e0"].value
    grains = values["Gs"].value if "Gs" in values and values["Gs"].status == "measured" else PEAT_GRAINS
    full = WATER_UNIT_WEIGHT * (grains + e0) / (1 + e0)
    source = f"saturated_unit_weight = 9.81 (Gs + e0)/(1 + e0), with Gs = {grains:g}"
    warning = (
        f"{shown('unit_weight', weight)} is lighter than water, which no saturated soil is, so {full:.3g} is "
        f"assumed below the water level, for grains of {grains:g} Mg/m3; check that it is a bulk weight"
    )
    return Value(full, "assumed", source, (), warning)
