import csv
import math

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import public_data

from softsettle.analysis import run
from softsettle.answers.consolidation import degree_by_pressure
from softsettle.case.checks.valid import require_valid
from softsettle.case.checks.warnings import case_warnings
from softsettle.case.model import Case
from softsettle.costs.bill import bill_of
from softsettle.errors import InputError
from softsettle.fem.balance import Balance, TimeStep
from softsettle.fem.model import Model
from softsettle.fem.stepping import solve
from softsettle.mesh.build import build_mesh
from softsettle.report.view import View
from softsettle.results.store import load_result, save_result
from softsettle.simulation.column import column_settlement
from softsettle.simulation.simulate import simulate
from softsettle.simulation.water import water_warnings
from softsettle.slip.strength import soil_at
from softsettle.stability.section import RunSection
from softsettle.works.columns import scene
from softsettle.works.columns.findings import COLUMNS, priebe_factor
from softsettle.works.fills.findings import LEVELS
from verification.columns import CLAY, DEPTH, MIXED, STONE, elastic_cell, exact_elastic_cell, treated, zone
from verification.jobs import column, elastic, finished, read

RAMP = [[0, 0], [10, 100]]
TRESCA = {"model": "mohr-coulomb", "unit_weight": 16, "E": 3000, "nu": 0.3, "c": 15, "phi": 0, "Ki": 1}


def strip(soil, material=None, pressure=((0, 0), (10, 40)), columns=None, **tables):
    """A load 4 m wide, on columns that reach a little further."""
    if material:
        tables |= {"materials": {"column": material}, "columns": [zone(0.2, x=[0, 6]) | (columns or {})]}
    tables = {"mesh": {"cells": [8, 4]}, "loads": [{"x": [0, 4], "pressure": pressure}]} | tables
    return column([(DEPTH, soil)], None, [10, 30], ground={"x": [0, 16], "surcharge": 10}, **tables)


def settlement(case):
    return finished(case).history["top.settlement_m"][-1]


def codes(warnings):
    return {warning.code for warning in warnings}


def test_the_published_table_of_elastic_cells():
    with public_data("benchmarks/columns_elastic_cell.csv").open() as file:
        rows = np.array(list(csv.reader(file))[1:], dtype=float)
    assert np.array([elastic_cell(row[0], 1 / row[1]) for row in rows]) == pytest.approx(
        rows[:, 2:], rel=0.003
    )


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.floats(0.2, 200), st.floats(0.02, 0.75), st.floats(0, 0.45))
def test_any_elastic_cell_is_exact(stiffness_ratio, area_ratio, nu):
    exact = exact_elastic_cell(stiffness_ratio, area_ratio, nu)
    assert elastic_cell(stiffness_ratio, area_ratio, nu) == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize("analysis", [{}, {"symmetry": "axial"}, {"geometry": "updated"}])
def test_columns_of_the_soil_itself_change_nothing(analysis):
    soil, time = elastic(2000, k=1e-3, nu=0.3), {"steps": [2, 5, 20]}
    bare, same = (simulate(strip(soil, it, analysis=analysis, time=time)).frames[-1] for it in (None, soil))
    assert same.displacement == pytest.approx(bare.displacement, abs=2e-5)
    assert same.excess_pressure == pytest.approx(bare.excess_pressure, abs=0.02)


def test_stone_that_yields_and_keeps_its_volume_has_its_closed_form():
    """The column is as Priebe's: rigid, and at the active limit. The soil round it is Lame's ring."""
    area, active = 0.2, math.tan(math.radians(45 - 42 / 2)) ** 2
    soil, stone = elastic(1000, nu=1 / 3, Ki=active), STONE | {"E": 1e7, "psi": 0, "Ki": active}
    case = treated(soil, stone, area, RAMP, [10], mesh={"cells": [1, 1]}, time={"steps": list(range(1, 10))})
    lame, shear, bulge = 750, 375, 0.5
    radial = lame + 2 * bulge * (area * (lame + shear) + shear) / (1 - area)
    whole = area * radial / active + (1 - area) * (lame + 2 * shear) + 2 * lame * bulge * area
    assert settlement(case) == pytest.approx(100 * DEPTH / whole, rel=0.01)
    assert finished(case).find(COLUMNS)["columns"].priebe_improvement == priebe_factor(area, 42)


