"""Refresh the tables and the picture of rokko.md: python docs/rokko.py [FOLDER]

With a folder, the studies are saved there, and resumed from it.
"""

import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import softsettle as ss
from softsettle.optimize.figures import design_space
from softsettle.optimize.foundation import BEARING, DEPTH, LENGTH, STRESS, THETA, cost, life_case
from softsettle.results.beam import beam_state

DOCS = Path(__file__).parent
CASES = DOCS.parent / "cases"
AFTER_240_DAYS, AFTER_27_MONTHS, AFTER_86_MONTHS = 1110, 1692, 2618
UPPER_LIMIT = 1.8e-3  # given: the upper end of the paper's equation 8
# Fitted to 1.6 cm of sag in the southern span: the building's pressure, kPa, and the top of the fill, m.
FIT_B, FIT_C = (21.5, 4.0), (14.0, 3.1)

# The length is given, and the diameter is the larger of the friction piles'. The rest is assumed.
BEARING_PILES = {"length": 50.0, "count": 100, "diameter": 0.5, "E": "30 GPa"}
RESISTANCES = {"fill": {"pile_beta": 0.3}, "base_sand": {"pile_beta": 0.5, "pile_base": "5 MPa"}}
DEEPER_BASE = -57.0


def refitted(case, pressure, top):
    building = case.building
    start, (loaded, _) = building.pressure
    return case.replace(
        building=building.replace(pressure=[start, (loaded, pressure)], level=top),
        fills=[fill.replace(top=top) if fill.top == building.level else fill for fill in case.fills],
        gauges=[gauge.replace(at=(gauge.at[0], min(gauge.at[1], top))) for gauge in case.gauges],
    )


def at_the_upper_limit(case):
    limits = case.design.limits.replace(relative_settlement=UPPER_LIMIT)
    return case.replace(design=case.design.replace(limits=limits))


def on_bearing_piles(case):
    *clays, sand = case.ground.layers
    return case.replace(
        ground=case.ground.replace(layers=[*clays, sand.replace(bottom=DEEPER_BASE)]),
        materials={name: soil.replace(**RESISTANCES.get(name, {})) for name, soil in case.materials.items()},
        building=case.building.replace(beam=case.building.beam.replace(depth=1.0), piles=BEARING_PILES),
        design=case.design.replace(pile_length=BEARING_PILES["length"]),
    )


def over_its_life(case):
    result = ss.run(life_case(case))
    if result.stopped:
        raise result.stopped
    return result


def on_day(result, column, day):
    return np.interp(day, result.history["day"], result.history[column])


def table(*rows):
    header, *body = ("| " + " | ".join(row) + " |" for row in rows)
    return "\n".join([header, "|---" * len(rows[0]) + "|", *body])


def shape(result):
    building = result.case.building
    early, late = (beam_state(building, result.beam, day) for day in (AFTER_240_DAYS, AFTER_27_MONTHS))
    days, theta = result.history["day"], result.history[f"beam.{THETA}"]
    return [
        f"{late.settlement[0]:.2f} and {late.settlement[-1]:.2f} m",
        " and ".join(f"{100 * span.sag:.1f}" for span in early.spans) + " cm",
        ", ".join(f"{x:.0f} m" for x in early.inflection_points) or "none",
        f"{early.moment.min():+,.0f} to {early.moment.max():+,.0f} kN m",
        " and ".join(f"{1e3 * np.nanmax(theta[days <= end]):.2f}" for end in (AFTER_86_MONTHS, days[-1])),
        f"{np.nanmin(result.history[f'beam.{BEARING}']):.1f}",
    ]


def shape_table(results):
    paper = {
        "Settlement in 27 months, north and south": "nearly 1 m, more in the south",
        "Sag at 240 days, northern and southern span": "1.6 cm measured, 2.0 cm computed",
        "Inflection then, from the north end": "near the middle, 45 m",
        "Moment then, sagging positive": "changes sign near the middle",
        "Largest θ in 86 months and in 50 years": "under 0.8 at 86 months",
        "Lowest bearing factor": "not checked",
    }
    header = ("As built", "Paper", "Fit A", "Fit B", "Fit C", "A, with the printed k")
    return table(header, *zip(paper, paper.values(), *map(shape, results), strict=True))


def trend_table(study):
    found = {(row[DEPTH], row[LENGTH]): row for row in study.designs}
    series = {
        "h = 1, 2, 3, 4, 5 m; piles 12 m": [found[depth, 12] for depth in range(1, 6)],
        "h = 1, 2, 3, 4, 5 m; no piles": [found[depth, 0] for depth in range(1, 6)],
        "piles 0, 4, 8, 12, 16 m; h = 2 m": [found[2, length] for length in range(0, 17, 4)],
    }
    paper = ("θ falls; stress rises, then falls", "the same", "both fall")
    rows = (
        (
            name,
            trend,
            ", ".join(f"{1e3 * row[THETA]:.2f}" for row in designs),
            ", ".join(f"{row[STRESS] / 1e3:.1f}" for row in designs),
        )
        for (name, designs), trend in zip(series.items(), paper, strict=True)
    )
    return table(("Designs", "Paper", "Our θ", "Our stress (MPa)"), *rows)


