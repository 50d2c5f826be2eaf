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
        self._evidence = lru_cache(_CACHED_WORDS)(self._summed)

    def estimate(self, keys: Sequence[str]) -> Floats:
        """The probability of each cluster, given that all the words share it."""
        estimate: Floats = self.estimates([keys])[0]
        return estimate

    def estimates(self, names: Sequence[Sequence[str]]) -> Floats:
        sizes = np.array([*map(len, names)])
        evidence = np.add.reduceat(
            self._of([k for own in names for k in own]), sizes.cumsum() - sizes
        )
        # The words of a name are not independent witnesses.
        return softmax(self._log_prior + evidence / sizes[:, None] ** 0.3)

    def lifts(self, keys: Sequence[str]) -> Floats:
        """How much likelier each word makes each cluster."""
        lifts: Floats = softmax(self._log_prior + self._of(keys)) / self.arrays["prior"]
        return lifts

    def _of(self, keys: Sequence[str]) -> Floats:
        packed = b"".join(map(self._evidence, keys))
        return np.frombuffer(packed).reshape(len(keys), len(self.clusters))

    def _summed(self, key: str) -> bytes:
        """As bytes, which are smaller than an array and quicker to put together."""
        packed: bytes = self._weights[ngram_buckets(key)].sum(axis=0, dtype=float).tobytes()
        return packed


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
    ngrams = [padded[i : i + size] for size in (1, 2, 3, 4) for i in range(len(padded) - size + 1)]
    return [code % buckets for code in map(zlib.crc32, map(str.encode, (*ngrams, padded)))]


def softmax(logits: Floats) -> Floats:
    scaled = np.exp(logits - logits.max(axis=-1, keepdims=True))
    probabilities: Floats = scaled / scaled.sum(axis=-1, keepdims=True)
    return probabilities
