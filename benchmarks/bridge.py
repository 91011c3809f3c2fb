"""Time the whole `softsettle bridge` command on the example: python benchmarks/bridge.py [SAMPLES]"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "cases" / "bridge.toml"


def run(folder: Path, samples: int) -> str:
    case = folder / "bridge.toml"
    text = EXAMPLE.read_text(encoding="utf-8").replace("samples = 65536", f"samples = {samples}")
    case.write_text(text, encoding="utf-8")
    started, before = time.perf_counter(), os.times()
    command = [sys.executable, "-m", "softsettle", "bridge", case, "--out", folder]
    subprocess.run(command, check=True, capture_output=True)
    wall, cpu = time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    best = summary["optimum"]
    return (
        f"| {summary['samples']:,} | {wall:.1f} | {cpu:.1f} | {1000 * best['flange_thickness_m']:.1f} "
        f"| {best['pile_diameter_m']:.3f} | {best['expected_cost']:.0f} |"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run(Path(scratch), 256)  # compiles the kernels
        print("| Samples a design | Wall, s | CPU, s | Flange, mm | Pile diameter, m | Expected cost |")
        print("|---|---|---|---|---|---|")
        print(run(Path(scratch), int(sys.argv[1]) if len(sys.argv) > 1 else 65_536))
