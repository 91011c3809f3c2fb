from dataclasses import replace

import numpy as np
import pytest
from support import CASES, TEST_CASES

from softsettle.analysis import run
from softsettle.case.model import Case
from softsettle.case.reader import load_case
from softsettle.errors import AnalysisStopped
from softsettle.foundations.slip import SlipCase, analyse_slip
from softsettle.mesh.build import build_mesh
from softsettle.plotting.page import write_page
from softsettle.results.result import Frame, Result
from softsettle.simulation.simulate import simulate
from softsettle.slip.surface_search import CAREFUL
from softsettle.stability.factors import safety_factors, with_safety_factor
from softsettle.stability.report import stability_sections
from softsettle.stability.section import RunSection

CLAY = {"model": "mohr-coulomb", "unit_weight": 15, "E": 5e3, "nu": 0.3, "c": 15, "phi": 0}
FILL = {"model": "mohr-coulomb", "unit_weight": 19, "E": 2e4, "nu": 0.3, "c": 3, "phi": 32}
ELASTIC = {"model": "elastic", "unit_weight": 19, "E": 2e4, "nu": 0.3}
BANK = {"material": "fill", "x": (0, 5), "top": 3, "slope": 2, "days": (0, 10)}


def case_of(clay=CLAY, fill=FILL, water_level=-1, side="closed", **tables):
    layers = [{"material": "clay", "bottom": -10}]
    ground = {"x": (0, 40), "surface": 0, "water_level": water_level, "base": "closed", "left": side}
    return Case(
        ground=ground | {"layers": layers},
        materials={"clay": clay, "fill": fill},
        **{"fills": [BANK], "time": {"end": 100}} | tables,
    )


def unmoved(case, days=(10,), **fields):
    """A result in which nothing has moved, so that its section is the one drawn."""
    mesh = build_mesh(case)
    cells, nodes = np.zeros(len(mesh.cells)), np.zeros(len(mesh.nodes))
    frame = Frame(0, cells == 0, np.zeros_like(mesh.nodes), nodes, cells, cells, cells, cells)
    frame = replace(frame, **{name: field(mesh) for name, field in fields.items()})
    return Result(case, mesh, {"day": np.array(days)}, tuple(replace(frame, day=day) for day in days))


def drawn(surface, water_level=-1, fill=None, clay=None, base=-10, min_depth=3.5):
    """The factor of the whole section by the `slip` command's own geometry."""
    layers = [{"material": "fill", "bottom": 0}, {"material": "clay", "bottom": base}]
    materials = {
        "fill": fill or {"unit_weight": 19, "c": 3, "phi": 32},
        "clay": clay or {"unit_weight": 15, "c": 15},
    }
    ground = {"surface": surface, "layers": layers, "water_level": water_level}
    slip = {"method": "spencer", "min_depth": min_depth}
    return analyse_slip(SlipCase(ground=ground, materials=materials, slip=slip)).safety_factor


WHOLE_BANK = [(-40, 0), (-11, 0), (-5, 3), (5, 3), (11, 0), (40, 0)]


@pytest.mark.parametrize("water_level", [-1, 1.3, 6])
def test_half_an_embankment_has_the_factor_of_the_whole(water_level):
    safety = safety_factors(unmoved(case_of(water_level=water_level)))
    assert safety.factors == pytest.approx([drawn(WHOLE_BANK, water_level)], rel=0.005)
    assert safety.circles[0].centre[0] > 0


def test_circles_cross_a_closed_side_but_not_a_drained_one():
    narrow = [BANK | {"x": (0, 1)}]
    closed, drained = (
        safety_factors(unmoved(case_of(fills=narrow, side=side))) for side in ("closed", "drained")
    )
    assert closed.circles[0].left[0] < 0 <= drained.circles[0].left[0]


def test_a_gmsh_mesh_has_the_factor_of_the_section_drawn():
    strength = {name: {"c": 15} for name in ("sand", "upper_clay", "lower_clay")} | {
        "fill": {"c": 3, "phi": 32}
    }
    case = load_case(CASES / "gmsh_embankment.toml").replace(stability={"strength": strength})
    surface = [(-60, 0), (-16, 0), (-10, 3), (10, 3), (16, 0), (60, 0)]
    fill = {"unit_weight": case.materials["fill"].unit_weight, "c": 3, "phi": 32}
    factor = safety_factors(unmoved(case, [case.time.end])).factors
    assert factor == pytest.approx([drawn(surface, fill=fill, base=-14)], rel=0.005)


