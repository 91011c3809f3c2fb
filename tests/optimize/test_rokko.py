"""The Rokko case was fitted to these figures, so the tests guard the case and validate nothing."""

import pytest
from support import CASES

from softsettle.case.reader import load_case
from softsettle.optimize.foundation import cost
from softsettle.results.beam import beam_state
from softsettle.simulation.simulate import simulate


@pytest.fixture(scope="module")
def case():
    return load_case(CASES / "rokko.toml")


def test_the_beam_takes_the_measured_shape(case):
    beam = simulate(case, fields=False).beam
    early, late = (beam_state(case.building, beam, day) for day in (1110, 1692))
    (inflection,) = early.inflection_points
    assert 1 / 3 < inflection / 91 < 2 / 3
    assert max(span.sag for span in early.spans) == pytest.approx(0.016, rel=0.15)
    assert 0.8 < late.settlement[0] < late.settlement[-1] < 1.1


@pytest.mark.parametrize(("depth", "length", "printed"), [(2, 12, 20.25e6), (3, 12, 23.75e6), (1, 50, 50e6)])
def test_costs_are_within_a_tenth_of_those_printed(case, depth, length, printed):
    variables = {"beam_depth_m": depth, "pile_length_m": length}
    assert cost(case.building, case.design.prices, variables) == pytest.approx(printed, rel=0.1)


def test_the_second_case_differs_only_in_permeability(case):
    printed = load_case(CASES / "rokko_printed_k.toml")
    assert [soil.k for soil in printed.materials.values() if soil.k] == [3.60e-5, 3.30e-5, 3.02e-5]
    faster = {name: soil.replace(k=soil.k and 4 * soil.k) for name, soil in printed.materials.items()}
    assert printed.replace(title=case.title, materials=faster).model_dump() == case.model_dump()
