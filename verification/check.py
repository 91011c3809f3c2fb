"""One comparison with an independent reference."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path

from verification.sources import Source

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Check:
    """The error is the difference as a share of `scale`, or of the reference, or in `unit` if `absolute`."""

    name: str
    source: Source
    reference: float
    computed: float
    tolerance: float
    unit: str = ""
    scale: float | None = None
    absolute: bool = False
    without: float | None = None
    """The value with the effect that is being checked left out. The tolerance must exclude it."""
    curve: tuple[Check, ...] = field(default=(), repr=False)
    """All the points, where this is the worst of a curve."""

    def __post_init__(self) -> None:
        if not isinstance(self.source, Source):
            raise TypeError(f"{self.name}: say what kind of reference this is, with verification.sources")

    @property
    def error(self) -> float:
        difference = abs(self.computed - self.reference)
        return difference if self.absolute else difference / abs(self.scale or self.reference)

    @property
    def passed(self) -> bool:
        return self.error <= self.tolerance

    @property
    def too_loose(self) -> bool:
        """Whether it would pass without its effect, or with zero where zero is not the reference."""
        points = self.curve or (self,)
        if self.without is not None and all(replace(p, computed=p.without).passed for p in points):
            return True
        return any(p.reference for p in points) and all(replace(p, computed=0.0).passed for p in points)
