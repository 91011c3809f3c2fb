"""The variables of `[design.vary]`: which number of which work each key means, and its values."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, get_args, get_origin

from pydantic import BeforeValidator

from softsettle.case.design import RANGE_KEYS
from softsettle.case.model import Case
from softsettle.case.waits import name_of, placed_works
from softsettle.io.calendar import DayOrDate, counting_from, day_number
from softsettle.io.faults import Place, listed
from softsettle.io.keys import keys_of, nearest
from softsettle.io.limits import MAX_RANGE_VALUES
from softsettle.io.schema import Table, values_of
from softsettle.io.typed import unit_of
from softsettle.io.units import to_number
from softsettle.wording.verdict import Unit

WAIT = "wait"
DATE = "day of the job"
"""The unit of a moment, which may be typed as a date."""
BEAM_AND_PILES = {
    "beam_depth": "building.beam.depth",
    "pile_length": "building.piles.length",
    "pile_count": "building.piles.count",
}
"""The keys of `[design]` that stand for these keys of `vary`."""

_STEP = re.compile(r"\.([^.\[\]]+)|\[(\d{1,6})\]")
_FORMS = "give a number, a list of numbers, or { from = ..., to = ..., step = ... }"


@dataclass(frozen=True, eq=False)
class Variable:
    """The number at `path` in the work of that name, or the wait after it."""

    key: str
    work: str
    path: Place
    values: tuple[float, ...]
    unit: str
    """Empty for a plain number."""
    typed: Unit | None = None
    """The unit in which its values were typed, if they had one."""

    @property
    def is_wait(self) -> bool:
        """Whether it is the days from the end of placing the work to whatever comes next."""
        return self.path == (WAIT,)

    @property
    def is_timed(self) -> bool:
        """Whether it is a wait or a day."""
        return self.is_wait or self.unit == DATE


def named_works(case: Case) -> dict[str, Any]:
    """The works that have a name, by that name."""
    return {name: work for kind, _, work in placed_works(case) if (name := name_of(kind, work))}


def by_kind(case: Case, key: str) -> str:
    """A key or a name, with the own name of a work that goes by its kind replaced by that kind."""
    for name, work in named_works(case).items():
        if (own := getattr(work, "name", None)) and f"{key}.".startswith(f"{own}.") and own != name:
            return name + key.removeprefix(own)
    return key


def typed_choices(case: Case) -> dict[str, Any]:
    """The values of each key of `vary` as they were typed, with those of the beam and piles."""
    design = case.design
    assert design
    own = {
        key: values_of(given) for short, key in BEAM_AND_PILES.items() if (given := getattr(design, short))
    }
    if case.building and not case.building.piles:
        own.pop(BEAM_AND_PILES["pile_length"], None)
    return own | design.vary


def variables_of(case: Case) -> list[Variable]:
    """Every variable of the study of a valid case."""
    return [variable_of(case, key, choices) for key, choices in typed_choices(case).items()]


def variable_of(case: Case, key: str, choices: Any) -> Variable:
    """The variable that a key of `vary` names, with these `choices`. Raises ValueError with the cure."""
    works, typed, key = named_works(case), key, by_kind(case, key)
    names = [name for name in works if key.startswith(f"{name}.")]
    if not names:
        raise ValueError(unknown_work(key.partition(".")[0], list(works), key in works or "." not in key))
    name = max(names, key=len)
    rest = key[len(name) :]
    if _STEP.sub("", rest):
        raise ValueError('write the key as "NAME.key", or as "NAME.key[2]" for the second number of a list')
    path = tuple(word or int(number) - 1 for word, number in _STEP.findall(rest))
    unit, is_whole = ("day", False) if path == (WAIT,) else _unit_at(works[name], path, name)
    with counting_from(case.time):
        values = _values(choices, unit, case)
    if path == (WAIT,) and values[0] < 0:
        raise ValueError("a wait cannot be negative; give days from 0 up")
    if is_whole and any(value % 1 for value in values):
        raise ValueError("give whole numbers")
    first = choices["from"] if isinstance(choices, dict) else choices
    first = first[0] if isinstance(first, list | tuple) else first
    shown = unit_of(first, unit) if isinstance(first, str) and unit != DATE else None
    return Variable(typed, name, path, tuple(map(round, values)) if is_whole else values, unit, shown)


def unknown_work(name: str, names: Sequence[str], lacks_a_key: bool = False) -> str:
    """The cause and the cure for a name that no work has."""
    if lacks_a_key:
        return 'name a work and one of its keys, as in "wicks.spacing"'
    if meant := nearest(name, names):
        return f"no work is named {name!r}; did you mean {meant!r}?"
    cure = f"use {listed(map(repr, names[:12]))}, or give" if names else "give"
    return f"no work is named {name!r}, so no scheme builds it; {cure} the work that `name`"


def with_value(holder: Any, path: Place, value: float) -> Any:
    """A table or a list with the number at `path` changed. It is not checked."""
    if not path:
        return value
    step, *rest = path
    if isinstance(step, int):
        return (*holder[:step], with_value(holder[step], tuple(rest), value), *holder[step + 1 :])
    return holder.model_copy(update={step: with_value(getattr(holder, step), tuple(rest), value)})


def _unit_at(holder: Any, path: Place, where: str) -> tuple[str, bool]:
    """The unit of the number at `path`, and whether it is a whole number."""
    kinds: list[Any] = []
    for step in path:
        if isinstance(step, int):
            if not (isinstance(holder, tuple) and 0 <= step < len(holder)):
                raise ValueError(f"{where} has no entry {step + 1}; entries of a list count from 1")
            kinds = [item for kind in kinds for item in _items(kind, step)]
            holder, where = holder[step], f"{where}[{step + 1}]"
            continue
        if not isinstance(holder, Table):
            cure = "add it to the case" if holder is None else "end the key before that"
            raise ValueError(f"{where} is not a table of the case, so no scheme builds it; {cure}")
        fields = keys_of(type(holder))
        if step not in fields:
            numbers = [key for key, field in fields.items() if _numbers(_whole_type(field))]
            numbers = [key for key in numbers if not key.endswith("price")] + [WAIT] * (step is path[0])
            meant = nearest(step, [*fields, WAIT])
            cure = f"did you mean {meant!r}?" if meant else f"use {listed(numbers)}"
            raise ValueError(f"{where} has no key {step!r}; {cure}")
        if step.endswith("price"):
            raise ValueError("a price is not designed; change it in the case, and run the study again")
        kinds, holder, where = [_whole_type(fields[step])], getattr(holder, step), f"{where}.{step}"
    if isinstance(holder, tuple):
        raise ValueError(f'{where} is a list; vary one of its numbers, as in "{where}[{len(holder)}]"')
    if not (found := [number for kind in kinds for number in _numbers(kind)]):
        raise ValueError(f"{where} is not a number; to compare two of its kind, put two works in two schemes")
    return found[0]


def _whole_type(field: Any) -> Any:
    return Annotated[field.annotation, None, *field.metadata]


def _numbers(kind: Any) -> list[tuple[str, bool]]:
    """The unit of each kind of number that a type allows, and whether it is whole."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated and arguments[0] is float:
        readers = [it for it in arguments[1:] if isinstance(it, BeforeValidator)]
        if get_args(DayOrDate)[1] in readers:
            return [(DATE, False)]
        units = [it.func.keywords["unit"] for it in readers if isinstance(it.func, partial)]
        return [(units[0] if units else "", False)]
    if origin in (None, tuple):
        return [("", kind is int)] if kind in (int, float) else []
    return [found for it in arguments[: 1 if origin is Annotated else None] for found in _numbers(it)]


