"""Narrow a long list down to the few names that are worth scoring.

Parsing a million names would take minutes. Here only each distinct word costs any Python, and the
parser reads just the few names that a query finds.
"""

import math
import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from heapq import nlargest
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Indel
from rapidfuzz.process import cdist

from onoma.lexicon.arrays import Floats, Ids, find_sorted, ranges, without_repeats
from onoma.lexicon.skeleton import look_up_skeletons, pack_skeleton_index
from onoma.matching.passport import read_passport
from onoma.matching.reading import ComparedName, ComparedPart, PartSpan
from onoma.matching.scripts import Scripts
from onoma.matching.words import SOURCE, TARGET, ComparedWord, WordKnowledge
from onoma.rules.scorer import Comparison

# A word this short may be written joined to the next: Ben Ali, Van Damme, Ki Moon.
_SHORT = 3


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
# It falls by this much for each unit of a spelling's log-probability.
_UNLIKELY_SPELLING = 0.02
# That of an initial that fits, and that at which two words have nothing in common.
_INITIAL, _UNLIKE = 0.65, 0.4
# A term gains this for each unit of its log rarity in the list; a name loses this for a word more
# or less than the query has.
_RARITY, _EXTRA_WORD = 0.02, 0.12
# A hit is one number: its name, then 8 bits for its part of the query, then 10 for its gain.
_MOST_PARTS, _LEVELS = 255, 1023

Pieces = tuple[ComparedWord, ...]
"""A word of the query, or several that the list may have as one."""


class Groups(NamedTuple):
    """Lists of numbers, end to end."""

    starts: Ids
    members: NDArray[np.int32]

    @classmethod
    def of(cls, groups: NDArray[Any], members: NDArray[Any], size: int) -> "Groups":
        """Each of `size` groups with its distinct members, in order."""
        both = without_repeats(np.sort(groups.astype(np.int64) << 32 | members))
        return cls(both.searchsorted(np.arange(size + 1) << 32), both.astype(np.int32))

    def sizes(self, groups: NDArray[Any]) -> Ids:
        sizes: Ids = self.starts[groups + 1] - self.starts[groups]
        return sizes

    def take(self, groups: NDArray[Any]) -> NDArray[np.int32]:
        return self.members[ranges(self.starts[groups], self.starts[groups + 1])]


class Terms:
    """The distinct terms of a list, and which names hold each.

    A term is a word, a word without its article, or two or three words that may be one.
    """

    def __init__(
        self,
        names: Sequence[str],
        words: WordKnowledge,
        scripts: Scripts,
        further: Callable[[str], Sequence[ComparedWord]],
    ) -> None:
        """`further` gives what else a name is to be found by, such as its translation."""
        self._words, self._scripts = words, scripts
        self._numbers: dict[ComparedWord, int] = defaultdict(count().__next__)
        owners, terms, hyphened = self._split(names)
        plain = list(self._numbers)
        is_small = np.array([self._is_small(word) for word in plain], bool)
        counted = ~is_small[terms]
        self.lengths = np.diff(Groups.of(owners[counted], terms[counted], len(names)).starts)
        """The distinct words of each name, without articles and particles."""
        found = [(owners, terms), self._variants(plain, owners, terms)]
        found += self._joined(plain, owners, terms, hyphened | np.roll(~counted, 1))
        others = _numbered(map(further, names), self._numbers)
        found.append(
            (np.arange(len(names)).repeat(np.diff(others.starts)), others.members.astype(np.int64))
        )
        owners, terms = map(np.concatenate, zip(*found, strict=True))
        every = list(self._numbers)
        del self._numbers
        self.of_name = Groups.of(owners, terms, len(names))
        self.holders = Groups.of(terms, owners, len(every))
        self.keys = np.array([words.uncached_key(word) for word in every], object)
        self.first_letters = self.keys.astype("U1")
        self.is_initial = np.array([len(key) == 1 for key in self.keys], bool)
        self.sides = np.array([word.side for word in every], np.int8)
        self._indexes = {
            side: pack_skeleton_index(
                ([word.letters] if word.side == side else () for word in every),
                words.skeleton_tables[side],
            )
            for side in np.unique(self.sides).tolist()
        }

    @property
    def scripts(self) -> Iterable[int]:
        """The sides whose script the list has."""
        return self._indexes.keys()

    def look_up(self, side: int, skeletons: Iterable[str]) -> Ids:
        return look_up_skeletons(self._indexes[side], skeletons)

    def _split(self, names: Sequence[str]) -> tuple[Ids, Ids, NDArray[np.bool_]]:
        """For each word of the list: its name, its term, and whether no space came before it."""
        numbers: dict[str, int] = defaultdict(count().__next__)
        tokens, sizes = array("i"), array("i")
        for name in names:
            passports = read_passport(name) if "<" in name else None
            own = (" ".join(passports[-1][:2]) if passports else name).split()
            tokens.extend(map(numbers.__getitem__, own))
            sizes.append(len(own))
        of_token, used = _numbered(map(self._pieces, numbers), self._numbers), np.array(tokens)
        counts = of_token.sizes(used)
        hyphened = np.diff(np.arange(len(used)).repeat(counts), prepend=-1) == 0
        owners = np.arange(len(names)).repeat(sizes).repeat(counts)
        return owners, of_token.take(used).astype(np.int64), hyphened

    def _pieces(self, token: str) -> list[ComparedWord]:
        token, pieces = self._scripts.readable(token), []
        sides = self._scripts.sides_in(token, TARGET) or [TARGET]
        for side in sides:
            pieces += [
                ComparedWord(own, side) for own in self._words.profiles[side].letters(token).split()
            ]
        if len(sides) > 1:
            pieces = [w for w in pieces if w.side in self._scripts.sides_in(w.letters, TARGET)]
        return pieces

    def _is_small(self, word: ComparedWord) -> bool:
        known, key = self._words.vocabularies[word.side], self._words.uncached_key(word)
        return any(key in own for own in (known.articles, known.particles, known.compound_starts))

    def _variants(self, plain: Sequence[ComparedWord], owners: Ids, terms: Ids) -> tuple[Ids, Ids]:
        words = self._words

        def of_word(word: ComparedWord) -> list[ComparedWord]:
            in_full = words.nicknames[word.side].full.get(words.uncached_key(word), ())
            return [*words.variants(word), *(ComparedWord(own, word.side) for own in in_full)]

        others = _numbered(map(of_word, plain), self._numbers)
        return owners.repeat(others.sizes(terms)), others.take(terms).astype(np.int64)

    def _joined(
        self, plain: Sequence[ComparedWord], owners: Ids, terms: Ids, bound: NDArray[np.bool_]
    ) -> list[tuple[Ids, Ids]]:
        """`bound` marks the words that follow a hyphen, an article or a particle."""
        profiles, known = self._words.profiles, self._words.vocabularies
        compounds = [re.compile("|".join(profile.compounds) or "(?!)") for profile in profiles]

        def mask(values: Iterable[object]) -> NDArray[np.bool_]:
            return np.fromiter(map(bool, values), bool, len(plain))[terms]

        opens = mask(len(w) <= _SHORT for w, *_ in plain)
        closes = mask(compounds[s].fullmatch(f"x {w}") for w, s, _ in plain)
        usable = mask(len(w) > 1 for w, *_ in plain)
        is_source = mask(side == SOURCE for _, side, _ in plain)
        # Whether each word and the next could be joined at all.
        beside = (np.diff(owners) == 0) & usable[:-1] & usable[1:] & ~np.diff(is_source)
        twos = np.flatnonzero(beside & (opens[:-1] | closes[1:] | bound[1:]))
        is_article = mask(
            w in known[s].articles or w in known[s].assimilated_articles for w, s, _ in plain
        )
        threes = np.flatnonzero(beside[:-1] & beside[1:] & is_article[1:-1])
        found = []
        for starts, size in ((twos, 2), (threes, 3)):
            runs = terms[starts[:, None] + np.arange(size)].tolist()
            joined = (
                ComparedWord(" ".join(plain[n][0] for n in run), plain[run[0]].side) for run in runs
            )
            found.append((owners[starts], np.fromiter(map(self._numbers.__getitem__, joined), int)))
        return found


