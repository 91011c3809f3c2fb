"""A forecast's 90 % band, from `[uncertainty]` or from a fit."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softsettle.arrays import Floats
from softsettle.case.model import Case
from softsettle.case.parameter_words import parameter_amount, parameter_label
from softsettle.plotting.page import Block, PageSection, Picture, Table
from softsettle.plotting.profiles import spread
from softsettle.plotting.style import BLUE, legend, new_figure, ratio_label, shorten
from softsettle.results.result import Result
from softsettle.results.summary import length_text
from softsettle.uncertainty.findings import BAND, Band
from softsettle.uncertainty.spread import band_columns
from softsettle.wording.amounts import ratio_text, rounded

_MAX_PANELS, _MAX_ROWS = 6, 60
_LABELS = {
    "excess_pressure_kPa": "Excess pore pressure (kPa)",
    "relative_settlement_rad": "Relative settlement (ratio)",
    "stress_kPa": "Beam stress (kPa)",
    "max_force_kN": "Largest force in a pile (kN)",
}


def band_sections(result: Result) -> list[PageSection]:
    """Nothing, unless the run has a band."""
    if not (found := result.find(BAND)):
        return []
    caption = "The band covers the stated parameters only, taken as independent and log-normal."
    picture = Picture(partial(band_figure, result), caption, "band")
    blocks: list[Block] = [picture, _influence_table(result, found)]
    if result.case.gauges:
        blocks.append(band_table(result.case, result.history))
    return [PageSection("Uncertainty", blocks)]


def band_figure(result: Result) -> Figure:
    """A panel for each reading worth drawing: the run as given within its 90 % band, against time."""
    history, columns = result.history, _worth_drawing(result)
    across = min(len(columns), 2)
    down = -(-len(columns) // across)
    figure, _ = new_figure(down, across, height=0.6 + 2.3 * down)
    for axes, column in zip(figure.axes, columns, strict=False):
        draw_band(axes, history, column, "As given")
        axes.set(xlabel="Time (days)", ylabel=axis_label(column))
        axes.set_title(shorten(column.rpartition(".")[0]), fontsize=10)
    for axes in figure.axes[len(columns) :]:
        axes.remove()
    legend(figure.axes[0], below=True)
    return figure


def draw_band(axes: Axes, columns: Mapping[str, Floats], column: str, label: str) -> None:
    """Draw a column of a history against its days, within its 90 % band. Lengths run downward."""
    low, high = (columns[name] for name in band_columns(column))
    axes.fill_between(columns["day"], low, high, color=BLUE, alpha=0.2, lw=0, label="90 % band")
    axes.plot(columns["day"], columns[column], ls="-", color=BLUE, label=label)
    axes.yaxis.set_inverted(column.endswith("_m"))
    if column.endswith("_rad"):
        axes.yaxis.set_major_formatter(ratio_label)


def axis_label(column: str) -> str:
    """The quantity and unit of a column of history.csv."""
    return _LABELS.get(column.rpartition(".")[2], "Settlement (m)")


def band_table(case: Case, columns: Mapping[str, Floats]) -> Table:
    """Each gauge's settlement with its low and high ends, on report days and the last day."""
    days = columns["day"]
    shown = np.intersect1d(days, [*case.time.report, days[-1]]).tolist()
    rows = []
    for gauge in case.gauges:
        column = f"{gauge.name}.settlement_m"
        for row in np.searchsorted(days, spread(shown, max(2, _MAX_ROWS // len(case.gauges)))):
            values = (columns[name][row] for name in (column, *band_columns(column)))
            cells = (None if np.isnan(value) else length_text(value) for value in values)
            rows.append((gauge.name, days[row], *cells))
    header = ("Gauge", "Day", "Settlement", "Low (5 %)", "High (95 %)")
    return Table(header, rows, "Settlement and its 90 % band.")


def _worth_drawing(result: Result) -> list[str]:
    """The beam's responses, the places that settle most, the highest piezometer and the most loaded pile."""

    def largest(quantity: str) -> list[str]:
        names = [
            name
            for name in result.history
            if name.endswith(f".{quantity}") and band_columns(name)[0] in result.history
        ]
        return sorted(names, key=lambda name: -np.nan_to_num(np.abs(result.history[name])).max())

    beam = [*largest("relative_settlement_rad"), *largest("stress_kPa")]
    water = [
        name for name in largest("excess_pressure_kPa")[:1] if (np.abs(result.history[name]) > 0.05).any()
    ]
    others = [*water, *beam, *largest("max_force_kN")[:1]]
    return [*largest("settlement_m")[: _MAX_PANELS - len(others)], *others]


def _influence_table(result: Result, found: Band) -> Table:
    column = _worth_drawing(result)[0]
    label, unit = axis_label(column).lower(), column.rpartition("_")[2]

    def text(value: float | None) -> str | None:
        if value is None:
            return None
        return {"m": length_text(value), "rad": ratio_text(value)}.get(unit, f"{rounded(value)} {unit}")

    rows = [
        (
            parameter_label(one.name, result.case),
            one.spread,
            *(parameter_amount(one.name, value, result.case) for value in (one.value, *one.tried)),
            *map(text, one.final[column]),
        )
        for one in found.parameters
    ]
    header = ("Parameter", "Spread (factor)", "As given", "Low", "High", "Result if low", "Result if high")
    return Table(
        header,
        rows,
        f"One parameter at a time. The result is the {label.partition(' (')[0]} at "
        f"{column.rpartition('.')[0]} on the last day.",
    )
