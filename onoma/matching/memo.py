"""A bounded cache for work that is cheaper in batches."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class BatchMemo(Generic[Key, Value]):
    """Safe between threads: two may do the same work, but neither sees an answer vanish."""

    def __init__(self, compute: Callable[[list[Key]], Sequence[Value]], size: int) -> None:
        self._compute, self._size = compute, size
        self._known: dict[Key, Value] = {}

    def many(self, keys: Iterable[Key]) -> dict[Key, Value]:
        if len(self._known) > self._size:
            self._known = {}
        known, wanted = self._known, dict.fromkeys(keys)
        if new := [key for key in wanted if key not in known]:
            known.update(zip(new, self._compute(new), strict=True))
        return {key: known[key] for key in wanted}

    def one(self, key: Key) -> Value:
        known = self._known
        return known[key] if key in known else self.many([key])[key]
