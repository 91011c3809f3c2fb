"""The random jobs again, turned about an axis or with sheets in their fills."""

import numpy as np

from benchmarks.random_jobs import random_job
from softsettle.case.checks.valid import require_valid
from softsettle.case.section import Section


def axial_job(seed):
    """A tank, or a round fill; some of those have a sheet. A building becomes a round load."""
    case, random = random_job(seed), np.random.default_rng([seed, 1])
    if building := case.building:
        tank = {"x": [0, building.length / 2], "pressure": building.pressure}
        case = case.replace(building=None, loads=[tank], gauges=[{"name": "centre", "at": [0, 0]}])
    elif case.fills and random.random() < 0.3:
        case = _with_sheets(case, random)
    case = case.replace(analysis=case.analysis.replace(symmetry="axial"))
    require_valid(case)
    return case


def reinforced_job(seed):
    """An embankment with one to three sheets."""
    random, case = np.random.default_rng([seed, 2]), random_job(seed)
    while case.building or not case.fills:
        case = random_job(int(random.integers(2**31))).replace(title=case.title)
    case = _with_sheets(case, random)
    require_valid(case)
    return case


def _with_sheets(case, random):
    lift, sheets = case.fills[0], []
    top = Section.of(case.ground, case.fills).top_on(lift.days[0]).points
    for number in range(int(random.choice([1, 2, 3], p=[0.6, 0.25, 0.15]))):
        level = 0.0 if number == 0 and random.random() < 0.6 else lift.top * random.uniform(0, 1)
        face = min(lift.x[1] + lift.slope * (lift.top - level), top[-1, 0])
        left = 0.0 if random.random() < 0.8 else face * random.uniform(0.1, 0.5)
        strength = 20 * 40 ** random.random()
        sheets.append(
            {
                "name": f"sheet {number + 1}",
                "x": [left, face * (1 if random.random() < 0.6 else random.uniform(0.7, 1))],
                "level": level,
                "day": lift.days[0],
                "stiffness": strength / random.uniform(0.02, 0.12),
                "strength": strength,
                "friction": random.uniform(15, 35),
            }
        )
    return case.replace(reinforcement=sheets)
