"""Learn the letter transducer by EM over all alignments."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, product

import numpy as np
from numpy.typing import NDArray

from onoma.classical.engine import BundleTables, Learned
from onoma.classical.transducers import STATES, state_at
from onoma.language.profile import TextPair
from onoma.lexicon.arrays import Floats
from onoma.training.engines.training_pairs import TrainingPairs, table_of

_SHAPES = list(product((0, 1, 2), (1, 2, 3)))
_MOST_PAIRS = 20_000
_ROUNDS = 8
_LEAST_EXPECTED = 0.3

Mapping = tuple[str, str, str]
"""A state, source letters and target letters."""
Step = tuple[int, int, int, int]
"""From a place in the source and in the target, to another in each."""


def learn_letter_transducer(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    counts: dict[str, dict[TextPair, float]] = {state: {} for state in STATES}
    for (state, *pair), count in _expected_counts(list(islice(corpus.pairs, _MOST_PAIRS))).items():
        if count >= _LEAST_EXPECTED:
            counts[state][pair[0], pair[1]] = count
    return Learned({state: table_of(counts[state]) for state in STATES})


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
            for state in [state_at(i, k, m)]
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
