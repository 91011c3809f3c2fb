"""The report of a pile group."""

from __future__ import annotations

import os

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from softsettle.arrays import Floats
from softsettle.foundations.pile_group import PileGroupResult
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.plotting.style import (
    DIVERGING,
    GREY,
    INK,
    SEQUENTIAL,
    WIDTH_INCHES,
    legend,
    new_figure,
    own_style,
)
from softsettle.wording.amounts import rounded

_DIRECTIONS = ("Along x", "Along y", "Vertical")
_LABEL_INCHES = 0.36

_NOT_CHECKED = (
    "Not checked: the strength of the soil, the piles and the cap; consolidation, downdrag, and settlement "
    "of the tips."
)


def write_report(result: PileGroupResult, path: str | os.PathLike[str]) -> None:
    """Write one HTML page: efficiency, load sharing, the response to the loads, and each pile."""
    write_page(
        path,
        title=result.case.title,
        kind="Pile group",
        answer=[*result.answer(), _NOT_CHECKED],
        warnings=result.warnings,
        sections=[
            PageSection("Under the loads", _under_loads(result) if result.loaded else []),
            PageSection("Efficiency and load sharing", _sharing(result)),
            PageSection("Method", [_method(result)]),
            PageSection("Each pile", [_pile_table(result)], is_appendix=True),
        ],
        inputs=result.case,
    )


@own_style()
def shares_figure(result: PileGroupResult) -> Figure:
    """Draw the plan three times, with each pile's share of the load along x, y and z over the mean share.

    Parameters
    ----------
    result
        The result of `analyse_pile_group`.

    Returns
    -------
    Figure
        A Matplotlib figure, which `savefig` writes to a file.
    """
    ratios = np.array(result.shares) * len(result.settlement_m)
    spread = max(float(np.abs(ratios - 1).max()), 0.1)
    figure, panels, labelled = _plans(result, 3)
    for axes, direction, ratio in zip(panels, _DIRECTIONS, ratios, strict=True):
        piles = _draw_piles(
            axes, result, ratio, "{:.2f}" if labelled else "", DIVERGING, (1 - spread, 1 + spread)
        )
        axes.set_title(direction, fontsize=10)
    key = figure.colorbar(
        piles, ax=panels, label="Share / mean share", shrink=min(1, 2.6 / figure.get_figheight())
    )
    key.ax.set_ylim(min(ratios.min(), 0.9), max(ratios.max(), 1.1))
    return figure


@own_style()
def axial_force_figure(result: PileGroupResult) -> Figure:
    """Draw the plan with each pile's number and the axial force at its head.

    Parameters
    ----------
    result
        The result of `analyse_pile_group`.

    Returns
    -------
    Figure
        A Matplotlib figure, which `savefig` writes to a file.
    """
    unit, size = result.force_unit
    force = result.profiles.axial_kN[:, 0] / size
    if unit == "kN" and np.abs(force).max() >= 10_000:
        force, unit = force / 1000, "MN"
    figure, (axes,), labelled = _plans(result, 1)
    label = "{:z.1f}" if np.abs(force).max() < 100 else "{:z.0f}"
    span = (min(force.min(), 0), max(force.max(), 1))
    piles = _draw_piles(axes, result, force, label if labelled else "", SEQUENTIAL, span)
    for number, pile in enumerate(result.case.piles.plan() if labelled else (), start=1):
        corner = 0.38 * pile.diameter
        axes.text(pile.x + corner, pile.y + corner, str(number), size=7, color=GREY)
    figure.colorbar(piles, ax=axes, label=f"Compression at the head ({unit})", shrink=0.8)
    return figure


@own_style()
def profile_figure(result: PileGroupResult) -> Figure:
    """Draw deflection, moment, shear and axial force down the piles that carry the most and the least.

    Parameters
    ----------
    result
        The result of `analyse_pile_group`.

    Returns
    -------
    Figure
        A Matplotlib figure, which `savefig` writes to a file.
    """
    along, (unit, size) = result.profiles, result.force_unit
    # Plot along the way in which the piles bend most, so that signs are kept.
    axis = int(np.abs(along.moment_kNm).max(axis=(0, 2)).round(6).argmax())
    name = "xy"[axis]
    curves = {
        f"Deflection along {name} (mm)": 1000 * along.deflection_m[:, axis].round(12),
        f"Moment ({unit} m)": along.moment_kNm[:, axis].round(6) / size,
        f"Shear ({unit})": along.shear_kN[:, axis].round(6) / size,
        f"Compression ({unit})": along.axial_kN.round(6) / size,
    }
    peak, axial = along.resultant_moment_kNm.max(axis=1).round(6), along.axial_kN[:, 0].round(6)
    shown = dict.fromkeys([peak.argmax(), peak.argmin(), axial.argmax(), axial.argmin()])
    figure, panels = new_figure(1, len(curves), height=4.0, sharey=True)
    for axes, (label, values) in zip(panels, curves.items(), strict=True):
        axes.axvline(0, color=GREY, linewidth=0.8)
        for pile, dash in zip(shown, ("-", "--", "-.", ":"), strict=False):
            axes.plot(values[pile], along.depth_m, linestyle=dash, label=f"Pile {pile + 1}")
        axes.set_xlabel(label)
        axes.locator_params(axis="x", nbins=3)
    panels[0].set(ylabel="Depth below the heads (m)", ylim=(along.depth_m[-1], 0))
    legend(panels[-1])
    return figure


