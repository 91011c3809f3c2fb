"""Screenshots and movies, with no display: by VTK where OpenGL can be had, and by Matplotlib elsewhere."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import imageio.v2 as imageio
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from softsettle.errors import InputError
from softsettle.io.files import replacing
from softsettle.plotting.contours import ColourScale, draw_contours
from softsettle.plotting.geometry import Triangles, vertical_scale
from softsettle.plotting.profiles import spread
from softsettle.plotting.revolved import draw_body
from softsettle.plotting.section import draw_materials, draw_members, section_axes
from softsettle.plotting.style import hold_scale, legend
from softsettle.report import opengl
from softsettle.report.view import MATERIAL, SIZE, View
from softsettle.results.fields import FIELDS, frame_on

PICTURE_KINDS, MOVIE_KINDS = (".png", ".jpg", ".jpeg"), (".gif", ".mp4")
_MAX_MOVIE_DAYS = 50
_DAYS_A_SECOND = 5

Images = Callable[[Sequence[float]], Iterator[np.ndarray]]
"""Gives a picture for each of some days."""


def check_kind(path: Path, kinds: Sequence[str]) -> None:
    """Raise InputError unless `path` ends in one of `kinds` and such a file can be made here."""
    if path.suffix.lower() not in kinds or path.is_dir():
        raise InputError(f"give the name of a file that ends in {' or '.join(kinds)}", source=path)
    if path.suffix.lower() == ".mp4" and find_spec("imageio_ffmpeg") is None:
        raise InputError("MP4 needs `pip install imageio-ffmpeg`; a .gif needs nothing more", source=path)


def save_screenshot(view: View, field: str, day: float, path: Path) -> None:
    """Write a picture of the field on `day`, as PNG or JPEG by the suffix. It needs no display."""
    write_picture(partial(_images, view, field), day, path)


def save_movie(view: View, field: str, path: Path) -> None:
    """One picture per stored day, so time runs slowest where most happens."""
    write_movie(partial(_images, view, field), view.days, path)


def write_picture(images: Images, day: float, path: Path) -> None:
    """Write the image of that day, as PNG or JPEG by the suffix."""
    (image,) = images([day])
    with replacing(path) as draft:
        imageio.imwrite(draft, image)


def write_movie(images: Images, days: Sequence[float], path: Path) -> None:
    """Write the images of those days, or of some if they are many, as GIF or MP4 by the suffix."""
    is_gif = path.suffix.lower() == ".gif"
    pace = {"duration": 1000 / _DAYS_A_SECOND, "loop": 0} if is_gif else {"fps": _DAYS_A_SECOND}
    with (
        replacing(path) as draft,
        imageio.get_writer(draft, mode="I", **pace) as movie,
    ):
        for image in images(spread(list(days), _MAX_MOVIE_DAYS)):
            movie.append_data(image)  # type: ignore[attr-defined, unused-ignore]


def _images(view: View, field: str, days: Sequence[float]) -> Iterator[np.ndarray]:
    if (window := opengl.window_class()) is None:
        return _matplotlib_images(view, field, days)
    from softsettle.report.scene import Scene

    return Scene.screenshots(window, view, field, days)


def _matplotlib_images(view: View, field: str, days: Sequence[float]) -> Iterator[np.ndarray]:
    mesh, result = view.mesh, view.result
    if coloured := field != MATERIAL and result:
        triangles = Triangles.of(mesh)
        scale = ColourScale.of(coloured, FIELDS[field], coloured.frames)
    for day in days:
        figure, axes = section_axes(mesh)
        figure.set(dpi=160, size_inches=np.array(SIZE) / 160)
        moved = view.exaggeration * frame_on(result, day).displacement if result else 0.0
        shown = (FIELDS[field], frame_on(coloured, day), scale) if coloured else None
        if view.case.analysis.is_axial:
            draw_body(axes, mesh, view.active(day), mesh.nodes + moved, shown, view.exaggeration)
        elif shown:
            draw_contours(axes, triangles, *shown, view.exaggeration)
        else:
            draw_materials(axes, mesh, view.active(day), mesh.nodes + moved)
        for label, ends in view.members(day).items():
            draw_members(axes, ends, label)
        if not shown:
            legend(axes)
        for number, (label, lines, colour) in enumerate(view.diagrams(day)):
            axes.plot(*lines.T, "-", color=colour, lw=1.2, zorder=5)
            figure.text(0.98, 0.96 - 0.035 * number, label, color=colour, ha="right", fontsize=9)
        axes.set(xlim=view.picture_bounds[:, 0], ylim=view.picture_bounds[:, 1])
        figure.suptitle(view.heading(field, day), x=0.02, ha="left")
        figure.supxlabel(view.footnote, x=0.02, ha="left", fontsize=8)
        hold_scale(figure, vertical_scale(mesh))
        yield pixels_of(figure)


def pixels_of(figure: Figure) -> np.ndarray:
    """A figure drawn as rows of red, green and blue."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3].copy()
