"""Warnings for a tower foundation that lies outside the range of the method."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

from softsettle.foundations.tower.case import TowerCase
from softsettle.foundations.tower.checks import FRICTION_IN_COMPRESSION, check_foundation
from softsettle.foundations.tower.result import TowerStudy
from softsettle.foundations.tower.sway import sway_of
from softsettle.io.faults import listed
from softsettle.io.schema import values_of
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.wording.amounts import rounded
from softsettle.wording.cautions import Caution, assumption, decision

BEARING_N = 50
MAX_FRICTION_KPA = 200.0
MIN_CONCRETE_E_KPA = 5e6
LONG_PILE_BETA_L = 3.0
MIN_LAYER_CORRELATION_LENGTHS = 5.0


def warnings_for(study: TowerStudy) -> Iterator[Caution]:
    """Where the inputs or the designs found go beyond what the method covers."""
    yield from _materials(study.case)
    yield from _short_piles(study)
    yield from _crust(study)
    yield from _fixing_moment(study)
    yield from _edges(study)
    yield from _reliability(study)


def _materials(case: TowerCase) -> Iterator[Caution]:
    ground, concrete = case.ground, case.concrete
    if ground.tip_N < BEARING_N:
        yield decision(
            "bearing-layer-weak",
            f"The SPT value at the tips is {ground.tip_N:g}, but the method is for a bearing layer with "
            f"a value of {BEARING_N} or more. Settlement is not checked.",
        )
    if ground.tip_N > 2 * BEARING_N:
        yield decision(
            "end-bearing-uncapped",
            f"End bearing grows with the SPT value at the tips, {ground.tip_N:g}, without limit.",
            "Cap tip_N as your code requires.",
        )
    for number, layer in enumerate(ground.layers, start=1):
        if (friction := FRICTION_IN_COMPRESSION[layer.kind] * layer.N) > MAX_FRICTION_KPA:
            yield decision(
                "shaft-friction-uncapped",
                f"Layer {number} gets {friction:.0f} kPa of shaft friction from its SPT value, {layer.N:g}. "
                "The method sets no upper limit.",
                "Lower N to the one in your code.",
            )
        if layer.unit_weight < WATER_UNIT_WEIGHT:
            yield decision(
                "input-doubtful",
                f"Layer {number} is lighter than water.",
                "Give its total unit weight, in kN/m3.",
            )
    if concrete.unit_weight < WATER_UNIT_WEIGHT:
        yield decision(
            "input-doubtful", "The concrete is lighter than water.", "Give its total unit weight, in kN/m3."
        )
    if concrete.E < MIN_CONCRETE_E_KPA:
        yield decision(
            "input-doubtful",
            f"A modulus of {concrete.E:,.0f} kPa is too low for concrete.",
            'Give it in kPa, or as text such as "21 GPa".',
        )


def _short_piles(study: TowerStudy) -> Iterator[Caution]:
    foundations = [choice.foundation(study.case) for choice in study.optima]
    lengths = {one.piles: sway_of(one).beta_per_m * one.length for one in foundations}
    short = {piles: length for piles, length in lengths.items() if length < LONG_PILE_BETA_L}
    if short and study.case.loads.shear:
        yield assumption(
            "piles-not-long",
            f"With {_counts(short)}, the piles are shorter than the formula for sway assumes. Unless "
            "firmer ground holds their lower part, they sway more.",
            f"Chang's formula needs beta L = {LONG_PILE_BETA_L:g}; the least is {min(short.values()):.1f}.",
        )


def _crust(study: TowerStudy) -> Iterator[Caution]:
    case = study.case
    if case.ground.lateral_N == "top":
        averaged = case.replace(ground=case.ground.replace(lateral_N="mean"))
        ratios = {
            one.piles: sway_of(one.foundation(averaged)).N / case.ground.layers[0].N for one in study.optima
        }
        if softer := [piles for piles, ratio in ratios.items() if ratio < 0.99]:
            warning = decision(
                "soft-under-crust",
                f"With {_counts(softer)}, softer ground lies close under the top layer, so the sway is "
                "understated.",
                'It is within 1/beta of the heads. Set lateral_N = "mean".',
            )
            yield _ranked_for(study, softer, warning)


def _fixing_moment(study: TowerStudy) -> Iterator[Caution]:
    case, loads = study.case, study.case.loads
    added = {}
    for choice in study.optima:
        moment = loads.shear / (2 * sway_of(choice.foundation(case)).beta_per_m)
        bent = case.model_copy(update={"loads": loads.model_copy(update={"moment": loads.moment + moment})})
        checks = check_foundation(bent, choice.piles, choice.width_m, choice.diameter_m)
        if max(checks["pile_compression"].utilisation, checks["pile_uplift"].utilisation) > 1:
            added[choice.piles] = moment
    if added:
        warning = decision(
            "fixing-moment-left-out",
            f"With {_counts(added)}, the outer piles fail once the footing also carries the moments of "
            f"the fixed heads, up to {rounded(max(added.values()))} kN m. The method leaves these out.",
            "They are Q/(2 beta). Add them to loads.moment if it does not yet include them.",
        )
        yield _ranked_for(study, added, warning)


def _edges(study: TowerStudy) -> Iterator[Caution]:
    for name in ("width", "diameter"):
        sizes = values_of(getattr(study.case.design, name))
        for end, size in (("smallest", sizes[0]), ("largest", sizes[-1])):
            there = [choice.piles for choice in study.optima if getattr(choice, f"{name}_m") == size]
            if there and len(sizes) > 2:
                yield assumption(
                    "optimum-at-an-end",
                    f"With {_counts(there)} the optimum has the {end} {name} tried, {size:g} m. A wider "
                    "range may hold a cheaper design.",
                )


def _reliability(study: TowerStudy) -> Iterator[Caution]:
    case = study.case
    if case.reliability is None:
        return
    if (factor := case.design.limits.safety_factor) is not None:
        yield assumption(
            "safety-factor-unused",
            f"The safety factor of {factor:g} is not applied: the reliability index takes its place.",
        )
    if not any(layer.N_deviation for layer in case.ground.layers):
        yield decision(
            "no-scatter",
            "No layer has any scatter in its SPT value, so the shaft has no margin of safety.",
        )
    thin = MIN_LAYER_CORRELATION_LENGTHS * case.reliability.correlation_length
    if any(
        a.kind == b.kind and max(a.thickness, b.thickness) < thin for a, b in pairwise(case.ground.layers)
    ):
        yield decision(
            "layers-divided",
            f"Neighbouring layers of one kind are under {thin:.3g} m thick. Layers count as "
            "independent, so dividing a stratum overstates the index.",
            "Give each stratum as one layer.",
        )
    failing = [c.piles for c in study.optima if any(check.utilisation > 1 for check in c.checks.values())]
    if failing:
        warning = decision(
            "block-check-missed",
            f"With {_counts(failing)} the optimum misses the reliability index as a block, a check that "
            "the paper omits from this form.",
            "Set reliability.check_block = true to require it.",
        )
        yield _ranked_for(study, failing, warning)
    yield assumption(
        "index-covers-n-only",
        "The reliability index covers the scatter of the SPT values alone, and not that of the loads or "
        "of the rules that turn them into resistance.",
        "Check the chosen design against your code's factors as well.",
    )


def _ranked_for(study: TowerStudy, piles: Iterable[int], warning: Caution) -> Caution:
    """A doubt about other numbers of piles than the optimum's does not change the decision."""
    if study.optimum and study.optimum.piles in piles:
        return warning
    return assumption("other-design-doubtful", warning.statement, warning.cure)


def _counts(piles: Iterable[int]) -> str:
    return f"{listed(map(str, piles))} piles"
