"""The history before the building is shared with another analysis only where it is the very same."""

import pickle
from dataclasses import asdict

import numpy as np
import pytest

from softsettle.mesh.build import build_mesh
from softsettle.optimize.analyser import Analyser
from softsettle.optimize.illustration import analyse_leader
from softsettle.optimize.study import design
from softsettle.simulation.simulate import simulate
from softsettle.works.building import designs
from softsettle.works.building.designs import before_building, whole_design


@pytest.fixture
def first_days(monkeypatch):
    """Of each march that a study begins."""
    days, solve = [], designs.solve

    def spy(model, start=None, **options):
        days.append(start.day if start else 0)
        return solve(model, start, **options)

    monkeypatch.setattr(designs, "solve", spy)
    return days


def everything(result):
    return (
        result.history,
        [*map(asdict, result.frames)],
        asdict(result.beam),
        result.warnings,
        result.findings,
    )


@pytest.mark.parametrize(("room", "solved_from"), [(designs.MOST_KEPT_BYTES, 50), (100_000, 0)])
def test_the_leaders_full_result_is_that_of_its_own_run(shed, first_days, monkeypatch, room, solved_from):
    monkeypatch.setattr(designs, "MOST_KEPT_BYTES", room)
    case = shed.replace(
        fills=[{"material": "sand", "x": [30, 50], "top": 1, "days": [10, 30]}],
        gauges=[{"name": "plate", "at": [35, 0]}],
        design=shed.design.replace(beam_depth=[2]),
    )
    ranked = []
    study = design(case, jobs=1, ranked=ranked.append)
    shared = analyse_leader(ranked[0])
    assert first_days[-1] == solved_from
    del shared.findings["study"]
    np.testing.assert_equal(everything(shared), everything(simulate(study.case_of(study.optimum))))


def test_a_full_result_does_not_take_the_steps_of_another_case(shed, first_days):
    known, _ = before_building(shed, build_mesh(shed), keep_steps=True)
    whole_design(shed.replace(loads=[shed.loads[0].replace(pressure=[[0, 0], [20, 11]])]), known)
    assert first_days == [0, 0]


def test_the_steps_do_not_travel_to_workers(shed):
    assert len(pickle.dumps(Analyser(shed, keep_steps=True))) == len(pickle.dumps(Analyser(shed)))
