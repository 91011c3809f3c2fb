"""The whole analysis of a plan."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from softsettle.arrays import Floats
from softsettle.calibration.matching import Zero
from softsettle.io.calendar import given_day
from softsettle.plan.amounts import place, share
from softsettle.plan.area import grid_within
from softsettle.plan.case import Plan
from softsettle.plan.findings import Coverage, finite
from softsettle.plan.fit import PlateFit
from softsettle.plan.fitted_field import band_of
from softsettle.plan.forecast import Forecast, Forecaster
from softsettle.plan.model import MaterialsAt, SiteModel
from softsettle.plan.raster import Raster
from softsettle.plan.reader import ready_to_analyse
from softsettle.plan.result import Findings, PlanResult
from softsettle.plan.sections import section_files
from softsettle.plan.zoning import Zoning
from softsettle.progress import Progress, unreported
from softsettle.site.readings import Readings, read_readings
from softsettle.wording.cautions import Caution, decision, numerics, ranked

CHECKED_COLUMNS = 16
ACCURATE = 0.02
CONSOLIDATED = 0.9


def run_plan(
    plan: Plan,
    readings: Readings | str | os.PathLike[str] | None = None,
    *,
    until: float | str | None = None,
    zero: Zero | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> PlanResult:
    """Map the settlement of a site, after fitting its soil to any readings of its plates.

    Parameters
    ----------
    plan
        From `load_plan`, or built in code.
    readings
        A table of plate readings, or its path. The plan's `[fit]` says which parameters they may change.
    until
        Readings after this day or date are held back.
    zero
        What the readings count from: "day-0" or "first-reading". By default that is told from the readings.
    jobs
        The number of cores to use. By default, all.
    progress
        Called with the number of columns that are done, and their total.

    Returns
    -------
    PlanResult
        A column that does not converge is NaN in it. Bad input raises InputError.
    """
    plan, cautions = ready_to_analyse(plan)
    model = SiteModel(plan)
    forecaster, fit = Forecaster(model), None
    if readings is not None:
        if not isinstance(readings, Readings):
            gauges = [gauge.name for gauge in plan.gauges]
            readings = read_readings(readings, day_zero=plan.readings_day_zero, gauges=gauges)
        fit = PlateFit(forecaster, readings, given_day("until", until, plan.time.start), zero)
    materials_at = fit.field.materials_at if fit else None
    ends = fit.field.band_ends() if fit else []

    grid, probes = grid_within(model.earthworks.site.polygon, plan.plan.grid), _probes(model)
    points, rows = np.vstack([grid, probes]), forecaster.stored_rows
    advance = _counter(progress or unreported, len(points) * (1 + len(ends)))
    over = partial(forecaster.over, points, jobs=jobs, advance=advance)
    forecast = over(materials_at, rows)
    bands = _bands(forecast, [over(end, rows[-1:]) for end in ends], fit.model_error) if fit else {}
    coverage = Coverage(model, points, len(grid), forecast, Zoning.of(model, points), bands)

    history = _history(forecaster, materials_at, ends, fit.model_error if fit else 0.0)
    maps = _maps(coverage)
    findings = Findings(
        columns=len(grid),
        failed_columns=int(np.isnan(maps["settlement_m"]).sum()),
        area_m2=model.earthworks.site.polygon.area,
        extrapolated_share=float(maps["extrapolated"].mean()),
        near_edge_share=float(maps["near_edge"].mean()),
        end_day=plan.time.end,
        handover_day=plan.handover,
        largest_settlement=coverage.peak(),
        residual=coverage.residual(maps["residual_slope"]) if "residual_m" in maps else None,
        ready_day=coverage.ready_day(),
        fills=tuple(coverage.fills()),
        gauges=tuple(coverage.gauges()),
        differential=tuple(coverage.differential(history)),
        numerical_change=_numerical_change(forecaster, coverage, materials_at),
        fit=fit.findings() if fit else None,
    )
    sections, of_sections = section_files(model, materials_at)
    cautions = [*_warnings(coverage, findings), *cautions, *(fit.warnings if fit else ()), *of_sections]
    days, settlement = forecaster.days[rows], forecast.settlement[: len(grid)]
    return PlanResult(
        plan, grid, days, settlement, maps, history, findings, tuple(ranked(cautions)), sections
    )


def _counter(progress: Progress, total: int) -> Callable[[int], None]:
    done = 0

    def advance(count: int) -> None:
        nonlocal done
        progress(done := done + count, total)

    return advance


def _probes(model: SiteModel) -> Floats:
    """The gauges, and then a point well within each fill and load."""
    site = model.earthworks.site.polygon
    areas = [*(body.crest for body in model.bodies), *model.loading.loaded]
    parts = [part for area in areas if (part := area.polygon.intersection(site)).area > 0]
    middles = [one.centroid if one.contains(one.centroid) else one.representative_point() for one in parts]
    gauges = [gauge.at for gauge in model.plan.gauges]
    return np.reshape([*gauges, *(middle.coords[0] for middle in middles)], (-1, 2))


def _bands(centre: Forecast, ends: list[Forecast], model_error: float) -> dict[str, Floats]:
    bands: dict[str, Floats] = {}
    for name, unit, of in (
        ("settlement", "m", lambda one: one.settlement[:, -1]),
        ("residual", "m", lambda one: one.residual),
        ("ready", "day", lambda one: one.ready),
    ):
        both = band_of(of(centre), np.array([*map(of, ends)]), 0.01 if unit == "m" else 30.0, model_error)
        both = both if name == "settlement" else np.maximum(both, 0.0)
        bands |= {f"{name}_low_{unit}": both[0], f"{name}_high_{unit}": both[1]}
    # Where one end of an axis is never ready, the band has no upper end.
    bands["ready_high_day"][np.isnan([one.ready for one in ends]).any(axis=0)] = np.nan
    return bands


def _maps(coverage: Coverage) -> dict[str, np.ndarray]:
    plan, forecast, zoning, count = coverage.model.plan, coverage.forecast, coverage.zoning, coverage.columns
    maps: dict[str, np.ndarray] = {"settlement_m": forecast.settlement[:, -1].astype(float)}
    if plan.handover is not None:
        maps["residual_m"] = forecast.residual
    if plan.residual_limit:
        maps["ready_day"] = forecast.ready
    maps |= {name: band for name, band in coverage.bands.items() if any(key[:5] == name[:5] for key in maps)}
    if plan.handover is not None:
        raster = Raster(coverage.points[:count], plan.plan.grid)
        maps["residual_slope"] = raster.slope(forecast.residual[:count])
    if any(fill.reach_top is not None for fill in plan.fills):
        maps["extra_fill_m"] = forecast.extra.sum(axis=1, dtype=float)
    maps |= {name: getattr(zoning, name) for name in ("finished_top", "near_edge", "extrapolated")}
    return {name: values[:count] for name, values in maps.items()}


def _history(
    forecaster: Forecaster, materials_at: MaterialsAt | None, ends: list[MaterialsAt], model_error: float
) -> dict[str, Floats]:
    gauges, history = forecaster.model.plan.gauges, {"day": forecaster.days}
    if not gauges:
        return history
    places = forecaster.model.places(np.array([gauge.at for gauge in gauges]))
    centre, *others = (
        forecaster.settle(places, at and at(places.points))[1].ground for at in (materials_at, *ends)
    )
    for row, gauge in enumerate(gauges):
        history[f"{gauge.name}.settlement_m"] = centre[row]
        if others:
            low, high = band_of(centre[row], np.array(others)[:, row], 0.01, model_error)
            history |= {f"{gauge.name}.settlement_low_m": low, f"{gauge.name}.settlement_high_m": high}
    return history


def _numerical_change(
    usual: Forecaster, coverage: Coverage, materials_at: MaterialsAt | None
) -> float | None:
    """The columns that are checked run evenly from the least settlement to the largest."""
    final, model = coverage.forecast.settlement[:, -1], usual.model
    if not len(order := np.argsort(np.abs(final))[: coverage.converged.sum()]):
        return None
    points = coverage.points[np.unique(order[np.linspace(0, len(order) - 1, CHECKED_COLUMNS).astype(int)])]
    places, materials = model.places(points), materials_at and materials_at(points)
    finer = Forecaster(model, refine=2.0)
    coarse, fine = (one.settle(places, materials)[1].ground for one in (usual, finer))
    change = np.abs([np.interp(usual.days, finer.days, row) for row in fine] - coarse)
    return finite(np.nan_to_num(change).max() / max(np.abs(coarse).max(), 1e-3))


def _warnings(coverage: Coverage, findings: Findings) -> Iterator[Caution]:
    if (failed := coverage.points[~coverage.converged]).size:
        yield decision(
            "plan-not-converged",
            f"The analysis did not converge at some places, the first at {place(tuple(failed[0]))}.",
            "Look there for an upward load, a fill that floats, or one that sinks as fast as it is raised.",
        )
    consolidated = 1 - np.nan_to_num(coverage.forecast.unfinished)[coverage.judged].max(initial=0)
    if consolidated < CONSOLIDATED and findings.residual:
        yield decision(
            "plan-not-consolidated",
            f"At the end of the analysis, the slowest place is only {share(max(consolidated, 0))} "
            "consolidated, so it will settle further.",
            "Make sure that time.end covers the whole service life.",
        )
    residual = findings.residual
    if residual and residual.meets_limit and residual.band_m and residual.band_m[1] > (residual.limit_m or 0):
        yield decision(
            "plan-band-over-limit",
            "The band reaches over the limit, so the readings do not yet show that the limit will be met.",
        )
    if (change := findings.numerical_change or 0) > ACCURATE:
        statement = f"Finer cells and steps change the settlement by {share(change)}."
        yield numerics("plan-coarse", statement, "Lower time.tolerance.")
