"""Warnings about values that are legal but unlikely."""

from __future__ import annotations

import math

from softsettle.case.checks import creep, names, water
from softsettle.case.checks.checker import Checker, Remarks, Rules
from softsettle.case.checks.ground import UPWARD, fitting_range
from softsettle.case.checks.shared import PASCALS, Unlikely, is_likely
from softsettle.case.ground import Ground
from softsettle.case.in_situ import ON_THE_SURFACE, overstress
from softsettle.case.materials import Clay, Material
from softsettle.case.model import Case
from softsettle.case.schemes import in_each_scheme
from softsettle.io.faults import Fault, folded, listed
from softsettle.io.units import WATER_UNIT_WEIGHT
from softsettle.io.writer import given_keys
from softsettle.wording.cautions import Caution, assumption, decision
from softsettle.works.registry import modules

_TIGHT = 'is tighter than any clay, and looks like m/s; plain numbers are m/day, so write "{value:g} m/s"'
_SLOW = 'is slower than any clay, and looks like m2/s; plain numbers are m2/day, so write "{value:g} m2/s"'
_PERCENT = "is more than that of any peat; give strain, not a percentage"
_MEGAPASCALS = 'is very low, and looks like MPa; plain numbers are kPa, so write "{value:g} MPa"'
_TONNES = 'is very light, and looks like t/m3; unless it is lightweight fill, write "{value:g} t/m3"'
_HEAVY = "is heavier than any soil; plain numbers are kN/m3, so give the unit"
_MILLIMETRES = 'is very large; plain numbers are m, so write "{value:g} mm"'
_STEEP = 'is far above usual limits; plain numbers are radians, so write "1/500" or "2 mrad"'

_UNLIKELY: dict[str, list[Unlikely]] = {
    "materials": [
        ("unit_weight", 0, 3, _TONNES),
        ("unit_weight", 30, math.inf, _HEAVY),
        ("saturated_unit_weight", 0, 3, _TONNES),
        ("saturated_unit_weight", 30, math.inf, _HEAVY),
        ("k", 0, 2e-7, _TIGHT),
        ("kh", 0, 2e-7, _TIGHT),
        ("k", 1e4, math.inf, "is more open than gravel; leave k out for a soil that drains freely"),
        ("E", 0, 200, _MEGAPASCALS),
        ("E", 5e7, math.inf, PASCALS),
        ("c", 2000, math.inf, PASCALS),
        ("phi", 0, 1.1, "is very low, and looks like radians; plain numbers are degrees"),
        ("e0", 25, math.inf, "is looser than any peat; give the void ratio, not a percentage"),
        ("K0", 1, math.inf, "is high: K0 is for normal consolidation, and the value in situ is Ki"),
        ("ocr", 15, math.inf, "is very high; if it is a pressure in kPa, give it as sigma_p or pop"),
        ("pop", 3000, math.inf, PASCALS),
        ("sigma_p", 5000, math.inf, PASCALS),
        ("alpha", 0.1, math.inf, "is more than any peat creeps; give strain, not a percentage"),
        ("C_alpha_strain", 0.2, math.inf, _PERCENT),
        ("CR", 0.8, math.inf, "is more than any peat compresses; CR is Cc/(1 + e0), and not a percentage"),
        ("b", 0.6, math.inf, _PERCENT),
        ("tau", 100, math.inf, "is long for a laboratory load step; plain numbers are days"),
        ("cv", 0, 2e-5, _SLOW),
        ("ch", 0, 2e-5, _SLOW),
    ],
    "ground": [("surcharge", 5000, math.inf, PASCALS)],
    "design.limits": [
        ("relative_settlement", 0.02, math.inf, _STEEP),
        ("tilt", 0.05, math.inf, _STEEP),
        ("stress", 0, 100, _MEGAPASCALS),
        ("pile_stress", 0, 100, _MEGAPASCALS),
        ("step", 5, math.inf, _MILLIMETRES),
        ("frame_stress", 0, 1000, _MEGAPASCALS),
        ("residual_settlement", math.nextafter(5, 0), math.inf, _MILLIMETRES),
        ("horizontal", 5, math.inf, _MILLIMETRES),
        ("settlement", 10, math.inf, _MILLIMETRES),
    ],
    "answers": [("residual_limit", math.nextafter(5, 0), math.inf, _MILLIMETRES)],
    "design": [("life", 0, 365, 'is under a year; plain numbers are days, so write "{value:g} years"')],
    "time": [("end", 4e6, math.inf, "is over ten thousand years; plain numbers are days")],
}

_MOST_OPEN_CLAY = 10.0  # m/day
_FASTEST_CLAY = 0.3  # m2/day


def case_warnings(case: Case) -> list[Caution]:
    """What is legal in a valid case but probably not meant, each with its key and value."""
    ranges = {table: [is_likely(*rows)] for table, rows in _UNLIKELY.items()}
    every = [ranges, _RULES, water.WARNINGS, *(work.WARNINGS for work in modules("checks").values())]

    def as_built(built: Case) -> list[Fault]:
        checker = Checker(built)
        return [warning for rules in every for warning in checker.apply(rules)]

    found = [*in_each_scheme(case, as_built), *Checker(case).apply(names.WARNINGS)]
    return [_caution(fault, text) for fault, text in folded(found, given_keys(case))] if found else []


