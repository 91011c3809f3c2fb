"""The picture of which limit rules out each design of a study."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from softsettle.optimize.foundation import COUNT, DEPTH, HEADINGS, LENGTH, RESPONSES, grid_of, study_tables
from softsettle.optimize.study import Study
from softsettle.plotting.style import INK, legend, new_figure
from softsettle.search.grid import Trial

FEASIBLE = "#d3ebe3"
_OF_LIMITS = (
    "#f6c99a",
    "#a9c9ea",
    "#d8c3e8",
    "#f3e79b",
    "#d9c7b3",
    "#f2aaa4",
    "#c3cf93",
    "#eebfd9",
    "#c9a0a0",
    "#a7d3d8",
    "#e0b8a8",
)
_FAILED = "#b8b8b8"
_MOST_PANELS, _MOST_ACROSS, _MOST_NUMBERED, _MOST_TICKS = 6, 3, 15, 12


def limits_figure(study: Study) -> Figure:
    """One cell for each design of the grid, blank if it was not analysed, and a panel for each count."""
    grid, leader = grid_of(study_tables(study.case)[1]), study.leader
    counts = sorted(grid.get(COUNT, [0]), key=lambda count: abs(count - leader.variables.get(COUNT, 0)))
    counts = sorted(counts[:_MOST_PANELS])
    across = min(len(counts), _MOST_ACROSS)
    down = -(-len(counts) // across)
    height = down * float(np.clip(1.1 + 0.3 * len(grid[LENGTH]), 2.0, 4.0)) + 0.5
    figure, _ = new_figure(down, across, height=height, sharey=True)
    keys: dict[str, str] = {}
    for axes, count in zip(figure.axes, counts, strict=False):
        trials = [trial for trial in study.grid_trials if trial.variables.get(COUNT, 0) == count]
        numbered = max(across * len(grid[DEPTH]), len(grid[LENGTH])) <= _MOST_NUMBERED
        keys |= _draw(axes, grid, trials, leader, numbered)
        axes.set_title(f"{count:g} piles" if count else "", fontsize=10)
    for axes in figure.axes[len(counts) :]:
        axes.set_axis_off()
    first = figure.axes[0]
    for label, colour in keys.items():
        first.fill([], [], color=colour, label=label)
    if leader.feasible and leader in study.grid_trials:
        first.plot([], [], "s", mfc="none", mec=INK, mew=2, ms=9, label="Optimum")
    for axes in figure.axes[::across]:
        axes.set_ylabel(HEADINGS[LENGTH])
    legend(first, below=True)
    return figure


def _draw(
    axes: Axes, grid: dict[str, tuple[float, ...]], trials: list[Trial], leader: Trial, numbered: bool
) -> dict[str, str]:
    """Returns the colours that it used, by their meaning."""
    depths, lengths, keys = grid[DEPTH], grid[LENGTH], {}
    cells = np.ones((len(lengths), len(depths), 3))
    for trial in trials:
        i, j = depths.index(trial.variables[DEPTH]), lengths.index(trial.variables[LENGTH])
        label, keys[label] = _verdict(trial)
        cells[j, i] = to_rgb(keys[label])
        if numbered and trial.governing:
            axes.text(i, j, f"{trial.utilisation:.2f}", ha="center", va="center", fontsize=8, color=INK)
        if trial is leader and trial.feasible:
            x, y = i + 0.47 * np.array([-1, 1, 1, -1, -1]), j + 0.45 * np.array([-1, -1, 1, 1, -1])
            axes.plot(x, y, "-", color=INK, lw=2)
    edges = (np.arange(len(values) + 1) - 0.5 for values in (depths, lengths))
    axes.pcolormesh(*edges, cells, edgecolors="white", lw=numbered, rasterized=len(trials) > 500)
    for axis, values in ((axes.xaxis, depths), (axes.yaxis, lengths)):
        shown = range(0, len(values), 1 + len(values) // _MOST_TICKS)
        axis.set_ticks(shown, [f"{values[index]:g}" for index in shown])
    axes.set_xlabel(HEADINGS[DEPTH])
    axes.grid(False)
    return keys


def _verdict(trial: Trial) -> tuple[str, str]:
    if trial.failure is not None:
        return "Analysis failed", _FAILED
    if trial.feasible or trial.governing is None:
        return "Feasible", FEASIBLE
    return RESPONSES[trial.governing].label.capitalize(), _OF_LIMITS[list(RESPONSES).index(trial.governing)]
