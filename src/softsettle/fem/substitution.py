"""Forward and back substitution with SuperLU's factors, copied into dense panels.

A block is a run of equations that are eliminated together, such as those of one separator. Its columns of L
share their rows, as its rows of U share their columns, so each is a dense panel with no index per value.
A panel is stored as runs of `tiles`, each from the diagonal down, with zeros on and above that.
Panels are in single precision, since reading them is what takes the time. That changes the path of an
iteration and not its end, because residuals are in double precision.
Indices are made unsigned in the inner loops, which spares a test for negative ones.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy import uint64
from scipy import sparse

from softsettle.arrays import Floats, Ints
from softsettle.kernel import inlined, kernel
from softsettle.kernel.vectors.tiles import COLUMNS, ROWS, TILE, column_products, subtract_product

AHEAD = 2048  # values; the processor cannot foresee short runs, least of all backward


class Blocks(NamedTuple):
    """The pattern of the factors. A block reaches its own equations, then the `later` ones that it fills."""

    of_equation: Ints
    """The block that each equation is in."""
    first: Ints
    """Each block's first equation. This and the next two arrays have one more entry, for the end."""
    first_later: Ints
    """Where each block's part of `later` starts."""
    first_value: Ints
    """Where each block's panel starts."""
    later: Ints
    """The later equations that the blocks fill, block after block."""


