"""The chart's formulas, best first. The numbers in brackets are its steps (Ohta et al. 1988).

A rule fills in a value only if it is still unknown, so a measured value always stands.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import asin, degrees, exp, log10, nan, radians, sin

import numpy as np

from softsettle.case.materials import LN10
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.site.chart.properties import STATUSES, Status, Value, outside
from softsettle.wording.days import YEAR

TIME_FACTOR_90 = 0.848
KARUBE = 1.75
USUAL_SWELLING = 0.15
"""Cs/Cc. Soft clays have 0.1 to 0.2."""


@dataclass(frozen=True)
class Rule:
    """The arguments of `compute` name the inputs. `trusted` is the range of a correlation's first input."""

    gives: str
    formula: str
    compute: Callable[..., float]
    status: Status = "derived"
    trusted: tuple[float, float] | None = None

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The properties that it needs, read from the names of its function's arguments."""
        return tuple(name.rstrip("_") for name in inspect.signature(self.compute).parameters)

    def apply(self, known: Mapping[str, Value]) -> Value:
        """The value that it gives, no surer than its least sure input; NaN if the formula fails."""
        inputs = [known[name] for name in self.inputs]
        try:
            number = self.compute(*(value.value for value in inputs))
        except (ValueError, ArithmeticError):
            number = nan
        status = max([self.status, *(value.status for value in inputs)], key=STATUSES.index)
        source = f"{self.gives} = {self.formula}"
        beyond = outside(self.inputs[0], inputs[0].value, self.trusted) if inputs else ""
        return Value(number, status, source, self.inputs, beyond and f"{beyond}, the range of {source}")


def _slope_from_strength(
    strength: float, ocr: float, K0: float, irreversibility: Callable[[float], float]
) -> float:
    """The M at which the law's undrained strength in compression is `strength` times the overburden."""
    from scipy.optimize import brentq

    eta0 = 3 * (1 - K0) / (1 + 2 * K0)

    def excess(M: float) -> float:
        Lambda = irreversibility(M)
        return (1 + 2 * K0) / 3 * M / 2 * exp(-Lambda + Lambda * eta0 / M) - strength / ocr**Lambda

    # Under Karube's rule the strength peaks where Lambda reaches 1.
    return brentq(excess, max(eta0, 0.05), 2.9 if irreversibility(2.9) < 1 else KARUBE)


def _void_ratio(w: float, unit_weight: float) -> float:
    porosity = unit_weight / WATER_UNIT_WEIGHT * w / (100 + w)
    return porosity / (1 - porosity)


def _cv_from_liquid_limit(LL: float) -> float:
    """m2/day, of undisturbed clay in virgin compression. The chart is in cm2/s, and is held at its ends."""
    return 8.64 * exp(np.interp(LL, (30, 60, 100), np.log((5e-3, 1e-3, 2e-4))))


_STRENGTH = "root of mu qu/(2 sigma_vi ocr^Lambda) = (1 + 2 K0) M/6 exp(Lambda (eta0/M - 1))"
SWELLING = Rule("Lambda", "1 - Cs/Cc (7-9)", lambda Cs, Cc: 1 - Cs / Cc)
SWELLING_RULES = (
    SWELLING,
    Rule("Lambda", "1 - RR/CR", lambda RR, CR: 1 - RR / CR),
    Rule("Lambda", f"1 - Cs/Cc, with Cs = {USUAL_SWELLING} Cc", lambda: 1 - USUAL_SWELLING, "correlated"),
)
"""What Karube's rule replaces."""
PRE_OVERBURDEN = Rule("pop", "sigma_vi (ocr - 1)", lambda sigma_vi, ocr: sigma_vi * max(ocr - 1, 0))
CC_FROM_WATER = Rule("Cc", "0.01 w (Koppula 1981)", lambda w: 0.01 * w, "correlated")
FRICTION = Rule(
    "M", "6 sin phi/(3 - sin phi) (12)", lambda phi: 6 * sin(radians(phi)) / (3 - sin(radians(phi)))
)
PLASTICITY = Rule(
    "phi",
    "asin(0.81 - 0.233 log10 PI) (3; Kenney 1959)",
    lambda PI: degrees(asin(0.81 - 0.233 * log10(PI))),
    "correlated",
    (10, 100),
)
STRENGTH = Rule(
    "M",
    f"{_STRENGTH} (10-12)",
    lambda qu, mu, sigma_vi, ocr, K0, Lambda: _slope_from_strength(
        mu * qu / 2 / sigma_vi, ocr, K0, lambda _: Lambda
    ),
)
KARUBES_RULE = Rule("Lambda", f"M/{KARUBE} (Karube's rule)", lambda M: M / KARUBE, "correlated", (0.5, 1.65))

