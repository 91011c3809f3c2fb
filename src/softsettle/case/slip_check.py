"""Whether a case gets the slip check. A run that does not need it then never loads it."""

from __future__ import annotations

from softsettle.case.materials import Elastic
from softsettle.case.model import Case


def slip_is_checked(case: Case) -> bool:
    """Whether any soil has a strength of its own, or a safety factor is to be expected all the same."""
    has_strength = not all(isinstance(soil, Elastic) for soil in case.materials.values())
    return has_strength or case.stability is not None or loses_support(case)


def loses_support(case: Case) -> bool:
    """Whether the water level falls, or the ground is dug."""
    return case.ground.water_falls or any(work.removal and not work.placing for work in case.works)
