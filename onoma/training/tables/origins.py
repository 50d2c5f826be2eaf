"""Train the model that estimates an origin."""

import numpy as np

from onoma.data.database import NamesDatabase
from onoma.lexicon.arrays import Floats
from onoma.lexicon.origin_model import BUCKETS, OriginModel, ngram_buckets, softmax

_EPOCHS = 4
_BATCH = 256


def train_origin_model(database: NamesDatabase) -> OriginModel:
    clusters = sorted(set(database.clusters.values()))
    counts: dict[str, Floats] = {}
    for word in database.words:
        for country in word.origins.keys() & database.clusters.keys():
            row = counts.setdefault(database.source.key(word.source), np.zeros(len(clusters)))
            row[clusters.index(database.clusters[country])] += word.origins[country] * word.weight
    targets = np.array(list(counts.values()))
    # Common words count for more, but not so much that rare ones are not learned.
    targets /= np.sqrt(targets.sum(axis=1, keepdims=True) + 1e-9)
    prior = (targets.sum(axis=0) + 1) / (targets.sum() + len(clusters))
    weights = _fit([ngram_buckets(key) for key in counts], targets, np.log(prior))
    return OriginModel(
        {"clusters": np.array(clusters), "weights": weights.astype("f2"), "prior": prior}
    )


def _fit(features: list[list[int]], targets: Floats, bias: Floats) -> Floats:
    weights = np.zeros((BUCKETS, len(bias)))
    squares = np.ones(BUCKETS)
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
