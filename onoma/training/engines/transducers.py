"""Learn the two substring models."""

import numpy as np

from onoma.classical.engine import BundleTables, Learned
from onoma.classical.transducers import ViterbiSubstring
from onoma.lexicon.letter_model import LetterModel
from onoma.training.engines.substrings import count_substrings, table_of
from onoma.training.engines.training_pairs import TrainingPairs

_MOST_MODELLED_WORDS = 200_000


def learn_substring_transducer(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    return Learned(
        {"substrings": table_of(count_substrings(corpus.aligned, 4), fold=tables.target.folded)}
    )


def learn_viterbi_substring(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    lexicon = tables.lexicon
    bearers = lexicon.bearers(np.arange(len(lexicon.keys)))
    commonest = (-bearers).argsort(kind="stable")[:_MOST_MODELLED_WORDS]
    words = lexicon.keys.take(commonest[bearers[commonest] > 0])
    return Learned(
        {
            "substrings": table_of(
                count_substrings(corpus.aligned, ViterbiSubstring.LONGEST),
                fold=tables.target.folded,
            )
        },
        {"substrings": LetterModel.train(words, order=ViterbiSubstring.LONGEST + 1)},
    )
