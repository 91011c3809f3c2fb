"""The keys of `[uncertainty]`."""

from __future__ import annotations

from typing import Self

from pydantic import Field, model_validator

from softsettle.case.parameters import Names, Spreads
from softsettle.io.schema import Table


class Uncertainty(Table):
    """The uncertain parameters: in `spread` with a factor, or in `vary` for the default one."""

    vary: Names = ()
    spread: Spreads = Field(default_factory=dict)

    @property
    def names(self) -> tuple[str, ...]:
        """Every uncertain parameter once, such as "clay.k": those of `vary`, then those of `spread`."""
        return tuple(dict.fromkeys([*self.vary, *self.spread]))

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if not self.names:
            raise ValueError('no parameter is in doubt; add one, as in spread = { "clay.k" = 3 }')
        return self
