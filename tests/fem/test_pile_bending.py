"""Piles that bend. The three-dimensional values and the limits are in verification/pile_bending.py."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import trapezoid
from support import CASES

import softsettle as ss
from softsettle.report.run import figures
from softsettle.report.view import View
from softsettle.results.store import save_result
from softsettle.results.works import summaries
from softsettle.simulation.simulate import simulate
from verification.pile_bending import BONDED, SMOOTH
from verification.piles import CLAY, row, site, soil

BEAM = {"width": 0.5, "depth": 1, "E": 2.5e7, "spacing": 4, "unit_weight": 0}
COARSE = {"refine": 0.5}
SOLID = 3e7 * np.pi * 0.4**4 / 64


def on_rock(free_length, **tables):
    """Piles that stand free in soil with no resistance, and are built into rock below it."""
    layers = [
        (-free_length, soil(2000, pile_lateral=0, **SMOOTH)),
        (-12, soil(1e9, **BONDED | {"pile_lateral": 1e9})),
    ]
    return site(layers, **tables)


def codes(result):
    return {warning.code for warning in result.warnings if hasattr(warning, "code")}


@pytest.fixture(scope="module")
def cantilever():
    pile = row(9, 0.4, 4, load=[[0, 0], [1, 100]], shear=[[0, 0], [1, -10]], moment_capacity=100)
    return simulate(on_rock(8, piles=[pile]))


def test_a_pile_that_stands_free_is_a_cantilever(cantilever):
    (pile,), last = cantilever.piles, {name: values[-1] for name, values in cantilever.history.items()}
    free = pile.depth < 8
    assert pile.moment[-1, free] == pytest.approx(-10 * pile.depth[free], abs=0.05)
    assert pile.shear[-1, free] == pytest.approx(-10, rel=2e-3)
    assert last["pile.horizontal_m"] == pytest.approx(-10 * 8**3 / (3 * SOLID), rel=0.03)
    assert last["pile.moment_kNm"] == pytest.approx(80, rel=0.01)
    assert last["pile.stress_kPa"] == pytest.approx(
        100 / (np.pi * 0.04) + 80 / (np.pi * 0.4**3 / 32), rel=0.01
    )


def test_a_given_rigidity_replaces_that_of_the_solid_section(cantilever):
    stiffer = cantilever.case.replace(piles=[cantilever.case.piles[0].replace(EI=f"{2 * SOLID} kN*m^2")])
    head = simulate(stiffer).history["pile.horizontal_m"][-1]
    assert head == pytest.approx(cantilever.history["pile.horizontal_m"][-1] / 2, rel=0.01)


def test_the_moment_is_set_against_the_capacity(cantilever):
    assert {"pile-bending-uncertain", "pile-moment-near-capacity"} <= codes(cantilever)
    weak = simulate(cantilever.case.replace(piles=[cantilever.case.piles[0].replace(moment_capacity=70)]))
    assert "pile-moment-over-capacity" in codes(weak)
    verdicts = [
        [it.is_met for work in summaries(run) for it in work.criteria()] for run in (cantilever, weak)
    ]
    assert verdicts == [[True], [False]]


def test_bending_is_stored_and_drawn_and_a_result_without_it_still_opens(cantilever, tmp_path):
    (pile,) = cantilever.piles
    save_result(cantilever, tmp_path / "new.h5")
    kept = ss.load_result(tmp_path / "new.h5")
    for name in ("deflection", "moment", "shear"):
        assert np.array_equal(getattr(kept.piles[0], name), getattr(pile, name))
    view = View.of(kept, 10)
    assert view.members(1)["Piles"][0, 0, 0] == pytest.approx(10 * pile.deflection[-1, 0])
    assert view.diagrams(1)[1].label == f"Pile shear, up to {np.abs(pile.shear[-1]).max():,.0f} kN"
    assert len(figures(kept)["pile_bending"].axes) == 3

    axial = replace(cantilever, piles=(replace(pile, deflection=None, moment=None, shear=None),))
    save_result(axial, tmp_path / "old.h5")
    old = ss.load_result(tmp_path / "old.h5")
    assert old.piles[0].moment is None
    assert View.of(old).diagrams(1) == [] and len(View.of(old).members(1)["Piles"]) == 1


def test_a_held_head_is_the_prop_of_a_cantilever():
    """The soil flows past the whole of a pile that is built into rock, and loads it with 2 kN a metre."""
    loads = [{"x": [-20, -1], "pressure": [[0, 0], [1, 100]]}]
    case = on_rock(8, piles=[row(9, 0.4, 4, head="held")], loads=loads)
    soft = case.materials["soil0"].replace(pile_lateral=5, nu=0.48)
    (pile,) = simulate(case.replace(materials=case.materials | {"soil0": soft})).piles
    assert pile.deflection[-1, 0] == 0
    assert pile.shear[-1, 0] == pytest.approx(-3 / 8 * 2 * 8, rel=0.03)
    depth = pile.depth[pile.depth < 8]
    assert pile.moment[-1, : len(depth)] == pytest.approx(depth**2 - 6 * depth, abs=0.03 * 16)


@pytest.mark.parametrize(
    ("law", "geometry"),
    [
        ({"model": "cam-clay"}, "fixed"),
        ({"model": "sekiguchi-ohta", "alpha": 0.004, "v0": 1e-6}, "updated"),
        ({"model": "isotache", "alpha": 0.004}, "updated"),
    ],
)
def test_a_free_head_fails_at_matlocks_limit_in_every_clay(law, geometry):
    """The shear rises by 1 kN a day, and su is 0.25 of the vertical effective stress."""
    z = np.linspace(0, 4, 401)[1:] - 0.005
    limit = 0.5 * np.minimum(6.19 * z * (1 + 0.25 * (3 + z)), 9 * 0.25 * 6.19 * z)
    capacity = min((limit * np.abs(z - pivot)).sum() * 0.01 / pivot for pivot in z)
    clay = CLAY | law | {"su_ratio": 0.25, "su_exponent": 0.0001}
    drains = [{"x": [-20, 20], "bottom": -4, "spacing": 2, "band": [0.1, 0.004], "pattern": "square"}]
    piles, analysis = [row(4, 0.5, 30, shear=[[0, 0], [50, 50]])], {"geometry": geometry}
    stop = simulate(
        site([(-8, clay)], end=50, piles=piles, drains=drains, analysis=analysis, mesh=COARSE)
    ).stopped
    assert "the row 'pile' cannot hold its shear" in stop.reason
    assert stop.day == pytest.approx(capacity, rel=0.03)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_close_row_in_sand_is_as_strong_as_broms_says_either_way(sign):
    sand = soil(5e4, **SMOOTH) | {"model": "mohr-coulomb", "c": 0, "phi": 30}
    case = site([(-12, sand)], end=100, piles=[row(4, 0.5, 3, shear=[[0, 0], [100, sign * 100]])])
    assert simulate(case).stopped.day == pytest.approx((2 ** (1 / 3) - 1) / 2 * 9 * 6.19 * 0.5 * 16, rel=0.02)


def test_a_row_with_no_resistance_leaves_the_ground_as_it_was():
    loads, ground = [{"x": [-20, -1], "pressure": [[0, 0], [1, 50]]}], soil(2000, pile_lateral=0, **SMOOTH)
    heads = [row(8, 0.5, 3, name=head, x=x, head=head) for x, head in enumerate(("free", "held", "fixed"))]
    case = site([(-12, ground)], piles=heads, loads=loads, mesh=COARSE)
    piled, later = (
        simulate(case.replace(piles=[pile.replace(day=day) for pile in case.piles])) for day in (0, 1)
    )
    assert piled.frames[-1].displacement == pytest.approx(later.frames[-1].displacement, abs=2e-5)
    assert max(np.abs(pile.moment).max() for pile in piled.piles) < 0.01


@pytest.mark.parametrize("head", ["pinned", "fixed"])
def test_a_beam_on_two_piles_is_a_portal_frame(head):
    """The ground sinks from under it. Slope-deflection gives the moment at the corners."""
    piles = {"length": 9, "x": [-6, 6], "diameter": 0.4, "E": 3e7, "head": head}
    building = {
        "x": [-6, 6],
        "level": 0,
        "day": 0,
        "pressure": [[0, 0], [1, 10]],
        "beam": BEAM,
        "piles": piles,
    }
    case = on_rock(8, end=2, building=building)
    result = simulate(case.replace(ground=case.ground.replace(water_level=[[1, 0], [2, -8]])))
    of_pile, of_beam = 4 * SOLID / 8 * (head == "fixed"), 2 * 2.5e7 * 0.5 / 12 / 12
    corner = 40 * 12**2 / 12 * of_pile / (of_pile + of_beam)
    assert result.history["piles.moment_kNm"][-1] == pytest.approx(corner, rel=0.02, abs=0.05)
    assert result.history["beam.moment_kNm"][-1] == pytest.approx(40 * 12**2 / 8 - corner, rel=3e-3)
    assert result.piles[0].moment[-1, 0] == pytest.approx(corner, rel=0.02, abs=0.05)
    assert result.history["beam.axial_kN"][-1] == pytest.approx(-1.5 * corner / 8, rel=0.04, abs=0.05)


def test_piles_in_rock_hold_a_parted_beam_still_while_the_ground_moves_under_it():
    piles = {"length": 9, "x": [-2, 2], "diameter": 0.4, "E": 3e7}
    building = {
        "x": [-3, 3],
        "level": 0,
        "day": 0,
        "pressure": [[0, 0], [1, 10]],
        "beam": BEAM,
        "piles": piles,
    }
    loads = [{"x": [-20, -4], "pressure": [[2, 0], [3, 20]]}]
    case = on_rock(8, end=3, building=building, loads=loads, gauges=[{"name": "under", "at": [0, 0]}])
    result = simulate(case.replace(ground=case.ground.replace(water_level=[[1, 0], [2, -8]])))
    assert np.abs(result.beam.horizontal[-1]).max() < 0.05 * abs(result.history["under.horizontal_m"][-1])


def test_a_sheared_row_on_a_gmsh_mesh_is_that_on_the_mesh_of_its_section():
    case = ss.load_case(CASES / "gmsh_embankment.toml")
    ground, pile = soil(5000, **BONDED), row(5, 0.3, 3, x=12.3, shear=[[0, 0], [1, 20]])
    fills = [fill.replace(days=(5, 6), removed=None) for fill in case.fills]
    tables = {"piles": [pile], "fills": fills, "drains": [], "time": {"end": 1}, "stability": None}
    result = simulate(case.replace(materials=dict.fromkeys(case.materials, ground), **tables))
    nodes = result.mesh.nodes[result.mesh.cells[result.frames[-1].active]]
    (left, bottom), (right, _) = nodes.min(axis=(0, 1)), nodes.max(axis=(0, 1))
    plain = site([(bottom, ground)], piles=[pile])
    plain = simulate(plain.replace(ground=plain.ground.replace(x=(left, right))))
    for column in ("pile.horizontal_m", "pile.moment_kNm"):
        assert result.history[column][-1] == pytest.approx(plain.history[column][-1], rel=0.03)


@settings(max_examples=6)
@given(st.floats(-9, 9), st.floats(2, 11.9), st.floats(-0.8, 0.8), st.sampled_from(["free", "held", "fixed"]))
def test_any_row_is_in_balance_and_never_passes_its_limit(x, length, share, head):
    most = 40 * 0.4 * length
    shear = share * (np.sqrt(2) - 1) * most * (head == "free")
    piles = [row(length, 0.4, 3, x=x, head=head, shear=[[0, 0], [1, shear]])]
    loads, ground = [{"x": [-20, 0], "pressure": [[1, 0], [2, 50]]}], soil(3000, pile_lateral=40, **SMOOTH)
    (pile,) = simulate(site([(-12, ground)], end=2, piles=piles, loads=loads, mesh={"size": 4})).piles
    assert (np.abs(pile.shear[-1]) <= 40 * 0.4 * (length - pile.depth) + 0.02 * most).all()
    from_shear = trapezoid(pile.shear[-1], pile.depth)
    assert -pile.moment[-1, 0] == pytest.approx(from_shear, abs=3e-3 * most * length)
    if head == "free":
        assert pile.shear[-1, 0] == pytest.approx(shear, abs=3e-3 * most)


def test_a_row_that_cannot_hold_its_shear_stops_the_command(cli, tmp_path):
    from softsettle.io.writer import case_to_toml

    piles = [row(4, 0.5, 20, name="west", shear=[[0, 0], [10, 20], [20, 20], [20, 900]])]
    case = site([(-12, soil(1e4, **SMOOTH))], end=30, piles=piles, mesh=COARSE)
    (tmp_path / "job.toml").write_text(case_to_toml(case))
    ended = cli("run", "job.toml", "--no-report")
    assert ended.status == 3
    assert "day 20" in ended.err and "the row 'west' cannot hold its shear" in ended.err
    assert "taken as sand" in ended.err
