"""Piezometers as sites report them, against Terzaghi's pressure at the sealed base of the layer."""

import numpy as np
import pytest

from softsettle.calibration.matching import Matching
from softsettle.errors import InputError
from softsettle.site.readings import read_readings
from softsettle.uncertainty.runs import Runs
from verification.fit import terzaghi

DAYS = np.arange(20.0, 501, 40)
ROOTS = np.pi * (np.arange(30)[:, None] + 0.5)
EXCESS = 100 * (2 / ROOTS * np.sin(ROOTS) * np.exp(-(ROOTS**2) * 3e-4 * 1000 / 9.81 / 4**2 * DAYS)).sum(
    axis=0
)


@pytest.fixture(scope="module")
def site(layer):
    case = layer()
    with Runs(case, 1, 1, None) as runs:
        return case, runs([case])[0]


def records(site, path):
    case, first = site
    matching = Matching(case, read_readings(path), None, None, None)
    return matching.records(first), " ".join(matching.warnings)


@pytest.mark.parametrize(
    ("heading", "reading"),
    [
        ("excess head (m)", lambda water, tip: EXCESS / 9.81),
        ("piezometric level (m)", lambda water, tip: water + EXCESS / 9.81),
        ("head (m)", lambda water, tip: water + EXCESS / 9.81),
        ("head (m)", lambda water, tip: water - tip + EXCESS / 9.81),
        ("pressure head (ft)", lambda water, tip: (water - tip + EXCESS / 9.81) / 0.3048),
        ("pore pressure (kPa)", lambda water, tip: 9.81 * (water - tip) + EXCESS),
    ],
)
def test_each_gives_the_excess_pressure(site, files, heading, reading):
    case, _ = site
    gauge = case.gauges[-1]
    _, path = files(case, f"day,{gauge.name} {heading}", DAYS, reading(case.ground.water_level, gauge.at[1]))
    (record,), said = records(site, path)
    assert (record.column, record.values) == (f"{gauge.name}.excess_pressure_kPa", pytest.approx(EXCESS))
    assert ("Check the datum" in said) == ("excess" not in heading)


def test_a_tip_that_sinks_gains_hydrostatic_pressure(site, files):
    case, _ = site
    sunk = terzaghi(1000, 3e-4, DAYS)[0]  # the top drains, so its pressure is that of the water over it
    _, path = files(case, "day,top pore pressure (kPa)", DAYS, 9.81 * sunk)
    (record,), _ = records(site, path)
    assert record.values == pytest.approx(0, abs=0.1)


def test_levels_on_another_datum_are_not_fitted(site, files):
    case, _ = site
    heading, levels = f"{case.gauges[-1].name} piezometric level (m)", 100 + EXCESS / 9.81
    _, path = files(case, f"day,top.settlement_m,{heading}", DAYS, terzaghi(1000, 3e-4, DAYS)[0], levels)
    (record,), said = records(site, path)
    assert record.is_plate and "left out" in said
    with pytest.raises(InputError, match="datum"):
        records(site, files(case, f"day,{heading}", DAYS, levels)[1])
