"""How much thicker a fill must be placed to stand at its `top` after settlement."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from softsettle.arrays import Floats
from softsettle.fem.overbuild import LEVEL_TOLERANCE, LONGEST_WAIT, MOST_TRIALS
from softsettle.plan.bodies import Body
from softsettle.plan.column.solver import solve
from softsettle.plan.timetable import Timetable
from softsettle.plan.trimming import Trimming


def overbuilt(
    bodies: Sequence[Body], drawn: Floats, trimming: Trimming, timetable: Timetable
) -> tuple[Floats, Floats]:
    """The thickness to place, by place and body, for every `reach_top`; and by place what still lacks, m.

    As in a section, the extra height is shared by the fill and the earlier lifts of the same job.
    """
    days = {body.index: day for body in bodies if (day := body.fill.reach_top) is not None}
    if not days:
        return drawn, np.zeros(len(drawn))
    own = np.array([[body.index == index for body in bodies] for index in days])
    is_placed = drawn @ own.T > 0
    lifts = np.array([_lifts_under(bodies, index) for index in days])[:, None, :] * drawn
    shares = lifts / np.maximum(lifts.sum(axis=2, keepdims=True), 1e-9)
    under = np.array([[body.is_there(day) for body in bodies] for day in days.values()])
    under &= np.arange(len(bodies)) <= np.array([np.flatnonzero(row)[-1] for row in own])[:, None]
    # A sudden fill is whole only just after its day.
    rows = [
        timetable.row_of(max(day, bodies[row.argmax()].fill.days[0] + 1e-5))
        for day, row in zip(days.values(), own, strict=True)
    ]
    table = timetable.until(timetable.days[max(rows)])

    extra, lacking = np.zeros(is_placed.shape), np.zeros(is_placed.shape)
    relaxation = np.ones((len(drawn), 1))
    fill, open_ = drawn, np.flatnonzero(is_placed.any(axis=1))
    for trial in range(MOST_TRIALS):
        fill = drawn + np.einsum("pf,fpb->pb", extra, shares)
        built, last = trimming.trimmed(fill, table, open_), lacking[open_]
        sunk = solve(trimming.columns_with(built), table, open_).top[:, rows]
        now = np.maximum(sunk - (built - drawn)[open_] @ under.T, -extra[open_]) * is_placed[open_]
        lacking[open_] = now
        if trial:  # Aitken's secant
            change = now - last
            ratio = -(last * change).sum(axis=1) / np.maximum((change**2).sum(axis=1), 1e-30)
            relaxation[open_, 0] = np.clip(relaxation[open_, 0] * ratio, 0.5, 4.0)
        open_ = open_[np.abs(now).max(axis=1) > LEVEL_TOLERANCE / 5]
        if not len(open_):
            break
        extra[open_] = np.maximum(extra[open_] + relaxation[open_] * lacking[open_], 0.0)
    return fill, np.abs(lacking).max(axis=1)


def _lifts_under(bodies: Sequence[Body], index: int) -> list[bool]:
    """By body: whether it is of that fill, or an earlier lift of its material that stays as long."""
    first = next(place for place, body in enumerate(bodies) if body.index == index)
    last, lifts = bodies[first], [body.index == index for body in bodies]
    begun = last.fill.days[0]
    for place in reversed(range(first)):
        body, fill = bodies[place], bodies[place].fill
        if (body.is_removed and fill.removed != last.fill.removed) or not body.crest.overlaps(last.crest):
            continue
        is_trimmed = fill.trim_to is not None and fill.removed and fill.removed[0] <= last.fill.days[0]
        if fill.reach_top is not None or is_trimmed or begun - fill.days[1] > LONGEST_WAIT:
            break
        lifts[place], begun = fill.material == last.fill.material, fill.days[0]
    return lifts
