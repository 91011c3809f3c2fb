"""The building in a result: its beam, its piles and its frame."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, ClassVar

import numpy as np
from typing_extensions import override

from softsettle.results.summary import factor_text, length_text
from softsettle.results.works import Compared, Footing, WorkSummary, final_and_peak
from softsettle.wording.amounts import ratio_text, stress_text
from softsettle.works.piles.findings import is_bent, moment_text, tension_text

_BENDING = ("relative_settlement_rad", "stress_kPa")


class BuildingSummary(WorkSummary):
    """Its columns of the history belong to `beam`, `piles` and `frame`."""

    place = 50
    settlements = ("start_m", "end_m")
    words: ClassVar = {
        "start_m": ("left end", "m"),
        "end_m": ("right end", "m"),
        "sag_m": ("sag", "m"),
        "relative_settlement_rad": ("relative settlement", "rad"),
        "stress_kPa": ("largest stress", "kPa"),
        "step_m": ("step", "m"),
    }

    @override
    def entries(self) -> dict[str, Any]:
        if (building := self.case.building) is None:
            return {}
        owners = ["beam", *["frame"] * bool(building.frame), *["piles"] * building.has_real_piles]
        return {owner: final_and_peak(self.result, owner) for owner in owners}

    @override
    def lines(self) -> Iterator[str]:
        entries = self.entries()
        if (beam := entries.get("beam")) is None:
            return
        final, peak, day = beam["final"], beam["peak"], beam["peak_day"]
        if final.get("start_m") is None:
            yield "Beam: not yet in place."
            return
        has_axial = peak["stress_kPa"] > peak.get("bending_stress_kPa", np.inf) + 0.5
        stress_name = "bending plus axial stress" if has_axial else "bending stress"
        yield (
            f"Beam: since it was built, its left end has {_movement_text(final['start_m'])} "
            f"and its right end has {_movement_text(final['end_m'])}."
        )
        yield (
            f"Beam, at worst: relative settlement {ratio_text(peak['relative_settlement_rad'])} "
            f"{self.when(day['relative_settlement_rad'])}, sag {length_text(peak['sag_m'])}, {stress_name} "
            f"{stress_text(peak['stress_kPa'])} {self.when(day['stress_kPa'])}."
        )
        if (factor := peak.get("bearing_factor")) is not None:
            yield f"Lowest bearing factor: {factor_text(factor)}, {self.when(day['bearing_factor'])}."
        piles = entries.get("piles")
        if piles and (factor := piles["peak"].get("bearing_factor")) is not None:
            moment = self.when(piles["peak_day"]["bearing_factor"])
            yield f"Lowest bearing factor of the piles alone: {factor_text(factor)}, {moment}."
        if (uplift := peak.get("uplift_kPa") or 0.0) >= 0.5:
            yield f"Water lifts the building with up to {uplift:.1f} kPa {self.when(day['uplift_kPa'])}."
        if (step := peak.get("step_m") or 0.0) >= 5e-4:
            yield f"The ground a metre outside the beam settles up to {length_text(step)} more than its end."
        if (dip := -(final.get("step_m") or 0.0)) >= 5e-4:
            yield f"Both ends of the beam finish {length_text(dip)} or more below the ground a metre outside."
        if piles and piles["peak"]["stress_kPa"]:
            force, start = piles["peak"]["max_force_kN"], self.case.time.start
            yield (
                f"Piles: their heads end with {100 * piles['final']['share']:.0f} % of the building's load. "
                f"Largest force {force:,.0f} kN {self.when(piles['peak_day']['max_force_kN'])}, stress "
                f"{stress_text(piles['peak']['stress_kPa'])}."
                + tension_text(piles, start)
                + moment_text(piles, start)
            )
        if frame := entries.get("frame"):
            stress, worst = frame["peak"]["stress_kPa"], frame["peak_day"]["stress_kPa"]
            yield f"Frame, at worst: stress from settlement {stress_text(stress)} {self.when(worst)}."

    @override
    def compared(self, small_movement: float) -> Iterator[Compared]:
        if building := self.case.building:
            yield from (Compared("beam", quantity) for quantity in (*self.settlements, "sag_m", *_BENDING))
            yield Compared("beam", "step_m", small_movement)
            yield from [Compared("piles", "max_force_kN")] * building.has_real_piles
            yield from [Compared("piles", "moment_kNm")] * is_bent(self.result, "piles")
            yield from [Compared("frame", "stress_kPa")] * bool(building.frame)

    @override
    def banded(self) -> Iterator[str]:
        if building := self.case.building:
            yield from (f"beam.{quantity}" for quantity in (*self.settlements, *_BENDING))
            yield from ["piles.max_force_kN"] * bool(building.pile_rows())
            yield from ["piles.moment_kNm"] * is_bent(self.result, "piles")

    @override
    def footings(self) -> Iterator[Footing]:
        if building := self.case.building:
            yield Footing("building", "beam.bearing_factor", (sum(building.x) / 2, building.level), "overall")

    @override
    def extents(self, handover: float) -> Iterable[tuple[tuple[float, float], bool]]:
        return [(self.case.building.x, True)] if self.case.building else []


def _movement_text(settlement: float) -> str:
    return f"{'risen' if settlement <= -5e-5 else 'settled'} {length_text(abs(settlement))}"
