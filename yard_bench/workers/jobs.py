"""Many independent tasks through joblib: in this process, in local ones, or on a Dask cluster."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing
from typing import Any, TypeVar

from yard_bench.workers.orphans import end_with
from yard_env.base.arguments import plain
from yard_env.base.errors import InputError, YardError

Task = TypeVar("Task")
Result = TypeVar("Result")

MAX_JOBS = 1024
_ATTEMPTS = 3
_IDLE_SECONDS = 10


def run_jobs(
    function: Callable[[Task], Result], tasks: Iterable[Task], *, jobs: int = 1, scheduler: str | None = None
) -> Generator[Result, None, None]:
    """Yield `function(task)` once for each task, in the order in which they finish.

    `jobs` is the number of local processes, or -1 for one a core. With `scheduler`, the address of a Dask
    scheduler, its workers do the work instead. A task whose worker is lost is run again, so it must be safe
    to repeat. An error in a task is raised here.
    """
    if not isinstance(jobs := plain(jobs), int) or not (jobs == -1 or 1 <= jobs <= MAX_JOBS):
        raise InputError(f"jobs: found {jobs!r}; give 1 to {MAX_JOBS}, or -1 for one a core")
    waiting = dict(enumerate(tasks))
    if scheduler is not None:
        from yard_bench.workers.cluster import connect

        with connect(scheduler) as backend:
            yield from _drain(function, waiting, backend=backend, n_jobs=-1, pre_dispatch="all")
    elif jobs == 1 or len(waiting) <= 1:
        yield from map(function, waiting.values())
    else:
        yield from _run_locally(function, waiting, min(jobs, len(waiting)))


def _run_locally(function: Callable[[Task], Result], waiting: dict[int, Task], jobs: int) -> Iterator[Result]:
    from joblib.parallel import LokyBackend

    # A worker's libraries get one thread, not its share of the cores. Its children see what the user has set.
    backend = LokyBackend(inner_max_num_threads=1)
    chosen = {name: os.environ[name] for name in backend.MAX_NUM_THREADS_VARS if name in os.environ}
    options = {"idle_worker_timeout": _IDLE_SECONDS, "initializer": _begin, "initargs": (os.getpid(), chosen)}
    fruitless = 0
    while waiting:
        before = len(waiting)
        try:
            yield from _drain(function, waiting, backend=backend, n_jobs=jobs, **options)
        except BrokenExecutor:  # joblib gives up the whole pool when one process dies.
            fruitless = fruitless + 1 if len(waiting) == before else 0
            if fruitless == _ATTEMPTS:
                raise YardError("the worker processes keep dying; free memory, or use fewer jobs") from None


def _begin(parent: int, variables: dict[str, str]) -> None:
    end_with(parent)
    os.environ.update(variables)


def _drain(function: Callable[[Task], Result], waiting: dict[int, Task], **options: Any) -> Iterator[Result]:
    """Run the waiting tasks, and take each out of `waiting` as its result arrives."""
    from joblib import Parallel, delayed

    calls = [delayed(_numbered)(function, number, task) for number, task in waiting.items()]
    with closing(Parallel(return_as="generator_unordered", batch_size=1, **options)(calls)) as results:
        for number, result in results:
            del waiting[number]
            yield result


def _numbered(function: Callable[[Task], Result], number: int, task: Task) -> tuple[int, Result]:
    return number, function(task)
