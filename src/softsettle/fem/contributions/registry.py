"""Which contributions the tables of a case give."""

from __future__ import annotations

from softsettle.case.model import Case
from softsettle.fem.contribution import Contribution
from softsettle.fem.contributions.building import Foundation
from softsettle.fem.contributions.drains import DrainZone, Membrane
from softsettle.fem.contributions.hourglass import Hourglass
from softsettle.fem.contributions.loads import SurfaceLoad
from softsettle.fem.contributions.piles.free_rows import FreeRows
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
    for day in sorted({row.day for row in case.piles}):
        members.append(FreeRows([row for row in case.piles if row.day == day]))
    if building := case.building:
        members.append(Foundation(building))
        if building.piles and building.piles.stiffening:
            members.append(StiffenedZone(building, building.piles.length, building.piles.stiffening))
    return members
