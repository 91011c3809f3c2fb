"""Where the time of `softsettle run --no-report` goes.

The compiled parts come from a profile, which does not slow them. The whole comes from a run without one.
"""

import pstats
import sys

from benchmarks.scaling import start_up_seconds
from benchmarks.timing import EXAMPLES, JOBS, measure, print_table, read_options, scratch_folder, softsettle

CASES = (JOBS / "bench_clay.toml", JOBS / "bench_strip.toml", EXAMPLES / "rokko.toml")
# Each part is a function, known by a piece of its file's path and by its name.
PARTS = {
    "Factorising": ("newton.py", "_factorise"),
    "Back-substitution": ("linear.py", "solve"),
    "Soil updates": ("constitutive", "update"),
}


def seconds_in(profile, place, name):
    """With its callees."""
    times = [
        cumulative
        for (path, _, function), (*_, cumulative, _) in profile.stats.items()
        if place in path and function == name
    ]
    if not times:
        raise SystemExit(f"the profile has no function {name}")
    return sum(times)


def row(case, start_up, repeats):
    with scratch_folder() as folder:
        command = ("run", case, "--out", folder, "--no-report")
        whole = softsettle(*command, repeats=repeats).wall
        measure(sys.executable, "-m", "cProfile", "-o", folder / "profile", "-m", "softsettle", *command)
        profile = pstats.Stats(str(folder / "profile"))
    parts = [start_up, *(seconds_in(profile, *part) for part in PARTS.values())]
    shares = " | ".join(f"{100 * seconds / whole:.0f} %" for seconds in (*parts, whole - sum(parts)))
    return f"{case.stem} | {whole:.1f} | {shares}"


if __name__ == "__main__":
    options, start_up = read_options(__doc__, repeats=2), start_up_seconds()
    print_table(
        "One thread, whole process. Factorising includes assembly.",
        f"Job | Time, s | Start-up | {' | '.join(PARTS)} | The rest",
        (row(case, start_up, options.repeats) for case in CASES[: 1 if options.quick else None]),
    )
