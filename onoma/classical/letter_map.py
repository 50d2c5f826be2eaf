"""Each letter's likeliest mapping: the baseline of Sherif and Kondrak (2007, section 5.3)."""

from collections import defaultdict

from onoma.classical.bundle_tables import BundleTables
from onoma.classical.engine import Engine, Learned, Proposals
from onoma.classical.monotone import for_unknown
from onoma.classical.substrings import table_of
from onoma.classical.training_pairs import TrainingPairs
from onoma.language.profile import TextPair


class LetterMap(Engine):
    @classmethod
    def learn(cls, corpus: TrainingPairs, tables: BundleTables) -> Learned:
        counts: dict[TextPair, float] = defaultdict(float)
        for pieces, weight, _ in corpus.aligned:
            for source, target in pieces:
                # Where several letters make one, the first stands for it and the rest are silent.
                for position, letter in enumerate(source):
                    counts[letter, "" if position else target] += weight
        return Learned({"letters": table_of(counts, most_targets=2)})

    def propose(self, key: str, cluster: str) -> Proposals:
        table, target = self.learned.tables["letters"], self.tables.target
        choices = [table.get(letter) or [for_unknown(letter, target)] for letter in key]
        text = "".join(entries[0].target for entries in choices)
        # A name of nothing but mostly silent letters is not silent.
        audible = (next((e.target for e in entries if e.target), "") for entries in choices)
        return {text or "".join(audible): [0.0]}
