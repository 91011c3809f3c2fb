"""The part of a run's page on reinforcement."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from matplotlib.figure import Figure

from softsettle.plotting.histories import against_time
from softsettle.plotting.page import PageSection, Picture, Table
from softsettle.plotting.profiles import day_looks, distinct, spread
from softsettle.plotting.style import GREY, legend, new_figure, shorten
from softsettle.results.result import Result
from softsettle.wording.days import when
from softsettle.works.reinforcement.findings import SHEETS, SheetTension

_PLACE = 50
_MAX_SHEETS_DRAWN = 6
_MAX_DAYS = 5


def sections(result: Result) -> Iterator[tuple[int, PageSection]]:
    """There is no section unless a sheet was laid."""
    sheets = {name: sheet for name, sheet in (result.find(SHEETS) or {}).items() if sheet}
    if not sheets:
        return
    caption = (
        "Tension along each sheet. The limit is the lesser of its strength and the force that pulls it out."
    )
    if len(sheets) > _MAX_SHEETS_DRAWN:
        caption += f" These are the {_MAX_SHEETS_DRAWN} with the most tension."
    along = Picture(partial(_profiles_figure, result, sheets), caption, "tension_profile")
    in_time = Picture(partial(_history_figure, result, sheets), "Tension against time.", "tension")
    yield _PLACE, PageSection("Reinforcement", [along, in_time, _table(sheets)])


def _history_figure(result: Result, sheets: dict[str, SheetTension]) -> Figure:
    history = result.history
    over_time = against_time(
        result, {name: (history["day"], history[f"{name}.tension_kN_m"]) for name in sheets}
    )
    over_time.axes[0].set_ylabel("Largest tension (kN/m)")
    return over_time


def _table(sheets: dict[str, SheetTension]) -> Table:
    rows = [
        (
            name,
            f"{sheet.peak.tension_kN_m:.1f}",
            sheet.peak.day,
            f"{sheet.peak.x_m:z.1f}",
            f"{sheet.strength_kN_m:g}",
        )
        for name, sheet in sheets.items()
    ]
    return Table(
        ("Sheet", "Largest tension (kN/m)", "Day", "At x (m)", "Strength (kN/m)"),
        rows,
        "Tension in service. The slip check counts on the limit, which a sheet reaches only near failure.",
    )


def _profiles_figure(result: Result, sheets: dict[str, SheetTension]) -> Figure:
    start = result.case.time.start
    names = sorted(sheets, key=lambda name: -sheets[name].peak.tension_kN_m)[:_MAX_SHEETS_DRAWN]
    figure, _ = new_figure(len(names), height=0.6 + 2.2 * len(names), sharex=True)
    for axes, name in zip(figure.axes, names, strict=True):
        sheet = sheets[name]
        x, peak = sheet.x_m, sheet.peak
        profiles = {profile.day: profile for profile in sheet.profiles}
        days = distinct([peak.day, *spread(list(profiles), _MAX_DAYS)[::-1]], min(profiles))
        for day, look in zip(days, day_looks(days, start), strict=True):
            axes.plot(x, profiles[day].tension_kN_m, **look)
        worst, moment = profiles[peak.day], when(peak.day, start, "")
        if worst.hoop_tension_kN_m:
            axes.plot(x, worst.hoop_tension_kN_m, ":", color=GREY, label=f"Hoop, {moment}")
        axes.plot(x, worst.limit_kN_m, "--", color=GREY, lw=1, label=f"Limit, {moment}")
        top = min(1.08 * sheet.strength_kN_m, 2.5 * peak.tension_kN_m) or 1.0
        axes.set(ylabel="Tension (kN/m)", ylim=(-0.02 * top, top))
        axes.set_title(shorten(name), fontsize=9)
        legend(axes)
    figure.axes[-1].set_xlabel("Radius (m)" if result.case.analysis.is_axial else "x (m)")
    return figure
