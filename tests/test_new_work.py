"""The work in docs/extending.md, added from one folder with no edit to the package."""

import csv
import re
import subprocess
import sys

import pytest
from support import ROOT

MANUAL = (ROOT / "docs" / "extending.md").read_text("utf-8")
PROP = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
CASE = """\
format = 1
materials.soil = { model = "elastic", unit_weight = 18, E = 1000, nu = 0 }
loads = [{ x = [0, 1], pressure = [[0, 20], [10, 20], [20, 70]] }]
gauges = [{ name = "top", at = [0, 0] }]
time = { end = 40, report = [5, 25] }
mesh.cells = [1, 4]

[ground]
x = [0, 1]
surface = 0
layers = [{ material = "soil", bottom = -10 }]
water_level = 0
base = "closed"
"""
COMMAND = "import runpy; runpy.run_module('softsettle', run_name='__main__')"


@pytest.fixture
def python(tmp_path):
    """Runs code in a new process, since `Case` takes its tables from the registry when it is imported."""
    for text, name in re.findall(r"```python\n(# (works/\S+)\n.*?)```", MANUAL, re.DOTALL):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def run(code, *arguments, prop=PROP):
        (tmp_path / "job.toml").write_text(CASE + prop)
        script = f"import softsettle.works; softsettle.works.__path__.append({str(tmp_path / 'works')!r})"
        command = [sys.executable, "-c", f"{script}\n{code}", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")

    return run


def test_check_describes_it_and_meshes_its_edge(python):
    ended = python(COMMAND, "check", "job.toml", prop=PROP.replace("[0, 1]", "[0, 0.3]"))
    assert "Props\n  prop: x = 0 to 0.3 m, from day 8 to day 30" in ended.stdout, ended.stderr
    assert "8 elements" in ended.stdout


def test_check_finds_its_faults(python):
    ended = python(COMMAND, "check", "job.toml", prop=PROP.replace("30]", "8]").replace("stiffn", "stifn"))
    assert ended.returncode == 2
    assert "the prop goes on the day that it comes" in " ".join(ended.stderr.split())
    assert "did you mean" in ended.stderr.lower()


def test_a_work_that_acts_on_the_ground_cannot_be_left_out_of_the_slip_check(python, tmp_path):
    (tmp_path / "works" / "props" / "slip.py").unlink()
    ended = python(COMMAND, "run", "job.toml", "--out", "out")
    assert ended.returncode != 0
    assert "works/props has a contribution.py but no slip.py" in " ".join(ended.stderr.split())
    assert not (tmp_path / "out" / "history.csv").exists()


def test_its_days_move_with_a_longer_wait(python):
    code = (
        "import softsettle; from softsettle.answers.waiting import Wait\n"
        "print(Wait.of(softsettle.load_case('job.toml')).lasting(100).props[0].days)"
    )
    # The load is whole on day 20, so a wait of 5 days becomes one of 100.
    ended = python(code, prop=PROP.replace("[8, 30]", "[26, 30]") + "[answers]\nhandover = 25")
    assert ended.stdout.strip() == "(121.0, 125.0)", ended.stderr


def test_it_takes_its_share_in_the_history_and_the_report(python, tmp_path):
    ended = python(COMMAND, "run", "job.toml", "--out", "out")
    assert ended.returncode == 0, ended.stderr
    with (tmp_path / "out" / "history.csv").open(encoding="utf-8-sig") as file:
        rows = {float(row["day"]): row for row in csv.DictReader(file)}

    # The ground is a spring of 100 kPa/m, beside the prop's 300.
    settlements = [float(rows[day]["top.settlement_m"]) for day in (5, 25, 40)]
    assert settlements == pytest.approx([0.2, 0.2 + 50 / 400, 0.7])
    assert float(rows[25]["prop.force_kN_m"]) == pytest.approx(50 * 300 / 400)
    assert rows[5]["prop.force_kN_m"] == rows[40]["prop.force_kN_m"] == ""
    assert "prop carries up to 37.5 kN/m." in (tmp_path / "out" / "report.html").read_text("utf-8")
