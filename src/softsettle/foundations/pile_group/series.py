"""Sums over the harmonics sin(b z / H), b = pi/2, 3 pi/2, ..., which lengthen until the answer is stable.

A slender pile needs thousands of terms, and each has its own dense matrix. That matrix varies smoothly with
b, however. So each doubling of the series evaluates it at a few Chebyshev points only, and the weights of all
the terms are gathered onto those points.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from softsettle.arrays import Floats

TOLERANCE = 1e-5
MIN_TERMS = 256
MAX_TERMS = 65_536
_EXACT_TERMS = 32
_SAMPLES_PER_DOUBLING = 10
_TERMS_AT_ONCE = 1024


@dataclass(frozen=True)
class Band:
    """A run of terms. A smooth function at each `b` is `spread` times its values at `samples`."""

    b: Floats
    sign: Floats
    samples: Floats
    spread: Floats

    @property
    def powers(self) -> Floats:
        """The coefficients of (z/H)^3, (z/H)^2 and z/H in the series, a row for each."""
        b, s = self.b, self.sign
        return np.array([6 * s * (b**2 - 2) / b**4, 4 * (s * b - 1) / b**3, 2 * s / b**2])


@dataclass(frozen=True)
class Series:
    """The sum of weight(b) T(b), for as many terms as it took. `change` is what the last doubling made."""

    transfer: Callable[[float], Floats]
    bands: tuple[Band, ...]
    sums: Floats
    change: float

    @property
    def terms(self) -> int:
        """How many terms are summed, over all the bands."""
        return sum(len(band.b) for band in self.bands)

    def harmonics(self, cubic: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Runs of b, and of the amplitudes Y [term, row] that the soil adds to A s^3 + B s^2 + C s."""
        for band in self.bands:
            removed = np.array([cubic @ self.transfer(b).T for b in band.samples])
            for first in range(0, len(band.b), _TERMS_AT_ONCE):
                run = slice(first, first + _TERMS_AT_ONCE)
                each = np.tensordot(band.spread[run], removed, axes=1)
                yield band.b[run], -np.einsum("pt,tpr->tr", band.powers[:, run], each)


def sum_until_stable(
    transfer: Callable[[float], Floats],
    weights: Callable[[Band], Floats],
    answer: Callable[[Floats], Floats],
) -> Series:
    """Sum weights[..., term] T(term), doubling the terms until each column of `answer(sums)` is stable."""
    bands: list[Band] = []
    sums, before, change = np.zeros(()), None, np.inf
    for band in _bands():
        bands.append(band)
        matrices = np.array([transfer(b) for b in band.samples])
        sums = sums + np.tensordot(weights(band) @ band.spread, matrices, axes=1)
        terms = sum(len(each.b) for each in bands)
        if terms < MIN_TERMS // 2:
            continue
        now = answer(sums)
        if before is not None:
            change = _relative_change(before, now)
        if change < TOLERANCE or terms >= MAX_TERMS:
            break
        before = now
    return Series(transfer, tuple(bands), sums, change)


def _relative_change(before: Floats, now: Floats) -> float:
    size = np.abs(now).max(axis=0)
    # A movement that nothing resists, such as the tilt of pinned heads, has only rounding error to compare.
    return float(np.max(np.abs(now - before).max(axis=0) / np.maximum(size, 1e-9 * size.max())))


def _bands() -> Iterator[Band]:
    for first in range(0, _EXACT_TERMS, 8):
        b, sign = _harmonics(first, first + 8)
        yield Band(b, sign, b, np.eye(len(b)))
    points = chebpts1(_SAMPLES_PER_DOUBLING)
    fit = np.linalg.inv(chebvander(points, len(points) - 1))
    for doublings in count():
        first = _EXACT_TERMS * 2**doublings
        b, sign = _harmonics(first, 2 * first)
        middle, half = np.log(b[-1] * b[0]) / 2, np.log(b[-1] / b[0]) / 2
        spread = chebvander((np.log(b) - middle) / half, len(points) - 1) @ fit
        yield Band(b, sign, np.exp(middle + half * points), spread)


def _harmonics(first: int, stop: int) -> tuple[Floats, Floats]:
    term = np.arange(first, stop)
    return (term + 0.5) * np.pi, 1.0 - 2 * (term % 2)
