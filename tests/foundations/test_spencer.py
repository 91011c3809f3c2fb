import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import fsolve

from softsettle.case.model import Case
from softsettle.errors import InputError
from softsettle.foundations.slip import SlipCase, analyse_slip
from softsettle.results.defaults import stored_case, stored_keys
from softsettle.results.findings import STABILITY
from softsettle.simulation.simulate import simulate
from softsettle.slip.dowels import LENGTHS, Dowel, dowelled, shear_limits
from softsettle.slip.search import Slicer
from softsettle.slip.surface import Spencer
from softsettle.slip.wedges import along_weak_levels
from softsettle.stability.factors import with_safety_factor
from softsettle.stability.section import RunSection

BANK = [(-40, 4), (0, 4), (8, 0), (40, 0)]
SEAM = [
    (0, {"unit_weight": 20, "c": 2, "phi": 34}),
    (-2, {"unit_weight": 17, "c": 35}),
    (-2.6, {"unit_weight": 15, "c": 8}),
    (-10, {"unit_weight": 18, "c": 60}),
]
SOIL = [(-10, {"unit_weight": 20, "c": 5, "phi": 25})]
CLAY = [(-20, {"unit_weight": 18, "c": 20})]
PLANE = [(-4, 4), (8, 0)]
WEDGE = [(-5, 4), (-1, -1), (6, -2), (12, 0)]


def slip(layers, surface=BANK, water=None, loads=(), sheets=(), **settings):
    ground = {
        "surface": surface,
        "water_level": water,
        "layers": [{"material": str(i), "bottom": bottom} for i, (bottom, _) in enumerate(layers)],
    }
    materials = {str(i): material for i, (_, material) in enumerate(layers)}
    settings = {"method": "spencer"} | settings
    return analyse_slip(
        SlipCase(ground=ground, materials=materials, loads=loads, reinforcement=sheets, slip=settings)
    )


def polyline(points, layers=SOIL, **more):
    settings = {"method": "spencer", "surface": points}
    ground = {"surface": BANK, "water_level": more.pop("water", None)}
    ground["layers"] = [{"material": "soil", "bottom": layers[0][0]}]
    return analyse_slip(SlipCase(ground=ground, materials={"soil": layers[0][1]}, slip=settings, **more))


@pytest.mark.parametrize("tension", [0, 10])
def test_a_plane_is_a_sliding_block(tension):
    sheets = [{"x": (-39, 1.9), "level": 3, "strength": tension, "friction": 30}] * bool(tension)
    angle, weight = math.atan2(4, 12), 20 * 8
    normal = weight * math.cos(angle) + tension * math.sin(angle)
    driving = weight * math.sin(angle) - tension * math.cos(angle)
    expected = (5 * math.hypot(4, 12) + normal * math.tan(math.radians(25))) / driving
    assert polyline(PLANE, reinforcement=sheets).safety_factor == pytest.approx(expected, rel=1e-5)


def test_a_sheet_holds_a_surface_whose_vertex_lies_on_it():
    sheets = [{"x": (-39, 7.9), "level": 0, "strength": 40, "friction": 30}]
    method = Spencer(polyline(WEDGE, reinforcement=sheets).section)
    for level in np.r_[0, np.geomspace(1e-16, 1e-5, 23), -np.geomspace(1e-16, 1e-5, 23)]:
        (held,) = method.held_by(np.array([(-5, 4), (-2.1, level), (4, -2), (12, 0)]))
        assert held["force_kN_m"] == pytest.approx(40)


def test_a_polyline_agrees_with_spencers_own_equations_on_thin_slices():
    edges = np.linspace(-5, 12, 3401)
    x, width = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    y, angle = (
        np.interp(x, *np.transpose(WEDGE)),
        -np.arctan(np.diff(np.interp(edges, *np.transpose(WEDGE))) / width),
    )
    weight, length = 20 * (np.interp(x, *np.transpose(BANK)) - y) * width, width / np.cos(angle)

    def unbalanced(unknowns):
        factor, theta = unknowns
        friction = math.tan(math.radians(25)) / factor
        net = 5 * length / factor + weight * (
            (np.cos(angle) - 0.2 / np.cos(angle)) * friction - np.sin(angle)
        )
        net /= np.cos(angle - theta) + np.sin(angle - theta) * friction
        return net.sum(), net @ (x * np.sin(theta) + y * np.cos(theta))

    factor, theta = fsolve(unbalanced, (2, 0.2))
    found = polyline(WEDGE, [(-10, SOIL[0][1] | {"ru": 0.2})])
    assert found.safety_factor == pytest.approx(factor, rel=2e-4)
    assert found.surface.interslice_angle == pytest.approx(math.degrees(theta), abs=0.02)
    assert found.slices["weight_kN_per_m"].sum() == pytest.approx(weight.sum(), rel=2e-4)


