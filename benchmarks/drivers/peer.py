"""The peers, each as it runs a job fastest. `benchmarks.peer_solvers` checks the choice of solver."""

from types import ModuleType
from typing import NamedTuple

from benchmarks.drivers import kratos, opengeosys, opensees
from benchmarks.drivers.job import Lattice
from benchmarks.timing import scratch_folder


class Peer(NamedTuple):
    driver: ModuleType
    nodes_per_cell: int
    solver: str

    def __str__(self):
        return f"{self.driver.NAME}, {self.nodes_per_cell} nodes, {self.solver}"

    def run(self, job, python, repeats=1):
        with scratch_folder() as folder:
            return self.driver.run(
                job, Lattice(job, self.nodes_per_cell), folder, python, self.solver, repeats
            )


# The fastest first. Eight nodes is softsettle's own cell; OpenSees has only nine.
PEERS = {
    "bench_strip": [
        Peer(opensees, 9, "Mumps -matrixType 2"),
        Peer(opengeosys, 8, "SparseLU"),
        Peer(kratos, 8, "amgcl"),
    ],
    "bench_clay": [Peer(opengeosys, 8, "SparseLU"), Peer(opengeosys, 9, "SparseLU")],
}
