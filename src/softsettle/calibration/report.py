"""The report of a fit."""

from __future__ import annotations

import os
from functools import partial
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softsettle.calibration.back_analysis import BackAnalysis
from softsettle.calibration.gauges import Comparison
from softsettle.calibration.identifiability import correlations
from softsettle.calibration.misfit import rms
from softsettle.calibration.plates import steady_load
from softsettle.calibration.plates_report import MAX_GAUGES_DRAWN, draw_estimates, methods_section
from softsettle.case.parameter_words import parameter_amount, parameter_label
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.plotting.style import BLUE, GREY, INK, PALE, RED, legend, new_figure, shorten
from softsettle.site.columns_report import columns_section
from softsettle.uncertainty.report import axis_label, band_table, draw_band

_METHOD = (
    "The band covers what is still unknown of the varied parameters, the scatter of a reading, and the "
    "misfit so far, grown with the settlement. It does not cover parameters that were not varied, a change "
    "of plan, or behaviour that has not yet shown in the readings."
)


def write_fit_report(found: BackAnalysis, path: str | os.PathLike[str]) -> None:
    """Write the page of a fit to the file `path`."""
    case, stop = found.calibration.prior.case, found.stopped
    pictures = [
        Picture(partial(forecast_figure, found, gauge), f"{gauge.label}: while it was read, and to the end.")
        for gauge in found.gauges[:MAX_GAUGES_DRAWN]
    ]
    misfits = Picture(
        partial(misfit_figure, found), "Readings less the fitted case. A good fit leaves no trend."
    )
    answer = found.answer()
    alarms = [answer.pop(0)] if found.failure else []
    if stop:
        why = stop.for_a_client(case.time.start).rstrip(".")
        alarms.append(f"With the fitted values: {why}. The forecast ends there.")
    write_page(
        path,
        kind="Forecast from readings",
        title=case.title,
        alarm=" ".join(alarms),
        verdict=found.verdict(),
        answer=answer,
        warnings=found.warnings,
        sections=[
            PageSection("Forecast", [*pictures, band_table(case, found.forecast), _METHOD]),
            PageSection("Parameters", [*found.identifiability_lines(), *_parameter_blocks(found)]),
            PageSection("Misfit", [_misfit_table(found), misfits]),
            methods_section(found.plates),
            columns_section(found.columns),
            PageSection("How to avoid the stop", stop.cures() if stop else [], is_appendix=True),
        ],
        inputs=case,
    )


def forecast_figure(found: BackAnalysis, gauge: Comparison) -> Figure:
    """A gauge's readings and its forecast with the band: over the readings' days, and to the end."""
    figure, (near, whole) = new_figure(1, 2, height=3.5)
    end = found.forecast["day"][-1]
    _draw_forecast(near, found, gauge, min(end, 1.15 * gauge.series.days[-1]) or end)
    _draw_forecast(whole, found, gauge, end)
    if end > 8 * found.last_day:
        whole.set(xscale="log", xlim=(found.last_day / 30, end), xlabel="Time (days, logarithmic)")
    near.set_ylabel(axis_label(gauge.record.column))
    legend(whole, below=True)
    return figure


def _draw_forecast(axes: Axes, found: BackAnalysis, gauge: Comparison, end: float) -> None:
    column, series, before = gauge.record.column, gauge.series, found.calibration.before
    rows = np.searchsorted(found.forecast["day"], end) + 1
    shown = {name: values[:rows] for name, values in found.forecast.items()}
    draw_band(axes, shown, column, "Fitted")
    axes.plot(shown["day"], before.on(column, shown["day"]), ls=":", color=GREY, label="As given")
    for plate in found.plates:
        if plate.series is series:
            draw_estimates(axes, plate, min(end, steady_load(found.case, gauge.record.days[-1])[1] or end))
    used = series.days <= found.last_day
    axes.plot(series.days[used], series.values[used], "o", ms=2.5, color=INK, label="Readings")
    if not used.all():
        axes.plot(
            series.days[~used], series.values[~used], "o", ms=3.5, mfc="none", mec=RED, label="Held back"
        )
    axes.set(xlabel="Time (days)", xlim=(0, end))


