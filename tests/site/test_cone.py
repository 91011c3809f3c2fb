"""Cone tests: made-up soundings with known layers in each format, and real ones where they are present."""

import json
import sys
import tomllib
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CASES, public_data

import softsettle as ss
from softsettle.errors import InputError
from softsettle.site.cone.behaviour import normalised
from softsettle.site.cone.boreholes import cone_boreholes
from softsettle.site.cone.ground_file import ground_text
from softsettle.site.parameters import Settings, find_parameters

# Unit weight, friction ratio in per cent, Bq, and the net resistance in kPa from the effective stress.
SOILS = {
    "clay": (15.0, 2.5, 0.6, lambda stress: (stress + 40) / 0.33),
    "stiff": (18.0, 4.0, 0.3, lambda stress: 2000),
    "peat": (11.0, 8.0, 0.2, lambda stress: 250),
    "silt": (17.5, 1.7, 0.1, lambda stress: 1200),
    "sand": (20.0, 0.7, 0.0, lambda stress: 8000),
}
GROUND = [
    ("clay", 3.0),
    ("peat", 5.0),
    ("clay", 8.0),
    ("sand", 8.2),
    ("clay", 11.0),
    ("silt", 12.5),
    ("sand", 15),
]


def readings(ground=GROUND, step=0.04, seed=0):
    """Rows of depth in m, and qc, fs and u2 in MPa, with water at the ground and 5 % of scatter."""
    scatter, total, rows = np.random.default_rng(seed), 0.0, []
    for depth in np.arange(step / 2, ground[-1][1], step):
        weight, ratio, Bq, net = SOILS[next(soil for soil, bottom in ground if depth < bottom)]
        total += weight * step
        net = net(total - 9.81 * depth) * scatter.lognormal(0, 0.05)
        u2, qt = 9.81 * depth + Bq * net, net + total
        fs = qt * ratio / 100 * scatter.lognormal(0, 0.05)
        rows.append((depth, (qt - 0.25 * u2) / 1000, fs / 1000, u2 / 1000))
    return rows


def lines(rows, form="{:.3f},{:.4f},{:.5f},{:.4f}"):
    return "".join(form.format(*row) + "\n" for row in rows)


def table(rows, heading="depth (m),qc (MPa),fs (MPa),u2 (MPa)"):
    place = "Sounding,S1\nEasting,100\nNorthing,200\nGround level,1.5\nArea ratio,0.75\n"
    return f"{place}\n{heading}\n{lines(rows)}"


def gef(rows, friction="MPa"):
    return (
        "#GEFID= 1, 1, 0\n#FILEDATE= 2020, 1, 1\n#PROJECTID= CPT, 1\n#TESTID= S1\n#COLUMN= 4\n"
        "#COLUMNINFO= 1, m, length, 1\n#COLUMNINFO= 2, MPa, cone, 2\n"
        f"#COLUMNINFO= 3, {friction}, friction, 3\n#COLUMNINFO= 4, MPa, u2, 6\n#COLUMNVOID= 4, -999\n"
        "#COLUMNSEPARATOR= ;\n#XYID= 31000, 100, 200\n#ZID= 31000, 1.5\n"
        "#MEASUREMENTVAR= 3, 0.75, -, coëfficiënt\n#REPORTCODE= GEF-CPT-Report, 1, 1, 2\n#EOH=\n"
    ) + lines(rows, "{:.3f};{:.4f};{:.5f};{:.4f}")


def ags(pushes):
    """`pushes` holds the rows of each (location, test number)."""
    text = "GROUP,LOCA\nHEADING,LOCA_ID,LOCA_NATE,LOCA_NATN,LOCA_GL\nDATA,S1,100,200,1.5\nDATA,S2,400,200,1\n"
    text += "GROUP,SCPG\nHEADING,LOCA_ID,SCPG_TESN,SCPG_CAR,SCPG_WAT\n"
    text += "".join(f"DATA,{hole},{push},0.75,0\n" for hole, push in pushes)
    text += "GROUP,SCPT\nHEADING,LOCA_ID,SCPG_TESN,SCPT_DPTH,SCPT_RES,SCPT_FRES,SCPT_PWP2\n"
    text += "UNIT,,,m,MN/m2,kN/m2,MPa\n"
    for (hole, push), rows in pushes.items():
        in_kPa = [(depth, qc, 1000 * fs, u2) for depth, qc, fs, u2 in rows]
        text += lines(in_kPa, f"DATA,{hole},{push}," + "{:.3f},{:.4f},{:.2f},{:.4f}")
    return text


@pytest.fixture
def read(tmp_path):
    def call(*texts):
        paths = [tmp_path / f"file{number}" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text.encode("latin-1"))
        return find_parameters(paths, Settings(water_depth=0.0))

    return call


def assert_layers(profile, ground):
    assert [layer.soil for layer in profile.layers] == [soil.replace("stiff", "clay") for soil, _ in ground]
    assert [layer.bottom for layer in profile.layers] == pytest.approx([end for _, end in ground], abs=0.1)


