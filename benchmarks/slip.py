"""The slip search beside pyslope, and the ground improvement examples.

python benchmarks/slip.py [PYTHON]     PYTHON is an interpreter that has pyslope; by default this one
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from softsettle.foundations.slip import SlipCase, analyse_slip

CASES = Path(__file__).parents[1] / "cases"
SLICES, REPEATS = 50, 3
# Height, run, and layers as (unit weight, phi, c, depth of the bottom below the crest).
SLOPES = {
    "ACADS 1(a)": (10, 20, [(20, 19.6, 3, 50)]),
    "Three layers": (8, 14, [(19, 32, 5, 5), (16, 10, 18, 12), (20, 30, 40, 35)]),
}

PYSLOPE = """
import json, sys, time
from pyslope import Material, Slope

height, run, layers, slices, our_circle = json.loads(sys.argv[1])
slope = Slope(height=height, angle=None, length=run)
slope.set_materials(*(Material(*layer) for layer in layers))
slope.update_analysis_options(slices=slices, iterations=10_000, tolerance=1e-4, max_iterations=50)
start = time.process_time()
slope.analyse_slope()
figures = [slope.get_min_FOS(), len(slope._search), time.process_time() - start]
circles = [slope.get_min_FOS_circle(), our_circle]
slope._slices = 20_000  # past the limit of its options
print(json.dumps([figures, [slope._analyse_circular_failure_bishop(*circle) for circle in circles]]))
"""


def by_pyslope(python, slope, our_circle):
    """Its factor, circles and seconds; then its factors for both critical circles with very thin slices."""
    command = [python, "-c", PYSLOPE, json.dumps([*slope, SLICES, our_circle])]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def by_softsettle(height, run, layers):
    """On the section that pyslope draws round a slope of this height and run."""
    crest, width = max(3 * height, 2.5 * run), max(5 * run, 4 * height)
    toe = crest - height
    case = SlipCase(
        ground={
            "surface": [(0, crest), ((width - run) / 2, crest), ((width + run) / 2, toe), (width, toe)],
            "layers": [{"material": str(i), "bottom": crest - layer[3]} for i, layer in enumerate(layers)],
        },
        materials={
            str(i): {"unit_weight": weight, "phi": phi, "c": c}
            for i, (weight, phi, c, _) in enumerate(layers)
        },
        slip={"method": "bishop", "slices": SLICES},
    )
    start = time.process_time()
    result = analyse_slip(case)
    figures = result.safety_factor, result.circles_analysed, time.process_time() - start
    return figures, (*result.circle.centre, result.circle.radius)


def searches(python):
    print(
        f"Whole searches by Bishop's method with {SLICES} slices; least CPU time of {REPEATS}. pyslope does "
        "not cut slices at layer boundaries, so it also rechecks both critical circles with 20,000 slices.\n"
    )
    print("| Slope | Program | Factor | Rechecked | Circles | Time (s) | Circles a second | Ratio |")
    print("|---|---|---|---|---|---|---|---|")
    by_softsettle(*SLOPES["ACADS 1(a)"])  # loads the kernels, as pyslope's import is not timed either
    for name, slope in SLOPES.items():
        ours, circle = min((by_softsettle(*slope) for _ in range(REPEATS)), key=lambda run: run[0][2])
        runs = (by_pyslope(python, slope, circle) for _ in range(REPEATS))
        theirs, rechecks = min(runs, key=lambda run: run[0][2])
        for program, figures, recheck in zip(
            ("pyslope", "softsettle"), (theirs, ours), rechecks, strict=True
        ):
            factor, circles, seconds = figures
            rate = circles / seconds
            print(
                f"| {name} | {program} | {factor:.4f} | {recheck:.4f} | {circles:,} | {seconds:.3f} "
                f"| {rate:,.0f} | {rate * theirs[2] / theirs[1]:.0f} |"
            )


def improvements():
    print("\nThe whole `improve` command with its report, by the clock.\n")
    print("| Example | Sections checked | Cost | Factor | Time (s) |\n|---|---|---|---|---|")
    for case in sorted(CASES.glob("improve_*.toml")):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            command = [sys.executable, "-m", "softsettle", "improve", case, "--out", folder]
            subprocess.run(command, capture_output=True, check=True)
            seconds = time.perf_counter() - start
            summary = json.loads((Path(folder) / "summary.json").read_text(encoding="utf-8"))
        optimum = summary["optimum"]
        figures = f"{summary['sections_checked']:,} | {optimum['cost']:,.0f} | {optimum['safety_factor']:.3f}"
        print(f"| {case.stem} | {figures} | {seconds:.1f} |")


if __name__ == "__main__":
    searches(sys.argv[1] if len(sys.argv) > 1 else sys.executable)
    improvements()
