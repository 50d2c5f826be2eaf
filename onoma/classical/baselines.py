"""Two engines with no decoder: each letter's likeliest mapping (Sherif and Kondrak 2007, 5.3), and
the skeleton index with rule costs and counts alone (Hermjakob and others 2008, 3).
"""

import numpy as np

from onoma.classical.engine import Engine, Languages, Proposals
from onoma.classical.monotone import for_unknown

_MOST_COSTED = 3000
_NBEST = 40
_COUNT_IN_COST = 1 / 20


class LetterMap(Engine):
    def propose(self, key: str, cluster: str) -> Proposals:
        table, target = self.learned.tables["letters"], self.tables.target
        choices = [table.get(letter) or [for_unknown(letter, target)] for letter in key]
        text = "".join(entries[0].target for entries in choices)
        # Where each letter is likeliest to be silent, each takes its likeliest sound instead.
        audible = (next((e.target for e in entries if e.target), "") for entries in choices)
        return {text or "".join(audible): [0.0]}


class Skeleton(LetterMap):
    """It can only find listed words. Where it finds none, the letter map stands in."""

    @classmethod
    def misfit(cls, languages: Languages) -> str:
        return "a target of syllables has no consonant skeletons" if languages.has_readings else ""

    def propose(self, key: str, cluster: str) -> Proposals:
        lexicon, rules = self.tables.lexicon, self.tables.rules
        entries = lexicon.look_up(self.tables.skeletons.of(key))
        counts = np.logaddexp(np.log1p(lexicon.bearers(entries)), lexicon.counts(entries).web / 3)
        rows = (-counts).argsort(kind="stable")[:_MOST_COSTED]
        keys, priors = lexicon.keys.take(entries[rows]), _COUNT_IN_COST * counts[rows]
        # Styles are dear to score and only ever lower a cost, so the near misses alone get them.
        near = (rules.costs(key, keys, styles=False) - priors).argsort(kind="stable")[: 3 * _NBEST]
        costs = rules.costs(key, [keys[row] for row in near])
        found = {
            # Scaled so that a softmax over them is about as sharp as the other engines'.
            keys[row]: [(priors[row] - cost) / _COUNT_IN_COST]
            for row, cost in zip(near.tolist(), costs.tolist(), strict=True)
            if cost < rules.limit
        }
        return found or super().propose(key, cluster)
