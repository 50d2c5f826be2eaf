"""Spread a large batch over the cores. Most of a name's time is Python, so threads would not do."""

import gc
import logging
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from queue import SimpleQueue
from typing import TypeVar

from onoma.model.loading import Model, Setup
from onoma.model.processes import StoppedError, WorkerProcess
from onoma.neural.cores import usable_cores

# A worker takes about a second to start, and 200 to 400 MB.
_NAMES_BEFORE_STARTING = 400
_MOST_BY_DEFAULT = 8
_FEWEST_SHARED = 16
_LARGEST_CHUNK = 500
_IDLE_SECONDS = 300

Item = TypeVar("Item")
Answer = TypeVar("Answer")
Work = Callable[[Model, Sequence[Item]], Sequence[Answer]]

_own_model: list[Model] = []


def worker_count(threads: int | None) -> int:
    return threads or min(usable_cores(), _MOST_BY_DEFAULT)


class Workers:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._count = 1 if _is_worker() else worker_count(model.setup.threads)
        self._seen = 0
        self._idle: SimpleQueue[WorkerProcess] = SimpleQueue()
        for _ in range(self._count):
            self._idle.put(self._new_worker())

    def map(self, work: Work[Item, Answer], items: Sequence[Item]) -> list[Answer]:
        """An answer for each item. `work` must pickle, and is given the items in chunks."""
        self._seen += len(items)
        shared = (
            self._count > 1
            and len(items) >= _FEWEST_SHARED
            and self._seen >= _NAMES_BEFORE_STARTING
        )
        count = self._count if shared else 1
        count *= -(-len(items) // (count * _LARGEST_CHUNK))
        chunks = [
            items[n * len(items) // count : (n + 1) * len(items) // count] for n in range(count)
        ]
        done = self._shared(work, chunks) if shared else (work(self._model, c) for c in chunks)
        return [answer for answers in done for answer in answers]

    def close(self) -> None:
        """End the processes once they are idle, so that none holds the bundle's files open."""
        for worker in [self._idle.get() for _ in range(self._count)]:
            worker.close()
            self._idle.put(worker)

    def _new_worker(self) -> WorkerProcess:
        setup = replace(self._model.setup, threads=1)
        return WorkerProcess(partial(_load, setup), idle_seconds=_IDLE_SECONDS)

    def _shared(
        self, work: Work[Item, Answer], chunks: Sequence[Sequence[Item]]
    ) -> list[Sequence[Answer]]:
        busy, lock, abandoned = set[WorkerProcess](), threading.Lock(), False

        def run(chunk: Sequence[Item]) -> Sequence[Answer]:
            worker = self._idle.get()
            try:
                with lock:
                    if abandoned:
                        raise StoppedError
                    busy.add(worker)
                return worker.call(_with_own_model, work, chunk)
            finally:
                with lock:
                    busy.discard(worker)
                self._idle.put(self._new_worker() if abandoned else worker)

        threads = ThreadPoolExecutor(self._count, "onoma-worker")
        try:
            return list(threads.map(run, chunks))
        except BaseException:
            # Ctrl-C must not wait for the chunks that are under way.
            with lock:
                abandoned = True
                for worker in busy:
                    worker.stop()
            raise
        finally:
            threads.shutdown(wait=False, cancel_futures=True)


def _is_worker() -> bool:
    """Such a process already has its share of the cores. `datasets` and Celery use the forks."""
    names = ("multiprocessing", "multiprocess", "billiard")
    modules = filter(None, (sys.modules.get(name) for name in names))
    processes = (module.current_process() for module in modules)
    return any(p.daemon or getattr(p, "_parent_pid", None) for p in processes)


def _load(setup: Setup) -> None:
    # The parent has already given the notices that loading gives.
    logging.disable(logging.WARNING)
    _own_model.append(Model(setup))
    logging.disable(logging.NOTSET)
    gc.freeze()


def _with_own_model(work: Work[Item, Answer], items: Sequence[Item]) -> Sequence[Answer]:
    return work(_own_model[0], items)
