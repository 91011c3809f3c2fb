"""The volume of each fill, the extra that makes up for settlement, and the level of each finished top."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from typing_extensions import override

from softsettle.case.model import Case
from softsettle.io.faults import listed
from softsettle.results.findings import Finding
from softsettle.results.summary import MOST_LINES, length_text
from softsettle.results.works import WorkSummary
from softsettle.wording.days import when

LEVEL_TOLERANCE = 0.02
"""m. Earthworks are not finished more closely, and the ground goes on creeping after it is trimmed."""


@dataclass(frozen=True)
class FillVolume:
    """All round the axis with axial symmetry, and otherwise per metre out of the plane."""

    name: str
    volume_m3: float | None = None
    extra_volume_m3: float | None = None
    volume_m3_per_m: float | None = None
    extra_volume_m3_per_m: float | None = None
    trimmed_volume_m3: float | None = None
    trimmed_volume_m3_per_m: float | None = None

    @property
    def trimmed(self) -> float | None:
        """The volume that `trim_to` really removes, in whichever unit it has; None if it is not trimmed."""
        return self.trimmed_volume_m3_per_m if self.trimmed_volume_m3 is None else self.trimmed_volume_m3

    @property
    def drawn(self) -> float:
        """The volume as drawn, in whichever unit it has."""
        return self.volume_m3 or self.volume_m3_per_m or 0.0

    @property
    def extra(self) -> float:
        """The volume that is added to reach its top after settlement, in whichever unit it has."""
        return self.extra_volume_m3 or self.extra_volume_m3_per_m or 0.0


@dataclass(frozen=True)
class FinishedLevel:
    """The top of a fill on `day`, at the `x` where it lies furthest below the level that was intended.

    That is its `trim_to` if it `is_trimmed`, and otherwise its top as drawn.
    """

    name: str
    day: float
    x: float
    level_m: float
    intended_m: float
    shortfall_m: float
    """The intended level less the real one."""
    is_short: bool
    """Whether the shortfall is over `LEVEL_TOLERANCE`."""
    is_trimmed: bool
    margin_m: float | None = None
    """The least height of the crest above `trim_to` as trimming begins; negative if it has sunk below."""


FILLS = Finding("fills", list[FillVolume])
LEVELS = Finding("finished_levels", list[FinishedLevel])


def level_words(top: FinishedLevel, case: Case) -> str:
    """A finished level in a sentence."""
    intended = f"its {'trimmed' if top.is_trimmed else 'drawn'} level of {top.intended_m:z.2f} m"
    verdict = f"{length_text(top.shortfall_m)} below {intended}"
    if top.shortfall_m < 5e-4:
        verdict = f"not below {intended}"
    elif not top.is_short:
        verdict += f", within the tolerance of {LEVEL_TOLERANCE * 1000:g} mm"
    return (
        f"The top of {top.name} is at {top.level_m:z.2f} m {when(top.day, case.time.start)}, "
        f"at x = {top.x:z.1f} m. That is {verdict}."
    )


class FillSummary(WorkSummary):
    """It speaks of extra fill, of what is trimmed off, and of the levels at handover."""

    place = 10

    @override
    def lines(self) -> Iterator[str]:
        yield from self._extra_fill()
        yield from self._levels()

    def _levels(self) -> Iterator[str]:
        """Of untrimmed fills only the highest is named, and only if there is a handover."""
        levels = self.result.find(LEVELS) or []
        told = [top for top in levels if top.is_trimmed][:MOST_LINES]
        if levels and self.case.answers and self.case.answers.handover is not None:
            highest = max(levels, key=lambda top: top.intended_m)
            told += [highest] * (highest not in told)
        if volumes := [it.trimmed for it in self.result.find(FILLS) or () if it.trimmed is not None]:
            unit = "m³" if self.case.analysis.is_axial else "m³/m"
            yield f"Trimming removes {sum(volumes):,.1f} {unit} of fill."
        yield from (level_words(top, self.case) for top in told)

    def _extra_fill(self) -> Iterator[str]:
        if raised := [fill for fill in self.result.find(FILLS) or () if fill.extra >= 0.05]:
            parts = [f"{fill.extra:,.1f} on {fill.name} (drawn as {fill.drawn:,.1f})" for fill in raised]
            total, unit = sum(fill.extra for fill in raised), "m³" if self.case.analysis.is_axial else "m³/m"
            lifts = (
                listed(parts, "and") if len(parts) <= MOST_LINES else f"it is spread over {len(parts)} lifts"
            )
            yield f"To reach the top after settlement, {total:,.1f} {unit} of extra fill is placed: {lifts}."
