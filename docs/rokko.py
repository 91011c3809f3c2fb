"""Refresh the tables and the picture of rokko.md from a new study: python docs/rokko.py"""

import re
from pathlib import Path

import softsettle as ss
from softsettle.optimize.figures import design_space
from softsettle.optimize.foundation import DEPTH, LENGTH, STRESS, THETA, cost
from softsettle.results.beam import beam_state

DOCS = Path(__file__).parent
CASES = DOCS.parent / "cases"
AFTER_240_DAYS, AFTER_27_MONTHS = 1110, 1692
TIGHTER_LIMIT = 0.6e-3


def table(*rows):
    header, *body = ("| " + " | ".join(row) + " |" for row in rows)
    return "\n".join([header, "|---" * len(rows[0]) + "|", *body])


def as_built(case):
    result = ss.run(case)
    early, late = (beam_state(case.building, result.beam, day) for day in (AFTER_240_DAYS, AFTER_27_MONTHS))
    worst = max(early.spans, key=lambda span: span.sag)
    theta, days = (result.history[name][-len(result.beam.days) :] for name in (f"beam.{THETA}", "day"))
    return [
        f"{late.settlement[0]:.2f} and {late.settlement[-1]:.2f} m",
        f"{100 * worst.sag:.1f} cm",
        ", ".join(f"{x:.0f} m" for x in early.inflection_points) or "none",
        f"{early.moment.min():+,.0f} to {early.moment.max():+,.0f} kN m",
        f"{worst.start:.0f} to {worst.end:.0f} m",
        f"{1e3 * theta[-1]:.2f}; {1e3 * theta.max():.2f} after {days[theta.argmax()] - days[0]:.0f} days",
    ]


def shape_table(case):
    paper = {
        "Settlement in 27 months, north and south": "nearly 1 m, more in the south",
        "Sag at 240 days": "1.6 cm measured, 2.0 cm computed",
        "Inflection then, from the north end": "near the middle, 45 m",
        "Moment then, sagging positive": "changes sign near the middle",
        "Span with that sag": "north end to the inflection",
        "θ at 86 months, and its peak (10⁻³ rad)": "near its peak at 86 months",
    }
    ours = as_built(case), as_built(ss.load_case(CASES / "rokko_printed_k.toml"))
    header = ("As built", "Paper", "`rokko.toml`", "`rokko_printed_k.toml`")
    return table(header, *zip(paper, paper.values(), *ours, strict=True))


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
            ", ".join(f"{row[STRESS] / 1e3:.2f}" for row in designs),
        )
        for (name, designs), trend in zip(series.items(), paper, strict=True)
    )
    return table(("Designs", "Paper", "Our θ (10⁻³ rad)", "Our stress (MPa)"), *rows)


def named(row):
    if row is None:
        return "none feasible"
    piles = f"piles {row[LENGTH]:g} m" if row[LENGTH] else "no piles"
    verdict = f"θ = {1e3 * row[THETA]:.3f}e-3, {row[STRESS] / 1e3:.1f} MPa"
    return f"h = {row[DEPTH]:g} m, {piles}: {row['cost'] / 1e6:.1f} ({verdict})"


def optimum_table(study):
    case = study.case
    papers = next(row for row in study.designs if (row[DEPTH], row[LENGTH]) == (2, 12))
    tighter = study.rerank(limits={"relative_settlement": TIGHTER_LIMIT}).optimum
    bearing = cost(case.building, case.design.prices, {DEPTH: 1, LENGTH: 50})
    highest = max(study.designs, key=lambda row: row[STRESS])
    return table(
        ("Cost in million yen", "Paper", "`rokko.toml`"),
        ("Optimum at θ ≤ 0.8e-3", "h = 2 m, piles 12 m: 20.25", named(study.optimum)),
        (f"Under a tighter limit (ours: {1e3 * TIGHTER_LIMIT:g}e-3)", "close to as built", named(tighter)),
        ("The paper's optimum", "20.25", named(papers)),
        ("As built", "23.75", named(study.as_built)),
        ("Bearing piles 50 m, h = 1 m", "about 50", f"{bearing / 1e6:.1f} (priced, not analysed)"),
        ("Highest stress", "a deep beam on short piles", named(highest)),
    )


if __name__ == "__main__":
    rokko = ss.load_case(CASES / "rokko.toml")
    search = ss.design(rokko)
    design_space(search).savefig(DOCS / "images" / "rokko_design_space.png", dpi=110)
    page = (DOCS / "rokko.md").read_text(encoding="utf-8")
    tables = {"shape": shape_table(rokko), "trends": trend_table(search), "optimum": optimum_table(search)}
    for name, text in tables.items():
        page = re.sub(rf"(<!-- {name} -->\n).*?(<!-- end -->)", rf"\1{text}\n\n\2", page, flags=re.DOTALL)
    (DOCS / "rokko.md").write_text(page, encoding="utf-8")
