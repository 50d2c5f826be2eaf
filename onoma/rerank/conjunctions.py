"""Copies of features that count only under a condition, so that their weights can differ there.

A channel score says more about a listed word than about an invented one, and frequency says
more about a familiar source than about a new one.
"""

from collections.abc import Sequence

import numpy as np

from onoma.lexicon.arrays import Floats
from onoma.rerank.pool import Pool

_MODELS = ("beam_score", "network", "channel", "rule_cost", "letter_model", "length")
_COUNTS = ("in_lexicon", "in_people", "in_notable", "people_count", "notable_count", "bearers")
_FAME = ("places_count", "ordinary_count", "fame")
_CONJOINED = {
    "in_lexicon": (*_MODELS, "least_edits"),
    "familiar": (*_MODELS, *_COUNTS, "census_count", "web_count", "first_count", *_FAME),
    "origin_given": ("network", "channel", "in_lexicon", "in_notable", "bearers", "attested_count"),
}


class Conjunctions:
    def __init__(self, feature_names: Sequence[str], fresh: Sequence[str]) -> None:
        """For the `fresh` features, out of all the columns that `measure` will find."""
        pairs = [
            (feature, condition)
            for condition, features in _CONJOINED.items()
            for feature in features
            if feature in fresh
        ]
        self.names = tuple(f"{feature}&{condition}" for feature, condition in pairs)
        self._features = [feature_names.index(feature) for feature, _ in pairs]
        self._conditions = [list(_CONJOINED).index(condition) for _, condition in pairs]

    def measure(self, pools: Sequence[Pool]) -> list[Floats]:
        return [self._values(pool) for pool in pools]

    def _values(self, pool: Pool) -> Floats:
        holds = np.empty((len(pool.options), len(_CONJOINED)))
        holds[:, 0] = pool.entries >= 0
        holds[:, 1:] = bool(pool.attestations), pool.word.origin_given
        values: Floats = pool.values[:, self._features] * holds[:, self._conditions]
        return values
