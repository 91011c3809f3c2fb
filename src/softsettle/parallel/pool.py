"""Worker processes on this machine. Loky starts each afresh, without running the user's script again."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import tempfile
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import cloudpickle
from joblib.externals.loky import ProcessPoolExecutor

from softsettle.parallel.memory import keep_freed_arrays, seldom_look_for_cycles

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_MOST_QUEUEING_SECONDS = 2.0
_task: Callable[[Any], Any]


class Pool(ExitStack):
    """`size` processes that call `task`. They end at once when the pool is closed or this process dies."""

    def __init__(self, task: Callable[[Any], Any], size: int) -> None:
        super().__init__()
        self.size = size
        # A large task would fill the pipe to each new worker, so that they could only start one by one.
        task_file = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="softsettle-")), "task")
        task_file.write_bytes(cloudpickle.dumps(task))
        # Nothing is ever sent. The workers see the pipe close when this process dies.
        listening, _ = map(self.enter_context, multiprocessing.Pipe(duplex=False))
        # Loky replaces a worker that has grown by 300 MB, and warns of a leak, though nothing is lost.
        self.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "A worker stopped while some jobs", UserWarning)
        self._executor = ProcessPoolExecutor(
            size, initializer=_start_worker, initargs=(task_file, listening), env=_ONE_THREAD
        )
        self.callback(self._executor.shutdown, kill_workers=True)
        self.callback(self._finish_queueing)

    def as_they_end(
        self, items: dict[int, Any], here: Callable[[Any], Any] | None = None
    ) -> Iterator[tuple[int, Any]]:
        """Each item's key and answer. Raises BrokenExecutor if a worker dies.

        With a task to call `here`, this process takes its share of the items, and the last one.
        """
        waiting = deque(items.items())
        begun: dict[Future[Any], int] = {}
        while waiting or begun:
            # Each worker has one item in hand and one ready, which is as many as loky queues at once.
            while len(waiting) > bool(here) and len(begun) < 2 * self.size:
                key, item = waiting.popleft()
                begun[self._executor.submit(_call, item)] = key
            ended = wait(begun, 0 if here and waiting else None, FIRST_COMPLETED).done
            for future in ended:
                yield begun.pop(future), future.result()
            if here and waiting and not ended:
                key, item = waiting.popleft()
                yield key, here(item)

    def _finish_queueing(self) -> None:
        """Loky prints a traceback if it kills its workers while it still has an item to queue for them.

        It queues in order, so all are queued once one more, which does nothing, counts as running.
        """
        with suppress(BrokenExecutor):
            last, limit = self._executor.submit(int), time.monotonic() + _MOST_QUEUEING_SECONDS
            while not (last.running() or last.done()) and time.monotonic() < limit:
                time.sleep(0.001)


def _start_worker(task_file: Path, listening: Connection) -> None:
    global _task
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and ends its workers
    threading.Thread(target=_end_with_parent, args=(listening,), daemon=True).start()
    keep_freed_arrays(40)
    seldom_look_for_cycles()
    _task = pickle.loads(task_file.read_bytes())


def _end_with_parent(listening: Connection) -> None:
    try:
        listening.poll(None)
    finally:
        os._exit(1)  # the only way for one thread to end a process whose main thread is busy


def _call(item: Any) -> Any:
    return _task(item)
