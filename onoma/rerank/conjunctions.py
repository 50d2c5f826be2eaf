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
    "native": (
        *("beam_score", "network", "channel", "rule_cost", "in_lexicon", "bearers"),
        *("native_bearers", "attested_share", "web_count"),
    ),
}


class Conjunctions:
    def __init__(self, feature_names: Sequence[str], fresh: Sequence[str]) -> None:
        """For the `fresh` features, out of all those that `extend` will be given."""
        pairs = [
            (feature, condition)
            for condition, features in _CONJOINED.items()
            for feature in features
            if feature in fresh and (condition != "native" or "native_bearers" in feature_names)
        ]
        self.names = tuple(f"{feature}&{condition}" for feature, condition in pairs)
        self._attested = feature_names.index("attested") if pairs else 0
        self._features = [feature_names.index(feature) for feature, _ in pairs]
        self._conditions = [list(_CONJOINED).index(condition) for _, condition in pairs]

    def extend(self, batch: Batch, values: Floats) -> Floats:
        """The values, by [feature, option], with the conjunctions after them."""
        familiar, given, native = batch.spread(
            [
                (bool(p.attestations), p.word.origin_given, p.word.nativeness > 0)
                for p in batch.pools
            ]
        ).T
        holds = np.array([batch.entries >= 0, familiar, given, values[self._attested] > 0, native])
        return np.concatenate([values, values[self._features] * holds[self._conditions]])
