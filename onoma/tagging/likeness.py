"""How much a word's letters look like those of a name, and not like an ordinary word's."""

import zlib
from collections.abc import Sequence

import numpy as np

from onoma.lexicon.arrays import Arrays
from onoma.rerank.log_linear import logistic

_BUCKETS = 1 << 16
_EPOCHS = 3
_BATCH = 256


class Likeness:
    """Logistic regression over hashed letter n-grams."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays

    @classmethod
    def train(cls, names: Sequence[str], ordinary: Sequence[str]) -> "Likeness":
        features = [_buckets(word) for word in (*names, *ordinary)]
        is_name = np.arange(len(features)) < len(names)
        balance = np.where(is_name, len(ordinary), len(names)) * 2 / len(features)
        weights, squares = np.zeros(_BUCKETS), np.ones(_BUCKETS)
        rng = np.random.default_rng(0)
        for _ in range(_EPOCHS):
            for rows in np.array_split(rng.permutation(len(features)), len(features) // _BATCH + 1):
                sizes = np.array([len(features[row]) for row in rows])
                active = np.concatenate([features[row] for row in rows])
                chances = logistic(np.add.reduceat(weights[active], np.cumsum(sizes) - sizes))
                gradient = np.repeat((chances - is_name[rows]) * balance[rows], sizes)
                np.add.at(squares, active, gradient**2)
                np.subtract.at(weights, active, 0.1 * gradient / np.sqrt(squares[active]))
        return cls({"weights": weights.astype("f2")})

    def log_odds(self, word: str) -> float:
        return float(self.arrays["weights"][_buckets(word)].sum(dtype=float))


def _buckets(word: str) -> list[int]:
    padded = f"^{word}$"
    ngrams = (padded[i : i + size] for size in (1, 2, 3, 4) for i in range(len(padded) - size + 1))
    return [zlib.crc32(ngram.encode()) % _BUCKETS for ngram in ngrams]
