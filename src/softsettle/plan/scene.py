"""A plan in PyVista: in a window with controls, or off screen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyvista
from matplotlib.colors import to_hex

from softsettle.arrays import Floats, Ints
from softsettle.plan.figures import Scale, boreholes_figure, map_figure
from softsettle.plan.view import LABELS, MATERIAL, PlanView
from softsettle.plotting.style import INK, own_style, shorten, soil_colour
from softsettle.report import opengl
from softsettle.report.recording import pixels_of
from softsettle.report.scene import BaseScene, add_controls, keyed_colours
from softsettle.report.view import SIZE

_MOST_NAMES = 30


def layer_levels(view: PlanView, day: float) -> Floats:
    """By place of the view's block: the settled surface, and then the bottom of each stratum, m.

    The settlement is drawn as if the layers shared it evenly.
    """
    block = view.block
    levels = np.column_stack([block.ground.surface, block.ground.bottoms])
    sunk = (
        view.exaggeration * np.nan_to_num(view.values("settlement", day)[block.rows]) if view.result else 0.0
    )
    over_base = levels - levels[:, -1:]
    return np.asarray(levels - np.reshape(sunk, (-1, 1)) * over_base / over_base[:, :1])


class PlanScene(BaseScene):
    """Draws `view` with `plotter`. Places count from the middle of the site, which keeps OpenGL's digits."""

    view: PlanView

    def __init__(self, plotter: pyvista.Plotter, view: PlanView) -> None:
        super().__init__(plotter, view)
        self._middle = view.block.points.mean(axis=0)
        self._names = list(dict.fromkeys(stratum.material for stratum in view.ground.strata))
        self._soil_of = np.array([self._names.index(stratum.material) for stratum in view.ground.strata])
        self._colours = [soil_colour(list(view.plan.materials).index(name)) for name in self._names]
        for row, (name, colour) in enumerate(list(zip(self._names, self._colours, strict=True))[:14][::-1]):
            swatch = plotter.add_text("     ", position=(30, 40 + 26 * row), font_size=8)
            swatch.prop.background_color, swatch.prop.background_opacity = colour, 1.0
            plotter.add_text(shorten(name, 20), position=(66, 40 + 26 * row), font_size=8, color=INK)
        self.show()
        plotter.view_vector((-0.55, -1.0, 0.7), viewup=(0, 0, 1))
        plotter.camera.zoom(1.3)
        self._add_boreholes()

    def _draw(self) -> None:
        """The layers are shown with a quarter of the site cut away."""
        view, block = self.view, self.view.block
        quads: np.ndarray = block.quads
        levels = layer_levels(view, self.day)
        front = (block.points[quads[:, 0]] < self._middle).all(axis=1)
        if self.field == MATERIAL and not front.all():
            quads = quads[~front]
        fixed: dict[str, Any] = {"reset_camera": False, "render": False, "ambient": 0.45, "diffuse": 0.6}
        soils: dict[str, Any] = {
            "cmap": self._colours,
            "clim": (-0.5, len(self._names) - 0.5),
            "show_scalar_bar": False,
        }
        self.plotter.add_mesh(self._walls(quads, levels), name="walls", **soils, **fixed)
        top = pyvista.PolyData.from_regular_faces(self._placed(block.points, levels[:, 0]), quads)
        if self.field == MATERIAL:
            top.cell_data["soil"] = self._soil_of[(block.ground.thickness[quads[:, 0]] > 0).argmax(axis=1)]
            self.plotter.add_mesh(top, name="top", **soils, **fixed)
        else:
            top.point_data[self.field] = view.values(self.field, self.day)[block.rows]
            self.plotter.add_mesh(top, name="top", **self._colouring(), **fixed)

    def _placed(self, points: Floats, levels: Floats) -> np.ndarray:
        return np.column_stack([points - self._middle, self.view.vertical_scale * levels])

    def _walls(self, quads: Ints, levels: Floats) -> pyvista.PolyData:
        """A face for each stratum on each side that only one of the quads has."""
        sides = np.sort(np.stack([quads, np.roll(quads, -1, axis=1)], axis=2).reshape(-1, 2))
        sides, counts = np.unique(sides, axis=0, return_counts=True)
        ends, strata = sides[counts == 1][:, [0, 1, 1, 0]], np.arange(levels.shape[1] - 1)
        heights = levels[ends[:, None, :], strata[:, None] + [0, 0, 1, 1]]
        places = self.view.block.points[np.broadcast_to(ends[:, None, :], heights.shape)]
        corners = self._placed(places.reshape(-1, 2), heights.ravel())
        faces: np.ndarray = np.arange(len(corners)).reshape(-1, 4)
        walls = pyvista.PolyData.from_regular_faces(corners, faces)
        walls.cell_data["soil"] = np.tile(self._soil_of, len(ends))
        return walls

    def _colouring(self) -> dict[str, Any]:
        """The same scale on every day, so that days can be compared."""
        result = self.view.result
        assert result
        values = result.settlement if self.field == "settlement" else self.view.values(self.field, 0.0)
        scale = Scale.of(np.r_[np.fmin.reduce(values), np.fmax.reduce(values)])
        colours, limits = list(map(to_hex, scale.colours)), scale.levels[[0, -1]].tolist()
        labels = {float(level): f"{level:g}" for level in scale.levels}
        return {"nan_color": "white"} | keyed_colours(colours, limits, labels, left=0.92, width=0.04)

    def _add_boreholes(self) -> None:
        holes, ground = self.view.plan.boreholes, self.view.ground
        heads = self._placed(ground.places, ground.surfaces + 0.2 * ground.thickness.sum(axis=1).max())
        feet = self._placed(ground.places, ground.surfaces - ground.thickness.sum(axis=1))
        rods = pyvista.line_segments_from_points(np.stack([heads, feet], axis=1).reshape(-1, 3))
        self.plotter.add_mesh(rods, color=INK, line_width=2, reset_camera=False)
        for hole, head in zip(holes if len(holes) <= _MOST_NAMES else (), heads, strict=False):
            label = pyvista.Label(shorten(hole.name, 16), position=head, size=15)
            label.prop.color, label.prop.background_color, label.prop.background_opacity = INK, "white", 0.8
            self.plotter.add_actor(label, reset_camera=False)


def open_window(view: PlanView, field: str, day: float) -> None:
    """Returns when the user closes the window."""
    plotter = pyvista.Plotter(window_size=list(SIZE), title="softsettle")
    scene = PlanScene(plotter, view)
    scene.show(field, day)
    add_controls(scene, lambda name: LABELS[name], corner=(30.0, 130.0))
    plotter.enable_terrain_style()
    plotter.show()


def images(view: PlanView, field: str, days: Sequence[float]) -> Iterator[np.ndarray]:
    """A picture for each day, with no display. Without OpenGL it is a flat map, or the boreholes' logs."""
    if (window := opengl.window_class()) is None:
        return (_flat_image(view, field, day) for day in days)
    return PlanScene.screenshots(window, view, field, days)


@own_style()
def _flat_image(view: PlanView, field: str, day: float) -> np.ndarray:
    if view.result is None or field == MATERIAL:
        figure = boreholes_figure(view.plan)
    else:
        figure = map_figure(view.result, view.values(field, day), LABELS[field])
    figure.set(dpi=160, size_inches=np.array(SIZE) / 160)
    figure.suptitle(view.heading(field, day), x=0.02, ha="left")
    return pixels_of(figure)
