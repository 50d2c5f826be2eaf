"""Train the models that estimate an origin."""

from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np

from onoma.data.database import NamesDatabase
from onoma.lexicon.arrays import Floats
from onoma.lexicon.origin_model import BUCKETS, NativeModel, OriginModel, ngram_buckets, softmax

_NATIVE_BUCKETS = 1 << 17
_SIGHTINGS_OF_A_LISTED_WORD = 0.3
_EPOCHS = 4
_BATCH = 256
_STEPS_IN_ONE = 32


def train_origin_model(database: NamesDatabase, *, of_targets: bool = False) -> OriginModel:
    clusters = sorted(set(database.clusters.values()))
    counts: dict[str, Floats] = {}
    for word in database.words:
        key = database.target.key(word.target) if of_targets else database.source.key(word.source)
        for country in word.origins.keys() & database.clusters.keys():
            row = counts.setdefault(key, np.zeros(len(clusters)))
            row[clusters.index(database.clusters[country])] += word.origins[country] * word.weight
    targets = np.array(list(counts.values()))
    # Common words count for more, but not so much that rare ones are not learned.
    targets /= np.sqrt(targets.sum(axis=1, keepdims=True) + 1e-9)
    prior = (targets.sum(axis=0) + 1) / (targets.sum() + len(clusters))
    weights = _fit([ngram_buckets(key) for key in counts], targets, np.log(prior))
    # Coarse weights estimate as well, and take a third of the room in a wheel.
    weights = (np.round(weights * _STEPS_IN_ONE) / _STEPS_IN_ONE + 0.0).astype("f2")
    return OriginModel({"clusters": np.array(clusters), "weights": weights, "prior": prior})


def train_native_model(
    database: NamesDatabase, natives: Collection[str], own_words: Mapping[str, float]
) -> NativeModel:
    """With even odds beforehand, whatever the corpus has more of.

    `own_words` has the natives' words with their shares, which the pairs may lack.
    """
    counts: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for word in database.words:
        for country, share in word.origins.items():
            counts[database.source.key(word.source)][country in natives] += share * word.weight
    sightings = sum(native for _, native in counts.values())
    for key, share in own_words.items():
        counts[key][True] = max(counts[key][True], share * sightings, _SIGHTINGS_OF_A_LISTED_WORD)
    targets = np.array(list(counts.values()))
    targets /= np.sqrt(targets.sum(axis=1, keepdims=True) + 1e-9)
    targets *= targets.sum() / 2 / (targets.sum(axis=0) + 1e-9)
    features = [ngram_buckets(key, _NATIVE_BUCKETS) for key in counts]
    foreign, native = _fit(features, targets, np.zeros(2), _NATIVE_BUCKETS).T
    return NativeModel({"weights": (native - foreign).astype("f2")})


def _fit(
    features: list[list[int]], targets: Floats, bias: Floats, buckets: int = BUCKETS
) -> Floats:
    weights = np.zeros((buckets, len(bias)))
    squares = np.ones(buckets)
    rng = np.random.default_rng(0)
    for _ in range(_EPOCHS):
        for rows in np.array_split(rng.permutation(len(features)), len(features) // _BATCH + 1):
            sizes = np.array([len(features[row]) for row in rows])
            active = np.concatenate([features[row] for row in rows])
            logits = bias + np.add.reduceat(weights[active], np.cumsum(sizes) - sizes)
            errors = softmax(logits) * targets[rows].sum(axis=1, keepdims=True) - targets[rows]
            gradient = np.repeat(errors, sizes, axis=0)
            np.add.at(squares, active, (gradient**2).sum(axis=1))
            np.subtract.at(weights, active, 0.15 * gradient / np.sqrt(squares[active, None]))
    return weights
