"""Calls of one task on a dask.distributed cluster. The workers need the package, but no shared disk."""

from __future__ import annotations

import logging
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from threadpoolctl import threadpool_limits

from softsettle.errors import InputError, WorkersLost
from softsettle.version import __version__

CONNECT_SECONDS = 10
_loaded = threading.local()


class Cluster:
    """A connection to the scheduler at `address`, which holds the task for its workers."""

    def __init__(self, address: str, task: Callable[[Any], Any]) -> None:
        try:
            import cloudpickle
            import distributed
        except ImportError:
            raise InputError('--scheduler needs dask: python -m pip install "softsettle[cluster]"') from None
        if not address.strip():
            raise InputError("--scheduler is empty; give the address that `dask scheduler` printed")
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            cure = "give the address that `dask scheduler` printed"
            raise InputError(f"--scheduler {address}: cannot connect ({error}); {cure}") from None
        if not self._client.nthreads():
            logging.getLogger("softsettle").warning("Waiting for a worker: run `dask worker %s`.", address)
        # Submitted, not scattered: the scheduler can then make it again if the worker that holds it dies.
        self._task = self._client.submit(bytes, cloudpickle.dumps(task), pure=False)

    def as_they_end(self, items: dict[int, Any]) -> Iterator[tuple[int, Any]]:
        """Each item's key and answer, in the order in which they end. Raises WorkersLost."""
        import distributed

        futures = {
            self._client.submit(_call, __version__, self._task, pickle.dumps(item), pure=False): index
            for index, item in items.items()
        }
        try:
            for future in distributed.as_completed(futures, loop=self._client.loop):
                yield futures.pop(future), future.result()
                future.release()
        except distributed.KilledWorker:
            raise WorkersLost(
                "One analysis killed several workers, most likely for lack of memory."
            ) from None
        except (CancelledError, OSError):
            raise WorkersLost("The connection to the scheduler was lost.") from None

    def close(self) -> None:
        """Disconnect. The scheduler and its workers go on running."""
        self._client.close()


def _call(version: str, pickled_task: bytes, pickled_item: bytes) -> Any:
    """Each thread of a worker unpacks its own copy of the task, once, so that none shares work arrays."""
    if version != __version__:
        raise InputError(f"A worker has softsettle {__version__}, not {version}; install the same on all.")
    if getattr(_loaded, "source", None) != pickled_task:
        _loaded.task, _loaded.source = pickle.loads(pickled_task), pickled_task
        threadpool_limits(1)
    return _loaded.task(pickle.loads(pickled_item))
