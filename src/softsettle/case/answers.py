"""The keys of `[answers]`: what a client asks of a run."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from softsettle.io.faults import BadKey
from softsettle.io.limits import MAX_GAUGES
from softsettle.io.schema import Day, Name, Size, Table, one_or_more
from softsettle.io.units import Days

Sought = Literal["height", "wait"]


class Answers(Table):
    """Residual settlement is that between `handover` and `time.end`."""

    handover: Day | None = None
    residual_limit: Size | None = None
    gauges: Annotated[tuple[Name, ...], Field(min_length=1, max_length=MAX_GAUGES)] | None = None
    """Where the questions are asked; by default at every gauge and all over the finished top."""
    differential: tuple[tuple[Name, Name], ...] = Field(default=(), max_length=MAX_GAUGES)
    find: Annotated[tuple[Sought, ...], BeforeValidator(one_or_more)] = ()
    """The least height of the surcharge, and the least wait, that meet `residual_limit`."""
    surcharge: Name | None = None
    """The fill whose height or stay is varied. Without one, the wait is that before handover."""
    max_height: Size = 10.0
    max_wait: Days = Field(default=3650.0, gt=0)

    @model_validator(mode="after")
    def _limit_has_a_handover(self) -> Self:
        if self.handover is None and (self.residual_limit or self.find):
            raise BadKey(
                "handover", "this key is missing; give the day from which residual settlement counts"
            )
        return self

    @model_validator(mode="after")
    def _search_has_a_limit(self) -> Self:
        if self.find and self.residual_limit is None:
            raise BadKey("residual_limit", "this key is missing; give the limit that `find` is to meet")
        return self

    @model_validator(mode="after")
    def _surcharge_goes_with_a_search(self) -> Self:
        if "height" in self.find and self.surcharge is None:
            raise BadKey("surcharge", "this key is missing; name the fill whose height is to be found")
        if self.surcharge is not None and not self.find:
            raise BadKey("find", 'this key is missing; say what to find, as in find = ["height", "wait"]')
        return self
