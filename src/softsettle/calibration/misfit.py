"""Readings against a run, and how much of a difference between them is to be expected."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from softsettle.arrays import Floats
from softsettle.uncertainty.runs import Run

BATCHES = 6
STRAY = 5.0  # standard deviations from its neighbours, beyond which a reading is doubted


def rms(values: Floats) -> float:
    """The root of the mean square, in the unit of the values."""
    return math.sqrt(np.mean(values**2))


def jumps(residuals: Floats) -> Floats:
    """How far each residual lies from the median of the five around it."""
    return residuals - np.sort(sliding_window_view(np.pad(residuals, 2, mode="reflect"), 5))[:, 2]


@dataclass(frozen=True, eq=False)
class Record:
    """The readings of one column of history.csv, in order of time."""

    column: str
    days: Floats
    values: Floats
    error: float
    """The least standard deviation of a reading."""
    own_zero: bool = False
    """Whether the readings lack what had happened before them. That amount is then fitted too."""

    @property
    def gauge(self) -> str:
        """The gauge's name in the case: its column without the quantity."""
        return self.column.rpartition(".")[0]

    @property
    def is_plate(self) -> bool:
        """Whether it reads settlement, m, rather than pore pressure, kPa."""
        return self.column.endswith(".settlement_m")

    def zero_in(self, run: Run) -> float:
        """What must be added to the readings to count them from day 0, if `run` is right."""
        if not self.own_zero:
            return 0.0
        gaps = run.on(self.column, self.days) - self.values
        return np.nan if np.isnan(gaps).any() else float(np.average(gaps, weights=self.trust(gaps) ** 2))

    def trust(self, residuals: Floats) -> Floats:
        """1 for each reading, and less for a stray one. At either end, a jump may be a real trend."""
        if len(residuals) < 5:
            return np.ones(len(residuals))
        usual = max(self.error, float(np.median(np.abs(np.diff(residuals)))))
        trust = 1 / np.maximum(np.abs(jumps(residuals)) / (STRAY * usual), 1) ** 2
        return np.r_[1.0, trust[1:-1], 1.0]


@dataclass(frozen=True)
class Noise:
    """Standard deviations in a record's misfit."""

    scatter: float
    """Of one reading about the run."""
    drift: float
    """The part that neighbouring readings share: the model's error rather than the instrument's."""
    effective: float
    """Of independent readings that would say as much as these do."""

    @classmethod
    def of(cls, residuals: Floats, least: float, inflation: float = 1.0) -> Noise:
        """By batch means, so that reading a plate more often does not average a poor model's error away."""
        variance = max(least**2, inflation * rms(residuals) ** 2)
        batches = np.array_split(residuals, min(BATCHES, len(residuals)))
        size, shared = len(residuals) / len(batches), float(np.mean([part.mean() ** 2 for part in batches]))
        drift = max(shared - variance / size, 0.0)
        return cls(*map(math.sqrt, (variance, drift, variance + size * drift)))


class Misfit:
    """All the records as one vector."""

    def __init__(self, records: Sequence[Record], parameters: int) -> None:
        self.records = records
        self._sizes = [len(record.days) for record in records]
        count, fitted = sum(self._sizes), parameters + sum(record.own_zero for record in records)
        self._inflation = count / max(count - fitted, 1)

    def residuals(self, run: Run) -> Floats:
        """The run less the readings; NaN where the run did not get that far."""
        return np.concatenate([run.on(r.column, r.days) - r.values - r.zero_in(run) for r in self.records])

    def split(self, residuals: Floats) -> list[Floats]:
        """The joined residuals of all the records, as one array for each."""
        return np.split(residuals, np.cumsum(self._sizes)[:-1])

    def noises(self, residuals: Floats) -> list[Noise]:
        """The scatter of each record, from the joined residuals, with stray readings given less weight."""
        parts = zip(self.split(residuals), self.records, strict=True)
        return [Noise.of(part * record.trust(part), record.error, self._inflation) for part, record in parts]

    def weights(self, residuals: Floats) -> Floats:
        """Of each reading: the trust in it over its effective standard deviation."""
        trust = np.concatenate(list(map(Record.trust, self.records, self.split(residuals))))
        return trust / np.repeat([noise.effective for noise in self.noises(residuals)], self._sizes)
