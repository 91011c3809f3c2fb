import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from softsettle.fem.springs import SpringLaw, Springs


@given(st.integers(0, 10_000), st.booleans())
def test_springs_exert_what_their_full_matrix_gives(seed, pulls):
    random = np.random.default_rng(seed)
    places, weights = random.integers(0, 9, (5, 3)), random.normal(size=(5, 2, 3))
    matrix = (weights @ np.eye(9)[places]).reshape(10, 9)
    law = SpringLaw(random.normal(size=10), *random.uniform(0, 3, (2, 10)), pulls)
    unknowns, start = random.normal(size=(2, 9))
    compression, springs, forces = matrix @ (unknowns - start), Springs(places, weights), np.ones(9)
    expected = np.clip(law.before + law.stiffness * compression, -law.limit * pulls, law.limit)
    assert springs.compression(unknowns, start) == pytest.approx(compression)
    assert springs.force(law, unknowns, start) == pytest.approx(expected)
    springs.add_forces(law, unknowns, start, forces)
    assert forces == pytest.approx(1 - expected @ matrix)