def test_high_pore_pressure_on_a_steep_side_does_not_give_a_factor_of_zero():
    wet = [(-10, {"unit_weight": 20, "phi": 35, "ru": 0.5})]
    found = slip(wet, [(-40, 4), (0, 4), (20, 0), (60, 0)], min_depth=1)
    infinite_slope = (1 - 0.5 * 1.04) * math.tan(math.radians(35)) / 0.2
    assert infinite_slope < found.safety_factor < 1.1 * infinite_slope


def test_a_drowned_slope_is_a_dry_one_of_submerged_soil():
    light = [(-10, SOIL[0][1] | {"unit_weight": 20 - 9.81})]
    assert polyline(WEDGE, water=30).safety_factor == pytest.approx(polyline(WEDGE, light).safety_factor)


@pytest.mark.parametrize("water", [None, 2, [(-40, -3), (-5, -3), (3, 2), (40, 2)]])
def test_a_circle_without_friction_has_bishops_factor(water):
    found = slip(CLAY, water=water, circle={"centre": (4, 10), "radius": 14})
    assert found.surface.interslice_angle is not None
    assert found.safety_factor == pytest.approx(found.by_method["bishop"], rel=1e-3)


@pytest.mark.parametrize("facing", [1, -1])
def test_a_wedge_follows_a_seam_and_takes_the_headline(facing, tmp_path):
    found = slip(SEAM, sorted((facing * x, y) for x, y in BANK), method="bishop", min_depth=1.5)
    assert found.safety_factor == pytest.approx(1.642, abs=0.002)
    assert 1.46 < found.spencer_safety_factor < 1.475
    assert np.interp([2 * facing, 6 * facing], *found.surface.vertices.T) == pytest.approx(-2.6, abs=0.01)
    assert "1.47" in found.answer()[0]
    found.save(tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["lowest_safety_factor"] == summary["spencer_safety_factor"] < summary["safety_factor"]


@pytest.mark.parametrize("phi", [0, 20, 30])
def test_a_strip_load_fails_near_prandtls_load(phi):
    friction = math.tan(math.radians(phi))
    Nq = math.exp(math.pi * friction) * math.tan(math.radians(45 + phi / 2)) ** 2
    load = {"x": (0, 4), "pressure": 10 * ((Nq - 1) / friction if phi else 2 + math.pi)}
    weightless = [(-30, {"unit_weight": 0.001, "c": 10, "phi": phi})]
    found = slip(weightless, [(-40, 0), (40, 0)], loads=[load], min_depth=0.5)
    assert 0.96 < found.safety_factor < 1.01


def test_a_search_is_led_to_the_weakest_level_that_it_can_reach():
    section = polyline(WEDGE).section
    shape = np.array([(-8, 4), (-2, -3), (2, -4), (8, -4), (16, 0), (32, 57)], float)
    assert len(along_weak_levels(section, shape)) == 0
    (moved,) = along_weak_levels(slip(SEAM, circle={"centre": (4, 10), "radius": 14}).section, shape)
    assert moved[1:-2, 1] == pytest.approx(-2.55, abs=0.06)


def test_a_vertical_cut_keeps_the_factor_of_its_circle():
    found = slip(CLAY, [(-20, 0), (0, 0), (0, 4), (20, 4)])
    assert found.safety_factor * 18 * 4 / 20 == pytest.approx(3.83, abs=0.005)


@pytest.mark.parametrize("points", [[(-4, 5), (8, 0)], [(-4, 4), (2, -11), (20, 0)], [(8, 0), (-4, 4)]])
def test_a_surface_that_cannot_be_is_refused(points):
    with pytest.raises((InputError, ValueError), match="surface"):
        polyline(points)


def test_a_pile_passes_the_least_of_the_soil_on_each_side_and_its_hinges():
    limit = np.r_[np.full(50, 40.0), np.full(50, 120.0)]
    assert shear_limits(limit, 20, None)[[0, 10, 50, 95, 100]] == pytest.approx([0, 80, 400, 120, 0])
    # Viggiani's mode with a hinge on each side of the slip.
    assert shear_limits(limit, 20, 100)[50] == pytest.approx(math.sqrt(400 / (1 / 40 + 1 / 120)), rel=0.005)


def test_a_row_adds_the_moment_of_its_force_to_a_circle():
    plain = slip(CLAY, circle={"centre": (4, 10), "radius": 14})
    section = dowelled(plain.section, [Dowel(9.0, 0.0, -10.0, np.full(LENGTHS + 1, 50.0))])
    expected = plain.by_method["bishop"] + 50 * math.sqrt(14**2 - 5**2) / abs(plain.driving_moment)
    assert Slicer(section, "bishop", 50).safety_factor(plain.circle.arc) == pytest.approx(expected, rel=1e-4)
    assert Spencer(section).on_circle(plain.circle).safety_factor == pytest.approx(expected, rel=1e-3)


def bank(**tables):
    clay = {"model": "mohr-coulomb", "unit_weight": 15, "E": 5e3, "nu": 0.3, "c": 18, "phi": 0}
    clay |= {"pile_shaft": 10}
    layers = [{"material": "clay", "bottom": -5}, {"material": "firm", "bottom": -10}]
    return Case(
        ground={"x": (0, 30), "surface": 0, "water_level": -1, "base": "closed", "layers": layers},
        materials={
            "clay": clay | {"pile_lateral": 100},
            "firm": clay | {"c": 80},
            "fill": clay | {"phi": 30},
        },
        fills=[{"material": "fill", "x": (0, 8), "top": 3, "slope": 2, "days": (1, 10)}],
        time={"end": 10},
        **tables,
    )


ROW = {"name": "toe", "x": 15, "length": 9, "diameter": 0.6, "E": 3e7, "spacing": 3}


@pytest.fixture(scope="module")
def piled():
    return simulate(bank(piles=[ROW]))


def judged(result, **tables):
    """The result, checked as if its case had these tables."""
    return with_safety_factor(replace(result, case=bank(**{"piles": [ROW]} | tables)))


def lowest(result, **tables):
    return judged(result, **tables).find(STABILITY).lowest.safety_factor


def test_a_run_counts_its_piles_by_spencers_method_alone(piled):
    section, _ = RunSection(piled).section(piled.frames[-1])
    assert section.strips.piles[0, 3 + LENGTHS // 4] == pytest.approx(100 * 0.6 * 9 / 4 / 3)

    def checked(**tables):
        return judged(piled, **tables).find(STABILITY)

    whole, weak, none = checked(), checked(piles=[ROW | {"moment_capacity": 20}]), checked(piles=[])
    assert whole.method == "spencer" and not whole.piles_left_out
    assert none.lowest.safety_factor < weak.lowest.safety_factor < whole.lowest.safety_factor
    assert whole.lowest.safety_factor < whole.lowest.circle_safety_factor
    circles = checked(stability={"method": "bishop"})
    assert circles.piles_left_out and circles.lowest.surface is None


def test_piles_that_never_break_are_warned_of_as_far_as_the_factor_rests_on_them(piled):
    def warnings(target, **row):
        found = judged(piled, stability={"target": target}, piles=[ROW | row]).warnings
        return [warning for warning in found if "never to break" in warning]

    bare, held = lowest(piled, piles=[]), lowest(piled)
    target = round((bare + held) / 2, 2)
    (slight,), (grave,) = warnings(1.1), warnings(target)
    assert (slight.rank, grave.rank) == (2, 1)
    assert f"Without that help it is {bare:.2f}" in slight and f"Without that help it is {bare:.2f}" in grave
    moment = float(re.search(r"of (\S+) kN m", grave)[1])
    weaker, enough = (lowest(piled, piles=[ROW | {"moment_capacity": it * moment}]) for it in (0.85, 1))
    assert weaker < target <= enough
    assert warnings(target, moment_capacity=20) == []


def test_a_short_search_that_is_too_high_does_not_pass_the_ground_without_its_piles(piled, monkeypatch):
    bare, critical = lowest(piled, piles=[]), RunSection.critical

    def too_high(self, frame, effort=None):
        if effort or not (slip := critical(self, frame)):
            return effort and critical(self, frame, effort)
        return slip._replace(surface=replace(slip.surface, safety_factor=1.04 * slip.factor))

    monkeypatch.setattr(RunSection, "critical", too_high)
    found = judged(piled, stability={"target": 1.02 * bare}).warnings
    (warning,) = (warning for warning in found if "never to break" in warning)
    assert warning.rank == 1 and f"Without that help it is {bare:.2f}" in warning


@pytest.mark.parametrize(
    ("kind", "work"),
    [
        ("piles", ROW),
        (
            "reinforcement",
            {"name": "a", "x": (0, 13), "level": 0, "stiffness": 2e3, "strength": 90, "friction": 25},
        ),
        (
            "columns",
            {"name": "a", "material": "firm", "x": (6, 18), "bottom": -5, "diameter": 0.8, "spacing": 1.5}
            | {"pattern": "square"},
        ),
    ],
)
def test_a_fill_must_stand_on_its_last_day_without_the_works_of_that_day(piled, kind, work):
    case = bank(**{kind: [work | {"day": 10}]})
    result = with_safety_factor(simulate(case.replace(time={"end": 11})))
    finished, later = (check.safety_factor for check in result.find(STABILITY).days[-2:])
    assert finished == pytest.approx(lowest(piled, piles=[]), rel=0.01)
    assert later > 1.05 * finished


def test_a_stored_result_keeps_its_method():
    assert stored_case(stored_keys(bank(stability={}))).stability.method == "spencer"
    assert stored_case(stored_keys(bank()), {"stability": {"method": "spencer"}}).stability is None
    assert stored_case(stored_keys(bank()) | {"stability": {"target": 1.2}}).stability.method == "bishop"
    assert stored_case(stored_keys(bank()), {"stability": {"method": "bishop"}}).stability.method == "bishop"
