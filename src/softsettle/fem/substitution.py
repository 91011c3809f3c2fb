"""Forward and back substitution with SuperLU's factors, copied into dense panels.

A block is a run of equations that are eliminated together, such as those of one separator. Its columns of L
share their rows, as its rows of U share their columns, so each is a dense panel with no index per value.
Panels are in single precision, since reading them is what takes the time. That changes the path of an
iteration and not its end, because residuals are in double precision.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from softsettle.arrays import Floats, Ints
from softsettle.fem.prefetch import prefetch
from softsettle.kernel import kernel

ABREAST = 4  # columns of a panel that one pass takes; a panel is filled up with empty ones
AHEAD, CACHE_LINE = 2048, 16  # values; the processor cannot foresee four short runs, least of all backward


class Blocks(NamedTuple):
    """The pattern of the factors. A block reaches its own equations, then the `later` ones that it fills."""

    of_equation: Ints
    first: Ints
    """Per block, and one more: its first equation. The next two likewise."""
    first_later: Ints
    first_value: Ints
    later: Ints


def blocks_of(groups: Ints, starts: Ints, rows: Ints) -> Blocks:
    """For a symmetric pattern in compressed columns, where each run of equal `groups` makes one block."""
    is_first = np.diff(groups, prepend=np.nan) != 0
    of_equation, first = np.cumsum(is_first) - 1, np.append(np.flatnonzero(is_first), len(groups))
    counts = np.zeros(len(first), dtype=np.int64)
    _fill(of_equation, starts, rows, np.full((2, len(first)), -1), counts[1:], np.empty(0, np.uint32))
    first_later, widths = np.cumsum(counts), np.diff(first)
    later = np.empty(first_later[-1], np.uint32)
    _fill(of_equation, starts, rows, np.full((2, len(first)), -1), first_later.copy(), later)
    sizes = (padded := widths + -widths % ABREAST) * np.maximum(widths + counts[1:], padded)
    return Blocks(of_equation, first, first_later, np.append(0, np.cumsum(sizes)), later)


class Panels:
    """The factors of a matrix with the pattern of `blocks`, which was factorised without pivoting.

    If `signs` on its rows make it symmetric, L serves for U too, which halves what has to be read.
    """

    def __init__(
        self, blocks: Blocks, lower: sparse.csc_array, upper: sparse.csc_array, signs: Floats | None = None
    ) -> None:
        self._blocks, self._signs, count = blocks, signs, len(blocks.of_equation)
        self._lower = self._upper = np.zeros(blocks.first_value[-1], np.float32)
        self._work = np.zeros(count + ABREAST)
        _copy_lower(blocks, lower.indptr, lower.indices, lower.data, np.empty(count, np.int64), self._lower)
        self._scales = (1 if signs is None else signs) / upper.diagonal()
        if signs is None:
            self._upper, cursors = np.zeros(len(self._lower), np.float32), blocks.first_later.copy()
            _copy_upper(blocks, upper.indptr, upper.indices, upper.data, cursors, self._scales, self._upper)

    def solve(self, right: Floats) -> Floats:
        """The x for which L U x is `right`."""
        x = right.copy()
        _substitute(*self._blocks[1:], self._lower, self._upper, self._scales, self._work, x)
        return x if self._signs is None else x * self._signs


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
def _copy_lower(blocks: Blocks, starts: Ints, rows: Ints, values: Floats, slot: Ints, panels: Floats) -> None:
    _, first, first_later, first_value, later = blocks
    for block in range(len(first) - 1):
        width, more = first[block + 1] - first[block], first_later[block + 1] - first_later[block]
        for i in range(width):
            slot[first[block] + i] = i
        for i in range(more):
            slot[later[first_later[block] + i]] = width + i
        for column in range(first[block], first[block + 1]):
            origin = first_value[block] + slot[column] * (width + more)
            for place in range(np.uint64(starts[column]), np.uint64(starts[column + 1])):
                panels[np.uint64(origin + slot[np.uint32(rows[place])])] = values[place]
            panels[origin + slot[column]] = 0.0


@kernel
def _copy_upper(
    blocks: Blocks, starts: Ints, rows: Ints, values: Floats, cursors: Ints, scales: Floats, panels: Floats
) -> None:
    """Each row scaled to a diagonal of one. Columns come in order, so a block's cursor only moves on."""
    block_of, first, first_later, first_value, later = blocks
    for column in range(len(block_of)):
        low = high = origin = length = 0
        for place in range(np.uint64(starts[column]), np.uint64(starts[column + 1])):
            row = rows[place]
            if row == column:
                continue
            if not low <= row < high:
                block = block_of[row]
                low, high = first[block], first[block + 1]
                length = high - low + first_later[block + 1] - first_later[block]
                origin = first_value[block] + column - low
                if column >= high:
                    while later[cursors[block]] < column:
                        cursors[block] += 1
                    origin += high - column + cursors[block] - first_later[block]
            panels[np.uint64(origin + (row - low) * length)] = values[place] * scales[np.uint32(row)]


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
    """Forward through the blocks, then back. Unsigned indices let the inner loops vectorise."""
    u = np.uint64
    blocks = len(first) - 1
    for turn in range(2 * blocks):
        forward = turn < blocks
        block = turn if forward else 2 * blocks - 1 - turn
        own, others = u(first[block]), u(first_later[block])
        width, more = u(first[block + 1]) - own, u(first_later[block + 1]) - others
        length, passes = width + more, (first[block + 1] - first[block] + ABREAST - 1) // ABREAST
        for i in range(width):
            work[i] = x[own + i] if forward else x[own + i] * scales[own + i]
        for i in range(more):
            work[width + i] = x[later[others + i]]
        work[length] = work[length + u(1)] = work[length + u(2)] = 0.0
        for step in range(passes):
            a = u(ABREAST * (step if forward else passes - 1 - step))
            b, c, d, rest = a + u(1), a + u(2), a + u(3), a + u(4)
            A = u(first_value[block]) + a * length
            B, C, D = A + length, A + u(2) * length, A + u(3) * length
            ahead = A + u(AHEAD) if forward else A - u(AHEAD)
            for i in range(u(0), u(ABREAST) * length, u(CACHE_LINE)):
                prefetch(lower if forward else upper, ahead + i)
            if forward:
                x_a = work[a]
                x_b = work[b] - lower[A + b] * x_a
                x_c = work[c] - lower[A + c] * x_a - lower[B + c] * x_b
                x_d = work[d] - lower[A + d] * x_a - lower[B + d] * x_b - lower[C + d] * x_c
                work[b], work[c], work[d] = x_b, x_c, x_d
                for i in range(rest, length):
                    work[i] -= (
                        lower[A + i] * x_a + lower[B + i] * x_b + lower[C + i] * x_c + lower[D + i] * x_d
                    )
            else:
                s_a = s_b = s_c = s_d = 0.0
                for i in range(rest, length):
                    s_a, s_b = s_a + upper[A + i] * work[i], s_b + upper[B + i] * work[i]
                    s_c, s_d = s_c + upper[C + i] * work[i], s_d + upper[D + i] * work[i]
                x_d = work[d] - s_d
                x_c = work[c] - s_c - upper[C + d] * x_d
                x_b = work[b] - s_b - upper[B + d] * x_d - upper[B + c] * x_c
                x_a = work[a] - s_a - upper[A + d] * x_d - upper[A + c] * x_c - upper[A + b] * x_b
                work[a], work[b], work[c], work[d] = x_a, x_b, x_c, x_d
        for i in range(width):
            x[own + i] = work[i]
        for i in range(more if forward else u(0)):
            x[later[others + i]] = work[width + i]
