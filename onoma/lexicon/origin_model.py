"""Estimate a name's origin cluster from its letters."""

import zlib
from collections.abc import Sequence

import numpy as np

from onoma.data.database import NamesDatabase
from onoma.lexicon.arrays import Arrays, Floats

_BUCKETS = 1 << 14
_EPOCHS = 4
_BATCH = 256


class OriginModel:
    """Logistic regression over hashed letter n-grams."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.clusters: list[str] = arrays["clusters"].tolist()
        self._weights, self._log_prior = arrays["weights"], np.log(arrays["prior"])

    @classmethod
    def train(cls, database: NamesDatabase) -> "OriginModel":
        clusters = sorted(set(database.clusters.values()))
        counts: dict[str, Floats] = {}
        for word in database.words:
            for country in word.origins.keys() & database.clusters.keys():
                row = counts.setdefault(database.source.key(word.source), np.zeros(len(clusters)))
                row[clusters.index(database.clusters[country])] += (
                    word.origins[country] * word.weight
                )
        targets = np.array(list(counts.values()))
        # Common words count for more, but not so much that rare ones are not learned.
        targets /= np.sqrt(targets.sum(axis=1, keepdims=True) + 1e-9)
        prior = (targets.sum(axis=0) + 1) / (targets.sum() + len(clusters))
        weights = _fit([_buckets(key) for key in counts], targets, np.log(prior))
        return cls(
            {"clusters": np.array(clusters), "weights": weights.astype("f2"), "prior": prior}
        )

    def estimate(self, keys: Sequence[str]) -> Floats:
        """The probability of each cluster, given that all the words share it."""
        evidence = self._weights[[bucket for key in keys for bucket in _buckets(key)]]
        # The words of a name are not independent witnesses.
        return _softmax(self._log_prior + evidence.sum(axis=0, dtype=float) / len(keys) ** 0.3)


def _buckets(key: str) -> list[int]:
    padded = f"^{key}$"
    ngrams = (padded[i : i + size] for size in (1, 2, 3, 4) for i in range(len(padded) - size + 1))
    return [zlib.crc32(ngram.encode()) % _BUCKETS for ngram in (*ngrams, padded)]


def _fit(features: list[list[int]], targets: Floats, bias: Floats) -> Floats:
    weights = np.zeros((_BUCKETS, len(bias)))
    squares = np.ones(_BUCKETS)
    rng = np.random.default_rng(0)
    for _ in range(_EPOCHS):
        for rows in np.array_split(rng.permutation(len(features)), len(features) // _BATCH + 1):
            sizes = np.array([len(features[row]) for row in rows])
            active = np.concatenate([features[row] for row in rows])
            logits = bias + np.add.reduceat(weights[active], np.cumsum(sizes) - sizes)
            errors = _softmax(logits) * targets[rows].sum(axis=1, keepdims=True) - targets[rows]
            gradient = np.repeat(errors, sizes, axis=0)
            np.add.at(squares, active, (gradient**2).sum(axis=1))
            np.subtract.at(weights, active, 0.15 * gradient / np.sqrt(squares[active, None]))
    return weights


def _softmax(logits: Floats) -> Floats:
    scaled = np.exp(logits - logits.max(axis=-1, keepdims=True))
    probabilities: Floats = scaled / scaled.sum(axis=-1, keepdims=True)
    return probabilities
