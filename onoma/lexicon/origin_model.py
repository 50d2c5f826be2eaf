"""Estimate a name's origin cluster from its letters."""

import zlib
from collections.abc import Sequence

import numpy as np

from onoma.lexicon.arrays import Arrays, Floats

BUCKETS = 1 << 14


class OriginModel:
    """Logistic regression over hashed letter n-grams."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.clusters: list[str] = arrays["clusters"].tolist()
        self._weights, self._log_prior = arrays["weights"], np.log(arrays["prior"])

    def estimate(self, keys: Sequence[str]) -> Floats:
        """The probability of each cluster, given that all the words share it."""
        evidence = self._weights[[bucket for key in keys for bucket in ngram_buckets(key)]]
        # The words of a name are not independent witnesses.
        return softmax(self._log_prior + evidence.sum(axis=0, dtype=float) / len(keys) ** 0.3)


def ngram_buckets(key: str) -> list[int]:
    padded = f"^{key}$"
    ngrams = (padded[i : i + size] for size in (1, 2, 3, 4) for i in range(len(padded) - size + 1))
    return [zlib.crc32(ngram.encode()) % BUCKETS for ngram in (*ngrams, padded)]


def softmax(logits: Floats) -> Floats:
    scaled = np.exp(logits - logits.max(axis=-1, keepdims=True))
    probabilities: Floats = scaled / scaled.sum(axis=-1, keepdims=True)
    return probabilities
