from dataclasses import replace

import imageio.v2 as imageio
import numpy as np
import pytest
from made_up import DAYS, made_up_result
from scipy import ndimage
from support import CASES

from softsettle.report import opengl
from softsettle.report.view import SIZE, View
from softsettle.results.store import save_result


@pytest.fixture
def saved(tmp_path):
    save_result(made_up_result(), tmp_path / "run" / "results.h5")
    return tmp_path / "run"


@pytest.fixture
def with_opengl(monkeypatch):
    if opengl.window_class() is None:
        pytest.skip("needs OpenGL")
    monkeypatch.setenv("VTK_DEFAULT_OPENGL_WINDOW", opengl.window_class())


@pytest.fixture
def without_opengl(monkeypatch):
    monkeypatch.setattr(opengl, "window_class", lambda: None)


@pytest.fixture(params=["with_opengl", "without_opengl"])
def either_way(request):
    request.getfixturevalue(request.param)


def coloured_pixels(image):
    return (np.ptp(image[..., :3], axis=2) > 15).sum()


def test_a_screenshot_shows_the_fills_that_are_in_place(either_way, cli, saved):
    pixels = []
    for day in (0, 40):
        ended = cli("view", saved, "--screenshot", "a.png", "--day", day, "--exaggeration", 0)
        assert (ended.status, ended.err) == (0, "")
        image = imageio.imread("a.png")
        assert image.shape[1::-1] == SIZE
        pixels.append(coloured_pixels(image))
    assert pixels[1] / pixels[0] == pytest.approx((160 + 24 + 6) / 160, rel=0.03)


def test_a_movie_has_a_picture_for_each_day(either_way, cli, saved):
    assert cli("view", saved, "--movie", "a.gif", "--field", "excess_pressure").status == 0
    assert len(imageio.mimread("a.gif")) == len(DAYS)


def test_an_mp4_plays_back(without_opengl, cli, tmp_path):
    pytest.importorskip("imageio_ffmpeg")
    save_result(made_up_result(days=(0.0, 100.0)), tmp_path / "results.h5")
    assert cli("view", "results.h5", "--movie", "a.mp4").status == 0
    assert len(imageio.mimread("a.mp4")) == 2


def test_a_case_shows_its_mesh(either_way, cli):
    assert cli("view", CASES / "preload.toml", "--screenshot", "mesh.png").status == 0
    assert coloured_pixels(imageio.imread("mesh.png")) > 100_000


def test_the_controls_change_the_day_and_the_field(with_opengl):
    import pyvista

    from softsettle.report.scene import Scene, add_controls

    plotter = pyvista.Plotter(off_screen=True, window_size=list(SIZE))
    scene = Scene(plotter, View.of(made_up_result(), exaggeration=2))
    scene.show()
    add_controls(scene)
    plotter.show(auto_close=False)
    assert plotter.actors["section"].bounds[3] == pytest.approx(2 - 2 * 0.8)

    for _ in range(2):
        plotter.iren.interactor.SetKeySym("Left")
        plotter.iren.interactor.KeyPressEvent()
    assert plotter.actors["section"].bounds[3] == pytest.approx(3 - 2 * 0.4)

    plotter.iren.interactor.SetEventPosition(22, SIZE[1] - 105)
    plotter.iren.interactor.MouseMoveEvent()
    plotter.iren.interactor.LeftButtonPressEvent()
    plotter.iren.interactor.LeftButtonReleaseEvent()
    assert (scene.field, scene.day) == ("excess_pressure", 50)
    plotter.close()


def test_a_crash_of_vtk_counts_as_no_opengl(monkeypatch):
    monkeypatch.setattr(opengl, "_PROBE", "import os; print('vtkWindow', flush=True); os._exit(139)")
    assert opengl.window_class.__wrapped__() is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "Add --screenshot"),
        (["--field", "pressure"], "choose from settlement, horizontal, excess_pressure"),
        (["--day", 101], "give a day from 0 to 100"),
        (["--exaggeration", "nan"], "give a factor from 0"),
        (["--screenshot", "a.txt"], "ends in .png"),
        (["--movie", "a.png"], "ends in .gif"),
    ],
)
def test_what_cannot_be_shown_gets_the_cure(without_opengl, cli, saved, options, message):
    ended = cli("view", saved, *options)
    assert ended.status == 2
    assert message in ended.err


@pytest.mark.parametrize("command", ["view", "export"])
def test_damaged_results_are_bad_input(cli, saved, command):
    (saved / "results.h5").write_bytes((saved / "results.h5").read_bytes()[:5000])
    ended = cli(command, saved)
    assert ended.status == 2
    assert "damaged" in ended.err


def test_a_round_job_is_shown_as_its_body_cut_open(either_way, cli, tmp_path):
    """The two halves of the cut, and half of a disc seen from a little above."""
    result = made_up_result()
    turned = replace(
        result, case=result.case.replace(building=None, analysis={"symmetry": "axial"}), beam=None
    )
    save_result(turned, tmp_path / "results.h5")
    ended = cli("view", "results.h5", "--screenshot", "a.png", "--day", 0, "--field", "material")
    assert (ended.status, ended.err) == (0, "")
    patches, _ = ndimage.label(ndimage.binary_dilation(np.ptp(imageio.imread("a.png")[..., :3], axis=2) > 15))
    coloured = patches == 1 + np.bincount(patches.ravel())[1:].argmax()
    radius, depth = np.ptp(result.mesh.nodes[:, 0]), -result.mesh.nodes[:, 1].min()
    width = coloured.any(axis=0).sum()
    area = 2 * radius * depth + np.pi / 2 * 0.3 * radius**2
    assert coloured.sum() / width**2 == pytest.approx(area / (2 * radius) ** 2, rel=0.07)
