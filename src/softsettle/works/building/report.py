"""The building in a run's report: the beam's shape and moment, its bearing, and the frame's members."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from softsettle.case.strength import MOST_BEARING_FACTOR
from softsettle.plotting.histories import mark_stop
from softsettle.plotting.page import PageSection, Picture, Table
from softsettle.plotting.profiles import chosen_days, day_looks, distinct
from softsettle.plotting.style import GREY, INK, RED, SEQUENTIAL, legend, new_figure, ratio_label
from softsettle.results.beam import beam_state, frame_members
from softsettle.results.result import BeamHistory, Result
from softsettle.results.summary import length_text
from softsettle.wording.amounts import ratio_text, stress_text
from softsettle.wording.days import when
from softsettle.works.building.responses import RESPONSES
from softsettle.works.building.table import Building

_BEAM_PLACE, _FRAME_PLACE = 70, 90
_MAX_MEMBERS_LISTED, _MAX_SPANS_LISTED = 10, 8
_THETA, _STRESS, _FRAME_STRESS = "beam.relative_settlement_rad", "beam.stress_kPa", "frame.stress_kPa"
_SHAPE_CAPTION = (
    "Shape and moment of one foundation beam, counted from the day it was built. Deflection is below the "
    "line between its ends, and a sagging moment is positive."
)
_HISTORY_CAPTION = "The beam's largest relative settlement and stress against time."
_BEARING_CAPTION = (
    "Capacity over load with the strength of each day; higher ground under the building than beside it "
    "counts as load, and a high factor runs off the top. And by how much the ground a metre outside the "
    "beam has settled more than its end."
)
_FRAME_CAPTION = (
    "The largest stress in each member from settlement alone: add that from the building's loads."
)


def sections(result: Result) -> Iterator[tuple[int, PageSection]]:
    """The foundation beam and its bearing come before the piles, and the frame after them."""
    building, beam = result.case.building, result.beam
    if building is None or beam is None or not len(beam.days):
        return
    built = _Built(result, building, beam)
    shape = Picture(built.shape_figure, _SHAPE_CAPTION, "beam")
    history = Picture(built.history_figure, _HISTORY_CAPTION, "beam_history")
    yield _BEAM_PLACE, PageSection("Foundation beam", [shape, built.span_table(), history])
    if np.isfinite(result.history.get("beam.bearing_factor", np.nan)).any():
        bearing = Picture(partial(_bearing, result), _BEARING_CAPTION, "bearing")
        yield _BEAM_PLACE, PageSection("Bearing", [bearing])
    if building.frame:
        frame = Picture(partial(built.frame_figure, len(building.frame.height)), _FRAME_CAPTION, "frame")
        yield _FRAME_PLACE, PageSection("Frame", [frame, built.member_table()])


class _Built:
    """Figures and tables for a result whose building was reached."""

    def __init__(self, result: Result, building: Building, beam: BeamHistory) -> None:
        self._result, self._building, self._beam = result, building, beam
        self._start = result.case.time.start

    def shape_figure(self) -> Figure:
        """Settlement, its departure from the line between the ends, and moment along the beam."""
        built = self._building.day
        days = distinct([self._worst_day(_THETA), *chosen_days(self._result, built)], built)
        states = [beam_state(self._building, self._beam, day) for day in days]
        figure, (whole, bent, moment) = new_figure(3, height=5.6, sharex=True)
        for state, look in zip(states, day_looks([state.day for state in states], self._start), strict=True):
            chord = np.interp(state.x, state.x[[0, -1]], state.settlement[[0, -1]])
            whole.plot(state.x, state.settlement, **look)
            bent.plot(state.x, (1000 * (state.settlement - chord)).round(6), **look)
            moment.plot(state.x, state.moment.round(3), **look)
        inflections = beam_state(self._building, self._beam, self._worst_day(_THETA)).inflection_points
        for x in inflections if len(inflections) < 2 * _MAX_SPANS_LISTED else ():
            whole.axvline(x, color=GREY, ls=":", lw=1, label="Inflection point")
            bent.axvline(x, color=GREY, ls=":", lw=1)
            moment.axvline(x, color=GREY, ls=":", lw=1)
        labels = ("Settlement (m)", "Deflection (mm)", "Moment (kN m)")
        for axes, label in zip(figure.axes, labels, strict=True):
            axes.set(ylabel=label, xmargin=0)
            axes.axhline(0, color=GREY, lw=0.6)
            axes.invert_yaxis()
        moment.set_xlabel("x (m)")
        legend(whole)
        return figure

    def history_figure(self) -> Figure:
        """Relative settlement and the beam's stress against time, with the case's limits."""
        history, design = self._result.history, self._result.case.design
        limits = (design.limits.relative_settlement, design.limits.stress) if design else (None, None)
        stress = RESPONSES["stress_kPa"].as_typed(self._result.case)
        panels = ((_THETA, 1, "Relative settlement (ratio)"), (_STRESS, 1 / stress.unit.size, stress.heading))
        figure, row = new_figure(1, 2, height=2.7)
        for axes, (column, factor, label), limit in zip(row, panels, limits, strict=True):
            axes.plot(history["day"], factor * history[column])
            if limit is not None:
                axes.axhline(factor * limit, color=RED, ls="--", lw=1.1, label="Limit")
                axes.update_datalim([(history["day"][-1], factor * limit)])
            mark_stop(axes, self._result)
            axes.set(xlabel="Time (days)", ylabel=label, ylim=(0, 1.05 * axes.dataLim.y1 or 1))
            axes.locator_params("x", nbins=5)
            legend(axes, inside=True)
        row[0].yaxis.set_major_formatter(ratio_label)
        return figure

    def frame_figure(self, storeys: int) -> Figure:
        """The members, coloured by their stress on the frame's worst day."""
        day = self._worst_day(_FRAME_STRESS)
        members = frame_members(self._building, self._beam, day)
        stress = np.array([member.stress / 1000 for member in members])
        figure, axes = new_figure(height=min(5.0, 1.7 + 0.6 * storeys))
        lines = LineCollection([(member.start, member.end) for member in members], linewidths=4)
        lines.set(array=stress, cmap=f"{SEQUENTIAL}_r", norm=Normalize(0, max(stress.max(), 1e-3)))
        axes.add_collection(lines)
        axes.plot(self._building.x, [self._building.level] * 2, color=INK, lw=2)
        axes.set(xlabel="x (m)", ylabel="Elevation (m)", ymargin=0.1)
        axes.set_title(when(day, self._start, "").capitalize(), fontsize=10, loc="left")
        axes.grid(False)
        figure.colorbar(lines, label="Stress (MPa)", pad=0.02)
        return figure

    def span_table(self) -> Table:
        """The beam's sagging and hogging spans, on the day of the worst relative settlement."""
        state = beam_state(self._building, self._beam, self._worst_day(_THETA))
        worst = sorted(state.spans, key=lambda span: -abs(span.relative_settlement))[:_MAX_SPANS_LISTED]
        which = (
            "Spans"
            if len(worst) == len(state.spans)
            else f"The {len(worst)} worst of {len(state.spans)} spans"
        )
        rows = [
            (
                f"{span.start:.1f}",
                f"{span.end:.1f}",
                ("sags" if span.sagging else "hogs") if span.sag else "straight",
                length_text(span.sag),
                ratio_text(span.relative_settlement) if span.sag else None,
            )
            for span in sorted(worst, key=lambda span: span.start)
        ]
        return Table(
            ("From x (m)", "To x (m)", "Shape", "Sag", "Relative settlement"),
            rows,
            f"{which} between the ends and inflection points {when(state.day, self._start)}, when the "
            "relative settlement is largest. A span's sag is its departure from its own chord, not from the "
            "line between the beam's ends. Its relative settlement is its sag over half its length.",
        )

    def member_table(self) -> Table:
        """The frame's most stressed members on its worst day."""
        day = self._worst_day(_FRAME_STRESS)
        members = sorted(frame_members(self._building, self._beam, day), key=lambda member: -member.stress)
        rows = [
            (
                member.name,
                *(f"{force:z,.{int(abs(force) < 9.95)}f}" for force in (member.tension, *member.moments)),
                stress_text(member.stress),
            )
            for member in members[:_MAX_MEMBERS_LISTED]
        ]
        return Table(
            ("Member", "Tension (kN)", "Moment, start (kN m)", "Moment, end (kN m)", "Stress"),
            rows,
            f"The {len(rows)} most stressed of {len(members)} members {when(day, self._start)}. They are "
            "numbered from the left; a column starts at its foot.",
        )

    def _worst_day(self, column: str) -> float:
        history = self._result.history
        return float(history["day"][np.nanargmax(history[column])])


