"""Rows of piles and the beam that rests. Their reference values are in verification/piles.py."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import CASES

import softsettle as ss
from softsettle.simulation.simulate import simulate
from softsettle.uncertainty.forecast import with_band
from softsettle.uncertainty.report import band_figure
from verification.piles import CLAY, downdrag_case, row, site, soil

LAWS = {
    "cam-clay": CLAY | {"model": "cam-clay"},
    "creeping": CLAY | {"model": "sekiguchi-ohta", "alpha": 0.004, "v0": 1e-6},
    "isotache": CLAY | {"model": "isotache", "alpha": 0.004},
    "sand": soil(4e3) | {"model": "mohr-coulomb", "c": 1, "phi": 30},
}
BEAM = {"width": 0.5, "depth": 1, "E": 2.5e7, "spacing": 4, "unit_weight": 0}
GRIPPING = soil(3000, pile_beta=0.3, pile_base=500)


def building(piles=None, **more):
    keys = {"x": [-6, 6], "level": 0, "day": 0, "pressure": [[0, 0], [1, 30]], "beam": BEAM, "piles": piles}
    return keys | more


def piles(length=10, count=4, **more):
    return {"length": length, "count": count, "diameter": 0.4, "E": 3e7} | more


def sinking(layers, **tables):
    """The water falls by 8 m on the second day."""
    case = site(layers, end=2, **tables)
    return case.replace(ground=case.ground.replace(water_level=[[1, 0], [2, -8]]))


def last(case):
    result = simulate(case, fields=False)
    assert result.stopped is None
    return {name: values[-1] for name, values in result.history.items()}


@pytest.mark.parametrize(("law", "geometry"), list(zip(LAWS, ["fixed", "updated"] * 2, strict=True)))
def test_settling_ground_drags_a_held_row_with_all_its_friction(law, geometry):
    """The row stands on the base, so the friction is beta times the final effective stress."""
    clay = LAWS[law] | {"pile_beta": 0.1, "pile_base": 1e6}
    drains = [
        {"x": [-60, 60], "bottom": -4, "spacing": 2, "band": [0.1, 0.004], "pattern": "square", "day": 0}
    ]
    case = site(
        [(-6, clay), (-8, soil(1e7, pile_beta=0, pile_base=1e6))],
        60,
        3000,
        piles=[row(7, 0.2, 40)],
        loads=[{"x": [-60, 60], "pressure": [[0, 0], [30, 80]]}],
        drains=drains * (law != "sand"),
        mesh={"refine": 0.4},
        analysis={"geometry": geometry},
    )
    assert last(case)["pile.max_force_kN"] == pytest.approx(0.1 * np.pi * 0.2 * 6 * (80 + 6.19 * 3), rel=0.04)


def test_the_assumed_resistance_is_burlands_and_is_said():
    clay, sine = LAWS["cam-clay"] | {"k": None}, 3 * 1.2 / 7.2
    shaft = (1 - sine) * np.tan(np.arcsin(sine)) * np.sqrt(2) * 6.19 * 5 * np.pi * 0.3 * 10
    case = site(
        [(-20, clay | {"pile_base": 0})], 40, 100, piles=[row(10, 0.3, 30, load=[[0, 0], [100, 200]])]
    )
    result = simulate(case)
    assert 2 * result.stopped.day == pytest.approx(shaft, rel=0.02)
    assert any(
        "assumed" in text and "pile_beta = 0.29 times the root of OCR in soil0" in text
        for text in result.warnings
    )


def test_a_base_in_sand_carries_nq_times_the_effective_stress():
    sand = LAWS["sand"] | {"c": 0, "E": 5e4, "pile_beta": 0}
    case = site([(-20, sand)], 40, 100, piles=[row(10, 0.3, 30, load=[[0, 0], [100, 100]])])
    assert simulate(case).stopped.day == pytest.approx(18.4 * 61.9 * np.pi * 0.15**2, rel=0.02)


def test_a_row_unloads_elastically_and_keeps_its_slip():
    def head(peak):
        piles = [row(10, 0.4, 10, load=[[0, 0], [1, peak], [2, 0]])]
        case = site([(-20, soil(1e4, pile_shaft=10, pile_base=2000))], end=2, piles=piles)
        history = simulate(case).history
        return np.interp([1, 2], history["day"], history["pile.settlement_m"])

    (slight, recovered), (loaded, left) = head(10), head(200)  # the shaft holds 126 kN
    assert abs(recovered) < 1e-4 * slight
    assert loaded - left == pytest.approx(20 * slight, rel=0.01)
    assert left > 20 * slight


def test_piles_without_resistance_change_nothing():
    smooth = soil(3000, pile_shaft=0, pile_base=0, pile_lateral=0)
    bare, piled = (last(site([(-20, smooth)], building=building(piles(length)))) for length in (0, 10))
    for name in ("beam.settlement_m", "beam.stress_kPa", "beam.relative_settlement_rad"):
        assert piled[name] == pytest.approx(bare[name], rel=1e-3)
    assert piled["piles.share"] == 0
    assert piled["piles.moment_kNm"] < 1e-3


def test_a_beam_on_end_bearing_piles_parts_from_sinking_ground():
    """It is then a beam on two supports, and the step is what the ground has settled."""
    layers = [(-8, soil(2000, pile_shaft=0)), (-12, soil(1e8, pile_shaft=1e4, pile_base=1e6))]
    stiff = BEAM | {"depth": 2}
    case = sinking(layers, building=building(piles(count=2, x=[-6, 6]), beam=stiff))
    found, on_a_beam = last(case), 30 * 4
    assert found["piles.share"] == pytest.approx(1, abs=1e-3)
    assert found["beam.moment_kNm"] == pytest.approx(on_a_beam * 12**2 / 8, rel=2e-3)
    assert found["beam.sag_m"] == pytest.approx(5 * on_a_beam * 12**4 / (384 * 2.5e7 / 3), rel=5e-3)
    assert found["piles.max_force_kN"] == pytest.approx(on_a_beam * 6, rel=1e-3)
    bending = found["piles.moment_kNm"] / (np.pi * 0.4**3 / 32)
    assert 0 < found["piles.stress_kPa"] - found["piles.max_force_kN"] / (np.pi * 0.04) <= bending
    assert found["beam.step_m"] == pytest.approx(9.81 * 8**2 / 2 / 2692 - found["beam.start_m"], rel=0.03)
    hung = last(case.replace(building=case.building.replace(contact="bonded")))
    assert hung["piles.share"] > 2


def test_the_moment_over_piles_between_nodes_is_that_of_statics():
    layers = [(-8, soil(2000, pile_shaft=0)), (-12, soil(1e8, pile_shaft=1e4, pile_base=1e6))]
    on_two = building(piles(count=2, x=[-2.3, 2.3]))
    case = sinking(layers, building=on_two, mesh={"size": 3})
    assert last(case)["beam.moment_kNm"] == pytest.approx(120 * 3.7**2 / 2, rel=2e-3)


def test_a_beam_that_rests_and_stays_pressed_is_as_if_bonded():
    bonded, rests = (
        last(site([(-20, GRIPPING)], building=building(contact=it))) for it in ("bonded", "rests")
    )
    assert rests["beam.settlement_m"] == pytest.approx(bonded["beam.settlement_m"], rel=0.01)
    assert rests["beam.stress_kPa"] == pytest.approx(bonded["beam.stress_kPa"], rel=0.02)


def test_ripples_between_piles_do_not_hide_the_sag_of_the_whole():
    limp = BEAM | {"depth": 0.25}
    result = simulate(
        site([(-20, soil(3e4, pile_shaft=500, pile_base=1e5))], building=building(piles(count=6), beam=limp))
    )
    settlement, curvature = result.beam.settlement[-1], result.beam.curvature[-1]
    assert (np.diff(np.sign(curvature[1:-1])) != 0).sum() > 6
    assert result.history["beam.sag_m"][-1] > 0.5 * (settlement.max() - settlement.min())


@settings(max_examples=8)
@given(st.floats(-9, 9), st.floats(3, 19), st.floats(1, 8), st.floats(0, 0.9))
@example(1.5297, 19.0, 8.0, 0.0)  # downdrag alone, on many nodes
@example(-0.4956, 16.6238, 8.0, 0.0)
def test_any_row_carries_its_load_and_never_passes_its_limits(x, length, spacing, share):
    most = 15 * np.pi * 0.3 * length
    piles = [row(length, 0.3, spacing, x=x, load=[[0, 0], [1, share * most]])]
    loads = [{"x": [-20, 0], "pressure": [[1, 0], [2, 50]]}]
    ground = [(-20, soil(3000, pile_shaft=15, pile_base=400))]
    (pile,) = simulate(site(ground, end=2, piles=piles, loads=loads, mesh={"size": 4})).piles
    assert pile.force[-1, 0] == pytest.approx(share * most, abs=2e-3 * most)
    assert 0 <= pile.force[-1, -1] <= 400.001 * np.pi * 0.15**2
    assert pile.force.max() <= (share * most + most + 400 * np.pi * 0.15**2) / 2 * 1.005


def test_a_row_on_a_gmsh_mesh_is_that_on_the_mesh_of_its_section(tmp_path):
    case = ss.load_case(CASES / "gmsh_embankment.toml")
    elastic = {name: soil(5000, pile_shaft=1e4, pile_base=1e5) for name in case.materials}
    pile = row(5, 0.3, 3, x=12.3, load=[[0, 0], [1, 50]])
    fills = [fill.replace(days=(5, 6), removed=None) for fill in case.fills]
    case = case.replace(
        materials=elastic, piles=[pile], fills=fills, drains=[], time={"end": 1}, stability=None
    )
    result = simulate(case)
    ground = result.mesh.nodes[result.mesh.cells[result.frames[-1].active]]
    (left, bottom), (right, _) = ground.min(axis=(0, 1)), ground.max(axis=(0, 1))
    plain = site([(bottom, elastic[fills[0].material])], piles=[pile])
    plain = plain.replace(ground=plain.ground.replace(x=(left, right)))
    assert result.history["pile.settlement_m"][-1] == pytest.approx(
        last(plain)["pile.settlement_m"], rel=0.02
    )


def test_digging_around_a_row_takes_its_friction_away():
    pile = row(10, 0.4, 10, load=[[10, 0], [110, 400]])
    dug = [{"x": [-20, 20], "bottom": -4, "days": [1, 5]}]
    case = site([(-20, soil(1e4, pile_shaft=20, pile_base=0))], end=110, piles=[pile], excavations=dug)
    assert 4 * (simulate(case).stopped.day - 10) == pytest.approx(20 * np.pi * 0.4 * 6, rel=0.02)


def test_an_overloaded_row_stops_the_command_and_keeps_what_was_found(cli, tmp_path):
    from softsettle.io.writer import case_to_toml

    case = downdrag_case(
        piles=[row(15, 0.4, 20, name="west", load=[[0, 0], [10, 100], [20, 100], [20, 900]])]
    )
    (tmp_path / "job.toml").write_text(case_to_toml(case))
    ended = cli("run", "job.toml", "--no-report")
    assert ended.status == 3
    assert "day 20" in ended.err and "the row 'west' fails" in ended.err
    kept = ss.load_result(tmp_path / "job-results")
    assert np.interp(15, kept.history["day"], kept.history["west.max_force_kN"]) == pytest.approx(
        100, rel=1e-3
    )
    assert kept.piles[0].force[kept.piles[0].row_on(15), 0] == pytest.approx(100, rel=1e-3)


def test_ground_that_moves_sideways_past_a_row_gets_a_warning():
    loads = [{"x": [-20, 0], "pressure": [[0, 100]]}]
    case = site([(-20, GRIPPING | {"E": 1000})], piles=[row(10, 0.3, 3, x=1)], loads=loads)
    assert any("factor of two" in text for text in simulate(case).warnings)
    assert not any("factor of two" in text for text in simulate(downdrag_case()).warnings)


@pytest.mark.parametrize("length", [0, 10])
def test_a_building_lifts_off_once_its_piles_are_pulled_out(length):
    """The uplift grows by 1 kPa a day."""
    lifted = building(piles(length), pressure=[[0, 0], [50, -50]])
    result = simulate(
        site([(-20, GRIPPING | {"pile_beta": None, "pile_shaft": 10})], end=50, building=lifted)
    )
    assert "the building lifts off" in result.stopped.reason
    assert result.stopped.day == pytest.approx(4 * np.pi * 0.4 * length * 10 / (12 * 4), rel=0.03, abs=0.05)
    assert np.abs(result.history["beam.start_m"]).max() < 0.5


def test_a_row_gets_a_band_from_its_uncertain_friction():
    """It stands on rock in ground that sinks past it, so its force is all its friction."""
    layers = [(-6, soil(500, pile_shaft=10)), (-8, soil(1e7, pile_shaft=0, pile_base=1e6))]
    loads, spread = [{"x": [-20, 20], "pressure": [[0, 0], [1, 200]]}], {"soil0.pile_shaft": 1.5}
    case = site(layers, piles=[row(7, 0.2, 40)], loads=loads, uncertainty={"spread": spread})
    result = with_band(simulate(case), jobs=1)
    ends = [result.history[f"pile.max_force_{end}_kN"][-1] for end in ("low", "high")]
    assert ends == pytest.approx(np.pi * 0.2 * 6 * 10 * np.array([1 / 1.5, 1.5]), rel=0.03)
    assert len(band_figure(result).axes) == 2


def test_ground_that_has_parted_from_the_beam_no_longer_stretches_it():
    layers = [(-8, soil(2000, pile_shaft=0, pile_lateral=0)), (-12, soil(1e8, pile_shaft=1e4, pile_base=1e6))]
    on_two = building(piles(count=2, x=[-6, 6]), beam=BEAM | {"depth": 2})
    rests, bonded = (
        np.ptp(simulate(sinking(layers, building=on_two | {"contact": it})).beam.horizontal[-1])
        for it in ("rests", "bonded")
    )
    assert rests < 1e-3 * bonded


def test_a_slight_load_on_a_row_is_no_harder_to_solve_than_none():
    def settled(load):
        rows = [row(10, 0.4, 10, load=[[0, 0], [1, load]], x=4)]
        fill = [{"x": [-20, 2], "pressure": [[0, 0], [50, 20]]}]
        layers = [(-2, GRIPPING), (-14, LAWS["creeping"])]
        return simulate(site(layers, end=500, piles=rows, loads=fill, mesh={"refine": 0.5}), fields=False)

    none, slight = settled(0), settled(0.01)
    assert slight.history["pile.settlement_m"][-1] == pytest.approx(
        none.history["pile.settlement_m"][-1], rel=0.01
    )
    assert slight.findings["solver"]["iterations"] < 1.3 * none.findings["solver"]["iterations"]
