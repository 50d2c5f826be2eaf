"""Find the listed names of two or three words that some sets of words can make.

A name is stored as the numbers of its words. Joining the words' skeleton look-ups then finds it
under every combination of their skeletons, at a fraction of the size of indexing each.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Ids, find_sorted, ranges

ID_BITS = 21
ID_MASK = (1 << ID_BITS) - 1
# Two words are joined from the second's side, where its set is so many times smaller.
_LOPSIDED = 4

_Numbers = NDArray[np.int32]


class WordSet:
    """Some words of one lexicon. It remembers its names of three words, for the next join."""

    __slots__ = ("__weakref__", "triples", "words")

    def __init__(self, ordered: NDArray[Any]) -> None:
        self.words: _Numbers = ordered.astype(np.int32, copy=False)
        self.triples: dict[int, _Numbers] = {}
        """By a place in the name, the numbers of those that have one of the words there."""


class _ByWord(NamedTuple):
    """The names in the order of their words at one place."""

    numbers: _Numbers | None
    """None if that is their own order."""
    starts: _Numbers
    """By word."""
    others: NDArray[np.uint16]
    """The low bits of the word at the other of the first two places."""


class ListedNames:
    """Gives the numbers of names. Each order of them is made when it is first needed."""

    def __init__(self, names: Ids, words: int) -> None:
        self._names, self._words = names, words
        self._sets = WeakValueDictionary[bytes, WordSet]()

    def shared_set(self, ordered: Ids) -> WordSet:
        """The one of these words that is already in use, if any. A word's readings share theirs."""
        packed = ordered.astype(np.int32).tobytes()
        return self._sets.setdefault(packed, WordSet(np.frombuffer(packed, np.int32)))

    def among(self, choices: Sequence[WordSet]) -> Ids:
        """In order, those whose n-th word is among the n-th choices."""
        if len(choices) not in (2, 3) or not all(len(own.words) for own in choices):
            return np.zeros(0, np.int64)
        if len(choices) == 2:
            firsts, seconds = choices[0].words, choices[1].words
            if len(seconds) * _LOPSIDED < len(firsts):
                return np.sort(self.pairs(1, seconds, firsts))
            return self.pairs(0, firsts, seconds)
        for place, own in enumerate(choices):
            if place not in own.triples:
                own.triples[place] = self._triples_with(own.words, place)
        found, *others = sorted([own.triples[n] for n, own in enumerate(choices)], key=len)
        for other in others:
            if len(found):
                found = found[other.take(other.searchsorted(found), mode="clip") == found]
        return found.astype(np.int64)

    def pairs(self, place: int, words: NDArray[Any], others: _Numbers | None = None) -> Ids:
        """Those of two words that have one of the words at this place, and one of the others."""
        order = self._by_second if place else self._by_first
        rows = ranges(order.starts.take(words), order.starts.take(words + 1))
        if others is not None:
            # The low bits rule out most names, and only the rest are read.
            has_bits = np.zeros(1 << 16, bool)
            has_bits[others.astype(np.uint16)] = True
            rows = rows.compress(has_bits.take(order.others.take(rows)))
        numbers = rows if order.numbers is None else order.numbers.take(rows).astype(np.int64)
        names = self._names.take(numbers)
        fits = names & ID_MASK == 0
        if others is not None:
            fits &= find_sorted(others, names >> (1 + place) * ID_BITS & ID_MASK) >= 0
        return numbers.compress(fits)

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
    def _by_first(self) -> _ByWord:
        firsts, seconds = self._words_at(0, np.int32), self._words_at(1, np.uint16)
        return _ByWord(None, self._starts_of(firsts), seconds)

    @cached_property
    def _by_second(self) -> _ByWord:
        firsts, seconds = self._words_at(0, np.uint16), self._words_at(1, np.int32) & ID_MASK
        numbers = seconds.argsort()
        return _ByWord(numbers.astype(np.int32), self._starts_of(seconds), firsts.take(numbers))

    def _words_at(self, place: int, bits: type[np.integer[Any]]) -> NDArray[Any]:
        """The low bits from that place up, with no copy in 64 bits, which would slow a start."""
        words = np.empty(len(self._names), bits)
        np.right_shift(self._names, (2 - place) * ID_BITS, out=words, casting="unsafe")
        return words

    def _starts_of(self, words: _Numbers) -> _Numbers:
        starts = np.zeros(self._words + 1, np.int32)
        np.add.at(starts[1:], words, np.int32(1))
        return starts.cumsum(out=starts, dtype=np.int32)


def pack_names(words: Ids) -> Ids:
    third = words[:, 2] + 1 if words.shape[1] == 3 else 0
    packed: Ids = words[:, 0] << 2 * ID_BITS | words[:, 1] << ID_BITS | third
    return packed


def unpack_names(names: Ids) -> Ids:
    """Three word numbers a row; the last is -1 in a name of two words."""
    words: Ids = (names[:, None] >> (2 * ID_BITS, ID_BITS, 0) & ID_MASK) - (0, 0, 1)
    return words
