import csv
import errno
import json
import os
import signal
import subprocess
import sys

import pytest

import softsettle as ss
from softsettle.fem import overbuild
from softsettle.io.lock import LOCK_NAME
from softsettle.io.record import RECORD_NAME

NAMES = ["history.csv", "report.html", "results.h5", "summary.json"]
INTERRUPTED = """
import os, sys
from softsettle.cli import main
import softsettle.{module} as module
call = module.{function}
def signalled(*arguments, **options):
    os.kill(os.getpid(), {signal})
    return call(*arguments, **options)
module.{function} = signalled
main(sys.argv[1:])
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.startswith(".")}


@pytest.fixture
def earlier(cli, layer, saved, tmp_path):
    """The files of a first run in `out`."""
    assert cli("run", saved(layer([[0, 10]])), "--out", "out", "--no-report").status == 0
    (tmp_path / "out/report.html").write_text('<meta name="generator" content="softsettle 0.1">')
    return contents(tmp_path / "out")


def test_a_run_writes_its_four_files(cli, layer, saved, tmp_path):
    ending = cli("run", saved(layer(time={"report": [12.5]})))
    folder = tmp_path / "job-results"
    assert ending.status == 0 and "top: settlement 0.40 m" in ending.out
    assert {path.name for path in folder.iterdir()} - {LOCK_NAME} == {RECORD_NAME, *NAMES}
    with (folder / "history.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0])[:4] == ["day", "top.settlement_m", "top.horizontal_m", "top.excess_pressure_kPa"]
    assert "12.5" in [row["day"] for row in rows]


def test_no_report_leaves_no_stale_page(cli, layer, saved, earlier, tmp_path):
    cli("run", saved(layer()), "--out", "out", "--no-report")
    assert not (tmp_path / "out/report.html").exists()


def test_a_stop_exits_3_and_keeps_the_results_so_far(cli, layer, saved, tmp_path):
    ending = cli("run", saved(layer([[0, 900]], answers={"handover": 500})), "--out", "out")
    assert ending.status == 3 and "stopped on day" in ending.err and "There are no answers" in ending.out
    assert sorted(contents(tmp_path / "out")) == NAMES
    summary = json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8"))
    assert summary["status"] == "stopped" and "answers" not in summary
    assert 0 < ss.load_result(tmp_path / "out").history["day"][-1] < 2000


def test_a_stop_before_any_result_exits_3(cli, layer, saved, earlier, monkeypatch, tmp_path):
    monkeypatch.setattr(overbuild, "MOST_TRIALS", 1)
    fill = {"material": "sand", "top": 2, "days": [0, 10], "reach_top": 500}
    ending = cli("run", saved(layer(fills=[fill])), "--out", "out")
    assert ending.status == 3 and "sinks about as fast as it is raised" in ending.err
    assert contents(tmp_path / "out") == earlier


@pytest.mark.parametrize("files_written", [0, 1, 2])
def test_a_full_disk_leaves_earlier_results_whole(
    cli, layer, saved, earlier, monkeypatch, tmp_path, files_written
):
    room = iter(range(files_written))

    def fsync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    ending = cli("run", saved(layer()), "--out", "out")
    assert ending.status == 2 and "No space left" in ending.err
    assert contents(tmp_path / "out") == earlier
    assert {path.name for path in (tmp_path / "out").iterdir()} - {LOCK_NAME} == {RECORD_NAME, *NAMES}


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("name", "module", "function", "status"),
    [("SIGINT", "simulation.frames", "frame_of", 130), ("SIGKILL", "results.summary", "write_summary", -9)],
    ids=["Ctrl-C while solving", "killed while writing"],
)
def test_an_interrupted_run_leaves_earlier_results_whole(
    layer, saved, earlier, tmp_path, name, module, function, status
):
    script = INTERRUPTED.format(module=module, function=function, signal=int(getattr(signal, name)))
    ended = subprocess.run(
        [sys.executable, "-c", script, "run", saved(layer()), "--out", "out"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert ended.returncode == status and "Traceback" not in ended.stderr
    assert contents(tmp_path / "out") == earlier


def test_a_reader_that_leaves_early_does_not_cost_the_report(layer, saved, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "softsettle", "run", saved(layer()), "--out", tmp_path / "out"]
    ended = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert (tmp_path / "out" / "report.html").exists() and "Traceback" not in ended.stderr


def test_elastic_ground_does_not_load_the_slip_search(layer, saved):
    script = "import sys, softsettle as ss; ss.run(ss.load_case(sys.argv[1])); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script, saved(layer())], capture_output=True, text=True
    ).stdout
    assert "softsettle.analysis" in loaded and "softsettle.foundations" not in loaded
