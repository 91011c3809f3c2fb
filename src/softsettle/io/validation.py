"""From the keys of a file to a case, or to all of its faults at once.

Pydantic runs no cross-check on a table that has a faulty key. So a table that fails is built again from its
sound keys alone, and every cross-check is tried on that; one that touches a faulty key is passed over.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import Field, TypeAdapter, ValidationError

from softsettle.errors import InputError
from softsettle.io.cures import choice_cure, customary_cure, faults_from
from softsettle.io.faults import BadKey, Fault, Place, listed
from softsettle.io.keys import holdings, homes_of, keys_of, meant_by, nearest, tags_of
from softsettle.io.limits import MAX_NUMBER
from softsettle.io.schema import Table

Format = TypeVar("Format", bound=Table)

_MOST_FAULTS = 50


class Unavailable(Exception):
    """A check needs something that is itself at fault, or that this case does not have."""


def validated(
    keys: Mapping[str, Any],
    kind: type[Format],
    cross_check: Callable[[Any], Iterable[Fault]] = lambda case: (),
    source: object = None,
    folder: Path | None = None,
) -> Format:
    """The case that `keys` describe, with paths taken from `folder`. Raises InputError."""
    reading = _Reading(kind, folder)
    try:
        case = reading.table(kind, _guarded(keys), ())
        for fault in cross_check(case):
            reading.add(fault)
    except _TooManyFaults:
        reading.faults.append(Fault((), f"these are the first {_MOST_FAULTS} faults; there are more"))
    if reading.faults:
        raise InputError(*(fault.worded(keys) for fault in reading.faults), source=source)
    return case


def _guarded(value: Any) -> Any:
    """Pydantic takes true for 1, and any whole number however long; as text and infinity it refuses them."""
    if isinstance(value, dict):
        return {key: _guarded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_guarded(item) for item in value]
    if isinstance(value, bool):
        return str(value).lower()
    return math.inf if isinstance(value, int) and abs(value) > MAX_NUMBER else value


class _TooManyFaults(Exception):
    pass


class _Incomplete:
    """Mixed into a table that lacks its faulty keys; alone, it stands for one that is wholly unreadable."""

    def __getattr__(self, name: str) -> Any:
        raise (AttributeError if name.startswith("_") else Unavailable)(name)


@cache
def _incomplete(form: type[Table]) -> Any:
    return type(form.__name__, (_Incomplete, form), {"__module__": form.__module__})


@cache
def _adapter(form: type[Table], key: str) -> TypeAdapter[Any]:
    field = keys_of(form)[key]
    annotation: Any = Annotated[field.annotation, Field(discriminator=field.discriminator), *field.metadata]
    return TypeAdapter(annotation)


def _withhold(table: Table, keys: Container[Any]) -> None:
    for name, field in type(table).model_fields.items():
        if (field.alias or name) in keys:
            vars(table).pop(name, None)


class _Reading:
    """One pass over the keys of a case, which gathers faults and keeps what is sound."""

    def __init__(self, kind: type[Table], folder: Path | None) -> None:
        self.kind = kind
        self.options: dict[str, Any] = {"context": folder and {"folder": folder}, "by_name": False}
        self.faults: list[Fault] = []

    def add(self, *faults: Fault, within: Place = ()) -> None:
        for fault in (Fault(within + place, text) for place, text in faults):
            if fault not in self.faults:
                if len(self.faults) == _MOST_FAULTS:
                    raise _TooManyFaults
                self.faults.append(fault)

    def table(self, form: type[Format], keys: dict[str, Any], place: Place) -> Format:
        """The table that `keys` describe; if it has faults, without the keys that have them."""
        try:
            return form.model_validate(keys, **self.options)
        except ValidationError as error:
            found = faults_from(error.errors(include_url=False), keys)
        known = keys_of(form)
        by_key: dict[Any, list[Fault]] = defaultdict(list)
        for fault in found:
            by_key[fault.place[0] if fault.place else None].append(fault)
        unknown = [key for key in keys if key not in known and by_key.pop(key, [])]
        misspelt = {self._unknown_key(key, form, keys, place) for key in unknown} - keys.keys() - {None}
        values = {}
        for key in filter(keys.__contains__, known):
            with suppress(Unavailable):
                values[key] = self._value(form, key, keys[key], by_key.pop(key, []), place)
        self.add(*(fault for key in by_key if key not in misspelt for fault in by_key[key]), within=place)
        table = _incomplete(form).model_construct(**values)
        _withhold(table, (misspelt | keys.keys()) - values.keys())
        self._run_validators(table, form, place)
        return table

    def _value(self, form: type[Table], key: str, given: Any, faults: list[Fault], place: Place) -> Any:
        """The value of one key, given the faults that pydantic found in it. Raises Unavailable."""
        if not faults:
            try:
                return _adapter(form, key).validate_python(given, **self.options)
            except ValidationError:
                raise Unavailable from None
        before = len(self.faults)
        tables = self._tables_in(keys_of(form)[key].annotation, given, (*place, key))
        if len(self.faults) > before:
            return tables
        self.add(*faults, within=place)
        raise Unavailable

    def _unknown_key(self, key: str, form: type[Table], keys: dict[str, Any], place: Place) -> str | None:
        """Reports it, and returns the key that was meant."""
        if cure := customary_cure(key, keys_of(form)):
            self.add(Fault((*place, key), f"unknown key; {cure}"))
            return None
        homes = list(dict.fromkeys(homes_of(key, self.kind)))
        meant = meant_by(key, form, keys, is_a_key_elsewhere=bool(homes))
        if meant:
            cure = f"did you mean {meant}?"
        elif homes:
            cure = f"it belongs in {listed(homes)}"
        else:
            cure = f"remove it, or use one of {listed(keys_of(form))}"
        self.add(Fault((*place, key), f"unknown key{' here' * bool(homes and not meant)}; {cure}"))
        return meant

    def _tables_in(self, annotation: Any, value: Any, place: Place) -> Any:
        for manner, forms in holdings(annotation):
            if manner == "list" and isinstance(value, list):
                return tuple(self._one_of(forms, item, (*place, i)) for i, item in enumerate(value))
            if manner == "named" and isinstance(value, dict):
                return {name: self._one_of(forms, item, (*place, name)) for name, item in value.items()}
            if manner == "one" and isinstance(value, dict):
                return self._one_of(forms, value, place)
        return None

    def _one_of(self, forms: tuple[type[Table], ...], keys: Any, place: Place) -> Any:
        if not isinstance(keys, dict):
            self.add(Fault(place, "give a table of keys here, as { key = value } or under a [heading]"))
            return _Incomplete()
        if not (tagged := tags_of(forms)):
            return self.table(max(forms, key=lambda form: len(keys_of(form).keys() & keys)), keys, place)
        key, tags = tagged
        tag = keys.get(key)
        if not (isinstance(tag, str) and tag in tags):
            cause = "this key is missing" if tag is None else f"unknown {key}"
            self.add(Fault((*place, key), f"{cause}; {choice_cure(tag, list(tags))}"))
            tag = nearest(tag, tags, 0.8) if isinstance(tag, str) else None
        return self.table(tags[tag], keys | {key: tag}, place) if tag else _Incomplete()

    def _run_validators(self, table: Table, form: type[Table], place: Place) -> None:
        """Tries them all, where pydantic stops at the first, and withholds the keys that they blame."""
        faults = []
        for validator in form.__pydantic_decorators__.model_validators.values():
            # These mean that it relied on a faulty key, or on an earlier validator.
            with suppress(Unavailable, ArithmeticError, AttributeError, LookupError, TypeError):
                try:
                    if validator.info.mode == "after":
                        validator.func(table)
                except ValueError as error:
                    faults.append(error.fault if isinstance(error, BadKey) else Fault((), str(error)))
        self.add(*faults, within=place)
        for fault in faults:
            _withhold(table, fault.place[:1] or keys_of(form))
