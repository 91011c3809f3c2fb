import contextlib

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CASES, ROOT, public_data

from softsettle.case.materials import CamClay
from softsettle.case.model import Case
from softsettle.case.reader import read_case
from softsettle.errors import InputError
from softsettle.mesh.build import build_mesh
from softsettle.simulation.simulate import simulate
from softsettle.simulation.water import water_warnings

EXAMPLE = ROOT / "meshes" / "embankment.msh"
EXAMPLE_AREAS = {"sand": 120, "upper_clay": 300, "lower_clay": 420, "first_lift": 21.75, "second_lift": 17.25}
SOIL = {"model": "elastic", "unit_weight": 16, "E": 3000, "nu": 0.3, "k": 1e-3}

# 7 - 8
# 4 - 5 - 6
# 1 - 2 - 3
POINTS = [(0, -1), (1, -1), (2, -1), (0, 0), (1, 0), (2, 0), (0, 1), (1, 1)]
CLAY = [(1, 2, 5, 4), (2, 3, 6), (2, 6, 5)]
BANK = [(4, 5, 8, 7)]
LIFT = {"name": "bank", "material": "sand", "days": [0, 1]}
DRAINS = {"x": [0, 1], "bottom": -1, "spacing": 1, "pattern": "square", "diameter": 0.05}


def on_file(path, materials=("clay", "sand"), refine=1, **tables):
    case = {
        "ground": {"water_level": 0, "base": "closed"},
        "materials": dict.fromkeys(materials, SOIL),
        "time": {"end": 10},
        "mesh": {"file": path, "refine": refine},
    }
    return Case.model_validate(case | tables)


def piled(length):
    return HOUSE | {"level": 0, "piles": {"length": length, "stiffening": 3}}


def example_on(path):
    return read_case(CASES / "gmsh_embankment.toml", Case).replace(mesh={"file": path})


@pytest.fixture
def drawn(tmp_path):
    """Writes groups of elements in format 2.2, and meshes a case on them."""

    def draw(groups, points=POINTS, **tables):
        kinds = {2: (1, 1), 3: (2, 2), 4: (3, 2), 6: (9, 2), 8: (16, 2)}
        tagged = list(enumerate(groups.items(), 1))
        elements = [(tag if name else 0, nodes) for tag, (name, cells) in tagged for nodes in cells]
        sections = {
            "PhysicalNames": [f'{kinds[len(c[0])][1]} {tag} "{name}"' for tag, (name, c) in tagged if name],
            "Nodes": [f"{i} {x} {y} {sum(z)}" for i, (x, y, *z) in enumerate(points, 1)],
            "Elements": [
                f"{i} {kinds[len(nodes)][0]} 2 {tag} 1 {' '.join(map(str, nodes))}"
                for i, (tag, nodes) in enumerate(elements, 1)
            ],
        }
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
        for name, rows in sections.items():
            lines += [f"${name}", str(len(rows)), *rows, f"$End{name}"]
        (tmp_path / "drawn.msh").write_text("\n".join(lines))
        return build_mesh(on_file(tmp_path / "drawn.msh", **tables))

    return draw


@pytest.mark.parametrize("version", ["2.2", "4.1"])
@pytest.mark.parametrize("binary", [False, True])
def test_every_format_and_the_other_winding_give_the_same_mesh(tmp_path, region_areas, version, binary):
    raw = meshio.gmsh.read(EXAMPLE)
    for block in raw.cells[::2]:
        block.data = block.data[:, ::-1].copy()
    for i, (block, entity) in enumerate(zip(raw.cells, raw.cell_data["gmsh:geometrical"], strict=True)):
        raw.point_data["gmsh:dim_tags"][i] = block.dim, entity[0]  # meshio drops an entity that has no node
    meshio.gmsh.write(tmp_path / "saved.msh", raw, version, binary=binary)
    mesh, original = build_mesh(example_on(tmp_path / "saved.msh")), build_mesh(example_on(EXAMPLE))
    assert region_areas(mesh) == pytest.approx(EXAMPLE_AREAS)
    assert np.allclose(np.sort(mesh.nodes[mesh.base], axis=0), np.sort(original.nodes[original.base], axis=0))
    assert not mesh.warnings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_loads(tmp_path, region_areas, encoding):
    (tmp_path / "saved.msh").write_text(EXAMPLE.read_text(), encoding=encoding, newline="\r\n")
    assert region_areas(build_mesh(example_on(tmp_path / "saved.msh"))) == pytest.approx(EXAMPLE_AREAS)