def _numbered(
    groups: Iterable[Sequence[ComparedWord]], numbers: Mapping[ComparedWord, int]
) -> Groups:
    members, starts = array("i"), array("q", [0])
    for group in groups:
        members.extend(map(numbers.__getitem__, group))
        starts.append(len(members))
    return Groups(np.array(starts), np.array(members))


class SoughtWord(NamedTuple):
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
        name = name._replace(spans=tuple([s for s in name.spans if s.nickname != "shortened"]))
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
        for kept, by_rules in ((max(_NAMES_COSTED, size), False), (size, True)):
            scores = self._compared(names, standing_for, parts, by_rules)
            names = names[np.argsort(self._misfit(names, length) - scores, kind="stable")[:kept]]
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
        """Each name's likeness to the query, even by terms that no look-up found."""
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

    def _seek(self, pieces: Pieces) -> SoughtWord:
        words, scripts = self._words, self._terms.scripts
        word = pieces[0]._replace(letters=" ".join(piece.letters for piece in pieces))
        across = self._spellings(pieces)
        forms = {ComparedWord(words.key(word), word.side): 1.0}
        if word.side in scripts and across and len(pieces) == 1 and not word.role:
            # Other spellings in the word's own script are those of its spelling in the other.
            forms = words.spellings.one(next(iter(across))) | forms
        if 1 - word.side in scripts:
            forms |= across
        skeletons = {side: set(words.skeletons(word)) for side in scripts}
        for form in forms:
            if form.side in skeletons:
                skeletons[form.side].add(words.skeletons(form)[0])
        return SoughtWord(word, forms, skeletons)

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

    def _looked_up(self, sought: SoughtWord) -> Ids:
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
        self, sought: SoughtWord, found: NDArray[Any], keys: list[str], by_rules: bool = False
    ) -> Floats:
        terms, forms = self._terms, [form.letters for form in sought.forms]
        letters = cdist(forms, keys, scorer=Indel.normalized_similarity, dtype=np.float32)
        letters += _UNLIKELY_SPELLING * np.log(np.maximum([*sought.forms.values()], 1e-4))[:, None]
        shared = letters.max(axis=0).astype(float)
        if all(form.side == sought.word.side for form in sought.forms):
            across = np.flatnonzero(terms.sides[found] != sought.word.side)
            shared[across] = self._by_rules(sought.word, [keys[row] for row in across])
        has_skeleton = find_sorted(self._looked_up(sought), found) >= 0
        if by_rules and sought.word.side == SOURCE and not sought.word.role:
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
