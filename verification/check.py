"""One comparison with an independent reference."""

from __future__ import annotations

from dataclasses import dataclass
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


class DataAbsent(Exception):
    pass


def public_data(name: str) -> Path:
    """A file of outside data, which is kept beside the checkout and may be absent."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        raise DataAbsent(f"the public data file {name} is absent")
    return path
