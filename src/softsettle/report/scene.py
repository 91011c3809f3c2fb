"""The section in PyVista: in a window with controls, or off screen."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
import pyvista
from matplotlib.ticker import MaxNLocator
from vtkmodules.vtkRenderingCore import vtkTextRenderer

from softsettle.arrays import Floats
from softsettle.plotting.contours import ColourScale
from softsettle.plotting.geometry import vertical_scale
from softsettle.plotting.revolved import DEPTH_SHOWN
from softsettle.plotting.style import BLUE, INK, PALE, shorten, soil_colour
from softsettle.report.opengl import naming
from softsettle.report.revolved_scene import cut_open
from softsettle.report.view import MATERIAL, SIZE, View, label_of
from softsettle.results.fields import FIELDS, materials
from softsettle.results.vtk import mesh_grid, to_pyvista
from softsettle.wording.days import day_text

_PANEL_PIXELS = 270
_MAX_EDGED_CELLS = 6_000


class BaseScene(ABC):
    """What the scenes of a section and a plan share. The heading leaves `panel` pixels free on the left."""

    def __init__(self, plotter: pyvista.Plotter, view: Any, panel: int = 0) -> None:
        self.plotter, self.view = plotter, view
        self.field, self.day = view.choose(None, None)
        # VTK would otherwise hand text with a "$" or "|" in it to Matplotlib as a formula.
        self._text_renderer = vtkTextRenderer()
        self._text_renderer.SetDefaultBackend(vtkTextRenderer.FreeType)
        plotter.set_background("white")
        plotter.add_text(view.footnote, position=(panel + 30, SIZE[1] - 78), font_size=8, color=INK)
        self._heading = plotter.add_text(" ", position=(panel + 30, SIZE[1] - 50), font_size=13, color=INK)

    def show(self, field: str | None = None, day: float | None = None) -> None:
        """Change the field, the day or both."""
        self.field, self.day = field or self.field, self.day if day is None else day
        for title in list(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(title, render=False)
        self._draw()
        self._heading.SetInput(self.view.heading(self.field, self.day))
        self.plotter.render()

    @abstractmethod
    def _draw(self) -> None:
        """Draw `field` on `day`, in place of what was drawn before."""

    @classmethod
    def screenshots(cls, window: str, view: Any, field: str, days: Sequence[float]) -> Iterator[np.ndarray]:
        """A picture for each day, drawn off screen in that kind of VTK `window`."""
        with naming(window), closing(pyvista.Plotter(off_screen=True, window_size=list(SIZE))) as plotter:
            scene = cls(plotter, view)
            for day in days:
                scene.show(field, day)
                yield np.array(plotter.screenshot())


class Scene(BaseScene):
    """Draws the `view` of a section with `plotter`, leaving `panel` pixels free on the left."""

    view: View

    def __init__(self, plotter: pyvista.Plotter, view: View, panel: int = 0) -> None:
        super().__init__(plotter, view, panel)
        self._stretch = np.array([1.0, vertical_scale(view.mesh), 1.0])
        self._scales: dict[str, ColourScale] = {}
        self._members: list[Any] = []
        self._draw_axes(self._aim(panel))

    def _draw(self) -> None:
        surface = self._surface()
        flat: dict[str, Any] = {"lighting": False, "reset_camera": False, "render": False}
        body = cut = surface
        if self.view.case.analysis.is_axial:
            body, cut, rims = cut_open(surface, self.view.mesh, self.view.active(self.day))
            self.plotter.add_mesh(rims, name="rims", color=INK, **flat)
        self.plotter.add_mesh(body, name="section", **flat, **self._colouring())
        key = self.plotter.scalar_bar
        key.SetTextPositionToPrecedeScalarBar()
        key.SetFixedAnnotationLeaderLineColor(True)
        key.SetAnnotationLeaderPadding(8)
        if len(self.view.mesh.cells) <= _MAX_EDGED_CELLS:
            edges = cut.extract_all_edges().translate((0, 0, 1e-3 * surface.length))
            self.plotter.add_mesh(edges, name="edges", color=INK, opacity=0.2, **flat)
        self._draw_members(2e-3 * surface.length, flat)

    def _draw_members(self, in_front: float, flat: dict[str, Any]) -> None:
        def add(strokes: Floats, colour: str, width: float, name: str) -> None:
            ends = np.stack([strokes[:, :-1], strokes[:, 1:]], axis=2).reshape(-1, 2)
            ends = np.pad(ends, ((0, 0), (0, 1)), constant_values=in_front)
            lines = pyvista.line_segments_from_points(ends * self._stretch)
            self._members.append(
                self.plotter.add_mesh(lines, name=name, color=colour, line_width=width, **flat)
            )

        while self._members:
            self.plotter.remove_actor(self._members.pop(), render=False)
        for label, members in self.view.members(self.day).items():
            if len(members):
                add(members, "black", float(np.clip(60 / len(members), 1, 4)), label.lower())
        for number, (label, lines, colour) in enumerate(self.view.diagrams(self.day)):
            add(lines, colour, 2.0, f"diagram {number}")
            place = (SIZE[0] - 330, SIZE[1] - 50 - 24 * number)
            self._members.append(
                self.plotter.add_text(label, position=place, font_size=9, color=colour, render=False)
            )

    def _surface(self) -> pyvista.UnstructuredGrid:
        view = self.view
        if view.result is None:
            grid = mesh_grid(view.mesh, view.active(self.day))
        else:
            grid = to_pyvista(view.result, self.day)
            grid.points += view.exaggeration * grid["displacement"]
        grid.points *= self._stretch
        return grid

    def _colouring(self) -> dict[str, Any]:
        """The same scale on every day, so that days can be compared."""
        if self.field == MATERIAL or (result := self.view.result) is None:
            names = materials(self.view.mesh)[0]
            colours, limits = [soil_colour(i) for i in range(len(names))], (-0.5, len(names) - 0.5)
            labels = {float(i): shorten(name, 14) for i, name in enumerate(names)}
        else:
            if self.field not in self._scales:
                self._scales[self.field] = ColourScale.of(result, FIELDS[self.field], result.frames)
            scale = self._scales[self.field]
            colours, limits = scale.colours, (scale.levels[0], scale.levels[-1])
            labels = {float(level): f"{level:g}" for level in scale.levels}
        return {"scalars": self.field} | keyed_colours(colours, limits, labels, left=0.88, width=0.05)

    def _aim(self, panel: int) -> float:
        """Fit the section between the panel and the key. Returns the length that one pixel covers."""
        low, high = self.view.picture_bounds * self._stretch[:2]
        left, right, bottom, top = panel + 100, SIZE[0] - 210, 170 if panel else 90, SIZE[1] - 110
        pixel = float(((high - low) / (right - left, top - bottom)).max())
        x, y = (low + high) / 2 + pixel * (np.array(SIZE) - (left + right, bottom + top)) / 2
        self.plotter.enable_parallel_projection()
        away, rise = pixel * SIZE[0], self.view.case.analysis.is_axial * DEPTH_SHOWN
        self.plotter.camera_position = [(x, y + rise * away, away), (x, y, 0), (0, 1, 0)]
        self.plotter.camera.parallel_scale = pixel * SIZE[1] / 2
        return pixel

    def _draw_axes(self, pixel: float) -> None:
        stretch = self._stretch[1]
        (x0, y0), (x1, y1) = self.view.bounds * (1, stretch)
        foot, side = y0 - 6 * pixel, x0 - 6 * pixel
        xs, ys = _ticks(x0, x1, pixel * 90), _ticks(y0 / stretch, y1 / stretch, pixel * 45 / stretch)
        strokes = [(x0, foot), (x1, foot), (side, y0), (side, y1)]
        strokes += [(x, foot - down * pixel) for x in xs for down in (0, 6)]
        strokes += [(side - out * pixel, y * stretch) for y in ys for out in (0, 6)]
        self.plotter.add_lines(np.pad(strokes, ((0, 0), (0, 1))), color=INK, width=1)
        labels = [(f"{x:g}", x, foot - 18 * pixel) for x in xs] + [
            ("x (m)", (x0 + x1) / 2, foot - 42 * pixel)
        ]
        labels += [(f"{y:g}", side - 26 * pixel, y * stretch) for y in ys]
        for text, x, y in [*labels, ("Elevation (m)", side - 26 * pixel, y1 + 20 * pixel)]:
            label = pyvista.Label(text, position=(x, y, 0), size=15)
            label.prop.color = INK
            label.prop.justification_horizontal = label.prop.justification_vertical = "center"
            self.plotter.add_actor(label, reset_camera=False)


def keyed_colours(
    colours: list[str], limits: Sequence[float], labels: dict[float, str], left: float, width: float
) -> dict[str, Any]:
    """PyVista's options for bands of colour with a key, whose `left` and `width` are shares of the window."""
    bar = {"title": " ", "vertical": True, "n_labels": 0, "color": INK, "label_font_size": 15}
    bar |= {"position_x": left, "position_y": 0.25, "width": width, "height": 0.55}
    return {
        "cmap": colours,
        "n_colors": len(colours),
        "clim": limits,
        "annotations": labels,
        "scalar_bar_args": bar,
    }


