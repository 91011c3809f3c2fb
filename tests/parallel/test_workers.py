import multiprocessing
import os
import signal
import subprocess
import sys
import time
from functools import partial

import pytest
from threadpoolctl import threadpool_info

from softsettle.errors import InputError, WorkersLost
from softsettle.parallel.workers import Workers

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

SCRIPT_WITH_NO_MAIN_GUARD = """
import os, time
from softsettle.parallel import workers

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
        import scipy.linalg  # noqa: F401 - a library that the task loads late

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


def test_workers_are_new_processes_and_not_copies_of_this_one(monkeypatch):
    monkeypatch.setattr(os, "mark_of_the_parent", True, raising=False)
    with Workers(lambda _: hasattr(os, "mark_of_the_parent"), jobs=2) as workers:
        assert workers.map([1, 2]) == [False, False]


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_an_interrupt_just_after_an_item_is_handed_over_is_quiet(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), Workers(bytes, jobs=2) as workers:
        workers.map([1, 1])
        monkeypatch.setattr("softsettle.parallel.pool.wait", interrupt)
        workers.map([3_000_000] * 9)


def test_a_caller_that_stops_early_ends_busy_workers():
    """They are sending long answers, or would sleep for an hour."""

    def task(item):
        time.sleep(3600 * (item > 2))
        return bytes(20_000_000)

    before = set(multiprocessing.active_children())
    with Workers(task, jobs=2) as workers:
        next(workers.as_they_end(range(50)))
        assert len(set(multiprocessing.active_children()) - before) == 2
    assert set(multiprocessing.active_children()) <= before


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
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_worker_outlives_its_parent(tmp_path, ending):
    (tmp_path / "script.py").write_text(SCRIPT_WITH_NO_MAIN_GUARD)
    command = [sys.executable, tmp_path / "script.py"]
    with subprocess.Popen(
        command,
        env=os.environ | {"TMPDIR": str(tmp_path)},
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


def test_a_caller_that_joins_in_is_one_of_the_jobs():
    with Workers(lambda item: (item, os.getpid()), jobs=2, joins_in=True) as workers:
        items, processes = zip(*workers.map(range(6)), strict=True)
    assert items == tuple(range(6))
    assert os.getpid() in processes
    assert len(set(processes)) == 2


def test_a_caller_prepares_once_and_only_beside_workers():
    for jobs, expected in ((2, [os.getpid()]), (1, [])):
        calls = []
        with Workers(
            abs, jobs=jobs, joins_in=True, meanwhile=lambda to=calls: to.append(os.getpid())
        ) as workers:
            assert workers.map([-1, -2, -3]) + workers.map([-4, -5]) == [1, 2, 3, 4, 5]
        assert calls == expected


def test_a_worker_that_grows_is_replaced_with_no_warning(recwarn):
    kept = []

    def grow(mebibytes):
        kept.append(b"x" * (mebibytes << 20))
        time.sleep(1.1)  # loky looks at a worker's memory once a second
        return os.getpid()

    with Workers(grow, jobs=2) as workers:
        assert len(set(workers.map([0, 0, 320, 320, 320, 320, 320]))) > 2
    assert not recwarn
