"""What a user should know about how the water in a mesh was understood. It needs no analysis."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from softsettle.case.checks.water import FOR_A_SLOPE, LIKE_A_LINE, looks_like_a_line
from softsettle.case.line import Line
from softsettle.case.model import Case
from softsettle.fem.boundary import Top
from softsettle.fem.domain import Domain
from softsettle.fem.drainage import AT_REST, Drainage
from softsettle.mesh.chords import cells_on
from softsettle.mesh.mesh import Mesh
from softsettle.simulation.recorder import Recorder
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.wording.days import when
from softsettle.works.drains.reach import touched_by_drains
from softsettle.works.registry import parts


def water_warnings(case: Case, mesh: Mesh, domain: Domain | None = None) -> list[Caution]:
    """Those that the works foresee; and about sand with no outlet or two, and a level like a line."""
    if domain is None and case.mesh.file and (case.ground.heads or case.ground.has_water_by_layer):
        domain = Domain(case, mesh)  # which refuses water that would lift the ground
    of_works = [text for kind in parts("recorder", Recorder) for text in kind.foreseen(case, mesh, domain)]
    return [*of_works, *_sealed_sand(case, mesh), *_torn_sand(case, mesh), *_level_like_a_line(case, mesh)]


def _sealed_sand(case: Case, mesh: Mesh) -> Iterator[Caution]:
    """Only soil that consolidates can seal sand, so only its coming is looked at."""
    sealing = [region for region in mesh.regions if case.materials[region.material].consolidates]
    days = {0.0} | {region.placed[0] for region in sealing if region.placed}
    told: set[str] = set()
    for day in sorted(day for day in days if day < case.time.end):
        drainage = Drainage(case, mesh, cells_on(mesh, day))
        sealed = drainage.sealed
        for zone in case.drain_zones if sealed.any() else ():
            if zone.day <= day:
                sealed = sealed & ~np.isin(drainage.body, drainage.body[touched_by_drains(zone, mesh)])
        for index in np.unique(mesh.region_of_cell[sealed]):
            if (name := mesh.regions[index].material) in told:
                continue
            told.add(name)
            x, y = mesh.nodes[mesh.cells[sealed & (mesh.region_of_cell == index)]].T
            since = f" {when(day, case.time.start, 'from')}" if day else ""
            yield assumption(
                "enclosed-sand",
                f"The {name!r} within x = {x.min():z.1f} to {x.max():z.1f} m and y = {y.min():z.1f} to "
                f"{y.max():z.1f} m drains freely but reaches no drained face{since}, so it is taken as "
                "an enclosed lens: it evens out the pore pressure, but has no outlet until drains "
                "reach it.",
                "If it does drain, let it reach a drained side or base, or give its layer a `head`, "
                "such as the water level.",
            )


def _torn_sand(case: Case, mesh: Mesh) -> Iterator[Caution]:
    ground, told = case.ground, set()
    digging = (work.removal[0] for work in case.works if work.removal and not work.placing)
    days = {AT_REST, case.time.end, *digging} if ground.heads else set()
    for day in sorted(days):
        drainage = Drainage(case, mesh, cells_on(mesh, day))
        for index in np.unique(mesh.region_of_cell[drainage.torn]):
            source = int(drainage.source[drainage.torn & (mesh.region_of_cell == index)][0])
            level = f"the head {ground.place_of(source)}" if source in ground.heads else "the water level"
            if (name := mesh.regions[index].material) not in told:
                told.add(name)
                yield assumption(
                    "sand-between-levels",
                    f"The {name!r} drains freely and touches water at more than one level; it is taken "
                    f"to stand at {level}.",
                    "Give it k for water to seep through it, or give its layer a `head`.",
                )


def _level_like_a_line(case: Case, mesh: Mesh) -> Iterator[Caution]:
    if case.mesh.file is None or not isinstance(case.ground.water_level, tuple):
        return
    points = mesh.nodes[Top(mesh.nodes, mesh.cells[cells_on(mesh, AT_REST)]).edges[:, ::2].ravel()]
    surface = Line.of(tuple(map(tuple, points)), (points[0, 0], points[-1, 0])).simplified()
    if looks_like_a_line(case.ground.water_level, surface):
        yield decision(
            "water-level-like-a-line",
            "The history of the water level looks like a sloping line, so it may have been misread.",
            f"ground.water_level: {LIKE_A_LINE}; {FOR_A_SLOPE}",
        )
