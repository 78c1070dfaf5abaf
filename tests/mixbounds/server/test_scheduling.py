"""The pools, with real processes. `ENDLESS` would run for many minutes."""

import asyncio
import json
import multiprocessing
import os
import signal

import pytest

from mixbounds.server import scheduling
from mixbounds.server import workers as processes
from mixbounds.server.questions import Question
from mixbounds.server.scheduling import Limits, Scheduler


def question(command, **options):
    return Question.read(command, [(name, str(it)) for name, it in options.items()], "api")


ENDLESS = question("power", n=10**18, eps=0.1, tau=1, replicates=10**8)
QUICK_KIND = question("calibrate", n=2)
SLOW_KIND = question("size", eps=0.25, tau=2, only="paper")


def workers():
    return {it.pid for it in multiprocessing.active_children() if "Loky" not in it.name}


async def until(condition):
    while not condition():
        await asyncio.sleep(0.01)


def with_scheduler(scenario, quick, slow, started=None):
    started = quick.workers + slow.workers if started is None else started

    async def run():
        scheduler = Scheduler(quick, slow)
        async with scheduler.running(None):
            await asyncio.wait_for(until(lambda: len(workers()) == started), 120)
            await asyncio.wait_for(scenario(scheduler), 120)

    asyncio.run(run())
    assert not workers()


def test_the_time_limit_ends_the_process_and_names_the_command():
    async def scenario(scheduler):
        before = workers()
        found = await scheduler.ask(ENDLESS, "first")
        assert found.status == 504
        assert "mixbounds power --n" in json.loads(found.body)["error"]
        assert len(before) == 2 and not before & workers()

    with_scheduler(scenario, Limits(1, 1, 0.1), Limits(1, 1, 0.3))


def test_a_greedy_visitor_loses_only_the_end_of_the_queue_and_abandoned_work_ends(monkeypatch):
    monkeypatch.setattr(scheduling, "_PATIENCE", 0)
    heavy = question("detect", n=",".join(map(str, range(1000, 1300))), eps="0.1:0.5:0.1")

    async def scenario(scheduler):
        before = workers()
        hogs = [asyncio.create_task(scheduler.ask(heavy, "first")) for _ in range(70)]
        await asyncio.sleep(0)
        assert json.loads((await scheduler.ask(SLOW_KIND, "second")).body)["paper"]["n"] == 1230
        assert (await scheduler.ask(question("calibrate", n=10), "first")).status == 200
        refused = [it.result() for it in hogs if it.done()]
        assert {it.status for it in refused} == {503} and b"busy" in refused[0].body
        assert len(refused) >= 65 and not hogs[0].done()
        for hog in hogs:
            hog.cancel()
        await until(lambda: not before <= workers())
        again = question("size", eps=0.25, tau=3, only="paper")
        assert (await scheduler.ask(again, "first")).status == 200

    with_scheduler(scenario, Limits(1, 1, 600), Limits(2, 4, 600, spared=1))


def test_a_first_question_goes_before_another_visitors_many():
    async def scenario(scheduler):
        many = [scheduler.ask(question("calibrate", n=n), "first") for n in range(2, 12)]
        many = list(map(asyncio.create_task, many))
        await asyncio.sleep(0)
        assert (await scheduler.ask(question("calibrate", n=12), "second")).status == 200
        assert sum(it.done() for it in many) == 1

    with_scheduler(scenario, Limits(1, 20, 600), Limits(1, 1, 600))


def test_workers_that_are_killed_cost_at_most_the_question_in_hand():
    def kill_all():
        for pid in workers():
            os.kill(pid, signal.SIGKILL)

    async def scenario(scheduler):
        await asyncio.gather(scheduler.ask(SLOW_KIND, ""), scheduler.ask(QUICK_KIND, ""))
        kill_all()
        assert (await scheduler.ask(question("calibrate", n=3), "")).status == 200
        endless = asyncio.create_task(scheduler.ask(ENDLESS, ""))
        while not endless.done():
            await asyncio.sleep(0.3)
            kill_all()
        assert endless.result().status == 500 and b"died" in endless.result().body
        assert (await scheduler.ask(question("calibrate", n=4), "")).status == 200

    with_scheduler(scenario, Limits(1, 1, 600), Limits(1, 1, 600))


@pytest.mark.parametrize(("deaths", "status"), [(2, 200), (1000, 500)])
def test_a_worker_that_dies_as_it_starts_is_replaced(monkeypatch, deaths, status):
    real, left = processes._processes, [deaths]

    class Context:
        Pipe = staticmethod(multiprocessing.Pipe)

        def Process(self, **settings):
            left[0] -= 1
            doomed = {"target": os._exit, "args": (1,)} if left[0] >= 0 else {}
            return real().Process(**settings | doomed)

    async def scenario(scheduler):
        assert (await scheduler.ask(QUICK_KIND, "")).status == status
        left[0] = 0
        assert (await scheduler.ask(question("calibrate", n=3), "")).status == 200

    monkeypatch.setattr(processes, "_processes", Context)
    with_scheduler(scenario, Limits(1, 1, 600), Limits(1, 1, 600), started=0)
