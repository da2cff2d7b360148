"""A Dask cluster as a joblib back end."""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from joblib import ParallelBackendBase

from yard_env.base.errors import InputError, YardError, require_extra

_CONNECT_SECONDS = 10


class _ClusterBackend(ParallelBackendBase):
    """Hands every task to the scheduler.

    joblib's own Dask back end works in the calling process while the cluster has a single thread, gives up
    while it has none, and waits for ever on a task that the scheduler has given up.
    """

    supports_retrieve_callback = True

    def __init__(self, client: Any) -> None:
        super().__init__(nesting_level=0)
        self._client = client

    def effective_n_jobs(self, n_jobs: int) -> int:
        return 2  # Anything but 1, which means "here": the scheduler shares out the work.

    def submit(self, func: Callable[[], Any], callback: Callable[[Any], None] | None = None) -> Any:
        future = self._client.submit(func, pure=False)
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, future: Any) -> Any:
        return future.result()


@contextmanager
def connect(address: str) -> Iterator[ParallelBackendBase]:
    """The back end for the scheduler at `address`. Leaving the block cancels what is unfinished."""
    require_extra("cluster", "running on a cluster", "distributed")
    from distributed import Client, KilledWorker

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) if address.strip() else None
    except (OSError, ValueError):
        client = None
    if client is None:
        raise InputError(
            f"scheduler: no Dask scheduler answers at {address!r}; start one, and give its tcp://HOST:PORT"
        )
    with client:
        if not client.nthreads():
            print(f"Waiting for a worker to join {address}", file=sys.stderr)
        try:
            yield _ClusterBackend(client)
        except (CancelledError, KilledWorker) as error:
            raise YardError(f"the cluster at {address} gave up a task ({error}); run this again") from None
