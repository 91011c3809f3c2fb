"""Tables thrown together from real headings and cells give finite numbers or a message, and never a crash."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from softsettle.errors import InputError
from softsettle.site.chart.derivation import Routes
from softsettle.site.parameters import Settings, find_parameters
from softsettle.site.readings import read_readings

WORDS = ["", "", "0", "-9999", "999", "NP", "damaged", "SP1", "SP2", "# 1", "mm", "2024-03-04", "9:00", "1e9"]
OF_READINGS = "Date;Time;Plate;SP1 (mm);RL (m);Settlement (mm);PZ1 head (m);Fill (m);Rod length (m);Unit;No.;"
OF_SHEETS = "e;step;time (min);dial (mm);compression (mm);height (mm);strain;test;e0;CR;Cc;w;density;SPT N;"


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "table.csv"


@st.composite
def tables(draw, first, others):
    headings = [
        first,
        *draw(st.lists(st.sampled_from(others.split(";")), min_size=1, max_size=4, unique=True)),
    ]
    number = st.integers(0, 40).map(str) | st.floats(-3, 3).map("{:.2f}".format)
    cell = st.one_of(number, number, number, st.sampled_from(WORDS)) if draw(st.booleans()) else number
    rows = draw(st.lists(st.lists(cell, min_size=len(headings), max_size=len(headings)), max_size=12))
    return "\n".join(map(",".join, [headings, *rows]))


@settings(max_examples=60)
@given(tables("day", OF_READINGS), st.sampled_from([None, "join"]))
def test_readings(file, text, jumps):
    file.write_text(text)
    with suppress(InputError):
        for one in read_readings(file, jumps=jumps).series:
            assert len(one.days) and np.isfinite(one.values).all() and (np.diff(one.days) >= 0).all()


@settings(max_examples=60)
@given(
    tables("stress", OF_SHEETS) | tables("name", OF_SHEETS), st.sampled_from(["sekiguchi-ohta", "isotache"])
)
def test_laboratory_sheets(file, text, model):
    file.write_text(text)
    with suppress(InputError):
        for material in find_parameters(
            [file], Settings(routes=Routes(model=model), height=0.02, e0=2)
        ).materials.values():
            assert all(np.isfinite(value) for key, value in material.items() if key != "model")
