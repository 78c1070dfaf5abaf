"""Giving a share of a command's work to a second process."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

Result = TypeVar("Result")


@contextmanager
def started(work: Callable[[], Result], aside: bool = True) -> Iterator[Callable[[], Result]]:
    """The function that gives the work's result. Another process may be at it meanwhile."""
    if not aside or multiprocessing.current_process().daemon:  # as the calculator's workers are
        yield work
        return
    context, quiet = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(1, context, signal.signal, quiet) as pool:
        try:
            yield pool.submit(work).result
        except BrokenProcessPool:
            raise ChildProcessError("the process that had a share of the work has died") from None
        except BaseException:  # its result is no longer wanted, so do not wait for it
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
            raise
