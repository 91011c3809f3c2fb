from dataclasses import replace
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import DAYS, made_up_result, pressure, settlement

from softsettle.errors import InputError
from softsettle.results.fields import FIELDS, frame_on, nodes_in_place
from softsettle.results.store import save_result
from softsettle.results.vtk import to_pyvista

RESULT = made_up_result()
SPARSE = made_up_result(days=(0.0, 40.0, 100.0))
GROUND_AREA, FILL_AREA, SURCHARGE_AREA = 160, 24, 6


def area_on(day):
    return GROUND_AREA + FILL_AREA * (day >= 10) + SURCHARGE_AREA * (30 <= day < 60)


@given(st.floats(0, 100).map(lambda day: round(day, 3)))
def test_fields_between_frames_follow_the_formulas_while_fills_come_and_go(day):
    frame, mesh = frame_on(SPARSE, day), SPARSE.mesh
    assert (frame.active == made_up_result(days=(day,)).frames[0].active).all()
    used = nodes_in_place(mesh, frame.active)
    y = mesh.nodes[used, 1]
    assert FIELDS["settlement"].of(frame)[used] == pytest.approx(settlement(y, day))
    assert frame.excess_pressure[used] == pytest.approx(pressure(y, day))


def test_a_sudden_change_shows_from_its_day_and_not_before():
    first, before, last = RESULT.frames[0], RESULT.frames[2], RESULT.frames[-1]
    after = replace(before, excess_pressure=before.excess_pressure + 50)
    result = replace(RESULT, frames=(first, before, after, last))
    assert frame_on(result, 20) is after
    assert frame_on(result, 19.999).excess_pressure == pytest.approx(before.excess_pressure, abs=1e-2)
    assert frame_on(result) is last


@pytest.mark.parametrize("day", [-1, 100.1, float("nan")])
def test_a_day_outside_the_results_is_refused(day):
    with pytest.raises(InputError, match="give a day from 0 to 100"):
        frame_on(RESULT, day)


@pytest.mark.parametrize("day", [5, 40, 100])
def test_the_grid_holds_what_is_in_place(day):
    grid = to_pyvista(RESULT, day)
    assert grid.area == pytest.approx(area_on(day))
    assert grid["settlement"] == pytest.approx(settlement(grid.points[:, 1], day))
    assert {*FIELDS, "displacement", "material"} <= set(grid.array_names)
    names = np.array(grid.user_dict["materials"])[grid["material"]]
    assert ((names == "clay") == (grid.cell_centers().points[:, 1] < 0)).all()


def test_the_exported_series_reads_back(cli, tmp_path):
    import pyvista

    assert RESULT.mesh.is_triangle.any()
    save_result(RESULT, tmp_path / "run" / "results.h5")
    assert cli("export", "run").status == 0
    index = tmp_path / "run" / "paraview" / "results.pvd"
    reader = pyvista.get_reader(index)
    assert tuple(reader.time_values) == DAYS
    for day, entry in zip(DAYS, ElementTree.parse(index).iter("DataSet"), strict=True):
        reader.set_active_time_value(day)
        grid = reader.read()[0]
        assert grid.area == pytest.approx(area_on(day))
        in_clay = grid["material"] == 0
        assert grid["volume_strain"] == pytest.approx(1e-3 * day * in_clay)
        saved = meshio.read(index.parent / entry.get("file"))
        assert saved.point_data["excess_pressure"] == pytest.approx(pressure(saved.points[:, 1], day))


def test_a_shorter_series_replaces_a_longer_one(cli, tmp_path):
    for result in (RESULT, SPARSE):
        save_result(result, tmp_path / "results.h5")
        assert cli("export", "results.h5", "--out", "series").status == 0
    assert len(list((tmp_path / "series").glob("*.vtu"))) == len(SPARSE.frames)
