"""The workers here are threads that the tests hold and release, so nothing depends on timing."""

import asyncio
import threading

import pytest

from onoma.parallel.pool import Task
from onoma.parallel.processes import StoppedError
from onoma.server.scheduler import SLICE_COST, Scheduler, WorkError, sliced
from onoma.server.settings import ServiceSettings
from onoma.spelling.model import Setup

LONG = 100 * SLICE_COST


class HeldWorker:
    """Runs a task in the calling thread. One whose settings are an event waits for that event."""

    made, resident_bytes = [], 0

    def __init__(self, _idle_seconds):
        self.is_running, self.calls = True, []
        self.made.append(self)

    def call(self, function, settings=None, items=()):
        if not items:
            return []
        self.calls.append(items)
        while isinstance(settings, threading.Event) and not settings.wait(0.005):
            if not self.is_running:
                raise StoppedError
        return function(settings, items)

    def end(self):
        self.is_running = False


def inverses(_, items):
    return [1 / item for item in items]


@pytest.fixture
def play(monkeypatch):
    monkeypatch.setattr("onoma.parallel.pool.WorkerProcess", HeldWorker)
    monkeypatch.setattr("onoma.server.scheduler._SECONDS_BEFORE_KILLING", 0.01)
    monkeypatch.setattr(HeldWorker, "made", [])

    def run(scenario):
        async def bounded():
            scheduler = Scheduler(ServiceSettings({"ar-en": Setup("ar-en", threads=2)}), int)
            try:
                async with asyncio.timeout(30):
                    await scenario(
                        scheduler, lambda *tasks: asyncio.create_task(scheduler.run(tasks))
                    )
            finally:
                scheduler.close()

        asyncio.run(bounded())

    return run


def calls():
    return [items for worker in HeldWorker.made for items in worker.calls]


async def until(condition):
    while not condition():
        await asyncio.sleep(0.001)


def test_slices_are_bounded_by_cost():
    tasks = sliced(inverses, None, "abcde", [1, 2, 9, 2, 2], most=4)
    assert [task.items for task in tasks] == ["ab", "c", "de"]


def test_small_and_sliced_work_pass_work_that_cannot_be_sliced(play):
    async def scenario(_, start):
        held = threading.Event()
        long_ones = [start(Task(inverses, held, [1], LONG, whole=True)) for _ in range(3)]
        await until(calls)
        assert await start(Task(inverses, None, [2], 1)) == [0.5]
        assert await start(*sliced(inverses, None, [4, 5], [SLICE_COST] * 2)) == [0.25, 0.2]
        held.set()
        assert await asyncio.gather(*long_ones) == [[1]] * 3

    play(scenario)


def test_large_requests_take_turns(play):
    async def scenario(_, start):
        held = threading.Event()
        first = start(*sliced(inverses, held, [1] * 200, [SLICE_COST] * 200))
        await until(calls)
        second = start(Task(inverses, None, [2], SLICE_COST))
        await asyncio.sleep(0.01)
        held.set()
        await second
        assert len(calls()) < 100
        assert await first == [1] * 200

    play(scenario)


def test_small_requests_are_merged_and_fail_alone(play):
    async def scenario(_, start):
        held = threading.Event()
        start(Task(inverses, held, [1], 1))
        await until(calls)
        requests = [start(Task(inverses, None, [item], 1)) for item in (2, 0, 4)]
        await asyncio.sleep(0.01)
        held.set()
        half, failed, quarter = await asyncio.gather(*requests, return_exceptions=True)
        assert (half, type(failed), quarter) == ([0.5], WorkError, [0.25])
        assert calls()[1] == [2, 0, 4]

    play(scenario)


def test_abandoned_work_is_dropped_and_its_worker_ended(play):
    async def scenario(_, start):
        held = threading.Event()
        whole = start(Task(inverses, held, [1], LONG, whole=True))
        slices = start(*sliced(inverses, held, [2] * 50, [SLICE_COST] * 50))
        await until(lambda: len(calls()) == 2)
        whole.cancel()
        slices.cancel()
        await until(lambda: not any(worker.is_running for worker in HeldWorker.made))
        held.set()
        assert await start(Task(inverses, None, [4], SLICE_COST)) == [0.25]
        # Three slices were queued, and a worker may have taken one as it was being cancelled.
        assert calls().count([2]) <= 3

    play(scenario)


def test_a_swollen_worker_is_renewed(play, monkeypatch):
    monkeypatch.setattr(HeldWorker, "resident_bytes", 10**9)

    async def scenario(_, start):
        assert await start(Task(inverses, None, [2], SLICE_COST)) == [0.5]
        (used,) = [worker for worker in HeldWorker.made if worker.calls]
        await until(lambda: not used.is_running)

    play(scenario)


def test_closing_fails_what_is_under_way(play):
    async def scenario(scheduler, start):
        request = start(Task(inverses, threading.Event(), [1], LONG, whole=True))
        await until(calls)
        scheduler.close()
        with pytest.raises(WorkError) as failure:
            await request
        assert isinstance(failure.value.__cause__, StoppedError)

    play(scenario)


def test_an_idle_service_ends_every_process_that_saw_a_name(play, monkeypatch):
    monkeypatch.setattr("onoma.server.scheduler._SECONDS_BEFORE_FORGETTING", 0.01)

    async def scenario(scheduler, start):
        for cost in (1, SLICE_COST):
            await start(Task(inverses, None, [1], cost))
        used = [worker for worker in HeldWorker.made if worker.calls]
        forgetting = asyncio.create_task(scheduler.forget_when_idle())
        await until(lambda: [worker.is_running for worker in used] == [False] * 2)
        assert [worker.calls for worker in HeldWorker.made if worker.is_running] == [[]]
        assert await start(Task(inverses, None, [2], 1)) == [0.5]
        forgetting.cancel()

    play(scenario)
