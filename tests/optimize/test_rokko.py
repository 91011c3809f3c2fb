"""The Rokko case was fitted to these figures, so the tests guard the case and validate nothing."""

import re
import runpy

import numpy as np
import pytest
from support import CASES, ROOT

from softsettle.analysis import run
from softsettle.case.checks.valid import require_valid
from softsettle.case.reader import load_case
from softsettle.mesh.build import build_mesh
from softsettle.optimize.foundation import cost
from softsettle.results.beam import beam_state


@pytest.fixture(scope="module")
def case():
    return load_case(CASES / "rokko.toml")


@pytest.fixture(scope="module")
def result(case):
    return run(case)


def test_the_beam_takes_the_measured_shape(case, result):
    early, late = (beam_state(case.building, result.beam, day) for day in (1110, 1692))
    north, south = early.spans
    assert 1 / 3 < north.end / 91 < 2 / 3
    assert north.sagging
    assert south.sag < north.sag == pytest.approx(0.016, rel=0.05)
    assert 0.8 < late.settlement[0] < late.settlement[-1] < 1.1


def test_the_page_quotes_the_design_as_built(result):
    theta, stress = (
        np.nanmax(result.history[f"beam.{name}"]) for name in ("relative_settlement_rad", "stress_kPa")
    )
    page = (ROOT / "docs" / "rokko.md").read_text(encoding="utf-8")
    quoted = re.search(r"\| As built \| 23.75 \|[^|]*θ = ([\d.]+), ([\d.]+) MPa", page).groups()
    assert [1e3 * theta, stress / 1e3] == pytest.approx([float(value) for value in quoted], rel=0.02)


def test_one_warning_speaks_of_all_three_clays(result):
    (warning,) = [warning for warning in result.warnings if "clay_" in warning]
    assert all(f"materials.clay_{layer}.Ki" in warning for layer in (1, 2, 3))


def test_stiffness_and_cost_count_the_same_beams(case):
    building = case.building
    widths = [building.beam.spacing, building.frame.spacing, case.design.prices.excavation_width]
    assert widths == [building.width / 2] * 3


@pytest.mark.parametrize(("depth", "length", "printed"), [(2, 12, 20.25e6), (3, 12, 23.75e6), (1, 50, 50e6)])
def test_costs_are_within_a_tenth_of_those_printed(case, depth, length, printed):
    variables = {"beam_depth_m": depth, "pile_length_m": length}
    assert cost(case.building, case.design.prices, variables) == pytest.approx(printed, rel=0.1)


def test_the_second_case_differs_only_in_permeability(case):
    printed = load_case(CASES / "rokko_printed_k.toml")
    assert [soil.k for soil in printed.materials.values() if soil.k] == [3.60e-5, 3.30e-5, 3.02e-5]
    faster = {name: soil.replace(k=soil.k and 4 * soil.k) for name, soil in printed.materials.items()}
    assert printed.replace(title=case.title, materials=faster).model_dump() == case.model_dump()


@pytest.mark.parametrize("name", ["rokko", "rokko_printed_k"])
def test_every_number_says_where_it_comes_from(name):
    lines = (CASES / f"{name}.toml").read_text(encoding="utf-8").splitlines()
    numbers = [line for line in lines if re.match(r"[^#]*= [\[-]*\d", line)]
    assert [line for line in numbers if not re.search("# (given|assumed|fitted)", line)] == ["format = 1"]


def test_the_bearing_piles_of_the_page_end_in_the_sand_and_can_be_meshed(case):
    piled = runpy.run_path(str(ROOT / "docs" / "rokko.py"))["on_bearing_piles"](case)
    require_valid(piled)
    rows = piled.building.pile_rows()
    assert len(rows) == case.building.piles.count
    assert build_mesh(piled).nodes[:, 1].min() < piled.building.level - rows[0].length < -32
