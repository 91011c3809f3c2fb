"""A result in brief: summary.json, the lines for the terminal and the report, and the results folder."""

from __future__ import annotations

import os
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from softsettle.case.strength import MOST_BEARING_FACTOR
from softsettle.io.calendar import dated_columns, dated_summary
from softsettle.io.faults import listed
from softsettle.io.files import saves_results, write_csv, write_summary
from softsettle.results.fields import ground_cells, is_dug, most_settled_node
from softsettle.results.findings import BACKGROUND_CREEP, COLUMN, STABILITY
from softsettle.results.result import Result
from softsettle.results.works import GAUGES, final_and_peak, summaries
from softsettle.wording import amounts
from softsettle.wording.days import day_text as day_text
from softsettle.wording.days import when

NO_FORECAST = (
    "It may fail earlier, since not every day is checked. Movements after failure are not a forecast."
)
MOST_LINES = 12
"""The most lines of one kind in a summary."""


@saves_results
def write_result(result: Result, folder: str | os.PathLike[str]) -> None:
    """Write results.h5, history.csv and summary.json. If one cannot be written, none is replaced.

    Parameters
    ----------
    result
        The result of `run` or `load_result`.
    folder
        Where to write. It is made if need be, and files of your own in it are kept.
    """
    from softsettle.results.store import FILE_NAME, save_result  # h5py would add to the peak of memory

    folder = Path(folder)

    save_result(result, folder / FILE_NAME)
    write_csv(folder / "history.csv", dated_columns(result.history, result.case.time.start))
    write_summary(folder, dated_summary(summarise(result), result.case.time.start))


def summarise(result: Result) -> dict[str, Any]:
    """What summary.json holds.

    A peak is the value furthest from zero, with its sign; but the least bearing factor, and the largest step.
    """
    stop, days = result.stopped, result.history["day"]
    summary = {
        "title": result.case.title,
        "status": "failed" if result.failure else "stopped" if stop else "finished",
        "last_day": float(days[-1]) if len(days) else 0.0,
        "stopped": stop and {"day": stop.day, "at": list(stop.at), "reason": stop.reason},
        "largest_settlement": _largest_settlement(result),
        "largest_horizontal": largest_horizontal(result),
        "gauges": {
            gauge.name: {"at": list(gauge.at), **final_and_peak(result, gauge.name)}
            for gauge in result.case.gauges
        },
    }
    for work in summaries(result):
        summary |= work.entries()
    return summary | result.findings | {"warnings": list(result.warnings)}


def summary_lines(result: Result) -> list[str]:
    """The answer in words, headline first. Warnings and the reason for a stop are not among them."""
    summary, works = summarise(result), summaries(result)
    start, dug = result.case.time.start, is_dug(result.mesh)
    gauges = [_gauge_line(name, gauge, dug, start) for name, gauge in summary["gauges"].items()]
    return [
        *([f"{result.failure.worded(start)} {NO_FORECAST}"] if result.failure else []),
        _headline(summary, start),
        *_creep_lines(result),
        *_column_lines(result, summary),
        *(line for work in works if work.place < GAUGES for line in work.lines()),
        *at_most(gauges, "gauges"),
        *(line for work in works if work.place >= GAUGES for line in work.lines()),
        *_stability_lines(result),
    ]


def at_most(lines: list[str], things: str) -> list[str]:
    """The first lines, one for each of some `things`, and then one that counts the rest."""
    more = len(lines) - MOST_LINES
    return lines[:MOST_LINES] + [f"Only the first {MOST_LINES} of {len(lines)} {things} are listed here."] * (
        more > 0
    )


def length_text(metres: float) -> str:
    """A movement to the centimetre; under 0.1 m, to two figures or a tenth of a millimetre."""
    if round(abs(metres), 3) >= 0.1:
        return f"{metres:.2f} m"
    return f"{metres * 1000:z.{0 if round(abs(metres), 4) >= 0.01 else 1}f} mm"


def factor_text(factor: float) -> str:
    """A bearing factor, which is not followed beyond its cap."""
    return amounts.factor_text(factor) if factor < MOST_BEARING_FACTOR else f"{MOST_BEARING_FACTOR:g} or more"


def _largest_settlement(result: Result) -> dict[str, Any] | None:
    if not result.frames:
        return None
    mesh, frame = result.mesh, result.frames[-1]
    node = most_settled_node(mesh, frame)
    settlement = 0 - float(frame.displacement[node, 1])
    return {"settlement_m": settlement, "at": mesh.nodes[node].tolist(), "day": float(frame.day)}


