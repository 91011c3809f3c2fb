"""The elastic job in OpenSees, which takes its model as a list of commands."""

import json

import numpy as np

from benchmarks.drivers.job import TEMPLATES, Answers
from benchmarks.timing import measure

NAME = "OpenSees"
SOLVERS = ("Mumps -matrixType 2", "Mumps", "SparseSYM", "UmfPack", "SuperLU")
RIGID_WATER = 1e20


def run(job, lattice, folder, python, solver, repeats):
    script = {
        "commands": [*_nodes(lattice), *_soil(job, lattice), *_load(job, lattice), *_analysis(solver)],
        "steps": job.step_lengths,
        "plate": lattice.plate + 1,
        "piezometer": lattice.piezometer + 1,
    }
    (folder / "model.json").write_text(json.dumps(script))
    timing = measure(python, TEMPLATES / "run_opensees.py", folder=folder, repeats=repeats)
    readings = np.array(json.loads((folder / "readings.json").read_text()))
    return timing, Answers(*readings[np.subtract(job.report_steps, 1)].T)


def _nodes(lattice):
    """Corners have pore pressure as a third unknown."""
    held = np.zeros((len(lattice.points), 3), dtype=int)
    held[lattice.nodes_on("base"), :2] = 1
    held[lattice.nodes_on("sides"), 0] = 1
    held[lattice.nodes_on("top"), 2] = 1
    corners = set(lattice.corners.tolist())
    yield ["model", "basic", "-ndm", 2, "-ndf", 3]
    for node, point in enumerate(lattice.points.tolist()):
        unknowns = 3 if node in corners else 2
        yield ["node", node + 1, *point, "-ndf", unknowns]
        if held[node, :unknowns].any():
            yield ["fix", node + 1, *held[node, :unknowns].tolist()]


def _soil(job, lattice):
    material, thickness, density = 1, 1.0, 0.0
    yield ["nDMaterial", "ElasticIsotropic", material, job.soil["E"], job.soil["nu"], density]
    water = [RIGID_WATER, density, job.mobility, job.mobility]
    for number, nodes in enumerate((lattice.cells + 1).tolist(), start=1):
        yield ["element", "9_4_QuadUP", number, *nodes, thickness, material, *water]


def _load(job, lattice):
    yield ["timeSeries", "Path", 1, "-time", 0, job.ramp_days, 2 * job.days[-1], "-values", 0, 1, 1]
    yield ["pattern", "Plain", 1, 1]
    for start, end, middle in lattice.edges["strip"].tolist():
        sixth = job.load * abs(lattice.points[end, 0] - lattice.points[start, 0]) / 6
        yield ["load", start + 1, 0.0, -sixth, 0.0]
        yield ["load", end + 1, 0.0, -sixth, 0.0]
        yield ["load", middle + 1, 0.0, -4 * sixth]


def _analysis(solver):
    yield ["system", *(int(word) if word.isdigit() else word for word in solver.split())]
    yield ["numberer", "RCM"]
    yield ["constraints", "Plain"]
    yield ["algorithm", "Linear"]
    yield ["integrator", "Newmark", 1.0, 1.0]
    yield ["analysis", "Transient"]
