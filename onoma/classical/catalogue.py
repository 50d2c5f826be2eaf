"""The classical engines by name."""

from onoma.classical.engine import Engine
from onoma.classical.hmm import Hmm
from onoma.classical.letter_map import LetterMap
from onoma.classical.letter_transducer import LetterTransducer
from onoma.classical.phrase import Phrase
from onoma.classical.skeleton import Skeleton
from onoma.classical.syllable import Syllable
from onoma.classical.transducers import SubstringTransducer, ViterbiSubstring

CLASSICAL_ENGINES: dict[str, type[Engine]] = {
    "letter-map": LetterMap,
    "letter-transducer": LetterTransducer,
    "viterbi-substring": ViterbiSubstring,
    "substring-transducer": SubstringTransducer,
    "hmm": Hmm,
    "phrase": Phrase,
    "skeleton": Skeleton,
    "syllable": Syllable,
}
NEURAL_ENGINES = ("full", "network")
ENGINES = (*NEURAL_ENGINES, *CLASSICAL_ENGINES)
