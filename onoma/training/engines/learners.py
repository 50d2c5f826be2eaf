"""What learns each classical engine."""

from collections.abc import Callable

from onoma.classical.engine import BundleTables, Learned
from onoma.training.engines.hmm import learn_hmm
from onoma.training.engines.letter_map import learn_letter_map
from onoma.training.engines.letter_transducer import learn_letter_transducer
from onoma.training.engines.phrase import learn_phrase
from onoma.training.engines.syllable import learn_syllable
from onoma.training.engines.training_pairs import TrainingPairs
from onoma.training.engines.transducers import learn_substring_transducer, learn_viterbi_substring

LEARNERS: dict[str, Callable[[TrainingPairs, BundleTables], Learned]] = {
    "letter-map": learn_letter_map,
    "letter-transducer": learn_letter_transducer,
    "viterbi-substring": learn_viterbi_substring,
    "substring-transducer": learn_substring_transducer,
    "hmm": learn_hmm,
    "phrase": learn_phrase,
    # It learns only the letter map that it falls back on.
    "skeleton": learn_letter_map,
    "syllable": learn_syllable,
}
