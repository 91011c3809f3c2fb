"""Trimming to a surveyed level, against a column of elastic soil that has consolidated fully."""

import math

import numpy as np
import pytest

import softsettle as ss
from softsettle.costs.bill import bill_of
from softsettle.fem.boundary import Top
from softsettle.mesh.build import build_mesh
from softsettle.results.fields import frame_on
from softsettle.simulation.column import column_settlement
from softsettle.stability.section import RunSection
from softsettle.wording.cautions import ranked
from softsettle.works.fills.findings import FILLS, LEVELS, FillSummary

WEIGHT, DEPTH, MODULUS = 20.0, 10.0, 1000.0
GROUND = """
format = 1
answers = {{ handover = {handover} }}
time = {{ end = 400, report = [105] }}
analysis = {{ geometry = "{geometry}", symmetry = "{symmetry}" }}
mesh = {{ size = 2.5 }}
materials.soil = {{ model = "elastic", unit_weight = 18, E = 1000, nu = 0.0, k = {k} }}
materials.fill = {{ model = "elastic", unit_weight = 20, E = {fill_modulus}, nu = 0.3 }}
[ground]
x = [0, {width}]
surface = 0
water_level = -10
base = "drained"
layers = [{{ material = "soil", bottom = -10 }}]
"""
TRIMMED = "removed = [100, 110]\ntrim_to = {}\n"


def fill(top, days=(0, 10), more=""):
    return f'[[fills]]\nmaterial = "fill"\ntop = {top}\ndays = {list(days)}\n{more}'


@pytest.fixture
def case_of(tmp_path):
    def read(*tables, **keys):
        usual = {"geometry": "fixed", "symmetry": "plane", "handover": 300, "width": 2, "k": 1.0}
        (tmp_path / "case.toml").write_text(
            GROUND.format(**usual | {"fill_modulus": 1e6} | keys) + "".join(tables)
        )
        return ss.load_case(tmp_path / "case.toml")

    return read


def settlement(thickness, geometry="fixed"):
    strain = WEIGHT * thickness / MODULUS
    return DEPTH * (strain if geometry == "fixed" else 1 - math.exp(-strain))


def surface(result, day, x):
    frame, mesh = frame_on(result, day), result.mesh
    return Top(mesh.nodes, mesh.cells[frame.active]).value_at(x, mesh.nodes[:, 1] + frame.displacement[:, 1])


@pytest.mark.parametrize("geometry", ["fixed", "updated"])
@pytest.mark.parametrize(
    ("fills", "level"),
    [
        ([fill(4, more=TRIMMED.format(2))], 2),
        ([fill(4, more=TRIMMED.format(0))], 0),
        ([fill(2), fill(4, (20, 30), TRIMMED.format(2))], 2),
        ([fill(2.3, more=TRIMMED.format(2)), fill(4, (20, 30), TRIMMED.format(2))], 2),
        ([fill(4, more="removed = [100, 100]\ntrim_to = 2\n")], 2),
    ],
    ids=["one fill", "to the ground", "on a lift", "through two lifts", "at once"],
)
def test_what_has_sunk_below_the_level_stays(case_of, fills, level, geometry):
    result = ss.run(case_of(*fills, geometry=geometry))
    left = level + settlement(4, geometry)
    expected = left - settlement(left, geometry)
    (top,) = result.find(LEVELS)
    assert top.level_m == pytest.approx(expected, abs=0.003)
    assert surface(result, 300, 1.0) == pytest.approx(expected, abs=0.003)
    assert top.margin_m == pytest.approx(4 - left, abs=0.003)
    assert not top.is_short
    assert sum(it.trimmed or 0 for it in result.find(FILLS)) == pytest.approx(2 * (4 - left), abs=0.006)


def test_a_fill_that_has_sunk_below_its_level_loses_nothing_and_is_too_low(case_of):
    result = ss.run(case_of(fill(4, more=TRIMMED.format(3.5))))
    (top,) = result.find(LEVELS)
    assert (top.level_m, top.shortfall_m, top.margin_m) == pytest.approx((3.2, 0.3, -0.3), abs=0.002)
    assert top.is_short
    assert result.find(FILLS)[0].trimmed == 0
    assert "below-trimmed-level" in [warning.code for warning in ranked(result.warnings)]
    assert "0.30 m below its trimmed level of 3.50 m" in " ".join(FillSummary(result).lines())


def test_a_top_that_goes_on_settling_after_it_is_trimmed_is_too_low(case_of):
    (top,) = ss.run(case_of(fill(4, more=TRIMMED.format(3)), k=2e-4)).find(LEVELS)
    assert top.margin_m > 0.3
    assert top.is_short


def test_a_road_that_is_not_trimmed_is_said_to_end_below_its_drawn_level(case_of):
    result = ss.run(case_of(fill(5)))
    (top,) = result.find(LEVELS)
    assert (top.day, top.level_m, top.intended_m) == pytest.approx((300, 4, 5), abs=0.002)
    assert "1.00 m below its drawn level of 5.00 m" in " ".join(FillSummary(result).lines())


