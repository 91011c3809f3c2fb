"""The pages of the lighter methods and of the laboratory, as a client reads them."""

import json
import re
from pathlib import Path

import pytest
from client_words import words_of
from support import CASES

from softsettle.plan.amounts import ready_when
from softsettle.site.chart.properties import keys_in_words

PROJECT = '\n[project]\nnumber = "J-2041"\n'
NOT_FOR_A_CLIENT = r"[a-z]_[a-z]|--[a-z]|\de-\d|\^|\b(beta|phi|nu|su|K0|L[123])\b|±"


def body_of(folder):
    html = Path(folder, "report.html").read_text(encoding="utf-8").split('class="appendix"')[0]
    return " ".join(words_of(html).split())


@pytest.mark.parametrize(
    ("command", "name", "edit", "expected"),
    [
        ("tower", "tower_reliability", ("", ""), "Reliability index for sway"),
        ("pile-group", "pile_group", ("vertical = 12000.0", 'vertical = "12 MN"'), "from 0.983 to 1.62 MN"),
        ("bridge", "bridge", ("65536", "4096"), "at most 0.1 %"),
    ],
)
def test_a_sound_example_has_no_symbol_and_no_alarm_before_its_appendix(cli, command, name, edit, expected):
    text = (CASES / f"{name}.toml").read_text(encoding="utf-8").replace(*edit)
    Path("job.toml").write_text(text + PROJECT, encoding="utf-8")
    assert cli(command, "job.toml", "--out", "out").status == 0
    body = body_of("out")
    assert "J-2041" in body and expected in body and not re.findall(NOT_FOR_A_CLIENT, body)
    summary = json.loads(Path("out/summary.json").read_text(encoding="utf-8"))
    assert all(it["rank"] > 1 for it in summary["warning_details"])


def test_a_command_that_reads_only_tables_takes_its_heading_from_a_case(cli):
    Path("job.toml").write_text("format = 1\n[time]\nend = 1" + PROJECT)
    assert cli("parameters", CASES / "borehole.csv", "--project", "job.toml", "--out", "out").status == 0
    body = body_of("out")
    assert "J-2041" in body and "Poisson's ratio is assumed" in body
    assert not re.findall(NOT_FOR_A_CLIENT, body)
    assert (
        cli("fit", CASES / "monitored_fill_readings.csv", "--project", "job.toml", "--out", "fit").status == 0
    )
    assert "J-2041" in body_of("fit")
    refused = cli("parameters", CASES / "borehole.csv", "--project", CASES / "tower.toml")
    assert refused.status and "has no [project] table" in refused.err


def test_keys_become_words_but_names_of_files_and_columns_stay():
    assert keys_in_words("cv is 1 m2/yr (cv.csv, column 'cv')") == (
        "the coefficient of consolidation is 1 m²/yr (cv.csv, column 'cv')"
    )


def test_a_late_ready_day_is_in_years_and_never_too_soon():
    assert [ready_when(day, None) for day in (602.1, 2126)] == ["on day 603", "after 5.9 years"]
