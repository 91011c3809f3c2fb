"""softsettle beside OpenSees, OpenGeoSys and Kratos, on the same mesh and steps.

A peer's run is long, so it is made once; --repeats applies to softsettle.
"""

from benchmarks.drivers import ours
from benchmarks.drivers.job import Job
from benchmarks.drivers.peer import PEERS
from benchmarks.timing import print_table, read_options

HEADINGS = (
    "Program | Time, s | CPU, s | Peak, MiB | Time over ours | Settlements, m "
    "| Largest difference of settlement | Of pressure, share of load"
)


def rows(job, peers, options):
    ours.run(job.changed(cells=(8, 4)))  # compiles the kernels
    our_timing, our_answers = ours.run(job, options.repeats)

    def row(program, timing, answers):
        settlement, pressure = our_answers.differences(answers, job.load)
        return (
            f"{program} | {timing.wall:.1f} | {timing.cpu:.1f} | {timing.mebibytes:.0f} "
            f"| {timing.wall / our_timing.wall:.1f} | {', '.join(f'{s:.5f}' for s in answers.settlement)} "
            f"| {100 * settlement:.3f} % | {100 * pressure:.3f} %"
        )

    yield row("softsettle, 8 nodes, SciPy", our_timing, our_answers)
    for peer in peers:
        yield row(peer, *peer.run(job, options.peers))


def main(options):
    for name, peers in PEERS.items():
        job = Job.named(name).changed(cells=(16, 8) if options.quick else None)
        caption = f"{name}: {job.size}, one thread, whole process."
        print_table(caption, HEADINGS, rows(job, peers, options))


if __name__ == "__main__":
    main(read_options(__doc__, peers=True))
