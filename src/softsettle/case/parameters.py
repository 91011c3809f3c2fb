"""Material parameters that are named in a case as "material.key", and how far each may be off."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field

from softsettle.case.materials import LN10, Material
from softsettle.io.faults import listed, shown
from softsettle.io.keys import nearest
from softsettle.io.limits import MAX_PARAMETERS
from softsettle.io.schema import Name
from softsettle.io.units import Number


class Key(NamedTuple):
    """A key of a material that may be varied."""

    meaning: str
    unit: str
    spread: float
    """By default, the factor either way that holds the true value nine times in ten. Assumed, and wide."""


VARIABLE_KEYS = {
    "k": Key("permeability", "m/day", 4.0),
    "kh": Key("horizontal permeability", "m/day", 4.0),
    "cv": Key("coefficient of consolidation", "m^2/day", 4.0),
    "ch": Key("horizontal coefficient of consolidation", "m^2/day", 4.0),
    "Ck": Key("permeability change index", "", 2.0),
    "E": Key("Young's modulus", "kPa", 2.5),
    "lambda": Key("compression slope", "", 2.0),
    "Cc": Key("compression index", "", 2.0),
    "kappa": Key("swelling slope", "", 2.0),
    "Cs": Key("swelling index", "", 2.0),
    "CR": Key("compression ratio", "", 2.0),
    "RR": Key("recompression ratio", "", 2.0),
    "a": Key("direct compression coefficient", "", 2.0),
    "b": Key("secular compression coefficient", "", 2.0),
    "ocr": Key("overconsolidation ratio", "", 1.5),
    "sigma_p": Key("preconsolidation pressure", "kPa", 1.5),
    "pop": Key("pre-overburden pressure", "kPa", 2.5),
    "alpha": Key("creep coefficient", "", 2.0),
    "C_alpha": Key("secondary compression index", "", 2.0),
    "C_alpha_strain": Key("secondary compression ratio", "", 2.0),
    "v0": Key("initial creep rate", "1/day", 10.0),
    "tau": Key("reference time", "day", 10.0),
    "e0": Key("initial void ratio", "", 1.3),
    "nu": Key("Poisson's ratio", "", 1.3),
    "M": Key("critical state ratio", "", 1.25),
    "K0": Key("normally consolidated earth pressure ratio", "", 1.2),
    "Ki": Key("initial earth pressure ratio", "", 1.2),
    "c": Key("cohesion", "kPa", 2.0),
    "phi": Key("friction angle", "degrees", 1.2),
    "unit_weight": Key("unit weight", "kN/m^3", 1.1),
    "pile_beta": Key("pile friction factor", "", 1.5),
    "pile_shaft": Key("pile shaft friction", "kPa", 1.5),
    "pile_base": Key("pile base resistance", "kPa", 2.0),
    "pile_lateral": Key("sideways pile resistance", "kPa", 1.5),
}

_TWINS = {
    "lambda": ("Cc", 1 / LN10),
    "kappa": ("Cs", 1 / LN10),
    "Cc": ("lambda", LN10),
    "Cs": ("kappa", LN10),
}
_FOLLOWERS = {"k": ("kh", "ch"), "cv": ("ch", "kh"), "unit_weight": ("saturated_unit_weight",)}


def _dotted(table: Any) -> Any:
    """TOML reads an unquoted `clay.k = 3` as a table within a table."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for name, value in table.items():
        inner = _dotted(value)
        flat |= {f"{name}.{k}": v for k, v in inner.items()} if isinstance(inner, dict) else {name: value}
    return flat


Names = Annotated[tuple[Name, ...], Field(max_length=MAX_PARAMETERS)]
Spreads = Annotated[
    dict[str, Annotated[Number, Field(gt=1, le=1000)]],
    Field(max_length=MAX_PARAMETERS),
    BeforeValidator(_dotted),
]


@dataclass(frozen=True)
class Parameter:
    """`key` is that which the material has: for the name "clay.lambda" it may be Cc."""

    name: str
    material: str
    key: str
    value: float
    """In the terms of `name`."""
    spread: float

    @classmethod
    def named(cls, name: str, materials: Mapping[str, Material], spread: float | None = None) -> Parameter:
        """The parameter that a name such as "clay.k" means. Raises ValueError with the cure."""
        material, _, key = name.rpartition(".")
        if material not in materials:
            meant = nearest(material, materials)
            cure = f'did you mean "{meant}.{key}"?' if meant else 'write it as "material.key".'
            raise ValueError(
                f"no material has this name; {cure} The case has {listed(map(shown, materials), 'and')}"
            )
        given = _values(materials[material])
        own, scale = _TWINS[key] if key in _TWINS and key not in given else (key, 1.0)
        if key not in VARIABLE_KEYS or own not in given:
            cause = "cannot be varied" if key in type(materials[material]).model_fields else "is not a key"
            cause = "is not given" if key in VARIABLE_KEYS else cause
            choices = listed(choice for choice in given if choice in VARIABLE_KEYS)
            raise ValueError(f"{shown(key)} {cause} for {shown(material)}; use one of {choices}")
        if given[own] == 0:
            raise ValueError(f"{key} is zero, and a parameter is varied by a factor; start it above zero")
        return cls(name, material, own, given[own] * scale, spread or VARIABLE_KEYS[key].spread)


def scaled(materials: Mapping[str, Material], factors: Mapping[Parameter, float]) -> dict[str, Material]:
    """The materials, not yet validated, with each parameter multiplied by its factor.

    `kh` or `ch` follows `k` or `cv` unless it has a factor of its own, and so does the saturated unit weight.
    """
    changed = dict(materials)
    for name in {parameter.material for parameter in factors}:
        soil = materials[name]
        own = {parameter.key: factor for parameter, factor in factors.items() if parameter.material == name}
        followers = {follower: factor for key, factor in own.items() for follower in _FOLLOWERS.get(key, ())}
        own = {key: factor for key, factor in followers.items() if getattr(soil, key)} | own
        given = _values(soil)
        update = {_attribute(key): float(f"{given[key] * factor:.6g}") for key, factor in own.items()}
        changed[name] = soil.model_copy(update=update)
    return changed


def _values(soil: Material) -> dict[str, float]:
    values = {key: getattr(soil, _attribute(key), None) for key in (*VARIABLE_KEYS, "saturated_unit_weight")}
    if not (soil.kh or soil.ch):
        values |= {"kh": soil.k, "ch": soil.cv}
    return {key: value for key, value in values.items() if value is not None}


def _attribute(key: str) -> str:
    return "lambda_" if key == "lambda" else key
