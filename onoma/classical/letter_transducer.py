"""The letter transducer of Al-Onaizan and Knight, as Sherif and Kondrak (2007, 3) describe it.

One to three target letters make up to two source letters. The probabilities are learned by EM
over all alignments, apart for the start, the middle and the end of a word.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, product

import numpy as np
from numpy.typing import NDArray

from onoma.classical.bundle_tables import BundleTables
from onoma.classical.engine import Languages, Learned, Proposals
from onoma.classical.monotone import Arc, for_unknown
from onoma.classical.substrings import Entry, table_of
from onoma.classical.training_pairs import TrainingPairs
from onoma.classical.transducers import Transducer
from onoma.language.profile import TextPair
from onoma.lexicon.arrays import Floats

_STATES = ("start", "middle", "end")
_SHAPES = list(product((0, 1, 2), (1, 2, 3)))
_MOST_PAIRS = 20_000
_ROUNDS = 8
_LEAST_EXPECTED = 0.3
_NOTHING = Entry("", 0.0, 0.0)

Mapping = tuple[str, str, str]
"""A state, source letters and target letters."""
Step = tuple[int, int, int, int]
"""From a place in the source and in the target, to another in each."""


class LetterTransducer(Transducer):
    @classmethod
    def misfit(cls, languages: Languages) -> str:
        return (
            "a target letter may stand for two source letters at most"
            if languages.has_readings
            else ""
        )

    @classmethod
    def learn(cls, corpus: TrainingPairs, tables: BundleTables) -> Learned:
        counts: dict[str, dict[TextPair, float]] = {state: {} for state in _STATES}
        for (state, *pair), count in _expected_counts(
            list(islice(corpus.pairs, _MOST_PAIRS))
        ).items():
            if count >= _LEAST_EXPECTED:
                counts[state][pair[0], pair[1]] = count
        return Learned({state: table_of(counts[state]) for state in _STATES})

    def propose(self, key: str, cluster: str) -> Proposals:
        """Each place has two nodes. Between them lie the mappings that read no source letter."""
        lattice = []
        for place in range(len(key) + 1):
            unwritten = self._arcs(key, place, 0, 2 * place + 1)
            lattice.append([Arc(2 * place + 1, "", 0.0, _NOTHING), *unwritten])
            if place < len(key):
                entry = for_unknown(key[place], self.tables.target)
                arcs = self._arcs(key, place, 1, 2 * place + 2)
                arcs = arcs or [Arc(2 * place + 2, entry.target, entry.channel, entry)]
                lattice.append(arcs + self._arcs(key, place, 2, 2 * place + 4))
        return self.compose(lattice)

    def _arcs(self, key: str, place: int, size: int, end: int) -> list[Arc]:
        if place + size > len(key):
            return []
        table = self.learned.tables[_state(place, place + size, len(key))]
        fold = self.tables.target.folded
        return [
            Arc(end, fold(e.target), e.channel, e) for e in table.get(key[place : place + size], ())
        ]


def _state(start: int, end: int, length: int) -> str:
    return _STATES[0 if start == 0 else 2 if end == length else 1]


def _expected_counts(pairs: Sequence[TextPair]) -> dict[Mapping, float]:
    by_size = defaultdict(list)
    for source, target in pairs:
        by_size[len(source), len(target)].append((source, target))
    numbers: dict[Mapping, int] = defaultdict(lambda: len(numbers))
    groups = []
    for (m, n), group in by_size.items():
        steps = [
            (i, j, i + a, j + b)
            for j, i, (a, b) in product(range(n), range(m + 1), _SHAPES)
            if i + a <= m and j + b <= n and i <= 2 * j and m - i - a <= 2 * (n - j - b)
        ]
        ids = [
            [numbers[state, source[i:k], target[j:end]] for source, target in group]
            for i, j, k, end in steps
            for state in [_state(i, k, m)]
        ]
        if steps:
            groups.append((steps, np.array(ids, np.int32), (m + 1, n + 1, len(group))))
    _, given = np.unique([f"{state} {target}" for state, _, target in numbers], return_inverse=True)
    # Without this head start, EM would prefer long mappings for needing fewer of them.
    probability = np.array([0.1 ** (len(t) - 1 + abs(len(s) - 1)) for _, s, t in numbers])
    for _ in range(_ROUNDS):
        counts = np.zeros(len(numbers))
        for steps, mappings, shape in groups:
            np.add.at(counts, mappings, _posteriors(steps, probability[mappings], shape))
        probability = counts / (np.bincount(given, counts)[given] + 1) + 1e-12
    return dict(zip(numbers, counts.tolist(), strict=True))


def _posteriors(
    steps: Sequence[Step], chances: Floats, shape: tuple[int, int, int]
) -> NDArray[np.float64]:
    forward, backward, posteriors = np.zeros(shape), np.zeros(shape), np.zeros(chances.shape)
    forward[0, 0] = 1
    for (i, j, k, end), chance in zip(steps, chances, strict=True):
        forward[k, end] += forward[i, j] * chance
    backward[-1, -1] = 1 / (forward[-1, -1] + 1e-250)
    for row in reversed(range(len(steps))):
        i, j, k, end = steps[row]
        onward = chances[row] * backward[k, end]
        backward[i, j] += onward
        posteriors[row] = forward[i, j] * onward
    return posteriors
