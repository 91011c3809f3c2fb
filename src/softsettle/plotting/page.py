"""One self-contained HTML page: the verdict, the answer, the evidence, and appendices for the engineer."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from pydantic import BaseModel

from softsettle.fem.history import INSTANT
from softsettle.io.files import write_text
from softsettle.io.schema import CaseFile, Project
from softsettle.plotting.inputs import input_tables
from softsettle.plotting.sources import current_sources
from softsettle.version import __version__
from softsettle.wording.cautions import Caution, ranked
from softsettle.wording.days import IN_YEARS_FROM, date_text, day_text, duration
from softsettle.wording.verdict import Criterion, broken_first, headline

if TYPE_CHECKING:
    from jinja2 import Template
    from matplotlib.figure import Figure

_MAX_TABLE_ROWS = 2_000
_SHORT_TABLE_ROWS = 24
"""A table of no more rows is printed on one sheet."""
_PROJECT = {
    "number": "Job number",
    "client": "Client",
    "author": "Author",
    "checker": "Checker",
    "revision": "Revision",
}


@dataclass(frozen=True)
class Table:
    """Cells are text, numbers (shown to four figures), booleans or None. `highlight` lists row indices.

    Give a column that is headed "Day" plain numbers. The page words them, late ones as years, and adds dates.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""
    highlight: Sequence[int] = ()

    @classmethod
    def of(cls, rows: Sequence[Mapping[str, Any]], caption: str = "", highlight: Sequence[int] = ()) -> Table:
        """The table of one or more rows, each of which gives its cells by their headings."""
        return cls(list(rows[0]), [list(row.values()) for row in rows], caption, highlight)


@dataclass(frozen=True)
class Picture:
    """A figure from `style.new_figure` or a function that makes one when the page is drawn.

    If that gives None, the picture is left out.
    """

    figure: Figure | Callable[[], Figure | None]
    caption: str = ""
    name: str = ""
    """Its key among the figures that a report offers to other programs."""

    def made(self) -> Figure | None:
        """The figure, made now if need be."""
        return self.figure() if callable(self.figure) else self.figure


@dataclass(frozen=True)
class Image:
    """A picture that has been drawn, as a data address."""

    address: str
    caption: str


@dataclass(frozen=True)
class Widget:
    """An interactive block, drawn by one of the package's templates from `values`.

    Its `still` is for where scripts do not run, as in print.
    """

    template: str
    values: Mapping[str, Any]
    still: Picture | Image


Block = str | Table | Picture | Image | Widget


@dataclass(frozen=True)
class PageSection:
    """A heading over paragraphs, tables and pictures. One without blocks is left out."""

    heading: str
    blocks: Sequence[Block]
    is_appendix: bool = False
    """Whether it is for the engineer and not the client. It then comes last, and may name keys."""


def write_page(
    path: str | os.PathLike[str],
    *,
    title: str,
    answer: Sequence[str],
    verdict: Sequence[Criterion] = (),
    sections: Iterable[PageSection] = (),
    warnings: Iterable[Caution] = (),
    inputs: BaseModel | Mapping[str, Any] | None = None,
    kind: str = "",
    alarm: str = "",
    project: Project | None = None,
) -> None:
    """Write a report. All text is shown as typed, never as markup.

    The `verdict` opens the page, and the first line of `answer` is the headline. `kind` names the analysis
    above the title, and `alarm` stands above everything when the answer is incomplete. If `inputs` is a case,
    its `[project]` heads every printed page, and with `time.start` tables and axes of days get dates.
    Give `project` where `inputs` is only a part of the case.
    """
    start = getattr(getattr(inputs, "time", None), "start", None)
    project = inputs.project if isinstance(inputs, CaseFile) else project
    sections = sorted(_drawn(sections, start), key=lambda section: section.is_appendix)
    page = _template().render(
        title=title or kind or "Report",
        kind=kind if title else "",
        alarm=alarm,
        project=project and [(label, getattr(project, key)) for key, label in _PROJECT.items()],
        sources=current_sources(),
        verdict=broken_first(verdict),
        verdict_headline=headline(verdict),
        answer=[line for line in answer if line.strip()],
        warnings=ranked(warnings),
        sections=[section for section in sections if section.blocks],
        inputs=[] if inputs is None else list(input_tables(inputs)),
        has_time=hasattr(inputs, "time"),
        max_rows=_MAX_TABLE_ROWS,
        short_rows=_SHORT_TABLE_ROWS,
        version=__version__,
    )
    write_text(Path(path), page)


