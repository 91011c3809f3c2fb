"""What bears on a building, and what lifts it."""

import numpy as np
import pytest

from softsettle.results.store import load_result, save_result
from softsettle.simulation.simulate import simulate
from verification.piles import site, soil

COARSE = {"refine": 0.5}
BEAM = {"width": 0.5, "depth": 1, "E": 2.5e7, "spacing": 4}  # it weighs 3 kPa
ON_ROCK = [(-8, soil(2000, pile_shaft=0, pile_base=1e6)), (-12, soil(1e8, pile_shaft=1e4, pile_base=1e6))]
AT_THE_ENDS = {"length": 10, "x": [-6, 6], "diameter": 0.4, "E": 3e7}
MODULUS = 5000 * 0.7 / (1.3 * 0.4)


def with_water(case, level):
    return case.replace(ground=case.ground.replace(water_level=level))


def hanging(**tables):
    """A beam on two supports: the water falls on day 4, and the ground sinks away from it."""
    building = {"x": [-6, 6], "level": 0, "day": 1, "pressure": [[1, 0], [2, 10]], "piles": AT_THE_ENDS}
    case = site(ON_ROCK, end=7, building=building | {"beam": BEAM | {"depth": 2}}, mesh=COARSE, **tables)
    return simulate(with_water(case, [[3, 0], [4, -8]]))


def on_the_heads(result):
    return [pile.force[-1, 0] for pile in result.piles]


@pytest.mark.parametrize("days", [(0, 0.5), (1, 2), (5, 6)])
def test_a_load_over_a_building_bears_on_its_piles_whenever_it_comes(days):
    """25 kPa on its right third, and on the ground beyond."""
    result = hanging(loads=[{"x": [2, 9], "pressure": [[days[0], 0], [days[1], 25]]}])
    own, load = (10 + 6) * 4 * 6, 25 * 4 * 4
    assert on_the_heads(result) == pytest.approx([own + load / 6, own + load * 5 / 6], rel=2e-3)
    assert result.history["piles.share"][-1] == pytest.approx(1, abs=2e-3)
    assert any("already lies" in text for text in result.warnings) == (days[0] < 1)


@pytest.mark.parametrize(("removed", "weight"), [(None, 16), ([6, 7], 0)])
def test_fill_over_a_building_bears_on_its_piles_until_it_is_removed(removed, weight):
    fill = {"material": "soil0", "top": 1, "days": [4, 5], "removed": removed}
    result = hanging(fills=[fill])
    assert np.interp(5.5, result.history["day"], result.history["beam.load_kPa"]) == pytest.approx(32)
    assert on_the_heads(result) == pytest.approx([(16 + weight) * 4 * 6] * 2, rel=2e-3)


def test_a_floor_load_is_the_same_as_the_buildings_own_pressure():
    def last(own, on_the_floor):
        piles = {"length": 6, "count": 4, "diameter": 0.4, "E": 3e7}
        building = {"x": [-6, 6], "level": 0, "day": 0, "pressure": [[0, 0], [1, own]], "beam": BEAM}
        loads = [{"x": [-6, 6], "pressure": [[0, 0], [1, on_the_floor]]}]
        ground = soil(3000, pile_shaft=20, pile_base=500) | {"model": "mohr-coulomb", "c": 30, "phi": 0}
        case = site([(-12, ground)], building=building | {"piles": piles}, loads=loads, mesh=COARSE)
        return {name: values[-1] for name, values in simulate(case, fields=False).history.items()}

    assert last(10, 25) == pytest.approx(last(35, 1e-9), rel=0.01, abs=1e-5)


def basement(pressure, geometry="fixed", water=((0, 0), (1, -3), (5, -3), (8, 0)), **keys):
    """3 m of soil of 16 kN/m3 is dug in the dry. The water comes back from day 5 to day 8."""
    raft = {"width": 1, "depth": 0.5, "E": 3e7}  # it weighs 12 kPa
    building = {"x": [-4, 4], "level": -3, "day": 3, "pressure": [[3, 0], [4, pressure]], "beam": raft}
    case = site(
        [(-13, soil(5000, pile_shaft=2, pile_base=0))],
        4,
        9,
        building=building | keys,
        excavations=[{"bottom": -3, "days": [1, 2]}],
        gauges=[{"name": "floor", "at": [0, -3]}],
        analysis={"geometry": geometry},
        mesh=COARSE,
    )
    return simulate(with_water(case, water))


@pytest.mark.parametrize("contact", ["bonded", "rests"])
def test_a_basement_as_heavy_as_the_soil_dug_out_leaves_the_ground_where_it_was(contact):
    result = basement(36, contact=contact)
    assert result.history["floor.settlement_m"][-1] == pytest.approx(0, abs=2e-4)
    assert result.history["beam.uplift_kPa"][-1] == pytest.approx(29.43)
    assert not any("flooded" in text for text in result.warnings)


def test_without_uplift_the_whole_weight_presses_on_the_ground():
    settlement = basement(36, uplift=False).history["floor.settlement_m"][-1]
    assert settlement == pytest.approx(29.43 * 10 / MODULUS, rel=0.01)


