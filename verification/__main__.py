"""Run every check and write docs/verification.md."""

import sys

from verification.check import ROOT, Check
from verification.topics import TOPICS

INTRODUCTION = """# Verification

Each row compares softsettle with something that it did not compute. `python -m verification` writes this
page, and the test suite asserts every row. Where a row stands for a curve, it shows the worst point.
"""


def row(check: Check) -> str:
    unit = f" {check.unit}" if check.unit else ""
    if check.absolute:
        error, allowed = f"{check.error:.2g}{unit}", f"{check.tolerance:g}{unit}"
    else:
        error, allowed = f"{100 * check.error:.2f} %", f"{100 * check.tolerance:g} %"
    values = f"{check.reference:.5g}{unit} | {check.computed:.5g}{unit}"
    source = f"{check.source.kind.value} | {check.source.citation}"
    verdict = "" if check.passed else " **missed**"
    return f"| {check.name} | {source} | {values} | {error}{verdict} | {allowed} |"


def main() -> int:
    lines, missed = [INTRODUCTION], 0
    for topic in TOPICS:
        heading, _, remarks = (topic.__doc__ or "").partition("\n")
        lines += [f"## {heading.rstrip('.')}\n"] + ([remarks.strip() + "\n"] if remarks.strip() else [])
        lines += [
            "| Check | Kind | Source | Reference | softsettle | Error | Allowed |",
            "|---|---|---|---|---|---|---|",
        ]
        checks = [check for function in topic.CHECKS for check in function()]
        lines += [*map(row, checks), ""]
        missed += sum(not check.passed for check in checks)
    (ROOT / "docs" / "verification.md").write_text("\n".join(lines), encoding="utf-8")
    print(f"Wrote docs/verification.md; {missed} checks missed their tolerance.")
    return int(missed > 0)


sys.exit(main())
