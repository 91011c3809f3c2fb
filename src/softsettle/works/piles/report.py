"""Piles in a run's report: force and slip with depth, the neutral plane, and their history."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from softsettle.plotting.histories import mark_stop
from softsettle.plotting.page import Block, PageSection, Picture, Table
from softsettle.plotting.profiles import chosen_days, day_looks, spread
from softsettle.plotting.style import GREY, INK, RED, legend, new_figure, shorten
from softsettle.results.piles import PileHistory
from softsettle.results.result import Result
from softsettle.results.summary import length_text
from softsettle.wording.days import when
from softsettle.works.piles.bending_report import bending_profiles, bending_table, bent_rows, moment_history
from softsettle.works.piles.bending_warnings import SIDEWAYS_DOUBT

_PLACE = 80
_MOST_ROWS_DRAWN, _MOST_DAYS, _MOST_LISTED = 3, 4, 40


def sections(result: Result) -> Iterator[tuple[int, PageSection]]:
    """The free-standing rows, and those under the building."""
    if result.piles:
        yield _PLACE, PageSection("Piles", list(_force_blocks(result)))
    if bent_rows(result):
        yield _PLACE, PageSection("Bending of the piles", list(_bending_blocks(result)))


def _force_blocks(result: Result) -> Iterator[Block]:
    caption = (
        "Force in one pile, and by how much the ground has settled more than the pile since its day. Where "
        "the force grows with depth the ground drags the pile down. A dot marks the neutral plane."
    )
    yield Picture(partial(_profiles, result), caption, "pile_profiles")
    if len(result.piles) > 1:
        caption = "The neutral plane and the forces of each row on the last day."
        yield Picture(partial(_neutral_plane, result), caption, "neutral_plane")
    yield Picture(partial(_history, result), "The piles against time.", "pile_history")
    yield _table(result)


def _bending_blocks(result: Result) -> Iterator[Block]:
    caption = (
        "Deflection, moment and shear down one pile of the rows that bend most, since their day. A positive "
        f"moment stretches the left face. {SIDEWAYS_DOUBT}"
    )
    yield Picture(partial(bending_profiles, result), caption, "pile_bending")
    caption = "The largest bending moment in a pile against time."
    yield Picture(partial(moment_history, result), caption, "pile_moment")
    yield bending_table(result)


def _drawn(piles: tuple[PileHistory, ...]) -> list[PileHistory]:
    """All of a few rows; of many, the first, the middle one and the most loaded."""
    if len(piles) <= _MOST_ROWS_DRAWN:
        return list(piles)
    loaded = int(np.argmax([np.abs(pile.force).max() for pile in piles]))
    return [piles[index] for index in sorted({0, len(piles) // 2, loaded})]


def _profiles(result: Result) -> Figure:
    piles = _drawn(result.piles)
    days = spread(chosen_days(result, min(pile.days[0] for pile in piles)), _MOST_DAYS)
    figure, grid = new_figure(len(piles), 2, height=0.4 + 2.5 * len(piles), sharey="row", squeeze=False)
    for pile, (force, slip) in zip(piles, grid, strict=True):
        for day, look in zip(days, day_looks(days, result.case.time.start), strict=True):
            if day >= pile.days[0]:
                row = pile.row_on(day)
                (line,) = force.plot(pile.force[row], pile.depth, **look)
                slip.plot(1000 * pile.slip[row], pile.depth, **look)
                force.plot(pile.force[row].max(), pile.neutral_depth(row), "o", ms=4, color=line.get_color())
        force.set(xlabel="Axial force (kN)", ylabel="Depth below the head (m)", ylim=(pile.depth[-1], 0))
        force.set_title(f"{shorten(pile.name)}, at x = {pile.x:.4g} m", fontsize=10, loc="left")
        slip.set_xlabel("Slip (mm)")
        for axes in (force, slip):
            axes.axvline(0, color=GREY, lw=0.6)
            axes.locator_params("x", nbins=5)
    legend(grid[0, 1])
    return figure


def _neutral_plane(result: Result) -> Figure:
    piles = sorted(result.piles, key=lambda pile: pile.x)
    figure, (levels, forces) = new_figure(2, height=4.2, sharex=True)
    x, heads = np.array([(pile.x, pile.head) for pile in piles]).T
    levels.vlines(x, heads - [pile.depth[-1] for pile in piles], heads, color=GREY, lw=1, label="Piles")
    neutral = heads - [_last_neutral_depth(result, pile) for pile in piles]
    levels.plot(x, neutral, "o-", ms=3.5, color=RED, label="Neutral plane")
    levels.set_ylabel("Elevation (m)")
    levels.grid(False)
    at = np.array([(pile.force[-1].max(), pile.force[-1, 0], pile.force[-1, -1]) for pile in piles]).T
    for values, label, marker in zip(at, ("Largest", "At the head", "At the base"), "os^", strict=True):
        forces.plot(x, values, marker=marker, ms=3.5, label=label)
    forces.axhline(0, color=GREY, lw=0.6)
    forces.set(xlabel="x (m)", ylabel="Force in a pile (kN)")
    legend(levels)
    legend(forces)
    return figure


def _history(result: Result) -> Figure:
    history, days = result.history, result.history["day"]
    figure, (first, force) = new_figure(1, 2, height=2.9)
    names = [row.name for row in result.case.piles]
    if result.case.building and result.case.building.pile_rows():
        share = np.where(history["piles.max_force_kN"] > 0, 100 * history["piles.share"], np.nan)
        first.plot(days, share, color=INK, label="On the piles")
        first.plot(days, 100 - share, "--", color=GREY, label="On the ground")
        first.set_ylabel("Share of the building's load (%)")
        legend(first, inside=True)
        force.plot(
            days, history["piles.max_force_kN"], color=INK, label="Under the building" if names else ""
        )
    else:
        for name in names:
            first.plot(days, history[f"{name}.settlement_m"])
        first.set_ylabel("Settlement of the head (m)")
        first.invert_yaxis()
    for name in names:
        force.plot(days, history[f"{name}.max_force_kN"], label=name)
    for name in [*names, *["piles"] * ("piles.share" in history)]:
        if np.nanmax(tension := history.get(f"{name}.tension_kN", 0 * days), initial=0.0) >= 0.5:
            force.plot(days, -tension, ":", label="Tension" if name == "piles" else f"{name}, tension")
    force.set_ylabel("Largest force in a pile (kN)")
    for axes in (first, force):
        mark_stop(axes, result)
        axes.set_xlabel("Time (days)")
        axes.locator_params("x", nbins=5)
    legend(force)
    return figure


def _last_neutral_depth(result: Result, pile: PileHistory) -> float:
    """m below the head. The history of a free row has it more closely than the row's stored profile."""
    if (depths := result.history.get(f"{pile.name}.neutral_depth_m")) is None:
        return pile.neutral_depth(-1)
    return float(depths[np.abs(result.history["day"] - pile.days[-1]).argmin()])


def _table(result: Result) -> Table:
    rows = [
        (
            pile.name.replace("pile ", "pile\N{NO-BREAK SPACE}"),
            f"{pile.x:.2f}",
            length_text(pile.settlement[-1, 0]),
            *(f"{force:z.0f}" for force in (pile.force[-1, 0], pile.force[-1].max(), pile.force[-1, -1])),
            f"{_last_neutral_depth(result, pile):.1f}",
        )
        for pile in result.piles[:: 1 + (len(result.piles) - 1) // _MOST_LISTED]
    ]
    header = (
        "Row",
        "x (m)",
        "Head settles",
        "Head (kN)",
        "Largest (kN)",
        "Base (kN)",
        "Neutral plane (m down)",
    )
    day = when(result.piles[0].days[-1], result.case.time.start)
    which = "each row" if len(rows) == len(result.piles) else f"{len(rows)} of the {len(result.piles)} rows"
    return Table(header, rows, f"One pile in {which}, {day}.")
