"""An order of elimination that keeps the factors sparse: nested dissection of the cells."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from softsettle.arrays import Flags, Floats, Ints
from softsettle.mesh.mesh import Mesh

LARGEST_LEAF = 5  # cells; smaller blocks would cost more in handling than they save in fill


class Dissection:
    """A tree of parts of the mesh, each cut in two by a separator. A part's number is below its halves'."""

    def __init__(self, mesh: Mesh) -> None:
        centres = mesh.nodes[mesh.cells[:, :4]].mean(axis=1)
        rows = _rows_from_the_base(centres)
        sweeps = np.array([np.lexsort(keys) for keys in (centres.T[::-1], centres.T, (centres[:, 0], rows))])
        self._start, self._end, self._part_of_node = _dissect(mesh, sweeps)

    def ranks(self, node: Ints, couplings: Iterable[Ints]) -> Ints:
        """Per unknown at a `node`, its turn: those of both halves of a part come before their separator.

        One that a row of `couplings` ties to the other half joins the separator, which would else leak.
        """
        part = self._part_of_node[node]
        for coupling in couplings:
            parts = part[coupling]
            for tied in coupling[~self._holds(parts, parts.max(axis=1, keepdims=True)).all(axis=1)]:
                parts = part[tied]
                kept = parts[self._holds(parts, parts[:, None]).sum(axis=1).argmax()]
                kept = parts[self._holds(kept, parts)].max()
                line = np.flatnonzero(self._holds(slice(kept + 1), kept))
                part[tied] = (self._holds(line, parts[:, None]) * line).max(axis=1)
        return -part

    def _holds(self, outer: Ints | slice, inner: Ints) -> Flags:
        return (self._start[outer] <= self._start[inner]) & (self._end[inner] <= self._end[outer])


def _rows_from_the_base(centres: Floats) -> Ints:
    """Each cell's place in its vertical strip, so that a cut can follow dipping layers."""
    strip = np.round(centres[:, 0], 6)
    order = np.lexsort((centres[:, 1], strip))
    rows = np.empty(len(order), dtype=int)
    rows[order] = np.arange(len(order)) - np.searchsorted(strip[order], strip[order])
    return rows


def _dissect(mesh: Mesh, sweeps: Ints) -> tuple[Ints, Ints, Ints]:
    """Give the start and end of each part, and for each node the smallest part that has all of its cells.

    Each of the `sweeps` is an order of the cells, in which a part is a run of places. All the parts of one
    level of the tree lie between its `bounds`, and are cut at once.
    """
    count = len(mesh.cells)
    bounds, levels, of_node = np.array([0, count]), [], np.zeros(len(mesh.nodes), int)
    while True:
        # These keys sort a part just before its first half.
        levels.append(keys := bounds[:-1] * count + count - bounds[1:])
        part = np.repeat(np.arange(len(keys)), np.diff(bounds))
        spans = [_first_and_last(mesh, sweep) for sweep in sweeps]
        first, last = spans[0]
        inner = np.flatnonzero((first <= last) & (part[first] == part[last]))
        of_node[inner] = keys[part[first[inner]]]
        if np.diff(bounds).max() <= LARGEST_LEAF:
            break
        crossings = [_crossings(first[inner], last[inner], count) for first, last in spans]
        best_sweep, cuts = _best_cuts(np.array(crossings), bounds, part)
        bounds, places = np.union1d(bounds, cuts[np.diff(bounds) > LARGEST_LEAF]), np.arange(count)
        new_part = np.empty(count, int)
        new_part[sweeps[best_sweep[part], places]] = np.searchsorted(bounds, places, "right")
        sweeps = np.take_along_axis(sweeps, np.argsort(new_part[sweeps], kind="stable"), axis=1)
    keys = np.unique(np.concatenate(levels))
    return keys // count, count - keys % count, np.searchsorted(keys, of_node)


def _first_and_last(mesh: Mesh, sweep: Ints) -> tuple[Ints, Ints]:
    """Per node, the first and the last place in the `sweep` of a cell that has it."""
    nodes, places = mesh.cells.take(sweep, axis=0).ravel(), np.arange(len(sweep)).repeat(mesh.cells.shape[1])
    first, last = np.full(len(mesh.nodes), len(sweep) - 1), np.zeros(len(mesh.nodes), int)
    np.minimum.at(first, nodes, places)
    np.maximum.at(last, nodes, places)
    return first, last


def _crossings(first: Ints, last: Ints, count: int) -> Ints:
    """For a cut just before each of `count` places: how many of these nodes have cells on both sides."""
    opened = np.bincount(first, minlength=count) - np.bincount(last, minlength=count)
    return np.cumsum(opened) - opened


def _best_cuts(crossings: Ints, bounds: Ints, part: Ints) -> tuple[Ints, Ints]:
    """Per part, the sweep and the place where a cut crosses the fewest nodes for the balance it gives."""
    places = np.arange(len(part))
    with np.errstate(divide="ignore"):
        costs = (crossings + 0.5) / ((places - bounds[part]) * (bounds[part + 1] - places))
    least = np.minimum.reduceat(costs, bounds[:-1], axis=1)
    best_sweep = least.argmin(axis=0)
    is_best = costs[best_sweep[part], places] == least.min(axis=0)[part]
    return best_sweep, np.minimum.reduceat(np.where(is_best, places, len(part)), bounds[:-1])
