"""The pictures of a beam-and-pile study, after Figs 15 to 20 of Demura, Ohta & Matsuo (1995)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from softsettle.arrays import Floats
from softsettle.optimize.foundation import (
    COUNT,
    DEPTH,
    HEADINGS,
    LENGTH,
    RESPONSES,
    STRESS,
    THETA,
    grid_of,
    study_tables,
)
from softsettle.optimize.limits_figure import FEASIBLE, limits_figure
from softsettle.optimize.study import Study
from softsettle.plotting.labels import label_below_left, label_contours
from softsettle.plotting.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    RED,
    legend,
    new_figure,
    own_style,
    ratio_label,
)
from softsettle.search.grid import Trial, cheapest, trade_off
from softsettle.search.responses import ANGLE, Response

_LIMIT_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dv<>"
_MAP_POINTS = 60
_Label = Callable[..., str]


def _plain_label(value: float, _: float = 0) -> str:
    return f"{value:,g}" if value >= 0 else ""


@own_style()
def study_figures(study: Study) -> dict[str, Figure]:
    """Make the figures of a study's report.

    Where the pile count varies, all but `limits` and `least_cost` are for that of the leading design.

    Parameters
    ----------
    study
        The result of `design`.

    Returns
    -------
    dict[str, Figure]
        Those of the Matplotlib figures `limits`, `design_space`, `contours`, `trends` and `least_cost` for
        which the study has data, by name.
    """
    return {name: make(study) for name, make in figure_makers(study).items()}


def figure_makers(study: Study) -> dict[str, Callable[[Study], Figure]]:
    """What makes each of `study_figures`."""
    if all(trial.failure is not None for trial in study.grid_trials):
        return {}
    figures: dict[str, Callable[[Study], Figure]] = {"limits": limits_figure}
    axes = _axes_of(study).values()
    if all(len(values) > 1 for values in axes) and len(_plane(study.grid_trials, study)) == math.prod(
        map(len, axes)
    ):
        figures |= {"design_space": design_space, "contours": contours}
    figures["trends"] = trends
    if trade_off(study.trials, THETA):
        figures["least_cost"] = least_cost
    return figures


def design_space(study: Study) -> Figure:
    """The feasible region, the limits that bound it, lines of equal cost, and every design."""
    figure, axes = new_figure(height=4.2)
    plan = _Map(study)
    plan.shade_feasible(axes)
    scale, unit = _cost_scale(study)
    costs = plan.contour(axes, plan.field(lambda trial: trial.cost / scale), GREY)
    bounds: list[Floats] = []
    axes.plot([], [], "-", color=GREY, linewidth=0.8, label=f"Cost{unit}")
    for (name, share), dashes in zip(plan.utilisations.items(), cycle(_LIMIT_DASHES), strict=False):
        if np.nanmin(share, initial=1) < 1 < np.nanmax(share, initial=1):
            bound = axes.contour(
                plan.depths, plan.lengths, share, [1], colors=BLUE, linewidths=1.8, linestyles=[dashes]
            )
            bounds += bound.allsegs[0]
            axes.plot([], [], linestyle=dashes, color=BLUE, label=f"Limit on {RESPONSES[name].label}")
    _mark_designs(axes, _plane(study.trials, study))
    plan.finish(axes, costs, bounds)
    axes.set_ylabel(HEADINGS[LENGTH])
    legend(axes, _count_title(study))
    return figure


def contours(study: Study) -> Figure:
    """Cost, relative settlement and stress over the grid."""
    figure, panels = new_figure(1, 3, height=3.1, sharey=True)
    plan = _Map(study)
    scale, unit = _cost_scale(study)
    fields = {f"Cost{unit}": plan.field(lambda trial: trial.cost / scale)}
    fields |= {_shown(study, name).heading: plan.field(_reader(study, name)) for name in (THETA, STRESS)}
    labels = (_plain_label, _label(study, THETA), _plain_label)
    for axes, (title, values), label in zip(panels, fields.items(), labels, strict=True):
        plan.shade_feasible(axes)
        plan.finish(axes, plan.contour(axes, values, INK), label=label)
        axes.set_title(title, fontsize=10, y=1)
    panels[0].set_ylabel(HEADINGS[LENGTH])
    return figure


def trends(study: Study) -> Figure:
    """Relative settlement and stress against beam depth, one line per pile length."""
    figure, panels = new_figure(1, 2, height=3.3)
    limit_look: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": 1, "label": "Limit"}
    values = _axes_of(study)
    along, per = (DEPTH, LENGTH) if len(values[DEPTH]) > 1 else (LENGTH, DEPTH)
    shown = np.unique(np.linspace(0, len(values[per]) - 1, len(PALETTE)).round().astype(int))
    for axes, name in zip(panels, (THETA, STRESS), strict=True):
        for index, marker in zip(shown, _MARKERS, strict=False):
            line = [t for t in _plane(study.grid_trials, study) if t.variables[per] == values[per][index]]
            places, heights = (
                [trial.variables[along] for trial in line],
                list(map(_reader(study, name), line)),
            )
            axes.plot(places, heights, marker=marker, markersize=3.5, label=f"{values[per][index]:g} m")
        if (limit := _limit(study, name)) is not None:
            axes.axhline(limit, **limit_look)
        axes.set(xlabel=HEADINGS[along], ylabel=_shown(study, name).heading)
        axes.yaxis.set_major_formatter(_label(study, name))
        axes.set_ylim(0, axes.get_ylim()[1] * 1.03)
    if _limit(study, THETA) is not None:
        panels[1].plot([], [], **limit_look)
    legend(panels[1], f"{_count_title(study)}\n{HEADINGS[per]}".removesuffix(" (m)").strip())
    return figure


def least_cost(study: Study) -> Figure:
    """The cost of the optimum against the allowed relative settlement."""
    figure, axes = new_figure(height=3.4)
    steps = trade_off(study.trials, THETA)
    scale, unit = _cost_scale(study)
    allowed, costs = list(map(_reader(study, THETA), steps)), [trial.cost / scale for trial in steps]
    limit = _limit(study, THETA)
    end = 1.12 * max(allowed[-1], limit or 0)
    axes.step([*allowed, end], [*costs, costs[-1]], where="post", color=BLUE)
    axes.plot(allowed, costs, "o", color=BLUE, markersize=4, label="Beam depth / pile length")
    if limit is not None:
        axes.axvline(limit, color=GREY, linestyle="--", linewidth=1, label="The case's limit")

    def place(trial: Trial) -> tuple[float, float]:
        return _reader(study, THETA)(trial), trial.cost / scale

    _mark_choices(axes, study, place)
    axes.set(xlabel=f"{_shown(study, THETA).heading} that is allowed", ylabel=f"Least cost{unit}")
    axes.set_ylim(0, axes.get_ylim()[1] * 1.06)
    # No step lies below and to the left of another, so that side is free.
    first_named = sorted(steps, key=lambda trial: (trial is not study.leader, trial is not steps[-1]))
    label_below_left(
        axes, [(_sizes(trial), *place(trial)) for trial in first_named], np.array(place(study.as_built_trial))
    )
    axes.xaxis.set_major_formatter(_label(study, THETA))
    legend(axes)
    return figure


def _sizes(trial: Trial) -> str:
    text = f"{trial.variables[DEPTH]:g} / {trial.variables[LENGTH]:g} m"
    return text + (f" \N{MULTIPLICATION SIGN} {trial.variables[COUNT]:g}" if COUNT in trial.variables else "")


class _Map:
    """Beam depth across and pile length up, with values straight between the grid's points."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._grid = tuple(_axes_of(study).values())
        self.depths, self.lengths = (np.union1d(a, np.linspace(a[0], a[-1], _MAP_POINTS)) for a in self._grid)
        self.utilisations = {limit.response: self._share(limit.response) for limit in study.limits}

    def field(self, value: Callable[[Trial], float]) -> Floats:
        """One row per pile length; NaN beside a design that has no value."""
        depths, lengths = self._grid
        trials = _plane(self._study.grid_trials, self._study)
        known = np.reshape([value(trial) for trial in trials], (len(depths), len(lengths)))
        across = np.array([np.interp(self.depths, depths, line) for line in known.T])
        return np.array([np.interp(self.lengths, lengths, line) for line in across.T]).T

    def shade_feasible(self, axes: Axes) -> None:
        analysed = self.field(lambda trial: 0.0 if trial.failure is None else np.nan)
        worst = np.max([analysed, *self.utilisations.values()], axis=0)
        if (worst <= 1).any():
            axes.contourf(self.depths, self.lengths, worst, [-1, 1], colors=FEASIBLE)
            axes.fill([], [], color=FEASIBLE, label="Feasible region")

    def contour(self, axes: Axes, values: Floats, colour: str) -> ContourSet | None:
        known = values[np.isfinite(values)]
        if not known.size or np.ptp(known) == 0:
            return None
        levels = MaxNLocator(7).tick_values(known.min(), known.max())
        return axes.contour(self.depths, self.lengths, values, levels, colors=colour, linewidths=0.8)

    def finish(
        self,
        axes: Axes,
        lines: ContourSet | None,
        other_lines: Sequence[Floats] = (),
        label: _Label = _plain_label,
    ) -> None:
        built = self._study.as_built_trial
        in_plane = bool(_plane([built], self._study)) or not built.variables[LENGTH]
        _mark_choices(axes, self._study, lambda it: (it.variables[DEPTH], it.variables[LENGTH]), in_plane)
        axes.set_xlabel(HEADINGS[DEPTH])
        axes.use_sticky_edges = False
        axes.margins(0.04)
        axes.grid(False)
        if lines:
            markers = [np.asarray(line.get_xydata()) for line in axes.lines]
            label_contours(axes, lines, np.vstack([np.empty((0, 2)), *markers, *other_lines]), label)

    def _share(self, name: str) -> Floats:
        return self.field(lambda trial: trial.utilisations.get(name, np.nan))


