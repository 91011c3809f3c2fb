"""Stone and mixed columns.

The resolved cell is one column in its cylinder of clay, with axial symmetry and under a stiff cap. It is read
from a Gmsh file, and shares nothing with the composite but the soil laws and the elements.

**While the load is being placed, the composite misses the aim of 10 %.** It settles up to a third less than a
cell of the usual size, and those rows are allowed 40 %. The composite has one stress and one pore pressure
for the whole cell, but at first only a thin layer of clay consolidates, at the wall and under the cap. The
rows for slender columns test that cause: their cell is small beside that layer, and is matched on every day.
"""

from __future__ import annotations

import math
import tempfile
from itertools import product
from pathlib import Path

import meshio
import numpy as np

from softsettle.case.model import Case
from verification.jobs import column, elastic, finished, read, worst
from verification.sources import closed_form, own

DEPTH, LOAD = 5.0, 100.0
CLAY = {"model": "isotache", "unit_weight": 16, "CR": 0.25, "RR": 0.03, "C_alpha_strain": 0.008, "pop": 20}
CLAY |= {"k": 5e-5, "kh": 1e-4, "M": 1.3, "K0": 0.5, "nu": 0.3}
STONE = {"model": "mohr-coulomb", "unit_weight": 16, "E": 60_000, "nu": 0.3, "c": 0, "phi": 42, "psi": 10}
STONE |= {"Ki": 0.5}
MIXED = STONE | {"E": 30_000, "c": 120, "phi": 0, "psi": 0, "k": 5e-5}
DAYS = [2, 5, 10, 15, 20, 40, 100, 300, 10_000]
LOADED_ON = 20


def zone(area_ratio, diameter=0.8, bottom=-DEPTH, **more):
    spacing = math.sqrt(math.pi / 4 / area_ratio) * diameter
    keys = {"name": "columns", "material": "column", "x": [0, 1], "bottom": bottom, "pattern": "square"}
    return keys | {"diameter": diameter, "spacing": spacing} | more


def treated(soil, material, area_ratio, pressure, days, ground=None, diameter=0.8, **tables):
    """An endless field of columns under a load."""
    tables |= {"materials": {"column": material}, "columns": [zone(area_ratio, diameter)]}
    return column([(DEPTH, soil)], pressure, days, ground=ground, **tables)


def elastic_cell(stiffness_ratio, area_ratio, nu=0.3):
    """The improvement factor and the stress ratio that the analysis gives."""
    soil, material = elastic(1000, nu=nu), elastic(1000 * stiffness_ratio, nu=nu)
    result = finished(treated(soil, material, area_ratio, [[0, 0], [1, LOAD]], [1], mesh={"cells": [1, 1]}))
    untreated = LOAD * DEPTH * (1 + nu) * (1 - 2 * nu) / (1000 * (1 - nu))
    return untreated / result.history["top.settlement_m"][-1], result.history["columns.stress_ratio"][-1]


def exact_elastic_cell(stiffness_ratio, area_ratio, nu=0.3):
    """The same from Lame's solution. The column's radial strain is -bulge times the vertical strain."""
    lame, shear, a = nu / ((1 + nu) * (1 - 2 * nu)), 1 / (2 * (1 + nu)), area_ratio
    ring = (a * (lame + shear) + shear) / (1 - a)
    bulge = (stiffness_ratio - 1) * lame / (2 * (stiffness_ratio * (lame + shear) + ring))
    in_column = stiffness_ratio * (lame + 2 * shear - 2 * lame * bulge)
    in_soil = lame + 2 * shear + 2 * lame * bulge * a / (1 - a)
    return (a * in_column + (1 - a) * in_soil) / (lame + 2 * shear), in_column / in_soil


def elastic_cells():
    cells = list(product((5, 40), (1 / 2, 1 / 8)))
    exact, found = (np.transpose([of(*cell) for cell in cells]) for of in (exact_elastic_cell, elastic_cell))
    ratios, areas = np.transpose(cells)
    source = closed_form("Balaam & Booker's (1981) cell, from Lamé's solution")
    tied = 1 + areas * (ratios - 1), ratios
    return [
        worst(f"Elastic columns, {name}", source, exact[i], found[i], 0.005, without=tied[i])
        for i, name in enumerate(("improvement factor", "stress ratio"))
    ]


