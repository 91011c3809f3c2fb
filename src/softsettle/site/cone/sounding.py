"""A cone test's readings, whichever file they came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from softsettle.arrays import Floats
from softsettle.errors import InputError
from softsettle.io.tables.account import ColumnUse
from softsettle.wording.cautions import Caution, assumption, decision

MAX_READINGS = 50_000
MAX_DEPTH = 300  # m
FEWEST_READINGS = 5
USUAL_AREA_RATIO = 0.8
LONG_GAP = 0.5  # m
MEANINGS = {
    "depth": "depth",
    "qc": "cone resistance qc",
    "qt": "corrected cone resistance qt",
    "fs": "sleeve friction fs",
    "u2": "pore pressure u2",
}


@dataclass(frozen=True, eq=False)
class Sounding:
    """Depths are in m below the ground, and rise. Stresses are in kPa; `u2` is NaN where it was not read."""

    name: str
    source: Path
    depth: Floats
    qt: Floats
    fs: Floats
    u2: Floats
    at: tuple[float, float] | None
    surface: float | None
    water_depth: float | None
    notes: tuple[Caution, ...]


@dataclass
class ConeFile:
    """The soundings of one file, how it was read, and what was left out."""

    soundings: list[Sounding] = field(default_factory=list)
    account: list[ColumnUse] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)

    def add(
        self, name: str, source: Path, columns: Mapping[str, Floats], site: Mapping[str, float | None]
    ) -> None:
        """Add a sounding, or a warning of why it cannot be used.

        `columns` has the keys of `MEANINGS`, with NaN in gaps. `site` may have `easting`, `northing`,
        `surface`, `water_depth` and `area_ratio`.
        """
        known = {key: float(value) for key, value in site.items() if value is not None and np.isfinite(value)}
        try:
            self.soundings.append(_sounding(name, source, columns, known))
        except _Unusable as fault:
            cause, _, cure = str(fault).partition("; ")
            said = f"The cone test {name} cannot be used: {cause}."
            self.warnings.append(
                decision("cone-unusable", said, f"{cure[0].upper()}{cure[1:]}.").about(source.name)
            )

    def require_soundings(self) -> ConeFile:
        """Itself. Raises InputError if it has no sounding that can be used."""
        if not self.soundings:
            raise InputError(*self.warnings[:20])
        return self


class _Unusable(ValueError):
    """The cause and the cure."""


def _sounding(name: str, source: Path, columns: Mapping[str, Floats], site: dict[str, float]) -> Sounding:
    if len(columns["depth"]) > MAX_READINGS:
        raise _Unusable(f"it has over {MAX_READINGS:,} readings; keep one in every centimetre")
    depth, qc, qt, fs, u2 = (columns.get(key, np.full(len(columns["depth"]), np.nan)) for key in MEANINGS)
    if (depth < 0).any() and (depth > 0).any():
        raise _Unusable("its depths have both signs; give depths below the ground, and not levels")
    notes = []
    ratio = site.get("area_ratio", 0.0)
    if not 0.3 <= ratio <= 1:
        ratio = USUAL_AREA_RATIO
        if (np.isnan(qt) & np.isfinite(qc + u2)).sum() >= FEWEST_READINGS:
            notes.append(assumption("cone-area-ratio", f"The cone's area ratio is assumed to be {ratio}."))
    if np.isnan(qt).all() and np.isnan(u2).all():
        said = "With no pore pressure, the cone resistance is not corrected, and is too low in soft clay."
        notes.append(assumption("cone-uncorrected", said))
    depth, qt = np.abs(depth), np.where(np.isnan(qt), qc + (1 - ratio) * np.nan_to_num(u2), qt)
    kept = np.flatnonzero(np.isfinite(depth) & (qt > 0) & np.isfinite(fs))
    if len(kept) < FEWEST_READINGS:
        raise _Unusable(
            f"it has under {FEWEST_READINGS} readings with a depth, a cone resistance and a sleeve friction; "
            "all three are needed to tell the soil"
        )
    if (lost := len(depth) - len(kept)) > 0.05 * len(depth):
        said = f"{lost} of its {len(depth)} readings lack a depth, qc or fs, and were left out."
        notes.append(assumption("cone-gap", said))
    steps = np.diff(depth[kept])
    if min(steps.max(), -steps.min()) > LONG_GAP or np.abs(steps).sum() > 2.5 * np.ptp(depth[kept]):
        raise _Unusable(
            "its depths do not run one way; correct them, or name each test in a column 'sounding'"
        )
    kept = kept[np.unique(depth[kept], return_index=True)[1]]
    depth, qt, fs, u2 = depth[kept], qt[kept], fs[kept], u2[kept]
    _check_sizes(depth, qt, fs, u2)
    if depth[0] > LONG_GAP / 2:
        said = f"It has no readings above {depth[0]:.2f} m, so its first layer is continued upwards."
        notes.append(assumption("cone-gap", said))
    steps = np.diff(depth)
    if steps.max() > max(LONG_GAP, 3 * np.median(steps)):
        top, bottom = depth[steps.argmax() :][:2]
        said = f"It has no readings from {top:.2f} to {bottom:.2f} m, so the layers there are a guess."
        notes.append(assumption("cone-gap", said))
    at = (site["easting"], site["northing"]) if site.keys() >= {"easting", "northing"} else None
    return Sounding(
        name, source, depth, qt, fs, u2, at, site.get("surface"), site.get("water_depth"), tuple(notes)
    )


def _check_sizes(depth: Floats, qt: Floats, fs: Floats, u2: Floats) -> None:
    """A column in kPa under a heading of MPa, or the reverse, would give the wrong soil."""
    if len(depth) < FEWEST_READINGS or not 0.2 <= depth[-1] <= MAX_DEPTH:
        raise _Unusable(f"it ends at {depth[-1]:g} m, outside 0.2 to {MAX_DEPTH} m; check the depth's unit")
    if not 20 <= (usual := np.median(qt)) <= 80_000:
        raise _Unusable(f"its cone resistance is about {usual / 1000:.3g} MPa; check the units of qc and u2")
    if not 0.05 <= (ratio := 100 * np.median(fs / qt)) <= 25:
        raise _Unusable(f"its friction ratio is about {ratio:.2g} %; check the units of qc, fs and u2")
    if np.mean(np.abs(u2) > 3 * qt) > 0.25:
        raise _Unusable("its pore pressure is far above its cone resistance; check the units of qc and u2")
