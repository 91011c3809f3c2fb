"""Sekiguchi-Ohta clay with a memory: the same clay, whose creep counts from each load and not from day 0."""

from __future__ import annotations

from itertools import pairwise

from softsettle.case.materials import Isotache, SekiguchiOhta
from softsettle.case.model import Case
from softsettle.fem.schedule import Schedule
from softsettle.results.fields import materials
from softsettle.results.result import Result
from softsettle.simulation.creep_clock import SOON


def case_with_memory(result: Result) -> Case | None:
    """The case with the isotache clock in each creeping Sekiguchi-Ohta clay.

    None if it has no such clay, or if there is neither a late load nor a removal, so that the clocks agree.
    """
    case = result.case
    clays = {
        name: with_memory(soil)
        for name in materials(result.mesh)[0]
        if isinstance(soil := case.materials[name], SekiguchiOhta) and soil.creeps
    }
    if not clays or not _needs_memory(case):
        return None
    return case.model_copy(update={"materials": case.materials | clays})


def with_memory(clay: SekiguchiOhta) -> Isotache:
    """With tau = alpha / v0, the two laws are the same under a stress that is held from day 0."""
    assert clay.v0
    shared = {key: value for key, value in clay if key not in ("model", "v0")}
    return Isotache.model_construct(**shared, tau=clay.creep_slope / clay.v0, surface="sekiguchi-ohta")


def _needs_memory(case: Case) -> bool:
    """Whether a load is taken off, or one is put on of which half comes late."""
    schedule = Schedule(case)
    periods = [work.placing for work in case.works if work.placing]
    for history in (*schedule.pressures, *schedule.water.histories):
        points = pairwise(zip(history.days, history.values, strict=True))
        periods += [(first, last) for (first, old), (last, new) in points if new != old]
    is_late = any(first < case.time.end and (first + last) / 2 > SOON for first, last in periods)
    return is_late or schedule.first_unloading < case.time.end