@pytest.mark.parametrize("write", [table, gef, lambda rows: ags({("S1", 1): rows})])
def test_each_format_gives_the_layers_and_the_place(read, write):
    found = read(write(readings()))
    (profile,) = found.profiles
    assert_layers(profile, GROUND)
    assert (profile.name, profile.at, profile.surface) == ("S1", (100, 200), 1.5)
    assert profile.sounding.qt == pytest.approx([1000 * (qc + u / 4) for _, qc, _, u in readings()], abs=0.1)


def test_the_estimates_are_those_that_the_clay_was_made_from(read):
    found = read(table(readings([("clay", 10)])))
    values, stress = found.derivations["clay"].values, 5 * (15 - 9.81)
    assert values["unit_weight"].value == pytest.approx(15, abs=1.1)
    assert values["sigma_p"].value == pytest.approx(stress + 40, rel=0.05)
    assert values["su"].value == pytest.approx((stress + 40) / 0.33 / 14, rel=0.05)
    assert found.materials["clay"]["pop"] == pytest.approx(40, rel=0.2)
    assert {values[key].status for key in ("CR", "RR", "C_alpha_strain", "pop", "su")} == {"correlated"}
    assert found.spreads["clay.CR"] > 2


def test_the_behaviour_index_by_hand():
    # At 100 kPa the exponent has no effect. At 25 kPa a clay's is 1, so Qtn = 300/25.
    Qtn, Ic = normalised(np.array([1e4, 300]), np.array([1.0, 4.0]), np.array([100.0, 25.0]))
    assert Qtn == pytest.approx([100, 12])
    assert Ic == pytest.approx([1.910, 3.006], abs=0.001)


@pytest.mark.parametrize(
    ("made", "found"),
    [
        ([("clay", 4), ("sand", 4.04), ("clay", 8)], [("clay", 8)]),
        ([("sand", 4), ("clay", 4.28), ("sand", 8)], None),
        ([("stiff", 1.2), ("clay", 6), ("stiff", 9)], None),
    ],
)
def test_a_spike_is_no_layer_but_a_thin_clay_or_a_crust_is(read, made, found):
    assert_layers(read(table(readings(made))).profiles[0], found or made)


def test_soft_clay_under_almost_no_stress_is_not_sand(read):
    found = read(table([(depth, 0.25, 0.002, 0.0) for depth in np.arange(0.02, 1.5, 0.02)]))
    assert [layer.soil for layer in found.profiles[0].layers] == ["clay"]


def test_gef_keeps_its_units_and_survives_a_void_column(read):
    found = read(gef([(depth, qc, 1000 * fs, -999) for depth, qc, fs, _ in readings()], friction="kPa"))
    assert_layers(found.profiles[0], GROUND)
    assert "resistance is not corrected" in str(found.warnings)


@pytest.mark.parametrize("separator", [";", " ", "\t"])
def test_gef_may_have_spaces_at_the_ends_of_its_lines(read, separator):
    assert_layers(read(gef(readings()).replace(";", separator).replace("\n", " \n")).profiles[0], GROUND)


def test_ags_joins_pushes_and_parts_soundings(read):
    rows, other = readings(step=0.1), [("peat", 2), ("sand", 4)]
    pushes = {("S1", 2): rows[70:], ("S1", 1): rows[:70], ("S2", 1): readings(other), ("S3", 1): rows[:2]}
    found = read(ags(pushes))
    for profile, ground in zip(found.profiles, (GROUND, other), strict=True):
        assert_layers(profile, ground)
    assert found.summary()["profile"][-1]["material"] == "S2_sand"
    assert "The cone test S3 cannot be used" in str(found.warnings)


def test_samples_replace_the_estimates_of_their_own_layer(read):
    samples = (
        "borehole,easting,northing,ground level,name,depth,Cc,e0,OCR,cv (m2/yr)\n"
        "B1,105,200,3.5,near,8.5,1.2,2,1.3,3.6525\nB2,900,200,1.5,far,2,0.3,2,1.3,3\n"
    )
    alone, found = read(table(readings())), read(table(readings()), samples)
    assert [found.materials["clay_2"][key] for key in ("CR", "ocr", "cv")] == pytest.approx([0.4, 1.3, 0.01])
    assert found.derivations["clay_2"].values["CR"].status == "derived"
    assert "clay_2.CR" not in found.spreads
    assert all(found.materials[name] == alone.materials[name] for name in ("clay", "peat", "clay_3"))
    assert "far: It was matched to no soft layer" in str(found.warnings)


def test_a_row_with_no_depth_serves_the_layers_that_it_names(read):
    found = read(table(readings()), "name,CR,POP\nclay,0.33,\npeat,,8\n")
    assert [found.materials[name]["CR"] for name in ("clay", "clay_3", "peat")] == [0.33, 0.33, 0.45]
    assert found.materials["peat"]["pop"] == 8
    assert len(found.materials) == len(GROUND)


