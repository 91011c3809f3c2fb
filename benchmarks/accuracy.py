"""Time to 1 % accuracy: softsettle's defaults against the fastest peer's cheapest uniform mesh and steps.

The errors are the largest on the three report days: of the centre's settlement as a share of that day's, and
of the piezometer's pressure as a share of the load. The reference is softsettle, much refined.
"""

from benchmarks.drivers import ours
from benchmarks.drivers.job import Job
from benchmarks.drivers.peer import PEERS
from benchmarks.timing import print_table, read_options

ACCURACY = 0.01
REFERENCE, HALFWAY = (4.0, 0.01), (2.0, 0.1)  # mesh.refine and time.tolerance
# Cells, and steps up to each report day, as found by benchmarks.cheapest_grid.
CHEAPEST = {"bench_strip": ((16, 12), (12, 12, 1)), "bench_clay": ((16, 20), (64, 48, 2))}
HEADINGS = (
    "Program | Mesh and steps | Error of settlement | Of pressure | Within 1 % | Time, s | Time over ours"
)


def rows(name, options):
    job, (cells, steps), peer = Job.named(name), CHEAPEST[name], PEERS[name][0]
    uniform = job.changed(cells=cells).with_steps(steps)
    _, reference = ours.run(job.automatic(*(HALFWAY if options.quick else REFERENCE)))
    default = ours.run(job.automatic(), options.repeats)

    def row(program, grid, timing, answers):
        errors = answers.differences(reference, job.load)
        return (
            f"{program} | {grid} | {100 * errors[0]:.2f} % | {100 * errors[1]:.2f} % "
            f"| {'yes' if max(errors) <= ACCURACY else 'NO'} | {timing.wall:.2f} "
            f"| {timing.wall / default[0].wall:.2f}"
        )

    yield row("softsettle", "default", *default)
    yield row(peer, uniform.size, *peer.run(uniform, options.peers, options.repeats))
    if not options.quick:  # shows how well the reference has converged
        yield row(
            "softsettle", "refine {:g}, tolerance {:g}".format(*HALFWAY), *ours.run(job.automatic(*HALFWAY))
        )


if __name__ == "__main__":
    options = read_options(__doc__, repeats=2, peers=True)
    for name in list(CHEAPEST)[: 1 if options.quick else None]:
        print_table(f"{name}: one thread, whole process.", HEADINGS, rows(name, options))
