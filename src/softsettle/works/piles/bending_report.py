"""The bending of piles in a run's report: deflection, moment and shear with depth, and the moment in time."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from softsettle.arrays import Floats
from softsettle.plotting.histories import mark_stop
from softsettle.plotting.page import Table
from softsettle.plotting.profiles import chosen_days, day_looks, spread
from softsettle.plotting.style import GREY, legend, new_figure, shorten
from softsettle.results.piles import PileHistory
from softsettle.results.result import Result
from softsettle.works.piles.findings import SLIGHT_MOMENT, is_bent, owners

_MOST_ROWS_DRAWN, _MOST_DAYS, _MOST_LISTED = 3, 4, 40
_LABELS = ("Deflection to the right (mm)", "Bending moment (kN m)", "Shear (kN)")


def bent_rows(result: Result) -> list[PileHistory]:
    """Those that have a moment worth telling on some stored day."""
    return [pile for pile in result.piles if _moments(pile).max() >= SLIGHT_MOMENT]


def bending_profiles(result: Result) -> Figure:
    """Of the rows that bend most, on a few days, among which is the worst."""
    ranked = sorted(bent_rows(result), key=lambda pile: -_moments(pile).max())
    piles, worst = sorted(ranked[:_MOST_ROWS_DRAWN], key=lambda pile: pile.x), ranked[0]
    days = spread(chosen_days(result, min(pile.days[0] for pile in piles)), _MOST_DAYS)
    days = sorted({*days, float(worst.days[_worst_row(worst)])})
    figure, grid = new_figure(len(piles), 3, height=0.7 + 2.5 * len(piles), sharey="row", squeeze=False)
    for pile, panels in zip(piles, grid, strict=True):
        for axes, values, label in zip(panels, _profiles(pile), _LABELS, strict=True):
            for day, look in zip(days, day_looks(days, result.case.time.start), strict=True):
                if day >= pile.days[0]:
                    axes.plot(values[pile.row_on(day)], pile.depth, **look)
            axes.axvline(0, color=GREY, lw=0.6)
            axes.locator_params("x", nbins=4)
            axes.set_xlabel(label)
        panels[0].set(ylabel="Depth below the head (m)", ylim=(pile.depth[-1], 0))
        panels[0].set_title(f"{shorten(pile.name)}, at x = {pile.x:.4g} m", fontsize=10, loc="left")
    legend(grid[[pile.days[0] for pile in piles].index(min(pile.days[0] for pile in piles)), -1])
    return figure


def moment_history(result: Result) -> Figure:
    """The largest moment in each row, and its capacity if that is given."""
    history = result.history
    figure, axes = new_figure(height=2.7)
    for owner, row in owners(result.case):
        if is_bent(result, owner):
            label = row.name if row in result.case.piles else "Under the building"
            (line,) = axes.plot(history["day"], history[f"{owner}.moment_kNm"], label=label)
            if row.moment_capacity:
                axes.axhline(row.moment_capacity, ls=":", color=line.get_color(), label=f"{label}, capacity")
    axes.set(xlabel="Time (days)", ylabel="Largest moment (kN m)", ylim=(0, None))
    mark_stop(axes, result)
    legend(axes)
    return figure


def bending_table(result: Result) -> Table:
    """Each row on the stored day of its largest moment."""
    piles, rows = bent_rows(result), []
    listed = sorted(piles, key=lambda pile: -_moments(pile).max())[:_MOST_LISTED]
    for pile in (pile for pile in piles if pile in listed):
        row = _worst_row(pile)
        deflection, moment, shear = (values[row] for values in _profiles(pile))
        peak = np.abs(moment).argmax()
        sizes = (deflection[0], abs(moment[peak]), pile.depth[peak], shear[0], np.abs(shear).max())
        name = pile.name.replace("pile ", "pile\N{NO-BREAK SPACE}")
        rows.append((name, float(pile.days[row]), *(f"{size:z.{int(abs(size) < 9.95)}f}" for size in sizes)))
    header = ("Row", "Day", "Head moves right (mm)", "Largest moment (kN m)", "At (m down)")
    caption = "Bending of one pile in each row, on the stored day of its largest moment."
    if len(rows) < len(piles):
        caption += f" These are the {len(rows)} that bend most, of {len(piles)}."
    return Table((*header, "Shear at the head (kN)", "Largest shear (kN)"), rows, caption)


def _profiles(pile: PileHistory) -> tuple[Floats, Floats, Floats]:
    """In the units of `_LABELS`."""
    assert pile.deflection is not None and pile.moment is not None and pile.shear is not None
    return 1000 * pile.deflection, pile.moment, pile.shear


def _moments(pile: PileHistory) -> Floats:
    """The largest on each stored day, kN m; zero in a result from before piles could bend."""
    return np.zeros(1) if pile.moment is None else np.abs(pile.moment).max(axis=1)


def _worst_row(pile: PileHistory) -> int:
    return int(_moments(pile).argmax())
