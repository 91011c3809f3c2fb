"""The history before the building is shared with another analysis only where it is the very same."""

import pickle
from dataclasses import asdict

import numpy as np
import pytest

import softsettle as ss
from softsettle.optimize.analyser import Analyser
from softsettle.optimize.foundation import DEPTH, LENGTH
from softsettle.optimize.illustration import analyse_leader
from softsettle.optimize.study import design
from softsettle.simulation import shared_steps
from softsettle.simulation.simulate import simulate
from softsettle.works.fills.findings import LEVELS

A_DESIGN = {DEPTH: 2.0, LENGTH: 4.0}


@pytest.fixture
def first_days(monkeypatch):
    """Of each march that a study begins."""
    days, solve = [], shared_steps.solve

    def spy(model, start, *others):
        days.append(start.day if start else 0)
        return solve(model, start, *others)

    monkeypatch.setattr(shared_steps, "solve", spy)
    return days


def everything(result):
    return (
        result.history,
        [*map(asdict, result.frames)],
        asdict(result.beam),
        result.warnings,
        result.findings,
    )


@pytest.mark.parametrize(("room", "solved_from"), [(shared_steps.MOST_KEPT_BYTES, 50), (100_000, 0)])
def test_the_leaders_full_result_is_that_of_its_own_run(shed, first_days, monkeypatch, room, solved_from):
    monkeypatch.setattr(shared_steps, "MOST_KEPT_BYTES", room)
    case = shed.replace(
        fills=[{"material": "sand", "x": [30, 50], "top": 1, "days": [10, 30]}],
        gauges=[{"name": "plate", "at": [35, 0]}],
        design=shed.design.replace(beam_depth=[2]),
    )
    ranked = []
    study = design(case, jobs=1, ranked=ranked.append)
    first_days.clear()
    shared = analyse_leader(ranked[0])
    assert first_days[0] == solved_from
    del shared.findings["study"]
    np.testing.assert_equal(everything(shared), everything(simulate(study.case_of(study.optimum))))


def test_a_full_result_does_not_take_the_steps_of_another_case(shed):
    (analyser := Analyser(shed))(A_DESIGN)
    simulate(shed.replace(loads=[shed.loads[0].replace(pressure=[[0, 0], [20, 11]])]), march=analyser.steps)
    assert analyser.steps.steps_shared == 0


def test_the_steps_do_not_travel_to_workers(shed):
    (analyser := Analyser(shed))(A_DESIGN)
    assert len(pickle.dumps(analyser)) < 1.2 * len(pickle.dumps(Analyser(shed)))


@pytest.mark.parametrize("removed", [[35, 40], [135, 140]], ids=["before the building", "after it"])
def test_a_fill_that_ends_below_its_level_makes_the_designs_infeasible(shed, removed):
    yard = {
        "material": "sand",
        "x": [28, 40],
        "top": 1.002,
        "days": [5, 20],
        "removed": removed,
        "trim_to": 1,
    }
    table = shed.design.replace(beam_depth=[2], pile_length=[4])
    study = design(shed.replace(fills=[yard], answers={"handover": 300}, design=table), jobs=1)
    (row,) = study.designs
    (level,) = ss.run(study.case_of(row)).find(LEVELS)
    assert (row["feasible"], row["governing"]) == (False, "level_margin_m")
    assert row["level_margin_m"] == pytest.approx(-level.shortfall_m, abs=1e-4)
    assert "below-trimmed-level" in [warning.code for warning in study.warnings]
