"""The numbering and the sparsity pattern of one stage's equations, built once and filled many times."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from softsettle.arrays import Flags, Floats, Ints
from softsettle.fem.elements import PRESSURE, Cells, X, Y, unknown
from softsettle.fem.ordering import Dissection
from softsettle.fem.substitution import Blocks, blocks_of
from softsettle.kernel import kernel


class Equations:
    """`free` holds the indices of the unknowns that are solved for, in the order of elimination.

    The four arrays have one value per unknown; `node` is its own, or the one that it lies beside.
    `places` holds, for the soil's cells and then for each of the `couplings`, where each value of an
    element's matrix goes in the sparse one. Those of held unknowns all go to one spare place at the end.
    """

    def __init__(
        self,
        dissection: Dissection,
        is_free: Flags,
        node: Ints,
        is_pressure: Flags,
        is_displacement: Flags,
        cells: Cells,
        permeable: Flags,
        *couplings: Ints,
    ) -> None:
        free, ranks = np.flatnonzero(is_free), dissection.ranks(node, couplings)
        # The factorisation does not pivot, so a pressure waits for the displacements that give it a diagonal.
        self.free = free = free[np.lexsort((node[free], is_pressure[free], ranks[free]))]
        self.node, self.is_pressure, self.is_displacement = (
            node[free],
            is_pressure[free],
            is_displacement[free],
        )
        self.count = count = len(free)
        number = np.full(len(is_free), -1, dtype=np.int32)
        number[free] = np.arange(count)

        nodes = cells.nodes[cells.live]
        pressures = np.where(permeable[cells.live, None], number[unknown(nodes[:, :4], PRESSURE)], -1)
        of_cells = np.hstack([number[unknown(nodes[:, :, None], [X, Y])].reshape(-1, 16), pressures])
        elements = [np.ascontiguousarray(part) for part in (of_cells, *(number[rows] for rows in couplings))]
        incidences = [_incidence(part, count) for part in elements]
        joined = sparse.vstack(incidences, format="csr")
        pattern = (joined.T @ joined).tocsr()  # symmetric, and the conversion sorts it
        self.rows, self.starts = pattern.indices.astype(np.int32), pattern.indptr.astype(np.int32)
        self.diagonal = np.flatnonzero(self.rows == np.repeat(np.arange(count), np.diff(self.starts)))
        self._ranks = ranks[free]
        self.places = [self._places(*pair) for pair in zip(elements, incidences, strict=True)]

    @cached_property
    def blocks(self) -> Blocks:
        """The pattern of the matrix's factors."""
        return blocks_of(self._ranks, self.starts, self.rows)

    def _places(self, elements: Ints, incidence: sparse.csr_array) -> Ints:
        places = np.full((*elements.shape, elements.shape[1]), len(self.rows), dtype=np.int32)
        users = incidence.tocsc()
        in_int32 = (users.indptr.astype(np.int32), users.indices.astype(np.int32))
        _find_places(elements, *in_int32, self.starts, self.rows, np.zeros_like(self.starts), places)
        return places


class Numbering:
    """Makes equations in the order of a `dissection`, and gives the last ones again if asked."""

    def __init__(self, dissection: Dissection) -> None:
        self._dissection = dissection
        self._last: tuple[list[bytes], Equations] | None = None

    def equations(self, *layout: Any) -> Equations:
        """`layout` is the arguments of `Equations` that follow the dissection."""
        key = [(part.live if isinstance(part, Cells) else part).tobytes() for part in layout]
        if self._last is None or self._last[0] != key:
            self._last = None  # frees their memory first
            self._last = key, Equations(self._dissection, *layout)
        return self._last[1]


class Tangent:
    """Minus the derivative of the residual, as it is assembled. Element matrices are by column, then row."""

    def __init__(self, equations: Equations, couplings: Sequence[Ints]) -> None:
        self.equations = equations
        self.values = np.zeros(len(equations.rows) + 1)
        self._places = dict(zip(map(id, couplings), equations.places[1:], strict=True))

    def copy(self) -> Tangent:
        """With values of its own."""
        other = copy.copy(self)
        other.values = self.values.copy()
        return other

    def add(self, coupling: Ints, matrices: Floats) -> None:
        """Add one matrix for each row of `coupling`, which is one of a contribution's own arrays."""
        np.add.at(self.values, self._places[id(coupling)], matrices)

    def add_to_cells(self, chosen: Flags, matrices: Floats) -> None:
        """Add to the 16 displacements of the `chosen` among the cells in place."""
        np.add.at(self.values, self.equations.places[0][chosen, :16, :16], matrices)

    def matrix(self) -> sparse.csc_array:
        """For SciPy; it shares the values."""
        equations, shape = self.equations, (self.equations.count,) * 2
        matrix = sparse.csc_array((self.values[:-1], equations.rows, equations.starts), shape=shape)
        matrix.has_canonical_format = True
        return matrix


def _incidence(elements: Ints, count: int) -> sparse.csr_array:
    element, slot = np.nonzero(elements >= 0)
    marks = np.ones(len(slot), dtype=bool)
    return sparse.csr_array((marks, (element, elements[element, slot])), shape=(len(elements), count))


@kernel
def _find_places(
    elements: Ints, user_starts: Ints, users: Ints, starts: Ints, rows: Ints, place_of_row: Ints, places: Ints
) -> None:
    width = elements.shape[1]
    for column in range(len(starts) - 1):
        for place in range(starts[column], starts[column + 1]):
            place_of_row[rows[place]] = place
        for user in range(user_starts[column], user_starts[column + 1]):
            element = users[user]
            for j in range(width):
                for i in range(width if elements[element, j] == column else 0):
                    if elements[element, i] >= 0:
                        places[element, j, i] = place_of_row[elements[element, i]]
