import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from softsettle.simulation.simulate import simulate
from softsettle.structure.bearing import (
    StrengthProfile,
    bearing_capacity,
    block_capacity,
    raft_capacity,
    raft_plus_piles,
)
from verification.piles import site, soil


def clay(strength, thickness=0.05):
    su = np.asarray(strength, dtype=float)
    return StrengthProfile(
        np.full(len(su), thickness), np.ones(len(su), dtype=bool), su, *np.zeros((4, len(su)))
    )


def test_strength_that_grows_from_nothing_gives_davis_and_bookers_limit():
    ground = clay(2.0 * 0.01 * (np.arange(600) + 0.5), 0.01)
    assert bearing_capacity(ground, 10) == pytest.approx(2.0 * 10 / 4, rel=0.01)


def test_a_crust_is_punched_through_as_brown_and_meyerhof_found():
    assert bearing_capacity(clay([60] * 20 + [10] * 100), 4) == pytest.approx(1.5 * 60 / 4 + 51.4, rel=1e-3)


@given(st.lists(st.floats(1, 200), min_size=3, max_size=30), st.floats(0.5, 40), st.data())
def test_stronger_ground_and_piles_never_carry_less(strengths, breadth, data):
    ground = clay(strengths, 0.7)
    stronger = ground._replace(strength=ground.strength.copy())
    stronger.strength[data.draw(st.integers(0, len(strengths) - 1))] *= 2
    capacity = bearing_capacity(ground, breadth)
    assert (
        min(strengths) * (np.pi + 2)
        <= capacity * (1 + 1e-9)
        <= bearing_capacity(stronger, breadth) * (1 + 2e-9)
    )
    piled = piled_capacity(ground, (breadth, np.inf), (breadth, 1.0), np.array([[0.0], [5.0 * breadth]]))
    assert piled <= (capacity + 5.0) * (1 + 1e-9)


@given(st.lists(st.tuples(st.integers(-10, 10), st.floats(0, 900)), min_size=1, max_size=5))
def test_raft_and_piles_carry_the_most_that_balances_the_load_in_force_and_moment(piles):
    """Against the lower bound of plasticity, with the raft cut into strips."""
    ground, (x, capacity) = clay([10] * 20 + [1e6], 0.5), np.array(piles).T
    raft, strips = bearing_capacity(ground, 20), np.linspace(-9.5, 9.5, 20)
    bounds = [(0, most) for most in (*capacity, *[raft] * 20)]
    best = linprog(-np.ones(len(bounds)), A_eq=[[*x, *strips]], b_eq=[0], bounds=bounds)
    found = piled_capacity(ground, (20, np.inf), (20, 10.2), np.array([x, capacity]))
    assert found == pytest.approx(-best.fun / 20, rel=3e-3)


def piled_capacity(ground, size, block, piles):
    raft = raft_capacity(ground, size)
    of_block = block_capacity(ground, size, block, piles[0], raft)
    return np.minimum(raft_plus_piles(raft, size[0], *piles), of_block)


def building_on(ground, end=1, pressure=((0, 0), (1, 20)), **tables):
    building = {
        "x": [-5, 5],
        "level": 0,
        "day": 0,
        "pressure": pressure,
        "beam": {"width": 1, "depth": 1, "E": 3e7, "unit_weight": 0},
    }
    return simulate(site([(-12, ground)], 30, end, building=building, mesh={"refine": 0.6}, **tables))


def test_strong_piles_under_one_end_do_not_keep_the_other_from_failing():
    """The finite elements are loaded until they collapse."""
    soft, firm = (
        soil(1000 * c, pile_shaft=10, pile_base=4000) | {"model": "mohr-coulomb", "c": c, "phi": 0, "Ki": 1}
        for c in (10, 200)
    )
    building = {"x": [-5, 5], "level": 0, "day": 0, "pressure": [[0, 0], [200, 200]]}
    building["beam"] = {"width": 1, "depth": 2, "E": 3e7, "unit_weight": 0}
    building["piles"] = {"length": 8.5, "x": [-4.5, -3, -1.5], "diameter": 0.4, "E": 3e7}
    case = site([(-8, soft), (-20, firm)], 30, 200, building=building, mesh={"refine": 0.6})
    result = simulate(case, fields=False)
    assert result.stopped
    assert 0.7 < result.history["beam.bearing_factor"][-1] < 1