def test_crushed_columns_bear_their_strength_and_are_reported():
    weak = MIXED | {"c": 50, "k": None}
    result = finished(treated(elastic(1000, unit_weight=16, Ki=1), weak, 0.1, RAMP, [10, 1000]))
    assert "columns-crushed" in codes(result.warnings)
    assert result.history["columns.load_share"][-1] < 0.2


def test_heavy_columns_load_the_ground():
    case = treated(elastic(1000), elastic(1000, unit_weight=21), 0.2, None, [5])
    assert settlement(case) == pytest.approx(0.2 * 5 * DEPTH**2 / 2 / 1000, rel=1e-3)


def test_late_columns_take_only_later_load():
    load = [[0, 0], [1, 50], [10, 50], [11, 100]]
    case = treated(elastic(1000), elastic(11_000), 0.2, load, [20])
    case = case.replace(columns=[zone(0.2, day=5)])
    assert settlement(case) == pytest.approx(50 * DEPTH / 1000 + 50 * DEPTH / 3000, rel=1e-3)


def test_columns_with_k_drain_between_the_soil_and_free_stone():
    soil = elastic(1000, k=1e-4)
    by_k = [settlement(treated(soil, elastic(20_000, k=k), 0.2, RAMP, [12])) for k in (1e-4, 1e-2, 100)]
    assert by_k == sorted(by_k)
    assert by_k[0] < 0.5 * by_k[2]
    assert by_k[2] == pytest.approx(settlement(treated(soil, elastic(20_000), 0.2, RAMP, [12])), rel=0.03)


def test_wick_drains_and_columns_drain_together():
    case = treated(CLAY, STONE, 0.1, RAMP, [30], {"surcharge": 20})
    wicks = {"x": [0, 1], "bottom": -DEPTH, "spacing": 1, "pattern": "square", "diameter": 0.06}
    assert settlement(case.replace(drains=[wicks])) > 1.1 * settlement(case)


def test_the_degree_of_consolidation_counts_the_load_on_columns():
    result = simulate(treated(elastic(1000, k=1e-9, kh=1e-4), elastic(10_000), 0.2, [[0, 100]], [5]))
    left = np.median(result.frames[-1].excess_pressure)
    assert degree_by_pressure(result, result.case.gauges[0])[-1] == pytest.approx(1 - left / 100, abs=0.01)


def test_stone_is_an_outlet_to_a_lens_of_sand():
    layers = [(2, elastic(1000, k=1e-4)), (1, elastic(20_000)), (2, elastic(1000, k=1e-4))]
    for material, is_sealed in ((STONE, False), (MIXED, True)):
        case = column(layers, None, [10], materials={"column": material}, columns=[zone(0.2)])
        assert any("lens" in text for text in water_warnings(case, build_mesh(case))) == is_sealed


@pytest.mark.parametrize("analysis", [{"geometry": "fixed"}, {"geometry": "fixed", "symmetry": "axial"}])
def test_the_tangent_is_the_derivative_of_the_residual(analysis):
    case = strip(elastic(2000, k=1e-4, nu=0.3), elastic(40_000, nu=0.25), analysis=analysis)
    model = Model(case, build_mesh(case))
    *_, state = solve(model, until=5.0)
    balance = Balance(model, state, TimeStep(6.0, 1.0), state.unknowns)
    equations = balance.stage.equations
    free = state.unknowns[equations.free]
    before = balance.residual(free, with_tangent=True)
    matrix = balance.tangent(balance.moduli).matrix()
    for chosen in (equations.is_pressure * 1.0, ~equations.is_pressure * 1e-4):
        change = chosen * np.random.default_rng(0).normal(size=len(free))
        assert before - balance.residual(free + change) == pytest.approx(matrix @ change, rel=1e-5, abs=1e-9)


