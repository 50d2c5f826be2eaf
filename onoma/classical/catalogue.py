"""The classical engines by name."""

from onoma.classical.baselines import LetterMap, Skeleton
from onoma.classical.engine import Engine
from onoma.classical.hmm import Hmm
from onoma.classical.phrase import PhraseEngine
from onoma.classical.syllable import Syllable
from onoma.classical.transducers import LetterTransducer, SubstringTransducer, ViterbiSubstring

CLASSICAL_ENGINES: dict[str, type[Engine]] = {
    "letter-map": LetterMap,
    "letter-transducer": LetterTransducer,
    "viterbi-substring": ViterbiSubstring,
    "substring-transducer": SubstringTransducer,
    "hmm": Hmm,
    "phrase": PhraseEngine,
    "skeleton": Skeleton,
    "syllable": Syllable,
}
NEURAL_ENGINES = ("full", "network")
ENGINES = (*NEURAL_ENGINES, *CLASSICAL_ENGINES)
