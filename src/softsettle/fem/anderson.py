"""Anderson (1965) acceleration: learning from a step's past trials what the old factors get wrong."""

from __future__ import annotations

import numpy as np
from scipy.linalg.lapack import dposv

from softsettle.arrays import Floats

DAMPING = 1e-6  # keeps trials that single precision cannot tell apart from blowing up their blend


class Anderson:
    """For up to `most` trials of `size` unknowns.

    Only the differences between trials are kept, and those need no more than single precision.
    """

    def __init__(self, size: int, most: int) -> None:
        self._misfit_changes = np.empty((most, size), np.float32)
        self._target_changes = np.empty((most, size), np.float32)
        self._products, self._projections = np.zeros((most, most)), np.zeros(most)
        self._count = 0
        self._last: tuple[Floats, Floats] | None = None

    def move(self, unknowns: Floats, correction: Floats, misfit: Floats) -> Floats:
        """To the blend of the trials whose misfit is least, moved by that blend's correction."""
        last, self._last = self._last, (misfit, target := unknowns + correction)
        if last is None:
            return correction
        self._count = count = self._count + 1
        changes, targets = self._misfit_changes[:count], self._target_changes[:count]
        np.subtract(last[0], misfit, out=changes[-1])
        np.subtract(last[1], target, out=targets[-1])
        products = changes.dot(changes[-1])
        self._products[:count, count - 1] = products  # only the upper triangle is read
        self._products[count - 1, count - 1] *= 1 + DAMPING
        self._projections[:count] -= products
        self._projections[count - 1] = changes[-1].dot(misfit.astype(np.float32))
        _, shares, singular = dposv(self._products[:count, :count], self._projections[:count])
        return correction if singular else correction - shares.astype(np.float32).dot(targets)
