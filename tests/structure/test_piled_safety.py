"""The tips, the real length, and the factors against bearing failure and slip of a piled building."""

import numpy as np
import pytest

from softsettle.results.summary import summary_lines
from softsettle.simulation.simulate import simulate
from softsettle.slip.search import Slicer
from softsettle.stability.section import RunSection
from verification.piles import row, site, soil

COARSE = {"refine": 0.5}
BEAM = {"width": 0.5, "depth": 1, "E": 2.5e7, "spacing": 2, "unit_weight": 0}
AREA = np.pi * 0.5**2 / 4


def tresca(c, E=5000, **more):
    return soil(E, **more) | {"model": "mohr-coulomb", "c": c, "phi": 0, "Ki": 1}


def piled(layers, length, pressure=10, end=1, day=0, **tables):
    piles = {"length": length, "count": 4, "diameter": 0.5, "E": 3e7}
    building = {"x": [-5, 5], "level": 0, "day": day, "pressure": [[day, 0], [day + 1, pressure]]}
    return site(layers, end=end, building=building | {"beam": BEAM, "piles": piles}, mesh=COARSE, **tables)


def base_resistance(result):
    """kPa, from the factor of four smooth piles under 10 kPa."""
    return result.history["piles.bearing_factor"][-1] * 10 * 10 * 2 / (4 * AREA)


WEAK, STRONG = soil(5000, pile_shaft=0, pile_base=200), soil(5e4, pile_shaft=0, pile_base=4200)


@pytest.mark.parametrize(
    ("thickness", "length", "expected"),
    [(6, 5.9, 200), (6, 6, 200), (6, 7, 2200), (6, 9, 4200), (6, 11.5, 1200), (6, 12, 200), (0.2, 6.1, 400)],
)
def test_the_base_gains_and_loses_a_strong_layer_over_four_diameters(thickness, length, expected):
    result = simulate(piled([(-6, WEAK), (-6 - thickness, STRONG), (-16, WEAK)], length), fields=False)
    assert base_resistance(result) == pytest.approx(expected, rel=1e-3)


def test_a_tip_that_only_touches_firm_ground_settles_like_one_just_short_of_it():
    def head(length):
        piles = [row(length, 0.5, 3, load=[[0, 0], [1, 60]])]
        layers = [(-6, WEAK | {"pile_shaft": 4}), (-12, STRONG)]
        return simulate(site(layers, piles=piles, mesh=COARSE)).history["pile.settlement_m"][-1]

    assert head(6) == pytest.approx(head(5.98), rel=0.03)


def test_a_pile_has_its_real_length_in_ground_that_has_been_compressed():
    """The water falls first, and the weak layer thins by about half a metre."""
    layers = [(-6, WEAK | {"E": 250}), (-16, STRONG | {"E": 1e7})]
    tables = {"analysis": {"geometry": "updated"}, "gauges": [{"name": "top", "at": [0, 0]}]}
    case = piled(layers, 6.5, end=3, day=2, **tables)
    result = simulate(case.replace(ground=case.ground.replace(water_level=[[0, 0], [1, -6]])))
    sunk = np.interp(1.5, result.history["day"], result.history["top.settlement_m"])
    assert sunk > 0.4
    assert base_resistance(result) == pytest.approx(200 + 4000 * (0.5 + sunk) / 2, rel=5e-3)
    assert (result.piles[0].depth[-1], result.piles[0].sunk) == pytest.approx((6.5, sunk), rel=1e-3)


def test_a_raft_bears_nothing_once_the_ground_has_left_it():
    layers = [(-6, tresca(40, 2000, pile_shaft=0, pile_base=500)), (-14, tresca(500, 1e6, pile_shaft=0))]
    case = piled(layers, 9, pressure=40, end=3)
    history = simulate(case.replace(ground=case.ground.replace(water_level=[[2, 0], [3, -6]]))).history
    of_piles, loaded = 4 * 9 * 500 * AREA / (40 * 10 * 2), np.searchsorted(history["day"], 1)
    assert history["beam.bearing_factor"][loaded] == pytest.approx(of_piles + (np.pi + 2) * 40 / 40, rel=0.02)
    assert history["beam.bearing_factor"][-1] == pytest.approx(of_piles)
    assert history["piles.bearing_factor"][[loaded, -1]] == pytest.approx(of_piles)


