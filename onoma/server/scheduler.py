"""Share the workers fairly, so that no request starves another.

A small request has a process to itself and its like. A large one is cut into slices, which take
turns with the other large requests' in the remaining processes.
"""

import asyncio
import math
import time
from collections import Counter, deque
from collections.abc import AsyncGenerator, Callable, Iterator, Sequence
from contextlib import aclosing, contextmanager, nullcontext, suppress
from functools import partial
from typing import Any

from onoma.errors import OnomaError
from onoma.parallel.pool import Task, WorkerPool
from onoma.parallel.processes import StoppedError
from onoma.parallel.workers import worker_count
from onoma.server import work
from onoma.server.settings import ServiceSettings

# Costs are in characters of a name, which take about a quarter of a millisecond each.
SMALL_COST = 200
SLICE_COST = 1200
_LONG_COST = 5 * SLICE_COST
# The queue's limit counts items. Costlier work, such as a long sentence, counts as several.
_COST_OF_AN_ITEM = 200
_SECONDS_BEFORE_KILLING = 0.5
_SECONDS_BEFORE_FORGETTING = 60
_MOST_BYTES = 400_000_000


class QueueFullError(Exception):
    pass


class WorkError(Exception):
    """A task failed; the cause says why."""


class Scheduler:
    """Chooses one of three pools for each request: small, large, or the served list's."""

    def __init__(self, settings: ServiceSettings, on_batch: Callable[[int], object]) -> None:
        self._most_waiting = settings.limits.queue
        self._cores = worker_count(settings.models[settings.default_model].threads)
        pool = partial(WorkerPool, on_batch=on_batch)
        self._small = pool(1, partial(work.prepare, settings, True), batch_cost=2 * SMALL_COST)
        self._large = pool(
            max(2, self._cores),
            partial(work.prepare, settings, False),
            batch_cost=SLICE_COST,
            patience=_SECONDS_BEFORE_KILLING,
            most_bytes=_MOST_BYTES,
        )
        lists = int(settings.names is not None)
        self._listed = pool(lists, partial(work.prepare_list, settings), batch_cost=SMALL_COST)
        # Long tasks that cannot be sliced always leave a process free for the slices of others.
        self._long_turns = asyncio.Semaphore(max(1, self._cores - 1))
        # The items under way, by whether their request is small.
        self._admitted = Counter[bool]()
        # Infinite while no process holds a name.
        self._last_used = math.inf

    @property
    def waiting(self) -> int:
        return self._admitted.total()

    async def start(self) -> None:
        for pool in (self._small, self._listed):
            await asyncio.gather(*map(asyncio.wrap_future, pool.start()))

    def close(self) -> None:
        for pool in (self._small, self._large, self._listed):
            pool.stop()

    async def forget_when_idle(self) -> None:
        """Names are personal data, so an idle service ends the processes that have cached some."""
        while True:
            await asyncio.sleep(_SECONDS_BEFORE_FORGETTING / 10)
            if time.monotonic() - self._last_used > _SECONDS_BEFORE_FORGETTING:
                self._last_used = math.inf
                with suppress(OnomaError, StoppedError):
                    await asyncio.to_thread(self._large.forget, stay_ready=False)
                    await asyncio.to_thread(self._small.forget, stay_ready=True)

    @contextmanager
    def admitted(self, items: int, cost: float) -> Iterator[None]:
        """Holds a request's room in the queue, or raises `QueueFullError`."""
        size, is_small = max(1, items, round(cost / _COST_OF_AN_ITEM)), cost <= SMALL_COST
        if self._admitted[is_small] and self._admitted[is_small] + size > self._most_waiting:
            raise QueueFullError
        self._admitted[is_small] += size
        try:
            yield
        finally:
            self._admitted[is_small] -= size

    async def run(self, tasks: Sequence[Task], *, listed: bool = False) -> list[Any]:
        async with aclosing(self.answers(tasks, listed=listed)) as slices:
            return [answer async for answers in slices for answer in answers]

    async def answers(
        self, tasks: Sequence[Task], *, listed: bool = False
    ) -> AsyncGenerator[Sequence[Any], None]:
        """Each task's answers, in order. `listed` ones go to the process that has the list."""
        pool = self._listed if listed else self._pool_for(sum(task.cost for task in tasks))
        started = deque[asyncio.Task[Sequence[Any]]]()
        try:
            for task in tasks:
                started.append(asyncio.create_task(self._answer(pool, task)))
                # A request never has more in the queue than it can use, so the others get turns.
                if len(started) >= (1 if listed else self._cores + (self._cores > 1)):
                    yield await started.popleft()
            while started:
                yield await started.popleft()
        except Exception as error:
            raise WorkError from error
        finally:
            self._last_used = time.monotonic()
            for unwanted in started:
                # If it has failed already, read its error, which asyncio would otherwise log.
                if not unwanted.cancel() and not unwanted.cancelled():
                    unwanted.exception()

    def _pool_for(self, cost: float) -> WorkerPool:
        if cost > SMALL_COST:
            return self._large
        # While no large request is under way, its processes help with a backlog of small ones.
        may_help = self._cores > 1 and not self._admitted[False]
        is_behind = self._small.backlog > max(SMALL_COST, self._large.backlog)
        return self._large if may_help and is_behind else self._small

    async def _answer(self, pool: WorkerPool, task: Task) -> Sequence[Any]:
        is_long = task.whole and task.cost > _LONG_COST
        async with self._long_turns if is_long else nullcontext():
            return await asyncio.wrap_future(pool.submit(task))


def sliced(
    function: Callable[[Any, list[Any]], Sequence[Any]],
    settings: object,
    items: Sequence[Any],
    costs: Sequence[float],
    most: float = SLICE_COST,
) -> list[Task]:
    """Tasks for runs of the items, each costing at most `most` unless one item costs more."""
    tasks, start, cost = [], 0, 0.0
    for end, own in enumerate(costs):
        if end > start and cost + own > most:
            tasks.append(Task(function, settings, items[start:end], cost))
            start, cost = end, 0
        cost += own
    return [*tasks, Task(function, settings, items[start:], cost)]
