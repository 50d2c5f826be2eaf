"""A loaded model, and a pool of processes that each load the same one, to share large batches.

Most of a name's time is spent in Python, so threads would not help.
"""

import gc
import logging
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from onoma.auto.model import AutoModel, load
from onoma.parallel.pool import Task, WorkerPool
from onoma.parallel.processes import rare_collections
from onoma.results import Result
from onoma.runtime import usable_cores
from onoma.spelling.model import Model, Setup, needs_one_model
from onoma.spelling.options import Item as SpelledItem
from onoma.spelling.options import SpellOptions

# A worker takes about a second to start, and 200 to 400 MB, which a small job does not repay.
_NAMES_BEFORE_STARTING = 400
_MOST_BY_DEFAULT = 8
_IDLE_SECONDS = 300
_SMALLEST_CHUNK, _LARGEST_CHUNK = 8, 250

Item = TypeVar("Item")
Answer = TypeVar("Answer")
Work = Callable[[Model, Sequence[Item]], Sequence[Answer]]
_AnyWork = Callable[[Any, Sequence[Item]], Sequence[Answer]]

_workers_model: list[Model | AutoModel] = []
_expects_many = ContextVar("expects_many", default=False)


def worker_count(threads: int | None) -> int:
    return threads or min(usable_cores(), _MOST_BY_DEFAULT)


@contextmanager
def large_job() -> Iterator[None]:
    """A model loaded in here starts its workers first, so that they all load at the same time."""
    token = _expects_many.set(True)
    try:
        with rare_collections():
            yield
    finally:
        _expects_many.reset(token)


class Workers:
    """The calling process is one of them. Under `auto`, each loads the models that it meets."""

    def __init__(self, setup: Setup) -> None:
        self._count = 1 if _is_in_another_pool() else worker_count(setup.threads)
        if _expects_many.get():
            self._pool, self._seen = self._new_pool(setup), _NAMES_BEFORE_STARTING
            self._pool.start()
            self.loaded = load(setup)
        else:
            self.loaded = load(setup)
            # This setup has the bundle's full path, which holds if the working folder changes.
            self._pool, self._seen = self._new_pool(self.loaded.setup), 0

    @property
    def model(self) -> Model:
        if isinstance(self.loaded, AutoModel):
            raise needs_one_model()
        return self.loaded

    def spell(self, items: Sequence[SpelledItem], options: SpellOptions) -> list[Result]:
        """A result for each line and its country."""
        distinct = self._distinct(items)
        answers = self._map(self.loaded, partial(_spell, options=options), distinct)
        return _for_each(items, distinct, answers)

    def spell_ahead(
        self, batches: Iterable[Sequence[SpelledItem]], options: SpellOptions
    ) -> Iterator[list[Result]]:
        """As `spell`, for batches that are not empty. The workers start on the next meanwhile."""
        waiting: deque[tuple[Sequence[SpelledItem], list[SpelledItem]]] = deque()

        def chunks() -> Iterator[Sequence[SpelledItem]]:
            for items in batches:
                waiting.append((items, distinct := self._distinct(items)))
                yield from _chunks(distinct, 1)

        answers = self.stream(partial(_spell, options=options), chunks())
        with closing(answers):
            for first in answers:
                items, distinct = waiting.popleft()
                yield _for_each(items, distinct, [first, *islice(answers, len(distinct) - 1)])

    def map(self, work: Work[Item, Answer], items: Sequence[Item]) -> list[Answer]:
        """An answer for each item. `work` must pickle, and is given the items in chunks."""
        return self._map(self.model, work, items)

    def stream(
        self, work: _AnyWork[Item, Answer], chunks: Iterable[Sequence[Item]]
    ) -> Generator[Answer, None, None]:
        """As `map`, for any number of items, which the caller has cut into chunks."""
        tasks = (Task(_with_workers_model, work, chunk, whole=True) for chunk in chunks)
        with closing(self._pool.map(tasks, partial(work, self.loaded))) as answers:
            for own in answers:
                yield from own

    def close(self) -> None:
        """End the processes, so that none holds the bundle's files open. Later work starts more."""
        self._pool.stop()
        self._pool = self._new_pool(self.loaded.setup)

    def _distinct(self, items: Sequence[SpelledItem]) -> list[SpelledItem]:
        distinct = list(dict.fromkeys(items))
        # Under `auto`, a chunk in one script makes fuller batches for its network.
        return sorted(distinct) if isinstance(self.loaded, AutoModel) else distinct

    def _map(
        self, model: Model | AutoModel, work: _AnyWork[Item, Answer], items: Sequence[Item]
    ) -> list[Answer]:
        self._seen += len(items)
        if len(items) >= 2 * _SMALLEST_CHUNK and self._seen >= _NAMES_BEFORE_STARTING:
            return list(self.stream(work, _chunks(items, self._count)))
        return [answer for chunk in _chunks(items, 1) for answer in work(model, chunk)]

    def _new_pool(self, setup: Setup) -> WorkerPool:
        prepare = partial(_load_in_worker, replace(setup, threads=1))
        # No patience: Ctrl-C must not wait for the chunks that are under way.
        return WorkerPool(self._count - 1, prepare, patience=0, idle_seconds=_IDLE_SECONDS)


def _for_each(
    items: Sequence[SpelledItem], distinct: Sequence[SpelledItem], answers: Sequence[Result]
) -> list[Result]:
    results = dict(zip(distinct, answers, strict=True))
    return [results[item] for item in items]


def _chunks(items: Sequence[Item], processes: int) -> Iterator[Sequence[Item]]:
    """They get smaller towards the end, so that the processes finish together."""
    start = 0
    while start < len(items):
        size = min(_LARGEST_CHUNK, max(_SMALLEST_CHUNK, (len(items) - start) // processes))
        yield items[start : start + size]
        start += size


def _is_in_another_pool() -> bool:
    """Then this process already has its share of the cores.

    `multiprocess` and `billiard` are the copies of `multiprocessing` in `datasets` and Celery.
    """
    names = ("multiprocessing", "multiprocess", "billiard")
    modules = filter(None, (sys.modules.get(name) for name in names))
    processes = (module.current_process() for module in modules)
    return any(p.daemon or getattr(p, "_parent_pid", None) for p in processes)


def _load_in_worker(setup: Setup) -> None:
    # The parent has logged the same notices while loading its own copy.
    logging.disable(logging.WARNING)
    _workers_model.append(load(setup))
    logging.disable(logging.NOTSET)
    gc.freeze()


def _with_workers_model(work: _AnyWork[Item, Answer], items: Sequence[Item]) -> Sequence[Answer]:
    return work(_workers_model[0], items)


def _spell(
    model: Model | AutoModel, items: Sequence[SpelledItem], options: SpellOptions
) -> list[Result]:
    return model.results(items, options)
