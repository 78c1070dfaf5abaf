"""One worker process, which answers questions until it is ended."""

import multiprocessing
import os
import signal
import traceback
from contextlib import suppress
from http import HTTPStatus
from importlib import import_module
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any

from mixbounds.server.questions import Answer, Question

_PRELOADED = [
    "mixbounds.server.answers",
    "mixbounds.plots.power_check",
    "mixbounds.plots.sample_size",
    "matplotlib.backends.backend_svg",
]
_MOST_ANSWERS = 2000
"""A worker is replaced after this many, which bounds what its caches can hold."""
_LONGEST_START, _GRACE = 60, 5
_FAILED = Answer.refusal(
    HTTPStatus.INTERNAL_SERVER_ERROR, "The calculation failed; the fault is ours."
)
DIED = Answer.refusal(
    HTTPStatus.INTERNAL_SERVER_ERROR, "The calculation's process died, perhaps for lack of memory."
)


def _work(connection: Connection, seconds: float, niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends its workers itself
    if hasattr(os, "nice"):
        os.nice(niceness)
    for module in _PRELOADED:
        import_module(module)
    from mixbounds.server.answers import answer  # the server itself has no use for its imports

    alarm = getattr(signal, "alarm", lambda seconds: 0)  # in case the server is killed outright
    with suppress(EOFError, OSError):
        connection.send("ready")
        while True:
            question = connection.recv()
            connection.send("received")
            alarm(int(seconds) + _GRACE)
            try:
                found = answer(question)
            except Exception:
                traceback.print_exc()
                found = _FAILED
            alarm(0)
            connection.send(found)


def _processes() -> Any:
    """Where it can, a worker is forked from one that has the imports, so replacing it is cheap."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    # A new process inherits this thread's mask, so Ctrl-C cannot break into its imports. The
    # tracker comes first, because starting it lifts the mask.
    resource_tracker.ensure_running()
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    return context


class Worker:
    """Making one and asking it both block, so they are for a thread other than the main one."""

    def __init__(self, seconds: float, niceness: int) -> None:
        """Raises EOFError or OSError if the process does not start."""
        context = _processes()
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs, seconds, niceness), daemon=True)
        with theirs:
            self._process.start()
        self._answers = 0
        if not self._connection.poll(_LONGEST_START):
            self.end()
        self._connection.recv()

    @property
    def is_spent(self) -> bool:
        return self._answers >= _MOST_ANSWERS

    def ask(self, question: Question) -> Answer | None:
        """None if the process was dead already, so that the question is not to blame."""
        received = None
        try:
            self._connection.send(question)
            received = self._connection.recv()
            self._answers += 1
            return self._connection.recv()
        except (EOFError, OSError):
            self._answers = _MOST_ANSWERS
            return DIED if received else None

    def end(self) -> None:
        # Not Process.kill, which does nothing once the process that forked this one has died.
        with suppress(OSError):
            if self._process.exitcode in (None, 255):
                os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        self._process.join(_GRACE)