def _items(kind: Any, index: int) -> Iterator[Any]:
    """The types that an entry of a list of this type may have."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is tuple:
        yield from arguments[:1] if arguments[-1] is ... else arguments[index : index + 1]
    else:
        for inner in arguments[: 1 if origin is Annotated else None]:
            yield from _items(inner, index)


def _values(choices: Any, unit: str, case: Case) -> tuple[float, ...]:
    def number(value: Any, is_step: bool = False) -> float:
        if unit == DATE and not is_step:
            return day_number(value, case.time.start)
        return to_number(value, "day" if unit == DATE else unit)

    if isinstance(choices, dict):
        if choices.keys() != set(RANGE_KEYS):
            raise ValueError("a range has the three keys from, to and step")
        first, last, step = (number(choices[key], key == "step") for key in RANGE_KEYS)
        if step <= 0:
            raise ValueError("give a step above zero; for falling values, swap `from` and `to`")
        if last < first:
            raise ValueError("the range is empty; make `to` at least `from`")
        if (last - first) / step >= MAX_RANGE_VALUES:
            raise ValueError(f"the range has over {MAX_RANGE_VALUES:,} values; use a longer step")
        choices = [float(f"{first + i * step:.12g}") for i in range(int((last - first) / step + 1e-9) + 1)]
        return tuple(0.0 if abs(value) < 1e-9 * step else value for value in choices)
    if not (typed := choices if isinstance(choices, list | tuple) else [choices]):
        raise ValueError(f"the list is empty; {_FORMS}")
    return tuple(sorted({float(f"{number(value):.12g}") for value in typed}))
