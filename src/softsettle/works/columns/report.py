"""The part of a run's page on columns."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from matplotlib.figure import Figure

from softsettle.plotting.histories import against_time
from softsettle.plotting.page import PageSection, Picture, Table
from softsettle.results.result import Result
from softsettle.works.columns.findings import COLUMNS, ColumnLoads

_PLACE = 45
_TEXT = (
    "Each zone is one material, in which column and soil settle alike and keep their own laws. A column that "
    "bulges or crushes sheds load to the soil. The stress ratio is the vertical stress added to the columns "
    "since their day over that added to the soil, each as a mean over the zone. The improvement factor is "
    "the stress added to the whole zone over that added to its soil. Changes that building the columns makes "
    "to the soil's stress and strength are left out."
)
_HEADER = (
    "Zone",
    "Share of area",
    "Day",
    "Largest stress (kPa)",
    "Stress ratio",
    "Share of load",
    "Improvement factor",
    "Priebe's factor",
)
_CAPTION = (
    "On the day of each zone's largest stress. Priebe's basic factor is for stone alone. It assumes a column "
    "that keeps its volume, has no weight and stands in elastic soil, so it need not agree with the analysis."
)


def sections(result: Result) -> Iterator[tuple[int, PageSection]]:
    """There is no section unless columns were built."""
    if zones := _zones(result):
        table = Table(_HEADER, [_row(name, zone) for name, zone in zones.items()], _CAPTION)
        stress = Picture(
            partial(_figure, result, "stress_kPa", 1, "Stress in a column (kPa)"),
            "The largest vertical effective stress in a column.",
            "column-stress",
        )
        share = Picture(
            partial(_figure, result, "load_share", 100, "Share of the load (%)"),
            "The columns' share of the load that has come on their zone.",
            "column-share",
        )
        yield _PLACE, PageSection("Columns", [_TEXT, table, stress, share])


def _zones(result: Result) -> dict[str, ColumnLoads]:
    return {name: zone for name, zone in (result.find(COLUMNS) or {}).items() if zone}


def _figure(result: Result, quantity: str, scale: float, label: str) -> Figure:
    history = result.history
    curves = {name: (history["day"], scale * history[f"{name}.{quantity}"]) for name in _zones(result)}
    figure = against_time(result, curves)
    figure.axes[0].set_ylabel(label)
    figure.axes[0].set_ylim(0, 100 if scale == 100 else None)
    return figure


def _row(name: str, zone: ColumnLoads) -> tuple[str | float | None, ...]:
    def shown(value: float | None, form: str) -> str | None:
        return None if value is None else format(value, form).replace("%", " %")

    return (
        name,
        shown(zone.area_ratio, ".1%"),
        zone.peak.day,
        shown(zone.peak.stress_kPa, ".0f"),
        shown(zone.peak.stress_ratio, ".1f"),
        shown(zone.peak.load_share, ".0%"),
        shown(zone.improvement, ".2f"),
        shown(zone.priebe_improvement, ".2f"),
    )
