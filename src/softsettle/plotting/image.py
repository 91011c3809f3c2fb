"""A figure as an image within a page."""

from __future__ import annotations

import base64
import io
import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_SVG_BYTES = 400_000
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def image_address(figure: Figure) -> str:
    """The figure as a data address: SVG, which is quick and prints sharply, unless that is large."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    drawing, canvas, dpi = io.StringIO(), figure.canvas, figure.dpi
    try:
        with rc_context({"svg.fonttype": "none", "svg.hashsalt": "softsettle"}):
            # Unlike savefig, this draws once only.
            FigureCanvasSVG(figure).print_svg(drawing, metadata={"Date": None, "Creator": None})
    finally:
        figure.set_canvas(canvas)
        figure.dpi = dpi
    kind, content = "svg+xml", _NOT_XML.sub("", drawing.getvalue()).encode()
    if len(content) > _MAX_SVG_BYTES:
        pixels = io.BytesIO()
        figure.savefig(pixels, format="png")
        kind, content = "png", pixels.getvalue()
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
