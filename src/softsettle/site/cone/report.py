"""A sounding in the report: its usual picture, and its layers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.plotting.page import Block, Picture, Table
from softsettle.plotting.style import BLUE, GREY, INK, RED, new_figure, own_style
from softsettle.site.chart.derivation import Derivation
from softsettle.site.cone.behaviour import CLAY_ABOVE, SAND_BELOW
from softsettle.site.cone.profile import Profile
from softsettle.wording.amounts import rounded

_COLOURS = {"peat": "#9a7355", "clay": "#8fb09a", "silt": "#c5cdd9", "sand": "#f0dc96"}
_SHOWN = {
    "unit_weight": "Unit weight (kN/m³)",
    "su": "Undrained strength (kPa)",
    "sigma_p": "Preconsolidation (kPa)",
    "ocr": "Overconsolidation ratio",
}


@own_style()
def sounding_figure(profile: Profile) -> Figure:
    """Cone resistance, friction ratio, pore pressure and behaviour index against depth, and the layers."""
    test, end = profile.sounding, profile.layers[-1].bottom
    curves = [
        ("Cone resistance (MPa)", test.qt / 1000),
        ("Friction ratio (%)", 100 * test.fs / test.qt),
        *[("Pore pressure (kPa)", test.u2)] * bool(np.isfinite(test.u2).any()),
        ("Behaviour index", profile.readings.behaviour_index),
    ]
    widths = [1.5, *[1] * len(curves)]
    figure, (*panels, log) = new_figure(1, len(widths), height=5.6, sharey=True, width_ratios=widths)
    for axes, (label, values) in zip(panels, curves, strict=True):
        axes.plot(values, test.depth, color=INK, linewidth=0.8)
        axes.set_xlabel(label, fontsize=9)
    panels[0].set(xscale="log", xlim=(0.05, 100), ylim=(end, 0), ylabel="Depth (m)")
    panels[1].set(xlim=(0, 12), xticks=range(0, 13, 4))
    panels[-1].set(xlim=(1, 4))
    for bound in (SAND_BELOW, CLAY_ABOVE):
        panels[-1].axvline(bound, color=RED, linewidth=0.7, linestyle="--")
    if len(panels) == 4:
        water = min(profile.water_depth or 0, end)
        still = [0, WATER_UNIT_WEIGHT * (end - water)]
        panels[2].plot(still, [water, end], color=BLUE, linewidth=0.9, linestyle="--")
    for layer in profile.layers:
        log.axhspan(layer.top, layer.bottom, facecolor=_COLOURS[layer.soil], edgecolor=GREY, linewidth=0.4)
        for axes in panels:
            axes.axhspan(layer.top, layer.bottom, color=_COLOURS[layer.soil], alpha=0.22, linewidth=0)
        if layer.bottom - layer.top > end / 60:
            name = layer.material[layer.material.rindex(layer.soil) :]
            log.text(0.5, (layer.top + layer.bottom) / 2, name, ha="center", va="center", fontsize=8)
    log.set(xlim=(0, 1), xticks=[])
    log.set_xlabel("Layers", fontsize=9)
    log.grid(visible=False)
    return figure


def sounding_blocks(profile: Profile, derivations: Mapping[str, Derivation]) -> Iterator[Block]:
    """Its picture, with its place, and a table of its layers."""
    place = (
        f"at E {profile.at[0]:.1f}, N {profile.at[1]:.1f}" if profile.at else "at a place that is not given"
    )
    level = "is not given" if profile.surface is None else f"is {profile.surface:g} m"
    yield Picture(
        partial(sounding_figure, profile),
        f"From {profile.source.name}, {place}. The ground level {level}. "
        "Sand is yellow, silt grey, clay green and peat brown. The red lines separate sand, silt and clay. "
        + "The blue line is the pressure of still water."
        * bool(np.isfinite(profile.sounding.u2).any()),
    )
    rows = []
    for layer in profile.layers:
        values = derivations[layer.material].values
        shown = [rounded(values[key].value) if key in values else None for key in _SHOWN]
        rows.append([layer.material, f"{layer.top:.2f}", f"{layer.bottom:.2f}", *shown])
    yield Table(
        ["Material", "From (m)", "To (m)", *_SHOWN.values()],
        rows,
        "The values at the middle of each layer. They are correlated, unless a sample replaced them.",
    )