def test_second_order_elements_load(drawn, region_areas):
    middles = [(0.5, -1), (1, -0.5), (0.5, 0), (0, -0.5), (1.5, -1), (1.5, -0.5)]
    mesh = drawn({"clay": [(1, 2, 5, 4, 9, 10, 11, 12), (2, 3, 5, 13, 14, 10)]}, POINTS + middles)
    assert region_areas(mesh) == {"clay": 1.5}
    assert len(mesh.nodes) == 11


@pytest.mark.parametrize("refine", [1, 2])
def test_boundaries_are_found_by_position(drawn, region_areas, refine):
    mesh = drawn({"clay": CLAY, "bank": BANK}, fills=[LIFT], refine=refine)
    x, y = mesh.nodes.T
    assert len(mesh.cells) == 4 * refine**2
    assert region_areas(mesh) == {"clay": 2, "bank": 1}
    for nodes, there in ((mesh.base, y == -1), (mesh.left, x == 0), (mesh.right, x == 2)):
        assert np.array_equal(nodes, np.flatnonzero(there))


def test_named_boundaries_overrule_position(drawn):
    mesh = drawn({"clay": CLAY, "Base": [(1, 2), (2, 3), (3, 6)], "top": [(1, 4)]})
    assert (len(mesh.base), len(mesh.left), len(mesh.right)) == (7, 0, 0)


def test_a_curve_name_that_means_nothing_is_reported(drawn):
    (warning,) = drawn({"clay": CLAY, "fixed": [(4, 5)]}).warnings
    assert "'fixed'" in warning
    assert "part of the top" in warning


def test_a_fill_may_be_in_its_materials_group_too_or_go_by_that_name(drawn):
    assert drawn({"clay": CLAY, "sand": BANK, "bank": BANK}, fills=[LIFT]).regions[1].name == "bank"
    assert (
        drawn({"clay": CLAY, "sand": BANK}, fills=[{"material": "sand", "days": [0, 1]}]).regions[1].fill == 0
    )


HOUSE = {"x": [0, 2], "level": 1, "day": 2, "beam": {"width": 1, "depth": 1, "E": 2e7}}
WHOLE = {"clay": CLAY, "bank": BANK}


@pytest.mark.parametrize(
    ("groups", "tables", "message"),
    [
        ({"": CLAY}, {}, "3 elements and no groups"),
        (
            {"peat": CLAY, "rail": [(4, 5)]},
            {},
            "'peat' is not in the case.*'clay', 'sand'.*curve groups 'rail'",
        ),
        ({"clay": CLAY}, {"fills": [LIFT]}, "no group 'bank'.*surface groups 'clay'"),
        ({"clay": CLAY, "sand": CLAY[:1]}, {}, "'clay' and 'sand' overlap"),
        ({"base": [(1, 2)]}, {}, "no triangles or quadrilaterals"),
        ({"clay": CLAY, "base": [(4, 5)]}, {}, "'base' means the fixed base, but does not lie there"),
        ({"clay": CLAY, "left": [(3, 6)]}, {}, "'left' means the left side"),
        ({"clay": [(1, 2, 4, 5)]}, {}, "not convex"),
        ({"clay": [*CLAY, (1, 2, 5)]}, {}, "elements overlap"),
        ({"clay": [(1, 2, 5, 4), (9, 3, 6, 5)]}, {"points": [*POINTS, (1, -1)]}, "crack"),
        ({"clay": [(1, 2, 4), (5, 6, 8)]}, {}, "in pieces"),
        ({"clay": CLAY}, {"points": [(x, 0, y) for x, y in POINTS]}, "x-y plane"),
        ({"clay": BANK, "bank": CLAY}, {"fills": [LIFT]}, "'clay' lies on 'bank'"),
        (WHOLE, {"fills": [LIFT | {"removed": [3, 4], "removed_to": 0.5}]}, "cuts through elements"),
        (WHOLE, {"fills": [LIFT], "gauges": [{"name": "g", "at": [1.5, 0.5]}]}, "gauge 'g'.*outside"),
        (WHOLE, {"fills": [LIFT], "building": HOUSE}, "building: no line of the mesh"),
        ({"clay": CLAY}, {"drains": [DRAINS | {"bottom": 1}]}, "drains end above the ground"),
        ({"clay": CLAY}, {"building": piled(1.5)}, "at most 1 m long"),
        ({"clay": CLAY}, {"loads": [{"x": [5, 6], "pressure": [[0, 1]]}]}, r"loads\[1\].*outside"),
    ],
)
def test_a_fault_is_named(drawn, groups, tables, message):
    with pytest.raises(InputError, match=f"drawn.msh: .*{message}"):
        drawn(groups, **tables)


