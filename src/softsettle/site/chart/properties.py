"""The properties of a layer that a table may give, and a value together with where it came from."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any, Literal

from softsettle.case.parameters import VARIABLE_KEYS
from softsettle.io.tables.table import Quantity
from softsettle.wording.amounts import rounded

Status = Literal["measured", "derived", "correlated", "assumed"]
STATUSES: tuple[Status, ...] = ("measured", "derived", "correlated", "assumed")
"""From best to worst. A value is no better than the worst of those that it was worked out from."""


@dataclass(frozen=True)
class Value:
    """A property's number, in the unit that `unit_of` gives, with where it came from."""

    value: float
    status: Status
    source: str
    """The file and line, the construction, or the formula."""
    inputs: tuple[str, ...] = ()
    warning: str = ""


@dataclass(frozen=True, kw_only=True)
class Property(Quantity):
    """A value outside `possible` is refused; one outside `usual` gets a warning."""

    possible: tuple[float, float]
    usual: tuple[float, float] | None = None


def _property(names: str, unit: str, possible: tuple[float, float], **more: Any) -> Property:
    return Property(names, unit, possible=possible, **more)


NON_PLASTIC = re.compile(r"n[./]? ?[pv]\.?|non[- ]?plastic|非塑性", re.IGNORECASE)


def _plasticity(text: str) -> float | None:
    return math.nan if NON_PLASTIC.fullmatch(text) else None


def _normally_consolidated(text: str) -> float | None:
    return 1.0 if re.fullmatch(r"n[./]?c\.?", text, re.IGNORECASE) else None


def _blows(text: str) -> float | None:
    """A sampler that sinks under its own weight took none; one that was stopped took at least so many."""
    if re.fullmatch(r"wo?[hr]p?|自沈", text, re.IGNORECASE):
        return 0.0
    stopped = re.fullmatch(r">=? ?(\d+)|(\d+) ?(?:\+|/ ?\d.*|for \d.*)", text)
    return float(stopped[1] or stopped[2]) if stopped else None


def _remark(text: str) -> float | None:
    """Words with no number, such as "not surveyed", give no value, and nor does a bound such as ">120"."""
    return math.nan if re.fullmatch(r"\D*|[<>].*", text) else None