def test_a_later_fill_stands_on_the_trimmed_top(case_of):
    result = ss.run(case_of(fill(4, more=TRIMMED.format(2)), fill(2.5, (200, 210))))
    pavement, trimmed = result.find(LEVELS)
    assert (trimmed.day, trimmed.level_m) == pytest.approx((200, 2.8 - settlement(2.8)), abs=0.002)
    assert pavement.level_m == pytest.approx(3.3 - settlement(3.3), abs=0.002)


def test_a_building_stands_on_the_trimmed_top(case_of):
    building = "[building]\nx = [0, 2]\nlevel = 0\nday = 200\npressure = [[200, 0], [210, 10]]\n"
    beam = "beam = { width = 1, depth = 0.5, E = 3e7, unit_weight = 0 }\n"
    result = ss.run(case_of(fill(4, more=TRIMMED.format(0)), building, beam))
    assert surface(result, 300, 1.0) == pytest.approx(0.8 - settlement(0.8 + 10 / WEIGHT), abs=0.003)


def test_a_fill_that_yields_can_be_trimmed(case_of):
    sand = '[materials.sand]\nmodel = "mohr-coulomb"\nunit_weight = 20\nE = 2e4\nnu = 0.3\nc = 2\nphi = 35\n'
    bank = fill(2, more="x = [0, 6]\nslope = 3\n" + TRIMMED.format(1)).replace('"fill"', '"sand"')
    (top,) = ss.run(case_of(bank, sand, width=20)).find(LEVELS)
    assert 1 < top.level_m < 1 + settlement(1)


def test_extra_fill_to_reach_the_top_is_trimmed_off_too(case_of):
    result = ss.run(case_of(fill(4, more="reach_top = 90\n" + TRIMMED.format(2))))
    assert result.find(FILLS)[0].trimmed == pytest.approx(2 * 2, abs=0.02)
    assert result.find(LEVELS)[0].level_m == pytest.approx(3 - settlement(3), abs=0.01)


def test_a_round_job_is_billed_for_what_is_really_removed(case_of):
    case = case_of(fill(4, more=TRIMMED.format(2)), symmetry="axial")
    drawn, real = (bill_of(case, result=result).items[1].amount for result in (None, ss.run(case)))
    assert (drawn, real) == pytest.approx((4 * math.pi * 2, 4 * math.pi * 1.2), rel=0.002)


@pytest.mark.parametrize("geometry", ["fixed", "updated"])
def test_the_cut_across_an_embankment_is_level_though_it_has_settled_unevenly(case_of, geometry):
    bank = fill(4, more="x = [0, 8]\nslope = 2\nremoved = [100, 100.01]\ntrim_to = 2\n")
    result = ss.run(case_of(bank, width=25, geometry=geometry, fill_modulus=5000))
    x, mesh = np.linspace(0, 8, 9), result.mesh
    before, after = frame_on(result, 100), frame_on(result, 300)
    kept = Top(mesh.nodes, mesh.cells[before.active & after.active])
    assert np.ptp(kept.value_at(x, before.displacement[:, 1])) > 0.05
    rebound = kept.value_at(x, (after.displacement - before.displacement)[:, 1])
    assert surface(result, 300, x) - rebound == pytest.approx(2, abs=0.01)


def test_the_slip_check_feels_the_weight_that_the_solver_does(case_of):
    result = ss.run(case_of(fill(4, more=TRIMMED.format(2))))
    section, corners = RunSection(result), result.mesh.nodes[result.mesh.cells[:, :4]]
    areas = np.ptp(corners, axis=1).prod(axis=1)
    of_fill = [section._placed(day) @ areas / 2 - DEPTH for day in (100, 105, 110)]
    assert of_fill == pytest.approx([4, 3.4, 2.8], abs=0.002)


def test_the_column_of_a_section_is_trimmed_whether_or_not_that_has_been_analysed(case_of):
    case = case_of(fill(4, more=TRIMMED.format(2)), fill(2.5, (200, 210)))
    for mesh in (build_mesh(case), ss.run(case).mesh):
        assert column_settlement(case, mesh, np.array([1.0, 0.0]), 400) == pytest.approx(
            settlement(3.3), abs=0.003
        )


def test_only_one_level_of_removal_may_be_given(case_of):
    with pytest.raises(ss.InputError, match="keep only trim_to"):
        case_of(fill(4, more="removed_to = 2\n" + TRIMMED.format(2)))


def test_the_least_surcharge_leaves_the_top_at_its_level(case_of):
    """A fifth of the fill sinks, so it takes 2 m / 0.8 to reach the level, less the tolerance of 20 mm."""
    case = case_of(fill(4, more='name = "pad"\n' + TRIMMED.format(2)))
    asked = case.answers.replace(residual_limit=0.05, find=["height"], surcharge="pad")
    found = ss.run(case.replace(answers=asked)).findings["answers"]["least_height"]["found"]
    assert found["fill"]["top"] == pytest.approx(2.5)
