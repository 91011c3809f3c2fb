"""Anderson (1965) acceleration: learning from a step's past trials what the old factors get wrong."""

from __future__ import annotations

import numpy as np
from scipy.linalg.lapack import dposv

from softsettle.arrays import Floats


class Anderson:
    """For up to `most` trials of `size` unknowns, each with a misfit twice that long."""

    def __init__(self, size: int, most: int) -> None:
        self._count = 0
        self._misfit_changes, self._target_changes = np.empty((most, 2 * size)), np.empty((most, size))
        self._products = np.zeros((most, most))

    def move(self, unknowns: Floats, correction: Floats, misfit: Floats) -> Floats:
        """To the blend of the trials whose misfit is least, moved by that blend's correction."""
        target, count = unknowns + correction, self._count
        self._misfit_changes[count], self._target_changes[count] = misfit, target
        self._count += 1
        if not count:
            return correction
        changes = self._misfit_changes[:count]
        changes[-1] -= misfit
        self._target_changes[count - 1] -= target
        self._products[:count, count - 1] = changes @ changes[-1]  # only the upper triangle is read
        self._products[count - 1, count - 1] *= 1 + 1e-8
        _, shares, singular = dposv(self._products[:count, :count], changes @ misfit)
        return correction if singular else correction - shares @ self._target_changes[:count]
