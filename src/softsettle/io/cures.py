"""Pydantic's complaints, in an engineer's words."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, Any

from softsettle.io.faults import BadKey, Fault, Place, listed
from softsettle.io.keys import nearest

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

_CURES = {
    "greater_than": "give a value above {gt:g}",
    "greater_than_equal": "give a value of {ge:g} or more",
    "less_than": "give a value below {lt:g}",
    "less_than_equal": "give a value of {le:,} or less",
    "finite_number": "give a finite number of ordinary size",
    "string_too_short": "give some text",
    "string_too_long": "give at most {max_length} characters",
    "string_pattern_mismatch": "give text of the form {pattern}",
    "union_tag_invalid": "the {discriminator} is unknown; use one of {expected_tags}",
    "union_tag_not_found": "add the key {discriminator}",
    "extra_forbidden": "unknown key; remove it",
}
_CURES_BY_TYPE = {
    "int": "give a whole number",
    "float": "give a number",
    "bool": "write true or false",
    "string": "give text in quotes",
    "path": "give a file name in quotes",
    "date": "give a date such as 2025-03-31",
    "dict": "give a table of keys: { key = value }, or a [heading] in single brackets",
    "model": "give a table of keys: { key = value }, or a [heading] in single brackets",
}
_CUSTOMARY_KEYS = {
    ("top", "height"): "give top, the elevation of its surface",
    ("top", "thickness"): "give top, the elevation of its surface",
    ("bottom", "thickness"): "give bottom, the elevation of its base",
    ("Cs", "cr"): "give the recompression index as Cs, or the compression ratio Cc/(1 + e0) as CR",
    **{
        ("alpha", word): "give creep per log cycle as C_alpha, in void ratio, or as C_alpha_strain"
        for word in ("c_alpha", "calpha", "ca", "c_a", "csec", "c_sec")
    },
    ("tau", "v0"): "the isotache law has tau in its place: the duration of a laboratory load step",
    **{
        ("tau", word): "a clay's strength comes from M; give M = 6 sin phi/(3 - sin phi)"
        for word in ("cohesion", "su", "cu", "phi")
    },
}
"""By a table's own key and what engineers write in its place."""


def customary_cure(key: str, known: Collection[str]) -> str | None:
    """For a key that is usual in practice, in a table that has the keys `known` instead."""
    return next(filter(None, (_CUSTOMARY_KEYS.get((own, key.lower())) for own in known)), None)


def faults_from(errors: Iterable[ErrorDetails], keys: dict[str, Any]) -> list[Fault]:
    """One fault for each place in the table `keys` at which there are errors."""
    cures: dict[Place, dict[str, None]] = {}
    for error in errors:
        place, text = _fault(error, keys)
        if text:
            cures.setdefault(place, {})[text] = None
    return [Fault(place, ", or ".join(texts)) for place, texts in cures.items()]


def choice_cure(given: Any, choices: list[str]) -> str:
    """Words that list the allowed `choices`, led by the one that `given` may be a slip for."""
    meant = nearest(given, choices) if isinstance(given, str) else None
    cure = "use " + listed(f'"{choice}"' for choice in choices)
    return f'did you mean "{meant}"? Otherwise {cure}' if meant and len(choices) > 2 else cure


def _fault(error: ErrorDetails, keys: dict[str, Any]) -> Fault:
    place, kind, context = _place(error["loc"], keys), error["type"], error.get("ctx", {})
    if isinstance(cause := context.get("error"), BadKey):
        return Fault(place + cause.fault.place, cause.fault.text)
    if isinstance(cause, Exception):
        return Fault(place, str(cause))
    if kind == "missing":
        lacking = error["loc"][-1]
        if isinstance(lacking, str):
            return Fault((*place, lacking), "this key is missing; add it")
        return Fault(place, "the list is too short; give a pair such as [0.0, 10.0]")
    if kind == "literal_error":
        words = re.findall(r"'([^']*)'", context["expected"])
        return Fault(
            place,
            choice_cure(error["input"], words) if words else f"use {context['expected']}, with no quotes",
        )
    if kind in ("too_short", "too_long"):
        return Fault(place, _length_cure(error["input"], context))
    if kind in ("tuple_type", "list_type"):
        return Fault(place, _list_cure(error["input"], place))
    if kind in _CURES:
        return Fault(place, _CURES[kind].format(**context))
    return Fault(place, _CURES_BY_TYPE.get(kind.split("_")[0], error["msg"]))


def _place(location: Place, value: Any) -> Place:
    """The location without the labels that pydantic adds for the branches of a union."""
    place = []
    for part in location:
        in_list = isinstance(value, list) and isinstance(part, int) and part < len(value)
        if in_list or (isinstance(value, dict) and part in value):
            place.append(part)
            value = value[part]
    return tuple(place)


def _length_cure(given: Any, context: dict[str, Any]) -> str:
    if "min_length" in context:
        # Items that are themselves at fault are not counted by pydantic.
        return f"give at least {context['min_length']} in the list" * (len(given) < context["min_length"])
    most = context["max_length"]
    if most <= 3:
        return f"give {most} values, not {len(given)}; decimals take a point, not a comma"
    return f"{len(given):,} entries are over the limit of {most:,}; use fewer"


def _list_cure(given: Any, place: Place) -> str:
    if isinstance(given, dict):
        return "give a list; for a list of tables, head each with [[double brackets]]"
    if place and isinstance(place[-1], int):
        return "give each entry as a list of its own, as in [[0, 0], [10, 50]]"
    return "give a list in square brackets, such as [0, 10] or [[0, 0], [10, 50]]"
