"""Time the whole Rokko study against one run of the same case: python benchmarks/rokko_study.py [REPEATS]

Each figure is the least wall time of a whole process, with the kernels compiled. Needs Linux and two cores.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

CASE = Path(__file__).parents[1] / "cases" / "rokko.toml"
GRID = "beam_depth = { from = 1.0, to = 5.0, step = 0.5 }"
TEN_TIMES_THE_GRID = "beam_depth = { from = 1.0, to = 5.45, step = 0.05 }"


class Timing(NamedTuple):
    wall: float
    cpu: float
    mebibytes: float
    """Peak memory of the largest process."""


def measure(*arguments: object, cores: int = 2) -> Timing:
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "softsettle", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(process.args)} failed")
    return Timing(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def one_round(folder: Path) -> dict[str, Timing]:
    study = ("optimize", CASE, "--out")
    return {
        "One run": measure("run", CASE, "--out", folder / "run", "--no-report"),
        "45 designs": measure(*study, folder / "two", "--no-report"),
        "45 designs, one core": measure(*study, folder / "one", "--no-report", cores=1),
        "45 designs and the report": measure(*study, folder / "report"),
        "Re-ranking the saved study": measure(*study, folder / "two", "--no-report"),
        "Refining the saved study": measure(*study, folder / "two", "--no-report", "--refine"),
    }


def main(scratch: Path, repeats: int) -> None:
    measure("run", CASE, "--out", scratch / "compile")
    rounds = [one_round(scratch / str(number)) for number in range(repeats)]
    best = {job: min(timings[job] for timings in rounds) for job in rounds[0]}
    larger = scratch / "larger.toml"
    larger.write_text(CASE.read_text(encoding="utf-8").replace(GRID, TEN_TIMES_THE_GRID), encoding="utf-8")
    best["450 designs"] = measure("optimize", larger, "--out", scratch / "larger", "--no-report")

    print("| Job (two cores unless said) | Wall, s | CPU, s | Largest process, MiB |\n|---|---|---|---|")
    for job, timing in best.items():
        print(f"| {job} | {timing.wall:.1f} | {timing.cpu:.1f} | {timing.mebibytes:.0f} |")
    print("\n| Ratio of wall times | Measured | Target |\n|---|---|---|")
    for job, other, target in (
        ("45 designs", "One run", "at most 6"),
        ("45 designs, one core", "45 designs", "at least 1.7"),
        ("45 designs and the report", "45 designs", "at most 1.33"),
        ("450 designs", "45 designs", "at most 10"),
    ):
        print(f"| {job} / {other.lower()} | {best[job].wall / best[other].wall:.2f} | {target} |")
    print(f"\nreport.html: {(scratch / '0' / 'report' / 'report.html').stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), int(sys.argv[1]) if len(sys.argv) > 1 else 3)
