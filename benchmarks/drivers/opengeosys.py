"""The elastic or the Cam-clay job in OpenGeoSys."""

import subprocess
from functools import cache
from pathlib import Path

import meshio
import numpy as np

from benchmarks.drivers.job import Answers, filled
from benchmarks.timing import measure

NAME = "OpenGeoSys"
SOLVERS = ("SparseLU", "BiCGSTAB ILUT", "GMRES ILUT")
GAUSS_POINTS = {8: 2, 9: 3}  # each way, by the nodes of a cell

# One solve is exact for elastic soil. For clay, the change is held to softsettle's own iteration error.
CONVERGENCE = {
    "elastic": "<type>DeltaX</type><abstol>1e30</abstol>",
    "cam-clay": "<type>PerComponentDeltaX</type><reltols>3e-4 3e-4 3e-4</reltols><abstols>1e-2 0 0</abstols>",
}


def run(job, lattice, folder, python, solver, repeats):
    _write_meshes(lattice, folder)
    (folder / "job.prj").write_text(_project(job, solver, GAUSS_POINTS[lattice.cells.shape[1]]))
    timing = measure(_program(python), "--log-level", "warn", "job.prj", folder=folder, repeats=repeats)
    fields = [meshio.read(folder / f"step_{step}.vtu").point_data for step in job.report_steps]
    return timing, Answers(
        np.array([-field["displacement"][lattice.plate, 1] for field in fields]),
        np.array([field["pressure_interpolated"][lattice.piezometer].item() for field in fields]),
    )


@cache
def _program(python):
    question = "import sysconfig; print(sysconfig.get_path('scripts'))"
    return Path(subprocess.check_output([python, "-c", question], text=True).strip(), "ogs")


def _write_meshes(lattice, folder):
    points = np.pad(lattice.points, ((0, 0), (0, 1)))
    meshio.write_points_cells(folder / "ground.vtu", points, {f"quad{lattice.cells.shape[1]}": lattice.cells})
    for boundary, edges in lattice.edges.items():
        nodes, lines = np.unique(edges, return_inverse=True)
        in_ground = {"bulk_node_ids": nodes.astype(np.uint64)}
        meshio.write_points_cells(folder / f"{boundary}.vtu", points[nodes], {"line3": lines}, in_ground)


def _project(job, solver, gauss_points):
    model, (method, _, preconditioner) = job.soil["model"], solver.partition(" ")
    constants = _constants(job) | {
        "zero": 0,
        "at_rest": "0 0",
        "load": -job.load,
        "surcharge": -job.surcharge,
    }
    return filled(
        "opengeosys.xml",
        soil=filled(f"opengeosys_{model}.xml"),
        convergence=CONVERGENCE[model],
        constants="\n".join(
            f"<parameter><name>{name}</name><type>Constant</type><values>{value}</values></parameter>"
            for name, value in constants.items()
        ),
        steps="\n".join(
            f"<pair><repeat>1</repeat><delta_t>{step}</delta_t></pair>" for step in job.step_lengths
        ),
        outputs="\n".join(
            f"<pair><repeat>1</repeat><each_steps>{count}</each_steps></pair>"
            for count in np.diff(job.report_steps, prepend=0)
        ),
        gauss_points=gauss_points,
        mobility=job.mobility,
        ramp=job.ramp_days,
        end=job.days[-1],
        method=method,
        preconditioner=preconditioner or "NONE",
    )


def _constants(job):
    soil, stress = job.soil, job.surcharge
    if soil["model"] == "elastic":
        return {key: soil[key] for key in ("E", "nu")}
    # The clay is weightless under water and starts isotropic, so the surcharge is its stress everywhere.
    return {key: soil[key] for key in ("nu", "M", "kappa", "lambda")} | {
        "specific_volume": 1 + soil["e0"],
        "preconsolidation": soil["ocr"] * stress,
        "least_stress": stress / 2,
        "initial_stress": f"{-stress} {-stress} {-stress} 0",
    }
