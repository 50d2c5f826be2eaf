"""Estimate a name's origin cluster from its letters."""

import math
import zlib
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from onoma.lexicon.arrays import Arrays, Floats

BUCKETS = 1 << 14
_CACHED_WORDS = 20_000


class OriginModel:
    """Logistic regression over hashed letter n-grams."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.clusters: list[str] = arrays["clusters"].tolist()
        self._weights, self._log_prior = arrays["weights"], np.log(arrays["prior"])
        self.lift = lru_cache(_CACHED_WORDS)(self._lift)

    def estimate(self, keys: Sequence[str]) -> Floats:
        """The probability of each cluster, given that all the words share it."""
        evidence = self._weights[[bucket for key in keys for bucket in ngram_buckets(key)]]
        # The words of a name are not independent witnesses.
        return softmax(self._log_prior + evidence.sum(axis=0, dtype=float) / len(keys) ** 0.3)

    def _lift(self, key: str) -> Floats:
        """How much likelier the word makes each cluster."""
        lift: Floats = self.estimate([key]) / self.arrays["prior"]
        return lift


class NativeModel:
    """Whether a name is the language's own or a foreign one: logistic regression, likewise."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._weights = arrays["weights"].astype(float).data
        self._word_log_odds = lru_cache(_CACHED_WORDS)(self._summed)

    def log_odds(self, keys: Sequence[str]) -> float:
        return sum(map(self._word_log_odds, keys)) / math.pow(len(keys), 0.3)

    def _summed(self, key: str) -> float:
        return float(sum(map(self._weights.__getitem__, ngram_buckets(key, len(self._weights)))))


def ngram_buckets(key: str, buckets: int = BUCKETS) -> list[int]:
    padded = f"^{key}$"
    ngrams = (padded[i : i + size] for size in (1, 2, 3, 4) for i in range(len(padded) - size + 1))
    return [zlib.crc32(ngram.encode()) % buckets for ngram in (*ngrams, padded)]


def softmax(logits: Floats) -> Floats:
    scaled = np.exp(logits - logits.max(axis=-1, keepdims=True))
    probabilities: Floats = scaled / scaled.sum(axis=-1, keepdims=True)
    return probabilities
