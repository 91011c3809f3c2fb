"""The page of a site in plan."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from softsettle.case.parameter_words import parameter_amount, parameter_label
from softsettle.io.faults import listed
from softsettle.plan import figures
from softsettle.plan.amounts import NONE, movement, place, ready_when, residual_unit, share
from softsettle.plan.answer import answer_lines, verdict_of
from softsettle.plan.result import Fitted, PlanResult
from softsettle.plan.slider import settlement_slider
from softsettle.plotting.page import Block, PageSection, Picture, Table, write_page
from softsettle.wording.amounts import rounded
from softsettle.wording.days import IN_YEARS_FROM, YEAR, when

_BAND = "is expected to lie between these two maps, nine times in ten."


def write_plan_report(result: PlanResult, path: str | os.PathLike[str]) -> None:
    """Write the report of a plan as one HTML page that needs no network."""
    sections = {
        "Settlement after handover": _after_handover(result),
        "The fills": _fills(result),
        "Settlement through time": _through_time(result),
        "The fit to the plates": _fit(result, result.findings.fit) if result.findings.fit else (),
        "The ground": _ground(result),
        "What the maps assume": _assumptions(result),
    }
    write_page(
        path,
        title=result.plan.title,
        kind="A site in plan",
        answer=answer_lines(result, with_fills=False),
        verdict=verdict_of(result),
        warnings=result.warnings,
        sections=[
            *(PageSection(heading, list(blocks)) for heading, blocks in sections.items()),
            PageSection("The numerical method", [_numerics(result)], is_appendix=True),
        ],
        inputs=result.plan,
    )


def _after_handover(result: PlanResult) -> Iterator[Block]:
    plan, maps = result.plan, result.maps
    if plan.handover is None or result.findings.residual is None:
        return
    start, limit, top = plan.time.start, plan.residual_limit, maps["finished_top"]
    draw = partial(partial, figures.map_figure, result)

    def on_top(name: str, factor: float = 1.0) -> np.ndarray:
        return np.where(top, factor * maps[name], np.nan)

    yield Picture(
        draw(on_top("residual_m", 1000), "Residual settlement (mm)", limit and 1000 * limit),
        f"The settlement of the finished top between handover {when(plan.handover, start)} and "
        f"the end of the analysis {when(plan.time.end, start)}. Slopes steeper than 1 in 5, and the "
        "ground beyond the works, are not judged.",
    )
    if "residual_low_m" in maps:
        low, high = (on_top(f"residual_{side}_m", 1000) for side in ("low", "high"))
        yield Picture(
            partial(figures.band_figure, result, low, high, "Residual settlement (mm)"),
            f"The residual settlement {_BAND}",
        )
    if limit:
        surcharged = " Under a surcharge, it is the first day on which that may begin to come off."
        is_late = (on_top("ready_day") >= IN_YEARS_FROM).any()
        label = f"Ready after ({'years' if is_late else 'days'} from {start or 'the start'})"
        yield Picture(
            draw(on_top("ready_day", 1 / YEAR if is_late else 1), label),
            f"The first day from which no more than {movement(limit, residual_unit(plan))} of settlement "
            "is still to come." + surcharged * any(fill.is_surcharge for fill in result.findings.fills),
        )
    slope = np.where(maps["near_edge"], np.nan, on_top("residual_slope", 1000))
    if np.isfinite(slope).any():
        yield Picture(
            draw(slope, "Slope (mm per metre)"),
            "How much the residual settlement tilts the finished top; 1 mm per metre is 1/1,000. Near "
            "slopes and edges it is left out. Real ground varies more between boreholes than this shows.",
        )


def _fills(result: PlanResult) -> Iterator[Block]:
    fills, start, limit = result.findings.fills, result.plan.time.start, result.plan.residual_limit
    unit = residual_unit(result.plan)
    if not fills:
        return

    def day(value: float | None) -> str:
        return "not found" if value is None else ready_when(value, start).removeprefix("on ")

    columns: dict[str, list[Any]] = {"Fill": [fill.name for fill in fills]}
    for heading, volumes in (
        ("Placed (m³)", [fill.volume_m3 for fill in fills]),
        ("Of which to reach its top (m³)", [fill.extra_m3 for fill in fills]),
        ("Removed (m³)", [fill.removed_m3 for fill in fills]),
        ("Lost to settlement (m³)", [fill.lost_to_settlement_m3 for fill in fills]),
    ):
        columns |= {heading: list(map(rounded, volumes))} if any(volumes) else {}
    columns["Largest settlement"] = [movement(fill.settlement_m) for fill in fills]
    if result.plan.handover is not None:
        columns["Residual settlement"] = [movement(fill.residual_m, unit) for fill in fills]
    if limit:
        words = {True: "met", False: "not\N{NO-BREAK SPACE}met"}
        columns["Limit"] = [
            NONE if one.residual_m is None else words[one.residual_m <= limit] for one in fills
        ]
        if any(fill.is_surcharge for fill in fills):
            columns["May come off"] = [day(fill.ready_day) if fill.is_surcharge else NONE for fill in fills]
        columns["Earliest handover"] = [day(fill.handover_day) for fill in fills]
    yield Table(list(columns), list(zip(*columns.values(), strict=True)))
    yield (
        "Settlements and days are those of the worst place within each fill's outline, under all that is "
        "built there. The fill that is lost to settlement is the volume by which the ground has sunk at "
        "the end. It is counted once, with the last fill to be placed on it. That much more fill would "
        "restore the drawn levels, but its weight would cause further settlement."
    )


def _through_time(result: PlanResult) -> Iterator[Block]:
    yield settlement_slider(result)
    if "settlement_low_m" in result.maps:
        low, high = (result.maps[f"settlement_{side}_m"] for side in ("low", "high"))
        yield Picture(
            partial(figures.band_figure, result, low, high, "Settlement (m)"),
            f"The settlement at the end {_BAND}",
        )
    if gauges := result.findings.gauges:
        caption = "The settlement of the plates, which stand on the original ground."
        caption += " Dots are readings, and the shading is the 90 % band." * bool(result.findings.fit)
        caption += f" Only {figures.MOST_CURVES} are drawn." * (len(gauges) > figures.MOST_CURVES)
        yield Picture(partial(figures.plates_figure, result), caption)
        unit = residual_unit(result.plan)
        rows = [
            (
                one.name,
                place(gauge.at),
                movement(one.settlement_m),
                movement(one.residual_m, unit),
                one.near_edge,
            )
            for one, gauge in zip(gauges, result.plan.gauges, strict=True)
        ]
        header = ("Plate", "Place", "Settlement at the end", "Residual settlement", "Near a slope or an edge")
        yield Table(header, rows)


def _fit(result: PlanResult, fit: Fitted) -> Iterator[Block]:
    yield (
        f"The soil is fitted to the readings {when(fit.last_day, result.plan.time.start, 'until')}. Its "
        "parameters may vary over the site, so that each plate corrects its own surroundings most. Half of "
        "their uncertainty is assumed to be local, over about "
        f"{rounded(fit.correlation_length_m, 2)} m. The bands cover only the parameters below, and "
        "not the thickness of the layers or the loads."
    )
    rows = []
    for one in fit.parameters:
        values = one.given, one.site, min(one.at_plates), max(one.at_plates)
        amounts = [parameter_amount(one.name, value, result.plan) for value in values]
        rows.append((parameter_label(one.name, result.plan), *amounts))
    header = ("Parameter", "Given", "Fitted, far from the plates", "Least at a plate", "Largest at a plate")
    yield Table(header, rows)
    plates = [
        {
            "Plate": plate.name,
            "Misfit as given": movement(plate.misfit_as_given_m),
            "Misfit fitted": movement(plate.misfit_m),
            "Misfit left out": movement(plate.misfit_left_out_m),
            "Last reading": movement(plate.readings_m[-1]),
            "Its forecast left out": movement(plate.last_left_out_m),
            "90 % band": " to ".join(map(movement, plate.last_left_out_band_m)),
        }
        for plate in fit.plates
    ]
    yield Table.of(
        plates,
        "A misfit is the root mean square over the readings. Left out means that the plate is forecast "
        "from the other plates alone, which shows how well the maps do between plates.",
    )


def _ground(result: PlanResult) -> Iterator[Block]:
    beyond = result.findings.extrapolated_share
    caption = "The site. The surface and the thickness of each layer are interpolated between the boreholes."
    if beyond > 0:
        caption += (
            f" Beyond them, on {share(beyond)} of the site, the ground is taken to be as at their edge."
        )
    yield Picture(partial(figures.site_figure, result), caption)
    count = len(result.plan.boreholes)
    caption = f"The first {figures.MOST_NAMES} boreholes." if count > figures.MOST_NAMES else "The boreholes."
    yield Picture(partial(figures.boreholes_figure, result.plan), caption)


def _assumptions(result: PlanResult) -> Iterator[Block]:
    names = listed(result.sections, "and")
    written = (
        f"The section{'s' * (len(result.sections) > 1)} {names} can be analysed from the files beside this "
        "report."
    )
    yield (
        "Each column of soil consolidates alone, under the stress from the true shapes of the fills and "
        "loads. Soil and water move only up and down, or to drains. Near a slope or an edge they also move "
        f"sideways, so there the maps cannot be trusted. That is {share(result.findings.near_edge_share)} "
        "of the site, and it is hatched. "
        f"{written if result.sections else 'No section has been drawn through it.'}"
    )
    yield (
        "The stability of the slopes and the bearing capacity of the ground are not checked here. A "
        "section checks both."
    )
    yield (
        "A load is flexible, so a stiff building settles more evenly than the maps show. Settlement "
        "includes any creep that the ground would have had with nothing built on it."
    )


def _numerics(result: PlanResult) -> str:
    found, plan = result.findings, result.plan
    geometry = "Layers thin as they compress, and what sinks below the water weighs less."
    text = (
        f"There are {found.columns:,} columns, {plan.plan.grid:g} m apart, and each takes "
        f"{len(result.history['day']) - 1:,} steps. "
        f"{geometry if plan.follows_the_soil else 'The geometry stays as drawn.'}"
    )
    if found.numerical_change is not None:
        text += (
            " With cells and steps twice as fine, a sample of the columns changed by at most "
            f"{100 * found.numerical_change:.1f} % of the largest settlement."
        )
    return text
