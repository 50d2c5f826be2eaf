"""Calibrated confidence: the chance that a spelling is the right one.

A softmax assumes that the right spelling is among the candidates, and often it is not. Two
logistic models say how likely the top one is right and, failing that, any other.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Floats
from onoma.rerank.log_linear import fit, logistic, yes_or_no
from onoma.rerank.name_features import NAME_FEATURES
from onoma.rerank.names import GLOSSARY, NameRanker, RankedName
from onoma.rerank.weights import as_vector

_WORD_SIGNS = (
    "beam_score",
    "network",
    "channel",
    "rule_cost",
    "in_lexicon",
    "in_people",
    "attested",
)
_SIGNS = (
    *("bias", "log_odds", "several_words", "log_odds_if_several", "log_words", "origin_given"),
    *("known_name", "share", "new_word", "log_odds_if_new", "share_if_new", "listed_if_new"),
    *_WORD_SIGNS,
)
_KNOWN_NAME = NAME_FEATURES.index("known_name")


def confidences(ranker: NameRanker, ranked: RankedName) -> Floats:
    """One for each path. They fall with rank and sum to at most one."""
    shares: Floats = np.exp(ranked.scores)
    if not ranker.weights.top_is_right or all(unit.fixed for unit in ranked.query.name):
        return shares
    signs = signs_of(ranker, ranked)
    top, other = (
        logistic(signs @ as_vector(weights, _SIGNS))
        for weights in (ranker.weights.top_is_right, ranker.weights.other_is_right)
    )
    others = (1 - top) * other * np.exp(ranked.scores[1:] - np.logaddexp.reduce(ranked.scores[1:]))
    return np.concatenate([[top], np.minimum(others, top)])


def signs_of(ranker: NameRanker, ranked: RankedName) -> Floats:
    """What hints at whether the top spelling is right."""
    free = [
        choice for choice in ranked.paths[0].choices if GLOSSARY not in choice.option.generators
    ]
    # A name is as doubtful as its most doubtful word.
    values = np.array([choice.values for choice in free])
    weakest = dict(zip(ranker.words.feature_names, values.min(axis=0), strict=True))
    weakest["rule_cost"] = dict(zip(weakest, values.max(axis=0), strict=True)).get("rule_cost", 0)
    share = float(np.clip(np.exp(ranked.scores[0]), 1e-6, 1 - 1e-4))
    log_odds = np.log(share / (1 - share))
    several = len(free) > 1
    new = not several and not ranker.resources.attested.of(ranked.query.words[0].key)
    return np.array(
        [
            *(1, log_odds, several, log_odds * several, np.log(len(free))),
            *(ranked.query.words[0].origin_given, ranked.values[0, _KNOWN_NAME]),
            *(share, new, log_odds * new, share * new, weakest.get("in_lexicon", 0) * new),
            *(weakest.get(name, 0) for name in _WORD_SIGNS),
        ]
    )


def fit_confidence(
    outcomes: Sequence[tuple[Floats, NDArray[np.bool_], float]],
) -> tuple[dict[str, float], dict[str, float]]:
    """From each name's signs, which of its paths are right, and its weight."""
    top = [yes_or_no(signs, bool(right[0]), weight) for signs, right, weight in outcomes]
    other = [yes_or_no(signs, bool(right.any()), w) for signs, right, w in outcomes if not right[0]]
    return fit(top, _SIGNS, {"log_odds": 1.0}), fit(other, _SIGNS, {})
