from dataclasses import replace

import numpy as np
import pytest
from made_up import GAUGES, made_up_result, pressure, settlement
from matplotlib.tri import LinearTriInterpolator, Triangulation

from softsettle.errors import AnalysisStopped
from softsettle.plotting.geometry import Triangles, along_sides, top_nodes
from softsettle.plotting.profiles import depth_figure
from softsettle.report.run import figures, write_run_report
from softsettle.results.fields import FIELDS


@pytest.fixture(scope="module")
def drawn():
    return figures(made_up_result())


def curve(axes, label):
    return next(line for line in axes.lines if line.get_label() == label).get_data()


def test_axes_carry_units_and_settlement_points_down(drawn):
    assert len(drawn) == 10
    for figure in drawn.values():
        for axes in figure.axes:
            assert all("(" in label for label in (axes.get_xlabel(), axes.get_ylabel()) if label)
            assert axes.yaxis_inverted() or not axes.get_ylabel().startswith("Settlement")


def test_the_section_names_all_that_it_shows(drawn):
    key = {text.get_text() for text in drawn["section"].legends[0].get_texts()}
    assert key == {
        "clay",
        "sand",
        "Removed later",
        "Water level",
        "Drains (schematic)",
        "Load",
        "Beam",
        "Gauge",
    }


def test_the_loading_follows_the_case(drawn):
    fill, loads = drawn["loading"].axes
    days = [5, 15, 29.9, 30.1, 55, 80]
    assert np.interp(days, *curve(fill, "x = 3.0 m")) == pytest.approx([0, 1, 2, 3, 2.5, 2])
    assert np.interp([4.9, 10, 99], *curve(loads, "Load 1")) == pytest.approx([0, 15, 20])


def test_curves_show_the_result(drawn):
    days, values = curve(drawn["settlement"].axes[0], GAUGES[1])
    assert values == pytest.approx(settlement(-4, days))
    x, values = curve(drawn["surface_profile"].axes[0], "Day 50")
    assert (x[0], x[-1]) == (0, 20)
    assert values == pytest.approx(0.4)
    values, y = curve(drawn["depth_profiles"].axes[1], "Day 20")
    assert (y[0], y[-1]) == (-8, 0)
    assert values == pytest.approx(pressure(y, 20))
    _, bent, moment = drawn["beam"].axes
    assert curve(bent, "Day 100")[1].max() == pytest.approx(16)
    assert curve(moment, "Day 100")[1] == pytest.approx(2e7 * 0.5 / 12 * 2e-3)


@pytest.mark.filterwarnings("error")
def test_a_run_that_stopped_at_once_has_a_report_that_says_so(tmp_path):
    result = made_up_result(days=(0.0,), gauges=[])
    write_run_report(replace(result, stopped=AnalysisStopped(0, (3, -1), "it fails")), tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert page.index("stopped on day 0, near x = 3.0 m") < page.index('id="answer"')


def test_a_fine_mesh_with_many_days_stays_under_10_mb(tmp_path):
    result = made_up_result(days=tuple(np.linspace(0, 100, 51)), mesh={"size": 0.1})
    assert len(result.mesh.cells) > 15_000
    write_run_report(result, tmp_path / "page.html")
    assert (tmp_path / "page.html").stat().st_size < 10e6


def test_merging_vertices_keeps_the_shape_and_the_field():
    result = made_up_result(days=(50.0,), mesh={"size": 0.2})
    triangles = Triangles.of(result.mesh, 3000)
    assert len(triangles.points) <= 3000 < len(result.mesh.nodes)
    a, b, c = triangles.points[triangles.corners].transpose(1, 2, 0)
    area = ((b - a)[0] * (c - a)[1] - (b - a)[1] * (c - a)[0]).sum() / 2
    assert area == pytest.approx(160 + 24 + 6, rel=0.02)
    values = triangles.values(FIELDS["settlement"], result.frames[0])
    y = triangles.points[:, 1]
    assert values[y < -0.5] == pytest.approx(settlement(y[y < -0.5], 50), abs=1e-3)
    assert ((settlement(y - 0.2, 50) - 1e-9 < values) & (values < settlement(y + 0.2, 50) + 1e-9)).all()


@pytest.mark.parametrize("axis", [0, 1])
def test_contours_run_straight_across_slender_cells(axis):
    mesh = made_up_result(days=(50.0,), mesh={"size": 2.0}).mesh
    stretch = np.where(np.arange(2) == axis, 50, 1)
    triangles = Triangles.of(replace(mesh, nodes=mesh.nodes * stretch))
    points = triangles.points / stretch
    in_clay = triangles.corners[(points[triangles.corners, 1] < 1e-9).all(axis=1)]
    shown = LinearTriInterpolator(Triangulation(*points.T, in_clay), points[:, axis] ** 2)
    across = np.linspace(0.1, 7.9, 100)
    values = shown(*[(np.full(100, 14.7), -across), (across + 12, np.full(100, -4.7))][axis])
    assert values.count() == 100
    assert np.ptp(values) < 1e-9


def test_a_profile_follows_the_parabola_between_nodes():
    mesh = made_up_result(days=(50.0,), mesh={"size": 2.0}).mesh
    at_nodes = mesh.nodes[top_nodes(mesh, np.ones(len(mesh.cells), bool)), 0]
    x = along_sides(at_nodes)
    assert np.diff(x).max() < np.diff(at_nodes).max() / 3
    assert along_sides(at_nodes**2) == pytest.approx(x**2)


@pytest.mark.parametrize(("sideways", "fills_the_panel"), [(5e-6, False), (5e-3, True)])
def test_a_profile_does_not_magnify_noise(sideways, fills_the_panel):
    result = made_up_result()
    for frame in result.frames:
        frame.displacement[:, 0] = sideways * np.sin(result.mesh.nodes[:, 1])
    assert (max(depth_figure(result).axes[2].get_xlim()) < 2 * sideways) == fills_the_panel
