"""Column headings: a name and a unit, in any letter case."""

from __future__ import annotations

import re
from functools import cache

from softsettle.io.units import factor

_AS_WRITTEN = "m mm cm ft inch kPa MPa Pa bar psi kN MN N tf kgf lbf Mg kg g t s min h day week month year %"
_UNITS = {unit.lower(): unit for unit in _AS_WRITTEN.split()} | {
    spelling: unit
    for unit, spellings in {
        "m": "metre metres meter meters mod maod mbgl",
        "mm": "millimetre millimetres millimeter millimeters",
        "inch": "in inches",
        "ft": "feet",
        "s": "sec secs second seconds",
        "min": "mins minute minutes",
        "h": "hr hrs hour hours",
        "day": "d days 日",
        "week": "weeks",
        "month": "months",
        "year": "a y yr years",
        "%": "pct percent",
        "degree": "deg degree degrees °",
        "lbf/ft^2": "psf",
        "kip/ft^2": "ksf",
        "ton_force/ft^2": "tsf",
    }.items()
    for spelling in spellings.split()
}
# A lone letter that ends a heading is more often a label, as in "Plate A", than a unit.
_NOT_SUFFIXES = frozenset(["a", "g", "n", "t", "y"])
_NO_UNIT = frozenset({"", "-", "1", "ratio", "fraction"})
_DATUM = re.compile(r"[ _+]+(?:nap|a?od|t\.?p\.?|bgl|a?m?sl)$", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]")
_SCALE = re.compile(r"[x*\u00d7]? ?(?:1e|10\^?)([-+]?\d\d?)\b ?(.*)", re.IGNORECASE)
_GREEK = {"Λ": "irreversibility", "λ": "lambda", "κ": "kappa", "\u03b1": "alpha", "\u03c3": "sigma"}
_GREEK |= {"φ": "phi", "μ": "mu", "\u03bd": "nu", "\u03b3": "gamma", "ε": "strain"}


def key(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.translate(str.maketrans(_GREEK)).casefold())


def split_heading(heading: str) -> tuple[str, str | None]:
    """Name and unit of "cv (m2/yr)", "Stress, kPa" or "unit_weight_kN_m3". No unit gives None."""
    heading = re.sub(r"\b(k) (pa|n)\b", r"\1\2", heading, flags=re.IGNORECASE)
    if match := _BRACKETED.fullmatch(heading):
        return match[1], match[2].strip()
    heading = _DATUM.sub("", heading)
    match = re.fullmatch(r"(.*?[^\s_,./])[\s_,./]+([^\s_,./]+)(?:[\s_/]+(?:per[\s_])?([^\s_,./]+))?", heading)
    if match and match[3] and _is_ratio(match[2], match[3]):
        return match[1], f"{match[2]}/{match[3]}"
    match = re.fullmatch(r"(.*?[^\s_,./])[\s_,./]+(?:in[\s_])?([^\s_,./]+)", heading)
    if match and match[2].lower() in _UNITS and match[2].lower() not in _NOT_SUFFIXES:
        return match[1], match[2]
    return heading, None


def _is_ratio(above: str, below: str) -> bool:
    units = [_UNITS.get(re.sub(r"\^?[23]$", "", part.lower())) for part in (above, below)]
    return all(units) and above.lower() not in ("in", "s", "d", "h", "a", "y")


def is_unit(text: str) -> bool:
    """Whether a cell under a heading holds a unit and not a value or a name."""
    text = _DATUM.sub("", text.strip("()[] ").lower())
    parts = [part for part in re.split(r"[/*^\d -]+", text) if part]
    return text in _NO_UNIT or (bool(parts) and all(part in _UNITS for part in parts))


@cache
def conversion(given: str, wanted: str) -> float:
    """What one `given` unit, as a table spells it, is in `wanted`. Raises ValueError with the cure."""
    scale = 1.0
    if match := _SCALE.fullmatch(given):
        scale, given = 10.0 ** int(match[1]), match[2]
    if given.lower() in _NO_UNIT:
        return scale
    unit = re.sub(r"[^\W\d]+", lambda word: _UNITS.get(word[0].lower(), word[0]), _DATUM.sub("", given))
    return scale if unit == wanted else scale * factor(unit, wanted)


def is_dimensionless(unit: str) -> bool:
    """Whether `unit` is one of the ways in which a heading says that it has none."""
    return unit.lower() in _NO_UNIT
