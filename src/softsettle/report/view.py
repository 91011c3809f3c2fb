"""What a scene shows, whichever library draws it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from softsettle.arrays import Flags, Floats
from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.mesh.chords import cells_in_place
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.geometry import round_down, vertical_scale
from softsettle.plotting.revolved import DEPTH_SHOWN
from softsettle.plotting.style import shorten
from softsettle.results.fields import FIELDS, frame_on, nodes_in_place
from softsettle.results.result import Result
from softsettle.wording.days import when
from softsettle.works.registry import functions, modules

MATERIAL = "material"
SIZE = (1440, 720)
"""Of a window or a picture, in pixels."""
_VISIBLE_MOVEMENT = 0.15
"""The share of the section's height that the largest movement is enlarged towards."""
_MAX_EXAGGERATION = 10_000


@dataclass(frozen=True, eq=False)
class View:
    """A result, or only the mesh of a case. Movements are drawn `exaggeration` times over."""

    case: Case
    mesh: Mesh
    result: Result | None = None
    exaggeration: float = 0.0

    @classmethod
    def of(cls, result: Result, exaggeration: float | None = None) -> View:
        """With movements drawn `exaggeration` times their size; by default, enough to see them."""
        if exaggeration is None:
            exaggeration = _fitting_exaggeration(result)
        if not 0 <= exaggeration <= _MAX_EXAGGERATION:
            raise InputError(f"exaggeration {exaggeration:g}: give a factor from 0 to {_MAX_EXAGGERATION:,}")
        return cls(result.case, result.mesh, result if result.frames else None, exaggeration)

    @property
    def fields(self) -> list[str]:
        """The names that --field accepts. A mesh without results has only its materials."""
        return [MATERIAL] if self.result is None else [*FIELDS, MATERIAL]

    @cached_property
    def days(self) -> list[float]:
        """The stored days; for a mesh alone, those on which a fill comes or goes."""
        if self.result is not None:
            return sorted({frame.day for frame in self.result.frames})
        born = {region.placed[0] for region in self.mesh.regions if region.placed}
        return sorted({0.0} | born | {region.removed[1] for region in self.mesh.regions if region.removed})

    def choose(self, field: str | None, day: float | None) -> tuple[str, float]:
        """The field and day checked, or their defaults: the last day, or that with the most of a mesh."""
        name = self.fields[0] if field is None else field.strip().lower().replace("-", "_").replace(" ", "_")
        if name not in self.fields:
            cure = "choose from" if self.result else "without results there is only"
            raise InputError(f"there is no field {field!r}; {cure} {', '.join(self.fields)}")
        if self.result is not None:
            return name, frame_on(self.result, day).day
        if day is not None and not day >= 0:
            raise InputError(f"day {day:g}: give a day from 0 on")
        return name, max(self.days, key=lambda day: self.active(day).sum()) if day is None else day

    def active(self, day: float) -> Flags:
        """Per cell: whether it is in place on `day`."""
        return cells_in_place(self.mesh, day) if self.result is None else frame_on(self.result, day).active

    def members(self, day: float) -> dict[str, Floats]:
        """Where each kind of work's members lie on `day`, m: by member, by point along it, and x or y."""
        return {kind.capitalize(): work.ends(self, day) for kind, work in modules("scene").items()}

    def diagrams(self, day: float) -> list[Diagram]:
        """The diagrams of what those members carry on `day`."""
        return [diagram for of_work in functions("scene", "diagrams") for diagram in of_work(self, day)]

    def heading(self, field: str, day: float) -> str:
        """The title over the picture: the field, its unit and the day."""
        return f"{label_of(field)} {when(day, self.case.time.start)}"

    @property
    def footnote(self) -> str:
        """The case's title, any distortion of the picture, and the day of a stop."""
        notes = [shorten(self.case.title, 70)] if self.case.title else []
        if self.case.analysis.is_axial:
            notes.append("turned about x = 0, and cut open")
        if self.result is not None:
            notes.append(f"movements x {self.exaggeration:g}" if self.exaggeration else "movements not drawn")
        if (scale := vertical_scale(self.mesh)) != 1:
            notes.append(f"vertical scale x {scale:g}")
        if self.result is not None and self.result.stopped is not None:
            notes.append(f"the analysis stopped {when(self.result.stopped.day, self.case.time.start)}")
        return "   ·   ".join(notes)

    @cached_property
    def bounds(self) -> np.ndarray:
        """The lowest and the highest x and y that are drawn on any day."""
        shapes = [self.mesh.nodes]
        for frame in self.result.frames if self.result else ():
            moved = (self.mesh.nodes + self.exaggeration * frame.displacement)[
                nodes_in_place(self.mesh, frame.active)
            ]
            shapes += [moved.min(axis=0), moved.max(axis=0)]
        points = np.vstack(shapes)
        low, high = points.min(axis=0), points.max(axis=0)
        return np.array([(-high[0], low[1]) if self.case.analysis.is_axial else low, high])

    @property
    def picture_bounds(self) -> np.ndarray:
        """The `bounds`, with room above for the far half of a body of revolution."""
        behind = self.case.analysis.is_axial * DEPTH_SHOWN * self.bounds[1, 0] / vertical_scale(self.mesh)
        return np.asarray(self.bounds + np.array([(0, 0), (0, behind)]))


class Diagram(NamedTuple):
    """A force or a moment, drawn beside members. `lines` are by member, by point, and x or y, m."""

    label: str
    lines: Floats
    colour: str


def label_of(field: str) -> str:
    """The title and unit of a name that --field accepts."""
    return "Material" if field == MATERIAL else FIELDS[field].label


def _fitting_exaggeration(result: Result) -> float:
    moved = (frame.displacement[nodes_in_place(result.mesh, frame.active)] for frame in result.frames)
    largest = max((np.abs(displacement).max() for displacement in moved), default=0.0)
    if largest < 1e-6:
        return 1.0
    factor = _VISIBLE_MOVEMENT * np.ptp(result.mesh.nodes[:, 1]) / largest
    return round_down(float(np.clip(factor, 1, _MAX_EXAGGERATION)))
