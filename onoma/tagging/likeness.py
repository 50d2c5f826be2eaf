"""How much a word's letters look like those of a name, and not like an ordinary word's."""

import zlib

from onoma.lexicon.arrays import Arrays

BUCKETS = 1 << 16


class Likeness:
    """Logistic regression over hashed letter n-grams."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays

    def log_odds(self, word: str) -> float:
        return float(self.arrays["weights"][buckets_of(word)].sum(dtype=float))


def buckets_of(word: str) -> list[int]:
    padded = f"^{word}$"
    ngrams = (padded[i : i + size] for size in (1, 2, 3, 4) for i in range(len(padded) - size + 1))
    return [zlib.crc32(ngram.encode()) % BUCKETS for ngram in ngrams]
