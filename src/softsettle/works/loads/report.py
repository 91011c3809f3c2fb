"""The part of a run's page on a tank."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from matplotlib.figure import Figure

from softsettle.plotting.histories import against_time
from softsettle.plotting.page import PageSection, Picture, Table
from softsettle.results.result import Result
from softsettle.results.summary import factor_text, length_text
from softsettle.wording.amounts import ratio_text
from softsettle.wording.days import when
from softsettle.works.loads.findings import TANK, TankFloor

_PLACE = 10
_CURVES = {"Centre": "tank.centre_m", "Edge": "tank.edge_m", "Dishing": "tank.dishing_m"}


def sections(result: Result) -> Iterator[tuple[int, PageSection]]:
    """There is no section unless a tank was loaded."""
    if (tank := result.find(TANK)) and tank.stages:
        text = (
            f"The load within a radius of {tank.radius_m:g} m is taken as a tank with a flexible floor, "
            f"laid {when(tank.day, result.case.time.start)}. Settlement counts from then. Dishing is the "
            "centre's less the edge's."
        )
        picture = Picture(partial(_figure, result), "Settlement of the floor against time.", "tank")
        yield _PLACE, PageSection("Tank", [text, picture, _table(tank)])


def _figure(result: Result) -> Figure:
    history = result.history
    figure = against_time(result, {label: (history["day"], history[name]) for label, name in _CURVES.items()})
    figure.axes[0].invert_yaxis()
    figure.axes[0].set_ylabel("Settlement of the floor (m)")
    return figure


def _table(tank: TankFloor) -> Table:
    header = (
        "Day",
        "Pressure (kPa)",
        "Centre",
        "Edge",
        "Dishing",
        "Dishing over radius",
        "Bearing factor",
    )
    rows = [
        (
            stage.day,
            stage.pressure_kPa,
            *map(length_text, (stage.centre_m, stage.edge_m, stage.dishing_m)),
            ratio_text(stage.dishing_m / tank.radius_m),
            None if stage.bearing_factor is None else factor_text(stage.bearing_factor),
        )
        for stage in tank.stages
    ]
    caption = (
        "At each change of the load, on each report day and on the last day. The bearing factor is that of "
        "the whole floor, with the strength of each day; the slip circle checks its edge."
    )
    return Table(header, rows, caption)