def test_weight_follows_placing_and_removal():
    fills = [BANK | {"removed": (20, 30)}]
    case = case_of(fills=fills, time={"end": 100, "report": (5, 25)})
    half, whole, half_again, gone = safety_factors(unmoved(case, (5, 10, 25, 30))).factors
    assert half == pytest.approx(drawn(WHOLE_BANK, fill={"unit_weight": 9.5, "c": 1.5, "phi": 32}), rel=0.005)
    assert half == pytest.approx(half_again) and half > 1.7 * whole and np.isnan(gone)


def test_a_building_is_a_load_with_the_weight_of_its_beam():
    beam = {"width": 0.5, "depth": 2, "E": 2e7, "spacing": 2, "unit_weight": 24}
    building = {"x": (0, 5), "level": 0, "day": 1, "pressure": [(1, 0), (10, 38)], "beam": beam}
    safety = safety_factors(unmoved(case_of(fills=[], building=building)))
    assert safety.circles[0].safety_factor == pytest.approx(5.52 * 15 / 50, rel=0.003)
    assert safety.factors == pytest.approx((2 + np.pi) * 15 / 50, rel=0.025)


def test_excess_pressure_acts_like_a_water_level_where_the_ground_consolidates():
    silt = CLAY | {"c": 5, "phi": 25}
    pressure = {"excess_pressure": lambda mesh: -9.81 * np.minimum(mesh.nodes[:, 1], 0)}
    factors = []
    for soil, water_level in ((silt, -20), (silt | {"k": 1e-4}, 0)):
        factor = safety_factors(
            unmoved(case_of(soil, water_level=-20, stability={"min_depth": 0}), **pressure)
        ).factors
        expected = drawn(WHOLE_BANK, water_level, clay={"unit_weight": 15, "c": 5, "phi": 25}, min_depth=0)
        assert factor == pytest.approx(expected, rel=0.005)
        factors.append(factor)
    assert factors[1] < 0.98 * factors[0]


def test_updated_geometry_sinks_the_fill_below_water():
    sunk = {"displacement": lambda mesh: np.tile([0.0, -2.0], (len(mesh.nodes), 1))}
    fixed, updated = (
        safety_factors(unmoved(case_of(analysis={"geometry": geometry}), **sunk)).factors
        for geometry in ("fixed", "updated")
    )
    assert fixed == pytest.approx(drawn(WHOLE_BANK), rel=0.005)
    assert updated == pytest.approx(drawn(WHOLE_BANK, water_level=1), rel=0.005)
    assert updated > 1.02 * fixed


def test_elastic_fill_gets_a_stated_strength_that_the_user_can_change():
    assumed = with_safety_factor(unmoved(case_of(fill=ELASTIC)))
    assert assumed.history["safety_factor"] == pytest.approx(
        drawn(WHOLE_BANK, fill={"unit_weight": 19, "phi": 30}), rel=0.005
    )
    assert "friction angle of 30 degrees for fill" in assumed.warnings[-1]
    given = with_safety_factor(
        unmoved(case_of(fill=ELASTIC, stability={"strength": {"fill": {"c": 3, "phi": 32}}}))
    )
    assert given.history["safety_factor"] == pytest.approx(drawn(WHOLE_BANK), rel=0.005)
    assert not given.warnings


def test_a_low_factor_and_an_unexplained_stop_get_warnings():
    assert "below 1.3" in with_safety_factor(unmoved(case_of(CLAY | {"c": 11}))).warnings[0]
    stopped = replace(unmoved(case_of()), stopped=AnalysisStopped(10, (0, 0), "the ground fails"))
    assert "does not show the ground to be safe" in with_safety_factor(stopped).warnings[0]


@pytest.mark.parametrize(
    "keys",
    [
        {"stability": {"enabled": False}},
        {"fills": [BANK | {"x": (0, 40)}]},
        {"clay": ELASTIC | {"k": 1e-4}},
    ],
    ids=["switched off", "full width", "elastic"],
)
def test_there_is_no_check_where_it_has_no_meaning(keys):
    result = unmoved(case_of(**keys))
    assert with_safety_factor(result) is result
    assert stability_sections(result) == []


def on_a_slope(water_level, **tables):
    case = case_of(CLAY | {"c": 5, "phi": 30, "k": 1e-4}, water_level=water_level, **{"fills": []} | tables)
    return case.replace(ground=case.ground.replace(surface=((15, 0), (25, 5))))


def test_a_natural_slope_is_checked_unasked_from_day_0():
    result = with_safety_factor(unmoved(on_a_slope(-1), days=(0, 50, 100)))
    slope = [(0, 0), (15, 0), (25, 5), (40, 5)]
    soil = {"unit_weight": 15, "c": 5, "phi": 30}
    expected = drawn(slope, fill=soil, clay=soil, min_depth=0.5)
    assert result.history["safety_factor"] == pytest.approx(
        [expected, np.nan, expected], rel=0.01, nan_ok=True
    )


