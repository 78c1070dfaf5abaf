"""Running independent tasks here, in worker processes or on a cluster, with the same results."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from typing import Any, TypeVar

from bounds.inputs import read_integer
from bounds.progress import Progress

Result = TypeVar("Result")
Task = tuple[Any, ...]
MAX_JOBS = 256
_MOST_THREADS = 4


def read_jobs(value: object) -> int | None:
    """None leaves the choice to an enclosing `joblib.parallel_config`, and otherwise means 1."""
    return None if value is None else read_integer("jobs", value, 1, MAX_JOBS)


def run_all(
    function: Callable[..., Result],
    tasks: Sequence[Task],
    jobs: int | None = None,
    progress: Progress | None = None,
    *,
    threads: bool = False,
) -> Iterator[Result]:
    """`function(*task)` for each task, in order. A task must carry its own seed.

    With `threads`, and no choice of `jobs`, tasks that are mostly numpy's work share the cores.
    Raises ChildProcessError if a worker process dies.
    """
    for done, result in enumerate(_results(function, tasks, jobs, threads), 1):
        if progress:
            progress(done, len(tasks))
        yield result


def _results(
    function: Callable[..., Result], tasks: Sequence[Task], jobs: int | None, threads: bool
) -> Iterator[Result]:
    unchosen = jobs is None and "joblib" not in sys.modules
    if jobs == 1 or len(tasks) < 2 or (unchosen and not threads):
        yield from (function(*task) for task in tasks)
    elif unchosen:
        with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
            yield from pool.map(lambda task: function(*task), tasks)
    else:
        from joblib import Parallel, delayed

        workers = Parallel(jobs and min(jobs, len(tasks)), return_as="generator")
        try:
            yield from workers(delayed(function)(*task) for task in tasks)
        except BrokenExecutor as error:
            problem = "a worker process died, perhaps for lack of memory; try again with fewer jobs"
            raise ChildProcessError(problem) from error
