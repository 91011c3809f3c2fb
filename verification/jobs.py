"""Small cases built in code, and ways to read and compare their results."""

import csv

import numpy as np

from softsettle.case.model import Case
from softsettle.simulation.simulate import simulate
from verification.check import Check, public_data


def elastic(modulus, k=None, **more):
    """With a Poisson's ratio of zero, E is the constrained modulus."""
    return {"model": "elastic", "unit_weight": 16, "E": modulus, "nu": 0.0, "k": k, **more}


def column(layers, pressure, days, depths=(), ground=None, **tables):
    """One-dimensional compression of (thickness, material) layers, with gauges `top` and `0`, `1`, ..."""
    bottoms = -np.cumsum([thickness for thickness, _ in layers])
    gauges = [{"name": str(index), "at": [0.5, -depth]} for index, depth in enumerate(depths)]
    case = {
        "ground": {
            "x": [0, 1],
            "surface": 0,
            "water_level": 0,
            "base": "closed",
            "layers": [
                {"material": f"soil{index}", "bottom": bottom} for index, bottom in enumerate(bottoms)
            ],
            **(ground or {}),
        },
        "materials": {f"soil{index}": material for index, (_, material) in enumerate(layers)},
        "loads": [{"x": [0, 1], "pressure": pressure}] if pressure else [],
        "gauges": [{"name": "top", "at": [0.5, 0]}, *gauges],
        "time": {"end": max(days), "report": sorted(set(days))},
    }
    return Case.model_validate(
        case
        | {
            name: case.get(name, {}) | table if isinstance(table, dict) else table
            for name, table in tables.items()
        }
    )


def finished(case):
    result = simulate(case, fields=False)
    if result.stopped:
        raise result.stopped
    return result


def read(result, name, days):
    return np.interp(days, result.history["day"], result.history[name])


def pressures(result, count, day):
    return np.array([read(result, f"{index}.excess_pressure_kPa", day) for index in range(count)])


def worst(name, source, reference, computed, tolerance, unit="", scale=None, absolute=False):
    """The check of a curve at the point where it errs most."""
    pairs = zip(np.ravel(reference).tolist(), np.ravel(computed).tolist(), strict=True)
    checks = [Check(name, source, *pair, tolerance, unit, scale, absolute) for pair in pairs]
    return max(checks, key=lambda check: np.nan_to_num(check.error, nan=np.inf))


def table(name, **where):
    """The numeric columns of a public table, in the rows that match `where`."""
    with public_data(name).open(newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if all(row[key] == value for key, value in where.items())]
    return {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0] if key not in where}
