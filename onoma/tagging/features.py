"""Describe each word of a sentence to the tagger."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from onoma.language.tokens import Token, grammar_of, splits_of
from onoma.rerank.resources import Resources
from onoma.tagging.hashed import HashedCodes
from onoma.tagging.likeness import Likeness
from onoma.tagging.statistics import CONTEXTS, form, ngram_keys, stem_key

ZIPF_STEPS = 4
"""A frequency's code is its Zipf value times this."""
_CACHED_WORDS = 15_000
_COMMON = 5 * ZIPF_STEPS
_MATCHES_COSTED = 12


class _Word(NamedTuple):
    own: tuple[str, ...]
    as_neighbour: tuple[str, ...]
    stems: tuple[tuple[int, str], ...]
    """Each prefix's length, with the key of the stem's statistics."""
    rarity: int


class Describer:
    def __init__(
        self,
        resources: Resources,
        frequencies: HashedCodes,
        likeness: Likeness,
        cached: int | None = _CACHED_WORDS,
    ) -> None:
        self._resources, self.frequencies, self.likeness = resources, frequencies, likeness
        self._grammar = grammar_of(resources.source.code)
        self._word = lru_cache(cached)(self._describe_word)
        self._stem = lru_cache(cached)(self._describe_stem)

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
        rows = []
        for i, (word, own) in enumerate(zip(words, codes, strict=True)):
            if not tokens[i].key:
                rows.append(["other script", forms[i]])
                continue
            row = [*word.own, f"rarity {word.rarity} {shares[i]}"]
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
                    row += (f"{offset} {feature}" for feature in words[j].as_neighbour)
                    row.append(f"{offset} {shares[j]} then {shares[i]}")
            rows.append(row)
        return rows

    def is_common(self, key: str) -> bool:
        return self.frequencies.get([key])[0] >= _COMMON - ZIPF_STEPS

    def _describe_word(self, letters: str) -> _Word:
        if not letters:
            return _Word((), (), (), 0)
        fold, article = self._resources.source.folded, self._grammar.article
        key = fold(letters)
        (frequency,) = self.frequencies.get([key])
        own = [f"={letters}", f"length {min(len(key), 10)}"]
        own += [f"{letters[:n]}-" for n in (1, 2, 3)] + [f"-{letters[-n:]}" for n in (1, 2, 3)]
        stems = {len(split.prefix): fold(split.stem) for split in splits_of(letters, self._grammar)}
        for size, stem in stems.items():
            own += (f"{size} {feature}" for feature in self._stem(stem))
            if size:
                gain = self.frequencies.get([stem])[0] - frequency
                own += (f"{size} gain {gain // 2} {frequency > 0}", f"{size}={stem}")
        whole, shortest = self._stem(key), self._stem(stems[max(stems)])
        as_neighbour = (
            *whole[:3],
            *(f"stem {feature}" for feature in shortest[1:3]),
            f"{key[:1]}-",
            f"-{key[-1:]}",
            f"article {key.startswith(article)}",
        )
        return _Word(
            tuple(own),
            as_neighbour,
            tuple((n, stem_key(s)) for n, s in stems.items()),
            frequency // ZIPF_STEPS,
        )

    def _describe_stem(self, stem: str) -> tuple[str, ...]:
        article = self._grammar.article
        definite = bool(article) and stem.startswith(article) and len(stem) > len(article) + 1
        other = stem[len(article) :] if definite else article + stem
        frequency, of_other = self.frequencies.get([stem, other])
        zipf = frequency // ZIPF_STEPS
        likeness = int(np.clip(self.likeness.log_odds(stem), -6, 6) // 1.5)
        attested = _steps(sum(row.weight for row in self._resources.attested.of(stem)))
        match = "common" if frequency >= _COMMON else self._best_match(stem)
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
        )

    def _best_match(self, stem: str) -> int:
        """How well the stem spells a well-known name: a cheap form of the model's confidence."""
        resources, lexicon = self._resources, self._resources.lexicon
        entries = lexicon.look_up(resources.skeletons.of(stem, limit=2))
        bearers = np.log1p(lexicon.bearers(entries))
        rows = (-bearers).argsort(kind="stable")[:_MATCHES_COSTED]
        costs = resources.rules.costs(stem, lexicon.keys.take(entries[rows]), styles=False)
        return int(np.max(bearers[rows] - 10 * costs, initial=-10) // 2)


def _steps(count: float) -> int:
    return math.ceil(math.log1p(count))
