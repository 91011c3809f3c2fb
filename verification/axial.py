"""Axial symmetry.

The round load's reference is a separate model with Taylor-Hood elements, converged to 0.1 %. With the default
steps, the little pressure that is left 10 m down on day 100 is 0.08 kPa too low; the finer run holds each
value to its own size.

Cryer's sphere and De Leeuw's cylinder take an all-round pressure that no case file can describe, so the
checks add it to the solver, on 16 cells along the radius; their solutions are inverted from the Laplace
domain. Nogami & Li's cell is drawn to size, so it has the shear between neighbouring verticals that their
solution leaves out. Its values are from the examples of Rohan Walker's
[geotecha](https://github.com/rtrwalker/geotecha).
"""

from dataclasses import replace

import numpy as np
from scipy.special import ive

from softsettle.fem.boundary import outer_edges
from softsettle.fem.contribution import Contribution, Terms
from softsettle.fem.elements import PRESSURE, X, Y, by_node
from softsettle.fem.history import History
from softsettle.fem.model import Model
from softsettle.fem.stepping import solve
from softsettle.mesh.build import build_mesh
from verification.check import Check
from verification.jobs import column, elastic, finished, read, worst
from verification.sources import closed_form, program

AXIAL = {"symmetry": "axial"}
TIMES = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1])


def round_load():
    days, source = [10, 100, 3000], program("a Taylor-Hood model")
    case = column(
        [(20, elastic(5000, k=1e-3, nu=0.3))],
        None,
        days,
        ground={"x": [0, 40]},
        loads=[{"x": [0, 5], "pressure": [[0, 100]]}],
        gauges=[{"name": "centre", "at": [0, 0]}, {"name": "below", "at": [0, -10]}],
        analysis=AXIAL,
    )
    finer = case.replace(mesh={"refine": 1.3}, time=case.time.replace(tolerance=0.02))
    result, below, name = finished(case), "below.excess_pressure_kPa", "Round load, pressure 10 m down"
    settlement = read(result, "centre.settlement_m", days)
    return [
        worst(
            "Round load, settlement of the centre", source, [0.1308, 0.1452, 0.1511], settlement, 0.01, "m"
        ),
        worst(name, source, [13.8, 3.24, 0], read(result, below, days), 0.01, "kPa", scale=13.8),
        worst(
            f"{name} (finer mesh and steps)",
            source,
            [13.8, 3.24],
            read(finished(finer), below, days[:2]),
            0.01,
            "kPa",
        ),
    ]


class _AllRound(Contribution):
    """100 kPa on the faces that drain. The body slides on its flat faces, which are the mesh's `base`."""

    name = "all round"
    pressures = (History([(0, 100)]),)

    def terms(self, ground, first):
        mesh, terms = ground.domain.mesh, Terms()
        edges = outer_edges(mesh.cells)
        edges = edges[~np.isin(edges[:, 1], [*mesh.base, *mesh.left])]
        push = np.zeros_like(mesh.nodes)
        for s, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
            shapes = np.array([s * (s - 1) / 2, 1 - s * s, s * (s + 1) / 2])
            radius, along = mesh.nodes[edges, 0] @ shapes, [s - 0.5, -2 * s, s + 0.5] @ mesh.nodes[edges]
            inward = along[:, ::-1] * [-1, 1] * (weight * radius)[:, None]
            np.add.at(push, edges, shapes[:, None] * inward[:, None])

        def add_loads(day, forces):
            by_node(forces, len(push))[:, :PRESSURE] += self.pressures[0](day) * push

        def hold(is_free):
            by_node(is_free, len(push))[mesh.base, X] = mesh.nodes[mesh.base, 0] > 0

        terms.add_loads, terms.hold = add_loads, hold
        return terms


