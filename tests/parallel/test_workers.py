import multiprocessing
import os
import signal
import subprocess
import sys
from functools import partial

import pytest
from threadpoolctl import threadpool_info

from softsettle.errors import InputError, WorkersLost
from softsettle.parallel.workers import Workers, usable_cores

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

SCRIPT_WITH_NO_MAIN_GUARD = """
import os, sys, time
from softsettle.parallel import workers
workers.CAN_FORK = workers.CAN_FORK and sys.argv[1] == "fork"

def task(seconds):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(seconds)

with workers.Workers(task, jobs=2) as pool:
    pool.map([60, 60, 60])
"""


@pytest.mark.parametrize("jobs", [1, 3])
def test_batches_come_back_in_order(jobs):
    with Workers(partial(pow, 2), jobs=jobs) as workers:
        assert workers.map([5, 1]) == [32, 2]
        assert workers.map(range(8)) == [2**n for n in range(8)]
        assert workers.map([]) == []


def test_work_runs_in_other_processes_with_one_blas_thread():
    def where(_):
        return os.getpid(), max((pool["num_threads"] for pool in threadpool_info()), default=1)

    with Workers(where, jobs=2) as workers:
        processes, threads = zip(*workers.map(range(4)), strict=True)
    assert os.getpid() not in processes
    assert set(threads) == {1}


def test_an_error_in_the_task_reaches_the_caller():
    with Workers(lambda x: 1 / x, jobs=2) as workers, pytest.raises(ZeroDivisionError):
        workers.map([1, 0, 2])


def test_the_items_of_a_worker_that_dies_are_done_again(tmp_path):
    def dies_once(item):
        if item == 3 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(9)
        return item

    with Workers(dies_once, jobs=2) as workers:
        assert sorted(workers.as_they_end(range(6))) == [(n, n) for n in range(6)]


def test_workers_that_keep_dying_end_the_job_with_a_cure():
    with Workers(os._exit, jobs=2) as workers, pytest.raises(WorkersLost, match="--jobs"):
        workers.map([9, 9])


def test_no_jobs_is_refused():
    with pytest.raises(InputError, match="jobs = 0"):
        Workers(abs, jobs=0)


@pytest.mark.parametrize(
    ("name", "quota", "cores"),
    [("cpu.max", "max 100000", 8), ("cpu.max", "300000 100000", 3), ("cpu/cpu.cfs_quota_us", "300000", 3)],
)
def test_a_containers_quota_limits_the_cores(name, quota, cores, tmp_path, monkeypatch):
    (tmp_path / "cpu").mkdir()
    (tmp_path / name).write_text(quota)
    monkeypatch.setattr("softsettle.parallel.workers._CONTROL_GROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setattr("joblib.cpu_count", lambda: 3)
    assert usable_cores() == cores


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_one_allowed_core_starts_no_process():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        with Workers(lambda _: os.getpid()) as workers:
            assert set(workers.map(range(4))) == {os.getpid()}
    finally:
        os.sched_setaffinity(0, allowed)


@posix_only
@pytest.mark.parametrize("start", ["fork", "afresh"])
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_worker_outlives_its_parent(tmp_path, start, ending):
    (tmp_path / "script.py").write_text(SCRIPT_WITH_NO_MAIN_GUARD)
    command = [sys.executable, tmp_path / "script.py", start]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # A background job ignores Ctrl-C, and its children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as parent:
        busy = {int(parent.stdout.readline()) for _ in range(2)}
        parent.send_signal(getattr(signal, ending))
        # The pipe closes only when every process that holds it has ended.
        parent.communicate(timeout=20)
    assert len(busy) == 2
    assert parent.pid not in busy


def test_a_worker_of_the_callers_own_pool_does_the_work_itself(monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    with Workers(abs, jobs=2) as workers:
        assert workers.map([-1, -2, 3]) == [1, 2, 3]