def add_controls(
    scene: BaseScene, label: Callable[[str], str] = label_of, corner: tuple[float, float] = (14.0, 50.0)
) -> None:
    """A button for each field, and a slider over the days that the arrow keys also move.

    The first button is at `corner`, in pixels from the top left. `label` gives the words beside each.
    """
    plotter, days = scene.plotter, scene.view.days
    for row, field in enumerate(scene.view.fields):
        x, y = corner[0], SIZE[1] - corner[1] - 32 * row
        look: dict[str, Any] = {"size": 18, "border_size": 2, "color_on": BLUE, "color_off": PALE}
        choose = partial(scene.show, field)
        plotter.add_radio_button_widget(choose, "field", value=field == scene.field, position=(x, y), **look)
        plotter.add_text(label(field), position=(x + 26, y), font_size=7, color=INK)
    if len(days) < 2:
        return
    slider = plotter.add_slider_widget(
        lambda place: scene.show(day=float(np.interp(place, range(len(days)), days))),
        (0, len(days) - 1),
        value=float(np.interp(scene.day, days, range(len(days)))),
        title=f"Day {day_text(days[0])} to {day_text(days[-1])} (or press the left and right arrows)",
        pointa=(0.26, 0.1),
        pointb=(0.85, 0.1),
        color=INK,
        title_height=0.022,
        slider_width=0.03,
        tube_width=0.004,
        interaction_event="always",
    ).GetRepresentation()
    slider.ShowSliderLabelOff()

    def step(by: int) -> None:
        place = int(np.clip(round(slider.GetValue()) + by, 0, len(days) - 1))
        slider.SetValue(place)
        scene.show(day=days[place])

    plotter.add_key_event("Left", lambda: step(-1))
    plotter.add_key_event("Right", lambda: step(1))


def open_window(view: View, field: str, day: float) -> None:
    """Returns when the user closes the window."""
    plotter = pyvista.Plotter(window_size=list(SIZE), title="softsettle")
    scene = Scene(plotter, view, panel=_PANEL_PIXELS)
    scene.show(field, day)
    add_controls(scene)
    if not view.case.analysis.is_axial:
        plotter.enable_2d_style()
    plotter.show()


def _ticks(low: float, high: float, least_gap: float) -> list[float]:
    locator = MaxNLocator(max(1, int((high - low) / least_gap)), steps=[1, 2, 5, 10])
    return [float(tick) + 0 for tick in locator.tick_values(low, high) if low - 1e-9 <= tick <= high + 1e-9]
