"""Copies of features that count only under a condition, so that their weights can differ there.

A channel score says more about a listed word than about an invented one, and frequency says
more about a familiar source than about a new one. A pair that has been seen need not fit the rules.
"""

from collections.abc import Sequence

import numpy as np

from onoma.lexicon.arrays import Floats
from onoma.rerank.pool import Batch

_MODELS = ("beam_score", "network", "channel", "rule_cost", "letter_model", "length")
_COUNTS = ("in_lexicon", "in_people", "in_notable", "people_count", "notable_count", "bearers")
_FAME = ("places_count", "ordinary_count", "fame")
_CONJOINED = {
    "in_lexicon": (*_MODELS, "least_edits"),
    "familiar": (*_MODELS, *_COUNTS, "census_count", "web_count", "first_count", *_FAME),
    "origin_given": ("network", "channel", "in_lexicon", "in_notable", "bearers", "attested_count"),
    "attested": ("rule_cost", "styled_rule_cost"),
}


class Conjunctions:
    def __init__(self, feature_names: Sequence[str], fresh: Sequence[str]) -> None:
        """For the `fresh` features, out of all the that `extend` will be given."""
        pairs = [
            (feature, condition)
            for condition, features in _CONJOINED.items()
            for feature in features
            if feature in fresh
        ]
        self.names = tuple(f"{feature}&{condition}" for feature, condition in pairs)
        self._attested = feature_names.index("attested") if pairs else 0
        self._features = [feature_names.index(feature) for feature, _ in pairs]
        self._conditions = [list(_CONJOINED).index(condition) for _, condition in pairs]

    def extend(self, batch: Batch, values: Floats) -> Floats:
        """The values, by [feature, option], with the conjunctions after them."""
        of_words = [(bool(pool.attestations), pool.word.origin_given) for pool in batch.pools]
        holds = np.array(
            [batch.entries >= 0, *batch.spread(of_words).T, values[self._attested] > 0]
        )
        return np.concatenate([values, values[self._features] * holds[self._conditions]])
