"""Public data files, which the repository does not hold."""

import os
from pathlib import Path

from verification.check import ROOT

VARIABLE = "SOFTSETTLE_DATA"
PLATE, OEDOMETERS = "field/tutorial3_plate.csv", "lab/bro_steps.csv"
ISOTACHE = "benchmarks/isotache_results.csv"
ORIGINS = {
    ISOTACHE: (
        "Benchmarks and tutorials of Deltares' D-Settlement 23.2, by the names in the rows below: "
        "`tests/test_data/dsettlement/` in [GEOLib](https://github.com/Deltares/GEOLib) (MIT licence)",
        "Its settlements, as `case`, `day` and `dsettlement_m`. Beside it, their inputs as "
        "`isotache_layers.csv` and `isotache_loads.csv`, with the columns that `verification/creep.py` reads",
    ),
    PLATE: (
        "Tutorial 3 of Deltares' D-Settlement: `tests/test_data/dsettlement/tutorials/Tutorial-3.txt` in "
        "[GEOLib](https://github.com/Deltares/GEOLib) (MIT licence)",
        "Its 43 readings, as the columns `day` and `settlement_m`",
    ),
    OEDOMETERS: (
        "Seven oedometer tests in boreholes BHR000000377186, BHR000000380390 and BHR000000380415 of the "
        "Dutch subsurface registry (BRO): `test/fixtures/bhr-gt/` in "
        "[bro-xml-parser-ts](https://github.com/bedrock-engineer/bro-xml-parser-ts) (Apache 2.0)",
        "A row for each step, with `test`, `stress_kPa` and `reported_strain_24h_pct`. Beside it, each "
        "test's logged series as `<test>.csv`, with `step`, `stress_kPa`, `time_s` and cumulative "
        "`strain_pct`. A test is named by its borehole and top depth, as in the rows below",
    ),
}


class DataAbsent(Exception):
    pass


def public_data(name: str) -> Path:
    """A file in the folder that SOFTSETTLE_DATA names, or by default in one beside the checkout."""
    named = os.environ.get(VARIABLE)
    folder = Path(named).expanduser() if named else ROOT.parent / "shared" / "data"
    if named and not folder.is_dir():
        raise NotADirectoryError(f"{VARIABLE} is {named}, which is not a folder; correct it or unset it")
    if not (folder / name).exists():
        raise DataAbsent(f"the public data file {name} is absent; set {VARIABLE} to the folder that has it")
    return folder / name


def needs(name: str):
    """Marks a function of checks that reads this file of ORIGINS. No other function may read one."""
    if name not in ORIGINS:
        raise KeyError(f"say in ORIGINS where {name} comes from")

    def mark(function):
        function.needs = name
        return function

    return mark


def file_needed(function) -> str | None:
    return getattr(function, "needs", None)
