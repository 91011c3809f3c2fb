"""The elastic job in Kratos's GeoMechanicsApplication."""

import json

import numpy as np

from benchmarks.drivers.job import TEMPLATES, Answers, filled
from benchmarks.timing import measure

NAME = "Kratos"
SOLVERS = ("amgcl", "LinearSolversApplication.sparse_lu")


def run(job, lattice, folder, python, solver, repeats):
    plan = {"steps": job.step_lengths, "plate": lattice.plate + 1, "piezometer": lattice.piezometer + 1}
    files = {
        "ground.mdpa": _mesh(job, lattice),
        "materials.json": filled("kratos_materials.json", mobility=job.mobility, **job.soil),
        "project.json": filled(
            "kratos_project.json", end=job.days[-1], first_step=job.days[0], solver=solver
        ),
        "plan.json": json.dumps(plan),
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    timing = measure(python, TEMPLATES / "run_kratos.py", folder=folder, repeats=repeats)
    readings = np.array(json.loads((folder / "readings.json").read_text()))
    return timing, Answers(*readings[np.subtract(job.report_steps, 1)].T)


def _mesh(job, lattice):
    strip = lattice.edges["strip"]
    return filled(
        "kratos.mdpa",
        ramp=job.ramp_days,
        end=job.days[-1],
        load=-job.load,
        nodes_per_cell=lattice.cells.shape[1],
        nodes=_numbered(f"{x} {y} 0" for x, y in lattice.points),
        cells=_numbered(_with_property(lattice.cells)),
        loaded_edges=_numbered(_with_property(strip)),
        every_node=_from_one(range(len(lattice.points))),
        every_cell=_from_one(range(len(lattice.cells))),
        every_loaded_edge=_from_one(range(len(strip))),
        **{boundary: _from_one(lattice.nodes_on(boundary)) for boundary in lattice.edges},
    )


def _numbered(lines):
    return "\n".join(f"{number} {line}" for number, line in enumerate(lines, start=1))


def _with_property(shapes):
    return (f"1 {_from_one(nodes, ' ')}" for nodes in shapes)


def _from_one(indices, separator="\n"):
    return separator.join(str(index + 1) for index in indices)
