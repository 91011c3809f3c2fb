"""The job in softsettle."""

import numpy as np

from benchmarks.drivers.job import Answers
from benchmarks.timing import run_case, scratch_folder

COLUMNS = ("centre.settlement_m", "piezometer.excess_pressure_kPa")


def run(job, repeats=1):
    with scratch_folder() as folder:
        timing = run_case(job.tables, folder, repeats)
        history = np.genfromtxt(
            folder / "history.csv", delimiter=",", names=True, deletechars="", encoding="utf-8-sig"
        )
    return timing, answers_in(history, job)


def answers_in(history, job):
    return Answers(*(np.interp(job.report_days, history["day"], history[name]) for name in COLUMNS))