def draining_columns():
    """With nu = 0 nothing bulges, and the rate is Hansbo's with the stiffness of the whole cell."""
    area, ratio, days = 0.2, 10, np.array([2, 5, 10, 20])
    soil = elastic(1000, k=1e-9, kh=1e-4)
    result = finished(treated(soil, elastic(1000 * ratio), area, [[0, LOAD]], days.tolist()))
    # The column is squeezed by the pore pressure round it, and the clay swells into that room.
    modulus, room = 1000 * (1 - area + area * ratio), 2 * area / (1000 * (ratio + (1 + area) / (1 - area)))
    storage = (1 - area) ** 2 / modulus + room
    factor = -math.log(area) / (2 * (1 - area)) - 0.75 + area / 4
    rate = (1 - area) * 8 * 1e-4 / (9.81 * 0.8**2 / area * factor) / storage
    pressure = LOAD * (1 - area) / modulus / storage * np.exp(-rate * days)
    exact = DEPTH * (LOAD - (1 - area) * pressure) / modulus
    source, found = (
        closed_form("Barron (1948), with a column that bears load"),
        read(result, "top.settlement_m", days),
    )
    return [worst("Elastic columns that drain, settlement against time", source, exact, found, 0.01, "m")]


def _write_cell(path, radius, outer):
    """The column, the clay and a cap, in quadrilaterals that are narrow at the wall."""
    x = np.r_[0, radius / 2, radius + (outer - radius) * np.linspace(0, 1, 11) ** 2]
    y = np.r_[-DEPTH * np.linspace(1, 0, 17) ** 2.2, 0.5]
    numbers = np.arange(len(x) * len(y)).reshape(len(y), len(x))
    quads = np.stack([numbers[:-1, :-1], numbers[:-1, 1:], numbers[1:, 1:], numbers[1:, :-1]], 2).reshape(
        -1, 4
    )
    points = np.array([(across, up, 0) for up in y for across in x])
    middle = points[quads].mean(axis=1)
    groups = [np.select([middle[:, 1] > 0, middle[:, 0] < radius], [3, 1], 2)]
    tags = {"gmsh:physical": groups, "gmsh:geometrical": groups}
    names = {name: np.array([tag, 2]) for tag, name in enumerate(("column", "clay", "cap"), 1)}
    meshio.gmsh.write(path, meshio.Mesh(points, [("quad", quads)], cell_data=tags, field_data=names), "2.2")


def resolved_and_composite(material, area_ratio, diameter=0.8, clay=CLAY):
    """The settlements on DAYS of the resolved cell, and of the composite."""
    pressure, ground, outer = (
        [[0, 0], [LOADED_ON, LOAD]],
        {"surcharge": 20},
        diameter / 2 / math.sqrt(area_ratio),
    )
    fixed = {"geometry": "fixed"}
    with tempfile.TemporaryDirectory() as folder:
        _write_cell(path := Path(folder) / "cell.msh", diameter / 2, outer)
        resolved = Case.model_validate(
            {
                "mesh": {"file": str(path)},
                "analysis": fixed | {"symmetry": "axial"},
                "ground": ground | {"water_level": 0, "base": "closed"},
                "materials": {"column": material, "clay": clay, "cap": elastic(1e7, unit_weight=0)},
                "loads": [{"x": [0, outer], "pressure": pressure}],
                "gauges": [{"name": "top", "at": [0, 0]}],
                "time": {"end": DAYS[-1], "report": DAYS},
            }
        )
        results = (
            finished(resolved),
            finished(treated(clay, material, area_ratio, pressure, DAYS, ground, diameter, analysis=fixed)),
        )
    return [read(result, "top.settlement_m", DAYS) for result in results]


def resolved_cells():
    checks, source, late = [], own("a resolved cell"), np.array(DAYS) > LOADED_ON
    for name, material in (("Stone columns", STONE), ("Mixed columns that crush", MIXED)):
        usual, slender = (np.array(resolved_and_composite(material, 0.15, size)) for size in (0.8, 0.05))
        checks += [
            worst(f"{name}, settlement after loading", source, *usual[:, late], 0.1, "m"),
            worst(f"{name}, settlement during loading (misses 10 %)", source, *usual[:, ~late], 0.4, "m"),
            worst(f"{name}, 0.05 m wide, settlement on every day", source, *slender, 0.1, "m"),
        ]
    return checks


CHECKS = [elastic_cells, draining_columns, resolved_cells]
