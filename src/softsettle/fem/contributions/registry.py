"""Which contributions the tables of a case give."""

from __future__ import annotations

from softsettle.case.model import Case
from softsettle.fem.contribution import Contribution
from softsettle.fem.contributions.beam import FoundationBeam
from softsettle.fem.contributions.drains import DrainZone, Membrane
from softsettle.fem.contributions.hourglass import Hourglass
from softsettle.fem.contributions.loads import SurfaceLoad
from softsettle.fem.contributions.reinforcement import ReinforcingSheet
from softsettle.fem.contributions.stiffened_zone import StiffenedZone


def contributions_of(case: Case) -> list[Contribution]:
    """Each has a name of its own."""
    members: list[Contribution] = [Hourglass()]
    members += [SurfaceLoad(f"loads[{index}]", load) for index, load in enumerate(case.loads)]
    for index, drains in enumerate(case.drains):
        members.append(DrainZone(f"drains[{index}]", drains))
        if drains.membrane:
            members.append(Membrane(f"drains[{index}].membrane", drains))
    members += [ReinforcingSheet(f"reinforcement[{i}]", sheet) for i, sheet in enumerate(case.reinforcement)]
    if building := case.building:
        members.append(FoundationBeam(building))
        if building.piles:
            members.append(StiffenedZone(building, building.piles.length, building.piles.stiffening))
    return members
