"""A consolidation case in words and tables, for an engineer to hold against what was meant."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from softsettle.case.age import age_of, age_text
from softsettle.case.description import days_text, history_text, level_text, span_text
from softsettle.case.in_situ import Verticals, overconsolidation_ratio
from softsettle.case.materials import Clay, Isotache, Material
from softsettle.case.model import Case
from softsettle.case.permeability import TYPICAL_STRESS, permeabilities
from softsettle.case.schemes import count_designs, optional_parts, schemes_of
from softsettle.case.section import Section
from softsettle.case.strength import clay_strength_text, strength_of
from softsettle.case.variables import DATE, variables_of
from softsettle.case.work import Pairs
from softsettle.io.writer import given_keys
from softsettle.wording.amounts import counted
from softsettle.wording.days import when
from softsettle.works.registry import functions, modules

Rows = list[list[str]]
Profile = tuple[float, ...]

_UNITS = {
    key: unit
    for unit, keys in {
        "kN/m3": "unit_weight saturated_unit_weight",
        "m/day": "k kh",
        "m2/day": "cv ch",
        "day": "tau",
        "kPa": "E c tension pop sigma_p",
        "deg": "phi psi",
        "/day": "v0",
    }.items()
    for key in keys.split()
}


@dataclass(frozen=True)
class LayerAtRest:
    """A layer on the vertical at `x`. A profile holds the values at its top, middle and bottom."""

    material: str
    x: float
    top: float
    bottom: float
    stress: Profile
    """Vertical effective stress, kPa."""
    earth_pressure: float
    preconsolidation: Profile | None
    ocr: Profile | None


def layers_at_rest(case: Case) -> list[LayerAtRest]:
    """Each layer where it is thickest. There are none when a mesh file gives the geometry."""
    if case.mesh.file is not None:
        return []
    verticals = Verticals.of(case, Section.of(case.ground))
    return [_at_rest(verticals, i, layer.material) for i, layer in enumerate(case.ground.layers)]


def layer_table(case: Case) -> tuple[list[str], Rows]:
    """Header and rows of text: the initial stress and OCR by layer."""
    layers = layers_at_rest(case)
    header = ["Layer", "Top, m", "Bottom, m", "Effective stress, kPa", "Preconsolidation, kPa", "OCR", "Ki"]
    rows = [
        [
            layer.material,
            f"{layer.top:.2f}",
            f"{layer.bottom:.2f}",
            _profile(layer.stress, 1),
            _profile(layer.preconsolidation, 1),
            _profile(layer.ocr, 2),
            f"{layer.earth_pressure:.3f}",
        ]
        for layer in layers
    ]
    if any(isinstance(y, tuple) for y in [case.ground.surface, *(row.bottom for row in case.ground.layers)]):
        header.insert(1, "At x, m")
        for row, layer in zip(rows, layers, strict=True):
            row.insert(1, f"{layer.x:g}")
    return header, rows


def case_outline(case: Case) -> dict[str, list[str]]:
    """Lines of text under headings, for all but the layers. Numbers are in the units that the solver uses."""
    outline = {
        "Ground": list(_ground(case)),
        "Materials": list(_materials(case)),
        **{kind.capitalize(): list(work.lines(case)) for kind, work in modules("description").items()},
        "Gauges": [f"{gauge.name} at x = {gauge.at[0]:g} m, y = {gauge.at[1]:g} m" for gauge in case.gauges],
        "Time": list(_time(case)),
        "Answers": list(_answers(case)),
        "Study": list(_study(case)),
    }
    return {heading: lines for heading, lines in outline.items() if lines}


def _at_rest(verticals: Verticals, layer: int, name: str) -> LayerAtRest:
    tops, bottoms, soil = verticals.tops[layer], verticals.bottoms[layer], verticals.soils[layer]
    i = int(np.argmax(np.round(tops - bottoms, 6)))
    top, bottom = float(tops[i]), float(bottoms[i])
    a, b, c = (float(verticals.stress(y, layer)[i]) for y in (top, (top + bottom) / 2, bottom))
    preconsolidation = ocr = None
    if isinstance(soil, Clay):
        preconsolidation = tuple(map(soil.preconsolidation, (a, b, c)))
        ocr = tuple(overconsolidation_ratio(soil, stress) for stress in (a, b, c))
    x = float(verticals.x[i])
    return LayerAtRest(name, x, top, bottom, (a, b, c), soil.earth_pressure_in_situ, preconsolidation, ocr)


def _profile(values: Profile | None, decimals: int) -> str:
    texts = [f"{value:.{decimals}f}" if math.isfinite(value) else "-" for value in values or [math.nan]]
    return " / ".join(texts) if len(set(texts)) > 1 else texts[0]


def _head(head: float | Pairs, start: date | None) -> str:
    return history_text(head, "m", start) if isinstance(head, tuple) else level_text(head)


def _ground(case: Case) -> Iterator[str]:
    ground, water = case.ground, case.ground.water_level
    if case.analysis.is_axial:
        yield "axial symmetry: x is the radius, so each load, fill and zone of drains is a disc or a ring"
    if case.mesh.file is not None:
        yield f"geometry from {case.mesh.file.name}"
    elif ground.x is not None and ground.surface is not None:
        yield f"{span_text(ground.x)}, surface at {level_text(ground.surface)}"
    if water is None:
        yield f"water table at {level_text(ground.water_table or 0.0)}"
    else:
        yield f"water level at {_head(water, case.time.start)}"
    yield from (
        f"head {ground.place_of(source)} at {_head(head, case.time.start)}"
        for source, head in ground.heads.items()
    )
    for index, layer in enumerate(ground.layers):
        if isinstance(excess := layer.excess_pressure, tuple):
            points = ", ".join(f"{pressure:g} kPa at y = {y:g} m" for y, pressure in excess)
            yield f"excess pressure on day 0 {ground.place_of(index)}: {points}"
        elif excess:
            yield f"excess pressure on day 0 {ground.place_of(index)}: {excess:g} kPa"
    yield f"top drained, base {ground.base}, left side {ground.left}, right side {ground.right}"
    if ground.surcharge:
        yield f"old surcharge of {ground.surcharge:g} kPa, fully consolidated"


def derived_parameters(case: Case) -> dict[str, list[str]]:
    """By material: the permeability that its `cv` and `ch` became, its age, and a clay's strength."""
    layers, found = layers_at_rest(case), {}
    for name, soil in case.materials.items():
        own = [layer for layer in layers if layer.material == name]
        found[name] = [*_flow(soil, own), *_ages(soil, own), *_strength(name, soil, case)]
        found[name] += [line for tell in functions("description", "of_material") for line in tell(case, soil)]
    return found