def test_a_building_stands_on_a_line_of_the_mesh(drawn):
    assert len(drawn(WHOLE, fills=[LIFT], building=HOUSE | {"level": 0}).cells) == 4


def test_piles_and_drains_that_do_nothing_get_a_warning(drawn, tmp_path):
    works = {"building": piled(0.5), "drains": [DRAINS]}
    elastic = drawn({"clay": CLAY}, **works).warnings
    clay = CamClay(unit_weight=15, Cc=0.9, Cs=0.1, e0=2, M=1.2, nu=0.33, K0=0.55, ocr=1)
    case = on_file(tmp_path / "drawn.msh", **works).replace(materials={"clay": clay})
    drains, piles = build_mesh(case).warnings[len(elastic) :]
    assert "no material that has k" in drains
    assert "building.piles.length: piles 0.5 m long reach clay" in piles


@settings(max_examples=60, deadline=None, derandomize=True)
@given(at=st.floats(0, 1), cut=st.sampled_from([0, 1, 40, 10**6]), junk=st.text("0123 -.\n$x", max_size=3))
def test_a_damaged_file_gives_a_mesh_or_a_message(tmp_path_factory, region_areas, at, cut, junk):
    text = EXAMPLE.read_text()
    start = int(at * len(text))
    path = tmp_path_factory.getbasetemp() / "damaged.msh"
    path.write_text(text[:start] + junk + text[start + cut :])
    with contextlib.suppress(InputError):
        assert region_areas(build_mesh(example_on(path))).keys() == EXAMPLE_AREAS.keys()


@pytest.mark.parametrize(
    ("name", "materials", "area", "has_sides"),
    [
        ("box2d", ["solid"], 216, True),
        ("embankment_rose2D", ["embankment", "soil1", "soil2"], 51, True),
        ("semi-circle-soil", ["soil"], np.pi * 1250, False),
        ("semi-circle-soil-quad", ["soil"], np.pi * 1250, False),
    ],
)
def test_public_meshes_load_and_run(region_areas, name, materials, area, has_sides):
    case = on_file(public_data(f"mesh/{name}.msh"), materials, loads=[{"x": [0, 5], "pressure": [[0, 20]]}])
    mesh = build_mesh(case)
    result = simulate(case, mesh)
    assert result.stopped is None
    assert result.frames[-1].displacement[:, 1].min() < -1e-3
    assert sum(region_areas(mesh).values()) == pytest.approx(area, rel=0.005)
    assert bool(len(mesh.left)) == bool(len(mesh.right)) == has_sides
    assert np.ptp(mesh.nodes[mesh.base, 0]) == np.ptp(mesh.nodes[:, 0])


def test_a_mesh_with_axial_symmetry_begins_at_the_axis(drawn):
    axial = {"analysis": {"symmetry": "axial"}}
    with pytest.raises(InputError, match=r"reaches x = -1 m.*radius"):
        drawn({"clay": CLAY}, [(x - 1, y) for x, y in POINTS], **axial)
    with pytest.raises(InputError, match="the axis is a line"):
        drawn({"clay": CLAY}, ground={"water_level": 0, "base": "closed", "left": "drained"}, **axial)


@pytest.mark.parametrize("name", ["2.2_text", "2.2_binary", "4.1_text", "4.1_binary"])
def test_reversed_groups_and_parametric_nodes_as_gmsh_saves_them(region_areas, name):
    mesh = build_mesh(on_file(ROOT / f"tests/mesh/saved/parametric_{name}.msh"))
    x, y = mesh.nodes.T
    assert region_areas(mesh) == pytest.approx({"clay": 2, "sand": 2})
    assert np.array_equal(mesh.base, np.flatnonzero(y == -2))
    assert np.array_equal(mesh.left, np.flatnonzero(x == 0))
    assert not mesh.warnings


