"""Offer the spelling that a language's own standard gives a word, and measure against it."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME
from onoma.rerank.pool import Batch, Pool, Word
from onoma.rerank.resources import Resources
from onoma.rerank.table_features import Columns, TableFeature

_CACHED_WORDS = 2000
_MOST_EDITS = 5


class Romanization(TableFeature):
    names = (
        *("romanized", "romanized_native", "romanized_surname", "romanized_given"),
        *("native_edits", "surname_as_given", "own_standard"),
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
                np.minimum(edits, _MOST_EDITS) * is_native,
                (edits > 1) * [key == as_surname for key in keys],
                same * self._insistence(word),
            ]
        return list(values)

    def _insistence(self, word: Word) -> float:
        """Where names are split, only they are sure to be the language's own."""
        is_own = bool(word.role) if self._naming.has_surnames else word.nativeness > 0
        return self._naming.insistence * is_own

    def _spelled(self, letters: str, role: str) -> str:
        return self.resources.target.key(self._naming.spelled(letters, role))
