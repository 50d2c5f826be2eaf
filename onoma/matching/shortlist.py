"""Narrow a long list down to the few names that are worth scoring."""

import math
from collections.abc import Sequence
from functools import lru_cache
from heapq import nlargest
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Indel
from rapidfuzz.process import cdist

from onoma.lexicon.arrays import Floats, Ids, find_sorted
from onoma.matching.names import ComparedName, ComparedPart, PartSpan
from onoma.matching.terms import Terms
from onoma.matching.words import SOURCE, ComparedWord, WordKnowledge
from onoma.rules.scorer import Comparison

# Of a word's look-up, the nearest terms are kept; of the names that hold any, the best are compared
# term by term. Both limits keep a query's time from growing with the list.
_TERMS_KEPT = 3000
_NAMES_COMPARED = 1500
# The best of those again, by the rules, which know spellings that the network did not guess.
_NAMES_COSTED = 250
_CACHED_WORDS = 1000
_JOINED_SPELLINGS = 4

# Likeness runs from 0 to 1: this much for a shared skeleton, and the rest for shared letters.
_SKELETON = 0.25
_UNLIKELY_SPELLING = 0.02
_INITIAL = 0.65
_UNLIKE = 0.4
_RARITY = 0.02
_EXTRA_WORD = 0.12
# A hit is one number: its name, then 8 bits for its part of the query, then 10 for its gain.
_MOST_PARTS, _LEVELS = 255, 1023

Pieces = tuple[ComparedWord, ...]
"""A word of the query, or several that the list may have as one."""


class Sought(NamedTuple):
    """A word of the query, as the list might spell it."""

    word: ComparedWord
    forms: dict[ComparedWord, float]
    skeletons: dict[int, set[str]]
    """By side."""


