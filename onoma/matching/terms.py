"""The distinct words of a long list, and which names hold each.

Parsing a million names would take minutes. Here only each distinct word costs any Python, and the
parser reads just the few names that a query finds.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Ids, ranges, without_repeats
from onoma.lexicon.skeleton import look_up_skeletons, pack_skeleton_index
from onoma.matching.passport import read_passport
from onoma.matching.scripts import Scripts
from onoma.matching.words import SOURCE, TARGET, ComparedWord, WordKnowledge, romanised

# A word this short may be written joined to the next: Ben Ali, Van Damme, Ki Moon.
_SHORT = 3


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
    """A term is a word, a word without its article, or two or three words that may be one."""

    def __init__(self, names: Sequence[str], words: WordKnowledge, scripts: Scripts) -> None:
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
        owners, terms = map(np.concatenate, zip(*found, strict=True))
        every = list(self._numbers)
        del self._numbers
        self.of_name = Groups.of(owners, terms, len(names))
        self.holders = Groups.of(terms, owners, len(every))
        self.keys = np.array([words.unremembered_key(word) for word in every], object)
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
            passport = read_passport(name) if "<" in name else None
            own = (" ".join(passport[:2]) if passport else name).split()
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
        known, key = self._words.vocabularies[word.side], self._words.unremembered_key(word)
        return any(key in own for own in (known.articles, known.particles, known.compound_starts))

    def _variants(self, plain: Sequence[ComparedWord], owners: Ids, terms: Ids) -> tuple[Ids, Ids]:
        words = self._words
        others = _numbered(
            ([*words.variants(w), *map(romanised, words.surname_and_given(w))] for w in plain),
            self._numbers,
        )
        return owners.repeat(others.sizes(terms)), others.take(terms).astype(np.int64)

    def _joined(
        self, plain: Sequence[ComparedWord], owners: Ids, terms: Ids, bound: NDArray[np.bool_]
    ) -> list[tuple[Ids, Ids]]:
        """`bound` marks the words that follow a hyphen, an article or a particle."""
        profiles, known = self._words.profiles, self._words.vocabularies
        compounds = [re.compile("|".join(profile.compounds) or "(?!)") for profile in profiles]

        def mask(values: Iterable[object]) -> NDArray[np.bool_]:
            return np.fromiter(map(bool, values), bool, len(plain))[terms]

        opens = mask(len(w) <= _SHORT for w, _ in plain)
        closes = mask(compounds[s].fullmatch(f"x {w}") for w, s in plain)
        usable = mask(len(w) > 1 for w, _ in plain)
        is_source = mask(side == SOURCE for _, side in plain)
        # Whether each word and the next could be joined at all.
        beside = (np.diff(owners) == 0) & usable[:-1] & usable[1:] & ~np.diff(is_source)
        twos = np.flatnonzero(beside & (opens[:-1] | closes[1:] | bound[1:]))
        is_article = mask(
            w in known[s].articles or w in known[s].assimilated_articles for w, s in plain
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