def test_the_one_dimensional_column_has_the_columns():
    soil, material = elastic(1000, nu=0.3), elastic(20_000, nu=0.3)
    case = strip(soil, material)
    expected = 40 * DEPTH / (1000 * 0.7 / (1.3 * 0.4)) / exact_elastic_cell(20, 0.2)[0]
    assert column_settlement(case, build_mesh(case), np.zeros(2), 30) == pytest.approx(expected, rel=0.005)


def strength_under_the_load(result):
    section, _ = RunSection(result).section(result.frames[-1])
    return [float(value[0]) for value in soil_at(section, np.array([0.5]), np.array([-2.0]))[:2]]


def test_the_slip_check_counts_columns_as_improve_does():
    mixed = simulate(treated(TRESCA, MIXED, 0.2, RAMP, [10]))
    assert strength_under_the_load(mixed) == pytest.approx([0.2 * 120 + 0.8 * 15, 0])
    stone = simulate(treated(TRESCA | {"unit_weight": 9.82}, STONE | {"unit_weight": 9.82}, 0.2, RAMP, [10]))
    ratio = stone.history["columns.stress_ratio"][-1]
    friction = ratio * 0.2 * math.tan(math.radians(42)) / (1 + (ratio - 1) * 0.2)
    assert ratio > 3
    assert strength_under_the_load(stone) == pytest.approx([0.8 * 15, friction], rel=0.01)


def test_half_of_the_gain_counts_in_a_tanks_bearing_factor():
    axial = {"symmetry": "axial"}
    bare, mixed = (finished(strip(TRESCA, it, analysis=axial)) for it in (None, MIXED))
    gain = mixed.history["tank.bearing_factor"][-1] / bare.history["tank.bearing_factor"][-1]
    assert gain == pytest.approx(1 + 0.5 * 0.2 * (120 - 15) / 15, rel=1e-3)


def test_a_run_on_stone_is_stored_whole(tmp_path):
    result = run(strip(CLAY, STONE, [[0, 0], [10, 20]]))
    save_result(result, tmp_path / "results.h5")
    stored = load_result(tmp_path / "results.h5")
    assert stored.find(COLUMNS) == result.find(COLUMNS)
    assert 2 < stored.find(COLUMNS)["columns"].final.stress_ratio < 20
    assert np.array_equal(stored.frames[-1].composite_stress, result.frames[-1].composite_stress)


def test_digging_out_the_heads_leaves_the_rest_at_work():
    dig = {"x": [0, 8], "bottom": -1.25, "days": [2, 4]}
    tables = {"excavations": [dig], "gauges": [{"name": "floor", "at": [0, -1.25]}]}
    results = (
        finished(strip(elastic(1000), it, [[5, 0], [10, 40]], **tables)) for it in (None, elastic(21_000))
    )
    bare, stiff = (read(result, "floor.settlement_m", [5, 30]) for result in results)
    assert np.ptp(stiff) < 0.3 * np.ptp(bare)


@pytest.mark.parametrize(("top", "warns"), [(0.5, True), (1.0, False)])
def test_a_thin_fill_may_not_arch(top, warns):
    fill = {"material": "column", "x": [0, 3], "top": top, "slope": 2, "days": [1, 5]}
    case = strip(CLAY, STONE, loads=[], fills=[fill])
    assert ("columns-no-arching" in codes(water_warnings(case, build_mesh(case)))) == warns