def test_an_oedometer_test_replaces_the_estimates(read):
    found = read(table(readings()), "name,depth\nfile2,2.5\n", (CASES / "oedometer.csv").read_text())
    values = found.derivations["clay"].values
    # The test was made with Cc = 0.75, e0 = 2, cv = 0.008 m2/day and 60 kPa, and the ground has 12 kPa there.
    assert [values[key].value for key in ("CR", "cv", "pop")] == pytest.approx([0.25, 0.008, 48], rel=0.15)
    assert {values[key].status for key in ("CR", "cv", "pop")} <= {"measured", "derived"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(readings(), "depth (m),qc (kPa),fs (MPa),u2 (MPa)"), "Check the units"),
        (table(readings(), "depth (m),qc (MPa),fs (kPa),u2 (MPa)"), "Check the units"),
        (table(readings(), "depth (m),qc,fs (MPa),u2 (MPa)"), "unit is not stated"),
        (table(readings(), "depth (m),qc (MPa),other,u2 (MPa)"), "needs a column 'fs"),
        (table(readings() + readings()), "do not run one way"),
        (table([(1.5 - depth, *rest) for depth, *rest in readings()]), "not levels"),
        (gef(readings())[:150], "cannot be read as a cone test"),
        ('<a xmlns="http://www.broservices.nl/xsd/dscpt/1.1"><b>', "cannot be read as a cone test"),
    ],
    ids=range(8),
)
def test_bad_files_are_refused_with_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_without_pygef_the_message_names_the_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygef", None)
    with pytest.raises(InputError, match=r"softsettle\[cpt\]"):
        read(gef(readings()))


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from(list(SOILS)), st.floats(0.05, 2)), min_size=6, max_size=12))
def test_any_ground_gives_layers_without_gaps_and_a_material_for_each(tmp_path_factory, beds):
    ground = list(zip([soil for soil, _ in beds], np.cumsum([thick for _, thick in beds]), strict=True))
    path = tmp_path_factory.mktemp("cone") / "any.csv"
    path.write_text(table(readings(ground)))
    found = find_parameters([path])
    layers = found.profiles[0].layers
    assert (layers[0].top, layers[-1].bottom) == pytest.approx((0, ground[-1][1]), abs=0.05)
    assert all(upper.top < upper.bottom == lower.top for upper, lower in pairwise(layers))
    assert list(found.materials) == [layer.material for layer in layers]


def test_only_thick_sand_is_given_an_outlet(read):
    found = read(table(readings([("clay", 2), ("sand", 2.4), ("clay", 4), ("sand", 6), ("clay", 8)])))
    ground = tomllib.loads(ground_text(found.profiles[0], {}))["ground"]
    assert [layer.get("head") for layer in ground["layers"]] == [None, None, None, 1.5, None]
    assert ground["base"] == "closed"


def test_the_soundings_of_a_site_share_their_materials(tmp_path):
    other = [("clay", 4), ("stiff", 7)]
    (tmp_path / "site.ags").write_text(ags({("S1", 1): readings(step=0.1), ("S2", 1): readings(other)}))
    site = cone_boreholes([tmp_path / "site.ags"], water_level=2.0)
    assert [layer.material for layer in site.profiles[1].layers] == ["clay", "stiff_clay"]
    assert set(site.materials) == {"clay", "peat", "sand", "silt", "stiff_clay"}


def test_what_the_command_writes_makes_a_case(cli, tmp_path):
    assert cli("parameters", CASES / "cone_test.csv", "--out", "out").status == 0
    out = tmp_path / "out"
    profile = json.loads((out / "summary.json").read_text())["profile"]
    assert " ".join(row["soil"] for row in profile) == "clay clay peat clay sand clay silt sand"
    assert "Cone test CPT1" in (out / "report.html").read_text(encoding="utf-8")
    ground = (out / "CPT1.ground.toml").read_text().replace('# "', '"').replace("# [", "[")
    text = f"format = 1\n{ground}{(out / 'materials.toml').read_text()}[time]\nend = 100\n"
    (tmp_path / "case.toml").write_text(text)
    assert len(ss.load_case(tmp_path / "case.toml").ground.layers) == len(profile)
    assert tomllib.loads(text)["ground"]["layers"][-1]["bottom"] == 0.5 - 16


@pytest.mark.parametrize(
    ("name", "surface", "soils"),
    [
        ("cpt.gef", -0.09, {0.4: "sand", 6: "peat", 8: "clay", 19: "sand"}),
        ("CPT000000155283.xml", 0.09, {0.9: "clay", 3.2: "peat", 4: "clay", 6: "sand"}),
        ("CPT000000061388.xml", 0.89, {5.5: "peat", 8: "clay", 14: "sand", 25: "sand", 31: "clay"}),
    ],
)
def test_real_soundings(name, surface, soils):
    """The soils were labelled by a model from plots of the readings; no borehole stands beside them."""
    (profile,) = find_parameters([public_data(f"cpt/{name}")]).profiles
    assert profile.surface == surface
    assert {at: next(one.soil for one in profile.layers if at < one.bottom) for at in soils} == soils
