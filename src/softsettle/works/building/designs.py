"""Simulating the designs of a study, which share their history up to the building's day."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from softsettle.case.model import Case
from softsettle.fem.model import Model
from softsettle.fem.newton import Effort
from softsettle.fem.overbuild import overbuild_for
from softsettle.fem.state import State
from softsettle.fem.stepping import solve, timing_until
from softsettle.mesh.build import build_mesh
from softsettle.mesh.mesh import Mesh
from softsettle.results.result import Result
from softsettle.simulation.shared_steps import size_of
from softsettle.simulation.simulate import record

MOST_KEPT_BYTES = 40_000_000
"""Of the steps of a shared history. A longer one is solved again for a design's full result."""

_MOST_MODELS = 4
_shared_models: list[Model] = []


class SharedHistory(NamedTuple):
    """The `state` on the building's day, which every design shares, and all that `decided` it."""

    state: State
    decided: object
    effort: Effort
    earlier: list[State] | None
    """The states that led to it, if they were kept."""


def _deciding(model: Model) -> object:
    """All that the history before the building depends on."""
    case, mesh = model.case, model.mesh
    assert case.building
    arrays = (mesh.nodes, mesh.cells, mesh.region_of_cell, *chain(*model.overbuild.values()))
    tables = _without_design(case, time={"end", "report"})
    return tables, timing_until(model, case.building.day), mesh.regions, [it.tobytes() for it in arrays]


def _without_design(case: Case, **also: Any) -> dict[str, Any]:
    """The keys of a case that the designs of a study share, less those that `also` names."""
    return case.model_dump(exclude={"design": True, "building": {"piles": True, "beam": {"depth"}}, **also})


def before_building(case: Case, mesh: Mesh, *, keep_steps: bool = False) -> tuple[SharedHistory, Result]:
    """The history that every design shares, and its result. Raises AnalysisStopped."""
    assert case.building
    model, day, effort = _model_of_design(case, mesh), case.building.day, Effort()
    kept: list[State] = []
    room = MOST_KEPT_BYTES if keep_steps else 0

    def states() -> Iterator[State]:
        nonlocal room
        for state in solve(model, until=day, effort=effort):
            room -= size_of(state)
            kept[:] = [*kept, state] if room > 0 else [state]
            yield state

    result = _on_named_days(model, states(), effort)
    if result.stopped:
        raise result.stopped
    return SharedHistory(kept[-1], _deciding(model), effort, kept[:-1] if room > 0 else None), result


def after_building(case: Case, mesh: Mesh, start: State) -> Result:
    """Go on from `before_building` with the case's own beam and piles. The result begins on their day."""
    model, effort = _model_of_design(case, mesh), Effort()
    return _on_named_days(model, solve(model, start, effort=effort), effort)


def whole_design(case: Case, known: SharedHistory | None) -> Result:
    """As `simulate`. The steps of a `known` history are only read, if this case would take the very same."""
    mesh = build_mesh(case)
    model = Model(case, mesh, overbuild_for(case, mesh))
    if known and known.earlier is not None and known.decided == _deciding(model):
        effort = replace(known.effort)
        states: Iterable[State] = chain(known.earlier, solve(model, known.state, effort=effort))
    else:
        states = solve(model, effort=(effort := Effort()))
    return record(model, states, effort, keeps_fields=lambda day: True)


def _on_named_days(model: Model, states: Iterable[State], effort: Effort) -> Result:
    """Fields are kept only on the days on which slip is checked."""
    named = {0.0, *model.schedule.breaks, *model.case.time.report, model.case.time.end}
    return record(model, states, effort, keeps_fields=named.__contains__)


def _model_of_design(case: Case, mesh: Mesh) -> Model:
    """The designs of a study share their set-up, so the latest few, one for each mesh, are kept."""
    for model in _shared_models:
        if model.mesh is mesh and _without_design(model.case) == _without_design(case):
            return model.with_works_of(case)
    model = Model(case, mesh, overbuild_for(case, mesh))
    _shared_models[:] = [model, *_shared_models][:_MOST_MODELS]
    return model
