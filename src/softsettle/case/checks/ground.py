"""Faults of the layers and their materials."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from softsettle.case.checks import creep
from softsettle.case.checks.checker import CLOSE, Checker, Remarks, Rules
from softsettle.case.ground import Ground, Layer
from softsettle.case.in_situ import ON_THE_SURFACE, fitting_earth_pressures, overstress
from softsettle.case.line import Line, aligned, runs_above
from softsettle.case.materials import Clay, Material, MohrCoulomb
from softsettle.case.stability import Stability
from softsettle.io.faults import Place, listed, shown
from softsettle.io.keys import nearest
from softsettle.io.units import WATER_UNIT_WEIGHT

UPWARD = "levels are elevations, positive upward, not depths"


def names_a_material(checker: Checker, entry: Any, _: int) -> Remarks:
    """A fault if the entry's `material` is one that `[materials]` lacks."""
    yield from _unknown_material(checker, "material", entry.material)


def _strengths_name_materials(checker: Checker, stability: Stability, _: str) -> Remarks:
    for name in stability.strength:
        yield from _unknown_material(checker, ("strength", name), name)


def _unknown_material(checker: Checker, key: str | Place, name: str) -> Remarks:
    names = checker.case.materials
    if name not in names:
        meant = nearest(name, names)
        cure = f"did you mean {shown(meant)}? " if meant else "add one, or use another. "
        yield key, f"[materials] has no such material; {cure}It has {listed(map(shown, names), 'and')}"


def fitting_range(clay: Clay, ocr: float) -> str:
    """In words, the values of Ki that start the clay within its yield surface at this OCR."""
    low, high = fitting_earth_pressures(clay, ocr)
    return f"Ki = K0 = {clay.K0:g}" if high - low < 0.001 else f"Ki from {low:.4g} to {high:.4g}"


def _has_geometry(checker: Checker, ground: Ground, _: str) -> Remarks:
    if checker.has_mesh_file:
        return
    for key in ("x", "surface", "layers"):
        if getattr(ground, key) in (None, ()):
            yield key, "this key is missing or empty; give it, or take the geometry from a [mesh] file"
    if ground.x and ground.x[1] - ground.x[0] < CLOSE:
        yield "x", "the ground is under a millimetre wide; give its left and right sides in m"


def _is_in_order(checker: Checker, layer: Layer, index: int) -> Remarks:
    ground, extent = checker.case.ground, checker.extent
    if ground.surface is None:
        return
    previous = ground.layers[index - 1].bottom if index else ground.surface
    bottom, above, surface = aligned(*(Line.of(y, extent) for y in (layer.bottom, previous, ground.surface)))
    if index and runs_above(bottom, above).any():
        yield (
            "bottom",
            f"the layers cross: it lies above the bottom of the layer before it {_where(bottom, above)}; "
            f"list the layers from the top down, and let one that pinches out share that bottom; {UPWARD}",
        )
    elif not (runs_above(above, bottom) & runs_above(surface, bottom)).any():
        yield "bottom", f"the layer has no thickness anywhere; lower its bottom, or remove it; {UPWARD}"
    elif index == len(ground.layers) - 1 and (surface.y - bottom.y).min() < CLOSE:
        yield (
            "bottom",
            f"the base reaches the surface {_where(bottom, surface)}; lower it, or narrow ground.x",
        )


def _where(upper: Line, lower: Line) -> str:
    run, end = np.unravel_index(np.argmax(upper.y - lower.y), upper.y.shape)
    return f"at x = {upper.x[run + end]:g} ({upper.y[run, end]:g} against {lower.y[run, end]:g})"


def _sinks(checker: Checker, soil: Material, name: str) -> Remarks:
    if soil.weight_below_water >= WATER_UNIT_WEIGHT - 1e-9:
        return
    water = max(checker.case.ground.water_levels)
    layers = (layer for layer in checker.ground.layers if layer.material == name)
    if any(layer.bottom.y.min() < water - CLOSE and not layer.is_empty for layer in layers):
        yield (
            "saturated_unit_weight" if soil.saturated_unit_weight else "unit_weight",
            f"the soil lies below the water level but is lighter than water ({WATER_UNIT_WEIGHT} kN/m3); "
            'give its total, not buoyant, weight in kN/m3, or add a unit, as in "1.6 t/m3"',
        )


def _has_a_history(checker: Checker, clay: Material, _: str) -> Remarks:
    if isinstance(clay, Clay) and clay.ocr is None and clay.pop is None and clay.sigma_p is None:
        yield (), "give one of ocr, pop and sigma_p; a normally consolidated clay has ocr = 1"


def _rests_below_critical_state(checker: Checker, clay: Material, _: str) -> Remarks:
    if not isinstance(clay, Clay):
        return
    low, high = (3 - clay.M) / (3 + 2 * clay.M), (3 + clay.M) / (3 - 2 * clay.M) if clay.M < 1.5 else math.inf
    if not low < clay.K0 < high:
        bound = f"above {low:.3f}" if low >= clay.K0 else f"below {high:.3f}"
        yield (
            "K0",
            f"with M = {clay.M:g} the clay at rest would be beyond critical state; give K0 {bound} "
            f"(1 - sin phi is {clay.usual_K0:.2f}), or check M",
        )


def _clay_starts_inside(checker: Checker, clay: Material, name: str) -> Remarks:
    if not isinstance(clay, Clay) or clay.Ki is None or clay.creeps:
        return
    ocr = checker.least_ocr(clay, name)
    if overstress(clay, clay.Ki, ocr) > ON_THE_SURFACE:
        yield (
            "Ki",
            f"where its OCR is {ocr:.4g} the clay would start outside its yield surface, and settle with no "
            f"load; give {fitting_range(clay, ocr)}, or more preconsolidation",
        )


def _sand_starts_inside(checker: Checker, sand: Material, name: str) -> Remarks:
    if not isinstance(sand, MohrCoulomb) or sand.Ki is None or (stress := checker.largest_stress(name)) <= 0:
        return
    sine, cohesion = math.sin(math.radians(sand.phi)), 2 * sand.c * math.cos(math.radians(sand.phi)) / stress
    active, passive = (1 - sine - cohesion) / (1 + sine), (1 + sine + cohesion) / (1 - sine)
    if not active - ON_THE_SURFACE <= sand.Ki <= passive + ON_THE_SURFACE:
        low, high = math.ceil(max(active, 0.001) * 1000) / 1000, math.floor(passive * 1000) / 1000
        yield "Ki", f"the soil at rest would be beyond its strength; give Ki from {low:g} to {high:g}"


RULES: Rules = {
    "ground": [_has_geometry],
    "ground.layers": [names_a_material, _is_in_order],
    "materials": [
        _sinks,
        _has_a_history,
        _rests_below_critical_state,
        _clay_starts_inside,
        _sand_starts_inside,
        *creep.FAULTS,
    ],
    "stability": [_strengths_name_materials],
}
