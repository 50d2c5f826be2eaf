"""Spread a large batch over the cores. Most of a name's time is Python, so threads would not do."""

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from onoma.model.loading import Model, Setup
from onoma.neural.decoder import usable_cores

# A worker takes about a second to start, and 200 to 400 MB.
_NAMES_BEFORE_STARTING = 400
_MOST_BY_DEFAULT = 8
_FEWEST_SHARED = 16
_LARGEST_CHUNK = 500
_IDLE_SECONDS = 300
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

Item = TypeVar("Item")
Answer = TypeVar("Answer")
Work = Callable[[Model, Sequence[Item]], Sequence[Answer]]

_own_model: list[Model] = []


class Workers:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._count = (
            1 if _is_worker() else model.setup.threads or min(usable_cores(), _MOST_BY_DEFAULT)
        )
        self._seen, self._lock = 0, threading.Lock()
        self._pool: Any = None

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
        if shared:
            done = self._started().map(partial(_with_own_model, work), chunks)
        else:
            done = (work(self._model, chunk) for chunk in chunks)
        return [answer for answers in done for answer in answers]

    def _started(self) -> Any:
        # Unlike the standard pools, loky's needs no `__main__` guard and forks no threads.
        from loky import ProcessPoolExecutor

        with self._lock:
            if self._pool is None or self._pool._flags.broken:
                setup = replace(self._model.setup, threads=1)
                self._pool = ProcessPoolExecutor(
                    self._count,
                    timeout=_IDLE_SECONDS,
                    initializer=_load,
                    initargs=(setup, os.getpid()),
                    env={"OPENBLAS_NUM_THREADS": "1"},
                )
            return self._pool


def _is_worker() -> bool:
    """Such a process already has its share of the cores. `datasets` uses `multiprocess`."""
    modules = (sys.modules.get(name) for name in ("multiprocessing", "multiprocess"))
    return any(module and module.parent_process() for module in modules)


def _load(setup: Setup, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    _own_model.append(Model(setup))
    # Ranking makes many small objects and no cycles, so frequent collections would only cost time.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its workers. On Windows they end when idle."""
    while os.name == "nt" or os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _with_own_model(work: Work[Item, Answer], items: Sequence[Item]) -> Sequence[Answer]:
    return work(_own_model[0], items)
