"""First parameters of a layer, from its cone readings and whatever was measured in it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.site.chart.derivation import Derivation, Routes, derive
from softsettle.site.chart.layers import Layer
from softsettle.site.chart.properties import Value
from softsettle.site.chart.rules import Rule, complete
from softsettle.site.cone.behaviour import SOILS, WEIGHTS, Readings
from softsettle.wording.days import YEAR

CONE_FACTOR = 14
YIELD_FACTOR = 0.33
YIELD_POWER = {"clay": 1.0, "peat": 0.9, "silt": 0.85}
"""Mayne's powers for intact clay, organic soil and silt, with stresses in kPa."""
GRAINS = 2.65  # Mg/m3
HIGH_OCR = 2
SPREADS = {"CR": 2.5, "RR": 3.0, "C_alpha_strain": 3.0, "ocr": 2.0, "pop": 3.0, "cv": 6.0, "E": 3.0}
SPREADS |= {"lambda": 2.5, "kappa": 3.0, "alpha": 3.0, "k": 6.0}
"""The factor either way that is assumed to hold an estimate nine times in ten."""

_PHI = {"peat": 35.0, "clay": 25.0, "silt": 30.0}
_CV = {"peat": 3.0, "clay": 1.0, "silt": 10.0}  # m2/yr
_E0_FROM_WATER = Rule("e0", f"{GRAINS} w, if saturated", lambda w: GRAINS * w / 100, "correlated")
_FROM_INDEX = Rule("CR", "Cc/(1 + e0)", lambda Cc, e0: Cc / (1 + e0))
_MINERAL_RULES = (
    _E0_FROM_WATER,
    Rule(
        "e0",
        f"that of a saturated soil of this weight, with Gs = {GRAINS}",
        lambda unit_weight: (GRAINS * WATER_UNIT_WEIGHT - unit_weight) / (unit_weight - WATER_UNIT_WEIGHT),
        "correlated",
    ),
    _FROM_INDEX,
    Rule(
        "CR",
        "0.4 (e0 - 0.25)/(1 + e0) (Azzouz et al. 1976)",
        lambda e0: 0.4 * (e0 - 0.25) / (1 + e0),
        "correlated",
    ),
)
_PEAT_RULES = (
    Rule("e0", "1.6 w, for saturated peat", lambda w: 0.016 * w, "correlated"),
    Rule("e0", "8, as is usual in peat", lambda: 8.0, "correlated"),
    _FROM_INDEX,
    Rule("CR", "0.45, as is usual in peat", lambda: 0.45, "correlated"),
)


def estimate(
    name: str, soil: str, readings: Readings, routes: Routes, measured: Mapping[str, Value] | None = None
) -> Derivation:
    """The layer's material. What is `measured` stands, and feeds what follows from it."""
    weight = np.clip(readings.median(readings.unit_weight), *WEIGHTS[SOILS.index(soil)])
    values = {"unit_weight": _correlated(weight, "from qt and the friction ratio (Lengkeek et al. 2018)")}
    if soil == "sand":
        return _sand(name, readings, values)
    measured = dict(measured or {})
    values |= _history(soil, readings, measured)
    if not measured.keys() & {"PI", "M"}:
        values["phi"] = Value(_PHI[soil], "assumed", "25 degrees in clay, 30 in silt and 35 in peat")
    if "k" not in measured:
        values["cv"] = Value(_CV[soil] / YEAR, "assumed", "1 m2/yr in clay, 10 in silt and 3 in peat")
    given = complete(values | measured, _PEAT_RULES if soil == "peat" else _MINERAL_RULES)
    found = derive(Layer(name, given), routes)
    ocr = found.values.get("ocr")
    if found.material and ocr and ocr.value > HIGH_OCR and not measured.keys() & {"ocr", "pop"}:
        doubt = (
            f"the cone gives an OCR over {HIGH_OCR}, so it settles little under a light load. In organic or "
            "silty soil that can be twice too high, and the settlement several times too low; measure sigma_p"
        )
        return replace(found, warnings=(*found.warnings, doubt))
    return found


def spreads(found: Derivation) -> dict[str, float]:
    """The wide spread of each main key of a cone's material that was not measured."""
    keys = (key for key in found.material or {} if key in SPREADS and found.values[key].value > 0)
    return {key: SPREADS[key] for key in keys if found.values[key].status in ("correlated", "assumed")}


def _correlated(value: float, source: str) -> Value:
    return Value(float(value), "correlated", source)


def _history(soil: str, readings: Readings, measured: dict[str, Value]) -> dict[str, Value]:
    """The overburden, the strength, and `ocr` or `pop`: whichever follows the readings more closely."""
    power, stress = YIELD_POWER[soil], readings.effective
    sigma_p, middle = YIELD_FACTOR * readings.net**power, readings.median(stress)
    ocr, pop = readings.median(sigma_p / stress), readings.median(sigma_p - stress)
    misfits = [np.abs(np.log(one / sigma_p)).mean() for one in (ocr * stress, stress + max(pop, 0))]
    source = (
        f"from sigma_p = {YIELD_FACTOR} (qt - total stress){f'^{power}' * (power != 1)} (Mayne et al. 2009)"
    )
    values = {"sigma_vi": _correlated(middle, "at the layer's middle, from the cone's unit weights")}
    if measured.keys() & {"ocr", "pop"}:
        own = middle + measured["pop"].value if "pop" in measured else middle * measured["ocr"].value
        # If the cone overrates the preconsolidation pressure, it overrates the strength too.
        share = min(own / (ocr * middle), 1.0)
    else:
        key, value = ("ocr", ocr) if pop <= 0 or misfits[0] < misfits[1] else ("pop", pop)
        values[key], share = _correlated(value, source), 1.0
    if soil != "silt":  # Silt drains in part as the cone passes, which is no undrained strength.
        source = f"(qt - total stress)/{CONE_FACTOR}" + ", lowered as sigma_p is" * (share < 1)
        values["su"] = _correlated(max(share * readings.median(readings.net) / CONE_FACTOR, 0.5), source)
        values["su_exponent"] = _correlated(1, "the strength and sigma_p both follow the net resistance")
    return values


def _sand(name: str, readings: Readings, values: dict[str, Value]) -> Derivation:
    moduli = 0.015 * 10 ** (0.55 * np.minimum(readings.Ic, 2.6) + 1.68) * readings.net
    phi = np.clip(17.6 + 11 * np.log10(readings.median(readings.Qtn)), 28, 40)
    values |= {
        "E": _correlated(
            readings.median(moduli), "0.015 10^(0.55 Ic + 1.68) (qt - total stress) (Robertson 2009)"
        ),
        "phi": _correlated(phi, "17.6 + 11 log10 Qtn, from 28 to 40 (Kulhawy & Mayne 1990)"),
        "c": Value(1.0, "assumed", "1 kPa, so that sand at the surface has some strength"),
        "nu": Value(0.3, "assumed", "0.3"),
    }
    material = {"model": "mohr-coulomb"} | {key: float(f"{one.value:.3g}") for key, one in values.items()}
    return Derivation(name, values, {}, material, "", ())
