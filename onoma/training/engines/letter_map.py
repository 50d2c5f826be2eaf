"""Learn each letter's likeliest mappings."""

from collections import defaultdict

from onoma.classical.engine import BundleTables, Learned
from onoma.language.profile import TextPair
from onoma.training.engines.substrings import table_of
from onoma.training.engines.training_pairs import TrainingPairs


def learn_letter_map(corpus: TrainingPairs, tables: BundleTables) -> Learned:
    counts: dict[TextPair, float] = defaultdict(float)
    for pieces, weight, _ in corpus.aligned:
        for source, target in pieces:
            # Where several letters make one, the first stands for it and the rest are silent.
            for position, letter in enumerate(source):
                counts[letter, "" if position else target] += weight
    return Learned({"letters": table_of(counts, most_targets=2)})