def blocks_of(groups: Ints, starts: Ints, rows: Ints) -> Blocks:
    """Find the blocks of a symmetric pattern in compressed columns. Each run of equal `groups` is one."""
    is_first = np.diff(groups, prepend=np.nan) != 0
    of_equation, first = np.cumsum(is_first) - 1, np.append(np.flatnonzero(is_first), len(groups))
    counts = np.zeros(len(first), dtype=np.int64)
    _fill(of_equation, starts, rows, np.full((2, len(first)), -1), counts[1:], np.empty(0, np.uint32))
    first_later, widths = np.cumsum(counts), np.diff(first)
    later = np.empty(first_later[-1], np.uint32)
    _fill(of_equation, starts, rows, np.full((2, len(first)), -1), first_later.copy(), later)
    runs, tiles_down = -(-widths // COLUMNS), -(-(widths + counts[1:]) // ROWS)
    sizes = TILE * (runs * tiles_down - (runs - 1) ** 2 // 4)
    return Blocks(of_equation, first, first_later, np.append(0, np.cumsum(sizes)), later)


class Panels:
    """Room for the factors of a matrix with the pattern of `blocks`, which is factorised without pivoting.

    If `signs` on its rows make it symmetric, L serves for U too, which halves what has to be read.
    """

    def __init__(self, blocks: Blocks, signs: Floats | None = None) -> None:
        self._blocks, count = blocks, len(blocks.of_equation)
        self._signs, self._scales = np.ones(count) if signs is None else signs, np.empty(count)
        self._lower = np.zeros(blocks.first_value[-1], np.float32)
        self._upper = np.zeros(len(self._lower), np.float32) if signs is None else self._lower
        self._work = np.zeros(count + ROWS, np.float32)

    @property
    def nbytes(self) -> int:
        """The memory of the panels."""
        return self._lower.nbytes * (1 if self._upper is self._lower else 2)

    def take(self, equations: Ints, count: int, lower: sparse.sparray, upper: sparse.sparray) -> None:
        """Copy the factors of the first `count` of these `equations`, which are whole blocks and in order."""
        own, slots = equations[:count], np.empty(len(self._signs), np.int64)
        self._scales[own] = scales = self._signs[own] / upper.diagonal()[:count]
        copies = [(lower.tocsc(), np.ones(count), self._lower)]
        if self._upper is not self._lower:
            copies.append((upper.tocsr(), scales, self._upper))
        for factor, scale, panels in copies:
            _copy(*self._blocks, equations, factor.indptr, factor.indices, factor.data, scale, slots, panels)

    def solve(self, right: Floats) -> Floats:
        """The x for which L U x is `right`."""
        x = right.astype(np.float32)
        _substitute(*self._blocks[1:], self._lower, self._upper, self._scales, self._work, x)
        return x * self._signs


@kernel
def _fill(block_of: Ints, starts: Ints, rows: Ints, tree: Ints, ends: Ints, later: Ints) -> None:
    """Move on the end of each block that an equation fills, and write it there if `later` has room."""
    parent, last = tree[0], tree[1]
    for column in range(len(block_of)):
        top = block_of[column]
        for place in range(starts[column], starts[column + 1]):
            block = block_of[rows[place]]
            while block < top and last[block] != column:
                if len(later):
                    later[ends[block]] = column
                ends[block] += 1
                last[block] = column
                if parent[block] < 0:
                    parent[block] = top
                block = parent[block]


@kernel
def _copy(
    block_of: Ints,
    first: Ints,
    first_later: Ints,
    first_value: Ints,
    later: Ints,
    equations: Ints,
    starts: Ints,
    rows: Ints,
    values: Floats,
    scales: Floats,
    slot: Ints,
    panels: Floats,
) -> None:
    """Copy a column of L or a row of U for each of the `scales`, times that and without its diagonal.

    `slot` is room for the place of each equation in the panel at hand.
    """
    for index in range(len(scales)):
        column, scale = equations[index], scales[index]
        block = block_of[column]
        own, others = first[block], first_later[block]
        width, more = first[block + 1] - own, first_later[block + 1] - others
        if column == own:
            for i in range(width + more):
                slot[own + i if i < width else later[others + i - width]] = i // ROWS * TILE + i % ROWS
        run, within = divmod(column - own, COLUMNS)
        # Every second run starts one tile further down.
        tiles_before = run * ((width + more + ROWS - 1) // ROWS) - run * run // 4
        origin = first_value[block] + TILE * tiles_before + ROWS * within
        for place in range(uint64(starts[index]), uint64(starts[index + 1])):
            panels[uint64(origin + slot[uint64(equations[np.uint32(rows[place])])])] = scale * values[place]
        panels[origin + slot[column]] = 0.0


@kernel
def _substitute(
    first: Ints,
    first_later: Ints,
    first_value: Ints,
    later: Ints,
    lower: Floats,
    upper: Floats,
    scales: Floats,
    work: Floats,
    x: Floats,
) -> None:
    """Replace `x` by the solution for it: forward through the blocks with L, then backward with U.

    `work` has a value for each row of a block's panel: first its own equations, then its later ones.
    A column of an `upper` panel is a row of U, which `scales` has brought to a diagonal of one.
    """
    for block in range(len(first) - 1):
        own, others, start = first[block], first_later[block], first_value[block]
        width, more = first[block + 1] - own, first_later[block + 1] - others
        for i in range(width):
            work[uint64(i)] = x[uint64(own + i)]
        for i in range(width, width + more + ROWS - 1):
            work[uint64(i)] = 0.0

        for column in range(0, width, COLUMNS):
            row, count = _run_of(column, width + more)
            l10, l20, l30, l21, l31, l32 = _triangle(lower, start + column - row)
            x0, x1, x2, x3 = _four(work, column)
            x1 = x1 - l10 * x0
            x2 = x2 - l20 * x0 - l21 * x1
            x3 = x3 - l30 * x0 - l31 * x1 - l32 * x2
            # The run includes the triangle, so this also leaves those four unknowns in `work`.
            subtract_product(work, row, lower, start, count, AHEAD, (x0, x1, x2, x3))
            start += count * TILE

        for i in range(width):
            x[uint64(own + i)] = work[uint64(i)] * scales[uint64(own + i)]
        for i in range(more):
            x[later[uint64(others + i)]] += work[uint64(width + i)]

    for block in range(len(first) - 2, -1, -1):
        own, others, start = first[block], first_later[block], first_value[block + 1]
        width, more = first[block + 1] - own, first_later[block + 1] - others
        for i in range(width):
            work[uint64(i)] = x[uint64(own + i)]
        for i in range(more):
            work[uint64(width + i)] = x[later[uint64(others + i)]]
        for i in range(ROWS - 1):
            work[uint64(width + more + i)] = 0.0

        for column in range((width - 1) // COLUMNS * COLUMNS, -1, -COLUMNS):
            row, count = _run_of(column, width + more)
            start -= count * TILE
            x0, x1, x2, x3 = _four(work, column)
            sum0, sum1, sum2, sum3 = column_products(work, row, upper, start, count, -AHEAD)
            # The sums took the four unknowns before each had lost its own sum. The triangle corrects that.
            u01, u02, u03, u12, u13, u23 = _triangle(upper, start + column - row)
            sum2 -= u23 * sum3
            sum1 -= u13 * sum3 + u12 * sum2
            sum0 -= u03 * sum3 + u02 * sum2 + u01 * sum1
            _put_four(work, column, (x0 - sum0, x1 - sum1, x2 - sum2, x3 - sum3))

        for i in range(width):
            x[uint64(own + i)] = work[uint64(i)]


@inlined
def _run_of(column: int, rows: int) -> tuple[int, int]:
    """Give the first row and the number of tiles of the run that has `column`, in a panel of these `rows`."""
    row = column // ROWS * ROWS
    return row, (rows - row + ROWS - 1) // ROWS


@inlined
def _triangle(panels: Floats, diagonal: int) -> tuple[float, ...]:
    """Read the six values under the diagonal in a run's first four equations, column by column."""
    first, second, third = diagonal, diagonal + ROWS, diagonal + 2 * ROWS
    return (
        panels[uint64(first + 1)],
        panels[uint64(first + 2)],
        panels[uint64(first + 3)],
        panels[uint64(second + 2)],
        panels[uint64(second + 3)],
        panels[uint64(third + 3)],
    )


@inlined
def _four(work: Floats, first: int) -> tuple[float, float, float, float]:
    return work[uint64(first)], work[uint64(first + 1)], work[uint64(first + 2)], work[uint64(first + 3)]


@inlined
def _put_four(work: Floats, first: int, values: tuple[float, float, float, float]) -> None:
    work[uint64(first)], work[uint64(first + 1)], work[uint64(first + 2)], work[uint64(first + 3)] = values
