"""A smooth curve through readings that never overshoots them (Fritsch and Butland, 1984).

It is the curve of SciPy's PchipInterpolator, whose import takes as long as several runs of a small fit.
"""

from __future__ import annotations

import numpy as np

from softsettle.arrays import Floats


def monotone_cubic(days: Floats, values: Floats, on: Floats) -> Floats:
    """Its values `on` days within the rising `days`, of which there are at least three."""
    spans = np.diff(days)
    chords = np.diff(values) / spans
    before, after = chords[:-1], chords[1:]
    share = (2 * spans[1:] + spans[:-1]) / (3 * (spans[1:] + spans[:-1]))
    mixed = share * after + (1 - share) * before
    inner = np.divide(before * after, mixed, out=np.zeros_like(mixed), where=before * after > 0)
    rates = np.r_[_end_rate(spans, chords), inner, _end_rate(spans[::-1], chords[::-1])]

    i = np.clip(np.searchsorted(days, on) - 1, 0, len(spans) - 1)
    t = (on - days[i]) / spans[i]
    bulge = (1 - t) * ((1 - t) * (rates[i] - chords[i]) - t * (rates[i + 1] - chords[i]))
    return np.asarray(values[i] + (on - days[i]) * (chords[i] + bulge))


def _end_rate(spans: Floats, chords: Floats) -> float:
    """That of a parabola through three readings, within the limits that keep the curve monotone."""
    rate = chords[0] + (chords[0] - chords[1]) * spans[0] / (spans[0] + spans[1])
    return float(np.clip(rate, min(0.0, 3 * chords[0]), max(0.0, 3 * chords[0])))
