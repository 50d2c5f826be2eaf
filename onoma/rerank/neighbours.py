"""Of the listed words under some skeletons, those nearest to the guesses and the most famous.

A short skeleton has thousands of words, and many sources share it. What it takes to thin them out
is gathered from the lexicon's arrays once, and kept.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from onoma.lexicon import priors
from onoma.lexicon.arrays import Floats, Ids, Outlines, without_repeats
from onoma.lexicon.lexicon import Lexicon
from onoma.rerank.settings import CANDIDATES

_LONG_LIST, _LONG_LISTS_KEPT = 200, 600
# The readings of a word follow each other, and mostly ask for the same skeletons.
_SHORT_LISTS_KEPT = 4
_ENTRY_BITS = 32


class FamousWord(NamedTuple):
    fame: float
    entry: int
    key: str


class _WordList:
    def __init__(self, lexicon: Lexicon, skeletons: Sequence[str]) -> None:
        self._lexicon, self.entries = lexicon, lexicon.look_up(skeletons)
        self._outlines: dict[int, Outlines] = {}
        self._famous: dict[tuple[int, float], list[FamousWord]] = {}

    @cached_property
    def standing(self) -> Floats:
        return self._lexicon.measured(priors.standing, self.entries)

    def outlines(self, reach: int) -> Outlines:
        if reach not in self._outlines:
            self._outlines[reach] = self._lexicon.keys.outlines(self.entries, reach)
        return self._outlines[reach]

    def most_famous(self, most: int, least_fame: float) -> list[FamousWord]:
        if (most, least_fame) not in self._famous:
            fames = self._lexicon.measured(priors.prominence, self.entries)
            rows = (fames > least_fame).nonzero()[0]
            rows = rows[fames[rows].argsort(kind="stable")[-most:]]
            entries = self.entries[rows].tolist()
            keys = map(self._lexicon.keys.__getitem__, entries)
            self._famous[most, least_fame] = [*map(FamousWord, fames[rows].tolist(), entries, keys)]
        return self._famous[most, least_fame]


class Neighbours:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self.count_under = lru_cache(_LONG_LISTS_KEPT)(lexicon.count_under)
        self._long_list = lru_cache(_LONG_LISTS_KEPT)(lambda own: _WordList(lexicon, [own]))
        self._short_lists = lru_cache(_SHORT_LISTS_KEPT)(lambda *own: _WordList(lexicon, own))

    def nearest(
        self, skeletons: Sequence[str], guesses: Sequence[str], limit: int
    ) -> tuple[dict[str, int], bool]:
        """Their entries by key, and whether any were left out."""
        if not (lists := self._lists(skeletons)):
            return {}, False
        # The first two guesses are often nearly tied, and may differ in just their ends.
        lexicon, entries = self._lexicon, _roughly_near(lists, guesses[:2], limit)
        keys = lexicon.keys.take(entries)
        if len(entries) <= limit:
            return dict(zip(keys, entries.tolist(), strict=True)), False
        edits = cdist(guesses, keys, scorer=Levenshtein.distance, dtype=np.float32)
        distance = edits.min(axis=0) + edits.mean(axis=0) if len(edits) > 1 else 2 * edits[0]
        standing = lexicon.measured(priors.standing, entries)
        rows = (distance - standing).argsort(kind="stable")[:limit]
        nearest = zip(map(keys.__getitem__, rows.tolist()), entries[rows].tolist(), strict=True)
        return dict(nearest), True

    def most_famous(self, skeletons: Sequence[str], most: int) -> dict[str, int]:
        """Their entries by key, the most famous last."""
        least = priors.PRIORS.famous_mentions
        words = {word for own in self._lists(skeletons) for word in own.most_famous(most, least)}
        return {key: entry for _, entry, key in sorted(words)[-most:]}

    def _lists(self, skeletons: Sequence[str]) -> list[_WordList]:
        counts = {skeleton: self.count_under(skeleton) for skeleton in skeletons}
        lists = [self._long_list(own) for own, count in counts.items() if count >= _LONG_LIST]
        if short := [own for own, count in counts.items() if 0 < count < _LONG_LIST]:
            lists.append(self._short_lists(*short))
        return lists


_shared: WeakValueDictionary[Lexicon, Neighbours] = WeakValueDictionary()


def neighbours_in(lexicon: Lexicon) -> Neighbours:
    """Models that share a lexicon share these too."""
    return _shared.setdefault(lexicon, Neighbours(lexicon))


def _roughly_near(lists: Sequence[_WordList], guesses: Sequence[str], limit: int) -> Ids:
    """A few times the words wanted, chosen by their counts and end letters. None is decoded."""
    compared = CANDIDATES.compared * limit
    entries = np.concatenate([own.entries for own in lists])
    if len(entries) > compared:
        reach = Outlines.reach_for(*guesses)
        outlines = Outlines.joined([own.outlines(reach) for own in lists])
        standing = np.concatenate([own.standing for own in lists])
        misfit = outlines.differences(*guesses) - CANDIDATES.standing_in_letters * standing
        ranked = (4 * misfit).astype(np.int64) << _ENTRY_BITS | entries
        # A word is on each list once at most, so this many hold all that are wanted, and one more.
        if (enough := (compared + 1) * len(lists)) < len(ranked):
            ranked.partition(enough)
            ranked = ranked[:enough]
        ranked.sort()
        entries = without_repeats(ranked) & (1 << _ENTRY_BITS) - 1
        if len(entries) > compared:
            return entries[:compared]
    return without_repeats(np.sort(entries)) if len(lists) > 1 else lists[0].entries
