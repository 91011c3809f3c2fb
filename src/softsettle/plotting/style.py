"""The look that all figures share. Nothing here uses pyplot or leaves Matplotlib's settings changed."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import rc_context, style
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import LogFormatterMathtext, NullFormatter, StrMethodFormatter

# Okabe & Ito (2008): colours that readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INK, GREY, PALE = "#1c2733", "#66717d", "#e3e7eb"
PALETTE = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, INK)
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"
_SOIL_COLOURS = ("#c4ad8a", "#8fa5ad", "#c9d1b9", "#b98c6e", "#ead9a9", "#8d8aa6", "#d5dde4", "#7f9a7d")
_DASHES = ("-", "--", ":", "-.")

WIDTH_INCHES = 8.6
_MAX_LEGEND_ENTRIES = 12
_CHARACTERS_ACROSS = 120
_UNLABELLED = re.compile(r"|_nolegend_|_child\d+")


@contextmanager
def own_style() -> Iterator[None]:
    """Set the user's Matplotlib settings aside during a block, or during a function that this decorates.

    Each part of a figure reads the settings as it is made, so this must enclose the making and not only
    the drawing.
    """
    with style.context("default"):
        yield


class PlainFigure(Figure):
    """A figure whose text is shown as typed: a `$` in a gauge's name is not the start of a formula."""

    def draw(self, renderer: RendererBase) -> None:
        """As Matplotlib's, but no text is taken for a formula."""
        with _plain_text(self):
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        """As Matplotlib's, but no text is taken for a formula."""
        with _plain_text(self):
            super().savefig(*args, **kwargs)


@contextmanager
def _plain_text(figure: Figure) -> Iterator[None]:
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
                axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            if isinstance(axis.get_minor_formatter(), LogFormatterMathtext):
                axis.set_minor_formatter(NullFormatter())
    for text in figure.findobj(Text):
        text.set_parse_math(False)
    # Ticks are made while drawing, so they need the setting. A page leaves glyphs to the browser's fonts.
    with rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        yield


def _layout() -> ConstrainedLayoutEngine:
    """With enough room between panels that the labels of one keep clear of the next."""
    return ConstrainedLayoutEngine(hspace=0.06, wspace=0.04)


def new_figure(rows: int = 1, columns: int = 1, *, height: float = 3.4, **options: Any) -> tuple[Figure, Any]:
    """A page-wide figure, `height` inches tall, and its axes. `options` go to `Figure.subplots`.

    Formulas are off: write symbols in Unicode (θ, σ′, m²).
    """  # noqa: RUF002
    figure = PlainFigure(figsize=(WIDTH_INCHES, height), dpi=150, layout=_layout())
    grid = figure.subplots(rows, columns, **options)
    for axes in figure.axes:
        axes.set_prop_cycle(
            color=PALETTE * len(_DASHES), linestyle=[dash for dash in _DASHES for _ in PALETTE]
        )
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(GREY)
        axes.spines[:].set_in_layout(False)  # they lie within their labels, and are slow to measure
        axes.tick_params(color=GREY, labelcolor=INK, labelsize=9, length=3)
        axes.grid(color=PALE, linewidth=0.7)
        axes.set_axisbelow(True)
    return figure, grid


def legend(axes: Axes, title: str | None = None, *, inside: bool = False, below: bool = False) -> None:
    """A key to what was given a label: to the right of the axes, `inside` them, or `below` the figure."""
    drawn = [*axes.patches, *axes.collections, *axes.lines]
    named = {str(artist.get_label()): artist for artist in drawn}
    named = {name: artist for name, artist in named.items() if not _UNLABELLED.fullmatch(name)}
    if not named:
        return
    if len(named) > (most := _MAX_LEGEND_ENTRIES * (3 if below else 1)):
        title = f"{title or ''} (first {most} of {len(named)})".strip()
        named = dict(list(named.items())[:most])
    place: dict[str, Any] = {} if inside else {"loc": "upper left", "bbox_to_anchor": (1.01, 1.0)}
    if below:
        widest = max(len(shorten(name)) for name in named)
        place = {"loc": "outside lower center", "ncols": _CHARACTERS_ACROSS // (widest + 8)}
    key = (axes.figure if below else axes).legend(
        list(named.values()),
        ["."] * len(named),
        title=title,
        frameon=False,
        fontsize=9,
        title_fontsize=9,
        alignment="left",
        borderaxespad=0.5 if inside else 0.0,
        **place,
    )
    # Set afterwards, because Matplotlib drops a label that starts with an underscore.
    for text, name in zip(key.get_texts(), named, strict=True):
        text.set_text(shorten(name))


def hold_scale(figure: Figure, vertical: float) -> None:
    """Give a finished figure's axes a vertical scale that is `vertical` times the horizontal.

    The layout is settled first, because Matplotlib clips the labels of axes whose shape is already fixed.
    """
    with _plain_text(figure):
        _layout().execute(figure)
    figure.set_layout_engine("none")
    for axes in figure.axes:
        axes.set_aspect(vertical)


def ratio_label(angle: float, _: float = 0) -> str:
    """An angle, rad, as "1/500". It serves as the formatter of an axis that starts at zero."""
    if angle <= 0:
        return "0" if angle == 0 else ""
    exact = float(f"{1 / angle:.3g}")
    return f"1/{exact if math.isclose(exact * angle, 1) else float(f'{1 / angle:.2g}'):,.10g}"


def shorten(name: str, most: int = 36) -> str:
    """A user's name for something, on one line and short enough to leave room for the plot."""
    name = " ".join(name.split())
    return name if len(name) <= most else f"{name[: most - 7]}…{name[-6:]}"


def soil_colour(index: int) -> str:
    """A muted colour for the `index`th material of a section; neighbours differ in lightness too."""
    return _SOIL_COLOURS[index % len(_SOIL_COLOURS)]
