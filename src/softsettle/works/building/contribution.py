"""The building: its load, its beam, the beam's contact with the ground, and its piles."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from typing_extensions import override

from softsettle.arrays import Floats, Ints
from softsettle.case.model import Case
from softsettle.case.water import hydrostatic
from softsettle.errors import IN_THE_CASE, AnalysisStopped
from softsettle.fem.contribution import COLUMN_X, Contribution, OwnUnknowns, Terms, TrialState
from softsettle.fem.domain import GroundInPlace
from softsettle.fem.elements import X, Y
from softsettle.fem.equations import Tangent
from softsettle.fem.history import INSTANT, History, ramp
from softsettle.fem.springs import SpringLaw, Springs
from softsettle.fem.state import State
from softsettle.fem.water import Water
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.wording.cautions import Caution, assumption
from softsettle.works.building.beam import Beam, stiff_length, subgrade_modulus
from softsettle.works.building.contact import Contact
from softsettle.works.building.floor import Floor, FloorPressures
from softsettle.works.building.meshing import step_places
from softsettle.works.building.stiffened_zone import StiffenedZone
from softsettle.works.building.table import Building
from softsettle.works.loads.contribution import SurfaceLoad
from softsettle.works.loads.table import Load
from softsettle.works.piles.layout import PileLayout
from softsettle.works.piles.rows import PileRows, PileState, usable

# A beam that rests sinks into the ground by this share of its elastic settlement.
PENETRATION = 0.002
# A floor that is cast under water can be pumped dry at once if the uplift is under this share of its hold.
SAFE_TO_PUMP = 0.9
# A weightless floor at the water's level would float off as soon as the ground crept. So the water feels
# its sinking in full only once it has this share of its pressure.
HEAVY_ENOUGH = 0.1


class Foundation(Contribution):
    """From the building's day. The beam is cast free of stress, and carries the building's pressure."""

    name = "building"
    feels_small_differences = is_set_out_on_site = True

    def __init__(self, building: Building) -> None:
        self.building, self.day = building, building.day
        self.pressures = [History(building.pressure)]
        self.built = History([(building.day, 1.0)])
        """From 0 to 1, as the beam takes up its weight and all else that bears on it."""
        self.other_histories = [self.built] if building.beam.unit_weight else []
        days, most = self.pressures[0].days, np.maximum.accumulate(self.pressures[0].values)
        self.progress = History(zip(days, most / most[-1], strict=True)) if most[-1] > 0 else self.built
        """From 0 to 1, as its pressure rises to the most that it reaches."""
        of_piles = ["piles.share", "piles.max_force_kN", "piles.stress_kPa", "piles.tension_kN"]
        of_piles.append("piles.moment_kNm")
        self.columns = (
            "beam.step_m",
            "beam.load_kPa",
            "beam.uplift_kPa",
            *of_piles * building.has_real_piles,
        )

    def pressure(self, day: float) -> float:
        """The building's pressure on `day`, with the beam's own weight, kPa."""
        beam = self.building.beam
        weight = beam.unit_weight * beam.width * beam.depth / beam.spacing
        return self.pressures[0](day) + self.built(day) * weight

    @classmethod
    @override
    def of(cls, case: Case) -> Iterable[Contribution]:
        if building := case.building:
            yield cls(building)
            if building.piles and building.piles.stiffening:
                yield StiffenedZone(building, building.piles.length, building.piles.stiffening)

    @override
    def in_column(self, case: Case, x: float) -> Iterable[Contribution]:
        """Its pressure with its beam, less the lift of the water."""
        building, water = self.building, Water(case.ground)
        histories = (*self.pressures, *water.histories, ramp((building.day, building.day)))
        days = sorted({float(day) for history in histories for day in history.days if day >= building.day})

        def net(day: float) -> float:
            uplift = building.uplift * float(hydrostatic(water.level(x, day), building.level))
            return max(self.pressure(day) - uplift, 0.0)

        if building.x[0] <= x <= building.x[1]:
            weight = tuple((day, net(day)) for day in days)
            yield SurfaceLoad(self.name, Load.model_construct(x=COLUMN_X, pressure=weight))

    @override
    def terms(self, ground: GroundInPlace, first: int) -> FoundationTerms:
        return FoundationTerms(self, ground, first)


class _Kept(NamedTuple):
    cast: Floats
    """All unknowns on the building's day."""
    outside: Floats
    """The ground's rise by then, outside each end."""
    grip: SpringLaw
    """The friction under a beam that rests."""
    piles: PileState | None
    flooding: Floats
    """kPa at each place of the floor: the water that stays in it at first, since it would float if dry."""
    pull: float = 0.0
    """The net uplift, kPa, had the floor kept its level in the last step: one that floats would rise."""