def test_a_raft_that_carries_the_load_on_part_of_its_length_bears_as_it_would_without_piles():
    """Loads beside it pull the ground from under its ends."""
    clay = tresca(60, 2000, pile_shaft=0, pile_base=0, pile_lateral=0)
    beside = [{"x": x, "pressure": [[1, 0], [2, 80]]} for x in ([-15, -5], [5, 15])]
    with_piles, without = (simulate(piled([(-14, clay)], length, end=2, loads=beside)) for length in (6, 0))
    assert with_piles.history["beam.step_m"][-1] > 0.02
    assert with_piles.history["beam.bearing_factor"][-1] == pytest.approx(
        without.history["beam.bearing_factor"][-1], rel=0.01
    )


@pytest.mark.filterwarnings("error")
def test_tips_on_the_base_of_the_mesh_have_a_factor():
    history = simulate(piled([(-8, tresca(20, pile_shaft=5, pile_base=0))], 8), fields=False).history
    assert history["piles.bearing_factor"][-1] == pytest.approx(4 * 5 * np.pi * 0.5 * 8 / 200)
    assert np.isfinite(history["beam.bearing_factor"]).all()


def test_the_soil_beside_a_basement_comes_off_its_load():
    building = {"x": [-5, 5], "level": -2, "day": 2, "pressure": [[2, 0], [3, 52]], "beam": BEAM}
    dug = [{"x": [-5, 5], "bottom": -2, "slope": 0, "days": [0, 1]}]
    case = site([(-14, tresca(30))], end=3, building=building, excavations=dug, mesh=COARSE)
    history = simulate(case.replace(ground=case.ground.replace(water_level=-14)), fields=False).history
    assert history["beam.bearing_factor"][-1] == pytest.approx((np.pi + 2) * 30 / (52 - 32), rel=1e-3)


def test_a_pile_in_swelling_ground_reports_its_tension():
    """With no load on it, the friction on its upper half pulls against that on its lower half."""
    dug = [{"bottom": -3, "days": [0, 1]}]
    clay = soil(5000, k=1e-4, pile_shaft=5, pile_base=0)
    case = site([(-20, clay)], 10, 1e4, piles=[row(12, 0.3, 20, day=1)], excavations=dug, mesh=COARSE)
    result = simulate(case.replace(ground=case.ground.replace(water_level=-3)))
    assert result.history["pile.tension_kN"][-1] == pytest.approx(5 * np.pi * 0.3 * 6, rel=0.04)
    assert any("Tension up to 28 kN" in line for line in summary_lines(result))


def test_load_on_piles_drives_only_the_slips_below_their_tips():
    """For a half circle under a load on one half of its chord, the factor is 2 pi c/q."""
    layers = [
        (-4, tresca(5, 500, pile_shaft=0, pile_base=1e5)),
        (-20, tresca(50, 1e6, pile_shaft=0, pile_base=1e5)),
    ]
    result = simulate(piled(layers, 6.5, pressure=40))
    run = RunSection(result)
    slicer = Slicer(run.section(result.frames[-1])[0], "bishop", 60)
    on_the_ground = 40 * (1 - result.history["piles.share"][-1])
    assert slicer.safety_factor((-8, -2, -5, 0, 3)) > 0.5 * 2 * np.pi * 5 / on_the_ground > 5
    radius = 18
    in_the_soft = 2 * np.arcsin(4 / radius)
    resisting = radius**2 * (5 * in_the_soft + 50 * (np.pi - in_the_soft))
    deep = (-2 - radius, -2 + radius, -2, 0, radius)
    assert slicer.safety_factor(deep) == pytest.approx(resisting / (40 * 10 * 2), rel=0.01)
    assert run.critical(result.frames[-1]).governing.safety_factor > 3
