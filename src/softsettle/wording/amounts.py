"""Numbers and counts as a client reads them."""

from __future__ import annotations

import math
import re

_FLAT = 1e-5


def rounded(value: float, figures: int = 3) -> str:
    """A number to so many significant figures, with commas and with no exponent: "12,300" or "0.0460"."""
    if value == 0 or not math.isfinite(value):
        return f"{value:z.0f}"
    value = float(f"{value:.{figures}g}")
    return f"{value:z,.{min(max(0, figures - 1 - math.floor(math.log10(abs(value)))), 9)}f}"


def ratio_text(slope: float, figures: int = 2) -> str:
    """The size of a slope or a small angle, rad, as "1/990"."""
    if abs(slope) <= _FLAT:
        return "under 1/100,000"
    return f"1/{float(f'{1 / abs(slope):.{figures}g}'):,g}"


def factor_text(factor: float, target: float = 1.0) -> str:
    """A safety factor to three figures. One that is short of 1 or the target is never rounded up to it."""
    if factor >= max(10, 1.01 * target):
        return rounded(factor)
    if any(factor < limit <= round(factor, 2) for limit in (1.0, target)):
        factor = math.floor(100 * factor) / 100
    return f"{factor:.2f}"


def stress_text(kPa: float) -> str:
    """A stress in a structure to three figures, in MPa from 1 MPa on."""
    return f"{rounded(kPa / 1000)} MPa" if abs(kPa) >= 999.5 else f"{kPa:z.0f} kPa"


def price_text(price: float) -> str:
    """A price as it was given, with commas, and with at least two decimals if it has any."""
    return f"{price:,.2f}" if price % 1 and math.isclose(price, round(price, 2)) else f"{price:,.15g}"


def unit_text(unit: str) -> str:
    """A unit as it is printed: "kgf/cm²" for "kgf/cm^2", and "kN m" for "kN*m"."""
    raised = re.sub(r"(?<=[a-z])(?:\^|\*\*)?([23])\b", lambda power: "²³"[int(power[1]) - 2], unit)
    return raised.replace("*", " ")


def counted(number: float, thing: str) -> str:
    """A count with its noun: "1 design" or "2 designs"."""
    return f"{number:,g} {thing if number == 1 else thing + 's'}"


def sentence(words: str) -> str:
    """The words with a capital letter and a full stop."""
    return words[:1].upper() + words[1:] + "." * (not words.endswith((".", "?")))
