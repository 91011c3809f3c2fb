"""Figures and arrays as text within a page."""

from __future__ import annotations

import base64
import io
import re

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from softsettle.plotting.style import own_style

_MAX_SVG_BYTES = 400_000
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@own_style()
def image_address(figure: Figure) -> str:
    """The figure as a data address: SVG, which is quick and prints sharply, unless that is large."""
    drawing = io.StringIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "softsettle"}):  # text stays text
        figure.savefig(drawing, format="svg", metadata={"Date": None, "Creator": None})
    kind, content = "svg+xml", _NOT_XML.sub("", drawing.getvalue()).encode()
    if len(content) > _MAX_SVG_BYTES:
        pixels = io.BytesIO()
        figure.savefig(pixels, format="png")
        kind, content = "png", pixels.getvalue()
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def packed(values: np.ndarray, dtype: str) -> str:
    """An array in base64, as numbers of that type, for a page's script to read."""
    return base64.b64encode(values.astype(dtype).tobytes()).decode()
