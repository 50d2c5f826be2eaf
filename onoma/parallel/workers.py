"""Spread a large batch over the cores. Most of a name's time is Python, so threads would not do."""

import gc
import logging
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

from onoma.auto.model import AutoModel, load
from onoma.neural.cores import usable_cores
from onoma.parallel.processes import WorkerProcess, rare_collections
from onoma.results import Result
from onoma.spelling.model import Model, Setup, needs_one_model
from onoma.spelling.options import SpellOptions

# A worker takes about a second to start, and 200 to 400 MB.
_NAMES_BEFORE_STARTING = 400
_MOST_BY_DEFAULT = 8
_FEWEST_SHARED = 16
_LARGEST_CHUNK = 250
_IDLE_SECONDS = 300

Item = TypeVar("Item")
Answer = TypeVar("Answer")
Work = Callable[[Model, Sequence[Item]], Sequence[Answer]]
_AnyWork = Callable[[Any, Sequence[Item]], Sequence[Answer]]

_own_model: list[Model | AutoModel] = []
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
    """The calling process is one of them, so it never waits for another that is still starting.

    Under `auto` there is still one process for each core, which loads the models that it meets.
    """

    def __init__(self, setup: Setup) -> None:
        self._setup, self._seen = replace(setup, threads=1), 0
        self._others = 0 if _is_worker() else worker_count(setup.threads) - 1
        self._idle: SimpleQueue[WorkerProcess] = SimpleQueue()
        for _ in range(self._others):
            self._idle.put(self._new_worker())
        if _expects_many.get():
            self._seen = _NAMES_BEFORE_STARTING
            self._lend(_Batch((), 1), None)
        self.loaded = load(setup)
        self._setup = replace(self.loaded.setup, threads=1)

    @property
    def model(self) -> Model:
        if isinstance(self.loaded, AutoModel):
            raise needs_one_model()
        return self.loaded

    def spell(self, items: Sequence[tuple[str, str]], options: SpellOptions) -> list[Result]:
        """For each line and its country."""
        distinct = list(dict.fromkeys(items))
        if isinstance(self.loaded, AutoModel):
            # A chunk in one script makes fuller batches for its network.
            distinct.sort()
        answers = self._map(partial(_spell, options=options), distinct)
        results = dict(zip(distinct, answers, strict=True))
        return [results[item] for item in items]

    def map(self, work: Work[Item, Answer], items: Sequence[Item]) -> list[Answer]:
        """An answer for each item. `work` must pickle, and is given the items in chunks."""
        if isinstance(self.loaded, AutoModel):
            raise needs_one_model()
        return self._map(work, items)

    def _map(self, work: _AnyWork[Item, Answer], items: Sequence[Item]) -> list[Answer]:
        self._seen += len(items)
        shared = len(items) >= _FEWEST_SHARED and self._seen >= _NAMES_BEFORE_STARTING
        batch = _Batch(items, 1 + self._others * shared)
        try:
            if shared:
                self._lend(batch, work)
            batch.work_through(partial(work, self.loaded))
            return batch.answers()
        except BaseException:
            # Ctrl-C must not wait for the chunks that are under way.
            batch.abandon()
            raise

    def close(self) -> None:
        """End the processes once they are idle, so that none holds the bundle's files open."""
        for worker in [self._idle.get() for _ in range(self._others)]:
            worker.close()
            self._idle.put(self._new_worker())

    def _lend(self, batch: "_Batch", work: object) -> None:
        def help_with_batch() -> None:
            worker = self._idle.get()
            # One that cannot start leaves its share to the others.
            with suppress(Exception):
                worker.start()
                batch.work_through(partial(worker.call, _with_own_model, work), worker)
            self._idle.put(self._new_worker() if worker.is_stopped else worker)

        for _ in range(self._others):
            threading.Thread(target=help_with_batch, daemon=True).start()

    def _new_worker(self) -> WorkerProcess:
        return WorkerProcess(partial(_load, self._setup), _IDLE_SECONDS)


class _Batch:
    """Hands out chunks, smaller towards the end, so that all who share it finish together."""

    def __init__(self, items: Sequence[Any], sharers: int) -> None:
        self._items, self._sharers, self._taken = items, sharers, 0
        self._done: dict[int, Sequence[Any]] = {}
        self._errors: list[Exception] = []
        self._busy: set[WorkerProcess | None] = set()
        self._changed = threading.Condition()

    def work_through(
        self, run: Callable[[Sequence[Any]], Sequence[Any]], worker: WorkerProcess | None = None
    ) -> None:
        while True:
            with self._changed:
                if self._errors or not (left := len(self._items) - self._taken):
                    return
                size = min(left, _LARGEST_CHUNK, max(_FEWEST_SHARED // 2, left // self._sharers))
                start, self._taken = self._taken, self._taken + size
                self._busy.add(worker)
            try:
                self._done[start] = run(self._items[start : start + size])
            except Exception as error:
                self._errors.append(error)
            finally:
                with self._changed:
                    self._busy.discard(worker)
                    self._changed.notify_all()

    def answers(self) -> list[Any]:
        with self._changed:
            self._changed.wait_for(lambda: self._errors or not self._busy)
        if self._errors:
            raise self._errors[0]
        return [answer for start in sorted(self._done) for answer in self._done[start]]

    def abandon(self) -> None:
        with self._changed:
            self._taken = len(self._items)
            for worker in filter(None, self._busy):
                worker.stop()


def _is_worker() -> bool:
    """Such a process already has its share of the cores. `datasets` and Celery use the forks."""
    names = ("multiprocessing", "multiprocess", "billiard")
    modules = filter(None, (sys.modules.get(name) for name in names))
    processes = (module.current_process() for module in modules)
    return any(p.daemon or getattr(p, "_parent_pid", None) for p in processes)


def _load(setup: Setup) -> None:
    # The parent gives the notices that loading gives.
    logging.disable(logging.WARNING)
    _own_model.append(load(setup))
    logging.disable(logging.NOTSET)
    gc.freeze()


def _spell(
    model: Model | AutoModel, items: Sequence[tuple[str, str]], options: SpellOptions
) -> list[Result]:
    return model.results(items, options)


def _with_own_model(work: _AnyWork[Item, Answer], items: Sequence[Item]) -> Sequence[Answer]:
    return work(_own_model[0], items)
