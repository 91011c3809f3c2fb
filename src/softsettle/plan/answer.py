"""The answer for a site in words: its verdict, and the statements that bear that out."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from softsettle.calibration.misfit import rms
from softsettle.io.faults import listed
from softsettle.plan.amounts import area, movement, place, ready_when, residual_unit, share
from softsettle.plan.case import Plan
from softsettle.plan.result import Differential, FillAccount, Findings, Fitted, Pair, PlanResult, Residual
from softsettle.wording.amounts import counted, ratio_text, rounded
from softsettle.wording.days import when
from softsettle.wording.verdict import Criterion, Unit

MOST_FILLS_NAMED = 12


def verdict_of(result: PlanResult) -> list[Criterion]:
    """The limit on residual settlement, if there is one. It is not met where a column did not converge."""
    found, limit = result.findings, result.plan.residual_limit
    if limit is None:
        return []
    residual = found.residual
    is_open = residual is None or residual.meets_limit is None
    return [
        Criterion(
            "Residual settlement",
            residual.settlement_m if residual else None,
            limit,
            "m",
            where=f"at {place(residual.at)}" if residual else "",
            doubt="some columns did not converge" * is_open,
            typed=residual_unit(result.plan),
        )
    ]


def failure_line(found: Findings) -> str:
    """How many columns did not converge; empty if all did."""
    if not found.failed_columns:
        return ""
    return f"{found.failed_columns:,} of {counted(found.columns, 'column')} did not converge, and are blank."


def answer_lines(result: PlanResult, with_fills: bool = True) -> list[str]:
    """What follows the verdict."""
    found, start = result.findings, result.plan.time.start
    lines = list(_of_residual(found.residual, found, result.plan)) if found.residual else []
    if peak := found.largest_settlement:
        lines.append(
            f"The original ground has settled by up to {movement(peak.settlement_m)}{_band(peak.band_m)} "
            f"{when(found.end_day, start)}, at {place(peak.at)}."
        )
    if found.failed_columns:
        lines[:1] = [" ".join([failure_line(found), *lines[:1]])]
    if found.fills:
        lines.append(_of_volumes(found.fills))
    if with_fills:
        fills = found.fills[:MOST_FILLS_NAMED]
        lines += [f"  {_of_fill(fill, result.plan)}" for fill in fills]
        lines += ["  The report lists the other fills."] * (len(fills) < len(found.fills))
    lines += [_of_pair(pair) for pair in found.differential if pair.total_m is not None]
    return [*lines, *([_of_fit(found.fit)] if found.fit else []), _of_edges(result)]


def _band(band: Pair | None, unit: Unit | None = None) -> str:
    return f" (90 % band: {movement(band[0], unit)} to {movement(band[1], unit)})" if band else ""


def _of_residual(residual: Residual, found: Findings, plan: Plan) -> Iterator[str]:
    assert found.handover_day is not None
    start, unit = plan.time.start, residual_unit(plan)
    over = residual.area_over_limit_m2
    line = f"After handover {when(found.handover_day, start)}, the top settles by up to "
    line += f"{movement(residual.settlement_m, unit)}{_band(residual.band_m, unit)}"
    line += f", at {place(residual.at)}." if residual.limit_m is None else "."
    yield line + (
        f" The limit is exceeded on {area(over)}, or {share(over / residual.area_m2)} of the top."
        if over
        else ""
    )
    if residual.steepest_slope is not None:
        slope = ratio_text(residual.steepest_slope)
        yield f"Away from slopes and edges, that tilts the top by up to {slope}."
    if found.ready_day is not None:
        yield f"The whole site could first be handed over {ready_when(found.ready_day, start)}."
    elif residual.limit_m is not None and not found.failed_columns:
        yield "In places the surcharge is too low to meet the limit, in the longest wait that was tried."


def _of_volumes(fills: tuple[FillAccount, ...]) -> str:
    placed, removed = sum(fill.volume_m3 for fill in fills), sum(fill.removed_m3 for fill in fills)
    lost = sum(fill.lost_to_settlement_m3 for fill in fills)
    again = f", of which {rounded(removed)} m³ come off again" if removed else ""
    return f"The fills take {rounded(placed)} m³{again}. The loss to settlement is {rounded(lost)} m³."


def _of_fill(fill: FillAccount, plan: Plan) -> str:
    start = plan.time.start
    parts = [f"{fill.name}: {rounded(fill.volume_m3)} m³"]
    if fill.residual_m is not None:
        parts.append(f"residual settlement {movement(fill.residual_m, residual_unit(plan))}")
    if fill.ready_day is not None:
        parts.append(
            f"{'may come off' if fill.is_surcharge else 'ready'} {ready_when(fill.ready_day, start)}"
        )
    elif plan.residual_limit:
        parts.append("no ready day found")
    return ", ".join(parts)


def _of_pair(pair: Differential) -> str:
    later = pair.after_handover_m
    line = f"{listed(pair.between, 'and')} settle differently by up to {movement(abs(pair.total_m or 0.0))}"
    return line + ("." if later is None else f", and by up to {movement(abs(later))} after handover.")


def _of_fit(fit: Fitted) -> str:
    given, fitted, left_out = (
        movement(rms(np.array([getattr(plate, key) or 0.0 for plate in fit.plates])))
        for key in ("misfit_as_given_m", "misfit_m", "misfit_left_out_m")
    )
    line = f"The soil is fitted to {counted(len(fit.plates), 'plate')}. "
    line += f"The typical misfit goes from {given} to {fitted}."
    return line + f" For a plate that is left out of the fit, it is {left_out}." * (len(fit.plates) > 1)


def _of_edges(result: PlanResult) -> str:
    names = f"the section{'s' * (len(result.sections) > 1)} {listed(result.sections, 'and')}"
    cure = f"At slopes and edges, analyse {names if result.sections else 'a section'}."
    return f"The maps leave out sideways movement, and do not check stability. {cure}"
