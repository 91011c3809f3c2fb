"""A script with no `__main__` guard runs a study and a fit on new processes, and finds nothing changed."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from support import TEST_CASES

from softsettle.io.writer import case_to_toml
from verification.fit import terzaghi
from verification.jobs import column, elastic

# What another library does as it is imported is its own affair, so those are imported first.
SCRIPT = """
import ctypes, gc, json, logging, multiprocessing, os, signal, sys, warnings
import filelock, h5py, jinja2, joblib, matplotlib.figure, numba, numpy, pint, pydantic, threadpoolctl
import scipy.interpolate, scipy.linalg, scipy.optimize, scipy.sparse.linalg, scipy.special

def settings():
    return {
        "environment": dict(os.environ),
        "folder": os.getcwd(),
        "gc": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()),
        "signals": [signal.getsignal(number) for number in signal.valid_signals()],
        "warnings": list(warnings.filters),
        "logging": [(log.level, log.handlers[:]) for log in map(logging.getLogger, ("", "softsettle"))],
        "matplotlib": dict(dict.items(matplotlib.rcParams)),
        "pyplot": "matplotlib.pyplot" in sys.modules,
        "pint": pint.get_application_registry().get(),
        "threads": {pool["filepath"]: pool["num_threads"] for pool in threadpoolctl.threadpool_info()},
        "numpy": (numpy.geterr(), numpy.get_printoptions()),
        "stand-ins": [
            name for name, part in vars(numpy).items()
            if isinstance(part, type(numpy)) and sys.modules.get(part.__name__) is not part
        ],
        "start method": multiprocessing.get_start_method(allow_none=True),
        "children": multiprocessing.active_children(),
        "streams": [(stream, stream.errors) for stream in (sys.stdout, sys.stderr)],
    }

looked_up, started = set(), []
def watch(event, arguments):
    if event == "ctypes.dlsym":
        looked_up.add(arguments[1])
    elif event == "os.fork":
        started.append("fork")
sys.addaudithook(watch)
matplotlib.rcParams["font.size"] = 14
threadpoolctl.threadpool_limits(2)
before = settings()

import softsettle as ss
from softsettle.cli import main
from softsettle.report.run import write_run_report

def count_workers(*_):
    workers[-1] = max(workers[-1], len(multiprocessing.active_children()))

workers = [0]
shed = ss.load_case(sys.argv[1])
shed = shed.replace(design=shed.design.replace(pile_length=0, life="3 years"))
designs = ss.design(shed, folder="study", jobs=2, progress=count_workers).designs
workers.append(0)
fitted = ss.fit(ss.load_case("site.toml"), "plates.csv", jobs=2, progress=count_workers)
write_run_report(ss.run(fitted.case), "report.html")
try:
    main(["check", "site.toml"])
except SystemExit:
    pass
after = settings()
print(json.dumps({
    "changed": {name: str([before[name], after[name]]) for name in before if before[name] != after[name]},
    "forked or tuned": [*started, *looked_up & {"mallopt"}],
    "workers": workers,
    "designs": [designs, ss.design(shed, jobs=1).designs],
    "E": fitted.case.materials["soil0"].E,
}))
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("script")
    tables = {"mesh": {"cells": [1, 6]}, "fit": {"vary": ["soil0.E", "soil0.k"]}}
    case = column([(4, elastic(1000, k=3e-4))], [[0, 100]], [300, 4000], depths=[4], **tables)
    days = np.arange(50.0, 2001, 50)
    rows = [f"{day},{value}" for day, value in zip(days, terzaghi(700, 4.5e-4, days)[0], strict=True)]
    (folder / "site.toml").write_text(case_to_toml(case))
    (folder / "plates.csv").write_text("\n".join(["day,top.settlement_m", *rows]))
    (folder / "script.py").write_text(SCRIPT)
    environment = {name: value for name, value in os.environ.items() if name != "OPENBLAS_NUM_THREADS"}
    command = [sys.executable, "script.py", TEST_CASES / "small_study.toml"]
    ended = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert ended.returncode == 0 and "Traceback" not in ended.stderr, ended.stderr
    return json.loads(ended.stdout.splitlines()[-1])


def test_a_study_and_a_fit_run_on_spawned_processes(seen):
    assert seen["workers"] == [1, 2]  # in a study, the calling process is one of the two jobs
    on_workers, alone = seen["designs"]
    assert on_workers == alone
    assert seen["E"] == pytest.approx(700, rel=0.02)


def test_nothing_global_changes(seen):
    assert (seen["changed"], seen["forked or tuned"]) == ({}, [])
