"""The chart's last steps for `model = "isotache"`, whose keys are those that a laboratory reports."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from softsettle.case.age import YOUNG, age_of, age_text
from softsettle.case.materials import LN10, Isotache
from softsettle.site.chart.properties import Value
from softsettle.site.chart.rules import Rule
from softsettle.wording.days import YEAR

AGED = Value(YEAR, "assumed", "one year, since no stress history is known")
"""The `tau` of a clay whose OCR of 1 is only assumed. A known OCR belongs to the day of a load step."""

RULES = (
    Rule("CR", "Cc/(1 + e0)", lambda Cc, e0: Cc / (1 + e0)),
    Rule("RR", "kappa ln 10/(1 + e0)", lambda kappa, e0: kappa * LN10 / (1 + e0)),
    Rule("RR", "CR (1 - Lambda)", lambda CR, Lambda: CR * (1 - Lambda)),
    Rule("C_alpha_strain", "alpha ln 10", lambda alpha: alpha * LN10),
    Rule("C_alpha_strain", "0.05 CR (Mesri & Godlewski 1977)", lambda CR: 0.05 * CR, "correlated"),
    Rule(
        "tau",
        "C_alpha_strain/(ln 10 strain_rate), for a test with a steady rise of load",
        lambda C_alpha_strain, strain_rate: C_alpha_strain / (LN10 * strain_rate),
    ),
    Rule("tau", "1 day, the usual length of a load step", lambda: 1.0, "assumed"),
)


def keys_of(given: Mapping[str, Value], history: str) -> tuple[str, ...]:
    """Ki is written only if it is given: overconsolidation that came from creep leaves it at K0."""
    flow = "k" if "k" in given and "cv" not in given else "cv"
    slopes = ("CR", "RR", "C_alpha_strain", "tau")
    others = ("e0", "M", "nu", "K0", *["Ki"] * ("Ki" in given), flow, "Ck", history)
    return ("unit_weight", "saturated_unit_weight", *slopes, *others)


def needs_no_void_ratio(values: Mapping[str, Value]) -> bool:
    """Whether every slope that is known is one of strain, so that none would be passed over without e0."""
    pairs = (("CR", "Cc"), ("RR", "Cs"), ("C_alpha_strain", "C_alpha"))
    given = {name for name, value in values.items() if not value.inputs}
    return "CR" in given and all(ratio in given or index not in values for ratio, index in pairs)


def doubts(values: Mapping[str, Value], material: Mapping[str, Any]) -> Iterator[str]:
    """Warnings about a valid isotache `material`."""
    if "v0" in values and not values["v0"].inputs:
        yield "v0 is not used: the isotache law has tau in its place"
    if values["tau"] is AGED:
        yield (
            "with no stress history it is taken as normally consolidated and one year old; for soil that was "
            "placed or loaded more recently, which settles more, give a column 'tau (days)' with 1"
        )
    elif "ocr" in values and (age := age_of(Isotache(**material), max(values["ocr"].value, 1.0))) < YOUNG:
        yield (
            f"with this OCR its age is only {age_text(age)}, so it would creep fast with nothing built; "
            "check the preconsolidation pressure, or give the age of a normally consolidated clay in a "
            "column 'tau (days)'"
        )
