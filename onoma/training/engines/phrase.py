"""Learn a phrase model of all names, and one for each origin cluster."""

import math

from onoma.classical.engine import BundleTables, Learned
from onoma.classical.phrase import ORDER
from onoma.lexicon.letter_model import LetterModel
from onoma.training.engines.substrings import count_substrings, table_of
from onoma.training.engines.training_pairs import TrainingPairs

_LONGEST = 5

_FEWEST_IN_CLUSTER = 50


def learn_phrase(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    fold = tables.target.folded
    learned = Learned({"": table_of(count_substrings(corpus.aligned, _LONGEST), fold=fold)})
    for cluster in sorted(set(tables.clusters.values())):
        words = [word for word in corpus.aligned if cluster in word.clusters]
        if len(words) >= _FEWEST_IN_CLUSTER:
            sources, targets = (
                ["".join(p[side] for p in w.pieces) for w in words] for side in (0, 1)
            )
            learned.tables[cluster] = table_of(count_substrings(words, _LONGEST), fold=fold)
            learned.models[f"source {cluster}"] = LetterModel.train(sources, order=3)
            learned.models[f"target {cluster}"] = LetterModel.train(
                [*map(fold, targets)], order=ORDER
            )
            learned.priors[cluster] = math.log(len(words) / len(corpus.aligned))
    return learned
