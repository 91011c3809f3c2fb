"""The default mesh at the edges of a fill and of its drains."""

import numpy as np
import pytest

import softsettle as ss
from softsettle.mesh.build import build_mesh
from softsettle.simulation.simulate import simulate

CLAY = {"model": "cam-clay", "unit_weight": 16, "Cc": 0.5, "Cs": 0.06, "e0": 1.5, "M": 1.2, "nu": 0.3}
CLAY |= {"K0": 0.55, "ocr": 1.6, "k": 2e-4}
SAND = {"model": "mohr-coulomb", "unit_weight": 19, "E": 20_000, "nu": 0.3, "c": 8, "phi": 32}


def embankment(left=0.0, **tables):
    layers = [{"material": "sand", "bottom": -0.9}, {"material": "clay", "bottom": -19}]
    return ss.Case(
        ground={"x": [left, 45], "surface": 0, "base": "closed", "water_level": 0, "layers": layers},
        materials={"clay": CLAY, "sand": SAND},
        fills=[{"material": "sand", "x": [max(left, -6), 6], "top": 1.5, "slope": 1.5, "days": [0, 60]}],
        time={"end": 400, "report": [60], "tolerance": 0.2},
        **tables,
    )


def test_the_toe_moves_as_on_a_much_finer_mesh():
    def movement(refine):
        case = embankment(gauges=[{"name": "toe", "at": [8.25, 0]}], mesh={"refine": refine})
        history = simulate(case, fields=False).history
        return np.interp([60, 400], history["day"], history["toe.horizontal_m"])

    fine = movement(2)
    assert movement(1) == pytest.approx(fine, abs=0.02 * abs(fine).max())


@pytest.mark.parametrize("side", [-1, 1])
def test_either_toe_has_narrower_columns_than_its_crest(side):
    mesh = build_mesh(embankment(left=-45))
    x = np.unique(mesh.nodes[mesh.cells[:, :4], 0])
    crest, toe = (np.gradient(x)[np.abs(x - side * at).argmin()] for at in (6, 8.25))
    assert toe < 0.75 * crest


def test_the_mesh_is_finer_only_where_loaded_clay_goes_on_beyond_the_drains():
    def cells(*zones):
        drains = {"bottom": -19, "spacing": 1.5, "pattern": "square", "diameter": 0.06}
        return len(build_mesh(embankment(left=-45, drains=[drains | {"x": x} for x in zones])).cells)

    usual = cells([-8.25, 8.25])
    assert cells([-8.25, 0], [0, 8.25]) < 1.4 * usual
    assert cells([-6, 6]) < 1.4 * usual
    assert 2 * usual < cells([-8.25, 2]) == cells([-2, 8.25]) < 2000
