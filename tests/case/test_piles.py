"""Faults and warnings of piles, bearing limits and a short building."""

import re

import numpy as np
import pytest
from scipy.integrate import dblquad
from support import CASES

import softsettle as ss
from softsettle.case.checks.warnings import case_warnings
from softsettle.mesh.build import build_mesh

TEXT = (CASES / "warehouse_on_clay.toml").read_text()
ROW = '\n[[piles]]\nname = "a"\nx = -10\nlength = 10\ndiameter = 0.4\nE = 3e7\nspacing = 3\n'


def written(tmp_path, *changes, more=""):
    text = TEXT + more
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    (tmp_path / "job.toml").write_text(text)
    return tmp_path / "job.toml"


@pytest.mark.parametrize(
    ("changes", "more", "words"),
    [
        (("count = 20", "count = 120"), "", "building.piles.count = 120.*overlap.*at most 100"),
        (("count = 20", "x = [3, 3.2]"), "", "building.piles.x.*overlap"),
        (("count = 20", "x = [3, 41]"), "", "not under the beam; give x from 0 to 40"),
        (("count = 20", "count = 3, x = [3, 9]"), "", "x lists 2 piles"),
        (("count = 20, ", ""), "", "give the number of piles"),
        (("spacing = 5.0", "spacing = 0.3"), "", "neighbouring beams overlap"),
        (("diameter = 0.4", "diameter = 400"), "", '"400 mm"'),
        (("diameter = 0.4, ", ""), "", "diameter: this key is missing"),
        ((', E = "30 GPa"', ""), "", "piles.E: this key is missing"),
        (("21, 24]", "21, 31]"), "", "design.pile_length.*below the base"),
        (("pile_beta = 0.4\n", ""), "", "materials.crust.*give it pile_beta"),
        (('pile_base = "5 MPa"', ""), "", "materials.sand.*design.pile_length, 24 m.*give it pile_base"),
        (("pile_beta = 0.28", "pile_beta = 0.28\npile_shaft = 20"), "", "keep only one"),
        (("[design]", "[design]\npile_count = [10, 10.5]"), "", "whole numbers"),
        (("[design]", "[design]\npile_count = [10, 200]"), "", "design.pile_count.*overlap"),
        (("nu = 0.3\npile_beta = 0.4", "nu = 0.3\nk = 1e-4\npile_beta = 0.4"), "", "no strength to judge by"),
        (("x = -10", "x = -70"), ROW, r"piles\[1\].x = -70.*outside the ground"),
        (("x = -10", "x = 1.1"), ROW, "overlaps a pile of the building"),
        (("length = 10\n", "length = 35\n"), ROW, "leave the mesh.*at most 30 m"),
        (("spacing = 3\n", "spacing = 0.2\n"), ROW, r"piles\[1\].spacing.*overlap"),
        ((), ROW + ROW.replace("-10", "-10.3").replace('"a"', '"b"'), r"overlaps piles\[1\]"),
        ((), ROW + ROW.replace("-10", "-20"), "has this name too"),
        ((), ROW + "day = 5\nload = [[0, 0], [9, 50]]", "before the row's day"),
    ],
)
@pytest.mark.parametrize("command", ["check", "optimize"])
def test_a_fault_gets_status_2_and_its_cure(cli, tmp_path, command, changes, more, words):
    ended = cli(command, written(tmp_path, *changes, more=more))
    assert ended.status == 2
    assert re.search("job.toml: .*" + words, ended.err), ended.err


def test_the_example_has_nothing_to_warn_of_before_it_runs(cli):
    assert cli("check", CASES / "warehouse_on_clay.toml").err == ""


def test_a_zone_in_clay_and_a_bonded_beam_on_piles_get_warnings(cli, tmp_path):
    zone = written(tmp_path, 'diameter = 0.4, E = "30 GPa"', "stiffening = 3")
    assert "give building.piles a diameter" in cli("check", zone).err
    assert (
        "hang from the beam" in cli("check", written(tmp_path, "day = 0", 'day = 0\ncontact = "bonded"')).err
    )


def test_a_row_under_the_building_or_on_the_base_gets_a_warning(cli, tmp_path):
    assert cli("check", written(tmp_path, more=ROW)).err == ""
    assert "not joined to its beam" in cli("check", written(tmp_path, "x = -10", "x = 2", more=ROW)).err
    assert "resistance of sand" in cli("check", written(tmp_path, "21, 24]", "21, 30]")).err


def test_cells_too_wide_for_piles_in_clay_get_a_warning(cli, tmp_path):
    assert "a tenth too low" in cli("check", written(tmp_path, more="[mesh]\nsize = 4")).err


def test_a_short_building_is_told_by_how_much_the_section_errs(tmp_path):
    def warnings(width):
        return build_mesh(ss.load_case(written(tmp_path, "day = 0", f"day = 0\nwidth = {width}"))).warnings

    def under_the_middle(z, half_width):  # Boussinesq's point load, summed
        return dblquad(lambda y, x: 6 / np.pi * z**3 / (x * x + y * y + z * z) ** 2.5, 0, 20, 0, half_width)[
            0
        ]

    depths = 1.5 + 20.5 * (np.arange(8) + 0.5) / 8
    strip, real = (sum(under_the_middle(z, half) for z in depths) for half in (400, 6))
    (said,) = re.findall(r"by (\d+) %", *warnings(12))
    assert int(said) == pytest.approx(100 * (strip / real - 1), abs=1.5)
    assert warnings(120) == ()


def test_what_is_said_of_each_layer_is_said_once():
    (warning,) = [text for text in case_warnings(ss.load_case(CASES / "rokko.toml")) if "Ki" in text]
    assert all(f"materials.clay_{number}.Ki" in warning for number in (1, 2, 3))
    assert warning.count("yield surface") == 1
