"""Profiles along the ground's surface and down through it, on a few days."""

from __future__ import annotations

from datetime import date
from itertools import islice, product

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from softsettle.plotting.geometry import VerticalCut, along_sides, top_nodes
from softsettle.plotting.style import SEQUENTIAL, legend, new_figure
from softsettle.results.fields import FIELDS, frame_on, ground_cells, nodes_in_place
from softsettle.results.result import Frame, Result
from softsettle.wording.days import when

_MAX_DAYS = 6
_FEW_DAYS = 4
_NEARLY_THE_SAME = 0.02
_WELL_APART = 0.15
_TOO_EARLY = 1e-3  # of the whole time
_LEAST_HORIZONTAL_SHARE = 0.01


def surface_figure(result: Result) -> Figure:
    """Settlement along the original ground surface."""
    nodes = top_nodes(result.mesh, ground_cells(result.mesh))
    figure, axes = new_figure(height=2.8)
    x = along_sides(result.mesh.nodes[nodes, 0])
    for frame, look in _chosen_frames(result):
        axes.plot(x, along_sides(FIELDS["settlement"].of(frame)[nodes]), **look)
    axes.axhline(0, color="none")
    axes.set(xlabel="x (m)", ylabel=FIELDS["settlement"].label, xmargin=0)
    axes.invert_yaxis()
    legend(axes)
    return figure


def depth_figure(result: Result) -> Figure:
    """Settlement, excess pressure and horizontal movement, each on the vertical where it is largest."""
    mesh, ground, chosen = result.mesh, ground_cells(result.mesh), _chosen_frames(result)
    in_ground = nodes_in_place(mesh, ground)
    figure, row = new_figure(1, 3, height=3.4, sharey=True)
    for axes, name in zip(row, ("settlement", "excess_pressure", "horizontal"), strict=True):
        field = FIELDS[name]
        size = np.max([np.abs(field.of(frame)) for frame, _ in chosen], axis=0)
        x = float(mesh.nodes[np.where(in_ground, size, -1).argmax(), 0])
        cut = VerticalCut(mesh, x)
        for frame, look in chosen:
            values, y = cut.profile(field.of(frame), ground)
            axes.plot(values.round(9), y, **look)
        axes.set_xlabel(field.label)
        axes.set_title(f"x = {x:.1f} m", fontsize=9)
        axes.locator_params(axis="x", nbins=4)
    # In a column, horizontal movement is only the solver's noise, which must not fill the panel.
    least = _LEAST_HORIZONTAL_SHARE * np.abs(row[0].get_xlim()).max()
    if np.abs(row[2].dataLim.intervalx).max() < least / 10:
        row[2].set_xlim(-least, least)
    row[0].set_ylabel("Elevation (m)")
    legend(row[-1])
    return figure


def day_looks(days: list[float], start: date | None) -> list[dict]:
    """Labels and colours for curves on rising days: the later, the darker."""
    colours = colormaps[SEQUENTIAL](np.linspace(0, 0.85, len(days))[::-1])
    return [
        {"label": when(day, start, "").capitalize(), "color": colour, "linestyle": "-"}
        for day, colour in zip(days, colours, strict=True)
    ]


def chosen_days(result: Result, first: float = 0.0) -> list[float]:
    """The report days after `first` and the last day, with some stored days if those are few."""
    stored = sorted({frame.day for frame in result.frames if frame.day > first}) or [result.frames[-1].day]
    named = sorted(day for day in result.case.time.report if first < day < stored[-1])
    days = distinct([stored[-1], *named], first)
    if len(days) < _FEW_DAYS - 1:
        whole = [day for day in stored if day == round(day)]  # those on which a stage starts or ends
        later = [day for day in stored if day - first >= min(1.0, _TOO_EARLY * (stored[-1] - first))]
        among = whole if len(distinct(whole, first, _WELL_APART)) >= _FEW_DAYS else later
        for i in range(len(days), _FEW_DAYS):
            wanted = among[(len(among) - 1) * i // _FEW_DAYS]
            choices = product(
                (_WELL_APART, _NEARLY_THE_SAME), sorted(among, key=lambda day: abs(day - wanted))
            )
            days += islice((day for share, day in choices if _is_apart(day, days, first, share)), 1)
    return spread(sorted(days), _MAX_DAYS)


def distinct(days: list[float], first: float = 0.0, share: float = _NEARLY_THE_SAME) -> list[float]:
    """The days in rising order, less each whose time since `first` is within `share` of one listed before."""
    kept: list[float] = []
    for day in days:
        if _is_apart(day, kept, first, share):
            kept.append(day)
    return sorted(kept)


def _is_apart(day: float, others: list[float], first: float, share: float) -> bool:
    return all(abs(day - other) > share * (max(day, other) - first) for other in others)


def spread(days: list[float], most: int) -> list[float]:
    """At most `most` of the days, evenly taken, with the first and the last."""
    return [days[i] for i in np.linspace(0, len(days) - 1, min(most, len(days))).round().astype(int)]


def _chosen_frames(result: Result) -> list[tuple[Frame, dict]]:
    days = chosen_days(result)
    looks = day_looks(days, result.case.time.start)
    return [(frame_on(result, day), look) for day, look in zip(days, looks, strict=True)]
