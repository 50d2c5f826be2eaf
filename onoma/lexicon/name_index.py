"""Find the listed names of two or three words that some sets of words can make.

A name is stored as the numbers of its words. Joining the words' skeleton look-ups then finds it
under every combination of their skeletons, at a fraction of the size of indexing each.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Ids, find_sorted, ranges

ID_BITS = 21
ID_MASK = (1 << ID_BITS) - 1
_LOW_BITS = (1 << 16) - 1
# Two words are joined from the second's side, where its set is so many times smaller.
_LOPSIDED = 4

_Numbers = NDArray[np.int32]


class WordSet:
    """Some words of one lexicon. It remembers its names of three words, for the next join."""

    __slots__ = ("triples", "words")

    def __init__(self, ordered: Ids) -> None:
        self.words: _Numbers = ordered.astype(np.int32)
        self.triples: dict[int, _Numbers] = {}
        """By a place in the name, the numbers of those that have one of the words there."""


class NameIndex:
    """Each order of the names is made when it is first needed. All names come packed."""

    def __init__(self, names: Ids, words: int) -> None:
        self._names, self._words = names, words

    def among(self, choices: Sequence[WordSet]) -> Ids:
        """In order, those whose n-th word is among the n-th of two or three choices."""
        if not all(len(own.words) for own in choices):
            return self._names[:0]
        if len(choices) == 2:
            return self._pairs_among(choices[0].words, choices[1].words)
        for place, own in enumerate(choices):
            if place not in own.triples:
                own.triples[place] = self._triples_with(own.words, place)
        found, *others = sorted([own.triples[n] for n, own in enumerate(choices)], key=len)
        for other in others:
            if len(found):
                found = found[other.take(other.searchsorted(found), mode="clip") == found]
        return self._names.take(found)

    def pairs_starting(self, words: NDArray[Any]) -> Ids:
        return _pairs(self._names.take(_rows_of(words, self._by_first)))

    def pairs_ending(self, words: NDArray[Any]) -> Ids:
        order, starts = self._by_second
        return _pairs(self._names.take(order.take(_rows_of(words, starts))))

    def _pairs_among(self, firsts: _Numbers, seconds: _Numbers) -> Ids:
        if len(seconds) * _LOPSIDED < len(firsts):
            names = self.pairs_ending(seconds)
            return np.sort(names[_positions_among(names >> 2 * ID_BITS, firsts)])
        names = self.pairs_starting(firsts)
        return names[_positions_among(names >> ID_BITS & ID_MASK, seconds)]

    def _triples_with(self, words: _Numbers, place: int) -> _Numbers:
        at_place, numbers = self._triples[place]
        rows = ranges(at_place.searchsorted(words), at_place.searchsorted(words, side="right"))
        return np.sort(numbers.take(rows))

    @cached_property
    def _triples(self) -> list[tuple[_Numbers, _Numbers]]:
        """For each place, the words there in order, and the numbers of their names."""
        numbers = np.flatnonzero(self._names & ID_MASK)
        by_place = (np.sort(own << 32 | numbers) for own in unpack_names(self._names[numbers]).T)
        return [((own >> 32).astype(np.int32), own.astype(np.int32)) for own in by_place]

    @cached_property
    def _by_first(self) -> _Numbers:
        """By word: where the names that begin with it start."""
        return self._starts_of(self._names >> 2 * ID_BITS)

    @cached_property
    def _by_second(self) -> tuple[_Numbers, _Numbers]:
        """The names in the order of their second words, and where each word's start."""
        seconds = (self._names >> ID_BITS & ID_MASK).astype(np.int32)
        return seconds.argsort().astype(np.int32), self._starts_of(seconds)

    def _starts_of(self, words: NDArray[Any]) -> _Numbers:
        return np.bincount(words + 1, minlength=self._words + 1).cumsum(dtype=np.int32)


def pack_names(words: Ids) -> Ids:
    third = words[:, 2] + 1 if words.shape[1] == 3 else 0
    packed: Ids = words[:, 0] << 2 * ID_BITS | words[:, 1] << ID_BITS | third
    return packed


def unpack_names(names: Ids) -> Ids:
    """Three word numbers a row; the last is -1 in a name of two words."""
    words: Ids = (names[:, None] >> (2 * ID_BITS, ID_BITS, 0) & ID_MASK) - (0, 0, 1)
    return words


def _pairs(names: Ids) -> Ids:
    return names.compress(names & ID_MASK == 0)


def _rows_of(words: NDArray[Any], starts: _Numbers) -> Ids:
    return ranges(starts.take(words), starts.take(words + 1))


def _positions_among(words: Ids, ordered: _Numbers) -> Ids:
    """A table of the low bits rules out most of the words, and only the rest are sought."""
    has_bits = np.zeros(_LOW_BITS + 1, bool)
    has_bits[ordered & np.int64(_LOW_BITS)] = True
    possible = has_bits.take(words & _LOW_BITS).nonzero()[0]
    return possible[find_sorted(ordered, words.take(possible)) >= 0]
