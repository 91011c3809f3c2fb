"""Each slip gives exactly one message, with the key, the value and the cure."""

import math
import re

import pytest

from softsettle.case.checks.valid import require_valid
from softsettle.case.reader import load_case
from softsettle.errors import InputError

CLAY = "materials.clay"
NO_WORKS = dict.fromkeys(["fills", "drains", "building", "design", "gauges"])
LATE_FILL = {"material": "sand", "x": [0, 10], "top": 5, "days": [100, 110]}

KEYS = [
    ({f"{CLAY}.lambda": None, f"{CLAY}.lamda": 0.45}, f"{CLAY}.lamda = 0.45", "did you mean lambda?"),
    ({f"{CLAY}.lambda": None, f"{CLAY}.lambda_": 0.45}, f"{CLAY}.lambda_", "did you mean lambda?"),
    ({f"{CLAY}.ocr": None, f"{CLAY}.OCR": 1.3}, f"{CLAY}.OCR", "did you mean ocr?"),
    ({f"{CLAY}.unit_weight": None, f"{CLAY}.gamma": 15}, f"{CLAY}.gamma", "did you mean unit_weight?"),
    ({f"{CLAY}.surcharge": 5}, f"{CLAY}.surcharge", "belongs in [ground]"),
    ({f"{CLAY}.E": 5000}, f"{CLAY}.E", 'model = "elastic" or "mohr-coulomb"'),
    ({"time.title": "A"}, "time.title", "top of the file"),
    ({"time.zzz": 1}, "time.zzz", "end, report, steps"),
    ({"fills": None, "fils": [LATE_FILL]}, "fils", "did you mean fills?"),
    ({f"{CLAY}.model": "Cam Clay"}, f'{CLAY}.model = "Cam Clay"', 'did you mean "cam-clay"?'),
    ({f"{CLAY}.model": "hardening"}, f"{CLAY}.model", '"sekiguchi-ohta"'),
    ({f"{CLAY}.model": None}, f"{CLAY}.model", "missing"),
    ({f"{CLAY}.M": None}, f"{CLAY}.M", "missing"),
    ({"format": None}, "format", "format = 1"),
    ({"format": 2, "novelty": 1}, "format = 2", "upgrade"),
    ({"format": True}, "format = true", "use 1"),
    ({"loads": {"x": [0, 1]}}, "loads", "[[double brackets]]"),
]
VALUES = [
    ({f"{CLAY}.k": "3e-7 kPa"}, f'{CLAY}.k = "3e-7 kPa"', "converts to m/day"),
    ({f"{CLAY}.e0": True}, f"{CLAY}.e0 = true", "give a number"),
    ({f"{CLAY}.e0": math.nan}, f"{CLAY}.e0 = nan", "finite"),
    ({f"{CLAY}.nu": 0.5}, f"{CLAY}.nu = 0.5", "below 0.5"),
    ({"building.piles.count": True}, "building.piles.count = true", "whole number"),
    ({"mesh.cells": [True, 4]}, "mesh.cells[1] = true", "whole number"),
    ({"fills.1.top": "high"}, 'fills[2].top = "high" (2nd entry', "number in m"),
    ({"loads.0.x": [12, 0]}, "loads[1].x = [12, 0]", "left below right"),
    ({"loads.0.x": [0, 12, 5]}, "loads[1].x", "not a comma"),
    ({"loads.0.x": [0]}, "loads[1].x", "pair"),
    ({"ground.base": "open"}, "ground.base", '"drained" or "closed"'),
    ({"ground.surface": [[0, 0], [60, "x"]]}, "ground.surface[2][2]", "number in m"),
    ({"design.beam_depth.step": 0}, "design.beam_depth", "step above zero"),
]
MATERIALS = [
    ({f"{CLAY}.kappa": 0.6}, f"{CLAY}.kappa = 0.6", "below lambda = 0.45"),
    ({f"{CLAY}.kappa": None, f"{CLAY}.Cs": 1.1}, f"{CLAY}.Cs", "below Cc = 1.036"),
    ({f"{CLAY}.Cc": 1.0}, f"{CLAY}.Cc", "only one"),
    ({f"{CLAY}.Cs": 0.1}, f"{CLAY}.Cs", "only one"),
    ({f"{CLAY}.lambda": None}, f"{CLAY}.lambda", "or Cc"),
    ({f"{CLAY}.ocr": None}, CLAY, "one of ocr, pop and sigma_p"),
    ({f"{CLAY}.pop": 10}, f"{CLAY}.pop", "only one"),
    ({f"{CLAY}.alpha": 0.005}, f"{CLAY}.v0", "both alpha and v0"),
    ({"materials.sand.kh": 1.0}, "materials.sand.kh", "add k"),
    ({"materials.sand.k": 1.0, "materials.sand.Ck": 1.0}, "materials.sand.Ck", "add e0"),
    ({"materials.sand.psi": 35}, "materials.sand.psi", "phi = 30"),
    ({"materials.sand.phi": 0}, "materials.sand.phi", "no strength"),
    ({"materials.sand.Ki": 0.3}, "materials.sand.Ki", "from 0.334 to"),
    ({f"{CLAY}.K0": 0.3}, f"{CLAY}.K0", "above 0.333"),
    ({f"{CLAY}.Ki": 1.5}, f"{CLAY}.Ki", "give Ki from"),
    ({f"{CLAY}.Ki": 0.6, f"{CLAY}.ocr": 1}, f"{CLAY}.Ki", "Ki = K0 = 0.55"),
    ({f"{CLAY}.unit_weight": 5}, f"{CLAY}.unit_weight", "not buoyant"),
]
GEOMETRY = [
    ({"ground.layers.1.material": "caly"}, "ground.layers[2].material", 'did you mean "clay"?'),
    ({"ground.layers.1.bottom": [[0, -10], [60, -1]]}, "ground.layers[2].bottom", "cross"),
    ({"ground.layers.0.bottom": 2}, "ground.layers[1].bottom", "not depths"),
    (NO_WORKS | {"ground.surface": [[0, 0], [60, -14]]}, "ground.layers[3].bottom", "reaches the surface"),
    ({"stability": {"strength": {"snad": {"c": 0, "phi": 30}}}}, "stability.strength.snad", '"sand"?'),
    ({"ground.surface": None}, "ground.surface", "missing"),
    ({"loads.0.x": [60, 70]}, "loads[1].x", "within 0 to 60"),
    ({"drains.0.x": [70, 80]}, "drains[1].x", "within 0 to 60"),
    ({"building.x": [-5, 16]}, "building.x", "within 0 to 60"),
    ({"gauges.0.at": [61, 0]}, 'gauges[1].at = [61, 0] (1st entry, "plate")', "x from 0 to 60"),
    ({"gauges.0.at": [22, 1.5]}, "gauges[1].at", "top there is 1;"),
    ({"gauges.0.at": [0, -15]}, "gauges[1].at", "below the base at -14"),
    ({"gauges.1.name": "Plate"}, "gauges[2].name", "gauges[1] has this name"),
    ({"gauges.1.name": " "}, "gauges[2].name", "not blank"),
    ({"gauges.1.name": "beam"}, "gauges[2].name", "choose another"),
]
WORKS = [
    ({"fills.0.material": "rubble"}, "fills[1].material", '"sand" and "clay"'),
    ({"fills.1.top": None}, "fills[2].top", "missing"),
    ({"fills.1.top": 2, "gauges": None}, "fills[2].top", "adds nothing"),
    ({"fills.1.removed": [55, 70]}, "fills[2].removed", "until day 60"),
    ({"fills.0.removed_to": 1}, "fills[1].removed_to", "add removed"),
    ({"fills.1.removed_to": 4}, "fills[2].removed_to", "lower it"),
    ({"fills.2": LATE_FILL}, "fills[2].removed", "fills[3] would be left in mid-air"),
    ({"fills.0.removed": [500, 510]}, "building.day", "rests on fills[1]"),
    ({"fills.0.reach_top": 30}, "fills[1].reach_top", "until day 40"),
    ({"fills.0.reach_top": 2000}, "fills[1].reach_top", "time.end"),
    ({"fills.1.reach_top": 305}, "fills[2].reach_top", "removal begins on day 300"),
    ({"building.level": 3}, "building.level = 3", "as low as 2"),
    ({"building.x": [0, 22]}, "building.level", "as low as 1"),
    ({"building.day": 5}, "building.level", "build from day 10"),
    ({"building.pressure": [[0, 0], [430, 15]]}, "building.pressure", "[400, 0]"),
    ({"building.piles.length": 17}, "building.piles.length = 17", "at most 16 m"),
    ({"design.pile_length": [0, 17]}, "design.pile_length", "at most 16 m"),
    ({"design.beam_depth": [600]}, "design.beam_depth", '"600 mm"'),
    ({"design.limits.frame_stress": 1e5}, "design.limits.frame_stress", "no frame"),
    ({"building.piles": None}, "design.pile_length", "add building.piles"),
    ({"building": None}, "design", "add [building]"),
    ({"drains.0.diameter": 0.05}, "drains[1].diameter", "either"),
    ({"drains.0.band": None}, "drains[1].diameter", "either"),
    ({"drains.0.band": [100, 4]}, "drains[1].band", "mm"),
    ({"drains.0.smear_ratio": 2}, "drains[1].smear_diameter", "both"),
    ({"drains.0.smear_ratio": 2, "drains.0.smear_diameter": 2}, "drains[1].smear_diameter", "1.26 m"),
    ({"drains.0.vacuum": [[0, 120]]}, "drains[1].vacuum", "one atmosphere"),
    ({"drains.0.vacuum": [[0, -60]]}, "drains[1].vacuum", "positive"),
    ({"drains.0.bottom": 9}, "drains[1].bottom", "not depths"),
    ({"drains.0.bottom": -15}, "drains[1].bottom", "below the base"),
    ({"time.report": [40, 2000]}, "time.report", "day 2000 is after time.end"),
    ({"time.steps": [10, 5]}, "time.steps", "in order"),
    ({"mesh.size": 1, "mesh.cells": [2, 2]}, "mesh.cells", "only one"),
]


