"""A cache that keeps what was stored last."""

import threading
from collections import OrderedDict
from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Recent(Generic[Key, Value]):
    def __init__(self) -> None:
        self._values: OrderedDict[Key, Value] = OrderedDict()
        self._lock = threading.Lock()

    def among(self, keys: Iterable[Key]) -> dict[Key, Value]:
        with self._lock:
            return {key: value for key in keys if (value := self._values.get(key)) is not None}

    def keep(self, items: Iterable[tuple[Key, Value]], most: int) -> None:
        """Store these as the latest, and drop the oldest beyond `most`."""
        with self._lock:
            for key, value in items:
                self._values[key] = value
                self._values.move_to_end(key)
            while len(self._values) > most:
                self._values.popitem(last=False)
