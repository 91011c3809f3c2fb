"""Quantities: a plain number in kN, m, kPa, days and degrees, or text with a unit."""

from __future__ import annotations

import math
import numbers
import re
import unicodedata
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator

if TYPE_CHECKING:
    import pint

WATER_UNIT_WEIGHT = 9.81  # kN/m3

_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_FACTOR = r"(?:[^\W\d]+|%|°)(?:\^?-?\d)?"
_UNIT = re.compile(rf"(?:1? ?/ ?)?{_FACTOR}(?: ?[*/ ] ?{_FACTOR}){{0,5}}")


@cache
def _registry() -> pint.UnitRegistry:
    import pint

    return pint.UnitRegistry()


def factor(given: str, wanted: str) -> float:
    """What one `given` unit is in the `wanted` unit. Raises ValueError with the cure."""
    import pint

    plain = unicodedata.normalize("NFKC", given).replace("**", "^").replace("·", "*").replace("\u2212", "-")
    cure = f"use a unit that converts to {wanted}" if wanted else "give a plain number"
    if len(plain) > 40 or not _UNIT.fullmatch(plain):
        raise ValueError(f"{given!r} is not a unit; {cure}")
    plain = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", re.sub(r"^/", "1/", plain))
    try:
        return float(_registry().Quantity(1.0, _registry().parse_units(plain)).to(wanted).magnitude)
    except pint.DimensionalityError:
        raise ValueError(f"{given!r} is the wrong kind of unit; {cure}") from None
    except (pint.PintError, ValueError, TypeError, AttributeError, KeyError, SyntaxError):
        raise ValueError(f"the unit {given!r} is unknown; {cure}") from None


def to_number(value: Any, unit: str) -> float:
    """`value`, a number or text such as "3e-7 cm/s", as a number in `unit`."""
    if isinstance(value, str) and len(value) < 100 and (match := _NUMBER_AND_UNIT.fullmatch(value)):
        number = float(match[1]) * (factor(match[2], unit) if match[2] else 1.0)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value) if abs(value) < 1e300 else math.inf
    else:
        raise ValueError(
            f'give a number in {unit}, or text such as "1.5 {unit}"' if unit else "give a number"
        )
    if not math.isfinite(number):
        raise ValueError("give a finite number")
    return number


def measured_in(unit: str) -> BeforeValidator:
    """Annotation for a float that is held in `unit` and may be typed in any unit of that kind."""
    return BeforeValidator(lambda value: to_number(value, unit), json_schema_input_type=float | str)


Number = Annotated[float, measured_in("")]
Length = Annotated[float, measured_in("m")]
Area = Annotated[float, measured_in("m^2")]
SecondMoment = Annotated[float, measured_in("m^4")]
Stress = Annotated[float, measured_in("kPa")]
Force = Annotated[float, measured_in("kN")]
Moment = Annotated[float, measured_in("kN*m")]
UnitWeight = Annotated[float, measured_in("kN/m^3")]
Days = Annotated[float, measured_in("day")]
Rate = Annotated[float, measured_in("1/day")]
Permeability = Annotated[float, measured_in("m/day")]
Discharge = Annotated[float, measured_in("m^3/day")]
Degrees = Annotated[float, measured_in("degree")]
Radians = Annotated[float, measured_in("radian")]
