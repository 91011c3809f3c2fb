"""One layer's way through the chart, ending in a material or in the reason why there is none."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import TypeAdapter, ValidationError

from softsettle.case.materials import Material
from softsettle.site.chart import isotache, plausibility, rules, strength
from softsettle.site.chart.layers import Layer
from softsettle.site.chart.properties import PROPERTIES, Value, outside, shown
from softsettle.wording.cautions import decision

AGREEMENT = 0.03
"""Between a given value and the same one worked out from others, allowing for rounding."""
ROUTES_AGREEMENT = 0.2

_CLAY_KEYS = (
    "unit_weight",
    "saturated_unit_weight",
    "lambda",
    "kappa",
    "e0",
    "M",
    "nu",
    "K0",
    "Ki",
    "alpha",
    "v0",
    "Ck",
)
WETTEST_SAND = 50  # %
_GRANULAR_KEYS = ("unit_weight", "E", "nu", "k", "kh")
_CURES = {
    "e0": "e0 or the water content",
    "lambda": "Cc, the liquid limit or PI (or SPT N for sand)",
    "unit_weight": "the unit weight",
}


@dataclass(frozen=True)
class Routes:
    """Where the chart offers two ways. Neither overrides a value that is itself in the table."""

    irreversibility: Literal["swelling", "karube"] = "swelling"
    critical_state: Literal["friction", "strength"] = "friction"
    model: Literal["sekiguchi-ohta", "isotache"] = "isotache"


@dataclass(frozen=True)
class Derivation:
    """One layer's values with their origins, and its material or the `refusal` to make one."""

    name: str
    values: dict[str, Value]
    alternatives: dict[str, Value]
    """What each route gives for M and Lambda, whichever was taken."""
    material: dict[str, Any] | None
    """The keys of `[materials.NAME]`."""
    refusal: str
    warnings: tuple[str, ...]


def derive(layer: Layer, routes: Routes) -> Derivation:
    """Complete a layer's given values by the rules, as a sand or a clay, and make its material.

    A clay that states no stress history gets one from its strength, or else is normally consolidated.
    """
    given = layer.given
    granular = "N" in given and not given.keys() & {"Cc", "lambda", "CR", "PI", "LL"} and not _is_wet(given)
    values = rules.complete(given, rules.GRANULAR_RULES if granular else _rules(given, routes))
    if not granular and not values.keys() & {"ocr", "pop", "sigma_p"}:
        ocr = Value(1.0, "assumed", "normally consolidated")
        if values.keys() >= set(strength.HISTORY.inputs) and routes.critical_state == "friction":
            ocr = strength.HISTORY.apply(values)
        is_aged = routes.model == "isotache" and not ocr.inputs and "strain_rate" not in given
        aged = {"tau": isotache.AGED} if is_aged else {}
        values = rules.complete(aged | given | {"ocr": ocr}, _rules(given, routes))
    values |= strength.capped(values) | _as_pop(values)
    if not granular and (saturated := plausibility.saturated_weight(values)):
        values["saturated_unit_weight"] = saturated
    keys = _GRANULAR_KEYS if granular else _clay_keys(given, values, routes)
    used = _behind(keys, values)
    values = {name: value for name, value in values.items() if name in used or math.isfinite(value.value)}
    model = "elastic" if granular else routes.model
    material = {"model": model} | {key: _written(key, values[key].value) for key in keys if key in values}
    refusal = next(_faults(layer, values, used, material), "")
    if refusal:
        return Derivation(layer.name, values, {}, None, refusal, ())
    alternatives = {} if granular else _alternatives(values)
    return Derivation(
        layer.name, values, alternatives, material, "", tuple(_warnings(values, used, alternatives, material))
    )


def _as_pop(values: dict[str, Value]) -> dict[str, Value]:
    """An OCR that rests on an assumed overburden is written as `pop`, which an error in it alters less."""
    ocr = values.get("ocr")
    if "pop" in values or not (ocr and "sigma_vi" in ocr.inputs and values["sigma_vi"].status == "assumed"):
        return {}
    return {"pop": rules.PRE_OVERBURDEN.apply(values)}


def _is_wet(given: dict[str, Value]) -> bool:
    """Whether it holds more water than a sand can, as peat does, which has no limits."""
    return "w" in given and given["w"].value > WETTEST_SAND


def _rules(given: dict[str, Value], routes: Routes) -> tuple[rules.Rule, ...]:
    dropped = [] if _is_wet(given) else [rules.CC_FROM_WATER]
    if routes.irreversibility == "karube":
        dropped += rules.SWELLING_RULES
    if routes.critical_state == "strength" and "qu" in given and "mu" in given:
        dropped.append(rules.PLASTICITY)
    kept = tuple(rule for rule in rules.RULES if rule not in dropped) + strength.RULES
    kept += () if "k" in given else rules.FLOW_RULES
    return kept + isotache.RULES if routes.model == "isotache" else kept


def _clay_keys(given: dict[str, Value], values: dict[str, Value], routes: Routes) -> tuple[str, ...]:
    history = "pop" if "pop" in values else "ocr" if "ocr" in values else "sigma_p"
    last = ("kh" if "kh" in given else "ch", *("su_ratio", "su_exponent") * ("su_ratio" in values))
    if routes.model == "isotache":
        return (*isotache.keys_of(given, history), *last)
    keys = (key for key in _CLAY_KEYS if "v0" in values or key != "alpha")
    return (*keys, "k" if "k" in values else "cv", history, *last)


def _written(key: str, value: float) -> float:
    return float(f"{max(value, 1) if key == 'ocr' else value:.4g}")


