"""The cost of axial symmetry: each job on its own mesh, in plane strain and turned about its left side."""

from benchmarks.timing import EXAMPLES, JOBS, cost_row, print_table, read_options, read_tables

TARGET = 1.3
# The case, and `mesh.refine`: enough for the solver to outweigh start-up.
CASES = [(JOBS / "bench_strip.toml", 1), (JOBS / "bench_clay.toml", 1), (EXAMPLES / "embankment.toml", 1.5)]
HEADINGS = f"Job | Plane, s | Axial, s | Ratio | Within {TARGET} | Iterations, plane | Axial"


def row(path, refine, options):
    tables = read_tables(path)
    mesh = {"refine": 0.5} if options.quick else tables.get("mesh", {}) | {"refine": refine}
    analyses = (tables.get("analysis", {}) | {"symmetry": symmetry} for symmetry in ("plane", "axial"))
    pair = [tables | {"analysis": analysis, "mesh": mesh} for analysis in analyses]
    return cost_row(path.stem, pair, TARGET, options.repeats)


if __name__ == "__main__":
    options = read_options(__doc__)
    rows = (row(*case, options) for case in CASES[: 1 if options.quick else None])
    print_table("One thread, whole process.", HEADINGS, rows)