class Shortlister:
    def __init__(self, terms: Terms, words: WordKnowledge) -> None:
        self._terms, self._words = terms, words
        self._initials = np.flatnonzero(terms.is_initial)
        self._sought = lru_cache(_CACHED_WORDS)(self._seek)
        self._nearest = lru_cache(_CACHED_WORDS)(self._find_nearest)

    def shortlist(self, name: ComparedName, size: int) -> Ids:
        """The numbers of up to `size` names, the likeliest first."""
        needed = [n for n, part in enumerate(name.parts) if part.role != "optional"]
        if not needed:
            return np.zeros(0, np.int64)
        self._words.spellings.many(s.word for s in name.spans if s.stop - s.start == 1)
        pieces = [_pieces(name, span) for span in name.spans]
        standing_for = [
            [own for own, s in zip(pieces, name.spans, strict=True) if s.start <= n < s.stop]
            for n in needed
        ]
        words = [name.parts[n].word for n in needed]
        # A name may have one word twice, with the article or without.
        bare = ((self._words.variants(word) or [word])[0] for word in words)
        length, limit = len(set(bare)), max(_NAMES_COMPARED, size)
        if len(self._terms.lengths) <= limit:
            names = np.arange(len(self._terms.lengths))
        else:
            sought = standing_for if any(standing_for) else [[(word,)] for word in words]
            names = self._holding(sought, length, limit)
        names = names[self._terms.of_name.sizes(names) > 0]
        if not len(names):
            return names
        parts = [name.parts[n] for n in needed]
        for count, by_rules in ((max(_NAMES_COSTED, size), False), (size, True)):
            scores = self._compared(names, standing_for, parts, by_rules)
            names = names[np.argsort(self._misfit(names, length) - scores, kind="stable")[:count]]
        return names

    def _misfit(self, names: Ids, length: int) -> Floats:
        return _EXTRA_WORD * abs(self._terms.lengths[names] - length)

    def _holding(self, standing_for: Sequence[Sequence[Pieces]], length: int, limit: int) -> Ids:
        """The names that hold the most, the nearest and the rarest terms of the query's parts."""
        terms, hits = self._terms, []
        for part, own in enumerate(standing_for[:_MOST_PARTS]):
            for pieces in own:
                found, gains = self._nearest(pieces)
                holders = terms.holders.take(found).astype(np.int64)
                hits.append(holders << 18 | (part << 10 | gains).repeat(terms.holders.sizes(found)))
        ordered = np.sort(np.concatenate(hits))
        if not len(ordered):
            return ordered
        best = ordered[np.diff(ordered >> 10, append=-1) != 0]
        starts = np.flatnonzero(np.diff(best >> 18, prepend=-1))
        names: Ids = best[starts] >> 18
        scores = np.add.reduceat(best & _LEVELS, starts) / _LEVELS
        return names[_top(scores - self._misfit(names, length), limit)]

    def _compared(
        self,
        names: Ids,
        standing_for: Sequence[Sequence[Pieces]],
        parts: Sequence[ComparedPart],
        by_rules: bool,
    ) -> Floats:
        """Finds the words that no skeleton found, so long as another word of the name was."""
        terms, sizes = self._terms, self._terms.of_name.sizes(names)
        distinct, places = np.unique(terms.of_name.take(names), return_inverse=True)
        keys = terms.keys[distinct].tolist()
        likeness = {
            pieces: self._likeness(self._sought(pieces), distinct, keys, by_rules)
            for pieces in {pieces for own in standing_for for pieces in own}
        }
        scores = np.zeros(len(names))
        for own, part in zip(standing_for, parts, strict=True):
            rows = [likeness[pieces] for pieces in own]
            if part.role in ("initial", "mark"):
                rows.append(self._fitting(part, distinct))
            best = np.maximum.reduceat(np.max(rows, axis=0)[places], sizes.cumsum() - sizes)
            scores += np.maximum(best, _UNLIKE)
        return scores

    def _fitting(self, part: ComparedPart, found: NDArray[Any]) -> Floats:
        if part.role == "mark":
            return np.asarray(self._terms.keys[found] == part.word.letters, float)
        letters = [*part.meanings, *(form.letters[:1] for form in self._sought((part.word,)).forms)]
        return np.isin(self._terms.first_letters[found], letters).astype(float)

    def _seek(self, pieces: Pieces) -> Sought:
        words, scripts = self._words, self._terms.scripts
        word = ComparedWord(" ".join(piece.letters for piece in pieces), pieces[0].side)
        across = self._spellings(pieces)
        forms = {ComparedWord(words.key(word), word.side): 1.0}
        if word.side in scripts and across and len(pieces) == 1:
            # Other spellings in the word's own script are those of its spelling in the other.
            forms = words.spellings.one(next(iter(across))) | forms
        if 1 - word.side in scripts:
            forms |= across
        skeletons = {side: set(words.skeletons(word)) for side in scripts}
        for form in forms:
            if form.side in skeletons:
                skeletons[form.side].add(words.skeletons(form)[0])
        return Sought(word, forms, skeletons)

    def _spellings(self, pieces: Pieces) -> dict[ComparedWord, float]:
        """Piece by piece, since a network that is given two names at once may drop one."""
        joined = self._words.spellings.one(pieces[0])
        for piece in pieces[1:]:
            longer = (
                (ComparedWord(start.letters + end.letters, end.side), p * q)
                for start, p in joined.items()
                for end, q in self._words.spellings.one(piece).items()
            )
            joined = dict(nlargest(_JOINED_SPELLINGS, longer, key=lambda item: item[1]))
        return joined

    def _looked_up(self, sought: Sought) -> Ids:
        found = [self._terms.look_up(side, own) for side, own in sought.skeletons.items()]
        return found[0] if len(found) == 1 else np.sort(np.concatenate(found))

    def _find_nearest(self, pieces: Pieces) -> tuple[Ids, Ids]:
        """The terms under a word's skeletons that are most like it, each with what it is worth."""
        terms, sought = self._terms, self._sought(pieces)
        found = np.concatenate([self._looked_up(sought), self._initials])
        likeness = self._likeness(sought, found, terms.keys[found].tolist())
        kept = _top(likeness, _TERMS_KEPT)
        kept = kept[likeness[kept] > _UNLIKE]
        rarity = math.log(len(terms.lengths)) - np.log(terms.holders.sizes(found[kept]))
        gains = (likeness[kept] - _UNLIKE + _RARITY * rarity).clip(0, 1)
        return found[kept], (gains * _LEVELS).astype(np.int64)

    def _likeness(
        self, sought: Sought, found: NDArray[Any], keys: list[str], by_rules: bool = False
    ) -> Floats:
        terms, forms = self._terms, [form.letters for form in sought.forms]
        letters = cdist(forms, keys, scorer=Indel.normalized_similarity, dtype=np.float32)
        letters += _UNLIKELY_SPELLING * np.log(np.maximum([*sought.forms.values()], 1e-4))[:, None]
        shared = letters.max(axis=0).astype(float)
        if all(form.side == sought.word.side for form in sought.forms):
            across = np.flatnonzero(terms.sides[found] != sought.word.side)
            shared[across] = self._by_rules(sought.word, [keys[row] for row in across])
        has_skeleton = find_sorted(self._looked_up(sought), found) >= 0
        if by_rules and sought.word.side == SOURCE:
            rows = np.flatnonzero(has_skeleton & (terms.sides[found] != SOURCE))
            fit = self._by_rules(sought.word, [keys[row] for row in rows])
            shared[rows] = np.maximum(shared[rows], (shared[rows] + 2 * fit) / 3)
        likeness: Floats = (1 - _SKELETON) * shared + _SKELETON * has_skeleton
        initials = np.flatnonzero(terms.is_initial[found])
        fits = initials[np.isin(terms.first_letters[found[initials]], [f[:1] for f in forms])]
        likeness[fits] = np.maximum(likeness[fits], _INITIAL)
        return likeness

    def _by_rules(self, word: ComparedWord, keys: Sequence[str]) -> Floats:
        """The likeness of keys in the other script, which needs no network."""
        rules, own = self._words.resources.rules, self._words.key(word)
        comparisons: list[Comparison] = (
            [(own, keys)] if word.side == SOURCE else [(key, [own]) for key in keys]
        )
        return 1 - rules.costs_of(comparisons, styles=False) / rules.limit


def _pieces(name: ComparedName, span: PartSpan) -> Pieces:
    if span.stop - span.start == 1:
        return (span.word,)
    return tuple(part.word for part in name.parts[span.start : span.stop])


def _top(scores: Floats, count: int) -> Ids:
    """The positions of the highest scores, in the order of position."""
    if len(scores) <= count:
        return np.arange(len(scores))
    return np.sort(np.argpartition(-scores, count)[:count])