def _behind(keys: tuple[str, ...], values: dict[str, Value]) -> list[str]:
    """The names of `keys` and of all that they were worked out from, in the order of working."""
    found: set[str] = set()
    waiting = set(keys)
    while waiting := (waiting & values.keys()) - found:
        found |= waiting
        waiting = {name for key in waiting for name in values[key].inputs}
    return [name for name in values if name in found]


def _faults(
    layer: Layer, values: dict[str, Value], used: list[str], material: dict[str, Any]
) -> Iterator[str]:
    if {"Cc", "Cs"} <= values.keys() and values["Cs"].value >= values["Cc"].value > 0:
        yield f"{shown('Cs', values['Cs'].value)} is not below {shown('Cc', values['Cc'].value)}; check both"
    for name in (*layer.given, *used):
        value = values[name]
        if math.isnan(value.value):
            yield f"{value.source} has no solution; check {', '.join(value.inputs)}"
        if name in PROPERTIES and (fault := outside(name, value.value, PROPERTIES[name].possible)):
            yield f"{fault} ({value.source}); check the {'inputs' if value.inputs else 'value'} and the unit"
    yield from _contradictions(layer.given)
    yield from plausibility.impossible(values)
    if material["model"] == "elastic" and values["N"].value == 0:
        yield "SPT N = 0 gives no stiffness; if it is a clay, give its PI or Cc"
    needed = (
        ("unit_weight",)
        if material["model"] == "elastic"
        or (material["model"] == "isotache" and isotache.needs_no_void_ratio(values))
        else ("e0",)
        if "CR" in values
        else ("lambda", "e0")
    )
    if missing := [_CURES[name] for name in needed if name not in values]:
        yield f"too little is known; give {', and '.join(missing)}"
    try:
        TypeAdapter(Material).validate_python(material)
    except ValidationError as error:
        yield from (
            f"{fault['loc'][-1]}: {fault['msg'].removeprefix('Value error, ')}" for fault in error.errors()
        )


def _contradictions(given: dict[str, Value]) -> Iterator[str]:
    for rule in rules.RULES:
        if rule.gives in ("lambda", "Cs") and given.keys() >= {rule.gives, *rule.inputs}:
            stated, implied = given[rule.gives].value, rule.apply(given)
            if not math.isclose(stated, implied.value, rel_tol=AGREEMENT, abs_tol=0.002):
                yield (
                    f"{shown(rule.gives, stated)} contradicts {implied.source} = {implied.value:.4g}; give "
                    "one of them, and head a column of capital Lambda 'irreversibility'"
                )


def _alternatives(values: dict[str, Value]) -> dict[str, Value]:
    routes = {
        "Lambda_swelling": rules.SWELLING,
        "Lambda_karube": rules.KARUBES_RULE,
        "M_strength": rules.STRENGTH,
    }
    found = {name: rule.apply(values) for name, rule in routes.items() if values.keys() >= set(rule.inputs)}
    if "PI" in values:
        found["M_plasticity"] = rules.FRICTION.apply({"phi": rules.PLASTICITY.apply(values)})
    return {name: value for name, value in found.items() if math.isfinite(value.value)}


def _warnings(
    values: dict[str, Value], used: list[str], alternatives: dict[str, Value], material: dict[str, Any]
) -> Iterator[str]:
    for name in used:
        value = values[name]
        if value.warning:
            yield value.warning
        if name in PROPERTIES and (unusual := outside(name, value.value, PROPERTIES[name].usual)):
            yield decision("parameter-unusual", f"{unusual}, which is usual for clay; check the unit")
        if (
            value.status == "assumed"
            and not value.warning
            and name != "tau"
            and all(values[other].status != "assumed" for other in value.inputs)
        ):
            yield f"{name} is assumed: {value.source.removeprefix(f'{name} = ')}"
    if material["model"] == "elastic":
        return
    yield from (decision("parameter-unusual", doubt) for doubt in plausibility.doubts(values))
    if (
        (Cc := values.get("Cc"))
        and Cc.status in ("correlated", "assumed")
        and Cc.inputs[0] in ("LL", "PI", "w")
    ):
        yield "Cc comes from index tests alone, and may be several times larger in a sensitive clay"
    if "ocr" in values and "strength" in values["ocr"].inputs:
        yield "it has no stress history, so its OCR comes from its strength; give sigma_p if it was measured"
    if "ocr" in values and values["ocr"].value < 1:
        yield f"{shown('ocr', values['ocr'].value)} is written as 1; check both stresses"
    if "cv" in values and values["cv"].inputs in (("LL",), ("PI",)):
        yield "it has no cv or k, so cv comes from plasticity, and may be wrong by a factor of 3 or more"
    yield from strength.doubts(values)
    if material["model"] == "isotache":
        yield from isotache.doubts(values, material)
    elif "v0" not in material:
        needs = [words for name, words in (("cv", "cv"), ("H", "the drainage length")) if name not in values]
        yield f"creep is left out; give {' and '.join(needs)}, or v0"
    elif "ocr" in values and values["ocr"].status == "assumed" and "H" not in values and "tc" in values:
        yield (
            "with ocr = 1 and v0 from a laboratory step, it creeps under its own weight as fast as a "
            "specimen loaded a day ago; give its sigma_p or its drainage length"
        )
    from_qu = alternatives.get("M_strength")
    if from_qu and abs(from_qu.value / values["M"].value - 1) > ROUTES_AGREEMENT:
        yield f"qu gives M = {from_qu.value:.3g}, against the {values['M'].value:.3g} adopted (see --m-from)"