def test_columns_are_priced_by_the_metre():
    case = strip(CLAY, STONE, columns={"spacing": 2, "price": 30})
    assert bill_of(case, 100, None).cost == pytest.approx(100 * 6 / 4 * DEPTH * 30)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"diameter": 800}, "wider than their spacing"),
        ({"material": "stne"}, "stne"),
        ({"bottom": -9}, "below the base"),
        ({"bottom": 4}, "above the ground"),
        ({"x": [20, 30]}, "outside the ground"),
        ({"x": [5, 9]}, "overlaps columns"),
        ({"smear_ratio": 2}, "smear needs both"),
    ],
)
def test_faults(change, words):
    case = strip(CLAY, STONE)
    with pytest.raises((InputError, ValueError), match=words):
        require_valid(case.replace(columns=[*case.columns, zone(0.2, name="more", x=[6, 12]) | change]))


@pytest.mark.parametrize(
    ("material", "change", "words"),
    [(MIXED | {"k": None}, {}, "give mixed soil its k"), (STONE, {"x": [2, 4]}, "under 3 rows")],
)
def test_warnings(material, change, words):
    assert any(words in text for text in case_warnings(strip(CLAY, material, columns=change)))
    assert not any(words in text for text in case_warnings(strip(CLAY, STONE)))


def test_columns_and_trimming_on_a_mesh_file_have_the_closed_form(tmp_path):
    """With nu = 0 the zone's modulus is 3000 kPa. The fill is drawn from 0 to 2 m, and is trimmed to 1 m."""
    points = np.array([(x, y, 0) for y in (-DEPTH, -2, 0, 1, 2) for x in (0, 1)], float)
    triangles = np.array([np.add(half, 2 * row) for row in range(4) for half in ((0, 1, 3), (0, 3, 2))])
    groups = [np.repeat([1, 2], 4)]
    tags, names = {"gmsh:physical": groups, "gmsh:geometrical": groups}, {"soil": [1, 2], "pad": [2, 2]}
    mesh = meshio.Mesh(points, [("triangle", triangles)], cell_data=tags, field_data=names)
    meshio.gmsh.write(tmp_path / "pad.msh", mesh, "2.2")
    pad = {"name": "pad", "material": "fill", "days": [1, 2], "removed": [5, 6], "trim_to": 1}
    tables = {
        "mesh": {"file": str(tmp_path / "pad.msh")},
        "ground": {"water_level": -DEPTH, "base": "drained"},
        "materials": {"soil": elastic(1000), "column": elastic(11_000), "fill": elastic(1e7)},
        "gauges": [{"name": "top", "at": [0.5, 0]}],
    }
    result = finished(
        Case.model_validate(tables | {"fills": [pad], "columns": [zone(0.2)], "time": {"end": 9}})
    )
    share = 16 * DEPTH / 3000  # of its thickness, by which the fill sinks
    assert result.find(LEVELS)[0].margin_m == pytest.approx(1 - 2 * share, abs=1e-3)
    assert result.history["top.settlement_m"][-1] == pytest.approx((1 + 2 * share) * share, rel=5e-3)


def test_the_scene_has_columns_from_their_day_and_they_sink_with_the_ground():
    case = treated(elastic(1000), elastic(11_000), 0.2, [[10, 0], [11, 60]], [2, 20])
    result = simulate(case.replace(columns=[zone(0.2, diameter=0.2, day=5)]))
    view = View.of(result, exaggeration=1.0)
    assert len(scene.ends(view, 2)) == 0
    levels = scene.ends(view, 20)[:, :, 1]
    assert len(levels) > 1
    assert levels == pytest.approx(np.tile([-60 * DEPTH / 3000, -DEPTH], (len(levels), 1)), abs=1e-3)


def test_a_spread_of_the_columns_modulus_gives_a_band():
    case = treated(elastic(1000), elastic(11_000), 0.2, RAMP, [20], uncertainty={"spread": {"column.E": 2}})
    history = run(case).history
    band = [history[f"top.settlement_{end}_m"][-1] for end in ("low", "high")]
    assert band == pytest.approx([100 * DEPTH / (800 + 0.2 * it) for it in (22_000, 5500)], rel=0.03)
