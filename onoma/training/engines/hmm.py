"""Learn the two phases of the `hmm` engine."""

from collections import defaultdict
from collections.abc import Sequence

from onoma.classical.engine import BundleTables, Learned, Symbols
from onoma.classical.hmm import PHASES, visible_part
from onoma.language.profile import TextPair
from onoma.lexicon.letter_model import LetterModel
from onoma.training.engines.substrings import table_of
from onoma.training.engines.training_pairs import TrainingPairs


def learn_hmm(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    learned = Learned()
    vowelled = [(_by_letter(pieces), weight) for pieces, weight, _ in corpus.aligned]
    visible = [([(s, visible_part(t)) for s, t in pieces], weight) for pieces, weight in vowelled]
    for phase, words in zip(PHASES, (visible, vowelled), strict=True):
        counts: dict[TextPair, float] = defaultdict(float)
        for pieces, weight in words:
            for piece in pieces:
                counts[piece] += weight
        symbols = Symbols(token for _, token in counts)
        texts = [symbols.encode(token for _, token in pieces) for pieces, _ in words]
        learned.tables[phase] = table_of(counts, most_targets=6 if phase == "visible" else 40)
        learned.symbols[phase] = symbols.tokens
        learned.models[phase] = LetterModel.train(texts, order=2)
    return learned


def _by_letter(pieces: Sequence[TextPair]) -> list[TextPair]:
    """One token for each source letter; target letters that have none join the one before."""
    tokens: list[TextPair] = []
    for source, target in pieces:
        if source:
            tokens += [(source[0], target), *((letter, "") for letter in source[1:])]
        elif tokens:
            tokens[-1] = (tokens[-1][0], tokens[-1][1] + target)
    return tokens
