"""What a run finds of each zone of columns, and its warnings about them."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from typing_extensions import override

from softsettle.arrays import Flags
from softsettle.case.materials import MohrCoulomb
from softsettle.case.model import Case
from softsettle.case.strength import ELASTIC_STRENGTH, strength_of
from softsettle.constitutive.law import PLASTIC_SHEAR
from softsettle.fem.boundary import Top
from softsettle.fem.domain import Domain
from softsettle.fem.model import Model
from softsettle.fem.state import State
from softsettle.mesh.chords import cells_on
from softsettle.mesh.mesh import Mesh
from softsettle.results.result import Result
from softsettle.simulation.recorder import Recorder
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.works.columns.findings import COLUMNS, ColumnLoads, Sharing, priebe_factor
from softsettle.works.columns.reach import heads
from softsettle.works.columns.table import CEMENTED, Columns, is_cemented

CRUSHING_STRAIN = 0.01  # plastic; cemented soil passes its peak at about this strain
CRUSHED_SHARE = 0.02  # of the columns' volume; less is found at any corner of a load
_SAMPLES = 200


class ColumnLog(Recorder):
    """It works from the history and the last state, so it reads no step."""

    @classmethod
    @override
    def of(cls, model: Model) -> list[Recorder]:
        return [cls(model)] if model.case.columns else []

    @classmethod
    @override
    def foreseen(cls, case: Case, mesh: Mesh, domain: Domain | None) -> Iterator[Caution]:
        for zone in case.columns:
            if zone.day < case.time.end:
                yield from _arching(case, mesh, zone)
                yield from _assumed_strength(case, zone)

    @override
    def added_to(self, result: Result, last: State) -> Result:
        zones = self._model.case.columns
        result = result.with_finding(COLUMNS, {zone.name: _loads(result, zone) for zone in zones})
        return result.with_warnings(warning for zone in zones for warning in self._crushing(zone, last))

    def _crushing(self, zone: Columns, last: State) -> Iterator[Caution]:
        material, kept = self._model.case.materials[zone.material], last.kept.get(zone.name)
        if not (kept and is_cemented(material)):
            return
        volume = self._model.geometry.volume[kept.points]
        crushed = volume[kept.variables[0, :, PLASTIC_SHEAR] > CRUSHING_STRAIN].sum()
        if crushed > CRUSHED_SHARE * volume.sum():
            yield decision(
                "columns-crushed",
                f"The columns {zone.name} are crushed along {100 * crushed / volume.sum():.0f} % of their "
                "length. The analysis lets them keep their strength, but mixed soil is brittle and loses "
                "some, so the ground may settle more.",
                "Set them closer, or make them wider or stronger.",
            )


def _loads(result: Result, zone: Columns) -> ColumnLoads | None:
    days, history = result.history["day"], result.history
    stress, ratio, share = (
        history[f"{zone.name}.{key}"] for key in ("stress_kPa", "stress_ratio", "load_share")
    )
    if np.isnan(stress).all():
        return None

    def sharing(row: int) -> Sharing:
        is_loaded = not math.isnan(ratio[row])
        shared = (float(ratio[row]), float(share[row])) if is_loaded else (None, None)
        return Sharing(float(days[row]), float(stress[row]), *shared)

    material, area = result.case.materials[zone.material], zone.area_ratio
    peak, final = sharing(int(np.nanargmax(stress))), sharing(np.flatnonzero(~np.isnan(stress))[-1])
    phi = material.phi if isinstance(material, MohrCoulomb) and not is_cemented(material) else 0.0
    return ColumnLoads(
        area_ratio=area,
        drains=not material.consolidates,
        peak=peak,
        final=final,
        improvement=None if peak.stress_ratio is None else 1 + area * (peak.stress_ratio - 1),
        priebe_improvement=priebe_factor(area, phi) if phi else None,
    )


def _arching(case: Case, mesh: Mesh, zone: Columns) -> Iterator[Caution]:
    """The finished fill is judged where it is thickest, and under each load. A building needs no arch."""
    left, right = np.clip(zone.x, mesh.nodes[:, 0].min(), mesh.nodes[:, 0].max())
    x = np.linspace(left, right, 2 * _SAMPLES + 1)[1::2]
    finished = Top(mesh.nodes, mesh.cells[cells_on(mesh, case.time.end)])
    cover = np.maximum(finished.value_at(x, mesh.nodes[:, 1]) - heads(zone, mesh, x), 0.0)

    def within(stretch: tuple[float, float]) -> Flags:
        return (stretch[0] <= x) & (x <= stretch[1])

    is_open = ~within(case.building.x) if case.building else np.ones(len(x), dtype=bool)
    loaded = [within(stretch) for work in case.works for stretch, _ in work.surface_loads]
    stretches = [part & is_open for part in (cover > 0.01, *loaded)]
    thickness = min((cover[part].max() for part in stretches if part.any()), default=math.inf)
    if thickness < zone.clear_gap - 0.005:
        yield decision(
            "columns-no-arching",
            f"The fill over the columns {zone.name} is {thickness:.2f} m thick, and the clear gap between "
            f"them is {zone.clear_gap:.2f} m. So thin a fill may not arch, and then settles between the "
            "columns. The analysis assumes that column and soil settle alike.",
            "Set the columns closer, thicken the fill, or span them with a slab or a reinforced platform.",
        )


def _assumed_strength(case: Case, zone: Columns) -> Iterator[Caution]:
    strength = strength_of(zone.material, case.materials[zone.material], case.stability)
    if strength is ELASTIC_STRENGTH:
        yield assumption(
            "columns-elastic",
            f"The columns {zone.name} are elastic, so they never bulge or crush. Checks of slip and bearing "
            f"take them as sand with a friction angle of {ELASTIC_STRENGTH.phi:g} degrees.",
            'Give their material model = "mohr-coulomb".',
        )
    elif strength and strength.c >= CEMENTED:
        yield assumption(
            "columns-in-shear",
            f"Checks of slip and bearing take the columns {zone.name} to shear through, at "
            f"{strength.c:g} kPa. Single mixed columns under a slope may bend or tilt at a far lower load.",
            f"Join them into walls there, or give {zone.material} a lower c in [stability.strength].",
        )
