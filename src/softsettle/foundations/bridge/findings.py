"""A bridge study in words, as a summary and as a table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from softsettle.foundations.amounts import chance_text, cost_text
from softsettle.foundations.bridge.case import BridgeCase
from softsettle.foundations.bridge.pier import Portal
from softsettle.foundations.bridge.piles import pile_of
from softsettle.foundations.bridge.risk import Assessment, Estimate
from softsettle.foundations.bridge.study import BridgeStudy
from softsettle.foundations.bridge.uncoupled import fixed_head_sway, safety_factor
from softsettle.io.schema import typed_unit
from softsettle.wording.amounts import rounded
from softsettle.wording.cautions import Caution, assumption, decision, numerics
from softsettle.wording.verdict import Criterion, Unit

_LONG_PILE = 3.0
"""The least beta times length for which Chang's springs hold."""
_BEARING_N = 30
_FREQUENT_FAILURE = 0.01
_UNSEEN = 3
"""At 95 % confidence, an event that no sample met is rarer than this many in all the samples."""

NOT_CHECKED = (
    "Not checked: buckling, fatigue, the piles' own stresses and the footings' strength; group effects, "
    "consolidation, negative skin friction and earthquakes."
)


def answer(study: BridgeStudy) -> list[str]:
    """The result in a few lines, the first being the headline."""
    best, samples = study.optimum, study.case.uncertainty.samples
    if best is None:
        return _no_design(study)
    jacking, failure, yielding = (
        probability_text(best.probabilities[name], samples) for name in ("L2", "L3", "pier_yield")
    )
    lines = [
        f"Least expected total cost: {sizes(best)}."
        + ("" if study.meets_code(best) else " This design does NOT meet the code check."),
        f"The expected cost is {_cost(best)}, of which {cost_text(best.costs['pier'] + best.costs['piles'])} "
        "is construction. The rest is the loss from damage, times its probability.",
        f"The probability that the pier must be jacked level is {jacking}, that the foundation fails "
        f"{failure}, and that the pier yields {yielding}.",
        f"Code check {'met' if study.meets_code(best) else 'NOT met'}: {_code_check(study, best)}.",
    ]
    if study.uncoupled is not None and study.saving is not None:
        share = abs(study.saving) / best.expected_cost.value
        lines.append(
            f"With the pier and the piles sized separately, the design is: {sizes(study.uncoupled)}. Its "
            f"expected cost is {_cost(study.uncoupled)}, which is {rounded(100 * share, 2)} % "
            f"{'more' if study.saving >= 0 else 'less'}.{_breaches(study, study.uncoupled)}"
        )
    return lines


def verdict(study: BridgeStudy) -> list[Criterion]:
    """The two limits, for the optimum or else for the design that is nearest to feasible."""
    case, best = study.case, study.best
    where = "" if study.optimum else "in the design nearest to feasible"
    failure, allowed = best.probabilities["L3"].value, case.design.failure_probability
    return [
        Criterion(
            "Stress in the pier by the code check",
            best.code_stress,
            case.pier.allowable_stress,
            "kPa",
            where=where,
            doubt="the foundation fails in every sample" * math.isnan(best.code_stress),
            typed=stress_unit(case),
        ),
        Criterion(
            "Probability of foundation failure",
            failure,
            allowed,
            where=where if failure else "in the samples that were analysed",
            typed=Unit("%", 0.01),
        ),
    ]


def warnings_of(study: BridgeStudy) -> list[Caution]:
    """About unlikely inputs, a missing uncoupled design, and how far the optimum can be trusted."""
    found = list(_input_warnings(study.case))
    if study.uncoupled is None:
        statement = "No size meets the rules of the uncoupled design, so there is no comparison."
        found.append(assumption("no-uncoupled-design", statement))
    if study.optimum is not None:
        found += _optimum_warnings(study, study.optimum)
    return [*found, *_spring_warnings(study.case, study.best.pile_diameter)]


def summary(study: BridgeStudy) -> dict[str, Any]:
    """The content of summary.json."""
    return {
        "title": study.case.title,
        "optimum": _entry(study, study.optimum),
        "nearest": _entry(study, study.nearest),
        "governing": study.governing,
        "cheapest_within_code": _entry(study, study.cheapest_within_code),
        "apart": _entry(study, study.uncoupled),
        "saving": study.saving,
        "pier_yield_loss": study.yield_loss,
        "allowable_stress_kPa": study.case.pier.allowable_stress,
        "stress_rule": study.case.damage.stress,
        "samples": study.case.uncertainty.samples,
        "seed": study.case.uncertainty.seed,
        "warnings": warnings_of(study),
    }


