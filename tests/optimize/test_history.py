"""The history before the building is shared with a longer case only where it is the very same."""

import numpy as np
import pytest

from softsettle.mesh.build import build_mesh
from softsettle.simulation.simulate import before_building


@pytest.mark.parametrize(
    ("time", "is_shared"),
    [
        ({"end": 20000}, True),
        ({"end": 4000, "report": [2000]}, True),
        ({"end": 51}, False),
        ({"end": 4000, "report": [5]}, False),
        ({"end": 4000, "tolerance": 0.1}, False),
    ],
)
def test_a_known_history_serves_only_where_solving_would_give_it_again(shed, time, is_shared):
    mesh = build_mesh(shed)
    known, other = before_building(shed.replace(time={"end": 4000}), mesh), shed.replace(time=time)
    assert (before_building(other, mesh, known) is known) == is_shared
    assert np.array_equal(before_building(other, mesh).state.unknowns, known.state.unknowns) == is_shared


def test_another_mesh_has_its_own(shed):
    known = before_building(shed, build_mesh(shed))
    assert before_building(shed, build_mesh(shed.replace(mesh={"refine": 0.3})), known) is not known
