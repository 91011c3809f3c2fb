import dataclasses
import errno
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up import made_up_result
from support import CASES, ROOT, TEST_CASES

from softsettle.case.reader import load_case
from softsettle.errors import AnalysisStopped, InputError
from softsettle.mesh.build import build_mesh
from softsettle.results import summary
from softsettle.results.store import load_result, save_result

FORMAT_1 = TEST_CASES / "results_format_1.h5"


def assert_same(found, expected):
    assert type(found) is type(expected)
    if dataclasses.is_dataclass(expected):
        assert_same(vars(found), vars(expected))
    elif isinstance(expected, dict):
        assert_same(tuple(found.items()), tuple(expected.items()))
    elif isinstance(expected, tuple):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    elif isinstance(expected, np.ndarray):
        np.testing.assert_array_equal(found, expected, strict=True)
    elif isinstance(expected, AnalysisStopped):
        assert found.args == expected.args
    else:
        assert found == expected


def test_a_result_comes_back_the_same_from_its_file_or_folder(tmp_path):
    result = made_up_result()
    save_result(result, tmp_path / "results.h5")
    assert_same(load_result(tmp_path / "results.h5"), result)
    assert_same(load_result(str(tmp_path)), result)


def test_a_stopped_result_without_frames_or_beam_comes_back(tmp_path):
    stop = AnalysisStopped(12.5, (3.0, -1.0), "the clay fails")
    result = dataclasses.replace(made_up_result(days=(0.0, 10.0)), frames=(), stopped=stop)
    save_result(result, tmp_path / "stopped.h5")
    assert_same(load_result(tmp_path / "stopped.h5"), result)


def test_results_outlive_the_mesh_file(tmp_path):
    (tmp_path / "cases").mkdir()
    shutil.copytree(ROOT / "meshes", tmp_path / "meshes")
    case = load_case(shutil.copy(CASES / "gmsh_embankment.toml", tmp_path / "cases"))
    result = dataclasses.replace(made_up_result(), case=case, mesh=build_mesh(case), frames=())
    save_result(result, tmp_path / "results.h5")
    shutil.rmtree(tmp_path / "meshes")
    assert_same(load_result(tmp_path), result)


def test_a_file_in_format_1_is_still_read():
    """4 m of clay with E = 1000 kPa and nu = 0 takes 20 kPa of fill, then 30 kPa from a raft on day 1000."""
    result = load_result(FORMAT_1)
    assert result.case.materials["clay"].E == 1000
    assert [region.placed for region in result.mesh.regions] == [None, (0, 10)]
    assert result.history["day"].tolist() == [0, 10, 100, 1000, 1010, 2000, 5000]
    assert result.history["plate.settlement_m"][[3, -1]] == pytest.approx([20 * 4 / 1000, 50 * 4 / 1000])
    assert result.beam.settlement[-1] == pytest.approx(30 * (4 / 1000 + 1 / 1e6))
    y = result.mesh.nodes[:, 1]
    assert result.frames[-1].displacement[y <= 0, 1] == pytest.approx(-50 * (y[y <= 0] + 4) / 1000)


@settings(max_examples=150)
@given(where=st.floats(0, 1, exclude_max=True), bit=st.integers(0, 7), cut=st.booleans())
def test_any_flipped_bit_or_cut_is_noticed(tmp_path_factory, where, bit, cut):
    content = bytearray(FORMAT_1.read_bytes())
    at = int(where * len(content))
    content[at] ^= 1 << bit
    path = tmp_path_factory.getbasetemp() / "damaged.h5"
    path.write_bytes(content[:at] if cut else content)
    with pytest.raises(InputError, match=r"damaged\.h5: .* damaged"):
        load_result(path)


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    path = shutil.copy(FORMAT_1, tmp_path)
    with h5py.File(path, "r+") as file:
        file.attrs["format"] = 2
    with pytest.raises(InputError, match=r"format 2, which is newer .* upgrade"):
        load_result(path)


def test_other_files_are_named_for_what_they_are(tmp_path):
    with pytest.raises(InputError, match=r"results\.h5: there is no such file"):
        load_result(tmp_path)
    h5py.File(tmp_path / "other.h5", "w").close()
    for path in (tmp_path / "other.h5", CASES / "strip.toml"):
        with pytest.raises(InputError, match="not a results file"):
            load_result(path)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_running_out_of_room_leaves_earlier_results_whole(tmp_path):
    summary.write_result(made_up_result(), tmp_path)
    before = contents(tmp_path)
    script = """
import resource, sys
from softsettle.results.store import load_result
from softsettle.results.summary import write_result
result = load_result(sys.argv[1])
resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))
try:
    write_result(result, sys.argv[2])
except OSError as error:
    sys.exit(f"{error.filename}: {error.strerror}")
"""
    ended = subprocess.run([sys.executable, "-c", script, FORMAT_1, tmp_path], capture_output=True, text=True)
    assert ended.stderr == f"{tmp_path}: File too large\n"
    assert contents(tmp_path) == before


def test_a_failure_on_the_last_file_does_not_mix_two_runs(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    summary.write_result(made_up_result(), tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(summary, "write_summary", full_disk)
    with pytest.raises(OSError, match="No space"):
        summary.write_result(load_result(FORMAT_1), tmp_path)
    assert contents(tmp_path) == before
