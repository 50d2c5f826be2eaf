"""What a bundle knows of a single word, in either of its scripts."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from anyascii import anyascii

from onoma.language.profile import TextPair
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon import priors
from onoma.lexicon.kanji import kanji_key
from onoma.matching.conventions import conventions_of, nicknames_of
from onoma.matching.known_pairs import KnownPairs, Partners
from onoma.matching.romanizations import Romanizations
from onoma.neural.decoder import Prompt
from onoma.neural.vocabulary import task_token
from onoma.rerank.resources import Resources

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


SOURCE, TARGET = 0, 1
CACHED_WORDS = 50_000

_BEAM = 4
_SKELETONS = 4
_MOST_SPELLINGS = 10
# The network's n-best counts as this many attested pairs.
_NETWORK_VOTES = 2.0
# The pairs are of far fewer people than the lexicon, so that one of them stands for this many.
_BEARERS_IN_A_PAIR = 20
# The bearers that a word is expected to have, for each unit of the letter model's probability.
_UNLISTED_BEARERS = 3e4
# A source word has the bearers of its spellings that are at least this likely.
_LIKELY = 0.1
# An Arabic word with this many bearers is taken for a given name, wherever it stands.
_PATRONYMIC = 1200


class BatchMemo(Generic[Key, Value]):
    """A bounded cache for work that is cheaper in batches.

    It is safe between threads: two may do the same work, but neither sees an answer vanish.
    """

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


class ComparedWord(NamedTuple):
    letters: str
    side: int
    """`SOURCE` or `TARGET`: whose script it is in."""
    role: str = ""
    """`SURNAME` or `GIVEN` in an East Asian name, which rules spell and not the network."""


class Standing(NamedTuple):
    bearers: float
    """Roughly how many in a million people have it in their name."""
    given: float
    """The share of them whose name begins with it."""


@lru_cache(CACHED_WORDS)
def romanised(word: ComparedWord) -> ComparedWord:
    """Letter by letter, which for Chinese is pinyin."""
    return ComparedWord(anyascii(word.letters).lower().replace(" ", ""), 1 - word.side)


class WordKnowledge:
    def __init__(self, resources: Resources, glossary: Iterable[TextPair] = ()) -> None:
        self.resources, self.known = resources, KnownPairs(resources, glossary)
        self.profiles = (resources.source, resources.target)
        self.conventions = tuple(conventions_of(profile.code) for profile in self.profiles)
        self.vocabularies = tuple(map(vocabularies_of, self.profiles))
        self.romanizations = (
            Romanizations(resources.source, resources.kanji),
            Romanizations(resources.target),
        )
        self.is_latin = tuple(profile.scripts == ("LATIN",) for profile in self.profiles)
        self.latin = SOURCE if self.is_latin == (True, False) else TARGET
        """The side in Latin letters. If there is none, the target's script stands in for them."""
        self.nicknames = tuple(map(nicknames_of, self.profiles))
        self.skeleton_tables = (resources.skeletons, resources.lexicon.skeletons)
        self.key = lru_cache(CACHED_WORDS)(self.uncached_key)
        self.skeletons = lru_cache(CACHED_WORDS)(self._skeletons)
        self.spellings = BatchMemo(self._spellings, CACHED_WORDS)
        """A word's likeliest spellings in the other script, with their probabilities."""
        self.standings = BatchMemo(self._standings, CACHED_WORDS)

    def partners(self, word: ComparedWord) -> Mapping[str, float]:
        """The keys in the other script that it is attested with, and how often."""
        return self._paired(word).counts

    def bearers_at_home(self, word: ComparedWord) -> float:
        """How many people have just this spelling as their name, and not as its transliteration."""
        paired = self._paired(word).from_a_country
        transliterated = _BEARERS_IN_A_PAIR * paired
        if self.conventions[word.side].one_spelling:
            return transliterated
        if word.side == SOURCE:
            return 0.0
        lexicon = self.resources.lexicon
        return float(lexicon.bearers(lexicon.find([self.key(word)]))[0]) - transliterated

    def is_notable(self, name: Sequence[ComparedWord]) -> bool:
        if {word.side for word in name} != {TARGET}:
            return False
        lexicon = self.resources.lexicon
        return priors.is_notable_name(lexicon, lexicon.find(map(self.key, name)))

    def variants(self, word: ComparedWord, *, is_given: bool = False) -> list[ComparedWord]:
        """The word without its article or joined title, or written out if it is an abbreviation."""
        conventions, known = self.conventions[word.side], self.vocabularies[word.side]
        if word.letters in conventions.abbreviations:
            return [ComparedWord(conventions.abbreviations[word.letters], word.side)]
        first, _, rest = word.letters.partition(" ")
        if rest and (first in known.articles or first in known.assimilated_articles):
            return [ComparedWord(rest, word.side)]
        # A given name such as Albert or Elena only seems to begin with an article.
        if not conventions.detachable or (is_given and known.articles):
            return []
        rest = re.sub(conventions.detachable, "", word.letters)
        if rest == word.letters or self.uncached_key(word) in known.not_articles:
            return []
        return [ComparedWord(rest, word.side)]

    def by_rule(self, first: ComparedWord, second: ComparedWord) -> float | None:
        """The log-odds of two words of which a rule makes one the other's Latin spelling."""
        own, latin = (second, first) if self.is_latin[first.side] else (first, second)
        if self.is_latin[own.side] or not self.is_latin[latin.side]:
            return None
        letters = own.letters.replace(" ", "") if own.role else own.letters
        return self.romanizations[own.side].odds(letters, own.role, self.key(latin))

    def uncached_key(self, word: ComparedWord) -> str:
        """`key`, for the words of a long list, which would only flush its cache."""
        if word.role and self.romanizations[word.side].has_kanji(word.letters):
            return kanji_key(word.letters, self.profiles[word.side].code)
        return self.profiles[word.side].folded(word.letters).replace(" ", "")

    def _skeletons(self, word: ComparedWord) -> tuple[str, ...]:
        return tuple(self.skeleton_tables[word.side].of(word.letters, _SKELETONS)) or ("",)

    def _paired(self, word: ComparedWord) -> Partners:
        look_up = self.known.of_source if word.side == SOURCE else self.known.of_target
        return look_up(self.key(word))

    def _spellings(self, words: list[ComparedWord]) -> list[dict[ComparedWord, float]]:
        source, target = self.profiles
        tasks = (
            ("forward", task_token("spelling", target)),
            ("channel", task_token("key", source)),
        )
        prompts = {
            word: Prompt(word.letters, tasks[word.side][1])
            for word in words
            if tasks[word.side][0] in self.resources.tasks and not word.role
        }
        found = self.resources.decoder.search(list(prompts.values()), _BEAM) if prompts else []
        beams = dict(zip(prompts, found, strict=True))
        return [self._likeliest(word, beams.get(word, {})) for word in words]

    def _likeliest(
        self, word: ComparedWord, beam: Mapping[str, float]
    ) -> dict[ComparedWord, float]:
        side, votes = 1 - word.side, Counter[str]()
        if word.role:
            shares = self.romanizations[word.side].likeliest(word.letters, word.role)
            return {ComparedWord(key, side): share for key, share in shares.items()}
        votes.update(self.partners(word))
        total = votes.total() + _NETWORK_VOTES
        for spelling, score in beam.items():
            if key := self.profiles[side].key(spelling):
                votes.update({key: _NETWORK_VOTES * math.exp(score)})
        return {ComparedWord(key, side): n / total for key, n in votes.most_common(_MOST_SPELLINGS)}

    def _standings(self, words: list[ComparedWord]) -> list[Standing]:
        """The lexicon is in the target's script, so a source word is counted by its spellings."""
        spelled = self.spellings.many(word for word in words if word.side == SOURCE)
        standings = []
        for word in words:
            likely = [w for w, p in spelled.get(word, {word: 1}).items() if p >= _LIKELY]
            listed = self._listed([self.key(w) for w in likely]) if likely else Standing(0, 0)
            paired = _BEARERS_IN_A_PAIR * sum(self.partners(word).values())
            given = (
                max(listed.given, 0.5) if any(map(self._is_patronymic, likely)) else listed.given
            )
            standings.append(Standing(max(listed.bearers, paired), given))
        return standings

    def _is_patronymic(self, word: ComparedWord) -> bool:
        """Arabic's commonest names are given ones, which a lexicon of single words cannot say."""
        is_at_home = word.side == TARGET and self.conventions[TARGET].one_spelling
        return is_at_home and self.bearers_at_home(word) >= _PATRONYMIC and not self.variants(word)

    def _listed(self, keys: Sequence[str]) -> Standing:
        lexicon = self.resources.lexicon
        entries = lexicon.find(keys)
        bearers = lexicon.bearers(entries).sum()
        first = np.expm1(lexicon.counts(entries).first).sum()
        given = min(1.0, float(first / (bearers + 2)))
        if not len(lexicon.keys):
            chance = np.exp(self.resources.letter_model.log_probabilities(keys)).sum()
            bearers = _UNLISTED_BEARERS * chance
        return Standing(float(bearers), given)
