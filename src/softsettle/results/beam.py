"""What the building goes through, from the movement of its beam."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from softsettle.arrays import Floats, Ints
from softsettle.results.result import BeamHistory
from softsettle.structure.relative_settlement import Profile, Span, Spans, peak_curvature, spans
from softsettle.structure.superstructure import Member, Superstructure
from softsettle.works.building.table import Building

_DAYS_AT_ONCE = 32  # bounds the memory that a long history needs


@dataclass(frozen=True, eq=False)
class BeamState:
    """One foundation beam on one day, with a value per `x`."""

    day: float
    x: Floats
    settlement: Floats
    """m, down is positive."""
    moment: Floats
    """kN m, positive when sagging."""
    spans: tuple[Span, ...]

    @property
    def inflection_points(self) -> list[float]:
        """The x, m, at which one span ends and the next begins, left to right."""
        return [span.start for span in self.spans[1:]]


def beam_columns(building: Building, beam: BeamHistory) -> dict[str, Floats]:
    """The building's columns of history.csv, with one value per day of `beam`."""
    section = building.beam
    blocks = np.array_split(np.arange(len(beam.days)), len(beam.days) // _DAYS_AT_ONCE + 1)
    sag, relative_settlement, settlement = np.hstack([_worst(building, beam, rows) for rows in blocks])
    curvature = peak_curvature(beam.x, beam.curvature)
    stretch = _stretch(beam)
    at_a_face = np.abs(beam.curvature) + (section.stress == "combined") * np.abs(stretch) / (
        section.depth / 2
    )
    start, end = beam.settlement[:, 0], beam.settlement[:, -1]
    columns = {
        "beam.start_m": start,
        "beam.end_m": end,
        "beam.sag_m": sag,
        "beam.relative_settlement_rad": relative_settlement,
        "beam.stress_kPa": section.E * section.depth / 2 * peak_curvature(beam.x, at_a_face),
        "beam.tilt_rad": np.abs(end - start) / (beam.x[-1] - beam.x[0]),
        "beam.settlement_m": settlement,
        "beam.moment_kNm": section.E * section.second_moment * curvature,
        "beam.bending_stress_kPa": section.E * section.depth / 2 * curvature,
        "beam.axial_kN": section.E * section.area * _furthest_from_zero(stretch),
    }
    if building.frame is not None:
        frame = Superstructure(building)
        feet = np.concatenate([_movement(beam, rows, frame.feet_x) for rows in blocks])
        columns["frame.stress_kPa"] = frame.largest_stress(feet)
    return columns


def beam_state(building: Building, beam: BeamHistory, day: float) -> BeamState:
    """Find the beam's state on the computed day nearest to `day`.

    Parameters
    ----------
    building
        The `building` of the result's case.
    beam
        The `beam` of the result.
    day
        The day, counted from day 0 of the case.

    Returns
    -------
    BeamState
        The beam's shape, moment and spans.
    """
    row = _nearest_row(beam, day)
    found = _spans(building, _profile(beam, np.array([row])), beam.curvature[[row]])
    return BeamState(
        day=float(beam.days[row]),
        x=beam.x,
        settlement=beam.settlement[row],
        moment=building.beam.E * building.beam.second_moment * beam.curvature[row],
        spans=tuple(max(found, key=lambda each: each.worst()[1].item()).on(0)),
    )


def frame_members(building: Building, beam: BeamHistory, day: float) -> list[Member]:
    """Find the forces in the building's frame on the computed day nearest to `day`.

    Parameters
    ----------
    building
        The `building` of the result's case.
    beam
        The `beam` of the result.
    day
        The day, counted from day 0 of the case.

    Returns
    -------
    list[Member]
        Each member with its `name`, `moments` and `stress`. The list is empty if the building has no frame.
    """
    if building.frame is None:
        return []
    frame, row = Superstructure(building), _nearest_row(beam, day)
    return frame.loaded_members(_movement(beam, np.array([row]), frame.feet_x)[0])


def _worst(building: Building, beam: BeamHistory, rows: Ints) -> Floats:
    """The largest sag, relative settlement and settlement, with a column for each of these days."""
    profile = _profile(beam, rows)
    found = np.array([each.worst() for each in _spans(building, profile, beam.curvature[rows])])
    worse = np.take_along_axis(found, found[:, 1:].argmax(axis=0, keepdims=True), axis=0)[0]
    return np.vstack([worse, profile.largest()])


def _spans(building: Building, profile: Profile, curvature: Floats) -> list[Spans]:
    """The ways to part the beam, of which that with the largest relative settlement counts.

    Over piles the beam also ripples from head to head, which must not hide how it bends as a whole.
    """
    found = [spans(profile, curvature)]
    if building.piles and building.has_real_piles and building.piles.length > 0:
        found.append(spans(profile, profile.mean_curvature(building.length / building.piles.number)))
    return found


def _stretch(beam: BeamHistory) -> Floats:
    """The axial strain by day and node, positive in tension. The ends are free."""
    between = np.diff(beam.horizontal, axis=1) / np.diff(beam.x)
    return np.pad((between[:, :-1] + between[:, 1:]) / 2, ((0, 0), (1, 1)))


def _furthest_from_zero(values: Floats) -> Floats:
    return np.asarray(values[np.arange(len(values)), np.abs(values).argmax(axis=1)])


def _profile(beam: BeamHistory, rows: Ints) -> Profile:
    return Profile(beam.x, beam.settlement[rows], beam.slope[rows])


def _movement(beam: BeamHistory, rows: Ints, x: Floats) -> Floats:
    """The beam's movement by day and `x` in a frame's terms: to the right, up and anticlockwise."""
    profile, across = _profile(beam, rows), [np.interp(x, beam.x, day) for day in beam.horizontal[rows]]
    return np.stack([np.reshape(across, (-1, len(x))), -profile(x), -profile.slope(x)], axis=-1)


def _nearest_row(beam: BeamHistory, day: float) -> int:
    return int(np.abs(beam.days - day).argmin())