def design_columns(study: BridgeStudy) -> dict[str, list[Any]]:
    """The columns of designs.csv."""
    rows = []
    for design in study.designs:
        row = _figures(study, design) | {f"cost.{name}": cost for name, cost in design.costs.items()}
        row |= {f"P.{name}": one.value for name, one in design.probabilities.items()}
        row |= {f"P.{name}.standard_error": one.standard_error for name, one in design.probabilities.items()}
        rows.append(row)
    return {name: [row[name] for row in rows] for name in rows[0]}


def sizes(design: Assessment) -> str:
    """A design's flange thickness and pile diameter in words, with their units."""
    return f"flange {1000 * design.flange_thickness:.1f} mm, pile diameter {design.pile_diameter:.3f} m"


def probability_text(probability: Estimate, samples: int) -> str:
    """An event that no sample met is not impossible, so it is given an upper bound."""
    if probability.value:
        return chance_text(probability.value)
    return f"under {chance_text(_UNSEEN / samples)}"


def stress_unit(case: BridgeCase) -> Unit:
    """That in which the allowable stress was typed, or else MPa."""
    return typed_unit(case, ("pier", "allowable_stress"), "kPa") or Unit("MPa", 1000)


def _no_design(study: BridgeStudy) -> list[str]:
    nearest, allowed = study.best, study.case.design.failure_probability
    if study.governing == "code_stress_kPa":
        check, figures = "the code check on the pier's stress", _code_check(study, nearest)
    else:
        check = "the limit on foundation failure"
        found = chance_text(nearest.probabilities["L3"].value)
        figures = f"a probability of {found}, against {100 * allowed:g} % allowed"
    return [f"No design is feasible: {check} governs.", f"Nearest is {sizes(nearest)}: {figures}."]


def _breaches(study: BridgeStudy, design: Assessment) -> str:
    met = {
        "the code check": study.meets_code(design),
        "the limit on foundation failure": study.meets_failure_limit(design),
    }
    failed = " and ".join(name for name, is_met in met.items() if not is_met)
    return failed and f" On its piles it fails {failed}."


def _figures(study: BridgeStudy, design: Assessment) -> dict[str, Any]:
    return {
        "flange_thickness_m": design.flange_thickness,
        "pile_diameter_m": design.pile_diameter,
        "expected_cost": design.expected_cost.value,
        "expected_cost_standard_error": design.expected_cost.standard_error,
        "rigid_stress_kPa": design.rigid_stress,
        "added_stress_kPa": design.added_stress,
        "code_stress_kPa": design.code_stress,
        "meets_code": study.meets_code(design),
        "frame_stress_kPa": design.frame_stress,
        "meets_failure_limit": study.meets_failure_limit(design),
    }


def _entry(study: BridgeStudy, design: Assessment | None) -> dict[str, Any] | None:
    if design is None:
        return None
    parts = study.case, Portal(study.case, design.flange_thickness), pile_of(study.case, design.pile_diameter)
    return _figures(study, design) | {
        "costs": design.costs,
        "probabilities": {name: asdict(probability) for name, probability in design.probabilities.items()},
        "pile_safety_factor": safety_factor(*parts),
        "fixed_head_sway_m": fixed_head_sway(*parts),
    }


def _cost(design: Assessment) -> str:
    return cost_text(design.expected_cost.value)


def _code_check(study: BridgeStudy, design: Assessment) -> str:
    if math.isnan(design.added_stress):
        return "its foundation fails in every sample"
    unit = stress_unit(study.case)
    frame, rigid, added = (
        f"{rounded(stress / unit.size)} {unit.name}"
        for stress in (design.frame_stress, design.rigid_stress, design.added_stress)
    )
    if design.frame_stress == design.code_stress:
        return f"the stress is {frame} at the worst place in the frame on its piles"
    return f"the stress is {rigid} on rigid supports, and their movement adds {added}"


