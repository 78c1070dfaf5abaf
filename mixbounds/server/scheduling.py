"""Who is answered when, so that one visitor's heavy question does not stop the others.

A question that is usually quick goes to a pool of its own. If it proves slow after all, it is
ended there and starts again in the pool for slow ones, which runs at a lower priority and where
no visitor may hold every worker.
"""

import asyncio
import os
from collections.abc import AsyncIterator, Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field, replace
from http import HTTPStatus
from typing import Any

from mixbounds.server.questions import Answer, Question
from mixbounds.server.workers import DIED, Worker

_KEPT_BYTES = 32 * 2**20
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


_CORES = os.cpu_count() or 1
QUICK = Limits(workers=min(max(_CORES, 2), 4), waiting=128, seconds=2)
SLOW = Limits(workers=min(max(_CORES, 3), 8), waiting=64, seconds=60, niceness=10, spared=1)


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
    """A few workers and their queue, of which each visitor gets a share. For one event loop."""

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


class Scheduler:
    def __init__(self, quick: Limits, slow: Limits) -> None:
        self._quick, self._slow = Pool(quick), Pool(slow)
        self._kept: dict[Question, bytes] = {}  # the one that was used last comes last
        self._kept_bytes = 0

    @asynccontextmanager
    async def running(self, app: object) -> AsyncIterator[None]:
        try:
            self._quick.fill()
            self._slow.fill()
            yield
        finally:
            self._quick.close()
            self._slow.close()

    async def ask(self, question: Question, visitor: str) -> Answer:
        if question in self._kept:
            self._kept[question] = self._kept.pop(question)
            return Answer(self._kept[question])
        command = replace(question, form="output", wanted="")
        known = replace(question, known=self._kept.get(command))
        found = await self._quick.ask(known, visitor) if question.is_quick else None
        found = found or await self._slow.ask(known, visitor)
        if not found:
            limit = f"This takes longer than the server's limit of {self._slow.limits.seconds:g} s"
            advice = f"{limit}. It has none on the command line"
            error = f"{advice}: {question.command_line}"
            return Answer.refusal(HTTPStatus.GATEWAY_TIMEOUT, error, problem=f"{advice}.")
        if found.status is HTTPStatus.OK:
            self._keep(question, found.body)
        if found.output:
            self._keep(command, found.output)
        return found

    def _keep(self, question: Question, body: bytes) -> None:
        """A class that follows one link asks the same questions, and a figure follows its text."""
        if question not in self._kept:
            self._kept[question] = body
            self._kept_bytes += len(body) + len(question.command_line)
        while self._kept_bytes > _KEPT_BYTES:
            oldest = next(iter(self._kept))
            self._kept_bytes -= len(self._kept.pop(oldest)) + len(oldest.command_line)