@pytest.mark.parametrize(("changes", "start", "cure"), KEYS + VALUES + MATERIALS + GEOMETRY + WORKS)
def test_one_slip_gives_one_message(faults, changes, start, cure):
    (fault,) = faults(changes)
    assert fault.startswith(start)
    assert cure in fault


def test_all_faults_come_at_once(faults):
    found = faults(
        {
            f"{CLAY}.Mm": 1.2,
            f"{CLAY}.kappa": 0.6,
            f"{CLAY}.k": "1 kPa",
            f"{CLAY}.alpha": 0.005,
            "ground.bas": "closed",
            "ground.layers.1.bottom": [[0, -10], [60, -1]],
            "gauges.0.name": 7,
            "gauges.0.at": [30, 1],
            "building.beam.E": "stiff",
            "building.level": 3,
            "building.piles.length": 30,
        }
    )
    assert {re.match(r"[^ :]+", fault)[0] for fault in found} == {
        *(f"{CLAY}.{key}" for key in ("Mm", "kappa", "k", "v0")),
        *("ground.bas", "ground.layers[2].bottom", "gauges[1].name", "gauges[1].at"),
        *("building.beam.E", "building.level", "building.piles.length"),
    }


@pytest.mark.parametrize(
    "changes",
    [
        {f"{CLAY}.unit_weight": 9.81},
        {"ground.layers.1.bottom": [[0, -10], [30, -2], [60, -2]]},
        {"ground.layers.0.bottom": [[0, -2], [30, -2], [60, 1]]},
        {"building.level": 1},
        {"time.report": [1000, 40, 40]},
        {"building.piles.length": 16},
        {"drains.0.bottom": -14},
        {"gauges.0.at": [60, -14]},
        {"gauges.0.at": [22, 1]},
        {"fills.2": LATE_FILL | {"removed": [300, 310]}},
        {"building": None, "design": None, "gauges.0.name": "beam"},
    ],
)
def test_what_is_only_just_legal_is_accepted(job_file, changes):
    assert load_case(job_file(changes)).title == "Every table"


