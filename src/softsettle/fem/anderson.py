"""Anderson (1965) acceleration: learning from a step's past trials what the old factors get wrong."""

from __future__ import annotations

import numpy as np
from scipy.linalg.lapack import dposv

from softsettle.arrays import Floats

DAMPING = 1e-6  # keeps trials that are almost alike from blowing up their blend


class Anderson:
    """For up to `most` trials. The `weights` put all terms of a residual on one footing.

    A misfit is a weighted residual, and a target is where a trial's own correction leads. The last trial's
    are kept whole, and each earlier one's as its difference from the next.
    """

    def __init__(self, weights: Floats, most: int) -> None:
        self._weights, self._count = weights, 0
        self._misfits, self._targets = np.empty((2, most, len(weights)))
        self._products = np.zeros((most, most))
        """Of the differences of misfit with each other, in the lower triangle."""

    def move(self, unknowns: Floats, correction: Floats, residual: Floats) -> Floats:
        """To the blend of the trials whose misfit is least, moved by that blend's correction."""
        count, new = self._count, self._count - 1
        self._count += 1
        misfit = np.multiply(residual, self._weights, out=self._misfits[count])
        target = np.add(unknowns, correction, out=self._targets[count])
        if count == 0:
            return correction
        misfits, targets = self._misfits[:count], self._targets[:count]
        last_misfit, last_target = misfits[new], targets[new]
        last_misfit -= misfit
        last_target -= target
        products = self._products[:count, :count]
        misfits.dot(last_misfit, out=products[new])
        products[new, new] *= 1 + DAMPING
        factor, shares, fault = dposv(products, misfits.dot(misfit), lower=1)
        is_singular = fault or not factor[new, new] > 0
        return correction if is_singular else correction - shares.dot(targets)