def _centre_pressure(sphere, nu):
    """Of a body with a radius of 1 m and a cv of 1 m2/day, whose centre is at (0, -1)."""
    clay = elastic(1000 * (1 + nu) * (1 - 2 * nu) / (1 - nu), k=9.81e-3, nu=nu)
    cells = {"cells": [16, 16 if sphere else 1]}
    case = column([(1, clay)], None, TIMES, mesh=cells, analysis=AXIAL, time={"tolerance": 0.1})
    mesh = build_mesh(case)
    x, y = (mesh.nodes + np.array([0, 1])).T
    mesh = replace(mesh, right=mesh.right[:0], base=np.flatnonzero((y == 0) | ((y == 1) & (not sphere))))
    if sphere:
        x, y = x * np.sqrt(1 - y**2 / 2), y * np.sqrt(1 - x**2 / 2)
    mesh = replace(mesh, nodes=np.column_stack([x, y - 1]))
    states = solve(Model(case, mesh, contributions=[_AllRound()]))
    return [state.nodal[np.hypot(x, y).argmin(), PRESSURE] for state in states if state.day in TIMES]


def exact_centre_pressure(sphere, nu, time):
    """Over the load, by Talbot's contour (Abate & Valkó 2004)."""
    angle = np.pi * np.arange(1, 20) / 20
    path = np.append(1, angle * (1 / np.tan(angle) + 1j))
    turn = np.append(0.5, 1 + 1j * (angle + (angle / np.tan(angle) - 1) / np.tan(angle)))
    s = 8 / time * path
    root = np.sqrt(s)
    if sphere:
        centre, mean = root / np.sinh(root), 2 * (root / np.tanh(root) - 1) / s
    else:
        centre, mean = np.exp(-root.real) / ive(0, root), ive(1, root) / (root * ive(0, root))
    transform = (1 - centre) / (s * (1 - (1 - 2 * nu) / (1 - nu) * mean))
    return float(0.4 / time * (np.exp(s * time) * transform * turn).real.sum())


def sphere_and_cylinder():
    return [
        worst(
            f"{name}, pressure at the centre, ν = {nu:.2g}",
            closed_form(source),
            [100 * exact_centre_pressure(sphere, nu, time) for time in TIMES],
            _centre_pressure(sphere, nu),
            0.01,
            "kPa",
            scale=100,
        )
        for name, source, sphere in (
            ("Cryer's sphere", "Cryer (1963)", True),
            ("De Leeuw's cylinder", "De Leeuw (1965)", False),
        )
        for nu in (0.1, 1 / 3)
    ]


def unit_cell():
    """One ideal drain through three clays and two seams of sand."""
    degree = {0.01: 0.274, 0.0257: 0.4109, 0.0661: 0.6204, 0.1: 0.7337, 0.1698: 0.8711, 0.4: 0.9882}
    clay, sand = (elastic(1e4, k=cv * 9.81e-4) for cv in (1, 2000))
    layers = [(1, clay), (0.1, sand), (1, clay), (0.1, sand), (0.5, clay)]
    case = column(
        layers,
        None,
        list(degree),
        ground={"x": [0.05, 1], "left": "drained"},
        loads=[{"x": [0.05, 1], "pressure": [[0, 100]]}],
        gauges=[],
        analysis=AXIAL,
    )
    model = Model(case, build_mesh(case))
    nodes, shares = model.ground(model.at_rest).top.unit_load((0.05, 1))
    settled = [-np.average(s.nodal[nodes, Y], weights=shares) for s in solve(model) if s.day in degree]
    name, source = (
        "A drain's unit cell, degree of consolidation",
        program("geotecha, after Nogami & Li (2003)"),
    )
    return [worst(name, source, list(degree.values()), np.array(settled) / 0.027, 0.01, absolute=True)]


def tank_factor(radius, depth, **tables):
    """Of 10 kPa on clay with a strength of 20 kPa."""
    clay = {"model": "mohr-coulomb", "unit_weight": 16, "E": 5000, "nu": 0.3, "c": 20, "phi": 0, "Ki": 1}
    loads = [{"x": [0, radius], "pressure": [[1, 0], [2, 10]]}]
    case = column([(depth, clay)], None, [2], ground={"x": [0, 60]}, loads=loads, analysis=AXIAL, **tables)
    return finished(case).findings["tank"]["stages"][-1]["bearing_factor"]


def tank_bearing():
    name, source = "Bearing factor of a tank on deep clay", closed_form("6.05 su, Eason & Shield (1960)")
    return [Check(name, source, 6.05 * 2, tank_factor(5, 20), 0.01, without=5.14 * 2)]


CHECKS = [round_load, sphere_and_cylinder, unit_cell, tank_bearing]