_TESTS = "(?:peak|field|lab|hand|vane|torvane|fvt?|uu|triaxial|fallcone|fc)*"
_END = "depth(?:{0})|(?:{0})(?:level|elevation|depth)"
_ANY_LEVEL = (-1e4, 1e4)
PROPERTIES = {
    "top": _property("top, from, von", "m", _ANY_LEVEL, pattern=_END.format("top|from")),
    "bottom": _property("bottom, base, to, bis", "m", _ANY_LEVEL, pattern=_END.format("bottom|base|to")),
    "depth": _property("depth, sample depth, specimen depth, test depth, mid depth, 深度", "m", _ANY_LEVEL),
    "easting": _property("easting, eastings, east, x, x coordinate", "m", (-1e8, 1e8), words=_remark),
    "northing": _property("northing, northings, north, y, y coordinate", "m", (-1e8, 1e8), words=_remark),
    "surface": _property(
        "ground level, GL, ground elevation, surface level, surface", "m", _ANY_LEVEL, words=_remark
    ),
    "water_depth": _property(
        "depth to water, groundwater depth, water table depth", "m", _ANY_LEVEL, words=_remark
    ),
    "thickness": _property("thickness, layer thickness, 層厚", "m", (1e-3, 1e3)),
    "H": _property("drainage length, drainage path, drainage distance, H, Hdr", "m", (1e-3, 1e3)),
    "height": _property("specimen height, height, initial height, H0", "m", (2e-3, 0.5), needs_unit=True),
    "PI": _property("PI, Ip, plasticity index, 塑性指数", "%", (1, 700), words=_plasticity),
    "LL": _property("LL, wL, liquid limit, Fließgrenze, 液性限界", "%", (10, 1500), words=_plasticity),
    "PL": _property("PL, wP, plastic limit, Ausrollgrenze, 塑性限界", "%", (3, 1000), words=_plasticity),
    "w": _property(
        "water content, w, wn, w0, MC, NMC, natural water content, moisture content, "
        "natural moisture content, initial water content, initial moisture content, "
        "Wassergehalt, teneur en eau, 含水比",
        "%",
        (3, 3000),
        usual=(8, 3000),
    ),
    "Gs": _property("Gs, specific gravity", "", (1.1, 4)),
    "density": _property("density, bulk density, wet density, 湿潤密度", "Mg/m^3", (0.7, 2.8)),
    "unit_weight": _property(
        "unit weight, gamma, gamma t, gamma sat, unit wt, bulk unit weight, "
        "total unit weight, saturated unit weight, Wichte, poids volumique, 単位体積重量",
        "kN/m^3",
        (7, 28),
    ),
    "e0": _property("e0, eo, ei, initial void ratio, initial voids ratio, void ratio, 間隙比", "", (0.1, 40)),
    "Cc": _property("compression index Cc, Cc, compression index, 圧縮指数", "", (1e-3, 30)),
    "Cs": _property(
        "swelling index Cs, Cs, Cr, Ce, swelling index, recompression index, 膨張指数", "", (1e-4, 10)
    ),
    "CR": _property(
        "compression ratio, Cc/(1+e0), Cc/(1+e), Cc strain, C strain c",
        "",
        (1e-3, 1),
        meaning="compression ratio Cc/(1 + e0)",
    ),
    "RR": _property(
        "recompression ratio, RR, Cs/(1+e0), Cr/(1+e0)",
        "",
        (1e-5, 1),
        meaning="recompression ratio Cs/(1 + e0)",
    ),
    "lambda": _property("lambda", "", (5e-4, 13)),
    "kappa": _property("kappa", "", (5e-5, 5)),
    "Lambda": _property("irreversibility, irreversibility ratio", "", (0.05, 0.999)),
    "C_alpha": _property(
        "C_alpha, Ca, C alpha e, secondary compression index", "", (1e-6, 2), meaning="C_alpha, in void ratio"
    ),
    "C_alpha_strain": _property(
        "C_alpha_strain, Csec, secondary compression ratio, C_alpha/(1+e0), Ca/(1+e0)",
        "",
        (1e-6, 0.2),
        meaning="C_alpha, in strain",
    ),
    "alpha": _property("alpha", "", (1e-7, 0.1)),
    "v0": _property("v0", "1/day", (1e-15, 10)),
    "tau": _property("tau", "day", (1e-4, 1e7), needs_unit=True),
    "sigma_p": _property(
        "sigma_p, pc, sigma c, preconsolidation, preconsolidation pressure, preconsolidation stress, "
        "yield stress, 圧密降伏応力",
        "kPa",
        (0.5, 1e5),
        meaning="preconsolidation pressure",
    ),
    "sigma_vi": _property(
        "sigma_vi, sigma v, overburden, effective overburden, effective overburden pressure, "
        "effective stress, vertical effective stress, in situ stress, 有効土被り圧",
        "kPa",
        (0.1, 1e5),
        meaning="effective overburden",
    ),
    "sigma_v0": _property("sigma_v0", "kPa", (0.1, 1e5)),
    "ocr": _property("OCR, overconsolidation ratio, 過圧密比", "", (0.1, 200), words=_normally_consolidated),
    "pop": _property("POP, pre-overburden pressure", "kPa", (0, 1e5)),
    "qu": _property(
        "qu, unconfined strength, unconfined compressive strength, 一軸圧縮強度", "kPa", (0.5, 5e3)
    ),
    "su": _property(
        "su, cu, undrained shear strength, undrained strength, shear strength, undrained cohesion, vane, "
        "vane strength, vane shear strength, field vane, hand vane",
        "kPa",
        (0.5, 2500),
        meaning="undrained strength su",
        words=_remark,
        pattern=f"{_TESTS}[sc]u{_TESTS}",
    ),
    "su_ratio": _property("su_ratio, undrained strength ratio", "", (0.01, 1)),
    "su_exponent": _property("su_exponent", "", (0, 1)),
    "mu": _property("mu, strength correction, vane correction", "", (0.2, 2)),
    "phi": _property("phi, friction angle, 内部摩擦角", "degree", (5, 60)),
    "M": _property("M", "", (0.2, 2.9)),
    "K0": _property("K0", "", (0.1, 1)),
    "Ki": _property("Ki", "", (0.1, 5)),
    "nu": _property("nu, poisson, poissons ratio", "", (0, 0.499)),
    "mv": _property("mv, 体積圧縮係数", "m^2/kN", (1e-7, 0.1), usual=(1e-5, 0.02), needs_unit=True),
    "cv": _property(
        "cv, coefficient of consolidation, 圧密係数", "m^2/day", (1e-7, 1e3), usual=(1e-4, 1), needs_unit=True
    ),
    "ch": _property("ch", "m^2/day", (1e-7, 1e3), usual=(1e-4, 1), needs_unit=True),
    "k": _property("k, kv, permeability, 透水係数", "m/day", (1e-10, 1e4), needs_unit=True),
    "kh": _property("kh, horizontal permeability", "m/day", (1e-10, 1e4), needs_unit=True),
    "Ck": _property("Ck", "", (0.01, 20)),
    "N": _property("SPT N, N value, SPT, SPT N value, N SPT, N値", "", (0, 200), words=_blows),
}

PLACE = ("easting", "northing", "surface", "water_depth")
"""What all the rows of a borehole share."""

_DERIVED_UNITS = {
    "top_depth": "m",
    "bottom_depth": "m",
    "tc": "day",
    "E": "kPa",
    "c": "kPa",
    "saturated_unit_weight": "kN/m^3",
    "strength": "kPa",
    "strain_rate": "1/day",
}


_WORDED = "phi cv ch k ocr pop sigma_p unit_weight C_alpha_strain lambda kappa M K0 CR RR"
_IN_WORDS = {
    **{key: f"the {VARIABLE_KEYS[key].meaning}" for key in _WORDED.split()},
    "nu": "Poisson's ratio",
    "su_ratio": "the undrained strength ratio",
    "sigma_vi": "the effective overburden",
    "C_alpha": "C\N{GREEK SMALL LETTER ALPHA}",
}


def keys_in_words(text: str) -> str:
    """The text for a client: each key is replaced by its meaning, and units have their exponents raised."""
    text = re.sub(r"(?<![\w'./-])\w+(?![\w'-]|\.\w)", lambda word: _IN_WORDS.get(word[0], word[0]), text)
    return re.sub(r"(?<=\bm)\^?([23])\b", lambda power: "²³"[int(power[1]) - 2], text)


def unit_of(name: str) -> str:
    """The unit in which a property is held; empty for a pure number."""
    return PROPERTIES[name].unit if name in PROPERTIES else _DERIVED_UNITS.get(name, "")


def shown(name: str, value: float) -> str:
    """A property as "name = value unit", to four figures."""
    number = rounded(value, 4) if abs(value) >= 1e4 else f"{value:.4g}"
    return f"{name} = {number} {unit_of(name)}".strip()


def outside(name: str, value: float, limits: tuple[float, float] | None) -> str:
    """Says how `value` lies outside `limits`; empty if it does not."""
    if limits is None or limits[0] <= value <= limits[1]:
        return ""
    return f"{shown(name, value)} is outside {limits[0]:g} to {limits[1]:g}"