def _mark_designs(axes: Axes, trials: Sequence[Trial]) -> None:
    analysed = [trial for trial in trials if trial.failure is None]
    kinds = (
        ("Feasible", "o", INK, INK, [trial for trial in analysed if trial.feasible]),
        ("Over a limit", "o", GREY, "white", [trial for trial in analysed if not trial.feasible]),
        ("Analysis failed", "X", RED, RED, [trial for trial in trials if trial.failure is not None]),
    )
    size = min(4.0, 60 / len(trials) ** 0.5)
    for label, marker, edge, face, chosen in kinds:
        if chosen:
            x, y = ([trial.variables[name] for trial in chosen] for name in (DEPTH, LENGTH))
            axes.plot(x, y, marker, color=edge, markerfacecolor=face, markersize=size, label=label)


def _mark_choices(
    axes: Axes, study: Study, place: Callable[[Trial], tuple[float, float]], as_built: bool = True
) -> None:
    if as_built:
        axes.plot(
            *place(study.as_built_trial),
            "s",
            color=RED,
            fillstyle="none",
            markeredgewidth=1.8,
            markersize=10,
            label="First guess",
        )
    if best := cheapest(study.trials):
        axes.plot(
            *place(best), "*", color=ORANGE, markeredgecolor=INK, markersize=15, zorder=6, label="Optimum"
        )


