"""The report of a tower foundation."""

from __future__ import annotations

import math
import os
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Rectangle
from matplotlib.ticker import LogLocator

from softsettle.foundations.amounts import chance_text, cost_text
from softsettle.foundations.tower import TowerCase, TowerStudy, check_foundation
from softsettle.foundations.tower.checks import CHECKS, required_checks
from softsettle.foundations.tower.foundation import Foundation
from softsettle.foundations.tower.plan import PLANS
from softsettle.foundations.tower.result import Choice, in_words
from softsettle.io.schema import values_of
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.plotting.style import BLUE, GREEN, GREY, INK, ORANGE, PALE, PURPLE, RED, new_figure, own_style
from softsettle.wording.amounts import rounded

_LINES: dict[str, tuple[str, Any]] = dict(
    zip(CHECKS, [(GREEN, "-"), (PURPLE, "--"), (RED, "-."), (ORANGE, "--"), (BLUE, "-")], strict=True)
)
_FEASIBLE = "#d3e9f7"
_GROUND = {"clay": "#9db8cf", "sand": "#e9d49a", "bearing layer": "#d9a982"}
_SAMPLES = 36
_MAX_DOTS = 600

_NOT_CHECKED = "Not checked: settlement, downdrag, liquefaction and the strength of the concrete."


def write_report(study: TowerStudy, path: str | os.PathLike[str]) -> None:
    """Write one HTML page, with the cheapest design and the feasible region for each number of piles."""
    headline, *each_count = study.answer()
    regions = Picture(
        regions_figure(study),
        "Each check is just met along its line. The optimum is the cheapest design that meets them all.",
    )
    write_page(
        path,
        title=study.case.title,
        kind="Tower foundation",
        answer=[headline, *([] if study.optimum else each_count), _NOT_CHECKED],
        verdict=study.verdict(),
        warnings=study.warnings,
        sections=[
            PageSection("The cheapest design", _details(study.case, study.optimum) if study.optimum else []),
            PageSection("For each number of piles", [*_choice_tables(study), regions]),
            PageSection("Method", [_method(study.case)]),
        ],
        inputs=study.case,
    )


@own_style()
def regions_figure(study: TowerStudy) -> Figure:
    """Draw the feasible region, the limit of each check and contours of cost, for each number of piles.

    Parameters
    ----------
    study
        The result of `design_tower`.

    Returns
    -------
    Figure
        A Matplotlib figure, which `savefig` writes to a file.
    """
    count = len(study.choices)
    columns = min(count, 2 if count == 4 else 3)
    rows = math.ceil(count / columns)
    figure, grid = new_figure(
        rows, columns, height=rows * (2.9 if columns == 3 else 3.6) + 0.7, squeeze=False
    )
    for axes, choice in zip(grid.flat, study.choices, strict=False):
        _draw_region(axes, study.case, choice.piles)
        _draw_designs(axes, study, choice)
    for axes in grid.flat[count:]:
        axes.remove()
    for axes in grid[:, 0]:
        axes.set_ylabel("Pile diameter (m)")
    figure.legend(handles=_key(study.case), loc="outside lower center", ncols=5, frameon=False, fontsize=9)
    return figure