@pytest.mark.parametrize("model", ["sekiguchi-ohta", "cam-clay"])
@pytest.mark.parametrize("history", [{"ocr": 1.3}, {"pop": 10}, {"sigma_p": 90}])
def test_the_named_range_of_Ki_is_the_one_accepted(faults, job_file, model, history):
    clay = {f"{CLAY}.model": model, f"{CLAY}.ocr": None} | {f"{CLAY}.{k}": v for k, v in history.items()}
    (fault,) = faults(clay | {f"{CLAY}.Ki": 3})
    low, high = map(float, re.search(r"Ki from ([\d.]+) to ([\d.]+)", fault).groups())
    for inside, outside in ((low, low - 0.001), (high, high + 0.001)):
        load_case(job_file(clay | {f"{CLAY}.Ki": inside}))
        assert "yield surface" in faults(clay | {f"{CLAY}.Ki": outside})[0]


def test_a_case_built_in_code_is_held_to_the_same_rules(job_file):
    case = load_case(job_file({}))
    require_valid(case)
    with pytest.raises(InputError, match=r"building\.level = 9: the building is in mid-air"):
        require_valid(case.replace(building=case.building.replace(level=9)))
    unchecked = case.materials["clay"].model_copy(update={"kappa": 2.0})
    with pytest.raises(InputError, match=r"materials\.clay\.kappa = 2"):
        require_valid(case.model_copy(update={"materials": case.materials | {"clay": unchecked}}))


@pytest.mark.parametrize(
    ("key", "cure"),
    [("fills.0.height", "give top"), ("materials.clay.Ca", "as C_alpha"), ("materials.clay.Cr", "as Cs")],
)
def test_a_customary_key_is_told_what_stands_for_it(faults, key, cure):
    (fault,) = faults({key: 0.1})
    assert cure in fault
