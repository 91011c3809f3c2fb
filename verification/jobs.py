"""Small cases built in code, and ways to read and compare their results."""

from dataclasses import replace

import numpy as np

from softsettle.case.model import Case
from softsettle.simulation.simulate import simulate
from verification.check import Check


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


def worst(name, source, reference, computed, tolerance, unit="", scale=None, absolute=False, without=None):
    """The check of a curve at the point where it errs most. `without` is the curve without the effect."""
    lacking = [None] * np.size(reference) if without is None else np.ravel(without).tolist()
    points = zip(np.ravel(reference).tolist(), np.ravel(computed).tolist(), lacking, strict=True)
    curve = tuple(
        Check(name, source, *pair, tolerance, unit, scale, absolute, bare) for *pair, bare in points
    )
    return replace(max(curve, key=lambda check: np.nan_to_num(check.error, nan=np.inf)), curve=curve)