RULES = (
    Rule("PI", "LL - PL", lambda LL, PL: LL - PL),
    Rule("thickness", "|top - bottom|", lambda top, bottom: abs(top - bottom)),
    Rule("unit_weight", "9.81 density", lambda density: WATER_UNIT_WEIGHT * density),
    Rule(
        "e0",
        "Gs (1 + w) 9.81/unit_weight - 1",
        lambda Gs, w, unit_weight: Gs * (1 + w / 100) * WATER_UNIT_WEIGHT / unit_weight - 1,
    ),
    Rule("e0", "w Gs, if saturated", lambda w, Gs: w * Gs / 100),
    Rule("e0", "n/(1 - n), n = w unit_weight/(9.81 (1 + w)), if saturated", _void_ratio),
    Rule(
        "unit_weight",
        "9.81 (Gs + e0)/(1 + e0), if saturated",
        lambda Gs, e0: WATER_UNIT_WEIGHT * (Gs + e0) / (1 + e0),
    ),
    Rule("Gs", "e0/w, if saturated", lambda e0, w: 100 * e0 / w),
    Rule("Cc", "lambda ln 10", lambda lambda_: lambda_ * LN10),
    Rule("Cc", "CR (1 + e0)", lambda CR, e0: CR * (1 + e0)),
    Rule("Cs", "kappa ln 10", lambda kappa: kappa * LN10),
    Rule("Cs", "RR (1 + e0)", lambda RR, e0: RR * (1 + e0)),
    Rule("lambda", "Cc/ln 10 (8)", lambda Cc: Cc / LN10),
    SWELLING,
    Rule("kappa", "lambda (1 - Lambda) (7-9)", lambda lambda_, Lambda: lambda_ * (1 - Lambda)),
    Rule("ocr", "sigma_p/sigma_vi (5)", lambda sigma_p, sigma_vi: sigma_p / sigma_vi),
    Rule("sigma_p", "ocr sigma_vi", lambda ocr, sigma_vi: ocr * sigma_vi),
    Rule("sigma_p", "sigma_vi + pop", lambda sigma_vi, pop: sigma_vi + pop),
    Rule("sigma_vi", "sigma_p/ocr", lambda sigma_p, ocr: sigma_p / ocr),
    Rule("nu", "K0/(1 + K0) (2)", lambda K0: K0 / (1 + K0)),
    FRICTION,
    Rule("phi", "asin(3 M/(6 + M))", lambda M: degrees(asin(3 * M / (6 + M)))),
    Rule(
        "D",
        "lambda Lambda/(M (1 + e0)) (13)",
        lambda lambda_, Lambda, M, e0: lambda_ * Lambda / (M * (1 + e0)),
    ),
    Rule("k", "9.81 mv cv (14)", lambda mv, cv: WATER_UNIT_WEIGHT * mv * cv),
    Rule("cv", "k/(9.81 mv) (14)", lambda k, mv: k / (WATER_UNIT_WEIGHT * mv)),
    Rule("tc", f"{TIME_FACTOR_90} H^2/cv (15)", lambda H, cv: TIME_FACTOR_90 * H**2 / cv),
    Rule("C_alpha", "C_alpha_strain (1 + e0)", lambda C_alpha_strain, e0: C_alpha_strain * (1 + e0)),
    Rule("alpha", "C_alpha/(ln 10 (1 + e0)) (16, 17)", lambda C_alpha, e0: C_alpha / (LN10 * (1 + e0))),
    Rule("v0", "alpha/tc (18)", lambda alpha, tc: alpha / tc),
    Rule("lambda_k", "Ck/ln 10 (19)", lambda Ck: Ck / LN10),
    Rule("Gs", "2.7", lambda: 2.7, "assumed"),
    Rule("PI", "0.73 (LL - 20) (Casagrande's A-line)", lambda LL: 0.73 * (LL - 20), "correlated", (35, 120)),
    Rule(
        "Cc", "0.009 (LL - 10) (Terzaghi & Peck 1967)", lambda LL: 0.009 * (LL - 10), "correlated", (20, 100)
    ),
    Rule("Cc", "0.0135 PI (Wroth & Wood 1978)", lambda PI: 0.0135 * PI, "correlated", (10, 80)),
    Rule(
        "K0",
        "0.44 + 0.0042 PI, at most 0.9 (1; Massarsch 1979)",
        lambda PI: min(0.44 + 0.0042 * PI, 0.9),
        "correlated",
        (10, 80),
    ),
    PLASTICITY,
    Rule("K0", "1 - sin phi (Jaky 1944)", lambda phi: 1 - sin(radians(phi)), "correlated", (15, 45)),
    Rule(
        "Ki",
        "K0 ocr^(0.54 exp(-PI/122)) (6; Alpan 1967)",
        lambda ocr, K0, PI: K0 * max(ocr, 1) ** (0.54 * exp(-PI / 122)),
        "correlated",
        (0, 8),
    ),
    Rule(
        "Ki",
        "K0 ocr^sin phi (Mayne & Kulhawy 1982)",
        lambda ocr, K0, phi: K0 * max(ocr, 1) ** sin(radians(phi)),
        "correlated",
        (0, 8),
    ),
    Rule("C_alpha", "0.05 Cc (Mesri & Godlewski 1977)", lambda Cc: 0.05 * Cc, "correlated"),
    Rule("mv", "lambda/((1 + e0) sigma_p)", lambda lambda_, e0, sigma_p: lambda_ / ((1 + e0) * sigma_p)),
    CC_FROM_WATER,
    *SWELLING_RULES[1:],
    STRENGTH,
    KARUBES_RULE,
    Rule(
        "M",
        f"{_STRENGTH}, with Lambda = M/{KARUBE} (10-12)",
        lambda qu, mu, sigma_vi, ocr, K0: _slope_from_strength(
            mu * qu / 2 / sigma_vi, ocr, K0, lambda M: M / KARUBE
        ),
        "correlated",
    ),
    Rule("phi", "25 degrees", lambda: 25.0, "assumed"),
)

FLOW_RULES = (
    Rule("cv", "the chart against LL of US Navy (1982)", _cv_from_liquid_limit, "correlated", (30, 100)),
    Rule(
        "cv",
        "the chart of US Navy (1982), at LL = 20 + PI/0.73",
        lambda PI: _cv_from_liquid_limit(20 + PI / 0.73),
        "correlated",
    ),
    Rule("cv", "1 m2/yr, as of a soft plastic clay", lambda: 1 / YEAR, "assumed"),
)
"""For a clay that states neither cv nor k, and would otherwise drain freely."""

GRANULAR_RULES = (
    Rule("E", "2750 N (Demura et al. 1995)", lambda N: 2750 * N, "correlated", (2, 50)),
    *(rule for rule in RULES if rule.gives in ("thickness", "unit_weight")),
    Rule("nu", "0.3", lambda: 0.3, "assumed"),
)


def complete(given: Mapping[str, Value], rules: tuple[Rule, ...]) -> dict[str, Value]:
    """Everything that follows from `given`, each time by the best rule that has its inputs."""
    known = dict(given)
    while rule := next((r for r in rules if r.gives not in known and known.keys() >= set(r.inputs)), None):
        known[rule.gives] = rule.apply(known)
    return known
