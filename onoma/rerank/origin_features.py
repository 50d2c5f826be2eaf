"""Features that tell a native name from a foreign one, and what follows from that."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon import priors
from onoma.rerank.pool import Batch, Pool
from onoma.rerank.resources import Resources
from onoma.rerank.settings import (
    CANDIDATES,
    FAR_IN_EDITS,
    FEATURE_LIMITS,
    MARKS,
)
from onoma.rerank.table_features import Columns, TableFeature

_CACHED_WORDS = 2000


class Circumstances(TableFeature):
    """What all of a word's candidates share. Only a hidden layer can make use of it."""

    names = (
        *("native_name", "native_word", "origin_given", "source_count", "source_length"),
        *("best_guess", "two_conventions"),
    )

    def measure(self, batch: Batch) -> Columns:
        return list(batch.spread([self._of(pool) for pool in batch.pools]).T)

    def _of(self, pool: Pool) -> list[float]:
        word = pool.word
        log_odds = self.resources.nativeness.log_odds([word.key])
        return [
            word.nativeness,
            max(-FEATURE_LIMITS.native_log_odds, min(log_odds, FEATURE_LIMITS.native_log_odds)),
            word.origin_given,
            math.log1p(sum([row.weight for row in pool.attestations])),
            len(word.key),
            max(pool.guesses.values(), default=0),
            len(word.conditions) > 1,
        ]


class Renown(TableFeature):
    """Of a famous foreign name, such as Goethe, and again if it is far from the network's guess."""

    names = ("renown", "renown_if_far")

    def measure(self, batch: Batch) -> Columns:
        may_be = [p.word.nativeness <= 0 and not p.word.origin_given for p in batch.pools]
        renown = priors.renown(self.resources.lexicon.counts(batch.entries)) * batch.spread(may_be)
        guesses = [next(iter(pool.guesses), "") for pool in batch.pools]
        rows, if_far = np.flatnonzero(renown), np.zeros(len(renown))
        owners = batch.starts.searchsorted(rows, "right") - 1
        for row, owner in zip(rows.tolist(), owners.tolist(), strict=True):
            if Levenshtein.distance(batch.keys[row], guesses[owner]) >= FAR_IN_EDITS:
                if_far[row] = renown[row]
        return [renown, if_far]


class NativeBearers(TableFeature):
    """How many of a listed word's bearers are from the native countries."""

    names = ("native_bearers", "native_share")

    def measure(self, batch: Batch) -> Columns:
        native, everyone = self.resources.bearers.of(batch.entries).T
        return [np.log1p(native), native / (everyone + 0.5)]


class AttestedAbroad(TableFeature):
    """For a native name, whether only foreigners' pairs give the spelling, as Mickiewicz's do."""

    names = ("attested_abroad",)

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._at_home = {resources.clusters.get(country) for country in resources.natives}

    def measure(self, batch: Batch) -> Columns:
        values = np.zeros(len(batch.keys))
        for pool, span in batch.spans():
            if pool.word.nativeness > 0 and pool.attestations:
                abroad, at_home = (
                    {
                        row.target
                        for row in pool.attestations
                        if row.cluster and (row.cluster in self._at_home) == is_home
                    }
                    for is_home in (False, True)
                )
                values[span] = [key in abroad and key not in at_home for key in pool.options]
        return [values]


class Article(TableFeature):
    """Whether the candidate keeps the source's article, and what is known of the word without it.

    الحربي and حربي are one name, though the pairs may hold only one of them.
    """

    names = (
        "source_article",
        "article_lost",
        "article_added",
        "stem_attested",
        "stem_bearers",
        "unfaithful",
    )

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        source, target = (vocabularies_of(p) for p in (resources.source, resources.target))
        self._own, self._written = (
            tuple(filter(None, (known.grammar.joined_article, *sorted(known.articles))))
            for known in (source, target)
        )
        self._kept = (*self._written, *target.assimilated_articles)

    def propose(self, pools: Sequence[Pool]) -> None:
        target = self.resources.target
        for pool in pools if self._written and self._own else ():
            article = self._article_of(pool.word.key)
            other = pool.word.key[len(article) :] if article else self._own[0] + pool.word.key
            spellings: Counter[str] = Counter()
            for row in self.resources.attested.of(other) if len(pool.word.key) > 3 else ():
                if row.writable and (article or row.target.startswith(self._written)):
                    spellings[row.target if article else self._stem_of(row.target)] += 1
            pool.stems = {target.key(text): count for text, count in spellings.items()}
            joint = "" if target.write_accents else " "
            for text, _ in spellings.most_common(CANDIDATES.stems):
                whole = target.spell(f"{self._written[0]}{joint}{text}" if article else text)
                if whole:
                    pool.add(target.key(whole), "attested stem", spelling=whole)

    def measure(self, batch: Batch) -> Columns:
        values = np.zeros((len(self.names), len(batch.keys)))
        stems: dict[int, str] = {}
        for pool, span in batch.spans():
            keys = batch.keys[span]
            if self._article_of(pool.word.key):
                values[0, span] = 1
                values[1, span] = [not key.startswith(self._kept) for key in keys]
                if not pool.word.origin_given and pool.word.nativeness >= 0:
                    values[5, span] = -MARKS.article_lost * values[1, span]
                keys = [*map(self._stem_of, keys)]
                stems.update(zip(range(span.start, span.stop), keys, strict=True))
            else:
                values[2, span] = [key.startswith(self._written) for key in keys]
            if pool.stems:
                total = sum(pool.stems.values()) + 1
                values[3, span] = [pool.stems.get(key, 0) / total for key in keys]
        if stems:
            lexicon = self.resources.lexicon
            values[4, list(stems)] = np.log1p(lexicon.bearers(lexicon.find(stems.values())))
        return list(values)

    def _article_of(self, key: str) -> str:
        if len(key) > 3 and key.startswith(self._own):
            return next(article for article in self._own if key.startswith(article))
        return ""

    def _stem_of(self, text: str) -> str:
        return text[len(self._written[0]) :].lstrip() if text.startswith(self._written) else text


class Romanization(TableFeature):
    """Offers a word as the language's own standard spells it, and measures against it."""

    names = (
        *("romanized", "romanized_native", "romanized_surname", "romanized_given"),
        *("native_edits", "surname_as_given"),
    )

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._naming = own_naming(resources.source)
        self._usual = lru_cache(_CACHED_WORDS)(self._spelled)

    def propose(self, pools: Sequence[Pool]) -> None:
        for pool in pools:
            if usual := self._usual(pool.word.letters, pool.word.role):
                pool.add(usual, "romanization", spelling=usual)

    def measure(self, batch: Batch) -> Columns:
        values = np.zeros((len(self.names), len(batch.keys)))
        for pool, span in batch.spans():
            word, keys = pool.word, batch.keys[span]
            usual = self._usual(word.letters, word.role)
            edits = np.array([Levenshtein.distance(usual, key) for key in keys])
            same, is_native = edits == 0, word.nativeness > 0
            # 이 is Lee only as a surname.
            as_surname = self._usual(word.letters, SURNAME) if word.role == GIVEN else ""
            values[:, span] = [
                same,
                same * is_native,
                same * (word.role == SURNAME),
                same * (word.role == GIVEN),
                np.minimum(edits, FEATURE_LIMITS.edits_from_standard) * is_native,
                (edits > 1) * [key == as_surname for key in keys],
            ]
        return list(values)

    def _spelled(self, letters: str, role: str) -> str:
        return self.resources.target.key(self._naming.standard.spelled(letters, role))