@pytest.mark.parametrize(("contact", "geometry"), [("bonded", "fixed"), ("rests", "updated")])
def test_a_light_basement_floats_once_the_water_outweighs_it(contact, geometry):
    stop = basement(3, geometry, contact=contact).stopped
    assert "the building floats" in stop.reason
    assert stop.day == pytest.approx(5 + 15 / 9.81, abs=0.03)


def weightless(contact, water):
    """At the ground's level, and unloaded until day 5. By then a load beside it has drawn it down 1 mm."""
    building = {"x": [-2, 2], "level": 0, "day": 0, "pressure": [[5, 0], [6, 10]], "contact": contact}
    case = site(
        [(-10, soil(5000))],
        8,
        7,
        building=building | {"beam": BEAM | {"unit_weight": 0}},
        loads=[{"x": x, "pressure": [[1, 0], [4, 2]]} for x in ([-8, -2], [2, 8])],
        analysis={"geometry": "updated"},
        mesh=COARSE,
    )
    return simulate(with_water(case, water))


@pytest.mark.parametrize("contact", ["bonded", "rests"])
def test_a_weightless_floor_floats_on_rising_water_but_not_on_a_slight_settlement(contact):
    history = weightless(contact, 0).history
    assert history["day"][-1] == 7
    assert history["beam.uplift_kPa"][-1] == pytest.approx(9.81 * history["beam.settlement_m"][-1], rel=0.03)
    stop = weightless(contact, [[2, 0], [4, 0.1]]).stopped
    assert "the building floats" in stop.reason
    assert stop.day == pytest.approx(2, abs=0.03)


@pytest.mark.parametrize("contact", ["bonded", "rests"])
def test_a_basement_begun_under_water_is_pumped_out_as_it_gains_weight(contact):
    result = basement(36, water=0, contact=contact)
    assert result.stopped is None
    assert result.history["floor.settlement_m"][-1] == pytest.approx(0, abs=2e-4)
    assert any("begun under 3.00 m of water" in text for text in result.warnings)
    assert "the building floats" in basement(15, water=0, contact=contact).stopped.reason


def test_piles_that_can_hold_a_new_floor_down_take_the_whole_uplift():
    history = basement(36, water=0, piles={"length": 9, "count": 4, "diameter": 1.0, "E": 3e7}).history
    assert np.nanmin(history["beam.load_kPa"]) == pytest.approx(12 - 29.43, abs=0.01)


def test_piles_hold_a_basement_down_in_tension():
    history = basement(3, piles={"length": 9, "x": [-2, 2], "diameter": 1.0, "E": 3e7}).history
    assert history["piles.tension_kN"][-1] == pytest.approx(2 * np.pi * 9, rel=0.03)
    assert history["day"][-1] == pytest.approx(5 + (15 + 2 * 2 * np.pi * 9 / 8) / 9.81, abs=0.1)


def test_a_building_that_sinks_below_the_water_is_lifted():
    """On a linear column, settlement = (load - 9.81 settlement) H/modulus, but for the column's thinning."""
    building = {"x": [-4, 4], "level": 0, "day": 0, "pressure": [[0, 0], [1, 7]], "beam": BEAM}
    case = site([(-10, soil(500))], 4, building=building, analysis={"geometry": "updated"}, mesh=COARSE)
    history, softness = simulate(case).history, 10 / (MODULUS / 10)
    assert history["beam.settlement_m"][-1] == pytest.approx(10 * softness / (1 + 9.81 * softness), rel=0.015)
    assert history["beam.uplift_kPa"][-1] == pytest.approx(9.81 * history["beam.settlement_m"][-1], rel=1e-3)


def test_a_bonded_beam_that_is_as_soft_as_the_ground_has_the_grounds_strain():
    beam = {"width": 1, "depth": 0.01, "E": 5000, "unit_weight": 0}
    gauges = [{"name": name, "at": [x, 0]} for name, x in (("left", -1), ("right", 1))]
    tables = {"gauges": gauges, "loads": [{"x": [-10, 10], "pressure": [[0, 0], [1, 50]]}]}
    found = {}
    for stress in ("combined", "bending"):
        building = {"x": [-1, 1], "level": 0, "day": 0, "beam": beam | {"stress": stress}}
        history = simulate(site([(-20, soil(5000))], building=building, mesh=COARSE, **tables)).history
        found[stress] = history["beam.stress_kPa"][-1]
    strain = (history["right.horizontal_m"][-1] - history["left.horizontal_m"][-1]) / 2
    assert history["beam.axial_kN"][-1] == pytest.approx(5000 * 0.01 * strain, rel=0.05)
    assert found["combined"] - found["bending"] == pytest.approx(5000 * abs(strain), rel=0.05)


def test_a_beam_that_hangs_on_its_piles_has_no_axial_stress_and_says_that_it_has_a_slab(tmp_path):
    result = hanging()
    assert result.history["beam.stress_kPa"][-1] == pytest.approx(16 * 4 * 12**2 / 8 / (1 / 3), rel=3e-3)
    assert any("A slab is assumed" in text for text in result.warnings)
    save_result(result, tmp_path / "results.h5")
    assert load_result(tmp_path).beam.load[-1] == pytest.approx(16)
