"""Compare two Chinese or Korean names that are both in Latin letters, by their syllables.

Through Arabic, or by their edits, Jiahao and Zhihao are one name, and Ji-hoon and Chi-hun are two.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from itertools import product
from typing import NamedTuple

from onoma.language.own_names import own_naming
from onoma.language.profile import load_profile
from onoma.matching.conventions import conventions_of, undoubled
from onoma.matching.reading import ComparedName
from onoma.matching.results import PairedWords
from onoma.matching.romanizations import Romanizations

_SAME, _DIFFERENT = 2.5, -6.0
# Rarer surnames are too often other peoples' words.
_COMMONEST_SURNAMES = 100
_MOST_WORDS, _CACHED = 3, 50_000


class Syllables(NamedTuple):
    """One way to read a name."""

    language: str
    surnames: frozenset[str]
    """The characters that it may be."""
    given: tuple[frozenset[str], ...]
    """For each syllable, the readings that it may be."""
    texts: tuple[str, str]
    """The given name and the surname."""
    rank: int
    """Of the surname, from 1 for the commonest."""


class ComparedSyllables(NamedTuple):
    odds: float
    ways: tuple[Syllables, Syllables]

    def explained(self) -> tuple[PairedWords, ...]:
        texts = zip(*(way.texts for way in self.ways), strict=True)
        return tuple(
            PairedWords(own, other, "same" if fits else "different", float(fits))
            for (own, other), fits in zip(texts, _fitting(*self.ways), strict=True)
        )


def by_syllables(first: ComparedName, second: ComparedName) -> ComparedSyllables | None:
    """None unless both are such names, of one language."""
    words = [_words(name) for name in (first, second)]
    # The syllables' tables take a moment to make, so the surnames are looked at first.
    if not all(any(map(_is_surname, own)) for own in words):
        return None
    ways = (
        _ways(own, name.order == "known") for own, name in zip(words, (first, second), strict=True)
    )
    pairs = [pair for pair in product(*ways) if pair[0].language == pair[1].language]
    if not pairs:
        return None
    best = max(pairs, key=lambda pair: (sum(_fitting(*pair)), -pair[0].rank))
    if all(_fitting(*best)):
        return ComparedSyllables(_SAME, (best[0], best[1]))
    # Anna Lee and Ana Lee only happen to be made of syllables.
    is_variant = len({undoubled("".join(way.texts).lower()) for way in best}) == 1
    return None if is_variant else ComparedSyllables(_DIFFERENT, (best[0], best[1]))


class _Syllabary:
    def __init__(self, code: str) -> None:
        profile = load_profile(code)
        self.code, self._rules = code, Romanizations(profile)
        self.surnames: dict[str, set[str]] = defaultdict(set)
        self.ranks = own_naming(profile).ranks
        for surname in list(self.ranks)[:_COMMONEST_SURNAMES]:
            for form in self._rules.of_surname(surname):
                self.surnames[form].add(surname)

    def given(self, key: str) -> Iterator[tuple[frozenset[str], ...]]:
        readings = self._readings
        if key in readings:
            yield (readings[key],)
        halves = ((key[:cut], key[cut:]) for cut in range(1, len(key)))
        yield from (
            (readings[a], readings[b]) for a, b in halves if a in readings and b in readings
        )

    @cached_property
    def _readings(self) -> dict[str, frozenset[str]]:
        readings = defaultdict(set)
        for character in conventions_of(self.code).syllables:
            for form in self._rules.of_syllable(character):
                readings[form].add(character)
        return {form: frozenset(own) for form, own in readings.items()}


@cache
def _languages() -> list[_Syllabary]:
    return [_Syllabary(code) for code in conventions_of("en").syllables_of]


def _words(name: ComparedName) -> tuple[str, ...]:
    texts = tuple([part.text for part in name.parts if part.role != "optional"])
    is_plain = all(re.fullmatch("[A-Za-z]{2,12}", text) for text in texts)
    is_short = 1 < len(texts) <= _MOST_WORDS and min(map(len, texts)) < 7
    return texts if is_plain and is_short else ()


def _is_surname(word: str) -> bool:
    is_syllable = re.fullmatch(conventions_of("en").syllable, word.lower())
    return bool(is_syllable) and any(word.lower() in own.surnames for own in _languages())


@lru_cache(_CACHED)
def _ways(words: tuple[str, ...], is_in_order: bool) -> list[Syllables]:
    orders = [(words[-1], words[:-1]), (words[0], words[1:])][: 1 if is_in_order else 2]
    return [
        Syllables(
            language.code,
            frozenset(surnames),
            given,
            (" ".join(rest), surname),
            min(map(language.ranks.__getitem__, surnames)),
        )
        for language in _languages()
        for surname, rest in orders
        if (surnames := language.surnames.get(surname.lower()))
        for given in language.given("".join(rest).lower())
    ]


def _fitting(one: Syllables, other: Syllables) -> tuple[bool, bool]:
    """Whether their given names fit, and whether their surnames do."""
    pairs = zip(one.given, other.given, strict=False)
    given = len(one.given) == len(other.given) and not any(a.isdisjoint(b) for a, b in pairs)
    return given, not one.surnames.isdisjoint(other.surnames)
