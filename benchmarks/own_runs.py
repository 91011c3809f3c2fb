"""Each design of a study against a `run` of that design alone."""

import copy
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from benchmarks.timing import scratch_folder, share_off, write_case
from softsettle.optimize.foundation import COUNT, DEPTH, LENGTH, RESPONSES
from softsettle.results.store import load_result
from softsettle.search.responses import worst_values


def largest_differences(tables, designs):
    """By response: the largest difference, as a share of the run's value, and the design that has it.

    `designs` are the rows of designs.csv. The difference is infinite if only one of the two has a value.
    """
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(lambda design: _responses(tables, design), designs))
    largest = {}
    for design, run in zip(designs, runs, strict=True):
        for name in RESPONSES:
            ours, alone = design.get(name), run.get(name)
            if ours or alone is not None:
                share = share_off(float(ours), alone) if ours and alone is not None else math.inf
                largest[name] = max(largest.get(name, ()), (share, f"{design[DEPTH]} / {design[LENGTH]} m"))
    return largest


def _responses(tables, design):
    """The worst of each on any day; none if the run stops. `[design]` stays, since it shapes the mesh."""
    tables = copy.deepcopy(tables)
    building = tables["building"]
    building["beam"]["depth"] = float(design[DEPTH])
    if "piles" in building:
        building["piles"]["length"] = float(design[LENGTH])
    if COUNT in design:
        building["piles"]["count"] = round(float(design[COUNT]))
    with scratch_folder() as folder:
        command = (sys.executable, "-m", "softsettle", "run", write_case(tables, folder), "--out", folder)
        ended = subprocess.run([*command, "--no-report"], capture_output=True, text=True)
        if ended.returncode not in (0, 3):
            raise SystemExit(ended.stderr)
        return {} if ended.returncode else worst_values(RESPONSES, load_result(folder))[0]
