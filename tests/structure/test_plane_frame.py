import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from softsettle.structure.frame import PlaneFrame, freedoms


@given(st.floats(0, 6.28))
def test_a_cantilever_at_any_angle_bends_and_stretches_as_in_the_textbook(angle):
    along, across = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    frame = PlaneFrame([[0, 0], 4 * along], [[0, 1]], axial=1e4, bending=500)
    moved = frame.solve(freedoms(0), loads=[0, 0, 0, *(7 * along + 3 * across), 0])
    tension, moments = frame.member_forces(moved)
    assert moved[3:5] @ along == pytest.approx(7 * 4 / 1e4)
    assert moved[3:5] @ across == pytest.approx(3 * 4**3 / (3 * 500))
    assert [*tension, *moments[0]] == pytest.approx([7, 12, 0], abs=1e-9)


@given(st.integers(0, 10_000), st.booleans())
def test_reactions_balance_the_loads(seed, hinged):
    random = np.random.default_rng(seed)
    points = np.array([[0, 0], [0, 4], [5, 6], [10, 4], [10, 0]]) + random.uniform(-1, 1, (5, 2))
    frame = PlaneFrame(points, [[0, 1], [1, 2], [2, 3], [4, 3]], 1e5, 1e3, [hinged, False, False, False])
    loads, held = random.normal(size=(2, 15)), freedoms([0, 4]).ravel()
    moved = frame.solve(held, imposed=random.normal(size=6) / 100, loads=loads)
    total = loads.copy()
    total[:, held] += frame.reactions(moved, loads)[:, held]
    right, up, moment = total.reshape(2, 5, 3).T
    turning = moment + points[:, :1] * up - points[:, 1:] * right
    assert np.sum([right, up, turning], axis=1) == pytest.approx(0, abs=1e-7)
    assert (abs(frame.member_forces(moved)[1][:, 0, 0]).max() < 1e-9) == hinged
