"""A smoothed letter n-gram model: how much a spelling looks like a name."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from onoma.lexicon.arrays import Arrays, Floats, Ids, code_matrix, find_sorted, rows_or_zero

START, END = "\x02", "\x03"
_EMPTY_CONTEXT = 1

Code = TypeVar("Code", int, Ids)


class LetterModel:
    """Witten-Bell interpolation over hashed n-grams."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._order, self._alphabet = arrays["shape"].tolist()

    @classmethod
    def train(cls, words: Sequence[str], *, order: int = 5, min_count: int = 1) -> "LetterModel":
        """N-grams of four letters or more that occur under `min_count` times are left out."""
        text = "".join(_padded(word, order) for word in words)
        codes = np.frombuffer(text.encode("utf-32-le"), np.uint32).astype(np.int64)
        predicted = codes[order - 1 :] != ord(START)
        own: dict[int, float] = {}
        taken: dict[int, float] = {}
        for size, (ngrams, contexts) in enumerate(_hashes(codes, order), 1):
            hashes, first, counts = np.unique(
                ngrams[predicted], return_index=True, return_counts=True
            )
            histories, history = np.unique(contexts[predicted][first], return_inverse=True)
            shares = counts / np.bincount(history, counts + 1)[history]
            kept = counts >= (min_count if size > 3 else 1)
            own.update(zip(hashes[kept].tolist(), shares[kept].tolist(), strict=True))
            mass = np.bincount(history, shares * kept)
            taken.update(zip(histories[mass > 0].tolist(), mass[mass > 0].tolist(), strict=True))
        table = sorted(own.keys() | taken.keys())
        # Stored as square roots: half precision would round small probabilities to zero.
        values = np.sqrt([(own.get(ngram, 0), 1 - taken.get(ngram, 0)) for ngram in table])
        shape = np.array([order, len(np.unique(codes))])
        return cls(
            {"hashes": np.array(table, np.uint32), "roots": values.astype("f2"), "shape": shape}
        )

    def log_probabilities(self, words: Sequence[str]) -> Floats:
        codes = code_matrix([_padded(word, self._order) for word in words])
        rows = find_sorted(self.arrays["hashes"], np.array(_hashes(codes, self._order)))
        values = rows_or_zero(self.arrays["roots"], rows) ** 2
        probability = np.full(rows.shape[2:], 1 / self._alphabet)
        for size in range(self._order):
            left_over = np.where(rows[size, 1] >= 0, values[size, 1, ..., 1], 1)
            probability = values[size, 0, ..., 0] + left_over * probability
        # A running sum adds in one order, however many words there are.
        total: Floats = (np.log(probability) * (codes[self._order - 1 :] > 0)).cumsum(axis=0)[-1]
        return total

    def by_chance(self, words: Sequence[str]) -> Floats:
        """Their log-probabilities if every letter were as likely as any other."""
        return np.array([-math.log(self._alphabet) * (len(word) + 1) for word in words])

    def log_probability(self, context: str, letter: str) -> float:
        """Of one letter, for a decoder. A shorter context gives the model of a lower order."""
        table, probability = self._table, 1 / self._alphabet
        for size in range(min(len(context), self._order - 1) + 1):
            history = _EMPTY_CONTEXT
            for earlier in context[len(context) - size :]:
                history = _hash(history, ord(earlier))
            if history not in table:
                break
            own = table.get(_hash(history, ord(letter)), 0j).real
            probability = own + table[history].imag * probability
        return math.log(probability)

    @cached_property
    def _table(self) -> dict[int, complex]:
        """Each n-gram's own probability and what it leaves over, in a third of a tuple's memory."""
        values = (self.arrays["roots"].astype(float) ** 2).view(complex).ravel()
        return dict(zip(self.arrays["hashes"].tolist(), values.tolist(), strict=True))


def _padded(word: str, order: int) -> str:
    return START * (order - 1) + word + END


def _hash(context: Code, code: Code) -> Code:
    return (context * 1_000_003 + code) * 31 % 4_294_967_291


def _hashes(codes: Ids, order: int) -> list[tuple[Ids, Ids]]:
    """For each size, the n-gram that ends at each position after the padding, and its context."""
    hashes = []
    context = np.full_like(codes, _EMPTY_CONTEXT)
    for _ in range(order):
        ngram = _hash(context, codes)
        hashes.append((ngram[order - 1 :], context[order - 1 :]))
        context = np.roll(ngram, 1, axis=0)
    return hashes
