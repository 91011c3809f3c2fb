"""What a run asks of anything that records it. A work states its own in its recorder.py."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Set

from softsettle.case.model import Case
from softsettle.fem.domain import Domain
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.mesh.mesh import Mesh
from softsettle.results.result import Result
from softsettle.wording.cautions import Caution


class Recorder(ABC):
    """Reads each step of one analysis, and then adds what it has seen to the result."""

    place = 50
    """Its columns and warnings come after those with a lower place."""

    def __init__(self, model: Model) -> None:
        self._model = model

    @classmethod
    def of(cls, model: Model) -> Iterable[Recorder]:
        """Those that this analysis needs; by default, one."""
        return [cls(model)]

    @classmethod
    def foreseen(cls, case: Case, mesh: Mesh, domain: Domain | None) -> Iterable[Caution]:
        """Warnings that need no analysis, which `check` gives too. `domain` is given if it is at hand."""
        return ()

    def read(self, state: State) -> None:  # noqa: B027
        """Take in one step."""

    def read_frame(self, state: State, stored_days: Set[float]) -> None:  # noqa: B027
        """Take in a step whose fields are stored. A long run drops some, and keeps only `stored_days`."""

    @abstractmethod
    def added_to(self, result: Result, last: State) -> Result:
        """The result with its columns, findings and warnings. The analysis ended in the `last` state."""
