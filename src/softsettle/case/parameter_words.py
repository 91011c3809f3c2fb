"""A parameter that a case names as "material.key", in a client's words and units."""

from __future__ import annotations

from softsettle.case.materials import Isotache
from softsettle.case.parameters import VARIABLE_KEYS
from softsettle.io.schema import CaseFile, typed_unit
from softsettle.wording.amounts import rounded, unit_text
from softsettle.wording.verdict import Unit

_ISOTACHE_C = ("creep coefficient", "")
_SMALLEST_PLAIN = 1e-5


def parameter_words(name: str, case: CaseFile) -> str:
    """The words "permeability of clay" for the name "clay.k"."""
    return f"{_described(name, case)[0]} of {name.rpartition('.')[0]}"


def parameter_label(name: str, case: CaseFile) -> str:
    """The same words with a capital letter, to start a sentence or a row."""
    words = parameter_words(name, case)
    return words[0].upper() + words[1:]


def parameter_amount(name: str, value: float, case: CaseFile) -> str:
    """A value of the parameter to three figures, in the unit in which the case gave it."""
    held_in = _described(name, case)[1]
    material, _, key = name.rpartition(".")
    typed = typed_unit(case, ("materials", material, key), held_in) if held_in else None
    unit, size = typed or Unit(unit_text(held_in))
    number = rounded(value / size) if value / size >= _SMALLEST_PLAIN else f"{value / size:.2e}"
    return f"{number} {unit}".strip()


def _described(name: str, case: CaseFile) -> tuple[str, str]:
    material, _, key = name.rpartition(".")
    soil = dict(case)["materials"][material]  # a section and a plan both have this table
    return _ISOTACHE_C if key == "c" and isinstance(soil, Isotache) else VARIABLE_KEYS[key][:2]
