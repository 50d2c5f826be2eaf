"""Share the workers fairly, so that no request starves another.

A small request has a process to itself and its like. A large one is cut into slices, which take
turns with the other large requests' in the remaining processes.
"""

import asyncio
import time
from collections import Counter, deque
from collections.abc import AsyncGenerator, Callable, Iterator, Sequence
from contextlib import aclosing, contextmanager, suppress
from functools import partial
from typing import Any

from onoma.errors import OnomaError
from onoma.parallel.processes import StoppedError
from onoma.parallel.workers import worker_count
from onoma.server import work
from onoma.server.lanes import Lane, Task
from onoma.server.settings import ServiceSettings

SMALL_COST = 200
SLICE_COST = 1200
_LONG_COST = 5 * SLICE_COST
# A long sentence fills as much of the queue as the longest names of the same length would.
_COST_OF_AN_ITEM = 200
_SECONDS_BEFORE_FORGETTING = 60


class QueueFullError(Exception):
    pass


class WorkError(Exception):
    """A task failed; the cause says why."""


class Scheduler:
    def __init__(self, settings: ServiceSettings, on_batch: Callable[[int], object]) -> None:
        self._most_waiting = settings.limits.queue
        self._cores = worker_count(settings.models[settings.default_model].threads)
        plain, loaded = (partial(work.prepare, settings, load) for load in (False, True))
        self._small = Lane(1, loaded, 2 * SMALL_COST, on_batch)
        self._large = Lane(max(2, self._cores), plain, SLICE_COST, on_batch, kills=True)
        self._listed = Lane(1, partial(work.prepare_list, settings), SMALL_COST, on_batch)
        self._has_list = settings.names is not None
        # What cannot be sliced always leaves a process free for what can.
        self._long_turns = asyncio.Semaphore(max(1, self._cores - 1))
        self._admitted, self._last_used = Counter[bool](), time.monotonic()

    @property
    def waiting(self) -> int:
        return self._admitted.total()

    async def start(self) -> None:
        await self._small.start()
        if self._has_list:
            await self._listed.start()

    def close(self) -> None:
        for lane in (self._small, self._large, self._listed):
            lane.close()

    async def forget_when_idle(self) -> None:
        while True:
            await asyncio.sleep(_SECONDS_BEFORE_FORGETTING / 10)
            if time.monotonic() - self._last_used > _SECONDS_BEFORE_FORGETTING:
                with suppress(StoppedError, OnomaError):
                    await self._large.forget(stay_ready=False)
                    await self._small.forget(stay_ready=True)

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
            self._last_used = time.monotonic()

    async def run(self, tasks: Sequence[Task], *, listed: bool = False) -> list[Any]:
        async with aclosing(self.answers(tasks, listed=listed)) as slices:
            return [answer async for answers in slices for answer in answers]

    async def answers(
        self, tasks: Sequence[Task], *, listed: bool = False
    ) -> AsyncGenerator[Sequence[Any], None]:
        """Each task's, in order. `listed` ones need the process that holds the served list."""
        lane = self._listed if listed else self._lane_for(sum(task.cost for task in tasks))
        started = deque[asyncio.Task[Sequence[Any]]]()
        try:
            for task in tasks:
                started.append(asyncio.create_task(self._answer(lane, task)))
                # A request never has more in the queue than it can use, so the others get turns.
                if len(started) >= (1 if listed else self._cores + (self._cores > 1)):
                    yield await started.popleft()
            while started:
                yield await started.popleft()
        except Exception as error:
            raise WorkError from error
        finally:
            for unwanted in started:
                if not unwanted.cancel() and not unwanted.cancelled():
                    unwanted.exception()

    def _lane_for(self, cost: float) -> Lane:
        if cost > SMALL_COST:
            return self._large
        helps = self._cores > 1 and not self._admitted[False]
        is_behind = self._small.backlog > max(SMALL_COST, self._large.backlog)
        return self._large if helps and is_behind else self._small

    async def _answer(self, lane: Lane, task: Task) -> Sequence[Any]:
        if task.whole and task.cost > _LONG_COST:
            async with self._long_turns:
                return await lane.submit(task)
        return await lane.submit(task)


def sliced(
    function: Callable[[Any, list[Any]], Sequence[Any]],
    settings: object,
    items: Sequence[Any],
    costs: Sequence[float],
    most: float = SLICE_COST,
) -> list[Task]:
    tasks, start, cost = [], 0, 0.0
    for end, own in enumerate(costs):
        if end > start and cost + own > most:
            tasks.append(Task(function, settings, items[start:end], cost))
            start, cost = end, 0
        cost += own
    return [*tasks, Task(function, settings, items[start:], cost)]