def _input_warnings(case: BridgeCase) -> Iterator[Caution]:
    for key, value, low, high, example in (
        ("pier.E", case.pier.E, 1.5e8, 2.5e8, "205 GPa"),
        ("piles.E", case.piles.E, 1.5e8, 2.5e8, "205 GPa"),
        ("pier.yield_strength.mean", case.pier.yield_strength.mean, 1.5e5, 1.2e6, "355 MPa"),
        ("pier.allowable_stress", case.pier.allowable_stress, 5e4, 1e6, "185 MPa"),
    ):
        if not low <= value <= high:
            cure = (
                f'{key} = {value:g} kPa is unlike steel; plain numbers are kPa, so write, say, "{example}".'
            )
            yield decision(
                "input-doubtful", "A value given for the steel is unlikely, and needs checking.", cure
            )
    if case.pier.allowable_stress >= case.pier.yield_strength.mean:
        yield decision(
            "input-doubtful",
            "The pier's allowable stress is not below the mean yield strength.",
            "Check pier.allowable_stress.",
        )
    tip, _ = case.layers_passed()[-1]
    if case.ground.tip_resistance is None and (tip.kind == "clay" or tip.N < _BEARING_N):
        yield decision(
            "tips-not-in-dense-sand",
            f"The piles end in {tip.kind} with an SPT value of {tip.N:g}. The tip formula is for "
            "dense sand, and may overestimate their capacity.",
            "Give ground.tip_resistance.",
        )


def _optimum_warnings(study: BridgeStudy, best: Assessment) -> Iterator[Caution]:
    design = study.case.design
    for key, size, values in (
        ("flange_thickness", best.flange_thickness, design.flanges),
        ("pile_diameter", best.pile_diameter, design.diameters),
    ):
        if len(values) > 1 and size in (values[0], values[-1]):
            yield assumption(
                "optimum-at-an-end",
                f"The optimum has the least or greatest {key.replace('_', ' ')} that was tried, so a wider "
                "range may hold a cheaper design.",
                f"Widen design.{key}.",
            )
    if not study.meets_code(best):
        other = study.cheapest_within_code
        statement = "The optimum does not meet the code check. " + (
            f"The cheapest design of the grid that does is {sizes(other)}, at {_cost(other)}."
            if other
            else "Nor does any design of the grid that is within the limit on foundation failure."
        )
        cure = "Set design.require_code_check = true to refine it." if other else ""
        yield decision("code-check-missed", statement, cure)
    if (failure := best.probabilities["L3"].value) > _FREQUENT_FAILURE:
        yield decision(
            "foundation-failure-likely",
            f"The optimum's foundation fails with a probability of {chance_text(failure)}.",
            "Lower design.failure_probability to rule that out.",
        )
    if _UNSEEN / study.case.uncertainty.samples > design.failure_probability:
        yield decision(
            "too-few-samples",
            "There are too few samples to show that foundation failure is as rare as the limit requires.",
            f"Raise uncertainty.samples to at least {math.ceil(_UNSEEN / design.failure_probability):,}.",
        )
    if (unsolved := best.probabilities["L3_no_equilibrium"].value) > 0:
        yield numerics(
            "samples-unsolved",
            f"At the optimum, {chance_text(unsolved)} of the samples found no equilibrium, and so fail.",
        )
    true = study.optimum_by_true_stress
    if true and true.expected_cost.value > 1.01 * best.expected_cost.value:
        yield decision(
            "yield-risk-understated",
            "The additive rule looks at midspan only, and understates this pier's risk of yield: by "
            f"the true stress the expected cost is {_cost(true)}.",
            'Set damage.stress = "true".',
        )


def _spring_warnings(case: BridgeCase, diameter: float) -> Iterator[Caution]:
    pile = pile_of(case, diameter)
    reach = 1 / pile.beta
    if case.piles.length < _LONG_PILE * reach:
        yield assumption(
            "piles-not-long",
            f"The piles are shorter than the {_LONG_PILE * reach:.1f} m that the lateral springs "
            "assume, so sway is underestimated.",
            "That length is 3/β.",
        )
    top = case.ground.layers[0].N
    if case.ground.lateral_N is None and abs(pile.lateral_N - top) > 0.01 * top:
        yield assumption(
            "lateral-n-averaged",
            f"The lateral springs use an SPT value of {pile.lateral_N:.3g}, the mean over the top "
            f"{reach:.1f} m, which holds the piles. The top layer has {top:g}.",
            "Give ground.lateral_N to use another value.",
        )
