"""The numbering and the sparsity pattern of one stage's equations, built once and filled many times."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from softsettle.arrays import Flags, Floats, Ints
from softsettle.fem.elements import PRESSURE, UNKNOWNS_PER_NODE, Cells, X, Y
from softsettle.kernel import kernel


class Equations:
    """`free` holds the flat indices of the unknowns that are solved for, in the order of elimination.

    `places` holds, for the soil's cells and for the beam's elements, where each entry of an element's matrix
    goes in the sparse one. Entries of held unknowns all go to one spare place at the end.
    """

    def __init__(self, is_free: Flags, groups: Ints, cells: Cells, permeable: Flags, beam: Ints) -> None:
        node, column = np.nonzero(is_free)
        # The factorisation does not pivot, so a pressure waits for the displacements that give it a diagonal.
        order = np.lexsort((column == PRESSURE, groups[node]))
        self.free = (UNKNOWNS_PER_NODE * node + column)[order]
        self.is_pressure = column[order] == PRESSURE
        self.is_displacement = column[order] <= Y
        self.count = count = len(self.free)
        number = np.full(is_free.shape, -1, dtype=np.int32)
        number.flat[self.free] = np.arange(count)

        nodes = cells.nodes[cells.live]
        pressures = np.where(permeable[cells.live, None], number[nodes[:, :4], PRESSURE], -1)
        of_cells = np.hstack([number[:, [X, Y]][nodes].reshape(-1, 16), pressures])
        elements = [np.ascontiguousarray(part) for part in (of_cells, number.ravel()[beam])]
        incidences = [_incidence(part, count) for part in elements]
        joined = sparse.vstack(incidences, format="csr")
        pattern = (joined.T @ joined).tocsr()  # symmetric, and the conversion sorts it
        self.rows, self.starts = pattern.indices.astype(np.int32), pattern.indptr.astype(np.int32)
        self.diagonal = np.flatnonzero(self.rows == np.repeat(np.arange(count), np.diff(self.starts)))
        self.places = [self._places(*pair) for pair in zip(elements, incidences, strict=True)]

    def no_entries(self) -> Floats:
        return np.zeros(len(self.rows) + 1)

    def matrix(self, entries: Floats) -> sparse.csc_array:
        matrix = sparse.csc_array((entries[:-1], self.rows, self.starts), shape=(self.count, self.count))
        matrix.has_canonical_format = True
        return matrix

    def _places(self, elements: Ints, incidence: sparse.csr_array) -> Ints:
        places = np.full((*elements.shape, elements.shape[1]), len(self.rows), dtype=np.int32)
        users = incidence.tocsc()
        in_int32 = (users.indptr.astype(np.int32), users.indices.astype(np.int32))
        _find_places(elements, *in_int32, self.starts, self.rows, np.zeros_like(self.starts), places)
        return places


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
