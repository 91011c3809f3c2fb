"""Each peer with each of its linear solvers, to find its fastest."""

from benchmarks.drivers.job import Job
from benchmarks.drivers.peer import PEERS
from benchmarks.timing import print_table, read_options


def rows(options):
    for name, peers in PEERS.items():
        job = Job.named(name).with_steps((2, 1, 1)).changed(cells=(8, 4) if options.quick else None)
        for peer in peers:
            for solver in peer.driver.SOLVERS:
                trial = peer._replace(solver=solver)
                timing, answers = trial.run(job, options.peers, options.repeats)
                yield (
                    f"{name} | {trial} | {'yes' if trial == peer else ''} | {timing.wall:.2f} "
                    f"| {timing.mebibytes:.0f} | {answers.settlement[-1]:.6f}"
                )


if __name__ == "__main__":
    options = read_options(__doc__, repeats=1, peers=True)
    headings = "Job | Peer | Chosen | Time, s | Peak, MiB | Last settlement, m"
    print_table("Each job's mesh, with four long steps.", headings, rows(options))
