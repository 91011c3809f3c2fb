"""The distribution of a response, from two runs on each axis of the uncertainty.

The response is taken to run straight from the centre to each run, so that it may be skewed, and the axes
combine as independent normal variables. With one axis the 5 % and 95 % points are those two runs.
"""

from __future__ import annotations

from functools import cache
from statistics import NormalDist

import numpy as np

from softsettle.arrays import Floats

TAIL = 0.05
REACH = NormalDist().inv_cdf(1 - TAIL)  # standard deviations from the centre to a run
DRAWS = 8192
_LARGEST_RATIO = 4.0


@cache
def deviates(count: int) -> Floats:
    """A fixed Latin hypercube of standard normals: DRAWS rows of `count`."""
    strata = np.array([*map(NormalDist().inv_cdf, ((np.arange(DRAWS) + 0.5) / DRAWS).tolist())])
    return np.column_stack([np.random.default_rng(seed).permutation(strata) for seed in range(count)])


def draws(centre: Floats, ends: Floats, *, proportional: bool = True) -> Floats:
    """DRAWS rows like `centre`. `ends` has a row for the low and then the high run of each axis in turn.

    Where the runs are of one sign and size, effects multiply if `proportional`, as those of load and
    stiffness do. Elsewhere they add.
    """
    normal = deviates(len(ends) // 2)
    shares = np.maximum(np.stack([-normal, normal], axis=2), 0).reshape(DRAWS, -1) / REACH
    ratios = np.divide(ends, centre, out=np.zeros_like(ends), where=centre != 0)
    alike = proportional & ((ratios > 1 / _LARGEST_RATIO) & (ratios < _LARGEST_RATIO)).all(axis=0)
    added = centre + shares @ (ends - centre)
    added = np.where(((ratios > 0).all(axis=0)) & (added * centre < 0), 0.0, added)
    return np.where(alike, centre * np.exp(shares @ np.log(np.where(alike, ratios, 1.0))), added)


def band(column: str, centre: Floats, ends: Floats, scatter: Floats | float = 0.0) -> dict[str, Floats]:
    """The 90 % band of a column of history.csv, as two more columns.

    `scatter` is the standard deviation of an independent error. Where a run has no value, the other run
    on its axis is mirrored.
    """
    ends = mirrored(ends - centre) + centre
    found = draws(centre, ends, proportional=not column.endswith("excess_pressure_kPa"))
    found += deviates(len(ends) // 2 + 1)[:, -1:] * scatter
    low, high = np.quantile(found, [TAIL, 1 - TAIL], axis=0)
    return dict(zip(band_columns(column), (np.minimum(low, centre), np.maximum(high, centre)), strict=True))


def band_columns(column: str) -> tuple[str, str]:
    """For "P1.settlement_m", "P1.settlement_low_m" and "P1.settlement_high_m"."""
    name, _, unit = column.rpartition("_")
    return f"{name}_low_{unit}", f"{name}_high_{unit}"


def mirrored(changes: Floats) -> Floats:
    """Each NaN replaced by the opposite of the change at the other end of its axis."""
    return np.where(np.isnan(changes), -changes[np.arange(len(changes)) ^ 1], changes)
