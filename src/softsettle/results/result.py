"""What one analysis found."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, Any

from softsettle.arrays import Floats
from softsettle.case.model import Case
from softsettle.errors import AnalysisStopped, GroundFails
from softsettle.io.calendar import given_day
from softsettle.mesh.mesh import Mesh
from softsettle.results.findings import FAILURE, Finding, Record, as_json
from softsettle.results.frame import Frame
from softsettle.results.piles import PileHistory
from softsettle.wording.cautions import Caution
from softsettle.wording.days import when

if TYPE_CHECKING:
    from pyvista import UnstructuredGrid


@dataclass(frozen=True, eq=False)
class BeamHistory:
    """The foundation beam from the building's day on: one row per day, one column per `x`."""

    x: Floats
    days: Floats
    settlement: Floats
    """m, down is positive."""
    horizontal: Floats
    """m."""
    slope: Floats
    """d(settlement)/dx."""
    curvature: Floats
    """1/m, positive when sagging."""
    load: Floats | None = None
    """kPa: its weight and all that lies on it, less the uplift. Results of version 0.1 lack it."""


@dataclass(frozen=True, eq=False)
class Result:
    """Gauge histories, fields and the beam's response of one analysis."""

    case: Case
    mesh: Mesh
    history: dict[str, Floats]
    """The columns of history.csv; NaN where a gauge or the beam is not in place."""
    frames: tuple[Frame, ...]
    beam: BeamHistory | None = None
    warnings: tuple[Caution, ...] = ()
    """Each is text, and also has a `rank` from 1 to 3, a `code`, a `statement` and a `cure`."""
    stopped: AnalysisStopped | None = None
    """Why the analysis ended before `time.end`, if it did."""
    findings: dict[str, Any] = field(default_factory=dict)
    """Further answers for summary.json, such as the solver's effort; plain JSON values only."""
    piles: tuple[PileHistory, ...] = ()
    """The free-standing rows, and those under the building from left to right, as they were driven."""

    @property
    def failure(self) -> GroundFails | None:
        """When, where and how the ground fails, if a factor against slip, bearing or uplift is under 1."""
        if (found := self.find(FAILURE)) is None:
            return None
        name = {
            "slip": "the safety factor against slip",
            "bearing": f"the {found.of}'s bearing factor",
            "uplift": f"the factor against uplift of the floor of {found.of}",
        }[found.check]
        first, lowest = (f"{min(factor, 0.99):.2f}" for factor in (found.factor, found.lowest.factor))
        day, lowest_day = (when(it.day, self.case.time.start) for it in (found, found.lowest))
        first = lowest if lowest_day == day else first
        later = f", and falls to {lowest} {lowest_day}" * (lowest != first)
        return GroundFails(found.day, found.at, f"{name} is {first}{later}.")

    def find(self, finding: Finding[Record]) -> Record | None:
        """One of the `findings` as a typed record; None if the run has no such finding."""
        stored = self.findings.get(finding.key)
        return None if stored is None else finding.adapter.validate_python(stored)

    def with_finding(self, finding: Finding[Record], record: Record) -> Result:
        """A copy with this record among its `findings`, in place of any under the same key."""
        return replace(self, findings=self.findings | {finding.key: as_json(record)})

    def with_columns(self, columns: dict[str, Floats]) -> Result:
        """A copy with these columns at the end of its history."""
        return replace(self, history=self.history | columns)

    def with_warnings(self, warnings: Iterable[Caution]) -> Result:
        """A copy with these warnings after its own."""
        return replace(self, warnings=(*self.warnings, *warnings))

    def to_pyvista(self, day: float | date | None = None) -> UnstructuredGrid:
        """Make a PyVista grid of the soil that is in place on one day.

        Parameters
        ----------
        day
            The day or the date. The default is the last day.

        Returns
        -------
        UnstructuredGrid
            The grid, with the fields as its arrays.
        """
        from softsettle.results.vtk import to_pyvista

        return to_pyvista(self, given_day("day", day, self.case.time.start))
