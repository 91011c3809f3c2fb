"""Which tables a case format has, and which key was meant by one that it lacks."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterator
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from pydantic.fields import FieldInfo

from softsettle.io.faults import listed
from softsettle.io.schema import Table

_OTHER_NAMES = {
    "unit_weight": ("gamma", "density", "weight"),
    "saturated_unit_weight": ("gammasat",),
    "k": ("kv", "ky", "kz", "permeability"),
    "kh": ("kx",),
    "nu": ("poisson", "poissonratio", "poissonsratio", "v"),
    "E": ("young", "youngsmodulus", "modulus"),
    "c": ("cohesion", "su", "cu"),
    "phi": ("friction", "frictionangle"),
    "psi": ("dilatancy", "dilation"),
    "Cs": ("cr",),
    "K0": ("ko", "k0nc"),
    "e0": ("eo", "e", "voidratio"),
    "sigma_p": ("pc", "preconsolidation"),
    "water_level": ("groundwater", "gwl"),
}


class Holding(NamedTuple):
    """How a key holds tables: one, a list of them, or some by name; and the forms that each may take."""

    manner: Literal["one", "list", "named"]
    forms: tuple[type[Table], ...]


def keys_of(table: type[Table]) -> dict[str, FieldInfo]:
    """The fields, by their names in a file."""
    return {field.alias or name: field for name, field in table.model_fields.items()}


def holdings(annotation: Any) -> Iterator[Holding]:
    """The ways in which a field of this type may hold tables."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is None:
        if isinstance(annotation, type) and issubclass(annotation, Table):
            yield Holding("one", (annotation,))
        return
    inner = [
        held for item in (arguments[:1] if origin is Annotated else arguments) for held in holdings(item)
    ]
    forms = tuple(form for held in inner if held.manner == "one" for form in held.forms)
    if origin in (tuple, list, dict):
        inner = []
    if forms:
        yield Holding("named" if origin is dict else "list" if origin in (tuple, list) else "one", forms)
    yield from (held for held in inner if held.manner != "one")


def tags_of(forms: tuple[type[Table], ...]) -> tuple[str, dict[str, type[Table]]] | None:
    """The key, such as `model`, that tells several forms apart, with the form for each of its values."""
    for key in keys_of(forms[0]) if len(forms) > 1 else ():
        types = [getattr(keys_of(form).get(key), "annotation", None) for form in forms]
        if all(get_origin(kind) is Literal for kind in types):
            tags = {tag: form for form, kind in zip(forms, types, strict=True) for tag in get_args(kind)}
            if len(tags) >= len(forms):
                return key, tags
    return None


def nearest(word: str, choices: Collection[str], cutoff: float = 0.6) -> str | None:
    """The choice most like `word`, whatever its letter case and punctuation."""
    plain = {_plain(choice): choice for choice in choices}
    found = difflib.get_close_matches(_plain(word[:100]), plain, 1, cutoff)
    return plain[found[0]] if found else None


def meant_by(key: str, table: type[Table], given: Collection[str], is_a_key_elsewhere: bool) -> str | None:
    """The key of `table` that was probably meant, with a leaning to those that are not `given`."""
    known = keys_of(table)
    free = [name for name in known if name not in given]
    if is_a_key_elsewhere:
        return nearest(key, known, 1.0) or nearest(key, free, 0.8)
    renamed = (name for name in known if _plain(key) in _OTHER_NAMES.get(name, ()))
    return nearest(key, known, 1.0) or next(renamed, None) or nearest(key, free) or nearest(key, known, 0.75)


def homes_of(key: str, table: type[Table], path: str = "") -> Iterator[str]:
    """The headings of the tables, `table` and all within it, that have this key."""
    if not path and key in keys_of(table):
        yield "the top of the file, above the first [table]"
    for name, field in keys_of(table).items():
        for manner, forms in holdings(field.annotation):
            inner = f"{path}.{name}".lstrip(".") + ".NAME" * (manner == "named")
            having = [form for form in forms if key in keys_of(form)]
            if having:
                yield (f"[[{inner}]]" if manner == "list" else f"[{inner}]") + _condition(having, forms)
            for form in forms:
                yield from homes_of(key, form, inner)


def _condition(having: list[type[Table]], forms: tuple[type[Table], ...]) -> str:
    if len(having) == len(forms) or not (tagged := tags_of(forms)):
        return ""
    key, tags = tagged
    return f" with {key} = " + listed(f'"{tag}"' for tag, form in tags.items() if form in having)


def _plain(word: str) -> str:
    return "".join(filter(str.isalnum, word.casefold()))
