"""Warnings about inputs of a ground improvement study that do less, or other, than they may seem to."""

from __future__ import annotations

from collections.abc import Iterator

from softsettle.foundations.improve.case import Berm, ImproveCase, SandPiles
from softsettle.foundations.improve.judge import Judge
from softsettle.foundations.improve.treatment import CLAY_PHI, is_clay
from softsettle.foundations.slip.analysis import search_of
from softsettle.io.faults import listed
from softsettle.slip.search import QUICK
from softsettle.wording.cautions import Caution, assumption, decision


def input_warnings(case: ImproveCase, judge: Judge) -> Iterator[Caution]:
    """About a stress ratio that goes unused, and how the berm was drawn."""
    treatment, berm = case.improve.treatment, case.improve.berm
    if isinstance(treatment, SandPiles) and (treatment.stress_ratio or 1) > 1:
        soils = {layer.material: case.materials[layer.material] for layer in case.ground.layers}
        if sands := [name for name, soil in soils.items() if not (soil.rigid or is_clay(soil))]:
            yield assumption(
                "stress-ratio-unused",
                f"The stress ratio of the sand piles is not used in {listed(sands, 'and')}: it applies "
                f"only to clay, which has cohesion and a friction angle under {CLAY_PHI:g} degrees.",
            )
    if berm and case.improve.variables["berm_m"][-1] > 0:
        yield from _berm_shape(berm, judge.layout.berm_lean)
        yield from _berm_slope(case, berm, judge)


def _berm_shape(berm: Berm, lean: float | None) -> Iterator[Caution]:
    if lean is None:
        yield assumption(
            "berm-stands-free",
            f"The berm stands free: no slope behind x = {berm.x:g} m rises to its crest, so its back "
            "slopes as its front does.",
            "Check improve.berm.x, side and height.",
        )
    elif lean >= 0.01:
        yield assumption(
            "berm-leans",
            f"The berm leans on the slope: its crest also runs {lean:.3g} m back from x = {berm.x:g} m, "
            "and any charge for the berm includes that.",
        )


def _berm_slope(case: ImproveCase, berm: Berm, judge: Judge) -> Iterator[Caution]:
    """A berm whose own side is below the target would be passed over in silence, however long it is."""
    largest = {name: values[-1] for name, values in case.improve.variables.items()}
    side = 1 if berm.side == "right" else -1
    shoulder, run = berm.x + side * largest["berm_m"], side * (berm.slope + 1) * berm.height
    low, high = sorted((shoulder - side * min(abs(run), largest["berm_m"]), shoulder + run))
    settings = case.slip.replace(left=(low, high), right=(low, high))
    circle = search_of(judge.layout.section(judge.layout.as_built(largest)), settings).critical(QUICK)
    if circle and circle.safety_factor < judge.target:
        yield decision(
            "berm-side-unsafe",
            f"At its longest, the berm's own side has a safety factor of {circle.safety_factor:.2f}, "
            "which is below the target.",
            "Flatten improve.berm.slope, or lower its height.",
        )
