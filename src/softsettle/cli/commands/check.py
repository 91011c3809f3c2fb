"""`softsettle check`."""

from __future__ import annotations

import json
import pkgutil
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from softsettle.cli.runner import blaming, warn
from softsettle.errors import InputError

if TYPE_CHECKING:
    from softsettle.case.model import Case
    from softsettle.io.schema import CaseFile
    from softsettle.mesh.mesh import Mesh

_FORMATS = {
    "consolidation": "softsettle.case.model:Case",
    "plan": "softsettle.plan.case:Plan",
    "pile-group": "softsettle.foundations.pile_group.case:PileGroupCase",
    "tower": "softsettle.foundations.tower.case:TowerCase",
    "bridge": "softsettle.foundations.bridge.case:BridgeCase",
    "ground-improvement": "softsettle.foundations.improve.case:ImproveCase",
    "slip": "softsettle.foundations.slip.case:SlipCase",
}
_WIDTH = 100


def check(
    path: Annotated[Path | None, typer.Argument(metavar="[CASE]", help="The case file (TOML).")] = None,
    schema: Annotated[bool, typer.Option("--schema", help="Print the JSON Schema of case files.")] = False,
    kind: Annotated[
        str | None,
        typer.Option("--kind", metavar="KIND", help=f"{', '.join(_FORMATS)}. Default: told from the tables."),
    ] = None,
) -> None:
    """Check a case of any kind, and print what was understood."""
    from softsettle.case.kinds import CONSOLIDATION, kind_of
    from softsettle.case.model import Case
    from softsettle.case.reader import read_case, read_keys
    from softsettle.io.writer import case_to_toml

    kind = kind or (kind_of(read_keys(path) if path else {}) or CONSOLIDATION).name
    if schema:
        typer.echo(json.dumps(_format(kind).model_json_schema(), indent=2))
        return
    if path is None:
        raise InputError("name the case to check, as in `softsettle check strip.toml`, or give --schema")
    case = read_case(path, _format(kind))
    if isinstance(case, Case):
        _show_consolidation(case, path)
    elif kind == "plan":
        _show_plan(path)
    else:
        typer.echo(
            f"As understood, with units typed as text turned into plain numbers:\n\n{case_to_toml(case)}"
        )
    typer.echo(f"{path} is a valid {kind} case.")


def _format(kind: str) -> type[CaseFile]:
    if kind not in _FORMATS:
        raise InputError(f"--kind {kind}: use one of {', '.join(_FORMATS)}")
    return pkgutil.resolve_name(_FORMATS[kind])


def _show_consolidation(case: Case, path: Path) -> None:
    from softsettle.case.checks.warnings import case_warnings
    from softsettle.case.describe import case_outline, layer_table
    from softsettle.case.schemes import first_scheme
    from softsettle.mesh.build import build_mesh
    from softsettle.simulation.water import water_warnings

    with blaming(path):
        mesh = build_mesh(built := first_scheme(case)[0])
    blocks = _blocks(case.title, case_outline(case) | {"Mesh": [_mesh_size(mesh)]})
    header, rows = layer_table(case)
    if rows:
        blocks.append(
            "\n".join(["Initial stress (top / middle / bottom of each layer)", *_aligned(header, rows)])
        )
    typer.echo("\n\n".join(blocks) + "\n")
    warn([*case_warnings(case), *mesh.warnings, *water_warnings(built, mesh)])


def _show_plan(path: Path) -> None:
    from softsettle.plan.describe import plan_outline
    from softsettle.plan.reader import load_plan, ready_to_analyse

    plan, warnings = ready_to_analyse(load_plan(path))
    typer.echo("\n\n".join(_blocks(plan.title, plan_outline(plan))) + "\n")
    warn(warnings)


def _blocks(title: str, outline: dict[str, list[str]]) -> list[str]:
    blocks = ["\n".join([heading, *map(_wrapped, lines)]) for heading, lines in outline.items()]
    return [title, *blocks] if title else blocks


def _mesh_size(mesh: Mesh) -> str:
    triangles = int(mesh.is_triangle.sum())
    return f"{len(mesh.cells):,} elements ({triangles:,} of them triangles) on {len(mesh.nodes):,} nodes"


def _wrapped(line: str) -> str:
    """Broken only after commas, so that a value stays beside its key and unit."""
    first, *items = line.split(", ")
    rows = ["  " + first]
    for item in items:
        if len(rows[-1]) + len(item) < _WIDTH:
            rows[-1] += ", " + item
        else:
            rows[-1:] = [rows[-1] + ",", "      " + item]
    return "\n".join(rows)


def _aligned(header: list[str], rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for name, *cells in (header, *rows):
        yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
