"""The slip search beside pyslope, and the ground improvement examples."""

import json
import subprocess
import time

from benchmarks.timing import EXAMPLES, print_table, read_options, read_summary, scratch_folder, softsettle
from softsettle.foundations.slip import SlipCase, analyse_slip

SLICES = 50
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


def searches(options):
    by_softsettle(*SLOPES["ACADS 1(a)"])  # loads the kernels, as pyslope's import is not timed either
    for name, slope in list(SLOPES.items())[: 1 if options.quick else None]:
        ours, circle = min((by_softsettle(*slope) for _ in range(options.repeats)), key=lambda run: run[0][2])
        runs = (by_pyslope(options.peers, slope, circle) for _ in range(options.repeats))
        theirs, rechecks = min(runs, key=lambda run: run[0][2])
        for program, figures, recheck in zip(
            ("pyslope", "softsettle"), (theirs, ours), rechecks, strict=True
        ):
            factor, circles, seconds = figures
            rate = circles / seconds
            yield (
                f"{name} | {program} | {factor:.4f} | {recheck:.4f} | {circles:,} | {seconds:.3f} "
                f"| {rate:,.0f} | {rate * theirs[2] / theirs[1]:.0f}"
            )


def improvements(options):
    for case in sorted(EXAMPLES.glob("improve_*.toml"))[: 1 if options.quick else None]:
        with scratch_folder() as folder:
            timing = softsettle("improve", case, "--out", folder, cores=2)
            summary = read_summary(folder)
        optimum = summary["optimum"]
        figures = f"{summary['sections_checked']:,} | {optimum['cost']:,.0f} | {optimum['safety_factor']:.3f}"
        yield f"{case.stem} | {figures} | {timing.wall:.1f}"


if __name__ == "__main__":
    options = read_options(__doc__, repeats=2, peers=True)
    print_table(
        f"Whole searches by Bishop's method with {SLICES} slices, in CPU time. pyslope does not cut slices "
        "at layer boundaries, so it also rechecks both critical circles with 20,000 slices.",
        "Slope | Program | Factor | Rechecked | Circles | Time, s | Circles a second | Ratio",
        searches(options),
    )
    print_table(
        "The `improve` command: two cores, whole process, with the report.",
        "Example | Sections checked | Cost | Factor | Time, s",
        improvements(options),
    )
