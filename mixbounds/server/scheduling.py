"""Who is answered when, so that one visitor's heavy question does not stop the others.

A question that is usually quick goes to a pool of its own. If it proves slow after all, it is
ended there and starts again in the pool for slow ones, which runs at a lower priority and where
no visitor may hold every worker.
"""

import os
from collections import OrderedDict
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import replace
from http import HTTPStatus

from mixbounds.server.answers import Answer
from mixbounds.server.pool import Limits, Pool
from mixbounds.server.questions import Question

_CORES = os.cpu_count() or 1
QUICK = Limits(workers=min(max(_CORES, 2), 4), waiting=128, seconds=2)
SLOW = Limits(workers=min(max(_CORES, 3), 8), waiting=64, seconds=60, niceness=10, spared=1)
_KEPT_BYTES = 32 * 2**20


class Scheduler:
    def __init__(self, quick: Limits, slow: Limits) -> None:
        self._quick, self._slow = Pool(quick), Pool(slow)
        self._kept: OrderedDict[Question, Answer] = OrderedDict()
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
            self._kept.move_to_end(question)
            return self._kept[question]
        command = replace(question, form="output", wanted="")
        known = replace(question, known=self._kept[command].body if command in self._kept else None)
        found = await self._quick.ask(known, visitor) if question.is_quick else None
        found = found or await self._slow.ask(known, visitor)
        if not found:
            limit = f"This takes longer than the server's limit of {self._slow.limits.seconds:g} s"
            advice = f"{limit}. It has none on the command line"
            error = f"{advice}: {question.command_line}"
            return Answer.refusal(HTTPStatus.GATEWAY_TIMEOUT, error, problem=f"{advice}.")
        if found.status is HTTPStatus.OK:
            self._keep(question, Answer(found.body))
        if found.output:
            self._keep(command, Answer(found.output))
        return found

    def _keep(self, question: Question, found: Answer) -> None:
        """A class that follows one link asks the same questions, and a figure follows its text."""
        if question in self._kept:
            return
        self._kept[question] = found
        self._kept_bytes += _size(question, found)
        while self._kept_bytes > _KEPT_BYTES:
            self._kept_bytes -= _size(*self._kept.popitem(last=False))


def _size(question: Question, found: Answer) -> int:
    return len(found.body) + len(question.command_line)
