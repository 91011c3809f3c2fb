"""Time the whole `pile-group` and `tower` commands: python benchmarks/foundations.py [REPEATS]

Each figure is the least time of a whole process, from its start to its last file.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASES = Path(__file__).parents[1] / "cases"
FINE_GRID = {"step = 1.0": "step = 0.1", "step = 0.1 }\nlimits": "step = 0.01 }\nlimits"}

# Each job is a command, an example, and the changes to the example's text.
JOBS = {
    "Pile group, 32 piles": ("pile-group", "pile_caisson", {}),
    "Pile group, 100 piles": ("pile-group", "pile_group", {"[3, 3]": "[10, 10]"}),
    "Tower, 792 designs": ("tower", "tower", {}),
    "Tower, reliability form, 792 designs": ("tower", "tower_reliability", {}),
    "Tower, 67,266 designs": ("tower", "tower", FINE_GRID),
}


def write_case(path: Path, example: str, changes: dict[str, str]) -> None:
    text = (CASES / f"{example}.toml").read_text(encoding="utf-8")
    for old, new in changes.items():
        if old not in text:
            raise SystemExit(f"{example}.toml no longer has {old!r}")
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")


def seconds(*arguments: str | Path) -> tuple[float, float]:
    """Wall and CPU time."""
    started, before = time.perf_counter(), os.times()
    subprocess.run([sys.executable, "-m", "softsettle", *arguments], check=True, capture_output=True)
    return time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])


def main(repeats: int) -> None:
    print("| Job | Without report, s | With report, s | CPU with report, s |")
    print("|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "case.toml")
        for name, (command, example, changes) in JOBS.items():
            write_case(case, example, changes)
            bare, _ = min(seconds(command, case, "--out", folder, "--no-report") for _ in range(repeats))
            whole, cpu = min(seconds(command, case, "--out", folder) for _ in range(repeats))
            print(f"| {name} | {bare:.1f} | {whole:.1f} | {cpu:.1f} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 3)