def largest_horizontal(result: Result) -> dict[str, Any] | None:
    """The sideways movement of the original ground, on any stored day. It is positive to the right."""
    if not result.frames:
        return None
    nodes = np.unique(result.mesh.cells[ground_cells(result.mesh)])
    frame = max(reversed(result.frames), key=lambda frame: np.abs(frame.displacement[nodes, 0]).max())
    node = nodes[np.abs(frame.displacement[nodes, 0]).argmax()]
    movement = float(frame.displacement[node, 0])
    return {"horizontal_m": movement, "at": result.mesh.nodes[node].tolist(), "day": float(frame.day)}


def _headline(summary: dict[str, Any], start: date | None) -> str:
    if (largest := summary["largest_settlement"]) is None:
        return f"The analysis reached {when(summary['last_day'], start, '')}."
    moment = when(largest["day"], start, "by").capitalize()
    moment += ", the last before the analysis stopped," if summary["stopped"] else ""
    if largest["settlement_m"] < 5e-5:
        return f"{moment} the ground has not settled."
    amount, x = length_text(largest["settlement_m"]), largest["at"][0]
    return f"{moment} the original ground has settled by up to {amount}, at x = {x:z.1f} m."


def _column_lines(result: Result, summary: dict[str, Any]) -> list[str]:
    if (column := result.find(COLUMN)) is None or column.is_the_section:
        return []
    if (settlement := column.settlement_m) is None:
        line = f"There is no one-dimensional settlement to compare, because in that column {column.reason}"
    else:
        piles = " but no piles" * column.piles_left_out
        line = (
            f"A one-dimensional column at x = {column.x:z.1f} m, with the same works{piles}, "
            f"{'heaves' if settlement <= -5e-5 else 'settles'} {length_text(abs(settlement))}."
        )
    if column.far_apart:
        more = "more" if summary["largest_settlement"]["settlement_m"] > settlement else "less"
        line += f" The two are more than 1.3 times apart: the section settles {more}."
    sideways = summary["largest_horizontal"]
    (x, y), amount = sideways["at"], length_text(abs(sideways["horizontal_m"]))
    if abs(sideways["horizontal_m"]) < 5e-5:
        return [line]
    return [
        line,
        f"The ground moves sideways by up to {amount}, at x = {x:z.1f} m, y = {y:z.1f} m, "
        f"{when(sideways['day'], result.case.time.start)}.",
    ]


def _creep_lines(result: Result) -> list[str]:
    if (creep := result.find(BACKGROUND_CREEP)) is None or creep.settlement_m < 5e-4:
        return []
    cause = "creep and the excess pressure of day 0" if creep.with_excess_pressure else "creep alone"
    return [f"With nothing built, {cause} would settle that place by {length_text(creep.settlement_m)}."]


def _stability_lines(result: Result) -> list[str]:
    if not (stability := result.find(STABILITY)):
        return []
    factor, day = amounts.factor_text(stability.lowest.safety_factor, stability.target), stability.lowest.day
    plane = ", on a plane circle through the diameter" * stability.circle_is_plane
    piles = ", with no help from the strength of the piles" * stability.piles_left_out
    lines = [
        f"Lowest safety factor against slip: {factor}, {when(day, result.case.time.start)}{plane}{piles}."
    ]
    sources = {"given": "as given", "assumed": "assumed from the friction and the earth pressure at rest"}
    for source, words in sources.items():
        if names := [name for name, its in (stability.clay_strength or {}).items() if its == source]:
            lines.append(f"The undrained strength of {listed(names, 'and')} is {words}.")
    return lines


def _gauge_line(name: str, gauge: dict[str, Any], dug: bool, start: date | None) -> str:
    final, peak = gauge["final"], gauge["peak"]
    if peak.get("settlement_m") is None:
        return f"{name}: not yet in place."
    if final["settlement_m"] is None:
        soil = "the soil around it" if dug else "its fill"
        return f"{name}: removed with {soil}, after settling by up to {length_text(peak['settlement_m'])}."
    movement = "heave" if final["settlement_m"] <= -5e-5 else "settlement"
    line = f"{name}: {movement} {length_text(abs(final['settlement_m']))}"
    if final.get("settlement_low_m") is not None:
        low, high = (length_text(final[f"settlement_{edge}_m"]) for edge in ("low", "high"))
        line += f" (90 % band of settlement {low} to {high})"
    if abs(peak["excess_pressure_kPa"]) >= 0.05:
        line += (
            f"; excess pore pressure {pressure_text(final['excess_pressure_kPa'])} (peak "
            f"{pressure_text(peak['excess_pressure_kPa'])} "
            f"{when(gauge['peak_day']['excess_pressure_kPa'], start)})"
        )
    return line + "."


def pressure_text(kPa: float) -> str:
    """A pore pressure to the kilopascal, or to a tenth of one under ten."""
    return f"{kPa:z.{0 if abs(kPa) >= 9.95 else 1}f} kPa"
