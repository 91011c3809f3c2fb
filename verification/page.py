"""The text of docs/verification.md."""

from __future__ import annotations

import re
from types import ModuleType

from verification.check import ROOT, Check
from verification.outside import ORIGINS, VARIABLE, DataAbsent, file_needed
from verification.sources import Kind

PAGE = ROOT / "docs" / "verification.md"
MEANINGS = {
    Kind.CLOSED_FORM: "A formula or a series, which the check evaluates",
    Kind.PUBLISHED: "A printed result or a public measurement, to which nothing was fitted",
    Kind.PROGRAM: "The result of a program that shares no code with softsettle. One called separate or "
    "recomputed was written for this project from the same equations, and is not in the repository: "
    "it can show a slip in the code, but not a misreading of the theory",
    Kind.FITTED: "A figure that an input or a choice was fitted to. Agreement is not a blind result",
    Kind.OWN: "Another result of softsettle. Agreement shows consistency only",
}
INTRODUCTION = """# Verification

Each row compares a result of softsettle with a reference. A row that stands for a curve shows its worst
point. A percentage is of the reference, unless "Allowed" names another base.

| Kind of reference | Meaning |
|---|---|
{kinds}

## Repeating the checks

```sh
pytest tests/test_verification.py   # asserts the rows
python -m verification              # writes this page
python -m verification slip tower   # rewrites only those topics; --help lists them
```

The tests also refuse a row that would pass with a result of zero, unless zero is its reference. Where an
effect is small or could cancel, the check holds the value without that effect, and must exclude it too.

A plain clone runs every row but those marked "needs", which read a public file that the repository does not
hold. Put those files in one folder, and name it in the environment variable `{variable}`. Without them
the tests skip those rows, and the command keeps them as they stand and says so.

| File | Origin | Contents |
|---|---|---|
{files}
""".format(
    kinds="\n".join(f"| {kind.value} | {MEANINGS[kind]} |" for kind in Kind),
    variable=VARIABLE,
    files="\n".join(f"| `{name}` | {origin} | {contents} |" for name, (origin, contents) in ORIGINS.items()),
)
_COLUMNS = ["| Check | Kind | Source | Reference | softsettle | Error | Allowed |", "|---" * 7 + "|"]


def name_of(topic: ModuleType) -> str:
    return topic.__name__.rpartition(".")[2]


def rewritten(page: str, topics: list[ModuleType], chosen: list[ModuleType]) -> tuple[str, list[Check]]:
    """The page with the chosen topics, and any that it lacks, run afresh; and the checks that were run."""
    standing = {part.partition("\n")[0]: part.rstrip() + "\n" for part in re.split(r"(?m)^(?=## )", page)}
    parts, checks = [INTRODUCTION], []
    for topic in topics:
        part = standing.get(_heading(topic), "")
        if topic in chosen or not part:
            print(f"Checking {name_of(topic)}", flush=True)
            part, found = _section(topic, part)
            checks += found
        parts.append(part)
    return "\n".join(parts), checks


def _heading(topic: ModuleType) -> str:
    return "## " + (topic.__doc__ or "").partition("\n")[0].rstrip(".")


def _section(topic: ModuleType, standing: str) -> tuple[str, list[Check]]:
    remarks = (topic.__doc__ or "").partition("\n")[2].strip()
    rows, checks = [], []
    for function in topic.CHECKS:
        mark = f"; needs `{file}`" if (file := file_needed(function)) else ""
        try:
            found = function()
        except DataAbsent as absent:
            if not mark:
                raise
            print(f"  Not run, so its rows stay as they were: {function.__name__}, because {absent}.")
            rows += [line for line in standing.splitlines() if mark in line and line not in rows]
        else:
            rows += [_row(check, mark) for check in found]
            checks += found
    paragraphs = [_heading(topic), remarks, "\n".join(_COLUMNS + rows)]
    return "\n\n".join(filter(None, paragraphs)) + "\n", checks


def _row(check: Check, mark: str) -> str:
    unit = f" {check.unit}" if check.unit else ""
    if check.absolute:
        error, allowed = f"{check.error:.2g}{unit}", f"{check.tolerance:.2g}{unit}"
    else:
        error, allowed = f"{100 * check.error:.2f} %", f"{100 * check.tolerance:g} %"
        allowed += f" of {check.scale:.4g}{unit}" if check.scale else ""
    cells = [
        check.name,
        check.source.kind.value,
        check.source.citation + mark,
        f"{check.reference:.5g}{unit}",
        f"{check.computed:.5g}{unit}",
        error + ("" if check.passed else " **missed**"),
        allowed + (" **too loose**" if check.too_loose else ""),
    ]
    return f"| {' | '.join(cells)} |"
