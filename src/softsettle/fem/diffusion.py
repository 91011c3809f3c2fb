"""Consolidation as plain diffusion, which lets factors serve steps far longer or shorter than their own.

With the displacements eliminated, the pressures of a step obey (storage + days x conductance) p = water.
The true storage ties every node to every other. That under a fixed total stress (Kim, Tchelepi and Juanes
2011) is close to it, and gives a narrow band of a seventh of the unknowns, which costs little to solve.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from softsettle.arrays import Floats
from softsettle.fem.balance import LEAST_MODULUS, Balance
from softsettle.fem.elements import HORIZONTAL, SINK, VERTICAL, X, Y
from softsettle.fem.shapes import POINTS_PER_CELL, VALUES

NEAR = 1.4  # steps within this ratio count as equally long


class Diffusion:
    """Beside factors of the balance's latest trial, whose soil has these `moduli`."""

    def __init__(self, balance: Balance, moduli: Floats) -> None:
        self._band = band = balance.stage.band
        geometry, flow = balance.geometry, balance.flow
        points = POINTS_PER_CELL * band.cells[:, None] + np.arange(POINTS_PER_CELL)
        values = VALUES[balance.ground.cells.kind[band.cells], 8:]

        def integral(shapes: Floats, factor: Floats) -> Floats:
            return np.asarray((shapes * (factor * geometry.volume)[points[:, None]]) @ shapes.swapaxes(1, 2))

        storage = integral(values, 1 / np.maximum(moduli[:, Y, Y], LEAST_MODULUS))
        conductance = integral(values, flow[:, SINK])
        for axis, column in ((X, HORIZONTAL), (Y, VERTICAL)):
            conductance += integral(geometry.gradients[band.cells, 8:, axis], flow[:, column])
        self._storage, self._conductance = band.assembled(storage), band.assembled(conductance)
        self._days, self._own = balance.flow_days, band.as_sparse(self._values(balance.flow_days))
        self._cholesky: Floats | None = None

    @property
    def nbytes(self) -> int:
        """The memory of its largest arrays."""
        return 3 * self._storage.nbytes + (0 if self._cholesky is None else self._cholesky.nbytes)

    def retime(self, flow_days: float) -> bool:
        """Have `equivalent` stand for a step of about these days. False if rounding does not allow it."""
        if 1 / NEAR < flow_days / self._days < NEAR:
            return True
        self._days = flow_days
        self._cholesky, fault = dpbtrf(self._band.as_band(self._values(flow_days)), lower=1, overwrite_ab=1)
        return not fault

    def equivalent(self, residual: Floats) -> Floats:
        """The residual that raises in the factors' own step the pressures that this one raises in that."""
        if self._cholesky is None:
            return residual
        water, residual = self._band.equations, residual.copy()
        pressure, _ = dpbtrs(self._cholesky, residual.take(water), lower=1, overwrite_b=1)
        residual[water] = self._own @ pressure
        return residual

    def _values(self, flow_days: float) -> Floats:
        return self._storage + flow_days * self._conductance
