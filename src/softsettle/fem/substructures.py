"""Factorising with SuperLU, a large matrix in substructures.

SciPy holds SuperLU's factors twice while it hands them over, at over 20 bytes a value, and SuperLU is slow on
the long separators. So it takes the small branches of the tree of elimination one at a time. Each separator
above them is a dense front, which is eliminated by BLAS (Duff & Reid 1983).
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from numpy.linalg import LinAlgError
from scipy import sparse
from scipy.linalg import solve_triangular
from scipy.sparse.linalg import splu

from softsettle.arrays import Floats, Ints
from softsettle.fem.substitution import Blocks, Panels

LARGEST_WHOLE, LARGEST_BRANCH = 5_000_000, 300_000  # values in the panels of L

_Factors = tuple[sparse.sparray, sparse.sparray]


def factorised(matrix: sparse.csc_array, blocks: Blocks, signs: Floats | None = None) -> Panels:
    """The factors of a matrix with the pattern of `blocks`. Raises LinAlgError if it is singular."""
    panels = Panels(blocks, signs)
    if blocks.first_value[-1] <= LARGEST_WHOLE:
        panels.take(np.arange(matrix.shape[0]), matrix.shape[0], *_lower_and_upper(matrix))
        return panels
    root_of = _roots_of_branches(blocks)[blocks.of_equation]
    from_below: dict[int, list[tuple[Ints, Floats]]] = defaultdict(list)
    for root in np.unique(root_of):
        own = np.flatnonzero(root_of == root)
        edge = blocks.later[blocks.first_later[root] : blocks.first_later[root + 1]]
        equations, count = np.append(own, edge), len(own)
        part = matrix[:, equations][equations]
        if root in from_below:
            front = part.toarray(order="C")
            front[count:, count:] = 0.0
            for touched, change in from_below.pop(root):
                places = np.searchsorted(equations, touched)
                np.add.at(front.ravel(), np.add.outer(len(front) * places, places).ravel(), change.ravel())
            factors, change = _eliminate_front(front, count)
        else:
            factors, change = _eliminate_branch(part, count)
        panels.take(equations, count, *factors)
        if len(edge):
            from_below[blocks.of_equation[edge[0]]].append((edge, change))
    return panels


def _roots_of_branches(blocks: Blocks) -> Ints:
    """Per block, the last block of the largest branch that holds it and is small enough; else itself."""
    sizes, roots = np.diff(blocks.first_value).tolist(), np.arange(len(blocks.first) - 1)
    children = np.flatnonzero(np.diff(blocks.first_later))
    pairs = np.column_stack([children, blocks.of_equation[blocks.later[blocks.first_later[children]]]])
    for child, parent in pairs.tolist():
        sizes[parent] += sizes[child]
    for child, parent in pairs[::-1].tolist():
        if sizes[parent] <= LARGEST_BRANCH:
            roots[child] = roots[parent]
    return roots


def _eliminate_branch(part: sparse.csc_array, count: int) -> tuple[_Factors, Floats]:
    """The factors of the first `count` equations, and what their elimination adds to the others."""
    factors = _lower_and_upper(part)
    lower, upper, before = (whole[count:, count:].toarray(order="C") for whole in (*factors, part))
    return factors, lower @ upper - before


def _eliminate_front(front: Floats, count: int) -> tuple[_Factors, Floats]:
    """The factors of the first `count` equations, and what is left of the others."""
    lower, upper = (part.toarray() for part in _lower_and_upper(sparse.csc_array(front[:count, :count])))
    right = solve_triangular(lower, front[:count, count:], lower=True, check_finite=False)
    below = solve_triangular(upper, front[count:, :count].T, trans="T", check_finite=False)
    factors = _from_the_diagonal(np.hstack([lower.T, below])).T, _from_the_diagonal(np.hstack([upper, right]))
    return factors, front[count:, count:] - below.T @ right


def _from_the_diagonal(rows: Floats) -> sparse.csr_array:
    """The values on the diagonal and to the right of it. SciPy's own search for those is slow."""
    is_kept = ~np.tri(len(rows), rows.shape[1], -1, dtype=bool)
    columns = np.broadcast_to(np.arange(rows.shape[1], dtype=np.int32), rows.shape)[is_kept]
    starts = np.append(0, np.cumsum(rows.shape[1] - np.arange(len(rows)))).astype(np.int32)
    return sparse.csr_array((rows[is_kept], columns, starts), shape=rows.shape)


def _lower_and_upper(matrix: sparse.csc_array) -> _Factors:
    options = {"SymmetricMode": True, "Equil": False}
    try:
        lu = splu(matrix, "NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=8, options=options)
    except RuntimeError as error:  # SuperLU reports both causes alike
        raise (LinAlgError if "singular" in str(error) else MemoryError)(str(error)) from None
    if not all(np.array_equal(order, np.arange(len(order))) for order in (lu.perm_r, lu.perm_c)):
        raise LinAlgError("a pivot is zero")
    return lu.L, lu.U
