"""Calibrated confidence: the chance that a spelling is the right one.

A softmax assumes that the right spelling is among the candidates, and often it is not. Two
logistic models say how likely the top one is right and, failing that, any other.
"""

import math
from operator import mul

from onoma.rerank.name_features import NAME_FEATURES
from onoma.rerank.names import NameRanker, RankedName
from onoma.rerank.pool import GLOSSARY
from onoma.rerank.weights import as_vector

_WORD_SIGNS = (
    "beam_score",
    "network",
    "channel",
    "rule_cost",
    "in_lexicon",
    "in_people",
    "attested",
    "bearers",
    "attested_share",
)
SIGNS = (
    *("bias", "log_odds", "several_words", "log_odds_if_several", "log_words", "origin_given"),
    *("known_name", "share", "new_word", "log_odds_if_new", "share_if_new", "listed_if_new"),
    *_WORD_SIGNS,
    *("nativeness", "listed_if_native", "network_if_listed", "network_if_new", "bearers_if_new"),
    *("new_words", "known_and_new", "log_odds_if_known", "nativeness_if_new"),
)
_KNOWN_NAME = NAME_FEATURES.index("known_name")


class Calibration:
    """Works on Python floats: for one name at a time they are much quicker than arrays."""

    def __init__(self, ranker: NameRanker) -> None:
        weights, features = ranker.weights, ranker.words.feature_names
        self._attested = ranker.resources.attested
        self._columns = {name: features.index(name) for name in _WORD_SIGNS if name in features}
        self._models = [
            as_vector(model, SIGNS).tolist()
            for model in (weights.top_is_right, weights.other_is_right)
            if weights.top_is_right
        ]

    def confidences(self, ranked: RankedName) -> list[float]:
        """One for each path. They fall with rank and sum to at most one."""
        scores = ranked.scores.tolist()
        if not self._models or all(unit.fixed for unit in ranked.query.name):
            return [*map(math.exp, scores)]
        signs = self.signs(ranked)
        top, other = (_logistic(sum(map(mul, signs, model))) for model in self._models)
        shares = [math.exp(score - scores[1]) for score in scores[1:]]
        scale = (1 - top) * other / (sum(shares) or 1)
        return [top, *[min(scale * share, top) for share in shares]]

    def signs(self, ranked: RankedName) -> list[float]:
        """What hints at whether the top spelling is right."""
        free = [
            c.values.data for c in ranked.paths[0].choices if GLOSSARY not in c.option.generators
        ]
        # A name is as doubtful as its most doubtful word.
        weakest = {
            name: (max if name == "rule_cost" else min)([values[column] for values in free])
            for name, column in self._columns.items()
        }
        share = min(max(math.exp(ranked.scores[0]), 1e-6), 1 - 1e-4)
        log_odds = math.log(share / (1 - share))
        several, first = len(free) > 1, ranked.query.words[0]
        new = not several and first.key not in self._attested
        listed, network = (
            weakest.get("in_lexicon", 0),
            weakest.get("network", weakest.get("beam_score", 0)),
        )
        known = ranked.values.item(0, _KNOWN_NAME)
        new_words = several and not weakest.get("attested", 0)
        return [
            *(1, log_odds, several, log_odds * several, math.log(len(free))),
            *(first.origin_given, known),
            *(share, new, log_odds * new, share * new, listed * new),
            *[weakest.get(name, 0) for name in _WORD_SIGNS],
            *(first.nativeness, listed * first.nativeness, network * listed, network * new),
            weakest.get("bearers", 0) * new,
            *(new_words, known * new_words, known * log_odds, first.nativeness * new),
        ]


def _logistic(log_odds: float) -> float:
    return (1 + math.tanh(log_odds / 2)) / 2
