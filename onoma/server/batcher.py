"""Queue requests for one worker thread, and run those that are alike as one batch."""

import asyncio
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any, NamedTuple, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_MOST_IN_BATCH = 2000


class QueueFullError(Exception):
    pass


class WorkError(Exception):
    """A batch failed; the cause says why."""


class _Job(NamedTuple):
    kind: Hashable
    items: Sequence[Any]
    run: Callable[[list[Any]], Sequence[Any]]
    answer: "asyncio.Future[list[Any]]"


class Batcher:
    """Nothing waits for a batch to fill: a batch is whatever arrived while the last one ran."""

    def __init__(self, most_waiting: int, on_batch: Callable[[int], object]) -> None:
        self._most_waiting, self._on_batch = most_waiting, on_batch
        self._jobs: list[_Job] = []
        self._worker = ThreadPoolExecutor(1, "onoma-batch")
        self._draining: asyncio.Task[None] | None = None

    @property
    def waiting(self) -> int:
        return sum(len(job.items) or 1 for job in self._jobs)

    async def submit(
        self, kind: Hashable, items: Sequence[Item], run: Callable[[list[Item]], Sequence[Answer]]
    ) -> list[Answer]:
        """`run` gives an answer for each item. Jobs of one `kind` must have the same `run`."""
        if self._jobs and self.waiting + len(items) > self._most_waiting:
            raise QueueFullError
        job = _Job(kind, items, run, asyncio.get_running_loop().create_future())
        self._jobs.append(job)
        if self._draining is None or self._draining.done():
            self._draining = asyncio.create_task(self._drain())
        try:
            return await job.answer
        except Exception as error:
            raise WorkError from error

    async def close(self) -> None:
        if self._draining:
            await self._draining
        self._worker.shutdown()

    async def _drain(self) -> None:
        while self._jobs:
            batch = self._next_batch()
            items = [item for job in batch for item in job.items]
            self._on_batch(len(items))
            try:
                answers = iter(await asyncio.wrap_future(self._worker.submit(batch[0].run, items)))
            except Exception as error:
                for job in (job for job in batch if not job.answer.done()):
                    job.answer.set_exception(error)
            else:
                for job in batch:
                    own = list(islice(answers, len(job.items)))
                    if not job.answer.done():
                        job.answer.set_result(own)

    def _next_batch(self) -> list[_Job]:
        batch, rest, size = list[_Job](), list[_Job](), 0
        for job in self._jobs:
            fits = not batch or (job.kind == batch[0].kind and size < _MOST_IN_BATCH)
            (batch if fits else rest).append(job)
            size += len(job.items) * fits
        self._jobs = rest
        return batch
