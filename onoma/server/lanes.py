"""A queue of tasks, and the worker processes that take them in turn."""

import asyncio
import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any, NamedTuple

from onoma.parallel.processes import StoppedError, WorkerProcess

_SECONDS_BEFORE_KILLING = 0.5
_MOST_BYTES = 400_000_000
_SECONDS_BETWEEN_RENEWALS = 20
_SEARCHED_FOR_ALIKE = 500


class Task(NamedTuple):
    function: Callable[[Any, list[Any]], Sequence[Any]]
    """Runs in a worker, on the settings and the items."""
    settings: Any
    items: Sequence[Any]
    cost: float
    """In characters of a name, which take about a quarter of a millisecond each."""
    whole: bool = False
    """Whether the items belong together. If not, each gets an answer, and tasks may be merged."""


class _Waiting(NamedTuple):
    task: Task
    answer: "asyncio.Future[Sequence[Any]]"


class Lane:
    """Nothing waits for a batch to fill: a batch is whatever arrived while the last one ran."""

    def __init__(
        self,
        count: int,
        prepare: Callable[[], object],
        batch_cost: float,
        on_batch: Callable[[int], object],
        *,
        kills: bool = False,
    ) -> None:
        """With `kills`, a worker is ended if it swells, or is slow to finish unwanted work."""
        self._kills = kills
        self._prepare, self._batch_cost, self._on_batch = prepare, batch_cost, on_batch
        self._workers = [WorkerProcess(prepare) for _ in range(count)]
        self._running: dict[int, asyncio.Task[None]] = {}
        self._queue = deque[_Waiting]()
        # One more than the workers, for a replacement that is starting.
        self._threads = ThreadPoolExecutor(count + 1, "onoma-lane")
        self._used: set[int] = set()
        self._renewed: dict[int, float] = {}
        self._spare: WorkerProcess | None = None
        self._closed = False

    @property
    def backlog(self) -> float:
        """The cost of the tasks that no worker has yet."""
        return sum(task.cost for task, answer in self._queue if not answer.done())

    def submit(self, task: Task) -> "asyncio.Future[Sequence[Any]]":
        """Cancelling the answer drops the task."""
        if self._closed:
            raise StoppedError
        self._queue.append(_Waiting(task, answer := asyncio.get_running_loop().create_future()))
        # The first idle one, so that a process is started only when it is needed.
        if idle := set(range(len(self._workers))) - set(self._running):
            place = min(idle)
            self._running[place] = asyncio.create_task(self._work(place))
        return answer

    async def start(self) -> None:
        await self._started(self._workers[0])

    async def forget(self, *, stay_ready: bool) -> None:
        """End the idle processes that have worked, and with them the names in their caches."""
        for place in self._used - set(self._running):
            self._spare = fresh = WorkerProcess(self._prepare)
            if stay_ready:
                await self._started(fresh)
            if place in self._running:
                fresh.close()
            else:
                used, self._workers[place] = self._workers[place], fresh
                self._used.discard(place)
                used.close()

    def close(self) -> None:
        """Every task that is waiting or running fails with `StoppedError`."""
        self._closed = True
        for worker in filter(None, (*self._workers, self._spare)):
            worker.stop()

    async def _work(self, place: int) -> None:
        try:
            while batch := self._next_batch():
                self._used.add(place)
                await self._run(place, batch)
                self._renew_if_swollen(place)
        finally:
            del self._running[place]

    def _renew_if_swollen(self, place: int) -> None:
        """Many caches, each bounded, still add up. A new process starts without them."""
        # Not after every slice, where the models alone are that large.
        is_due = time.monotonic() - self._renewed.get(place, -math.inf) > _SECONDS_BETWEEN_RENEWALS
        if self._kills and is_due and self._workers[place].resident_bytes > _MOST_BYTES:
            self._renewed[place] = time.monotonic()
            self._workers[place].close()

    async def _run(self, place: int, batch: Sequence[_Waiting]) -> None:
        first, items = batch[0].task, [item for task, _ in batch for item in task.items]
        self._on_batch(len(items))
        call = self._call(self._workers[place], first.function, first.settings, items)
        if self._kills:
            for _, answer in batch:
                await asyncio.wait([call, answer], return_when=asyncio.FIRST_COMPLETED)
            if not (await asyncio.wait([call], timeout=_SECONDS_BEFORE_KILLING))[0]:
                self._workers[place].stop()
                if not self._closed:
                    self._workers[place] = WorkerProcess(self._prepare)
        try:
            answers = iter(await call)
        except Exception as error:
            for waiting in (waiting for waiting in batch if not waiting.answer.done()):
                if len(batch) > 1:
                    # One request's fault must not fail those that it was merged with.
                    await self._run(place, [waiting])
                else:
                    waiting.answer.set_exception(error)
        else:
            for task, answer in batch:
                own = list(islice(answers, None if task.whole else len(task.items)))
                if not answer.done():
                    answer.set_result(own)

    async def _started(self, worker: WorkerProcess) -> None:
        await asyncio.wrap_future(self._threads.submit(worker.start))

    def _call(
        self, worker: WorkerProcess, function: Callable[..., Any], *arguments: object
    ) -> "asyncio.Future[Any]":
        return asyncio.wrap_future(self._threads.submit(worker.call, function, *arguments))

    def _next_batch(self) -> list[_Waiting]:
        batch, passed, cost = list[_Waiting](), list[_Waiting](), 0.0
        while self._queue and len(passed) < _SEARCHED_FOR_ALIKE:
            waiting = self._queue.popleft()
            if waiting.answer.done():
                continue
            if batch and not _merges(batch[0].task, waiting.task):
                passed.append(waiting)
            elif batch and cost + waiting.task.cost > self._batch_cost:
                passed.append(waiting)
                break
            else:
                batch.append(waiting)
                cost += waiting.task.cost
        self._queue.extendleft(reversed(passed))
        return batch


def _merges(first: Task, other: Task) -> bool:
    return not (first.whole or other.whole) and first[:2] == other[:2]
