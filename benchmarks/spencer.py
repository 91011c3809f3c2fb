"""The search over surfaces of any shape: beside xslope, against longer searches, and within a run."""

import json
import subprocess
import time
from dataclasses import replace

import numpy as np

from benchmarks.slip_sections import random_section
from benchmarks.timing import EXAMPLES, print_table, read_options, read_tables, run_case, scratch_folder
from softsettle.foundations.slip import SlipCase, analyse_slip
from softsettle.foundations.slip.analysis import search_of
from softsettle.foundations.slip.drawing import Drawing
from softsettle.slip.surface_search import BRISK, CAREFUL, SurfaceSearch

# A fill 4 m high, on layers of (unit weight, c, phi, bottom).
FILL = (20, 2, 34, 0.0)
SECTIONS = {
    "Weak seam": [FILL, (17, 35, 0, -2.0), (15, 8, 0, -2.6), (18, 60, 0, -10.0)],
    "Soft layer": [FILL, (16, 18, 0, -4.0), (18, 60, 0, -10.0)],
}

XSLOPE = """
import contextlib, io, json, sys, tempfile, time
from xslope.fileio import default_template_path, load_slope_data, save_slope_data_to_xlsx
from xslope.search import noncircular_search

layers = json.loads(sys.argv[1])
tops = [[(-8, 0), (0, 4), (40, 4)]] + [[(-40, layer[3]), (40, layer[3])] for layer in layers[:-1]]
floor = layers[-2][3] + 0.05
start = [(-12, 0, "Free"), (-7, floor, "Horiz"), (-1, floor, "Horiz"), (6, 4, "Free")]
data = {
    "unit_system": "si", "gamma_water": 9.81, "max_depth": layers[-1][3],
    "tcrack_depth": 0, "tcrack_water": 0, "k_seismic": 0,
    "materials": [
        {"name": f"soil{i}", "gamma": weight, "option": "mc", "c": c, "phi": phi, "u": "none"}
        for i, (weight, c, phi, _) in enumerate(layers)
    ],
    "profile_lines": [{"mat_id": i, "coords": line} for i, line in enumerate(tops)],
    "non_circ": [{"X": x, "Y": y, "Movement": movement} for x, y, movement in start],
}
with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
    save_slope_data_to_xlsx(data, folder + "/slope.xlsx", template=default_template_path())
    data = load_slope_data(folder + "/slope.xlsx")
    began = time.process_time()
    found = noncircular_search(data, "spencer", diagnostic=False)[0]
print(json.dumps([found[0]["FS"], time.process_time() - began]))
"""


def by_softsettle(layers):
    """The factor and the CPU seconds of `slip`, which is given no surface to start from."""
    case = SlipCase(
        ground={
            "surface": [(-40, 0), (-8, 0), (0, 4), (40, 4)],
            "layers": [{"material": str(i), "bottom": layer[3]} for i, layer in enumerate(layers)],
        },
        materials={str(i): {"unit_weight": w, "c": c, "phi": phi} for i, (w, c, phi, _) in enumerate(layers)},
        slip={"method": "spencer", "min_depth": 1.5},
    )
    start = time.process_time()
    return analyse_slip(case).safety_factor, time.process_time() - start


def beside_xslope(options):
    for name, layers in SECTIONS.items():
        ours = min((by_softsettle(layers) for _ in range(2)), key=lambda run: run[1])
        command = [options.peers, "-c", XSLOPE, json.dumps(layers)]
        theirs = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        factors, times = f"{ours[0]:.3f} | {theirs[0]:.3f}", f"{ours[1]:.2f} | {theirs[1]:.2f}"
        yield f"{name} | {factors} | {times} | {theirs[1] / ours[1]:.0f}"


def beside_longer_searches(options):
    """The longer search keeps four times as many surfaces, and follows each four times as far."""
    for name, effort in (("A run's", BRISK), ("That of slip", CAREFUL)):
        rounds = tuple(
            (4 * kept, vertices, step, 4 * sweeps) for kept, vertices, step, sweeps in effort.rounds
        )
        longer = replace(effort, circles=CAREFUL.circles, starts=4 * effort.starts, rounds=rounds)
        ratios = []
        for seed in range(5 if options.quick else 100):
            case = random_section(seed)
            short, long = (SurfaceSearch(search_of(Drawing(case).section(), case.slip)) for _ in range(2))
            (circle, found), (_, best) = short.critical(effort), long.critical(longer)
            references = (short.method.on_circle(circle), best)
            ratios.append(
                [
                    *(found.safety_factor / it.safety_factor for it in references),
                    long.analysed / short.analysed,
                ]
            )
        circles, longs, lengths = np.transpose(ratios)
        worst = f"{circles.max():.4f} | {longs.max():.4f}"
        yield f"{name} | {worst} | {(longs > 1.01).sum()} | {lengths.mean():.0f}"


def within_a_run(options):
    tables, seconds = read_tables(EXAMPLES / "embankment.toml"), {False: [], True: []}
    for is_on in (False, True) * (1 + options.repeats):  # the first pair may compile
        with scratch_folder() as folder:
            settings = tables.get("stability", {}) | {"enabled": is_on}
            seconds[is_on].append(run_case(tables | {"stability": settings}, folder).cpu)
    without, checked = map(min, seconds.values())
    yield f"{without:.2f} | {checked:.2f} | {checked / without:.2f}"


PARTS = {
    "xslope": (
        "Whole searches by Spencer's method, in CPU time. xslope starts from a wedge along the weak layer.",
        "Section | Factor | xslope's | Time, s | xslope's, s | Ratio",
        beside_xslope,
    ),
    "sections": (
        "Random sections: the largest ratio of the factor to each of two others.",
        "Search | To Spencer's on the best circle | To a longer search | Over 1 % above it | Times as long",
        beside_longer_searches,
    ),
    "run": (
        "The embankment example, in CPU time of the whole process. The target is a ratio of 1.25.",
        "Without the slip check, s | With it, s | Ratio",
        within_a_run,
    ),
}

if __name__ == "__main__":
    options = read_options(__doc__, peers=True, parts=PARTS)
    for caption, headings, rows in map(PARTS.get, options.parts):
        print_table(caption, headings, rows(options))