def test_a_full_width_fill_that_is_taken_off_unevenly_is_checked():
    fill = {"material": "fill", "top": 3, "days": (0, 1), "removed": (2, 3), "removed_to": ((10, 3), (16, 0))}
    assert "stability" in with_safety_factor(unmoved(case_of(fills=[fill]))).findings


def test_a_fall_of_water_is_checked_unasked():
    case = on_a_slope(((0, 5), (1, 0)), time={"end": 1}, mesh={"size": 2.5})
    result = with_safety_factor(simulate(case))
    submerged, drawn_down = (check["safety_factor"] for check in result.findings["stability"]["days"])
    assert drawn_down < 0.6 * submerged
    assert "Lower the water more slowly" in result.warnings[-1]


def test_a_fall_of_water_checks_the_face_of_a_fill_that_holds_its_water():
    case = case_of(ELASTIC, FILL | {"k": 1e-4}, water_level=((20, 3), (21, 0)))
    [circle] = safety_factors(unmoved(case, days=(21,))).circles
    assert circle.left[1] > 2  # it starts high in the fill


def test_a_cut_in_elastic_ground_says_that_it_is_not_checked():
    pit = {"x": (0, 5), "bottom": -0.5, "days": (0, 1)}
    case = case_of(ELASTIC | {"k": 1e-4}, ELASTIC, fills=[], excavations=[pit], mesh={"size": 5})
    assert any("no safety factor against slip" in warning for warning in run(case).warnings)


def test_asking_for_the_factor_of_elastic_ground_says_why_there_is_none():
    [warning] = with_safety_factor(unmoved(case_of(ELASTIC | {"k": 1e-4}, stability={}))).warnings
    assert "elastic" in warning


def test_the_factor_falls_with_each_lift_and_recovers_as_the_clay_consolidates(tmp_path):
    case = load_case(CASES / "preload.toml")
    result = with_safety_factor(simulate(case.replace(mesh={"refine": 0.5})))
    factor = dict(zip(result.history["day"], result.history["safety_factor"], strict=True))
    assert factor[240] > factor[40] > factor[10000] > factor[1500] > factor[300] > 1
    assert np.isfinite(result.history["safety_factor"]).sum() == 5
    assert result.findings["stability"]["lowest"]["day"] == 300
    write_page(tmp_path / "page.html", title="", answer=[], sections=stability_sections(result))
    assert "on day 300" in (tmp_path / "page.html").read_text()


def on_a_thin_layer(depth, pressure=100, **tables):
    """A beam 20 m long, on 2 m of clay over the firm base."""
    beam = {"width": 1, "depth": depth, "E": 2.5e7, "unit_weight": 0}
    building = {"x": (20, 40), "level": 0, "day": 1, "pressure": [(1, 0), (10, pressure)], "beam": beam}
    ground = {"x": (0, 60), "surface": 0, "water_level": -1, "base": "closed"}
    ground["layers"] = [{"material": "clay", "bottom": -2}]
    case = Case(ground=ground, materials={"clay": CLAY}, building=building, time={"end": 100}, **tables)
    return safety_factors(unmoved(case))


def test_a_stiff_raft_bridges_a_short_slip_under_its_end():
    """A flexible one fails at its edge, at 5.14 c. A rigid one takes 9.05 c (Mandel & Salencon 1969)."""
    assert on_a_thin_layer(0.02).factors == pytest.approx(5.14 * 15 / 100, rel=0.03)
    stiff = on_a_thin_layer(2.0)
    assert 1 < stiff.factors[0] < 9.05 * 15 / 100
    [surface] = stiff.surfaces
    assert min(surface.right[0], 40) - max(surface.left[0], 20) == pytest.approx(10, abs=0.5)


def test_a_raft_does_not_hide_a_slip_that_a_load_beside_it_drives():
    loads = [{"x": (16, 20), "pressure": [(1, 0), (10, 120)]}]
    assert on_a_thin_layer(2.0, pressure=5, loads=loads).factors == pytest.approx(5.14 * 15 / 120, rel=0.03)


def test_the_lowest_factor_is_that_of_a_long_search_where_clay_has_several_weak_levels():
    result = simulate(load_case(TEST_CASES / "wide_flat_slope.toml"))
    section = RunSection(result)
    at_length = [
        section.critical(frame, CAREFUL).factor for frame in result.frames if frame.day in (150, 160)
    ]
    assert np.nanmin(safety_factors(result).factors) <= min(at_length) < 1.1

    # A study's limit may be raised to 2 after its designs are analysed.
    frame = result.frames[-1]
    first = section.critical(frame)
    just_over_2 = first._replace(surface=replace(first.surface, safety_factor=2.05))
    assert section.deciding(frame, just_over_2).factor == at_length[-1]
