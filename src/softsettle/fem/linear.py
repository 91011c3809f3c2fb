"""The factorised matrix, which serves many iterations and steps."""

from __future__ import annotations

from copy import copy

import numpy as np
from numpy.linalg import LinAlgError
from scipy import sparse

from softsettle.arrays import Flags, Floats
from softsettle.fem.balance import Balance
from softsettle.fem.diffusion import Diffusion
from softsettle.fem.elements import X, Y
from softsettle.fem.stage import Stage
from softsettle.fem.substructures import factorised

# An undrained step leaves the pressures no diagonal. This share of their storage gives them one; it changes
# the path of the iteration, not its end.
LEAST_STORAGE = 1e-6
STALEST_STEP = 1000.0  # factors serve steps this many times longer or shorter than their own


class Factors:
    """Of the derivative at the balance's latest trial.

    Raises LinAlgError if it is singular.
    """

    _stage: Stage | None

    def __init__(self, balance: Balance) -> None:
        self._stage, self._flow_days, equations = balance.stage, balance.flow_days, balance.stage.equations
        moduli = balance.steadied_moduli()
        tangent, storage = balance.tangent(moduli), balance.storage()
        if not np.isfinite(tangent.values).all():
            raise LinAlgError("the matrix is not finite")
        self.weights = 1 / np.sqrt(np.abs(tangent.values[equations.diagonal]) + storage + 1e-30)
        """They put the forces and the volumes of a residual on one footing."""
        tangent.values[equations.diagonal] += LEAST_STORAGE * storage
        matrix = tangent.matrix()
        may_be_symmetric = np.allclose(moduli[:, X, Y], moduli[:, Y, X], rtol=1e-9)
        signs = _signs_of_symmetry(matrix, equations.is_pressure, self.weights) if may_be_symmetric else None
        self._lu = factorised(matrix, equations.blocks, signs)
        del tangent, matrix  # frees their memory first
        self._diffusion = Diffusion(balance, moduli) if equations.is_pressure.any() else None

    @property
    def nbytes(self) -> int:
        """The memory that they hold."""
        return self._lu.nbytes + self.weights.nbytes + (self._diffusion.nbytes if self._diffusion else 0)

    def adapt_to(self, balance: Balance) -> bool:
        """Have `solve` allow for the length of that step, if they can serve it at all."""
        if balance.stage is not self._stage:
            return False
        if self._diffusion is None:
            return True
        is_near = 1 / STALEST_STEP < balance.flow_days / self._flow_days < STALEST_STEP
        return is_near and self._diffusion.retime(balance.flow_days)

    def moved(self, old: Stage | None, new: Stage | None) -> Factors | None:
        """A copy that serves the `new` stage, which is just like the `old`; None if they are not of that."""
        if self._stage is not old:
            return None
        factors = copy(self)
        factors._stage, factors._diffusion = new, copy(self._diffusion)
        return factors

    def solve(self, residual: Floats) -> Floats:
        """The change of the free unknowns that would cancel `residual`, were the equations linear."""
        return self._lu.solve(self._diffusion.equivalent(residual) if self._diffusion else residual)


def _signs_of_symmetry(matrix: sparse.csc_array, is_pressure: Flags, weights: Floats) -> Floats | None:
    """Those that make the matrix symmetric, as they do where the soil is elastic; else None."""
    signs = 1.0 - 2.0 * is_pressure
    probe = weights * np.cos(np.arange(len(signs)))
    one_way, other = weights * signs * (matrix @ probe), weights * ((signs * probe) @ matrix)
    return signs if np.abs(one_way - other).max() <= 1e-12 * np.abs(one_way).max() else None
