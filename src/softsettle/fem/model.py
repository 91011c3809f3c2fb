"""A case on its mesh: all that does not change from day to day."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence

import numpy as np

from softsettle.arrays import Floats
from softsettle.case.model import Case
from softsettle.fem.contribution import Contribution
from softsettle.fem.contributions.registry import contributions_of
from softsettle.fem.domain import Domain, GroundInPlace
from softsettle.fem.elements import UNKNOWNS_PER_NODE, Geometry, forces_and_outflow, forces_per_cell
from softsettle.fem.equations import Numbering
from softsettle.fem.history import ramp
from softsettle.fem.ordering import elimination_groups
from softsettle.fem.schedule import Schedule, water_level_of
from softsettle.fem.stage import Stage
from softsettle.fem.state import State
from softsettle.mesh.mesh import Mesh

Overbuild = Mapping[int, tuple[Floats, Floats]]
"""By fill: x, and how much higher than its `top` the fill is built there."""


class Model(Domain):
    """The soil and what acts on it: by default, the `contributions` that the case's tables give."""

    _last_stage: tuple[object, Stage] | None

    def __init__(
        self,
        case: Case,
        mesh: Mesh,
        overbuild: Overbuild | None = None,
        contributions: Sequence[Contribution] | None = None,
    ) -> None:
        super().__init__(case, mesh, water_level_of(case.ground)(0))
        self.overbuild = overbuild or {}
        self.updated = case.analysis.geometry == "updated"
        self.placing = [ramp(region.placed) if region.placed else None for region in mesh.regions]
        self._numbering = Numbering(elimination_groups(mesh))
        self._last_ground: list[GroundInPlace] = []
        self._take(contributions_of(case) if contributions is None else contributions)

        count = len(self.geometry.volume)
        self.at_rest = State(
            day=0.0,
            regions=frozenset(index for index, region in enumerate(mesh.regions) if region.placed is None),
            unknowns=np.zeros(len(mesh.nodes) * UNKNOWNS_PER_NODE),
            points=self.soil.at_rest,
            strain=np.zeros((count, 4)),
            cell_forces=forces_per_cell(self.cells, self.geometry, self.soil.at_rest.stress, np.zeros(count)),
            squeezed=np.zeros(len(mesh.nodes)),
            birth_volume=self.geometry.volume,
            raised=np.zeros(len(mesh.nodes)),
        )
        self.held_at_rest = self._forces_that_hold_the_ground()

    def with_works_of(self, case: Case) -> Model:
        """The model of a case that differs only in its contributions, sharing all else with this one."""
        model = copy.copy(self)
        model.case = case
        model._take(contributions_of(case))
        return model

    def ground(self, state: State) -> GroundInPlace:
        """The soil that is in place in `state`."""
        if not (self._last_ground and self._last_ground[0].regions == state.regions):
            self._last_ground[:] = [GroundInPlace(self, state.regions, state.raised)]
        return self._last_ground[0]

    def stage(self, state: State) -> Stage:
        """The ground, contributions and equations that are in place in `state`."""
        key = (state.regions, tuple(state.kept), state.gone)
        if self._last_stage is None or self._last_stage[0] != key:
            arrived = [self.contributions[name] for name in state.kept]
            self._last_stage = key, Stage(self.ground(state), arrived, state.gone, self._numbering)
        return self._last_stage[1]

    def placed_volume(self, birth_volume: Floats, day: float) -> Floats:
        """Per point: the volume whose weight acts on `day`."""
        shares = np.array([placing(day) if placing else 1.0 for placing in self.placing])
        return birth_volume * shares[self.soil.region]

    def weight(self, placed_volume: Floats, geometry: Geometry, water_level: float) -> Floats:
        """Per point, kN/m, buoyant below the water level."""
        return placed_volume * (self.soil.unit_weight - self.soil.uplift * geometry.share_below(water_level))

    def _take(self, contributions: Sequence[Contribution]) -> None:
        self.contributions = {member.name: member for member in contributions}
        assert len(self.contributions) == len(contributions), "two contributions have one name"
        self.schedule = Schedule(self.case, contributions)
        self._last_stage = None

    def _forces_that_hold_the_ground(self) -> Floats:
        """The old surcharge, and whatever else the stresses at rest lack for equilibrium under a slope."""
        state = self.at_rest
        weight = self.weight(
            self.placed_volume(state.birth_volume, 0), self.geometry, self.schedule.water_level(0)
        )
        cells = self.ground(state).cells
        no_flow = np.zeros((len(weight), 4))
        return -forces_and_outflow(cells, self.geometry, state.nodal, state.points.stress, weight, no_flow)
