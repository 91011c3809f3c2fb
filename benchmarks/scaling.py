"""How time and memory grow with unknowns, steps and stages, and what drains and updated geometry add."""

from benchmarks.drivers.job import Job
from benchmarks.timing import (
    EXAMPLES,
    print_table,
    read_options,
    read_summary,
    read_tables,
    run_case,
    scratch_folder,
)

HEADINGS = (
    "Change | Unknowns | Steps | Time, s | Peak, MiB | Time ratio | Less start-up | Memory ratio | Target"
)
DRAINS = {"x": [0.0, 14.0], "bottom": -14.0, "spacing": 1.5, "pattern": "triangular", "diameter": 0.06}
SAND_FILL = {"material": "sand", "x": [0.0, 12.0]}


def in_lifts(preload, count):
    """1.5 m of sand within 300 days: each lift is a stage of placing and a rest."""
    period = 300 / count
    fills = [
        SAND_FILL | {"top": 1.5 * (lift + 1) / count, "days": [lift * period, (lift + 0.5) * period]}
        for lift in range(count)
    ]
    return preload | {"loads": [], "fills": fills}


def comparisons(quick):
    """For each change: the case before, the case after, and the target."""
    strip = Job.named("bench_strip")
    small, large = ((16, 8), (56, 24)) if quick else ((96, 44), (296, 144))
    stepped = strip.changed(cells=(16, 8) if quick else (40, 20))
    preload = read_tables(EXAMPLES / "preload.toml")
    finer = preload | {"mesh": {"refine": 1 if quick else 2}}
    lifts, many = (2, 5) if quick else (4, 50)
    return {
        "Ten times the unknowns": (
            strip.changed(cells=small).tables,
            strip.changed(cells=large).tables,
            "time 12, memory 15",
        ),
        "Ten times the steps": (
            stepped.with_steps([70] * 3).tables,
            stepped.with_steps([700] * 3).tables,
            "time 10, memory flat",
        ),
        f"{lifts} → {10 * lifts} lifts of fill": (
            in_lifts(preload, lifts),
            in_lifts(preload, 10 * lifts),
            "time 10, memory flat",
        ),
        f"{many} → {10 * many} lifts of fill": (
            in_lifts(preload, many),
            in_lifts(preload, 10 * many),
            "time 12",
        ),
        "Drains": (finer, finer | {"drains": [DRAINS]}, "time 1.5"),
        "Updated geometry": (finer, finer | {"analysis": {"geometry": "updated"}}, "time 2"),
    }


def measured(tables, repeats):
    with scratch_folder() as folder:
        return run_case(tables, folder, repeats), read_summary(folder)["solver"]


def start_up_seconds():
    """The whole time of a job with next to nothing to solve."""
    return measured(Job.named("bench_clay").changed(cells=(8, 4)).with_steps((2, 1, 1)).tables, 3)[0].wall


def rows(options, start_up):
    for change, (*cases, target) in comparisons(options.quick).items():
        (before, small), (after, large) = (measured(tables, options.repeats) for tables in cases)
        yield (
            f"{change} | {small['unknowns']:,} → {large['unknowns']:,} "
            f"| {small['steps']:,} → {large['steps']:,} "
            f"| {before.wall:.1f} → {after.wall:.1f} | {before.mebibytes:.0f} → {after.mebibytes:.0f} "
            f"| {after.wall / before.wall:.2f} | {(after.wall - start_up) / (before.wall - start_up):.2f} "
            f"| {after.mebibytes / before.mebibytes:.2f} | {target}"
        )


if __name__ == "__main__":
    options, start_up = read_options(__doc__, repeats=1), start_up_seconds()
    print_table(
        f"One thread, whole process; start-up takes {start_up:.2f} s.", HEADINGS, rows(options, start_up)
    )
