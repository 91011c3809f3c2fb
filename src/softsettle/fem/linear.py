"""The factorised matrix, which serves many iterations and steps."""

from __future__ import annotations

import numpy as np
from numpy.linalg import LinAlgError
from scipy.sparse.linalg import splu

from softsettle.arrays import Floats
from softsettle.fem.balance import Balance

# An undrained step leaves the pressures no diagonal. This share of their storage gives them one; it changes
# the path of the iteration, not its end.
LEAST_STORAGE = 1e-6
AHEAD = 2.0  # while steps grow, factors made for one this much longer stay near for longer


class Factors:
    """Of the derivative at the balance's latest trial. Raises LinAlgError if that is singular."""

    def __init__(self, balance: Balance) -> None:
        self.stage, diagonal = balance.stage, balance.stage.equations.diagonal
        growing = balance.day - balance.start.day > 1.1 * balance.start.step > 0
        self.flow_days = balance.flow_days * (AHEAD if growing else 1.0)
        tangent, storage = balance.tangent(self.flow_days), balance.storage()
        if not np.isfinite(tangent.values).all():
            raise LinAlgError("the matrix is not finite")
        self._weights = 1 / (np.abs(tangent.values[diagonal]) + storage + 1e-30)
        tangent.values[diagonal] += LEAST_STORAGE * storage
        try:
            options = {"SymmetricMode": True, "Equil": False}
            self._lu = splu(tangent.matrix(), "NATURAL", diag_pivot_thresh=0.0, options=options)
        except RuntimeError as error:  # SuperLU reports both causes alike
            raise (LinAlgError if "singular" in str(error) else MemoryError)(str(error)) from None

    def solve(self, residual: Floats) -> Floats:
        """The change of the free unknowns that would cancel `residual`, were the equations linear."""
        return self._lu.solve(residual)

    def unbalance(self, residual: Floats) -> float:
        """The size of a residual, with forces and volumes on one footing."""
        return float(np.sqrt((residual * self._weights) @ residual))
