"""A few workers and their queue, of which each visitor gets a share."""

import asyncio
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Any

from mixbounds.server.answers import Answer
from mixbounds.server.questions import Question
from mixbounds.server.workers import DIED, Worker

_PATIENCE = 2
"""Seconds for which abandoned work may run on. Ending it loses the worker's caches."""
_STARTS_TRIED = 3
_BUSY = Answer.refusal(HTTPStatus.SERVICE_UNAVAILABLE, "The server is busy; try again soon.")


@dataclass(frozen=True)
class Limits:
    """A `niceness` above 0 makes workers give way. No visitor may take the `spared` last ones."""

    workers: int
    waiting: int
    seconds: float
    niceness: int = 0
    spared: int = 0


@dataclass(eq=False)
class _Job:
    """Its `place` is the number of questions that its visitor had open when it came."""

    question: Question
    visitor: str
    place: int
    answer: "asyncio.Future[Answer | None]" = field(default_factory=asyncio.Future)
    running: bool = False

    def settle(self, found: Answer | None) -> None:
        if not self.answer.done():
            self.answer.set_result(found)


class Pool:
    """Use it from one event loop."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._threads = ThreadPoolExecutor(limits.workers)
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []
        self._vacancies = limits.workers
        self._jobs: list[_Job] = []
        self._tasks: set[asyncio.Task[None]] = set()

    def fill(self) -> None:
        """Start the workers that are missing, without waiting for them."""
        for _ in range(self._vacancies):
            self._keep(self._add_worker())
        self._vacancies = 0

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        for worker in list(self._workers):
            worker.end()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:  # now with any that a thread was still starting
            worker.end()

    async def ask(self, question: Question, visitor: str) -> Answer | None:
        """None once the work itself has taken too long."""
        place = sum(job.visitor == visitor and not job.answer.done() for job in self._jobs)
        self._jobs.append(job := _Job(question, visitor, place))
        self.fill()
        self._dispatch()
        for last in self._queue()[self.limits.waiting :]:
            last.settle(_BUSY)
        return await job.answer

    def _queue(self) -> list[_Job]:
        """Everyone's first question goes before anyone's second, and then text before figures."""
        self._jobs = [job for job in self._jobs if job.running or not job.answer.done()]
        waiting = (job for job in self._jobs if not job.running)
        return sorted(waiting, key=lambda job: (job.place, job.question.is_figure))

    def _dispatch(self) -> None:
        for job in self._queue():
            if not self._idle:
                return
            held = sum(other.running and other.visitor == job.visitor for other in self._jobs)
            if held < self.limits.workers - self.limits.spared:
                job.running = True
                # The worker that was used last has the warmest caches.
                self._keep(self._run(self._idle.pop(), job))

    async def _run(self, worker: Worker, job: _Job) -> None:
        work = asyncio.wrap_future(self._threads.submit(worker.ask, job.question))
        await asyncio.wait([work], timeout=min(_PATIENCE, self.limits.seconds))
        if not work.done():
            rest = self.limits.seconds - _PATIENCE
            await asyncio.wait([work, job.answer], timeout=rest, return_when="FIRST_COMPLETED")
        job.running = False
        if not work.done():
            job.settle(None)
        elif found := work.result():  # or else the job is back in the queue
            job.settle(found)
        if work.done() and not worker.is_spent:
            self._idle.append(worker)
        else:
            worker.end()
            self._workers.discard(worker)
            self._keep(self._add_worker())
        self._dispatch()

    async def _add_worker(self) -> None:
        def start() -> Worker:
            self._workers.add(worker := Worker(self.limits.seconds, self.limits.niceness))
            return worker

        for _ in range(_STARTS_TRIED):
            with suppress(EOFError, OSError):
                self._idle.append(await asyncio.wrap_future(self._threads.submit(start)))
                self._dispatch()
                return
        self._vacancies += 1  # the next question tries again
        if self._vacancies == self.limits.workers:
            for job in self._queue():
                job.settle(DIED)

    def _keep(self, work: Coroutine[Any, Any, None]) -> None:
        """The event loop holds only weak references to its tasks."""
        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self._tasks.discard)
