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
        self.free_pressures = free[self.is_pressure]
        self.count = count = len(free)
        number = np.full(len(is_free), -1, dtype=np.int32)
        number[free] = np.arange(count)

        nodes = cells.nodes[cells.live]
        pressures = np.where(permeable[cells.live, None], number[unknown(nodes[:, :4], PRESSURE)], -1)
        of_cells = np.hstack([number[unknown(nodes[:, :, None], [X, Y])].reshape(-1, 16), pressures])
        elements = [of_cells, *(number[rows] for rows in couplings)]
        self.starts, self.rows, self.diagonal, self.places = _pattern(elements, count)
        self._ranks = ranks[free]

    @cached_property
    def blocks(self) -> Blocks:
        """The pattern of the matrix's factors."""
        return blocks_of(self._ranks, self.starts, self.rows)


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
        places = self._places[id(coupling)]
        np.add.at(self.values, places.ravel(), np.broadcast_to(matrices, places.shape).ravel())

    def add_to_cells(self, chosen: Flags, matrices: Floats) -> None:
        """Add to the 16 displacements of the `chosen` among the cells in place."""
        np.add.at(self.values, self.equations.places[0][chosen, :16, :16].ravel(), matrices.ravel())

    def matrix(self) -> sparse.csc_array:
        """For SciPy; it shares the values."""
        equations, shape = self.equations, (self.equations.count,) * 2
        matrix = sparse.csc_array((self.values[:-1], equations.rows, equations.starts), shape=shape)
        matrix.has_canonical_format = True
        return matrix


def _pattern(elements: list[Ints], count: int) -> tuple[Ints, Ints, Ints, list[Ints]]:
    """The `starts`, `rows`, `diagonal` and `places` for rows of equation numbers, in which -1 is held."""
    slots = np.concatenate([part.ravel() for part in elements])
    widths = np.repeat([part.shape[1] for part in elements], [len(part) for part in elements])
    bounds, corners = np.append(0, np.cumsum(widths)), np.append(0, np.cumsum(widths**2))
    element_of = np.repeat(np.arange(len(widths)), widths)
    layout = (slots, element_of, bounds, corners, np.empty(len(slots), np.int64))

    sizes, diagonal, nothing = np.zeros(count + 1, np.int32), np.empty(count, np.int64), np.empty(0, np.int32)
    _fill(*layout, np.full((2, count), -1), sizes[1:], diagonal, nothing, nothing)
    starts = np.cumsum(sizes, dtype=np.int32)
    rows, places = np.empty(starts[-1], np.int32), np.full(corners[-1], starts[-1], np.int32)
    _fill(*layout, np.full((2, count), -1), starts.copy(), diagonal, rows, places)
    parts = np.split(places, corners[np.cumsum([len(part) for part in elements[:-1]], dtype=int)])
    shapes = [(*part.shape, part.shape[1]) for part in elements]
    return starts, rows, diagonal, list(map(np.reshape, parts, shapes))


@kernel
def _fill(
    slots: Ints,
    element_of: Ints,
    bounds: Ints,
    corners: Ints,
    next_use: Ints,
    work: Ints,
    ends: Ints,
    diagonal: Ints,
    rows: Ints,
    places: Ints,
) -> None:
    """Move on the end of each column that a row meets, and write it there if `rows` has room.

    An element has the `slots` between two `bounds`, and its matrix starts at its corner in `places`.
    Rows come in order, so each column is sorted.
    """
    first_use, last_row = work[0], work[1]
    for slot in range(len(slots)):
        if slots[slot] >= 0:
            next_use[slot], first_use[slots[slot]] = first_use[slots[slot]], slot
    for row in range(len(diagonal)):
        use = first_use[row]
        while use >= 0:
            first, width = bounds[element_of[use]], bounds[element_of[use] + 1] - bounds[element_of[use]]
            origin = corners[element_of[use]] + use - first
            for j in range(width):
                if slots[np.uint64(first + j)] >= 0:
                    column = np.uint32(slots[np.uint64(first + j)])
                    ends[column] += last_row[column] != row
                    last_row[column] = row
                    if len(rows):
                        rows[np.uint32(ends[column] - 1)] = row
                        places[np.uint64(origin + j * width)] = ends[column] - 1
            use = next_use[use]
        diagonal[row] = ends[row] - 1