def parameter_figure(found: BackAnalysis) -> Figure:
    """Each parameter's 90 % range before and after the readings, as factors on its given value."""
    rows, case = found.parameters, found.calibration.prior.case
    figure, axes = new_figure(height=1.1 + 0.35 * len(rows))
    spread, given, low, fitted, high = (
        np.array([row[key] for row in rows]) for key in ("spread", "given", "low", "fitted", "high")
    )
    places = np.arange(len(rows))
    axes.hlines(places, 1 / spread, spread, lw=12, color="#c3cad1", label="Before the readings")
    axes.hlines(places, low / given, high / given, lw=4, color=BLUE, label="After")
    axes.plot(fitted / given, places, "|", ms=14, color=INK, label="Fitted")
    axes.set(xscale="log", xlabel="Multiple of the value as given", ylim=(len(rows) - 0.5, -0.5))
    left, right = axes.get_xlim()
    ticks = 2.0 ** np.arange(np.ceil(np.log2(left)), np.log2(right))
    axes.set_xticks(ticks if len(ticks) > 1 else [round(1 / spread.max(), 2), 1, spread.max()])
    axes.set_yticks(places, [fill(shorten(parameter_label(row["name"], case), 70), 36) for row in rows])
    legend(axes)
    return figure


def misfit_figure(found: BackAnalysis) -> Figure:
    """The residuals of the fit against time: mm for plates, kPa for piezometers."""
    kinds = {
        ("Settlement (mm)", 1000): [gauge for gauge in found.gauges if gauge.record.is_plate],
        ("Pore pressure (kPa)", 1): [gauge for gauge in found.gauges if not gauge.record.is_plate],
    }
    kinds = {kind: gauges for kind, gauges in kinds.items() if gauges}
    figure, _ = new_figure(len(kinds), height=0.6 + 1.7 * len(kinds), sharex=True)
    for axes, ((label, scale), gauges) in zip(figure.axes, kinds.items(), strict=True):
        error = scale * gauges[0].record.error
        axes.axhspan(-error, error, color=PALE, lw=0, label="Stated error")
        for gauge in gauges:
            axes.plot(
                gauge.record.days,
                -scale * gauge.residuals,
                marker="o",
                ms=3,
                lw=0.6,
                label=gauge.record.gauge,
            )
        axes.set_ylabel(label)
        axes.yaxis.set_inverted(gauges[0].record.is_plate)
        legend(axes)
    figure.axes[-1].set_xlabel("Time (days)")
    return figure


def _parameter_blocks(found: BackAnalysis) -> list[Block]:
    case = found.calibration.prior.case
    header = ("Parameter", "Spread (factor)", "As given", "Fitted", "5 %", "95 %")
    rows = [
        [
            parameter_label(row["name"], case),
            row["spread"],
            *(parameter_amount(row["name"], row[key], case) for key in ("given", "fitted", "low", "high")),
        ]
        for row in found.parameters
    ]
    blocks: list[Block] = [
        Table(header, rows, f"The fit took {found.calibration.runs} runs."),
        Picture(partial(parameter_figure, found), "The range that holds each parameter nine times in ten."),
    ]
    if len(names := [row[0] for row in rows]) > 1:
        related = zip(names, correlations(found.calibration.fitted.covariance), strict=True)
        cells = [[name, *(f"{value:.2f}" for value in row)] for name, row in related]
        blocks.append(
            Table(["", *names], cells, "Correlations. Near 1 or -1, one can stand in for the other.")
        )
    return blocks


def _misfit_table(found: BackAnalysis) -> Table:
    def row(gauge: Comparison) -> list[object]:
        sizes = (gauge.misfit_before, rms(gauge.residuals), gauge.noise.drift)
        zero = gauge.counted_from + f", after {gauge.text(gauge.zero)}" * gauge.record.own_zero
        return [
            gauge.label,
            len(gauge.residuals),
            zero,
            *(None if np.isnan(s) else gauge.text(s) for s in sizes),
        ]

    header = ("Gauge", "Readings", "Counted from", "As given", "Fitted", "Of which systematic")
    return Table(header, list(map(row, found.gauges)), "Root mean square misfit.")