class FoundationTerms(Terms):
    """It owns the beam's unknowns, then those of the piles."""

    def __init__(self, foundation: Foundation, ground: GroundInPlace, first: int) -> None:
        building, domain = foundation.building, ground.domain
        self.foundation, self._top, self._outside = foundation, ground.top, step_places(domain.mesh, building)
        rows = building.pile_rows()
        self.beam = beam = Beam(building, ground, first, np.array([row.x for row in rows]))
        self.couplings = list(beam.couplings)
        found = foundation.mesh_found(domain.mesh)
        self.floor = Floor(building, domain, found.nodes[beam.nodes[::2], X])
        self._sinks = domain.case.analysis.geometry == "updated"
        self._is_empty = not (building.beam.unit_weight or self.floor.is_covered or self.floor.is_loaded)
        self._cast_levels = (
            found.nodes[beam.nodes, Y] if self._sinks else np.full(len(beam.nodes), building.level)
        )
        self._buoyancy: Springs | None = None
        if self._sinks and building.uplift:
            self._buoyancy = Springs(beam.over_ground[:, None], np.ones((len(beam.nodes), 1, 1)))
            self.couplings.append(self._buoyancy.unknowns)
        load = max(abs(foundation.pressure(day)) for day in (*foundation.pressures[0].days, np.inf))
        load = load + self.floor.most_load or 1.0
        owned, on_a_node = first + np.arange(len(beam.beside)), load * beam.widths.mean()
        large_force = np.where(np.isin(owned, beam.rotation), np.inf, on_a_node)
        own = [OwnUnknowns(beam.beside, np.isin(owned, beam.rise), large_force)]

        subgrade = subgrade_modulus(building, domain, load)
        self.stiff_length = stiff_length(building, subgrade)
        self.piles: PileRows | None = None
        if rows:
            layout = PileLayout(rows, domain, found, first + len(beam.beside), beam.heads, building.level)
            self.piles = PileRows(layout, ground, beam.cap)
            self.couplings += self.piles.couplings
            own.append(self.piles.own(np.full(len(rows), min(on_a_node, load * building.length / len(rows)))))
        self.own = OwnUnknowns(*map(np.concatenate, zip(*own, strict=True)))

        self._contact: Contact | None = None
        if building.rests:
            is_held = self.piles is not None and self.piles.lateral.can_resist
            self._contact = Contact(
                beam, subgrade / PENETRATION, domain.case.analysis.regularisation, is_held
            )
            self.couplings += self._contact.couplings

    def pile_state(self, state: State) -> PileState:
        """The state of its piles, which it must have."""
        return state.kept[Foundation.name].piles

    def shape(self, state: State) -> Floats:
        """The beam's settlement, sideways movement, slope and curvature, in the rows of `Beam.shape`."""
        cast = state.kept[Foundation.name].cast
        return self.beam.shape(state.unknowns[: len(cast)] - cast, self.on_heads(state))

    def on_heads(self, state: State) -> Floats:
        """The force with which each row of piles holds the beam up, kN per metre out of the plane."""
        if self.piles is None:
            return np.zeros(0)
        return self.piles.head_force(self.pile_state(state)) / self.piles.layout.spacing

    def on_ground(self, state: State) -> Floats:
        """The force with which each of the ground's nodes holds up a beam that rests, kN/m."""
        assert self._contact
        return self._contact.support(state.unknowns, state.kept[Foundation.name].cast)

    def load(self, state: State, day: float | None = None) -> Floats:
        """The net load at each place of the `floor`, kPa, on the state's day or a later one."""
        day = state.day if day is None else day
        soil, uplift = self._on_the_floor(day, state, state.unknowns)
        loads = self.foundation.built(day) * self.floor.loads(day) if self.floor.is_loaded else 0.0
        return self.foundation.pressure(day) + loads + soil - uplift

    def uplift(self, state: State) -> float:
        """The mean pressure of the water under the floor, kPa."""
        return self.floor.mean(self._on_the_floor(state.day, state, state.unknowns).uplift)

    def contact_share(self, state: State) -> float:
        """The share of the beam's length that the ground bears on or, if that is more, of its load."""
        load = self.floor.mean(self.load(state)) * self.foundation.building.length
        if self._contact is None:  # a bonded beam has lost it once the ground hangs from the piles
            return float(not self.on_heads(state).sum() > load > 0)
        touches = self._contact.touches(state.unknowns, state.kept[Foundation.name].cast)
        borne = min(self.on_ground(state).sum() / load, 1.0) if load > 0 else 0.0
        return float(max(self.beam.widths.dot(touches) / self.beam.widths.sum(), borne))

    @override
    def first_state(self, state: State) -> _Kept:
        piles = self.piles.first_state(state) if self.piles else None
        none = np.zeros_like(self.beam.widths)
        return _Kept(
            state.unknowns,
            self._rise_outside(state),
            SpringLaw(none, none, none),
            piles,
            self._flooding(state),
        )

    @override
    def next_state(self, trial: TrialState, kept: _Kept) -> _Kept:
        if self._contact:
            kept = kept._replace(grip=self._contact.next_grip(trial, kept.cast, kept.grip))
        if self.piles and kept.piles:
            kept = kept._replace(piles=self.piles.next_state(trial, kept.piles))
        return kept._replace(pull=-self.floor.mean(self.load(trial.start, trial.day)))

    @override
    def add_loads(self, day: float, forces: Floats) -> None:
        forces[self.beam.over_ground] -= self.foundation.pressure(day) * self.beam.widths
        # A load acts on the ground's nodes, which only a bonded beam shares.
        if self._contact and self.floor.is_loaded:
            loads = self.foundation.built(day) * self.floor.on_nodes(self.floor.loads(day))
            forces[self.beam.over_ground] -= loads
            forces[self.beam.ground_rise] += loads

    @override
    def add_forces(self, trial: TrialState, forces: Floats) -> None:
        kept = trial.start.kept[Foundation.name]
        self.beam.add_forces(trial.unknowns, kept.cast, forces)
        if (pressures := self._on_the_floor(trial.day, trial.start, trial.unknowns)) is not self.floor.bare:
            forces[self.beam.over_ground] += self.floor.on_nodes(pressures.uplift - pressures.soil)
        if self.floor.is_covered:  # that soil stands on the ground's nodes, which are relieved of its weight
            soil, _ = self._on_the_floor(trial.day, trial.start, trial.unknowns, self.beam.ground_rise)
            forces[self.beam.ground_rise] += self.floor.on_nodes(soil)
        if self._contact:
            self._contact.add_forces(trial, kept.cast, kept.grip, forces)
        if self.piles:
            self.piles.add_forces(trial, kept.piles, forces)

    @override
    def add_constant_tangent(self, tangent: Tangent) -> None:
        self.beam.add_tangent(tangent)
        if self.piles:
            self.piles.add_constant_tangent(tangent)

    @override
    def add_tangent(self, trial: TrialState, tangent: Tangent) -> None:
        if self._buoyancy:
            is_lifted = self._on_the_floor(trial.day, trial.start, trial.unknowns).uplift > 0
            self._buoyancy.add_tangent(self.floor.on_nodes(WATER_UNIT_WEIGHT * is_lifted).clip(0), tangent)
        if self._contact:
            kept = trial.start.kept[Foundation.name]
            self._contact.add_tangent(trial, kept.cast, kept.grip, tangent)
        if self.piles:
            self.piles.add_tangent(trial, self.pile_state(trial.start), tangent)

    @override
    def readings(self, state: State) -> Sequence[float]:
        building, kept = self.foundation.building, state.kept[Foundation.name]
        ends = self.beam.rise[[0, -1]]
        rise = state.unknowns[ends] - kept.cast[ends]
        step = float(np.fmax(*(rise - self._rise_outside(state) + kept.outside)))
        load = self.floor.mean(self.load(state))
        of_beam = [step, load, self.uplift(state)]
        if self.piles is None:
            return of_beam + [0.0] * (len(self.foundation.columns) - len(of_beam))
        forces, peaks = self.piles.forces(kept.piles), self.piles.peaks(state.unknowns, kept.piles)
        weight = load * building.length * building.beam.spacing
        share = forces.head.sum() / weight if weight else 0.0
        largest = (forces.largest, peaks.stress, forces.tension, peaks.moment)
        return [*of_beam, share, *(values.max() for values in largest)]

    @override
    def warnings(self, state: State) -> Iterable[Caution]:
        building, beam = self.foundation.building, self.foundation.building.beam
        if beam.width < beam.spacing:
            yield assumption(
                "slab-assumed",
                f"A slab is assumed between the beams, which are {beam.width:g} m wide and "
                f"{beam.spacing:g} m apart: the building bears on the ground over its whole area. Beams "
                "with no slab would carry less and settle more.",
                "Put the slab's weight in building.pressure.",
            )
        if (flooding := self.floor.mean(state.kept[Foundation.name].flooding)) > 0:
            yield assumption(
                "begun-under-water",
                f"The building is begun under {flooding / WATER_UNIT_WEIGHT:.2f} m of water, and could "
                "float if it were pumped dry on that day. So the water is taken to stay inside, and to "
                "be pumped out as the building gains weight.",
                "To build it in the dry, lower ground.water_level.",
            )
        if self.floor.loads(building.day).any():
            yield assumption(
                "load-under-building",
                "A load already lies where the building is built. From the building's day on, that "
                "part of it bears on the beam.",
                "If it stands for ground under the building, give it as a fill.",
            )
        yield from self.piles.warnings() if self.piles else ()

    @override
    def failure(self, state: State, stalled: bool) -> AnalysisStopped | None:
        building = self.foundation.building
        day, pull = state.day, state.kept[Foundation.name].pull
        if stalled:
            # The steps that close in on a failure give up within a thousandth of the time so far.
            ahead = [day + wait for wait in (2 * INSTANT, state.step, 1e-3 * (day - building.day))]
            pull, day = max((-self.floor.mean(self.load(state, day)), day) for day in ahead)
        if pull <= 0:
            return None
        uplift = self.floor.mean(self._on_the_floor(day, state, state.unknowns).uplift)
        floats = uplift > 0
        if not (floats or building.rests):
            return None
        held = self._held_down(state)
        if pull <= usable(held, stalled):
            return None
        reason = (
            f"the building lifts off: it rests on the ground, and its piles hold down {held:.3g} kPa. "
            f"Lessen the uplift, or use more or longer piles. {IN_THE_CASE} the uplift is building.pressure."
        )
        if floats:
            of_piles = f" and {held:.3g} kPa from its piles" if held else ""
            reason = (
                f"the building floats: the water lifts it with {uplift:.1f} kPa, against a weight of "
                f"{uplift - pull:z.1f} kPa{of_piles}. "
                "Keep the water level down until it is heavier, or hold it down with piles. "
                f"{IN_THE_CASE} that level is ground.water_level. If "
                "building.pressure already allows for the water, set building.uplift = false."
            )
        return AnalysisStopped(state.day, (sum(building.x) / 2, building.level), reason)

    def _held_down(self, state: State) -> float:
        """The uplift that the friction on its piles can resist, kPa."""
        length = self.foundation.building.length
        return float(self.piles.shaft_limit(state.points).sum() / length) if self.piles else 0.0

    def _flooding(self, state: State) -> Floats:
        day = state.day + 2 * INSTANT
        soil, uplift = self.floor.pressures(state.day, state, self._cast_levels)
        weight = self.foundation.pressure(day) + self.floor.mean(soil + self.floor.loads(day))
        floats = self.floor.mean(uplift) > SAFE_TO_PUMP * (weight + self._held_down(state))
        return uplift * (floats and self.foundation.progress(day) < 1)

    def _on_the_floor(
        self, day: float, state: State, unknowns: Floats, rises: Ints | None = None
    ) -> FloorPressures:
        """Where the floor has moved with the unknowns `rises`, by default the beam's."""
        levels, rises = self._cast_levels, self.beam.over_ground if rises is None else rises
        kept = state.kept[Foundation.name]
        if self._sinks:
            felt = min(self.foundation.progress(day) / HEAVY_ENOUGH, 1.0) if self._is_empty else 1.0
            levels = levels + felt * (unknowns[rises] - kept.cast[rises])
        if (pressures := self.floor.pressures(day, state, levels)) is self.floor.bare:
            return pressures
        uplift = np.maximum(pressures.uplift - kept.flooding * (1 - self.foundation.progress(day)), 0)
        built = self.foundation.built(day)
        return FloorPressures(built * pressures.soil, built * uplift)

    def _rise_outside(self, state: State) -> Floats:
        return self._top.value_at(self._outside, state.nodal[:, Y])
