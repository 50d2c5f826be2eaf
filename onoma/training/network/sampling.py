"""Which pairs come when. Any stretch of the order can be computed without those before it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Floats, Ids

BATCHES_PER_BLOCK = 96
_FEISTEL_ROUNDS = 4
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Position:
    """How far training has come in the endless order of examples.

    The order is dealt out in rounds. In each, every process has one block of batches to itself.
    """

    round_start: int = 0
    """In examples."""
    taken: int = 0
    """The batches that each process has had of this round."""
    processes: int = 1
    batch_size: int = 1

    def block_start(self, process: int) -> int:
        return self.round_start + process * BATCHES_PER_BLOCK * self.batch_size

    def after(self, batches: int) -> "Position":
        rounds, taken = divmod(self.taken + batches, BATCHES_PER_BLOCK)
        return replace(self, round_start=self.block_start(rounds * self.processes), taken=taken)

    def dealt_to(self, processes: int, batch_size: int) -> "Position":
        """A round that was begun on other hardware is left, so that no example comes twice."""
        if (processes, batch_size) == (self.processes, self.batch_size):
            return self
        start = self.block_start(self.processes if self.taken else 0)
        return Position(start, 0, processes, batch_size)


class Epochs:
    """An endless order of rows. In each epoch, a row occurs about as often as its weight."""

    def __init__(self, count: int, weights: Floats | None, seed: int) -> None:
        self._bounds = None if weights is None else weights.cumsum()
        self._size = count if weights is None else max(1, round(weights.sum()))
        self._seed = seed

    def rows(self, start: int, count: int) -> Ids:
        epochs, places = np.divmod(np.arange(start, start + count), self._size)
        keys = _mixed(epochs.astype(np.uint64) << np.uint64(32) | np.uint64(self._seed))
        slots = _shuffled(places, self._size, keys)
        if self._bounds is None:
            return slots
        # Evenly spaced points on the line of summed weights, shifted anew in each epoch.
        points = (slots + keys / 2.0**64) * (self._bounds[-1] / self._size)
        rows: Ids = self._bounds[:-1].searchsorted(points, "right")
        return rows


def _shuffled(places: Ids, size: int, keys: NDArray[np.uint64]) -> Ids:
    """Where each place goes under its key's permutation of `range(size)`.

    A Feistel network permutes a power of four, and is repeated on whatever falls beyond `size`.
    """
    bits = np.uint64(((size - 1).bit_length() + 1) // 2)
    mask = (np.uint64(1) << bits) - np.uint64(1)
    values, pending = places.astype(np.uint64), np.arange(len(places))
    while len(pending):
        left, right, key = values[pending] >> bits, values[pending] & mask, keys[pending]
        for _ in range(_FEISTEL_ROUNDS):
            key = key + _GOLDEN_RATIO
            left, right = right, left ^ (_mixed(right + key) & mask)
        values[pending] = left << bits | right
        pending = pending[values[pending] >= size]
    return values.astype(np.int64)


def _mixed(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """A hash in which every bit depends on all those of the value."""
    for shift in (32, 29):
        values = (values ^ values >> np.uint64(shift)) * _GOLDEN_RATIO
    return values ^ values >> np.uint64(32)