@cache
def _template() -> Template:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("softsettle.plotting"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        cell=cell_text,
        number_columns=_number_columns,
        opening_length=_opening_length,
        block_kind=lambda block: type(block).__name__,
    )
    return environment.get_template("page.html")


def _drawn(sections: Iterable[PageSection], start: date | None) -> list[PageSection]:
    """The sections with an image for each picture. With `start`, the date of day 0, these show dates."""
    from softsettle.plotting.dates import dated_figure
    from softsettle.plotting.image import image_address
    from softsettle.plotting.style import own_style

    def draw(block: Block) -> Block | None:
        if isinstance(block, Widget):
            return replace(block, still=cast(Image, draw(block.still)))
        if isinstance(block, Table):
            return _with_days(block, start)
        if not isinstance(block, Picture):
            return block
        figure = block.made()
        return None if figure is None else Image(image_address(dated_figure(figure, start)), block.caption)

    with own_style():
        return [
            replace(section, blocks=[block for block in map(draw, section.blocks) if block is not None])
            for section in sections
        ]


def cell_text(value: Any) -> str:
    """A table's cell as the page shows it."""
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or value != value:
        return "\N{EN DASH}"
    if isinstance(value, int | float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value + 0:.4g}"
    return str(value)


def _with_days(table: Table, start: date | None) -> Table:
    """The table with its column of days in words, late ones as years, and then one of any dates."""
    if "Day" not in table.header:
        return table
    at = list(table.header).index("Day")
    days = [row[at] for row in table.rows]
    if not all(isinstance(day, numbers.Real) for day in days):
        return table
    columns: dict[str, list[str | None]] = {"Day": list(map(_day_label, days))}
    if max(days, default=0) >= IN_YEARS_FROM:
        columns = {
            "Time": [_day_label(day, "day ") if day < IN_YEARS_FROM else duration(day) for day in days]
        }
    if start:
        columns["Date"] = [date_text(float(day_text(day)), start) for day in days]
    rows = [
        (*row[:at], *cells, *row[at + 1 :]) for row, *cells in zip(table.rows, *columns.values(), strict=True)
    ]
    return replace(table, header=(*table.header[:at], *columns, *table.header[at + 1 :]), rows=rows)


def _day_label(day: float, word: str = "") -> str:
    """An instant change ends a moment after its day."""
    before = round(day - INSTANT, 9)
    return f"just after {word}{before:.10g}" if before == round(before, 3) else word + day_text(day)


def _opening_length(section: PageSection) -> int:
    """How many blocks are printed on one sheet with the heading: any text, and the first figure or table."""
    for index, block in enumerate(section.blocks[:3]):
        if not isinstance(block, str):
            return index + (not isinstance(block, Table) or len(block.rows) <= _SHORT_TABLE_ROWS)
    return 1


def _number_columns(table: Table) -> set[int]:
    """The columns to align on the right: those in which no cell is words."""

    def is_number(cell: Any) -> bool:
        return (
            not cell
            or isinstance(cell, numbers.Real)
            or bool(re.match(r"(under |over )?[-+]?\d\S*( \S+)?$", str(cell)))
        )

    return {i for i in range(len(table.header)) if all(is_number(row[i]) for row in table.rows)}