def _materials(case: Case) -> Iterator[str]:
    for name, lines in derived_parameters(case).items():
        yield _material(name, case.materials[name])
        yield from (f"{name}: {line}" for line in lines)


def _material(name: str, soil: Material) -> str:
    keys = given_keys(soil)
    model = keys.pop("model")
    keys.pop("surface", None)
    units = _UNITS | {"c": ""} if isinstance(soil, Clay) else _UNITS
    values = [f"{key} {value:.6g} {units.get(key, '')}".strip() for key, value in keys.items()]
    if isinstance(soil, Clay):
        values += _slopes(soil, keys)
    traits = [model, "creeps" * soil.creeps, "consolidates" if soil.consolidates else "drains freely"]
    return f"{name} ({', '.join(filter(None, traits))}): {', '.join(values)}"


def _slopes(clay: Clay, keys: Collection[str]) -> Iterator[str]:
    """What the laboratory's indices became."""
    if clay.in_natural_strain:
        yield "in natural strain"
    elif clay.e0 and not (clay.lambda_ and clay.kappa):
        yield f"so lambda {clay.compression_slope:.4g} and kappa {clay.swelling_slope:.4g}"
    if clay.CR or clay.RR:
        yield f"in strain per ln lambda* {clay.lambda_star:.4g} and kappa* {clay.kappa_star:.4g}"
    if clay.creeps and not ("alpha" in keys or clay.in_natural_strain):
        yield f"so alpha {clay.creep_slope:.4g}"
    if isinstance(clay, Isotache) and clay.creeps and "tau" not in keys:
        yield f"tau {clay.tau:g} day by default"
    if isinstance(clay, Isotache):
        a0 = clay.inclination
        yield "on Sekiguchi-Ohta's surface" if a0 is None else f"on an ellipse inclined at q/p = {a0:.2f}"


