"""The age of an isotache clay: how long it would have crept, under its stress at rest, to reach its OCR."""

from __future__ import annotations

import math

from softsettle.case.in_situ import overstress
from softsettle.case.materials import Isotache
from softsettle.wording.days import YEAR

YOUNG = 3 * YEAR  # younger than natural ground
OLDEST = 1e6 * YEAR


def age_of(clay: Isotache, ocr: float) -> float:
    """Days, up to OLDEST, for a clay that creeps. With Ki = K0 it is tau OCR^((lambda* - kappa*)/alpha)."""
    inside = -float(overstress(clay, clay.earth_pressure_in_situ, ocr))
    power = math.log(clay.tau) + inside * (clay.lambda_star - clay.kappa_star) / clay.creep_slope
    return OLDEST if power >= math.log(OLDEST) else math.exp(power)


def ocr_at_age(clay: Isotache, days: float) -> float:
    """The OCR that creep alone gives in that time, with Ki = K0."""
    return math.exp(
        min(math.log(days / clay.tau) * clay.creep_slope / (clay.lambda_star - clay.kappa_star), 50)
    )


def age_text(days: float) -> str:
    """An age in words, as "30 days" or "1,200 years"."""
    if days >= OLDEST:
        return "over a million years"
    number, unit = (days, "day") if days < YEAR else (days / YEAR, "year")
    text = f"{float(f'{number:.3g}'):,g}"
    return f"{text} {unit}{'s' * (text != '1')}"
