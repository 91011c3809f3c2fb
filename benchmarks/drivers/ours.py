"""The job in softsettle."""

import numpy as np

from benchmarks.drivers.job import Answers
from benchmarks.programs import TODAY
from benchmarks.timing import scratch_folder, write_case

COLUMNS = ("centre.settlement_m", "piezometer.excess_pressure_kPa")


def run(job, repeats=1, program=TODAY):
    with scratch_folder() as folder:
        timing = program(
            "run", write_case(job.tables, folder), "--out", folder, "--no-report", repeats=repeats
        )
        history = np.genfromtxt(
            folder / "history.csv", delimiter=",", names=True, deletechars="", encoding="utf-8-sig"
        )
    return timing, answers_in(history, job)


def answers_in(history, job):
    return Answers(*(np.interp(job.report_days, history["day"], history[name]) for name in COLUMNS))
