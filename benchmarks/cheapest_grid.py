"""Find each fastest peer's cheapest uniform mesh and steps that reach 1 %, for `benchmarks.accuracy`.

softsettle screens the candidates, since it gives nearly the peers' answers on the same mesh and steps. The
peer then runs those that pass, from the fewest cells times steps upward, until its own answers pass too.
"""

from itertools import product
from math import prod

import numpy as np

from benchmarks.accuracy import ACCURACY, REFERENCE
from benchmarks.drivers.job import Answers, Job
from benchmarks.drivers.ours import answers_in
from benchmarks.drivers.peer import PEERS
from benchmarks.timing import print_table, read_options
from softsettle import Case
from softsettle.simulation.simulate import simulate

# Multiples of 8 and of 4 put the load's edge and the piezometer on corners.
CELLS = list(product((8, 16, 24, 32), (8, 12, 16, 20, 24, 32)))
STEPS = list(product((2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64), (4, 6, 8, 12, 16, 24, 32, 48), (1, 2, 3)))
BASE_CELLS, BASE_STEPS = (16, 12), (16, 16, 2)
NEAR_MISS = 1.1 * ACCURACY  # may yet pass in the peer


def solved(job):
    result = simulate(Case.model_validate(job.tables), fields=False)
    return np.array(answers_in(result.history, job))


def candidates(job):
    """Cells, steps and estimated answers, cheapest first. The effects of each choice are taken to add."""
    base = job.changed(cells=BASE_CELLS).with_steps(BASE_STEPS)
    start = solved(base)
    on_cells = {cells: solved(base.changed(cells=cells)) for cells in CELLS}
    change = {}
    for interval, counts in enumerate(zip(*STEPS, strict=True)):
        for count in set(counts):
            steps = (*BASE_STEPS[:interval], count, *BASE_STEPS[interval + 1 :])
            change[interval, count] = solved(base.with_steps(steps)) - start
    for cells, steps in sorted(product(CELLS, STEPS), key=lambda pair: prod(pair[0]) * sum(pair[1])):
        yield cells, steps, on_cells[cells] + sum(change[choice] for choice in enumerate(steps))


def trials(name, options):
    job, peer = Job.named(name), PEERS[name][0]
    reference = Answers(*solved(job.automatic(*REFERENCE)))

    def error(answers):
        return max(Answers(*answers).differences(reference, job.load))

    corrections = {}  # by mesh: what the peer's latest run there gave, less its estimate
    for cells, steps, estimate in candidates(job):
        if error(estimate + corrections.get(cells, 0)) > (ACCURACY if cells in corrections else NEAR_MISS):
            continue
        timing, answers = peer.run(job.changed(cells=cells).with_steps(steps), options.peers, options.repeats)
        yield f"{peer} | {cells} | {steps} | {100 * error(answers):.2f} % | {timing.wall:.2f}"
        if error(answers) <= ACCURACY:
            return
        corrections[cells] = answers - estimate
    raise SystemExit("no candidate reaches the accuracy; add finer ones")


if __name__ == "__main__":
    options = read_options(__doc__, repeats=1, peers=True)
    for name in list(PEERS)[: 1 if options.quick else None]:
        headings = "Peer | Cells | Steps to each report day | Error | Time, s"
        print_table(f"{name}: the last row is the cheapest.", headings, trials(name, options))
