"""Labels that keep clear of each other, and of what else is drawn."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any
from unicodedata import east_asian_width

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.transforms import Bbox

from softsettle.arrays import Floats
from softsettle.plotting.style import INK

_SIZE = 8
_NOTE: dict[str, Any] = {"textcoords": "offset points", "fontsize": _SIZE}
_WHITE = {"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none"}
_CLEAR_ENOUGH = 22.0  # points
_LETTER, _LINE = 0.62 * _SIZE, 1.4 * _SIZE  # points
_MOST_OBSTACLES = 2_000
_MOST_LINES_AWAY = 8
_LEAST_SHARE = 0.75
"""The share of their size before the layout that axes are sure to keep beside a key."""


def label_contours(
    axes: Axes, lines: ContourSet, obstacles: Floats, label: Callable[[float], str] = "{:g}".format
) -> None:
    """Write each line's value on it, away from the points `obstacles`, the other values and the sides.

    Call it once the limits of the axes are settled.
    """
    taken = _in_points(axes, obstacles[:: 1 + len(obstacles) // _MOST_OBSTACLES])
    size, places = _LEAST_SHARE * _size(axes), []
    for line in (line for level in lines.allsegs for line in level if len(line) > 2):
        at = _in_points(axes, line)
        room = np.minimum(at, size - at).min(axis=1)
        room = np.minimum(room, np.linalg.norm(at[:, None] - taken, axis=2).min(axis=1, initial=np.inf))
        off_middle = np.abs(np.linspace(-1, 1, len(line)))
        best = np.argmax(np.minimum(room, _CLEAR_ENOUGH) - 2 * off_middle)
        if np.linalg.norm(at[-1] - at[0]) > _LINE or len(line) > 20:  # else the label would hide it
            places.append(line[best])
            taken = np.vstack([taken, at[best]])
    if places:
        axes.clabel(lines, fmt=label, fontsize=_SIZE, manual=places)


def label_below_left(axes: Axes, labels: Iterable[tuple[str, float, float]], obstacles: Floats) -> None:
    """Write each text below and to the left of its (x, y), if there is room; the first have the first claim.

    The axes are widened to hold them. `obstacles` are the points of large markers.
    """
    labels = list(labels)
    width, height = _LEAST_SHARE * _size(axes)
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    for text, x, y in labels:
        across, down = (_LETTER * len(text) + _LINE) / width, 1.5 * _LINE / height
        left = min(left, (x - across * right) / (1 - across))
        bottom = min(bottom, (y - down * top) / (1 - down))
    axes.set(xlim=(left, right), ylim=(bottom, top))
    boxes = [(x - 5, x + 5, y - 5, y + 5) for x, y in _in_points(axes, obstacles)]
    for text, x, y in labels:
        ((end, head),) = _in_points(axes, np.array([(x, y)])) - (6, 4)
        box = (end - _LETTER * len(text), end, head - _LINE, head)
        if not any(box[0] < b[1] and b[0] < box[1] and box[2] < b[3] and b[2] < box[3] for b in boxes):
            boxes.append(box)
            axes.annotate(text, (x, y), (-6, -4), ha="right", va="top", color=INK, bbox=_WHITE, **_NOTE)


def label_beside(axes: Axes, labels: Mapping[tuple[float, float], str]) -> None:
    """Write each text at the nearest free corner of its (x, y), or further off at the end of a thin line.

    Call it once the layout is settled.
    """
    axes.apply_aspect()
    size, (low, high) = _size(axes), np.transpose([axes.get_xlim(), axes.get_ylim()])
    spots = {at: (np.array(at) - low) / (high - low) * size for at in labels}
    taken = [Bbox([spot - 3, spot + 3]) for spot in spots.values()]
    frame = Bbox.from_bounds(0, 0, *size).padded(_LINE / 2)
    for at in sorted(labels, reverse=True):  # from the right, so that no line crosses the name before it
        width = _LETTER * sum(1 + (east_asian_width(letter) in "WF") for letter in labels[at])
        boxes = {}
        for lines, up, right in product(range(_MOST_LINES_AWAY), (-1, 1), (1, -1)):
            offset = (6 * right, up * (5 + lines * (_LINE + 1)))
            corner = spots[at] + offset
            boxes[offset] = Bbox(np.sort([corner, np.add(corner, (right * width, up * _LINE))], axis=0))
        x, y = min(boxes, key=lambda offset: _crowding(boxes[offset], frame, taken))
        taken.append(boxes[x, y])
        leader = {"arrowstyle": "-", "lw": 0.5, "color": INK, "relpos": (x < 0, y < 0), "shrinkA": 0}
        axes.annotate(
            labels[at],
            at,
            (x, y),
            ha="left" if x > 0 else "right",
            va="bottom" if y > 0 else "top",
            bbox={"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85},
            arrowprops=leader if abs(y) > _LINE else None,
            **_NOTE,
        )


def _crowding(box: Bbox, frame: Bbox, taken: list[Bbox]) -> tuple[int, int]:
    return len(box.corners()) - frame.count_contains(box.corners()), box.count_overlaps(taken)


def _size(axes: Axes) -> Floats:
    return np.asarray(axes.bbox.size) * 72 / axes.figure.dpi


def _in_points(axes: Axes, places: Floats) -> Floats:
    """From the lower left corner of the axes, at their least size."""
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    return np.asarray((np.reshape(places, (-1, 2)) - low) / (high - low) * _LEAST_SHARE * _size(axes))
