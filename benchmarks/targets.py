"""The jobs that have no outside peer, on two cores. With --first, commit 85f1126 runs them too.

runs       a run of embankment.toml and the fit of monitored_fill.toml, with and without their reports
warehouse  the whole grid of warehouse_on_clay.toml
designs    every design of that study against its own run
large      bench_strip.toml at 240 x 120 cells, on one thread
compiling  the README's command for the first time after installing, and --help

Both programs get the same input files. They run in turns, and the median of each counts. The study and the
compiling are long, so they run once.
"""

import shutil
from functools import partial

from benchmarks.drivers import ours
from benchmarks.drivers.job import Job
from benchmarks.first_run import first_and_second
from benchmarks.programs import (
    TODAY,
    at_least,
    at_most,
    first_program,
    in_turns,
    print_timings,
    print_verdicts,
)
from benchmarks.timing import EXAMPLES, read_options, read_rows, read_tables, scratch_folder

WAREHOUSE = EXAMPLES / "warehouse_on_clay.toml"
COMMANDS = {
    "run of embankment": ("run", EXAMPLES / "embankment.toml"),
    "fit of monitored_fill": (
        *("fit", EXAMPLES / "monitored_fill.toml", EXAMPLES / "monitored_fill_readings.csv"),
        *("--until", 400),
    ),
}


def _afresh(program, folder, *arguments):
    shutil.rmtree(out := folder / program.name, ignore_errors=True)
    return program(*arguments, "--out", out, cores=2)


def runs(programs, folder, options):
    for name, arguments in COMMANDS.items():
        jobs = {
            f"{program.name}, {kind}": partial(_afresh, program, folder, *arguments, *switches)
            for kind, switches in (("no report", ["--no-report"]), ("with its report", []))
            for program in programs
        }
        for program in programs:
            _afresh(program, folder, *arguments)  # fills the caches of kernels, bytecode and fonts
        print_timings(f"The {name}.", in_turns(jobs, options.repeats))
    return []


def warehouse(programs, folder, options):
    for program in programs:
        _afresh(program, folder, "run", WAREHOUSE, "--no-report")
    studies = {it.name: _afresh(it, folder, "optimize", WAREHOUSE, "--no-report") for it in programs}
    print_timings("The study of warehouse_on_clay.toml, with no report.", studies)
    today, *first = studies.values()
    return [at_least("The study: time of 85f1126 over today's", it.wall / today.wall, 1.5) for it in first]


def designs(programs, folder, options):
    from benchmarks.own_runs import largest_differences

    _afresh(TODAY, folder, "optimize", WAREHOUSE, "--no-report")
    rows = read_rows(folder / TODAY.name / "designs.csv")
    share, design = max(largest_differences(read_tables(WAREHOUSE), rows).values())
    return [at_most(f"Any response of {len(rows)} designs against its own run, %", 100 * share, 0.5, design)]


def large(programs, folder, options):
    job = Job.named("bench_strip").changed(cells=(48, 24) if options.quick else (240, 120))
    answers = {}

    def run(program):
        timing, answers[program] = ours.run(job, program=program)
        return timing

    for program in programs:
        ours.run(job.changed(cells=(8, 4)), program=program)  # compiles the kernels
    timings = in_turns({it.name: partial(run, it) for it in programs}, options.repeats)
    print_timings(f"bench_strip: {job.size}.", timings)
    today, *first = timings.values()
    for old in first:
        apart = f"settlement {answers[TODAY].differences(answers[programs[1]], job.load)[0]:.3%}"
        yield at_least("The large strip: time of 85f1126 over today's", old.wall / today.wall, 1.4, apart)
        yield at_most("Its memory, over that of 85f1126", today.mebibytes / old.mebibytes, 1)


def compiling(programs, folder, options):
    timings, seconds = {}, []
    for program in programs:
        first, second = first_and_second(program, "optimize", WAREHOUSE)
        named = {"First run": first, "Second run": second, "--help": program("--help")}
        timings |= {f"{name}, {program.name}": timing for name, timing in named.items()}
        seconds.append(first.wall - second.wall)
    print_timings("The README's command, from a read-only package.", timings)
    return [at_most("Compiling: today's time over that of 85f1126", seconds[0] / it, 1) for it in seconds[1:]]


PARTS = {part.__name__: part for part in (runs, warehouse, designs, large, compiling)}

if __name__ == "__main__":
    options = read_options(__doc__, first=True, parts=PARTS)
    programs = [TODAY, *([first_program(options.first)] if options.first else [])]
    with scratch_folder() as folder:
        verdicts = [row for part in options.parts for row in PARTS[part](programs, folder, options)]
    print_verdicts(verdicts, options)
