"""The factorised matrix, which serves many iterations and steps."""

from __future__ import annotations

import numpy as np
from numpy.linalg import LinAlgError
from scipy import sparse
from scipy.sparse.linalg import splu

from softsettle.arrays import Flags, Floats
from softsettle.fem.balance import Balance
from softsettle.fem.substitution import Panels

# An undrained step leaves the pressures no diagonal. This share of their storage gives them one; it changes
# the path of the iteration, not its end.
LEAST_STORAGE = 1e-6
MOST_COPIED = 10_000_000  # values of the factors; past this, a copy would raise the job's peak of memory


class Factors:
    """Of the derivative at the balance's latest trial, had that `flow_days`.

    Raises LinAlgError if it is singular.
    """

    def __init__(self, balance: Balance, flow_days: float) -> None:
        self.stage, self.flow_days, equations = balance.stage, flow_days, balance.stage.equations
        tangent, storage = balance.tangent(flow_days), balance.storage()
        if not np.isfinite(tangent.values).all():
            raise LinAlgError("the matrix is not finite")
        self._weights = 1 / np.sqrt(np.abs(tangent.values[equations.diagonal]) + storage + 1e-30)
        tangent.values[equations.diagonal] += LEAST_STORAGE * storage
        matrix = tangent.matrix()
        signs = _signs_of_symmetry(matrix, equations.is_pressure, self._weights)
        try:
            options = {"SymmetricMode": True, "Equil": False}
            lu = splu(matrix, "NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=8, options=options)
        except RuntimeError as error:  # SuperLU reports both causes alike
            raise (LinAlgError if "singular" in str(error) else MemoryError)(str(error)) from None
        del tangent, matrix
        in_order = all(np.array_equal(order, np.arange(equations.count)) for order in (lu.perm_r, lu.perm_c))
        if in_order and lu.nnz <= MOST_COPIED:
            lower, upper = lu.L, lu.U
            del lu  # frees its memory first
            lu = Panels(equations.blocks, lower, upper, signs)
        self._lu = lu

    def solve(self, residual: Floats) -> Floats:
        """The change of the free unknowns that would cancel `residual`, were the equations linear."""
        return self._lu.solve(residual)

    def misfit(self, residual: Floats) -> Floats:
        """A residual with its forces and volumes on one footing."""
        return np.asarray(residual * self._weights)


def _signs_of_symmetry(matrix: sparse.csc_array, is_pressure: Flags, weights: Floats) -> Floats | None:
    """Those that make the matrix symmetric, as they do where the soil is elastic; else None."""
    signs = 1.0 - 2.0 * is_pressure
    probe = weights * np.cos(np.arange(len(signs)))
    one_way, other = weights * signs * (matrix @ probe), weights * ((signs * probe) @ matrix)
    return signs if np.abs(one_way - other).max() <= 1e-12 * np.abs(one_way).max() else None
