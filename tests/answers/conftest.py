import pytest

from softsettle.io.writer import case_to_toml
from verification.jobs import column, elastic

SOFT = {"model": "sekiguchi-ohta", "unit_weight": 15, "Cc": 0.8, "Cs": 0.08, "e0": 2, "M": 1.2, "nu": 0.3}


@pytest.fixture
def layer():
    """Builds a 4 m column with cv = 0.1 m2/day and the gauges `top` and, at mid-depth, `0`."""

    def build(pressure=((0, 100),), end=2000, soil=None, **tables):
        soil = soil or elastic(1000, k=9.81e-4)
        tables.setdefault("materials", {"sand": elastic(1e5, unit_weight=20)})
        return column([(4, soil)], pressure, [end], depths=[2], **tables)

    return build


@pytest.fixture
def creeping_clay():
    return SOFT | {"K0": 0.55, "pop": 10, "alpha": 0.005, "v0": 1e-5, "k": 1e-3}


@pytest.fixture
def saved(tmp_path):
    def save(case):
        path = tmp_path / "job.toml"
        path.write_text(case_to_toml(case), encoding="utf-8")
        return path

    return save