def _bearing(result: Result) -> Figure:
    history, design = result.history, result.case.design
    figure, (factor, step) = new_figure(1, 2, height=2.7)
    alone = history.get("piles.bearing_factor", np.array([np.nan]))
    has_piles = np.isfinite(alone).any()
    factor.plot(history["day"], history["beam.bearing_factor"], label="Whole foundation" * int(has_piles))
    if has_piles:
        factor.plot(history["day"], alone, "--", color=GREY, label="Piles alone")
    step.plot(history["day"], 1000 * history["beam.step_m"])
    least, most = (design.limits.bearing_factor, design.limits.step) if design else (None, None)
    for axes, limit in ((factor, least), (step, most and 1000 * most)):
        if limit:
            axes.axhline(limit, color=RED, ls="--", lw=1.1, label="Limit")
        mark_stop(axes, result)
        axes.set_xlabel("Time (days)")
        axes.locator_params("x", nbins=5)
        legend(axes, inside=True)
    highest = 2 * max(float(np.nanmin(history["beam.bearing_factor"])), least or 0.0)
    factor.set(ylabel="Bearing factor", ylim=(0, min(highest, 1.05 * MOST_BEARING_FACTOR)))
    step.set_ylabel("Step (mm)")
    step.axhline(0, color=GREY, lw=0.6)
    return figure
