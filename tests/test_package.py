"""The layout, the promised names, and the manual's links."""

import ast
import graphlib
import re
import subprocess
import sys

import pytest
from support import CASES, ROOT

import softsettle as ss
from softsettle.works.registry import kinds

LAYERS = """
    version lazy arrays wording errors progress io kernel parallel case mesh constitutive structure fem
    results costs
    simulation plotting slip stability uncertainty search answers site foundations analysis optimize
    calibration report plan cli __main__ __init__
""".split()  # noqa: SIM905
# A module in a work's folder has the layer of the code that uses it, which its name tells.
LAYERS_OF_PARTS = {
    "case": "__init__ table checks description",
    "mesh": "meshing",
    "fem": "contribution",
    "results": "findings",
    "simulation": "recorder",
    "plotting": "drawing",
    "costs": "quantities",
    "search": "responses",
    "answers": "variables",
    "stability": "slip",
    "report": "report scene",
}
SOURCE = ROOT / "src" / "softsettle"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def layer_of(module):
    """The place in LAYERS of a dotted name. A work's other modules are as high as what they import."""
    _, top, *rest = module.split(".")
    if top != "works":
        return LAYERS.index(top)
    if len(rest) < 2 or rest[0] == "registry":
        return LAYERS.index("case")
    for layer, names in LAYERS_OF_PARTS.items():
        if rest[1] in names.split():
            return LAYERS.index(layer)
    path = SOURCE / top / rest[0] / f"{rest[1]}.py"
    return max(map(layer_of, own_imports(path)), default=0)


def own_imports(path):
    return [module for module in imported_modules(path) if module.startswith("softsettle.")]


def test_imports_run_one_way():
    upward = [
        (name, module)
        for path in SOURCE.rglob("*.py")
        for name in [".".join(path.relative_to(SOURCE.parent).with_suffix("").parts)]
        for module in own_imports(path)
        if layer_of(module) > layer_of(name)
    ]
    assert upward == []


@pytest.mark.parametrize(
    ("pattern", "allowed"),
    [
        ("case/describe.py", ""),
        ("case/checks/*.py", "fills excavations"),
        ("mesh/*.py", ""),
        ("fem/*.py", "fills"),
        ("fem/schedule.py", ""),
        ("simulation/simulate.py", ""),
        ("simulation/bearing.py", ""),
        ("simulation/frames.py", ""),
        ("simulation/gauges.py", ""),
        ("simulation/water.py", "drains"),
        ("answers/*.py", "drains building"),
        ("answers/waiting.py", ""),
        ("answers/surcharge.py", ""),
        ("answers/residual.py", ""),
        ("answers/memory.py", ""),
        ("uncertainty/*.py", ""),
        ("analysis.py", ""),
        ("report/*.py", ""),
    ],
)
def test_the_code_that_loops_over_the_works_names_none(pattern, allowed):
    """Some of it draws or places the bodies of soil, and is `allowed` to know their tables."""
    paths = list(SOURCE.glob(pattern))
    code = "".join(path.read_text(encoding="utf-8") for path in paths)
    assert paths
    assert set(re.findall(r"(?<!`)\b(?:case|works)\.(\w+)", code)) & set(kinds()) <= set(allowed.split())


def circle_in(package):
    """Files that import each other in a circle, if any do. An import counts wherever in a file it stands."""
    files = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in package.rglob("*.py")
    }
    imports = {
        module: {name if name in files else name.rpartition(".")[0] for name in imported_modules(path)}
        for module, path in files.items()
    }
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        return set(error.args[1])
    return set()


def test_no_files_import_each_other_in_a_circle():
    assert circle_in(SOURCE) == set()


@pytest.mark.parametrize(
    "closing",
    [
        "import toy.a",
        "from toy import a",
        "def late():\n    from toy.a import thing",
        "if TYPE_CHECKING:\n    from toy.a import Thing",
    ],
)
def test_a_planted_circle_is_found(closing, tmp_path):
    toy = tmp_path / "toy"
    (toy / "b").mkdir(parents=True)
    (toy / "a.py").write_text("import math\nfrom toy.b import thing")
    (toy / "b" / "__init__.py").write_text("from toy.b.c import thing")
    (toy / "b" / "c.py").write_text("import math")
    assert circle_in(toy) == set()
    (toy / "b" / "c.py").write_text(closing)
    assert circle_in(toy) == {"toy.a", "toy.b", "toy.b.c"}


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numba", "scipy", "pydantic", "h5py"}),
        (
            ["run", str(CASES / "strip.toml"), "--no-report"],
            {"matplotlib", "vtkmodules", "pint", "pandas", "rich"},
        ),
    ],
)
def test_a_command_loads_only_what_it_needs(arguments, unwanted, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "softsettle", *arguments]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = set(re.findall(r"^import time:.*\| +(\w+)", ended.stderr, re.MULTILINE))
    assert "typer" in loaded
    assert not loaded & unwanted


def test_the_lighter_methods_are_offered_but_loaded_only_on_use():
    script = (
        "import sys, softsettle.analysis; assert 'softsettle.foundations' not in sys.modules;"
        "import softsettle.foundations as offered;"
        "assert not [name for name in sys.modules if name.startswith('softsettle.foundations.')];"
        "assert [getattr(offered, name).__name__ for name in offered.__all__] == offered.__all__"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_every_public_name_is_there_and_in_the_manual():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in ss.__all__:
        assert getattr(ss, name)
        assert f"ss.{name}" in manual


def test_the_python_page_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "strip.toml").write_bytes((CASES / "strip.toml").read_bytes())
    names = {}
    for block in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.DOTALL
    ):
        exec(block, names)
    assert names["settlement"] == pytest.approx(10 * 50 / 2000, rel=1e-3)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
