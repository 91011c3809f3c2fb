"""The pressures alone, numbered so that a symmetric matrix of them is a narrow band."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from softsettle.arrays import Floats
from softsettle.fem.domain import GroundInPlace
from softsettle.fem.equations import Equations


class Band:
    """`equations` are those of the pressures, in its order; `cells` are the permeable ones in place."""

    def __init__(self, equations: Equations, ground: GroundInPlace) -> None:
        pressures, live = np.flatnonzero(equations.is_pressure), ground.cells.live
        count, self.cells = len(pressures), live[ground.permeable[live]]
        number = np.full(len(ground.positions), -1)
        number[equations.node[pressures]] = np.arange(count)
        corners = number[ground.cells.nodes[self.cells, :4]]
        one, other = np.broadcast_arrays(corners[:, :, None], corners[:, None, :])
        solved = (one >= 0) & (other >= 0)
        one, other = one[solved], other[solved]

        # Sweeps suit a mesh of strips, and Cuthill and McKee's order any other.
        x, y = ground.positions[equations.node[pressures]].T
        graph = sparse.csr_array((np.ones(len(one)), (one, other)), shape=(count, count))
        orders = np.lexsort((y, x)), np.lexsort((x, y)), reverse_cuthill_mckee(graph, symmetric_mode=True)
        rank = min(map(np.argsort, orders), key=lambda rank: (rank[one] - rank[other]).max())
        self.equations = pressures[np.argsort(rank)]
        self._solved = np.flatnonzero(solved)
        pairs, self._places = np.unique(rank[one] * count + rank[other], return_inverse=True)
        rows, self._columns = np.divmod(pairs, count)
        self._starts, below = np.searchsorted(rows, np.arange(count + 1)), rows - self._columns
        self._lower, self._width = np.flatnonzero(below >= 0), below.max() + 1
        self._in_band = (self._columns * self._width + below)[self._lower]

    def assembled(self, matrices: Floats) -> Floats:
        """The values of a matrix, row by row, from a 4 x 4 one for each of the `cells`."""
        return np.asarray(np.bincount(self._places, matrices.take(self._solved)), float)

    def as_sparse(self, values: Floats) -> sparse.csr_array:
        """The matrix of these assembled `values`. It multiplies faster than a band, which is mostly zeros."""
        return sparse.csr_array((values, self._columns, self._starts), shape=(len(self.equations),) * 2)

    def as_band(self, values: Floats) -> Floats:
        """The same as LAPACK's lower band, whose first row is the diagonal."""
        band = np.zeros((len(self.equations), self._width))
        band.put(self._in_band, values.take(self._lower))
        return band.T