def _axes_of(study: Study) -> dict[str, tuple[float, ...]]:
    grid = grid_of(study_tables(study.case)[1])
    return {name: grid[name] for name in (DEPTH, LENGTH)}


def _plane(trials: Sequence[Trial], study: Study) -> list[Trial]:
    """Those with as many piles as the leading design."""
    return [trial for trial in trials if trial.variables.get(COUNT) == study.leader.variables.get(COUNT)]


def _count_title(study: Study) -> str:
    count = study.leader.variables.get(COUNT)
    return "" if count is None else f"With {count:g} piles"


def _shown(study: Study, name: str) -> Response:
    return RESPONSES[name].as_typed(study.case)


def _label(study: Study, name: str) -> _Label:
    return ratio_label if _shown(study, name).unit is ANGLE else _plain_label


def _reader(study: Study, name: str) -> Callable[[Trial], float]:
    """A design's response in the unit of the pictures; NaN if its analysis failed."""
    size = _shown(study, name).unit.size
    return lambda trial: trial.responses.get(name, np.nan) / size


def _limit(study: Study, name: str) -> float | None:
    most = getattr(study_tables(study.case)[1].limits, RESPONSES[name].limit_key)
    return None if most is None else most / _shown(study, name).unit.size


def _cost_scale(study: Study) -> tuple[float, str]:
    """What to divide costs by, and the unit to put after the word."""
    dearest = max(trial.cost for trial in study.trials)
    scale, word = (1e6, "million") if dearest >= 2e6 else (1e3, "thousand") if dearest >= 1e4 else (1.0, "")
    unit = f"{word} {study_tables(study.case)[1].prices.currency}".strip()
    return scale, f" ({unit})" if unit else ""