def responses(row):
    return f"θ = {1e3 * row[THETA]:.2f}, {row[STRESS] / 1e3:.1f} MPa"


def named(row):
    if row is None:
        return "none"
    piles = f"piles {row[LENGTH]:g} m" if row[LENGTH] else "no piles"
    return f"h = {row[DEPTH]:g} m, {piles}: {row['cost'] / 1e6:.1f} ({responses(row)})"


def row_of(study, depth, length):
    return next(row for row in study.designs if (row[DEPTH], row[LENGTH]) == (depth, length))


def optima(study, lenient, lasting):
    best = lenient.optimum
    factors = sorted({f"{row[BEARING]:.1f}" for row in study.designs}, key=float)
    return [
        f"**{named(study.optimum)}**",
        f"**{named(lenient.optimum)}**",
        responses(row_of(lasting, best[DEPTH], best[LENGTH])) if best else "",
        named(lasting.optimum),
        named(row_of(study, 2, 12)),
        named(study.as_built),
        named(min(study.designs, key=lambda row: row[THETA])),
        named(max(study.designs, key=lambda row: row[STRESS])),
        " to ".join(dict.fromkeys([factors[0], factors[-1]])),
    ]


def optimum_table(studies):
    paper = [
        ("**Optimum at θ ≤ 0.8**", "**h = 2 m, piles 12 m: 20.25**"),
        (f"**Optimum at θ ≤ {1e3 * UPPER_LIMIT:g}**", ""),
        ("That design over 50 years", ""),
        ("The cheapest that lasts them", ""),
        ("The paper's optimum", "20.25"),
        ("As built", "23.75"),
        ("Least θ", "a deep beam on long piles"),
        ("Highest stress", "a deep beam on short piles"),
        ("Bearing factor, over all designs", "not checked"),
    ]
    ours = (optima(*of_a_fit) for of_a_fit in studies)
    return table(("", "Paper", "Fit A", "Fit B"), *zip(*zip(*paper, strict=True), *ours, strict=True))


def faults(result, day):
    """Of a foundation on one day: those that the paper finds in bearing piles, but for their cost."""
    found = [
        f"{on_day(result, 'beam.settlement_m', day):.3f} m",
        f"{1e3 * on_day(result, f'beam.{THETA}', day):.2f}",
        f"{on_day(result, 'beam.step_m', day):z.2f} m",
    ]
    if not result.piles:
        return [*found, *[""] * 4]
    row = result.piles[0].row_on(day)
    worst = max(result.piles, key=lambda pile: pile.force[row].max())
    head, largest = worst.force[row, 0], worst.force[row].max()
    area = np.pi * result.case.building.piles.diameter**2 / 4
    return [
        *found,
        f"{head:,.0f} kN",
        f"{largest - head:,.0f} kN",
        f"{worst.neutral_depth(row):.0f} m",
        f"{largest / area / 1e3:.1f} MPa",
    ]


def bearing_table(as_built, on_piles):
    names = [
        "Cost, million yen",
        "Largest settlement",
        "θ",
        "Step down to the ground outside",
        "Load on the head of the worst pile",
        "Downdrag on it",
        "Depth of its neutral plane",
        "Its stress there",
    ]
    header, columns = [""], []
    for title, result in (("Bearing piles", on_piles), ("As built", as_built)):
        case, building = result.case, result.case.building
        price = cost(
            building, case.design.prices, {DEPTH: building.beam.depth, LENGTH: building.piles.length}
        )
        for when, day in (("86 months", AFTER_86_MONTHS), ("50 years", case.time.end)):
            header.append(f"{title}, {when}")
            columns.append([f"{price / 1e6:.1f}", *faults(result, day)])
    return table(header, *zip(names, *columns, strict=True))


def studies_of(case, folder):
    """For the paper's 86 months at both limits, and for the whole life at the upper one."""
    short = case.replace(design=case.design.replace(life=AFTER_86_MONTHS - case.building.day))
    studies = [ss.design(each, folder=folder) for each in (short, at_the_upper_limit(short))]
    return [*studies, ss.design(at_the_upper_limit(case), folder=folder / "life")]


def write(folder):
    rokko, printed = (ss.load_case(CASES / f"{name}.toml") for name in ("rokko", "rokko_printed_k"))
    fit_b, fit_c = refitted(rokko, *FIT_B), refitted(rokko, *FIT_C)
    studies = [studies_of(rokko, folder / "fit_a"), studies_of(fit_b, folder / "fit_b")]
    as_built = [over_its_life(case) for case in (rokko, fit_b, fit_c, printed)]
    tables = {
        "shape": shape_table(as_built),
        "trends": trend_table(studies[0][0]),
        "optimum": optimum_table(studies),
        "bearing": bearing_table(as_built[0], over_its_life(on_bearing_piles(rokko))),
    }
    design_space(studies[0][1]).savefig(DOCS / "images" / "rokko_design_space.png", dpi=110)
    page = (DOCS / "rokko.md").read_text(encoding="utf-8")
    for name, text in tables.items():
        page = re.sub(rf"(<!-- {name} -->\n).*?(<!-- end -->)", rf"\1{text}\n\n\2", page, flags=re.DOTALL)
    (DOCS / "rokko.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        write(Path(sys.argv[1] if sys.argv[1:] else scratch))