@pytest.mark.parametrize(
    ("version", "nodes", "elements"),
    [
        ("2.2 0", b"250000", b"250000"),
        ("2.2 1", b"4", b"3000000000"),
        ("4.1 0", b"1 2000000 1 2000000", b"1 1 1 1"),
        ("4.1 1", *(np.array([1, count, 1, count], "u8").tobytes() for count in (200_000, 400_000))),
        ("4.1 0", b"1 4 1 90000000000", b"1 1 1 1"),
    ],
)
def test_an_oversize_mesh_is_refused_by_its_headers(tmp_path, version, nodes, elements):
    sections = {b"MeshFormat": f"{version} 8".encode(), b"Nodes": nodes, b"Elements": elements}
    (tmp_path / "big.msh").write_bytes(
        b"".join(b"$%b\n%b\n$End%b\n" % (k, v, k) for k, v in sections.items())
    )
    with pytest.raises(InputError, match="over the limit"):
        build_mesh(on_file(tmp_path / "big.msh"))


def test_a_mesh_in_millimetres_gets_a_warning(drawn):
    (warning,) = drawn({"clay": CLAY}, [(1000 * x, 8000 * y) for x, y in POINTS]).warnings
    assert "8,000 m deep" in warning and "ScalingFactor = 0.001" in warning


def test_an_excavation_digs_whole_elements(drawn):
    dig = {"x": [0, 1], "bottom": 0, "days": [0, 1]}
    mesh = drawn({"clay": CLAY + BANK}, excavations=[dig])
    assert [mesh.regions[index].removed for index in mesh.region_of_cell].count((0, 1)) == 1
    for bottom, words in ((0.5, "cut through elements"), (1, "digs nothing"), (-1, "reaches the base")):
        with pytest.raises(InputError, match=words):
            drawn({"clay": CLAY + BANK}, excavations=[dig | {"bottom": bottom}])


def test_sand_under_clay_is_a_lens_until_the_base_drains(drawn, tmp_path):
    mesh = drawn({"sand": CLAY[:1], "clay": BANK})
    case = on_file(tmp_path / "drawn.msh")
    case = case.replace(materials={"clay": SOIL, "sand": SOIL | {"k": None}})
    assert "enclosed lens" in water_warnings(case, mesh)[0]
    assert water_warnings(case.replace(ground=case.ground.replace(base="drained")), mesh) == []


STACK = [(x, -y) for y in range(5) for x in (0, 1)]
ROWS = [(2 * i + 3, 2 * i + 4, 2 * i + 2, 2 * i + 1) for i in range(4)]


@pytest.fixture
def sandwich(drawn, tmp_path):
    """2 m of clay, with a constrained modulus of 1,000 kPa, between two beds of one stiff sand."""
    drawn({"sand": [ROWS[0], ROWS[3]], "clay": ROWS[1:3]}, STACK)
    clay = {"model": "mohr-coulomb", "c": 50, "phi": 20, "E": 1000, "nu": 0, "k": 1}
    soils = {"clay": SOIL | clay, "sand": SOIL | {"E": 1e8, "k": None}}

    def case(*layers):
        ground = {"water_level": 0, "base": "drained", "layers": layers}
        given = on_file(tmp_path / "drawn.msh", ground=ground, gauges=[{"name": "top", "at": [0, 0]}])
        return given.replace(materials=soils)

    return case


def test_layers_give_heads_and_excess_pressures_to_a_mesh_file(sandwich):
    result = simulate(
        sandwich(
            {"material": "sand", "bottom": -1},
            {"material": "clay", "bottom": -3, "excess_pressure": 5},
            {"material": "sand", "bottom": -4, "head": [[0, 0], [1, -2]]},
        )
    )
    assert result.history["top.settlement_m"][-1] == pytest.approx(2 * (5 + 9.81) / 1000, rel=0.002)
    assert not any("ignored" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("layer", "words"),
    [
        ({"material": "sand", "bottom": -3.5, "head": 0}, "cuts through elements"),
        ({"material": "clay", "bottom": 3, "excess_pressure": 1}, "has no ground of 'clay'"),
        ({"material": "clay", "bottom": -3, "excess_pressure": [[1, 0], [3, 4]]}, "miss the layer"),
        ({"material": "clay", "bottom": -3, "excess_pressure": 40}, "excess_pressure leaves no effective"),
        ({"material": "sand", "bottom": -4, "head": 5}, "head leaves no effective"),
        ({"material": "sand", "bottom": -4, "head": [[0, 0], [5, 5]]}, "on day 5 the head leaves no"),
    ],
)
def test_water_that_does_not_fit_a_mesh_file_is_refused(sandwich, layer, words):
    with pytest.raises(InputError, match=words):
        simulate(sandwich({"material": "sand", "bottom": -1}, layer))
