"""Many independent calls of one task, on this machine's cores or on a dask cluster."""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from functools import cache
from typing import TYPE_CHECKING, Generic, Self, TypeVar

from threadpoolctl import threadpool_limits

from softsettle.errors import InputError, WorkersLost

if TYPE_CHECKING:
    from softsettle.parallel.cluster import Cluster
    from softsettle.parallel.pool import Pool

Item = TypeVar("Item")
Answer = TypeVar("Answer")

MAX_JOBS = 1024
_POOL_ATTEMPTS = 3


def usable_cores() -> int:
    """The cores that this process may use, within its CPU affinity and its container's quota."""
    from joblib import cpu_count

    return int(cpu_count())


class Workers(Generic[Item, Answer]):
    """Calls `task(item)` for many items at once. Use it in a `with` block, for any number of batches.

    `task` goes to each worker once, so let it carry whatever the items share. It, the items and the
    answers must be picklable. A worker is a new process, which has nothing of this one but the task.
    An exception in the task is raised again here. If this process `joins_in` it is one of the `jobs`, which
    saves the start of a worker. It then calls `meanwhile` once, after the workers have their first items and
    before it takes one itself.
    """

    def __init__(
        self,
        task: Callable[[Item], Answer],
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        joins_in: bool = False,
        meanwhile: Callable[[], object] = lambda: None,
    ) -> None:
        if jobs is not None and not 1 <= jobs <= MAX_JOBS:
            raise InputError(f"jobs = {jobs}: give 1 to {MAX_JOBS}, or leave it out to use every core")
        self._task, self._joins_in, self._meanwhile = task, joins_in, cache(meanwhile)
        # A daemon, such as a worker of the caller's own pool, may start no processes.
        self._jobs = 1 if multiprocessing.current_process().daemon else jobs or usable_cores()
        self._pool: Pool | None = None
        self._cluster: Cluster | None = None
        if scheduler is not None:
            from softsettle.parallel import cluster

            self._cluster = cluster.Cluster(scheduler, task)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._close_pool()
        if self._cluster:
            self._cluster.close()

    def as_they_end(self, items: Iterable[Item]) -> Iterator[tuple[int, Answer]]:
        """Each item's position and answer, in the order in which they end."""
        waiting = dict(enumerate(items))
        if self._cluster:
            yield from self._cluster.as_they_end(waiting)
        elif min(self._jobs, len(waiting)) <= 1:
            yield from ((index, self._here(item)) for index, item in waiting.items())
        else:
            yield from self._on_pool(waiting)

    def map(self, items: Iterable[Item]) -> list[Answer]:
        """The answers in the order of the items."""
        answers = dict(self.as_they_end(items))
        return [answers[index] for index in range(len(answers))]

    def _here(self, item: Item) -> Answer:
        with threadpool_limits(1):
            return self._task(item)

    def _beside_the_pool(self, item: Item) -> Answer:
        self._meanwhile()
        return self._here(item)

    def _on_pool(self, waiting: dict[int, Item]) -> Iterator[tuple[int, Answer]]:
        from softsettle.parallel.pool import Pool

        size = min(self._jobs, len(waiting)) - self._joins_in
        here = self._beside_the_pool if self._joins_in else None
        if self._pool and self._pool.size < size:
            self._close_pool()
        for _ in range(_POOL_ATTEMPTS):
            self._pool = self._pool or Pool(self._task, size)
            try:
                for index, answer in self._pool.as_they_end(waiting, here):
                    del waiting[index]
                    yield index, answer
                return
            except BrokenExecutor:
                self._close_pool()
        raise WorkersLost(
            f"Worker processes died {_POOL_ATTEMPTS} times, most likely for lack of memory; use fewer --jobs."
        )

    def _close_pool(self) -> None:
        if self._pool:
            self._pool.close()
        self._pool = None
