"""A section with axial symmetry as its body of revolution, cut open along a diameter.

The far half is drawn, as seen from a little above. The cut keeps its true shape, so the axes hold for it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from softsettle.arrays import Flags, Floats, Ints
from softsettle.mesh.mesh import Mesh
from softsettle.plotting.contours import ColourScale, draw_contours
from softsettle.plotting.geometry import Triangles, outline, vertical_scale
from softsettle.plotting.section import draw_materials
from softsettle.plotting.style import GREY, hold_scale, new_figure, soil_colour
from softsettle.results.fields import FIELDS, Field, materials
from softsettle.results.result import Frame, Result
from softsettle.wording.days import when

DEPTH_SHOWN = 0.3
"""How far up the picture a point moves for each metre that it lies behind the cut."""
HALF_TURN = np.linspace(0, np.pi, 61)
_PARTS = 4  # of a half side, each with a colour of its own


class Skin(NamedTuple):
    """The outer faces of a section, which the turn sweeps into the surface of the body."""

    ends: Ints
    """Pairs of nodes: half of a cell's side each."""
    cell: Ints
    rims: Ints
    """The nodes at which the surface bends, or one material gives way to another."""

    @classmethod
    def of(cls, mesh: Mesh, active: Flags) -> Skin:
        """The outer faces of the cells that are `active`."""
        sides, cell = outline(mesh, active)
        sides, cell = sides[active[cell]], cell[active[cell]]
        run, climb = (mesh.nodes[sides[:, 2]] - mesh.nodes[sides[:, 0]]).T
        kind = np.column_stack([np.arctan2(climb + 0, run), materials(mesh)[1][cell]])
        arriving, leaving = np.zeros((2, len(mesh.nodes), 2))
        arriving[sides[:, 2]], leaving[sides[:, 0]] = kind, kind
        rims = np.flatnonzero(np.abs(arriving - leaving).max(axis=1) > 0.1)
        return cls(np.vstack([sides[:, :2], sides[:, 1:]]), np.tile(cell, 2), rims)


def body_figure(result: Result) -> Figure:
    """Settlement on the last day."""
    mesh, frame, field = result.mesh, result.frames[-1], FIELDS["settlement"]
    figure, axes = new_figure(height=3.6)
    draw_body(axes, mesh, frame.active, mesh.nodes, (field, frame, ColourScale.of(result, field, [frame])))
    axes.set_title(f"{field.label} {when(frame.day, result.case.time.start)}", fontsize=10, loc="left")
    axes.set(xlabel="x (m)", ylabel="Elevation of the cut (m)", xmargin=0.01)
    axes.grid(False)
    hold_scale(figure, vertical_scale(mesh))
    return figure


def draw_body(
    axes: Axes,
    mesh: Mesh,
    active: Flags,
    nodes: Floats,
    shown: tuple[Field, Frame, ColourScale] | None = None,
    exaggeration: float = 0.0,
) -> None:
    """Coloured by a field, or else by material. `nodes` have moved `exaggeration` times too far."""
    skin = Skin.of(mesh, active)
    share = np.linspace(0, 1, _PARTS + 1)
    start, end = nodes[skin.ends].transpose(1, 0, 2)
    arcs = _arcs(start[:, None] + share[:, None] * (end - start)[:, None], vertical_scale(mesh))
    bands = np.concatenate([arcs[:, :-1], arcs[:, 1:, ::-1]], axis=2)
    if shown:
        field, frame, scale = shown
        values = field.of(frame)[skin.ends] if field.on_nodes else field.of(frame)[skin.cell, None]
        middles = values[:, :1] + (share[:-1] + share[1:]) / 2 * (values[:, -1:] - values[:, :1])
        colours = np.array(scale.colours)[np.searchsorted(scale.levels[1:-1], middles)]
    else:
        colours = np.array([[soil_colour(index)] * _PARTS for index in materials(mesh)[1][skin.cell]])
    # Only what faces up or towards the axis can be seen. The wider ring lies behind, so it is painted first.
    run, climb = (mesh.nodes[skin.ends[:, 1]] - mesh.nodes[skin.ends[:, 0]]).T
    seen = np.flatnonzero((run < -1e-9) | ((climb < 0) & (run < 1e-9) & (start[:, 0] > 0)))
    rings, colours = bands[seen].reshape(-1, *bands.shape[2:]), colours[seen].ravel()
    rims = _arcs(nodes[np.intersect1d(skin.rims, skin.ends[seen])], vertical_scale(mesh))
    rings = np.concatenate([rings, np.concatenate([rims, rims[:, ::-1]], axis=1)])
    colours = np.append(colours, [GREY] * len(rims))
    width = np.minimum(rings[:, 0, 0], rings[:, -1, 0])
    width[-len(rims) :] -= 0.004 * width.max()  # so that its neighbours do not paint over a rim
    order = np.argsort(-width, kind="stable")
    look: dict[str, Any] = {"color": colours[order].tolist(), "lw": 0.6, "zorder": 0.6, "rasterized": True}
    axes.add_collection(PolyCollection(list(rings[order]), **look))
    for side in (1, -1):
        if shown:
            draw_contours(axes, Triangles.of(mesh), *shown, exaggeration, mirrored=side < 0)
        else:
            draw_materials(axes, mesh, active, nodes * (side, 1))
    axes.autoscale_view()


def _arcs(points: Floats, vertical: float) -> Floats:
    """The half circle through each (radius, elevation), as it lies in the picture."""
    radius, level = points[..., :1], points[..., 1:]
    return np.stack(
        [radius * np.cos(HALF_TURN), level + DEPTH_SHOWN / vertical * radius * np.sin(HALF_TURN)], axis=-1
    )