def _strength(name: str, soil: Material, case: Case) -> Iterator[str]:
    if isinstance(soil, Clay):
        if strength_of(name, soil, case.stability) is not None:
            yield "[stability.strength] gives its strength for slip and bearing; the next is for piles alone"
        yield clay_strength_text(soil)


def _flow(soil: Material, layers: list[LayerAtRest]) -> Iterator[str]:
    """What `cv` and `ch` became."""
    if not (soil.cv or soil.ch):
        return
    places = [(layer.stress[1], f"at y = {(layer.top + layer.bottom) / 2:g} m") for layer in layers]
    places = [place for place in places if place[0] > 0] or [
        (TYPICAL_STRESS, f"under {TYPICAL_STRESS:g} kPa")
    ]
    for stress, where in places if isinstance(soil, Clay) else places[:1]:
        kh, k = (float(direction.initial) for direction in permeabilities(soil, stress))
        text = f"k {k:.3g} m/day and kh {kh:.3g} m/day"
        if isinstance(soil, Clay):
            rule = "by Ck" if soil.Ck else f"so that {'cv' if soil.cv else 'ch'} holds on the virgin line"
            text += f" at rest {where}, falling with compression {rule}"
        yield text


def _ages(clay: Material, layers: list[LayerAtRest]) -> Iterator[str]:
    if not (isinstance(clay, Isotache) and clay.creeps):
        return
    if clay.ocr or clay.pop == 0:
        yield f"age {age_text(age_of(clay, clay.ocr or 1.0))}"
        return
    for layer in layers:
        top, middle, bottom = (age_text(age_of(clay, ocr)) for ocr in layer.ocr or ())
        if top == bottom:
            yield f"age {top} from y = {layer.top:g} to {layer.bottom:g} m"
            continue
        yield f"age {top} at y = {layer.top:g} m, {middle} midway, {bottom} at y = {layer.bottom:g} m"
    if not layers:
        age = age_of(clay, overconsolidation_ratio(clay, TYPICAL_STRESS))
        yield f"age {age_text(age)} under {TYPICAL_STRESS:g} kPa"


def _answers(case: Case) -> Iterator[str]:
    if (answers := case.answers) is None:
        return
    if answers.handover is not None:
        limit = f", at most {answers.residual_limit:g} m" if answers.residual_limit else ""
        yield f"residual settlement {days_text((answers.handover, case.time.end), case.time.start)}{limit}"
    if answers.find:
        of_fill = f" of the fill {answers.surcharge!r}" if answers.surcharge else ""
        yield f"find the least {' and the least '.join(answers.find)}{of_fill}"


def _time(case: Case) -> Iterator[str]:
    time = case.time
    steps = f"{len(time.steps)} given steps" if time.steps else "steps chosen by error control"
    if time.start:
        yield f"days count from {time.start}"
    yield f"{when(time.end, time.start, 'to', exact=True)}, {steps}, {case.analysis.geometry} geometry"
    if time.report:
        days = [when(day, time.start, "", exact=True).removeprefix("day ") for day in time.report]
        yield f"report days {', '.join(days if len(days) <= 12 else [*days[:10], '...', days[-1]])}"


def _study(case: Case) -> Iterator[str]:
    """What each scheme builds, the values of each variable, and the limits. None for another kind of case."""
    if case.design is None or case.design.is_of_beam_and_piles:
        return
    schemes, variables, parts = schemes_of(case), variables_of(case), optional_parts(case)
    for scheme, count in count_designs(schemes, variables).items():
        built = ", ".join(name for name in parts if name not in schemes[scheme]) or "no named work"
        yield f"scheme {scheme}: {counted(count, 'design')} with {built}"
    for variable in variables:
        values, unit = variable.values, "day" if variable.unit == DATE else variable.unit
        span = f"{values[0]:g} to {values[-1]:g}" if len(values) > 1 else f"{values[0]:g}"
        span += f" {'days' if unit == 'day' else unit}".rstrip()
        yield f"{variable.key}: {counted(len(values), 'value')}, {span}"
    limits = case.design.limits.model_dump(exclude_none=True).items()
    yield "limits, in m, kPa, kNm, rad and days: " + (
        ", ".join(f"{key} {it:g}" for key, it in limits) or "none"
    )