def _plans(result: PileGroupResult, count: int) -> tuple[Figure, list[Axes], bool]:
    """Axes for plans, side by side if the piles then have room for labels, and whether they do."""
    plan = result.case.piles.plan()
    centres, diameters = np.array([(p.x, p.y) for p in plan]), np.array([p.diameter for p in plan])
    low, high = centres.min(axis=0) - diameters.max(), centres.max(axis=0) + diameters.max()
    width, depth = high - low
    room = WIDTH_INCHES - 1.8
    columns = count if (room / count - 0.3) / width * diameters.min() >= _LABEL_INCHES * 0.85 else 1
    rows = count // columns
    tallest = min(4.4, 6.3 / rows)  # inches, so that the figure fits on a page
    inches_per_m = min(room / columns / width, tallest / depth, 0.8 / diameters.max())
    height = max(rows * (depth * inches_per_m + 0.75), 2.4)
    figure, grid = new_figure(rows, columns, height=height, squeeze=False, sharey=True)
    for axes in grid.flat:
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x (m)")
        axes.ticklabel_format(style="plain", useOffset=False)
    for axes in grid[:, 0]:
        axes.set_ylabel("y (m)")
    return figure, list(grid.flat), inches_per_m * diameters.min() >= _LABEL_INCHES * 0.6


def _draw_piles(
    axes: Axes, result: PileGroupResult, values: Floats, label: str, colours: str, span: tuple[float, float]
) -> PatchCollection:
    plan = result.case.piles.plan()
    circles = [Circle((pile.x, pile.y), pile.diameter / 2) for pile in plan]
    piles = PatchCollection(circles, array=values, cmap=colours, norm=Normalize(*span))
    piles.set(edgecolor=INK, linewidth=0.6)
    axes.add_collection(piles)
    if label:
        lightness = piles.to_rgba(values)[:, :3] @ [0.3, 0.6, 0.1]
        for pile, value, light in zip(plan, values, lightness, strict=True):
            colour = INK if light > 0.5 else "white"
            axes.text(pile.x, pile.y, label.format(value), ha="center", va="center", size=7, color=colour)
    return piles


def _sharing(result: PileGroupResult) -> list[Block]:
    count = len(result.settlement_m)
    rows = [
        {
            "Direction": direction,
            "Efficiency": f"{result.efficiency[axis]:.2f}",
            "Stiffness (MN/m)": rounded(result.stiffness_kN_per_m[axis] / 1000),
            "Least share / mean": f"{count * result.shares[axis].min():.2f}",
            "Largest share / mean": f"{count * result.shares[axis].max():.2f}",
        }
        for axis, direction in enumerate(_DIRECTIONS)
    ]
    caption = "Efficiency is the group's stiffness over that of the same piles far apart."
    return [
        Table.of(rows, f"{caption} The cap is held from turning."),
        Picture(shares_figure(result), "Each pile's share of the load. An even share is 1."),
    ]


def _under_loads(result: PileGroupResult) -> list[Block]:
    at_heads = "Axial force at the heads. Tension is negative; the piles' numbers are in grey."
    down = "Movement and forces against depth, in the piles that carry the most and the least."
    return [Picture(axial_force_figure(result), at_heads), Picture(profile_figure(result), down)]


def _pile_table(result: PileGroupResult) -> Table:
    table = result.pile_table()
    shown = {"Pile": table["pile"]}
    shown |= {f"{name} (m)": [f"{value:.10g}" for value in table[f"{name}_m"]] for name in ("x", "y")}
    shown["Diameter (m)"] = table["diameter_m"]
    shown |= {
        f"Share {axis} (%)": [f"{100 * share:.1f}" for share in table[f"share_{axis}"]] for axis in "xyz"
    }
    if result.loaded:
        unit, size = result.force_unit
        for heading, values in (
            (f"Axial force ({unit})", table["axial_kN"]),
            (f"Head shear ({unit})", np.hypot(table["shear_x_kN"], table["shear_y_kN"])),
            (f"Largest moment ({unit} m)", table["largest_moment_kNm"]),
        ):
            shown[heading] = [rounded(value / size) for value in values.round(1)]
    return Table(
        list(shown), list(zip(*shown.values(), strict=True)), "The share of each pile, and its forces."
    )


def _method(result: PileGroupResult) -> str:
    piles = result.case.piles
    return (
        f"Elastic piles with {piles.head} heads and {piles.tip} tips are bonded to one elastic layer on a"
        " rigid base, after Kotsubo, Takanishi & Naritomi (1984). The rigid cap does not bear on the soil."
    )
