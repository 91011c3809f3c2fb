"""The Rokko study against one run of the same case, on one core and two, and with ten times the designs."""

from benchmarks.timing import (
    EXAMPLES,
    print_table,
    read_options,
    read_tables,
    scratch_folder,
    softsettle,
    write_case,
)

TEN_TIMES_THE_DEPTHS = {"from": 1.0, "to": 5.45, "step": 0.05}
RATIOS = (
    ("Study", "One run", "at most 6"),
    ("Study, one core", "Study", "at least 1.7"),
    ("Ten times the designs", "Study", "at most 10"),
)


def one_round(tables):
    with scratch_folder() as folder:
        case = write_case(tables, folder)

        def study(out, *switches, cores=2):
            return softsettle("optimize", case, "--out", folder / out, *switches, cores=cores)

        return {
            "One run": softsettle("run", case, "--out", folder / "run", "--no-report", cores=2, repeats=2),
            "Study": study("saved", "--no-report"),
            "Study, one core": study("one", "--no-report", cores=1),
            "Re-ranking the saved study": study("saved", "--no-report"),
            "Refining the saved study": study("saved", "--no-report", "--refine"),
        }


def main(options):
    tables = read_tables(EXAMPLES / "rokko.toml")
    if options.quick:
        tables["mesh"] = {"refine": 0.5}
        tables["design"] |= {"beam_depth": [2.0, 4.0], "pile_length": [8.0]}
    rounds = [one_round(tables) for _ in range(options.repeats)]
    best = {job: min(timings[job] for timings in rounds) for job in rounds[0]}
    if not options.quick:
        tables["design"]["beam_depth"] = TEN_TIMES_THE_DEPTHS
        with scratch_folder() as folder:
            command = ("optimize", write_case(tables, folder), "--out", folder, "--no-report")
            best["Ten times the designs"] = softsettle(*command, cores=2)

    print_table(
        "Whole process, two cores unless said, with no report.",
        "Job | Time, s | CPU, s | Largest process, MiB",
        (
            f"{job} | {timing.wall:.1f} | {timing.cpu:.1f} | {timing.mebibytes:.0f}"
            for job, timing in best.items()
        ),
    )
    print_table(
        "Ratios of those times.",
        "Ratio | Measured | Target",
        (
            f"{job} / {other.lower()} | {best[job].wall / best[other].wall:.2f} | {target}"
            for job, other, target in RATIOS
            if job in best
        ),
    )


if __name__ == "__main__":
    main(read_options(__doc__, repeats=1))