def _caution(fault: Fault, text: str) -> Caution:
    """`text` names the key, so it is the cure. A rule that gives no rank has found a likely mistake."""
    if not isinstance(own := fault.text, Caution):
        table, *rest = fault.place
        subject = f"the material {rest[0]!r}" if table == "materials" else f"the {table}"
        own = decision(
            "input-doubtful", f"A value given for {subject} is unlikely or has no effect, and needs checking."
        )
    return Caution(own.rank, own.code, own.statement, text, text)


def _has_water(checker: Checker, ground: Ground, _: str) -> Remarks:
    if max(ground.water_levels) < checker.ground.base.y.min():
        key = "water_table" if ground.water_level is None else "water_level"
        yield key, f"this is below the base, so no soil is buoyant; {UPWARD}"


def _has_one_geometry(checker: Checker, ground: Ground, _: str) -> Remarks:
    given = [key for key in ("x", "surface", "layers") if getattr(ground, key) not in (None, ())]
    given = [key for key in given if key != "layers" or not ground.has_water_by_layer]
    if given and checker.has_mesh_file:
        yield (), f"the mesh file gives the geometry, and {listed(given, 'and')} here will be ignored"


def _has_likely_flow(checker: Checker, soil: Material, _: str) -> Remarks:
    if isinstance(soil, Clay) and not soil.consolidates:
        yield (), "without k this clay drains freely and settles at once; give k or cv for it to consolidate"
    if isinstance(soil, Clay) and soil.k and soil.k > _MOST_OPEN_CLAY:
        yield "k", "this is as open as sand; plain numbers are m/day"
    if isinstance(soil, Clay) and soil.cv and soil.cv > _FASTEST_CLAY:
        yield (
            "cv",
            f'this is fast for a clay; plain numbers are m2/day, so per year write "{soil.cv:g} m2/yr"',
        )
    if soil.k and soil.kh and not 0.1 <= soil.kh / soil.k <= 1000:
        yield "kh", f"this is {soil.kh / soil.k:.3g} times k; kh is a permeability in m/day, not a ratio"
    if soil.cv and soil.ch and not 0.1 <= soil.ch / soil.cv <= 1000:
        yield "ch", f"this is {soil.ch / soil.cv:.3g} times cv; ch is in m2/day, not a ratio"


def _is_heavier_wet(checker: Checker, soil: Material, _: str) -> Remarks:
    if soil.weight_below_water < soil.unit_weight:
        yield "saturated_unit_weight", "this is below unit_weight; give the total weight, not the buoyant one"


def _sinks_in_a_mesh_file(checker: Checker, soil: Material, _: str) -> Remarks:
    """Without a mesh file it is known what lies below the water level, and this is a fault."""
    if checker.has_mesh_file and soil.weight_below_water < WATER_UNIT_WEIGHT:
        yield "unit_weight", "this is lighter than water; give the total weight, not the buoyant one"


def _has_likely_history(checker: Checker, clay: Material, name: str) -> Remarks:
    if not isinstance(clay, Clay):
        return
    if clay.sigma_p and clay.sigma_p < (stress := checker.largest_stress(name)) * (1 - 1e-3):
        yield (
            "sigma_p",
            assumption(
                "preconsolidation-exceeded",
                "Where the stress at rest in a clay is above its preconsolidation pressure, the clay is "
                "taken as normally consolidated.",
                f"the effective stress at rest rises above this, to {stress:.4g} kPa; the clay is taken as "
                "normally consolidated there. Use pop or ocr for a preconsolidation that grows with depth",
            ),
        )
    is_a_layer = any(layer.material == name for layer in checker.ground.layers)
    if is_a_layer and checker.largest_stress(name) < 1e-6:
        yield "unit_weight", "the clay has no effective stress, so almost no stiffness; add ground.surcharge"


def _creeps_at_its_rate(checker: Checker, clay: Material, name: str) -> Remarks:
    if not (isinstance(clay, Clay) and clay.creeps and clay.Ki):
        return
    ocr = checker.least_ocr(clay, name)
    if (excess := overstress(clay, clay.Ki, ocr)) > ON_THE_SURFACE:
        f = excess * (clay.lambda_star - clay.kappa_star)
        power = f / clay.creep_slope
        factor = f"{math.exp(power):.3g}" if power < math.log(1e6) else "over a million"
        rate = "alpha/tau" if clay.model == "isotache" else "v0"
        yield (
            "Ki",
            assumption(
                "starts-outside-yield",
                "A clay starts outside its yield surface, so it creeps faster at first, even with no load.",
                f"the clay starts outside its yield surface (f = {f:.2g}), so with no load it begins to "
                f"creep {factor} times as fast as {rate}; {fitting_range(clay, ocr)} would start it inside",
            ),
        )


_RULES: Rules = {
    "ground": [_has_one_geometry, _has_water],
    "materials": [
        _has_likely_flow,
        _is_heavier_wet,
        _sinks_in_a_mesh_file,
        _has_likely_history,
        _creeps_at_its_rate,
        *creep.WARNINGS,
    ],
}