def test_the_worst_day_is_the_end_of_loading_and_consolidation_adds_strength():
    soft = {
        "model": "sekiguchi-ohta",
        "unit_weight": 16,
        "Cc": 0.6,
        "Cs": 0.06,
        "e0": 1.5,
        "M": 1.2,
        "nu": 0.3,
    }
    soft |= {"K0": 0.55, "pop": 15, "k": 1e-4}
    history = building_on(soft, 20000, [[0, 0], [10, 20]]).history
    factor = history["beam.bearing_factor"]
    assert history["day"][factor.argmin()] == pytest.approx(10, abs=5)
    assert factor[-1] > 1.2 * factor.min()


def test_elastic_ground_has_no_factor_and_says_so_until_it_is_given_a_strength():
    result = building_on(soil(5000, k=1e-4))
    assert np.isnan(result.history["beam.bearing_factor"]).all()
    assert any("no strength to judge by" in text for text in result.warnings)
    given = building_on(soil(5000, k=1e-4), stability={"strength": {"soil0": {"c": 12}}})
    assert given.history["beam.bearing_factor"][-1] == pytest.approx((np.pi + 2) * 12 / 20)


def test_a_load_under_the_building_counts_and_one_all_around_does_not():
    ground, strength = soil(5000, k=1e-4), {"strength": {"soil0": {"c": 12}}}
    under, around = (
        building_on(ground, stability=strength, loads=[{"x": [-x, x], "pressure": [[0, 10]]}])
        for x in (5, 30)
    )
    assert under.history["beam.bearing_factor"][-1] == pytest.approx((np.pi + 2) * 12 / 30)
    assert around.history["beam.bearing_factor"][-1] == pytest.approx((np.pi + 2) * 12 / 20)


def test_a_run_warns_of_a_low_factor():
    """The factor is (pi + 2) c/20."""
    weak, strong = (
        building_on(soil(5000), stability={"strength": {"soil0": {"c": c}}}).warnings for c in (7, 8)
    )
    assert any("bearing factor falls to 1.80 on day 1, under 2" in text for text in weak)
    assert not any("bearing factor" in text for text in strong)


def test_the_end_of_a_limp_raft_fails_alone_where_the_top_is_weak():
    thin, growing = clay([20] * 40), clay(5 + 0.05 * np.arange(400))
    assert raft_capacity(thin, (20, np.inf)) == pytest.approx((np.pi + 1 + 5) * 20)
    assert raft_capacity(thin, (20, np.inf), 3) == pytest.approx((np.pi + 2) * 20)
    assert raft_capacity(growing, (40, np.inf), 10) == bearing_capacity(growing, 10)


@given(st.integers(0, 10_000))
def test_each_day_has_the_capacity_that_it_has_alone(seed):
    random = np.random.default_rng(seed)
    thickness, cohesion, friction = random.uniform(0.05, 0.7, (3, 12))
    strength, overburden, unit_weight = random.uniform(1, 40, (3, 4, 12))
    undrained, piles = random.random(12) < 0.7, np.array([[-3.0, 1.0, 4.0], [200.0, 50.0, 90.0]])

    def capacity(day):
        ground = StrengthProfile(
            thickness, undrained, strength[day], cohesion, friction, overburden[day], unit_weight[day]
        )
        return piled_capacity(ground, (10, 25), (7.4, 2.0), piles)

    assert capacity(slice(None)) == pytest.approx([capacity(day) for day in range(4)])
