"""The files of a plan's results. docs/plan.md describes them."""

from __future__ import annotations

import json
import os
import tomllib
from dataclasses import asdict
from pathlib import Path

import h5py
import numpy as np
import tomli_w
from pydantic import TypeAdapter

from softsettle.io.calendar import dated_columns, dated_summary
from softsettle.io.files import plain, replacing, saves_results, write_csv, write_summary, write_text
from softsettle.io.schema import typed_of, with_typed
from softsettle.io.typed import Typed
from softsettle.io.writer import given_keys
from softsettle.plan.answer import verdict_of
from softsettle.plan.case import Plan
from softsettle.plan.contours import contour_features
from softsettle.plan.result import Findings, PlanResult
from softsettle.results.store import FILE_NAME, PLAN, read_sealed, write_sealed
from softsettle.wording.cautions import details, restored
from softsettle.wording.verdict import verdict_summary


@saves_results
def save_plan_result(result: PlanResult, folder: str | os.PathLike[str]) -> None:
    """Write all the files of `softsettle plan`, except the report.

    Parameters
    ----------
    result
        From `run_plan`.
    folder
        Where to write them. It is made if need be.
    """
    folder, start = Path(folder), result.plan.time.start
    write_sealed(folder / FILE_NAME, PLAN, lambda file: _write(file, result))
    x, y = result.points.T.round(3)
    maps = {name: _rounded(name, values) for name, values in result.maps.items()}
    write_csv(folder / "map.csv", {"x_m": x, "y_m": y} | maps)
    write_csv(folder / "history.csv", dated_columns(result.history, start))
    write_text(folder / "contours.geojson", json.dumps(contour_features(result)))
    for name, text in result.sections.items():
        with replacing(folder / f"{name}.toml") as draft:
            draft.write_text(text, encoding="utf-8")
    found = result.findings
    status = "stopped" if found.failed_columns == found.columns else "finished"
    summary = {"title": result.plan.title, "status": status, **asdict(found), "warnings": result.warnings}
    summary["verdict"] = verdict_summary(verdict_of(result))
    summary["sections"] = [f"{name}.toml" for name in result.sections]
    write_summary(folder, dated_summary(summary, start))


def load_plan_result(path: str | os.PathLike[str]) -> PlanResult:
    """Read the saved result of a plan.

    Parameters
    ----------
    path
        A results.h5, or the folder that holds it.

    Returns
    -------
    PlanResult
        The result as it was saved. It needs neither the case file nor the files that the case names.
    """
    return read_sealed(Path(path), PLAN, _read)


def _rounded(name: str, values: np.ndarray) -> list[float]:
    return (values if values.dtype == bool else values.round(2 if name.endswith("day") else 6)).tolist()


def _write(file: h5py.File, result: PlanResult) -> None:
    file["case"] = tomli_w.dumps(given_keys(result.plan))
    outcome = {"warnings": result.warnings, "findings": asdict(result.findings), "sections": result.sections}
    optional = {"warning_details": details(result.warnings), "typed": typed_of(result.plan).stored()}
    file["outcome"] = json.dumps(plain({**outcome, **optional}))
    file["points"], file["days"], file["settlement"] = result.points, result.days, result.settlement
    file["history/columns"] = json.dumps(list(result.history))
    file["history/values"] = np.column_stack(list(result.history.values()))
    maps = file.create_group("maps", track_order=True)
    for name, values in result.maps.items():
        maps[name] = values


def _read(file: h5py.File) -> PlanResult:
    outcome, columns = json.loads(file["outcome"][()]), json.loads(file["history/columns"][()])
    plan = Plan.model_validate(tomllib.loads(file["case"][()].decode()))
    return PlanResult(
        plan=with_typed(plan, Typed.restored(outcome.get("typed", ()))),
        points=file["points"][()],
        days=file["days"][()],
        settlement=file["settlement"][()],
        maps={name: values[()] for name, values in file["maps"].items()},
        history=dict(zip(columns, file["history/values"][()].T.copy(), strict=True)),
        findings=TypeAdapter(Findings).validate_python(outcome["findings"]),
        warnings=restored(outcome["warnings"], outcome["warning_details"]),
        sections=outcome["sections"],
    )
