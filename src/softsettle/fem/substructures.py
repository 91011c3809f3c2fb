"""Factorising with SuperLU, a large matrix in substructures.

SciPy holds SuperLU's factors twice while it hands them over, at over 20 bytes a value. So each branch of the
tree of elimination is factorised by itself and copied into panels, and last the interface between them.
"""

from __future__ import annotations

import numpy as np
from numpy.linalg import LinAlgError
from scipy import sparse
from scipy.sparse.linalg import splu

from softsettle.arrays import Floats, Ints
from softsettle.fem.substitution import Blocks, Panels

LARGEST_WHOLE = 5_000_000  # values in the panels of L
LARGEST_BRANCH = 0.25  # of those of a larger matrix


def factorised(matrix: sparse.csc_array, blocks: Blocks, signs: Floats | None = None) -> Panels:
    """The factors of a matrix with the pattern of `blocks`. Raises LinAlgError if it is singular."""
    panels, interface = Panels(blocks, signs), np.arange(matrix.shape[0])
    if blocks.first_value[-1] > LARGEST_WHOLE:
        root_of = _roots_of_branches(blocks)[blocks.of_equation]
        interface = np.flatnonzero(root_of < 0)
        condensed = matrix[:, interface][interface]
        for root in np.unique(root_of[root_of >= 0]):
            edge = blocks.later[blocks.first_later[root] : blocks.first_later[root + 1]]
            change = _eliminate(matrix, np.flatnonzero(root_of == root), edge, panels)
            rows, columns = np.searchsorted(interface, edge)[np.array(change.nonzero())]
            condensed += sparse.csc_array((change[change != 0], (rows, columns)), shape=condensed.shape)
        matrix = condensed
    panels.take(interface, len(interface), *_lower_and_upper(matrix))
    return panels


def _roots_of_branches(blocks: Blocks) -> Ints:
    """Per block, the last block of the largest branch that holds it and is small enough; -1 if none is."""
    sizes = np.diff(blocks.first_value).tolist()
    children = np.flatnonzero(np.diff(blocks.first_later))
    pairs = np.column_stack([children, blocks.of_equation[blocks.later[blocks.first_later[children]]]])
    for child, parent in pairs.tolist():
        sizes[parent] += sizes[child]
    roots = np.where(np.array(sizes) <= LARGEST_BRANCH * blocks.first_value[-1], np.arange(len(sizes)), -1)
    for child, parent in pairs[::-1].tolist():
        if roots[parent] >= 0:
            roots[child] = roots[parent]
    return roots


def _eliminate(matrix: sparse.csc_array, branch: Ints, edge: Ints, panels: Panels) -> Floats:
    """Put the factors of a branch's equations in `panels`, and give what that adds to those on its `edge`."""
    equations, count = np.append(branch, edge), len(branch)
    part = matrix[:, equations][equations]
    lower, upper = _lower_and_upper(part)
    panels.take(equations, count, lower, upper)
    lower, upper, part = (whole[:, count:][count:].toarray() for whole in (lower, upper, part))
    return np.asarray(lower @ upper - part)


def _lower_and_upper(matrix: sparse.csc_array) -> tuple[sparse.csc_array, sparse.csc_array]:
    options = {"SymmetricMode": True, "Equil": False}
    try:
        lu = splu(matrix, "NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=8, options=options)
    except RuntimeError as error:  # SuperLU reports both causes alike
        raise (LinAlgError if "singular" in str(error) else MemoryError)(str(error)) from None
    if not all(np.array_equal(order, np.arange(len(order))) for order in (lu.perm_r, lu.perm_c)):
        raise LinAlgError("a pivot is zero")
    return lu.L, lu.U
