"""Describe each word of a sentence to the tagger.

A stored tagger has a weight for each of these strings, so a change to one needs a new format.
"""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from onoma.language.tokens import Token, grammar_of, splits_of
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon import priors
from onoma.rerank.resources import Resources
from onoma.text.statistics import CONTEXTS, edge_keys, form, ngram_keys, stem_key
from onoma.text.word_tables import HashedCodes, Likeness, ListedRole, Roles

ZIPF_STEPS = 4
"""A frequency's code is its Zipf value times this."""
_CACHED_WORDS = 15_000
# A stem this frequent is not compared with listed names.
_COMMON = 5 * ZIPF_STEPS
_NAMES_COSTED = 12
_WORST_MATCH = -10


class Matches:
    """How well a stem spells some common listed name: its commonness, less its rule cost.

    This is slow to measure, so a tagger stores the answers for the stems of its training text.
    """

    def __init__(self, resources: Resources, stored: HashedCodes, cached: int | None) -> None:
        self._resources, self.stored, self._most = resources, stored, cached
        self._codes: dict[str, int] = {}

    def of(self, stem: str) -> int:
        code = self.stored.one(stem) or self._codes.get(stem) or self._measure([stem])[stem]
        return code + _WORST_MATCH

    def prepare(self, stems: Iterable[str]) -> None:
        """Measure many at once, which is quicker than one by one."""
        self._measure([s for s in set(stems) if s not in self._codes and not self.stored.one(s)])

    def table(self, stems: Iterable[str]) -> HashedCodes:
        return HashedCodes.of({stem: self.of(stem) - _WORST_MATCH for stem in stems})

    def _measure(self, stems: list[str]) -> dict[str, int]:
        resources, lexicon = self._resources, self._resources.lexicon
        commonest, comparisons = [], []
        for stem in stems:
            entries = lexicon.look_up(resources.skeletons.of(stem, limit=2))
            bearers = priors.commonness(lexicon, entries)
            rows = (-bearers).argsort(kind="stable")[:_NAMES_COSTED]
            commonest.append(bearers[rows])
            comparisons.append((stem, lexicon.keys.take(entries[rows])))
        costs, start, codes = resources.rules.costs_of(comparisons, styles=False), 0, {}
        for stem, own in zip(stems, commonest, strict=True):
            best = np.max(own - 10 * costs[start : start + len(own)], initial=_WORST_MATCH)
            codes[stem], start = int(best // 2) - _WORST_MATCH, start + len(own)
        if self._most and len(self._codes) > self._most:
            self._codes = {}
        self._codes.update(codes)
        return codes


class WordTables(NamedTuple):
    """What a tagger knows of single words. Each is stored in a folder of its name."""

    frequencies: HashedCodes
    likeness: Likeness
    roles: Roles
    matches: HashedCodes


class _DescribedWord(NamedTuple):
    own: tuple[str, ...]
    as_neighbour: dict[int, tuple[str, ...]]
    """By its offset from the word that is described."""
    stems: tuple[tuple[int, str], ...]
    """Each prefix's length, with the key of the stem's statistics."""
    rarity: int
    shape: str
    """Its likeliest role, such as `given` or `place`: coarse, to be paired with a neighbour's."""
    bare: str
    """Its key without the prefix under which it has that role."""


_NO_WORD = _DescribedWord((), {-1: (), 1: ()}, (), 0, "sign", "")


class Describer:
    def __init__(
        self, resources: Resources, tables: WordTables, cached: int | None = _CACHED_WORDS
    ) -> None:
        self._resources, self.tables = resources, tables
        self.matches = Matches(resources, tables.matches, cached)
        self._grammar = grammar_of(resources.source.code)
        self.particles = vocabularies_of(resources.source).particles_in_text
        self._stop_words = set(self._grammar.stop_words.split())
        self._word = lru_cache(cached)(self._describe_word)
        self._stem = lru_cache(cached)(self._describe_stem)
        self._stems = lru_cache(cached)(self._stems_of)

    def prepare(self, sentences: Iterable[Sequence[Token]]) -> set[str]:
        """Do the costly work for many sentences at once. Returns the stems that needed it."""
        words = {token.letters for tokens in sentences for token in tokens if token.key}
        stems = {stem for letters in words for stem in self._stems(letters).values()}
        rare = {stem for stem in stems if self.tables.frequencies.one(stem) < _COMMON}
        self.matches.prepare(rare)
        return rare

    def describe(self, tokens: Sequence[Token], statistics: HashedCodes) -> list[list[str]]:
        forms = [form(token) for token in tokens]
        words = [self._word(token.letters) for token in tokens]
        keys = [
            (*ngrams, *(key for _, key in word.stems))
            for ngrams, word in zip(ngram_keys(forms), words, strict=True)
        ]
        found = iter(statistics.get(key for own in keys for key in own))
        codes = [[next(found) for _ in own] for own in keys]
        # The share as a name of the word itself or, if it is new, of its likeliest stem.
        shares = [
            f"w{c[0] % 10}" if c[0] else f"s{max((s % 10 for s in c[len(CONTEXTS) :]), default=0)}"
            for c in codes
        ]
        shapes = ["edge", "edge", *(word.shape for word in words), "edge"]
        pairs = (f"{word.bare} {after}" for word, after in zip(words, forms[1:], strict=False))
        listed = [0, *self.tables.roles.get(pairs), 0]
        edges = statistics.get(key for word in words for key in edge_keys(word.bare))
        firsts, lasts = edges[::2], [0, *edges[1::2]]
        rows = []
        for i, (word, own) in enumerate(zip(words, codes, strict=True)):
            if not tokens[i].key:
                rows.append(["other script", forms[i]])
                continue
            earlier, before, shape, after = shapes[i : i + 4]
            row = [
                *word.own,
                f"rarity {word.rarity} {shares[i]}",
                f"{before} < {shape}",
                f"{shape} > {after}",
                f"{earlier} {before} < {shape}",
                f"{before} < {shape} > {after}",
                f"listed {listed[i]} {listed[i + 1]}",
                f"first {firsts[i]} {shape}",
                f"last {lasts[i] % 10} first {firsts[i]}",
            ]
            row += [f"{context} {code}" for context, code in zip(CONTEXTS, own, strict=False)]
            row += [
                f"{size} stem {code}"
                for (size, _), code in zip(word.stems, own[len(CONTEXTS) :], strict=True)
            ]
            for offset in (-2, -1, 1, 2):
                j = i + offset
                if not 0 <= j < len(tokens):
                    row.append(f"{offset} edge")
                    continue
                row += (f"{offset}={forms[j]}", f"{offset} {shares[j]}")
                if abs(offset) == 1:
                    row += words[j].as_neighbour[offset]
                    row += (
                        f"{offset} {shares[j]} then {shares[i]}",
                        f"{offset} {shares[j]} {shape}",
                    )
            rows.append(row)
        return rows

    def is_common(self, key: str) -> bool:
        return self.tables.frequencies.one(key) >= _COMMON - ZIPF_STEPS

    def _stems_of(self, letters: str) -> dict[int, str]:
        """By the length of the prefix."""
        fold = self._resources.source.folded
        return {len(split.prefix): fold(split.stem) for split in splits_of(letters, self._grammar)}

    def _describe_word(self, letters: str) -> _DescribedWord:
        if not letters:
            return _NO_WORD
        stems, frequency_of = self._stems(letters), self.tables.frequencies.one
        key = stems[0]
        frequency = frequency_of(key)
        own = [f"={letters}", f"length {min(len(key), 10)}"]
        own += [f"{letters[:n]}-" for n in (1, 2, 3)] + [f"-{letters[-n:]}" for n in (1, 2, 3)]
        roles = {size: self.tables.roles.of_word(stem) for size, stem in stems.items()}
        for size, stem in stems.items():
            own += (f"{size} {feature}" for feature in self._stem(stem))
            if size:
                gain = frequency_of(stem) - frequency
                own += (f"{size} gain {gain // 2} {frequency > 0}", f"{size}={stem}")
                own.append(f"{size} person {roles[size].person} whole {roles[0].person}")
        whole, shortest = self._stem(key), self._stem(stems[max(stems)])
        as_neighbour = (
            *whole[:3],
            *(f"stem {feature}" for feature in shortest[1:3]),
            f"{key[:1]}-",
            f"-{key[-1:]}",
            f"article {key.startswith(self._grammar.article)}",
        )
        size = max(
            stems, key=lambda n: (stems[n] in self.particles, roles[n].person, roles[n].place)
        )
        size *= letters not in self._stop_words
        return _DescribedWord(
            tuple(own),
            {side: tuple(f"{side} {feature}" for feature in as_neighbour) for side in (-1, 1)},
            tuple((n, stem_key(s)) for n, s in stems.items()),
            frequency // ZIPF_STEPS,
            "stop"
            if letters in self._stop_words
            else "+" * bool(size) + self._shape(stems[size], roles[size]),
            stems[size],
        )

    def _shape(self, stem: str, role: ListedRole) -> str:
        grammar = self._grammar
        if stem in self.particles:
            return "particle"
        if re.fullmatch(grammar.regnal, stem):
            return "regnal"
        definite = "the " * bool(grammar.article and stem.startswith(grammar.article))
        if definite and re.fullmatch(grammar.adjective, stem):
            return f"adjective {role.family > 0}"
        if role.is_mostly_a_place:
            return "place"
        if role.person:
            return (
                f"{definite}{'given' if role.given >= role.family else 'family'} {role.person > 2}"
            )
        return f"{definite}word {self.is_common(stem)}"

    def _describe_stem(self, stem: str) -> tuple[str, ...]:
        article, tables = self._grammar.article, self.tables
        definite = bool(article) and stem.startswith(article) and len(stem) > len(article) + 1
        frequency = tables.frequencies.one(stem)
        of_other = tables.frequencies.one(stem[len(article) :] if definite else article + stem)
        zipf, role = frequency // ZIPF_STEPS, tables.roles.of_word(stem)
        likeness = int(min(max(tables.likeness.log_odds(stem), -6), 6) // 1.5)
        attested = _steps(sum(row.weight for row in self._resources.attested.of(stem)))
        match = "common" if frequency >= _COMMON else self.matches.of(stem)
        contrast = (of_other - frequency) // 2 if of_other else "none"
        return (
            f"frequency {frequency // 2}",
            f"likeness {likeness}",
            f"attested {attested}",
            f"match {match}",
            f"likeness {likeness} zipf {zipf}",
            f"attested {attested} zipf {zipf}",
            f"match {match} length {min(len(stem), 8) // 2}",
            # An ordinary noun is common both with and without the article, and a name is not.
            f"article {definite} {contrast} {frequency > 0}",
            f"role {role.code}",
            f"given {role.given} place {role.place} zipf {zipf}",
        )


def _steps(count: float) -> int:
    return math.ceil(math.log1p(count))
