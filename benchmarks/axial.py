"""The cost of axial symmetry: each job on its own mesh, in plane strain and turned about its left side."""

from benchmarks.timing import (
    EXAMPLES,
    JOBS,
    print_table,
    read_options,
    read_summary,
    read_tables,
    run_case,
    scratch_folder,
)

TARGET = 1.3
# The case, and `mesh.refine`: enough for the solver to outweigh start-up.
CASES = [(JOBS / "bench_strip.toml", 1), (JOBS / "bench_clay.toml", 1), (EXAMPLES / "embankment.toml", 1.5)]
HEADINGS = f"Job | Plane, s | Axial, s | Ratio | Within {TARGET} | Iterations, plane | Axial"


def row(path, refine, options):
    tables, times, iterations = read_tables(path), [], []
    mesh = {"refine": 0.5} if options.quick else tables.get("mesh", {}) | {"refine": refine}
    for symmetry in ("plane", "axial"):
        analysis = tables.get("analysis", {}) | {"symmetry": symmetry}
        with scratch_folder() as folder:
            times.append(
                run_case(tables | {"analysis": analysis, "mesh": mesh}, folder, options.repeats).wall
            )
            iterations.append(read_summary(folder)["solver"]["iterations"])
    ratio = times[1] / times[0]
    verdict = "yes" if ratio <= TARGET else "NO"
    return " | ".join(
        [path.stem, *(f"{value:.2f}" for value in (*times, ratio)), verdict, *map(str, iterations)]
    )


if __name__ == "__main__":
    options = read_options(__doc__)
    rows = (row(*case, options) for case in CASES[: 1 if options.quick else None])
    print_table("One thread, whole process.", HEADINGS, rows)
