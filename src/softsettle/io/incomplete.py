"""Tables that lack their faulty keys, so that checks can still be tried on the sound ones.

Reading a key that is lacking raises `Unavailable`, and whoever runs the check then passes over it.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

from softsettle.io.faults import BadKey, Fault
from softsettle.io.schema import Table

Format = TypeVar("Format", bound=Table)


class Unavailable(Exception):
    """A check needs something that is itself at fault, or that this case does not have."""


class Unreadable:
    """Alone, a table of which no key could be read. Mixed into a form, it answers for the keys lacking."""

    def __getattr__(self, name: str) -> Any:
        raise (AttributeError if name.startswith("_") else Unavailable)(name)


def incomplete_table(form: type[Format], sound: Mapping[str, Any], faulty: Container[Any]) -> Format:
    """A table of the `sound` values, unchecked. Other keys take their defaults, unless they are `faulty`."""
    table = _incomplete_form(form).model_construct(**sound)
    withhold(table, faulty)
    return table


def withhold(table: Table, keys: Container[Any]) -> None:
    """Take `keys`, as a file spells them, out of an incomplete table."""
    for name, field in type(table).model_fields.items():
        if (field.alias or name) in keys:
            vars(table).pop(name, None)


def faults_between_keys(table: Table, form: type[Table]) -> Iterator[Fault]:
    """What the form's own validators find in an incomplete table. Pydantic would stop at the first."""
    for validator in form.__pydantic_decorators__.model_validators.values():
        if validator.info.mode != "after":
            continue
        # These mean that it relied on a faulty key, or on an earlier validator.
        with suppress(Unavailable, ArithmeticError, AttributeError, LookupError, TypeError):
            try:
                validator.func(table)
            except ValueError as error:
                yield error.fault if isinstance(error, BadKey) else Fault((), str(error))


@cache
def _incomplete_form(form: type[Table]) -> Any:
    return type(form.__name__, (Unreadable, form), {"__module__": form.__module__})
