"""Prepare batches ahead of time, while the device works on earlier ones."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from queue import Queue
from typing import TypeVar

Item = TypeVar("Item")


@contextmanager
def prefetched(items: Iterable[Item], ahead: int) -> Iterator[Iterator[Item]]:
    """The same endless items, made by a thread. What it raises is raised where they are taken.

    A thread is enough, as batches are made by NumPy and hardly hold the interpreter's lock.
    """
    ready: Queue[Item | Exception] = Queue(ahead)
    stopping = threading.Event()

    def produce() -> None:
        try:
            for item in items:
                ready.put(item)
                if stopping.is_set():
                    return
        except Exception as error:
            ready.put(error)

    def consume() -> Iterator[Item]:
        while not isinstance(item := ready.get(), Exception):
            yield item
        raise item

    thread = threading.Thread(target=produce, name="batches", daemon=True)
    thread.start()
    try:
        yield consume()
    finally:
        stopping.set()
        # The thread may be waiting for room.
        while not ready.empty():
            ready.get()
        thread.join()