@own_style()
def drawing_figure(case: TowerCase, choice: Choice) -> Figure:
    """Draw the plan and elevation of one design, to scale.

    Parameters
    ----------
    case
        The tower's case.
    choice
        The design, such as the `optimum` of `design_tower`.

    Returns
    -------
    Figure
        A Matplotlib figure, which `savefig` writes to a file.
    """
    foundation = choice.foundation(case)
    B, D = choice.width_m, choice.diameter_m
    centres = np.array(PLANS[choice.piles].points()) * (B / 2 - D)
    concrete: dict[str, Any] = {"facecolor": "#c9ced4", "edgecolor": INK, "linewidth": 0.8}
    figure, (plan, side) = new_figure(1, 2, height=3.8)
    plan.add_patch(Rectangle((-B / 2, -B / 2), B, B, facecolor=PALE, edgecolor=INK))
    for x, y in centres:
        plan.add_patch(Circle((x, y), D / 2, **concrete))
    plan.set(xlim=(-0.6 * B, 0.6 * B), ylim=(-0.6 * B, 0.6 * B), xlabel="x (m)", ylabel="y (m)")
    bottom = 1.12 * foundation.length
    _draw_ground(side, case, bottom, label_at=0.6 * B)
    side.add_patch(Rectangle((-B / 2, -B / 4), B, B / 4, **concrete))
    for x in set(centres[:, 0]):
        side.add_patch(Rectangle((x - D / 2, 0), D, foundation.length, **concrete))
    side.set(xlim=(-0.7 * B, 0.6 * B + 0.6 * (bottom + B / 4)), ylim=(bottom, -0.35 * B))
    side.set(xlabel="x (m)", ylabel="Depth below the heads (m)")
    for axes in (plan, side):
        axes.set_aspect("equal")
        axes.grid(False)
    return figure


def _draw_ground(axes: Axes, case: TowerCase, bottom: float, label_at: float) -> None:
    strata = [(layer.thickness, str(layer.kind), layer.N) for layer in case.ground.layers]
    strata.append((bottom - case.ground.depth, "bearing layer", case.ground.tip_N))
    top = 0.0
    for thickness, kind, N in strata:
        axes.axhspan(top, top + thickness, facecolor=_GROUND[kind], edgecolor="white", linewidth=0.5)
        if thickness > 0.04 * bottom:
            axes.text(label_at, top + thickness / 2, f"{kind}, SPT {N:g}", va="center", size=8, color=INK)
        top += thickness


def _span(sizes: tuple[float, ...]) -> tuple[float, float]:
    margin = 0.04 * (sizes[-1] - sizes[0]) or 0.2 * sizes[0]
    return max(sizes[0] - margin, sizes[0] / 2), sizes[-1] + margin


def _draw_region(axes: Axes, case: TowerCase, piles: int) -> None:
    (left, right), (low, high) = _span(values_of(case.design.width)), _span(values_of(case.design.diameter))
    axes.set(xlim=(left, right), ylim=(low, high), xlabel="Footing width (m)")
    axes.grid(False)
    least_width = PLANS[piles].least_width(1.0)
    edge = np.array([left, right])
    axes.fill_between(edge, edge / least_width, np.maximum(edge / least_width, high), color=PALE, linewidth=0)
    if right / least_width <= low:
        return
    # The samples follow the edge of the room for the piles, beyond which the checks have no meaning.
    diameters = np.linspace(low, min(high, right / least_width), _SAMPLES)
    B = np.linspace(np.maximum(left, least_width * diameters), right, _SAMPLES)
    D = np.broadcast_to(diameters, B.shape)
    sizes = list(zip(B.ravel().tolist(), D.ravel().tolist(), strict=True))
    checks = [check_foundation(case, piles, *size) for size in sizes]
    used = {
        name: np.reshape([min(each[name].utilisation, 10.0) for each in checks], B.shape)
        for name in required_checks(case)
    }
    axes.contourf(B, D, np.max(list(used.values()), axis=0), levels=[-1, 1], colors=[_FEASIBLE])
    for name, utilisation in used.items():
        if utilisation.min() < 1 < utilisation.max():
            colour, dash = _LINES[name]
            axes.contour(B, D, utilisation, levels=[1], colors=[colour], linestyles=[dash], linewidths=1.5)
    cost = np.reshape([Foundation(case, piles, *size).cost for size in sizes], B.shape)
    if cost.min() > 0:
        steps = LogLocator(subs=(1, 2, 5)).tick_values(cost.min(), cost.max())
        levels = [level for level in steps if cost.min() < level < cost.max()][-5:]
        lines = axes.contour(B, D, cost, levels=levels if len(levels) > 2 else 4, colors=GREY, linewidths=0.6)
        axes.clabel(lines, fmt=lambda level: f"{level:,.10g}", fontsize=7)


