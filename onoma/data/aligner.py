"""A character aligner trained by EM, for any two scripts.

Each letter of the terser script emits a run of letters of the other. The number of steps is
then the same on every path, so long runs gain nothing by being long.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from onoma.language.profile import TextPair

Floats = NDArray[np.float64]
Codes = NDArray[np.int64]

MAX_RUN = 4
_HASH = 1_000_003
_BATCH = 4000
# Taken off every expected count, so that a run seen in one pair cannot explain that pair.
_DISCOUNT = 0.9


class LetterAligner:
    def __init__(
        self,
        pairs: Sequence[TextPair],
        *,
        rounds: int = 6,
        sample: int = 40_000,
        by_source: bool = False,
    ) -> None:
        """With `by_source`, the source's letters emit the runs even if its script is the longer."""
        if len(pairs) > sample:
            pairs = random.Random(0).sample(pairs, sample)
        self._flipped = not by_source and sum(len(s) - len(t) for s, t in pairs) > 0
        emitted = Counter("".join(pair[not self._flipped] for pair in pairs))
        total = emitted.total()
        self._letter_probability = {letter: count / total for letter, count in emitted.items()}
        self._rare_letter = 1 / (total + 1)
        self._continue = total / (total + len(pairs))
        self._train(pairs, rounds)

    def scores(self, pairs: Sequence[TextPair]) -> Floats:
        """Log-odds that each pair is a transliteration rather than two unrelated words."""
        scores = np.zeros(len(pairs))
        for rows, keys, chance in self._batches(pairs):
            forward = _forward(self._probabilities(keys, chance))
            length = keys.shape[2] - 1
            unrelated = np.log(chance[1, 1:]).sum(axis=0) + length * np.log(self._continue)
            likelihood = np.log(forward[-1, -1] + 1e-300)
            scores[rows] = likelihood - unrelated - np.log1p(-self._continue)
        return scores

    def align(self, pairs: Sequence[TextPair]) -> list[list[TextPair]]:
        """The likeliest split of each pair into (source, target) pieces; empty if there is none."""
        alignments: list[list[TextPair]] = [[] for _ in pairs]
        for rows, keys, chance in self._batches(pairs):
            runs, possible = _best_runs(self._probabilities(keys, chance))
            for row, lengths in zip(rows[possible], runs.T[possible].tolist(), strict=True):
                emitter, emitted = self._oriented(pairs[row])
                start = 0
                for letter, length in zip(emitter, lengths, strict=True):
                    alignments[row].append(
                        self._oriented((letter, emitted[start : start + length]))
                    )
                    start += length
        return alignments

    def _train(self, pairs: Sequence[TextPair], rounds: int) -> None:
        batches = list(self._batches(pairs))
        self._keys = np.unique(np.concatenate([np.unique(keys) for _, keys, _ in batches]))
        slots = [np.searchsorted(self._keys, keys).astype(np.int32) for _, keys, _ in batches]
        _, emitter = np.unique(self._keys >> 40, return_inverse=True)
        self._table = np.zeros(len(self._keys))
        run_prior = np.array([0.15, 0.5, 0.25, 0.08, 0.02])[:, None, None]
        for round_number in range(rounds):
            counts = np.zeros(len(self._keys))
            for (_, _, chance), slot in zip(batches, slots, strict=True):
                if round_number:
                    steps = self._table[slot] + _backoff(chance)
                else:
                    steps = np.broadcast_to(run_prior * (chance > 0), slot.shape)
                np.add.at(counts, slot.ravel(), _posteriors(steps).ravel())
            totals = np.bincount(emitter, counts)[emitter]
            kept = np.maximum(counts - _DISCOUNT, counts * 0.01)
            self._table = kept / (totals + 1e-9)
        useful = self._table > 1e-7
        self._keys, self._table = self._keys[useful], self._table[useful]

    def _probabilities(self, keys: Codes, chance: Floats) -> Floats:
        slots = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.where(self._keys[slots] == keys, self._table[slots], 0) + _backoff(chance)

    def _oriented(self, pair: TextPair) -> TextPair:
        return (pair[1], pair[0]) if self._flipped else pair

    def _batches(self, pairs: Sequence[TextPair]) -> Iterator[tuple[Codes, Codes, Floats]]:
        """Equal-sized pairs: their rows, step keys [letter, run, end, pair] and runs' chance."""
        by_size = defaultdict(list)
        for row, pair in enumerate(pairs):
            by_size[len(pair[0]), len(pair[1])].append(row)
        for group in by_size.values():
            for start in range(0, len(group), _BATCH):
                rows = group[start : start + _BATCH]
                emitters, emitted = zip(*(self._oriented(pairs[row]) for row in rows), strict=True)
                letters = np.array(
                    [
                        [self._letter_probability.get(c, self._rare_letter) for c in t]
                        for t in emitted
                    ]
                ).T
                codes = _code_points(emitted)
                runs = np.zeros((MAX_RUN + 1, len(codes) + 1, len(rows)), np.int64)
                chance = np.zeros(runs.shape)
                chance[0] = 1
                for length in range(1, MAX_RUN + 1):
                    runs[length, 1:] = (runs[length - 1, :-1] * _HASH + codes) % (1 << 40)
                    chance[length, 1:] = chance[length - 1, :-1] * letters
                yield np.array(rows), (_code_points(emitters) << 40)[:, None, None] | runs, chance


def _code_points(texts: Sequence[str]) -> Codes:
    flat = np.frombuffer("".join(texts).encode("utf-32-le"), np.uint32)
    return flat.reshape(len(texts), -1).T.astype(np.int64)


def _backoff(chance: Floats) -> Floats:
    return 1e-3 * chance


def _forward(steps: Floats) -> Floats:
    letters, _, ends, pairs = steps.shape
    forward = np.zeros((letters + 1, ends, pairs))
    forward[0, 0] = 1
    for letter in range(letters):
        for run in range(min(MAX_RUN + 1, ends)):
            forward[letter + 1, run:] += forward[letter, : ends - run] * steps[letter, run, run:]
    return forward


def _posteriors(steps: Floats) -> Floats:
    letters, _, ends, _ = steps.shape
    forward = _forward(steps)
    backward = np.zeros_like(forward)
    backward[-1, -1] = 1 / (forward[-1, -1] + 1e-250)
    posteriors = np.zeros(steps.shape)
    for letter in reversed(range(letters)):
        for run in range(min(MAX_RUN + 1, ends)):
            onward = steps[letter, run, run:] * backward[letter + 1, run:]
            backward[letter, : ends - run] += onward
            posteriors[letter, run, run:] = forward[letter, : ends - run] * onward
    return posteriors


def _best_runs(steps: Floats) -> tuple[Codes, NDArray[np.bool_]]:
    letters, _, ends, pairs = steps.shape
    best = np.zeros((ends, pairs))
    best[0] = 1
    choices = []
    for letter in range(letters):
        options = np.zeros(steps.shape[1:])
        for run in range(min(MAX_RUN + 1, ends)):
            options[run, run:] = best[: ends - run] * steps[letter, run, run:]
        choices.append(options.argmax(axis=0))
        best = options.max(axis=0)
    runs = np.zeros((letters, pairs), np.int64)
    end = np.full(pairs, ends - 1)
    for letter in reversed(range(letters)):
        runs[letter] = choices[letter][end, np.arange(pairs)]
        end = end - runs[letter]
    return runs, best[-1] > 0
