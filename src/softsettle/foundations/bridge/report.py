"""The page and figures of a bridge study."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.interpolate import pchip_interpolate

from softsettle.arrays import Floats
from softsettle.foundations.amounts import cost_text
from softsettle.foundations.bridge import findings
from softsettle.foundations.bridge.case import BridgeCase
from softsettle.foundations.bridge.risk import Assessment
from softsettle.foundations.bridge.study import BridgeStudy
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.plotting.style import BLUE, GREY, INK, ORANGE, RED, legend, new_figure, own_style, soil_colour

_COSTS = {
    "pier": "Cost of the pier",
    "piles": "Cost of the piles",
    "jacking": "Expected loss from jacking",
    "foundation_failure": "Expected loss from foundation failure",
    "pier_yield": "Expected loss from yield",
}
_EVENTS = {
    "L2": "jacking",
    "L2_vertical": "jacking for uneven settlement",
    "L2_horizontal": "jacking for sway of the beam",
    "L3": "foundation failure",
    "L3_vertical": "failure by load or settlement",
    "L3_horizontal": "failure by sway of a footing",
    "pier_yield": "yield of the pier",
}
_CONTOURS = np.array([1.005, 1.02, 1.05, 1.1, 1.2, 1.5, 2, 5])
"""As multiples of the least cost."""
_DIAMETER_LABEL, _FLANGE_LABEL = "Pile diameter (m)", "Flange thickness (mm)"


def write_report(study: BridgeStudy, path: str | os.PathLike[str]) -> None:
    """Write the study as one HTML page, led by the expected total cost and the designs compared."""
    source = "derived from the code's design" if study.case.design.losses.pier_yield is None else "given"
    loss = f"The loss if the pier yields is {study.yield_loss:,.0f} ({source})."
    drawing = Picture(pier_figure(study), f"To scale: {findings.sizes(study.best)}.")
    write_page(
        path,
        title=study.case.title,
        kind="Bridge pier and piles",
        answer=[*findings.answer(study), findings.NOT_CHECKED],
        verdict=findings.verdict(study),
        warnings=findings.warnings_of(study),
        inputs=study.case,
        sections=[
            PageSection("Expected total cost", list(_cost_blocks(study))),
            PageSection("Designs compared", [_comparison(study), loss]),
            PageSection("Pier and ground", [drawing]),
            PageSection("Every design", [_grid_table(study)], is_appendix=True),
        ],
    )


@own_style()
def cost_figure(study: BridgeStudy) -> Figure:
    """Draw contours of expected total cost. The grid needs two values or more of each size.

    Parameters
    ----------
    study
        The result of `design_bridge`.

    Returns
    -------
    Figure
        A Matplotlib figure, which `savefig` writes to a file.
    """
    figure, axes = new_figure(height=4.6)
    diameters, flanges = np.array(study.case.design.diameters), 1000 * np.array(study.case.design.flanges)
    cost = _on_grid(study, lambda design: design.expected_cost.value)
    levels = sorted({float(f"{level:.3g}") for level in cost.min() * _CONTOURS})
    if levels := [level for level in levels if cost.min() < level < cost.max()]:
        lines = axes.contour(*_smoothed(diameters, flanges, cost), levels, colors=BLUE, linewidths=1)
        axes.clabel(lines, fmt=lambda level: f"{level:,.12g}", fontsize=8)
    stress = np.nan_to_num(_on_grid(study, lambda design: design.code_stress), nan=1e12)
    if stress.max() > (allowed := study.case.pier.allowable_stress):
        axes.contourf(diameters, flanges, stress, [allowed, stress.max()], colors=[ORANGE], alpha=0.2)
        axes.fill([], [], color=ORANGE, alpha=0.2, label="Code check not met")
    axes.scatter(*np.meshgrid(diameters, flanges), s=4, color=GREY, label="Designs analysed")
    for design, marker, size, colour, label in (
        (study.optimum, "*", 220, RED, "Optimum"),
        (study.uncoupled, "s", 50, INK, "Sized separately"),
    ):
        if design is not None:
            place = design.pile_diameter, 1000 * design.flange_thickness
            axes.scatter(*place, marker=marker, s=size, color=colour, label=label, zorder=4, clip_on=False)
    axes.set(xlabel=_DIAMETER_LABEL, ylabel=_FLANGE_LABEL)
    axes.grid(False)
    legend(axes)
    return figure


@own_style()
def risk_figure(study: BridgeStudy) -> Figure:
    """Draw costs and probabilities along the grid's line that passes nearest to the optimum.

    Parameters
    ----------
    study
        The result of `design_bridge`.

    Returns
    -------
    Figure
        A Matplotlib figure, which `savefig` writes to a file.
    """
    figure, (costs, probabilities) = new_figure(2, 1, height=5.6, sharex=True)
    line, _ = _line_through_optimum(study)
    by_diameter = len(study.case.design.diameters) > 1
    x = [design.pile_diameter if by_diameter else 1000 * design.flange_thickness for design in line]
    total = [design.expected_cost.value for design in line]
    costs.plot(x, total, "o-", color=INK, markersize=3, linewidth=2, label="Expected total")
    for (name, label), marker in zip(_COSTS.items(), "sD^vx", strict=True):
        label = label.removeprefix("Expected ").capitalize()
        costs.plot(x, [design.costs[name] for design in line], marker=marker, markersize=4, label=label)
    costs.set(ylabel="Cost (currency of the prices)", ylim=(0, min(1.1 * max(total), 2 * min(total))))
    for name, marker, same_as in zip(("L2", "L3", "pier_yield"), "^vx", costs.lines[-3:], strict=True):
        values = [design.probabilities[name].value or np.nan for design in line]
        probabilities.plot(
            x,
            values,
            marker=marker,
            markersize=4,
            color=same_as.get_color(),
            label=_EVENTS[name].capitalize(),
        )
    probabilities.set(xlabel=_DIAMETER_LABEL if by_diameter else _FLANGE_LABEL, ylabel="Probability")
    probabilities.set(ylim=(1e-6, 1), yscale="log")
    probabilities.yaxis.set_major_formatter(lambda probability, _: f"{100 * probability:g} %")
    probabilities.minorticks_off()
    legend(costs)
    legend(probabilities)
    return figure


@own_style()
def pier_figure(study: BridgeStudy) -> Figure:
    """Draw the elevation with its design loads and layers, and the plan of the right-hand footing.

    Parameters
    ----------
    study
        The result of `design_bridge`.

    Returns
    -------
    Figure
        A Matplotlib figure, which `savefig` writes to a file.
    """
    case, diameter = study.case, study.best.pile_diameter
    figure, (elevation, plan) = new_figure(1, 2, height=5.0, width_ratios=[2, 1])
    _draw_elevation(elevation, case, diameter)
    turn = np.linspace(0, 2 * np.pi, 49)
    for x, y in case.piles.plan:
        plan.fill(diameter * (x + np.cos(turn) / 2), diameter * (y + np.sin(turn) / 2), color=GREY)
    half = case.pier.side / 2
    plan.plot([-half, half, half, -half, -half], [-half, -half, half, half, -half], color=BLUE)
    plan.set(aspect="equal", xlabel="Outward from the column (m)", ylabel="Across (m)")
    plan.set_title("Column and piles in plan", fontsize=10)
    return figure


def _draw_elevation(axes: Axes, case: BridgeCase, diameter: float) -> None:
    span, height, half = case.pier.span, case.pier.height, case.pier.side / 2
    outward = diameter * np.unique([x for x, _ in case.piles.plan])
    margin = max(outward.max(), 0) + span / 4
    top, deepest = 0.0, 1.1 * case.piles.length
    for index, layer in enumerate(case.ground.layers):
        bottom = max(top - layer.thickness, -deepest)
        if bottom < top:
            axes.fill_between([-margin, span + margin], bottom, top, color=soil_colour(index), linewidth=0)
        if top - bottom > deepest / 25:
            name = f"{layer.kind}, SPT {layer.N:g}"
            axes.text(span / 2, (top + bottom) / 2, name, ha="center", va="center", fontsize=8)
        top = bottom
    for foot, piles in ((0.0, -outward), (span, span + outward)):
        axes.bar(piles, -case.piles.length, diameter, color=GREY)
        axes.hlines(0, min(*piles, foot) - diameter, max(*piles, foot) + diameter, color=INK, linewidth=3)
        axes.bar(foot, height, 2 * half, color=BLUE)
    axes.fill_between([-half, span + half], height - half, height + half, color=BLUE, linewidth=0)
    arrow = {"arrowstyle": "->", "color": RED}
    for x, force in case.loads.points:
        ends = (x, height + half), (x, height + half + deepest / 10)
        axes.annotate(f"{force:,.0f}", *ends, arrowprops=arrow, ha="center", fontsize=8)
    pushed = f"; {case.loads.horizontal:,.0f} to the right" if case.loads.horizontal else ""
    axes.set_title(f"Design loads (kN){pushed}", fontsize=10)
    axes.set(aspect="equal", xlabel="x (m)", ylabel="Height (m)", xlim=(-margin, span + margin))
    axes.set_ylim(-deepest, height + half + deepest / 6)
    axes.grid(False)


def _on_grid(study: BridgeStudy, value: Callable[[Assessment], float]) -> Floats:
    return np.reshape([value(design) for design in study.designs], (len(study.case.design.flanges), -1))


def _smoothed(x: Floats, y: Floats, cost: Floats) -> tuple[Floats, Floats, Floats]:
    """On a finer grid, by an interpolation that does not overshoot where the risk climbs steeply."""
    fine_x, fine_y = np.linspace(x[0], x[-1], 80), np.linspace(y[0], y[-1], 80)
    along_x = pchip_interpolate(x, np.log(cost), fine_x, axis=1)
    return fine_x, fine_y, np.exp(pchip_interpolate(y, along_x, fine_y, axis=0))


def _line_through_optimum(study: BridgeStudy) -> tuple[list[Assessment], str]:
    """The designs along it, and what they have in common."""
    design, shown = study.case.design, study.best
    if len(design.diameters) == 1:
        return list(study.designs), f"piles of {shown.pile_diameter:g} m"
    flange = min(design.flanges, key=lambda flange: abs(flange - shown.flange_thickness))
    return [one for one in study.designs if one.flange_thickness == flange], f"a {1000 * flange:g} mm flange"


def _cost_blocks(study: BridgeStudy) -> Iterator[Block]:
    if min(len(study.case.design.flanges), len(study.case.design.diameters)) > 1:
        caption = "Contours of construction cost plus expected loss, in the currency of the prices."
        if study.optimum and not study.meets_code(study.optimum):
            caption += " The optimum fails the code check, which this study was not asked to meet."
        yield Picture(cost_figure(study), caption)
    if len(study.designs) > 1:
        caption = f"With {_line_through_optimum(study)[1]}. An event that is too rare to find is not drawn."
        yield Picture(risk_figure(study), caption)


def _comparison(study: BridgeStudy) -> Table:
    named = {"Optimum" if study.optimum else "Nearest to feasible": study.best}
    if not study.meets_code(study.best) and study.cheapest_within_code:
        named["Cheapest within the code"] = study.cheapest_within_code
    if study.uncoupled:
        named["Sized separately"] = study.uncoupled
    columns = [_described(study, design) for design in named.values()]
    rows = [[label, *(column[label] for column in columns)] for label in columns[0]]
    caption = "Sized separately, the pier stands on rigid supports, and the piles then take their reactions."
    return Table(["", *named], rows, caption, highlight=[list(columns[0]).index("Expected total cost")])


def _described(study: BridgeStudy, design: Assessment) -> dict[str, object]:
    samples, unit = study.case.uncertainty.samples, findings.stress_unit(study.case)
    decimals = len(cost_text(study.best.expected_cost.value).partition(".")[2])
    stresses = {
        "Stress on rigid supports": design.rigid_stress,
        "Stress added by their movement": design.added_stress,
        "Largest stress in the frame on its piles": design.frame_stress,
    }
    return {
        _FLANGE_LABEL: round(1000 * design.flange_thickness, 1),
        _DIAMETER_LABEL: round(design.pile_diameter, 3),
        **{label: f"{design.costs[name]:,.{decimals}f}" for name, label in _COSTS.items()},
        "Expected total cost": f"{design.expected_cost.value:,.{decimals}f}",
        **{
            f"Probability of {label}": findings.probability_text(design.probabilities[name], samples)
            for name, label in _EVENTS.items()
        },
        **{f"{label} ({unit.name})": float(f"{kPa / unit.size:.3g}") for label, kPa in stresses.items()},
        "Meets the code check": study.meets_code(design),
        "Meets the limit on foundation failure": study.meets_failure_limit(design),
    }


def _grid_table(study: BridgeStudy) -> Table:
    samples, unit = study.case.uncertainty.samples, findings.stress_unit(study.case)
    events = {"L2": "Jacking (%)", "L3": "Foundation failure (%)", "pier_yield": "Yield (%)"}
    rows = [
        [
            1000 * design.flange_thickness,
            design.pile_diameter,
            design.expected_cost.value,
            *(f"{100 * design.probabilities[name].value:.4f}" for name in events),
            design.code_stress / unit.size,
            study.meets_code(design),
        ]
        for design in study.designs
    ]
    header = [_FLANGE_LABEL, _DIAMETER_LABEL, "Expected cost", *events.values()]
    caption = (
        f"The probabilities come from {samples:,} samples. designs.csv also has their standard errors, and "
        "the parts of the cost."
    )
    return Table([*header, f"Code stress ({unit.name})", "Meets code"], rows, caption)
