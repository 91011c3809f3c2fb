"""Warnings for a group that lies outside the range of the elastic method."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from softsettle.foundations.pile_group.cap import SWAY_Y, TILT_Y, TWIST, Cap
from softsettle.foundations.pile_group.group import Group
from softsettle.foundations.pile_group.result import PileGroupResult
from softsettle.foundations.pile_group.series import TOLERANCE
from softsettle.wording.amounts import rounded
from softsettle.wording.cautions import Caution, assumption, decision, numerics

MIN_SPACING_RATIO = 1.5
BREAKDOWN_SPACING_RATIO = 1.3
MAX_POISSON = 0.45
MIN_SLENDERNESS = 4.0
MAX_STIFFNESS_RATIO = 0.1
MIN_SHEAR_MODULUS_KPA = 500.0
MAX_MOVEMENT_RATIO = 0.01


def warnings_for(result: PileGroupResult, cap: Cap) -> Iterator[Caution]:
    """Where the soil, the layout, the series or the loads go beyond what the elastic method covers."""
    yield from _soil(cap.group)
    yield from _geometry(cap.group)
    yield from _series(result, cap)
    if result.loaded:
        yield from _load_path(result, cap)
        yield from _response(result, cap.group)


def _soil(group: Group) -> Iterator[Caution]:
    soil = group.soil
    if soil.nu > MAX_POISSON:
        yield decision(
            "poisson-too-high",
            f"Poisson's ratio is {soil.nu:g}. Above {MAX_POISSON} the method overstates vertical "
            "stiffness, without bound towards 0.5.",
            f"Use {MAX_POISSON} for undrained clay.",
        )
    if soil.shear_modulus < MIN_SHEAR_MODULUS_KPA:
        yield decision(
            "input-doubtful",
            f"A shear modulus of {soil.shear_modulus:g} kPa is below that of very soft clay.",
            f'If MPa was meant, write "{soil.shear_modulus:g} MPa".',
        )
    if (ratio := group.stiffness_ratio.max()) > MAX_STIFFNESS_RATIO:
        yield decision(
            "pile-too-soft",
            f"The soil's shear modulus is {ratio:.2g} times a pile's Young's modulus. Above "
            f"{MAX_STIFFNESS_RATIO} the pile does not act as a beam.",
            "Check that both are in kPa.",
        )


def _geometry(group: Group) -> Iterator[Caution]:
    spacing = group.distance / (group.radius[:, None] + group.radius)
    if spacing.min() < MIN_SPACING_RATIO - 1e-9:
        i, j = np.unravel_index(spacing.round(9).argmin(), spacing.shape)
        effect = (
            "It breaks down for piles so close: do not rely on the horizontal shares or the bending moments."
            if spacing.min() < BREAKDOWN_SPACING_RATIO
            else "It overstates the differences between the shares of close piles."
        )
        yield decision(
            "piles-too-close",
            f"Piles {i + 1} and {j + 1} have a spacing of {spacing.min():.2f} diameters, under the "
            f"method's limit of {MIN_SPACING_RATIO}. {effect}",
        )
    if (slenderness := group.soil.thickness / (2 * group.radius.max())) < MIN_SLENDERNESS:
        yield assumption(
            "pile-stocky",
            f"A pile is only {slenderness:.1f} diameters long. Its shear deformation is left out, so "
            "the sway is too small.",
        )


def _series(result: PileGroupResult, cap: Cap) -> Iterator[Caution]:
    if (change := max(cap.axial.series.change, cap.lateral.series.change)) > 100 * TOLERANCE:
        yield numerics(
            "series-cut-off",
            f"The series was cut off at {result.terms:,} terms while still changing by {change:.1%}.",
        )
    if min(share.min() for share in result.shares) < 0:
        yield assumption(
            "sheltered-pile",
            "A sheltered pile has a negative share of the load. Do not design it for so little.",
        )


def _load_path(result: PileGroupResult, cap: Cap) -> Iterator[Caution]:
    loads, group = result.case.loads, cap.group
    offset = float(np.linalg.norm(group.centre - loads.at))
    if "at" not in loads.model_fields_set and offset > 0.1 * group.reach:
        x, y = group.centre
        yield decision(
            "loads-off-centre",
            f"The loads act at the origin, {offset:.3g} m from the centre of the piles at [{x:z.2f}, "
            f"{y:z.2f}].",
            "Set loads.at to move them, or to confirm it.",
        )
    if result.case.cap == "guided" and _guides_carry_load(result, cap):
        yield decision(
            "guides-carry-load",
            "The plan is not symmetric about the line of the loads, so the cap's guides carry load.",
            'Unless something really holds it against sway along y, roll and twist, set cap = "free".',
        )


def _guides_carry_load(result: PileGroupResult, cap: Cap) -> bool:
    scale = np.repeat([1.0, 1 / cap.group.reach], 3)
    reaction = scale * (result.cap_stiffness @ np.array(astuple(result.cap)))
    return bool(np.abs(reaction[[SWAY_Y, TILT_Y, TWIST]]).max() > 1e-6 * np.abs(reaction).max())


def _response(result: PileGroupResult, group: Group) -> Iterator[Caution]:
    axial, (unit, size) = result.profiles.axial_kN[:, 0], result.force_unit
    if pulled := np.count_nonzero(axial < -0.5):
        yield decision(
            "piles-in-tension",
            f"There is tension in {pulled} of the piles, up to {rounded(-axial.min() / size)} {unit}. The "
            "method takes the tips as anchored to the base, so their resistance to uplift needs checking.",
        )
    sway = np.linalg.norm(result.profiles.deflection_m[..., 0], axis=1)
    ratio = np.max(np.maximum(sway, np.abs(result.settlement_m)) / (2 * group.radius))
    if ratio > MAX_MOVEMENT_RATIO:
        yield decision(
            "beyond-elastic",
            f"A pile head moves by {ratio:.1%} of its diameter. Beyond about {MAX_MOVEMENT_RATIO:.0%} "
            "soil yields or parts from the pile, so expect more movement than this elastic answer.",
        )
