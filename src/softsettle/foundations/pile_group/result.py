"""What the analysis of a pile group finds."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from softsettle.arrays import Floats
from softsettle.foundations.pile_group.case import PileGroupCase
from softsettle.io.files import saves_results, write_csv, write_summary
from softsettle.io.schema import typed_unit
from softsettle.wording.amounts import counted, ratio_text, rounded
from softsettle.wording.cautions import Caution
from softsettle.wording.verdict import Unit

Value = TypeVar("Value")


class ByAxis(NamedTuple, Generic[Value]):
    """For a cap that is moved along each axis in turn, and held from turning."""

    x: Value
    y: Value
    z: Value


@dataclass(frozen=True)
class CapMovement:
    """At the point of the loads, and in their senses."""

    horizontal_m: float
    horizontal_y_m: float
    settlement_m: float
    rotation_rad: float
    rotation_y_rad: float
    twist_rad: float


@dataclass(frozen=True)
class Profiles:
    """Down the piles: [pile, depth], or [pile, axis, depth] with the axes x and y. The heads come first.

    Compression is positive. Shear and moment are what the part above applies to the part below, in the senses
    of the cap's loads.
    """

    depth_m: Floats
    axial_kN: Floats
    deflection_m: Floats
    shear_kN: Floats
    moment_kNm: Floats

    @property
    def resultant_moment_kNm(self) -> Floats:
        """The size of the bending moment, from its two components. It is never negative."""
        return np.hypot(self.moment_kNm[:, 0], self.moment_kNm[:, 1])


@dataclass(frozen=True)
class PileGroupResult:
    """`shares` are each pile's part of the load, and sum to one. `settlement_m` is that of each head.

    `cap_stiffness` is 6 x 6, in kN, m and radians, with rows and columns in the order of `CapMovement`.
    """

    case: PileGroupCase
    efficiency: ByAxis[float]
    shares: ByAxis[Floats]
    stiffness_kN_per_m: ByAxis[float]
    cap_stiffness: Floats
    cap: CapMovement
    settlement_m: Floats
    profiles: Profiles
    terms: int
    warnings: tuple[Caution, ...] = ()

    @property
    def loaded(self) -> bool:
        """Whether the case's loads move the cap at all."""
        return any(asdict(self.cap).values())

    def pile_table(self) -> dict[str, Any]:
        """The columns of piles.csv."""
        plan, along = self.case.piles.plan(), self.profiles
        moment = along.resultant_moment_kNm
        return {
            "pile": range(1, len(plan) + 1),
            "x_m": [pile.x for pile in plan],
            "y_m": [pile.y for pile in plan],
            "diameter_m": [pile.diameter for pile in plan],
            **{f"share_{axis}": share for axis, share in self.shares._asdict().items()},
            "settlement_m": self.settlement_m,
            "axial_kN": along.axial_kN[:, 0],
            **_by_axis("shear_{}_kN", along.shear_kN[..., 0]),
            **_by_axis("head_moment_{}_kNm", along.moment_kNm[..., 0]),
            "largest_moment_kNm": moment.max(axis=1),
            "largest_moment_depth_m": along.depth_m[moment.argmax(axis=1)],
        }

    def profile_table(self) -> dict[str, Any]:
        """The columns of profiles.csv."""
        along = self.profiles
        piles, depths = along.axial_kN.shape
        return {
            "pile": np.repeat(np.arange(1, piles + 1), depths),
            "depth_m": np.tile(along.depth_m, piles),
            "axial_kN": along.axial_kN.ravel(),
            **_by_axis("deflection_{}_m", along.deflection_m),
            **_by_axis("shear_{}_kN", along.shear_kN),
            **_by_axis("moment_{}_kNm", along.moment_kNm),
        }

    def summary(self) -> dict[str, Any]:
        """What summary.json holds, with units in the keys."""
        table = self.pile_table()
        return {
            "title": self.case.title,
            "efficiency": self.efficiency._asdict(),
            "stiffness_kN_per_m": self.stiffness_kN_per_m._asdict(),
            "cap": asdict(self.cap),
            "cap_stiffness": self.cap_stiffness,
            "piles": [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)],
            "terms": self.terms,
            "warnings": self.warnings,
        }

    @saves_results
    def save(self, folder: str | Path) -> None:
        """Write piles.csv, profiles.csv and summary.json."""
        write_csv(Path(folder, "piles.csv"), self.pile_table())
        write_csv(Path(folder, "profiles.csv"), self.profile_table())
        write_summary(Path(folder), self.summary())

    def answer(self) -> list[str]:
        """The findings in a few sentences."""
        count, efficiency = len(self.settlement_m), self.efficiency
        most = ByAxis(*(count * share.max() for share in self.shares))
        lines = [
            f"Efficiency of {counted(count, 'pile')}: {efficiency.x:.2f} along x,"
            f" {efficiency.y:.2f} along y, {efficiency.z:.2f} vertically. That is the stiffness of the group"
            " over that of the same piles far apart.",
            f"The most loaded pile carries {most.x:.2f} times the mean load along x, {most.y:.2f} times"
            f" along y, and {most.z:.2f} times vertically.",
        ]
        return [self._cap_movement(), self._pile_forces(), *lines] if self.loaded else lines

    @property
    def force_unit(self) -> Unit:
        """That in which the loads were typed, or else kN."""
        typed = (typed_unit(self.case, ("loads", key), "kN") for key in ("vertical", "horizontal"))
        return next(filter(None, typed), Unit("kN"))

    def _cap_movement(self) -> str:
        movements = list(asdict(self.cap).values())
        sway, side, settlement = (f"{rounded(round(1000 * metres, 2), 2)} mm" for metres in movements[:3])
        tilt, roll, twist = ("-" * (angle < -1e-5) + ratio_text(angle) for angle in movements[3:])
        text = f"The cap sways {sway}, settles {settlement} and rotates by {tilt}."
        if self.cap.horizontal_y_m or self.cap.rotation_y_rad or self.cap.twist_rad:
            text += f" Along y it sways {side} and rotates by {roll}; it twists by {twist}."
        return text

    def _pile_forces(self) -> str:
        axial, moment = self.profiles.axial_kN[:, 0], self.profiles.resultant_moment_kNm
        pile, level = np.unravel_index(moment.round(6).argmax(), moment.shape)
        unit, size = self.force_unit
        least, most = (rounded(round(force, 1) / size) for force in (axial.min(), axial.max()))
        text = f"The axial force at the heads is from {least} to {most} {unit}"
        text += ", where tension is negative." if least.startswith("-") else "."
        if moment.max() >= 0.05:
            depth = self.profiles.depth_m[level]
            text += f" The largest moment is {rounded(moment.max() / size)} {unit} m, in pile {pile + 1} "
            text += f"at {depth:.1f} m depth." if level else "at its head."
        return text


def _by_axis(name: str, values: Floats) -> dict[str, Floats]:
    return {name.format(axis): values[:, i].ravel() for i, axis in enumerate("xy")}
