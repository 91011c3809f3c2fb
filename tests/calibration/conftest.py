import numpy as np
import pytest

from softsettle.io.writer import case_to_toml
from verification.fit import terzaghi
from verification.jobs import column, elastic


@pytest.fixture(scope="session")
def layer():
    """Makes 4 m of elastic clay under 100 kPa, for which Terzaghi's series gives the readings."""

    def make(**tables):
        tables = {"mesh": {"cells": [1, 6]}, "fit": {"vary": ["soil0.E", "soil0.k"]}} | tables
        return column([(4, elastic(1000, k=3e-4))], [[0, 100]], [300, 4000], depths=[4], **tables)

    return make


@pytest.fixture(scope="session")
def plate():
    """Days and noisy settlements of that layer with E = 700 and k = 4.5e-4, which ends at 0.571 m."""
    days = np.arange(20.0, 501, 20)
    return days, terzaghi(700, 4.5e-4, days)[0] + np.random.default_rng(3).normal(0, 0.003, len(days))


@pytest.fixture
def files(tmp_path):
    """Writes a case and a table of readings."""

    def write(case, heading, *columns):
        (tmp_path / "site.toml").write_text(case_to_toml(case))
        rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
        (tmp_path / "plates.csv").write_text("\n".join([heading, *rows]) + "\n")
        return tmp_path / "site.toml", tmp_path / "plates.csv"

    return write
