"""The answers that clients ask for.

A 4 m layer that drains at its top, with cv = 0.1 m2/day, analysed with the default mesh and steps. The least
wait is found to 2 %, and the least height on a grid of 0.05 m. Both are rounded up.
"""

import numpy as np
from scipy.optimize import brentq

import softsettle as ss
from verification.check import Check
from verification.jobs import column, elastic, read, worst
from verification.sources import closed_form

DEPTH, MODULUS, CV, FILL_WEIGHT = 4.0, 1000.0, 0.1, 20.0
CLAY = elastic(MODULUS, k=9.81 * CV / MODULUS)
ROOTS = np.pi * (np.arange(2000) + 0.5)
END = 3000.0
SOURCE = closed_form("Terzaghi's series, superposed")


def compression(steps, day, below=0.0):
    """Of the clay under the depth `below`, m, from sudden (day, kPa) changes of load."""
    total = 0.0
    for start, load in (step for step in steps if step[0] < day):
        decay = np.exp(-(ROOTS**2) * CV * (day - start) / DEPTH**2)
        lag = DEPTH * decay @ (2 / ROOTS**2 * np.cos(ROOTS * below / DEPTH))
        total += load / MODULUS * (DEPTH - below - lag)
    return total


def layer(pressure, answers, report=(), **tables):
    return column([(DEPTH, CLAY)], pressure, [*report, END], depths=[2.0], answers=answers, **tables)


def surcharged(height, answers):
    """A lasting load of 40 kPa, and a fill that lies on it for 100 days."""
    fill = {"name": "surcharge", "material": "sand", "top": height, "days": [0, 0], "removed": [100, 100]}
    sand = elastic(1e6, unit_weight=FILL_WEIGHT)
    return layer([[0, 40]], answers, fills=[fill], materials={"sand": sand})


def residual_and_differential():
    steps, asked = [(0, 100)], {"handover": 73.3, "differential": [["top", "0"]]}
    answers = ss.run(layer([[0, 100]], asked)).findings["answers"]
    top, middle = (compression(steps, END, below) - compression(steps, 73.3, below) for below in (0, 2))
    differential = answers["differential"][0]["after_handover"]["final_m"]
    return [
        Check("Residual settlement", SOURCE, top, answers["residual"]["settlement_m"], 0.01, "m"),
        Check("Differential settlement after handover", SOURCE, top - middle, differential, 0.01, "m"),
    ]


def degrees_under_staged_load():
    steps, days = [(0, 50), (60, 50), (200, -40)], [10, 60, 70, 200, 220, 400]
    pressure = [[0, 50], [60, 50], [60, 100], [200, 100], [200, 60]]
    rows = ss.run(layer(pressure, {}, days)).findings["answers"]["consolidation"]["top"][:-1]
    settlement = np.array([compression(steps, day) for day in days])
    loads = np.array([sum(load for start, load in steps if start < day) for day in days])
    exact = {
        "by_pressure": settlement / (loads * DEPTH / MODULUS),
        "by_settlement": settlement / compression(steps, END),
    }
    return [
        worst(
            f"Degree of consolidation {key.replace('_', ' ')}, two lifts and a removal",
            SOURCE,
            degrees,
            [row[key] for row in rows],
            0.01,
            absolute=True,
        )
        for key, degrees in exact.items()
    ]


def degree_under_vacuum():
    """With no vertical flow, and a drain so thin that Barron's short form holds."""
    drains = {"x": [0, 1], "bottom": -DEPTH, "spacing": 2, "pattern": "square", "diameter": 0.05}
    clay = CLAY | {"k": 1e-8, "kh": CLAY["k"]}
    days = np.array([5.0, 20.0, 50.0])
    case = column([(DEPTH, clay)], [[0, 30]], days, drains=[drains | {"vacuum": [[0, 60]]}], answers={})
    result = ss.run(case)
    degrees = [row["by_pressure"] for row in result.findings["answers"]["consolidation"]["top"]]
    cell = 2 * 1.128
    exact = 1 - np.exp(-8 * CV * days / cell**2 / (np.log(cell / 0.05) - 0.75))
    # The degree is the same without the vacuum, so only the settlement shows that it acts.
    per_kPa, settled = exact * DEPTH / MODULUS, read(result, "top.settlement_m", days)
    name, source = "drains with load and vacuum", closed_form("Barron (1948)")
    return [
        worst(f"Degree of consolidation by pressure, {name}", source, exact, degrees, 0.015, absolute=True),
        worst(f"Settlement, {name}", source, 90 * per_kPa, settled, 0.01, "m", without=30 * per_kPa),
    ]


def least_wait():
    asked = {"handover": 30, "residual_limit": 0.03, "find": ["wait"]}
    found = ss.run(layer([[0, 100]], asked)).findings["answers"]["least_wait"]["found"]
    exact = brentq(lambda day: compression([(0, 100)], END) - compression([(0, 100)], day) - 0.03, 1, END)
    return [Check("Least wait before handover", SOURCE, exact, found["wait_days"], 0.025, "days")]


def least_surcharge():
    asked = {"handover": 100, "residual_limit": 0.01, "gauges": ["top"], "surcharge": "surcharge"}
    answers = ss.run(surcharged(0.1, asked | {"find": ["height", "wait"]})).findings["answers"]

    def excess(height, stay):
        steps = [(0, 40 + FILL_WEIGHT * height), (stay, -FILL_WEIGHT * height)]
        return compression(steps, END) - compression(steps, stay) - 0.01

    height, stay = brentq(excess, 0, 5, args=(100,)), brentq(lambda stay: excess(0.1, stay), 1, 1000)
    found = answers["least_height"]["found"]["height_m"], answers["least_wait"]["found"]["wait_days"]
    return [
        Check(
            "Least surcharge height, on its grid", SOURCE, 0.05 * np.ceil(height / 0.05), found[0], 1e-6, "m"
        ),
        Check("Least stay of a surcharge", SOURCE, stay, found[1], 0.025, "days"),
    ]


CHECKS = [
    residual_and_differential,
    degrees_under_staged_load,
    degree_under_vacuum,
    least_wait,
    least_surcharge,
]