def _draw_designs(axes: Axes, study: TowerStudy, choice: Choice) -> None:
    feasible = [d.variables for d in study.designs if d.variables["piles"] == choice.piles and d.feasible]
    if len(feasible) <= _MAX_DOTS:
        widths, diameters = ([each[name] for each in feasible] for name in ("width_m", "diameter_m"))
        axes.plot(widths, diameters, linestyle="", marker=".", markersize=3, color=INK)
    if choice.feasible:
        axes.plot(
            choice.width_m, choice.diameter_m, marker="*", markersize=13, color=ORANGE, markeredgecolor=INK
        )
    outcome = f"cost {cost_text(choice.cost)}" if choice.feasible else "none feasible"
    axes.set_title(f"{choice.piles} piles: {outcome}", fontsize=10)


def _key(case: TowerCase) -> list[Patch | Line2D]:
    return [
        Patch(color=_FEASIBLE, label="feasible"),
        Patch(color=PALE, label="no room for piles"),
        Line2D([], [], linestyle="", marker=".", color=INK, label="feasible design"),
        Line2D([], [], linestyle="", marker="*", markersize=11, color=ORANGE, mec=INK, label="optimum"),
        Line2D([], [], color=GREY, linewidth=0.6, label="equal cost"),
        *(
            Line2D([], [], color=_LINES[name][0], linestyle=_LINES[name][1], label=in_words(name))
            for name in required_checks(case)
        ),
    ]


def _choice_tables(study: TowerStudy) -> list[Block]:
    names = required_checks(study.case)
    sizes, used = [], []
    for choice in study.choices:
        size = {"Feasible": choice.feasible, "Width (m)": choice.width_m, "Diameter (m)": choice.diameter_m}
        outcome = {"Cost": cost_text(choice.cost), "Governed by": in_words(choice.governing)}
        sizes.append({"Piles": choice.piles, **size, **outcome})
        shares = {name: _used(check.utilisation) for name, check in choice.checks.items()}
        used.append(
            {"Piles": choice.piles} | {in_words(name).capitalize(): shares.get(name) for name in names}
        )
    best = [row for row, choice in enumerate(study.choices) if choice is study.optimum]
    return [
        Table.of(sizes, "The cheapest design. Where none is feasible, the nearest is shown.", highlight=best),
        Table.of(used, "How much of each limit those designs use.", highlight=best),
    ]


def _used(utilisation: float) -> str:
    """Rounded up, so that a check that fails never reads 100 %."""
    return f"{np.ceil(round(100 * utilisation, 6)):z.0f} %"


def _details(case: TowerCase, choice: Choice) -> list[Block]:
    header = ["Check", "Demand", "Mean capacity" if case.reliability else "Allowed", "Used"]
    header += ["Reliability index", "Probability of failure"] if case.reliability else []
    rows = []
    for name, check in choice.checks.items():
        unit, scale = ("mm", 1000) if name == "sway" else ("kN", 1)
        label = f"{in_words(name).capitalize()} ({unit})"
        label += "" if name in required_checks(case) else ", not required"
        row = [
            label,
            rounded(scale * check.demand),
            rounded(scale * check.capacity),
            _used(check.utilisation),
        ]
        if case.reliability:
            probability = math.erfc(check.index / math.sqrt(2)) / 2
            row += [rounded(check.index), chance_text(probability)]
        rows.append(row)
    foundation = choice.foundation(case)
    caption = (
        f"{choice.piles} piles {foundation.length:.4g} m long, {foundation.spacing:.3g} m apart along x,"
        f" under a footing {choice.width_m / 4:.3g} m thick."
    )
    return [Picture(drawing_figure(case, choice), caption), Table(header, rows, "Each check of this design.")]


def _method(case: TowerCase) -> str:
    safety = (
        f"Each check must reach a reliability index of {case.reliability.index:g}: its use is the demand plus"
        " that many standard deviations of the margin, divided by the mean capacity."
        if case.reliability
        else f"Resistances are divided by {case.design.limits.safety_factor:g}."
    )
    return (
        "Resistance comes from SPT blow counts and sway from Chang's formula, after Matsui & Tada (1987)."
        f" {safety}"
    )
