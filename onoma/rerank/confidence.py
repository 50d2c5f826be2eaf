"""Calibrated confidence, that a spelling is the very one in use, and risk, that it is a wrong name.

A softmax assumes that the right spelling is among the candidates, and often it is not. Two
logistic models say how likely the top one is right and, failing that, any other. A third gives the
risk, from the same signs and from how much of that confidence the top one's variants have.
"""

import math
from collections.abc import Sequence
from itertools import compress
from operator import and_, mul
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from onoma.rerank.name_features import NAME_FEATURES
from onoma.rerank.names import NameRanker, RankedName
from onoma.rerank.paths import NamePath
from onoma.rerank.pool import GLOSSARY
from onoma.rerank.settings import COVERAGE, FAR_IN_EDITS
from onoma.rerank.weights import as_vector, chance_of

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
    *("convention", "log_odds_if_convention", "reading", "reading_if_convention"),
)
RISK_SIGNS = (*SIGNS, "variants_share", "variants_confidence", "log_letters")
RISK_PRIOR = {"bias": -1.2, "variants_confidence": -0.8}
"""Fitted once on the dev names of the shipped bundles, for a bundle that has none of its own."""
_KNOWN_NAME, _READING = map(NAME_FEATURES.index, ("known_name", "reading"))
# The paths behind these have almost no share.
_COMPARED = 16


class Calibrated(NamedTuple):
    confidences: list[float]
    """One for each path. They fall with rank and sum to at most one."""
    risk: float


class Calibration:
    """Works on Python floats: for one name at a time they are much quicker than arrays."""

    def __init__(self, ranker: NameRanker) -> None:
        weights, features = ranker.weights, ranker.words.feature_names
        self._attested, self._cover = ranker.resources.attested, ranker.words.cover
        self._conventions, self._spell = ranker.readings.conventions, ranker.words.by_convention
        self._columns = {name: features.index(name) for name in _WORD_SIGNS if name in features}
        self._models = [
            as_vector(model, SIGNS).tolist()
            for model in (weights.top_is_right, weights.other_is_right)
            if weights.top_is_right
        ]
        self._risk_model = as_vector(weights.risk or RISK_PRIOR, RISK_SIGNS).tolist()

    def of(self, ranked: RankedName) -> Calibrated:
        if all(unit.fixed for unit in ranked.query.name):
            return Calibrated([*map(math.exp, ranked.scores.tolist())], 0.0)
        signs = self.signs(ranked)
        confidences = self.confidences(ranked, signs)
        signs += self.risk_signs(ranked, confidences)
        risk = chance_of(sum(map(mul, signs, self._risk_model)))
        if not all(unit.fixed or self._cover.reads(unit.letters) for unit in ranked.query.name):
            # No dev name has such letters, so the models know nothing of them.
            confidences = [own * (1 - COVERAGE.unread_risk) for own in confidences]
            risk += (1 - risk) * COVERAGE.unread_risk
        return Calibrated(confidences, min(risk, 1 - confidences[0]))

    def confidences(self, ranked: RankedName, signs: list[float]) -> list[float]:
        scores = ranked.scores.tolist()
        if not self._models:
            return [*map(math.exp, scores)]
        top, other = (chance_of(sum(map(mul, signs, model))) for model in self._models)
        shares = [math.exp(score - scores[1]) for score in scores[1:]]
        scale = (1 - top) * other / (sum(shares) or 1)
        return [top, *[min(scale * share, top) for share in shares]]

    def signs(self, ranked: RankedName) -> list[float]:
        """What hints at whether the top spelling is right."""
        top = ranked.paths[0]
        free = [c.values.data for c in top.choices if GLOSSARY not in c.option.generators]
        # A name is as doubtful as its most doubtful word.
        weakest = {
            name: (max if name == "rule_cost" else min)([values[column] for values in free])
            for name, column in self._columns.items()
        }
        share = min(max(math.exp(ranked.scores[0]), 1e-6), 1 - 1e-4)
        log_odds = _log_odds(share)
        several, first, convention = len(free) > 1, top.words[0], top.convention is not None
        new = not several and not convention and first.key not in self._attested
        listed, network = (
            weakest.get("in_lexicon", 0),
            weakest.get("network", weakest.get("beam_score", 0)),
        )
        known, reading = ranked.values.item(0, _KNOWN_NAME), ranked.values.item(0, _READING)
        new_words = several and not convention and not weakest.get("attested", 0)
        return [
            *(1, log_odds, several, log_odds * several, math.log(len(free))),
            *(first.origin_given, known),
            *(share, new, log_odds * new, share * new, listed * new),
            *[weakest.get(name, 0) for name in _WORD_SIGNS],
            *(first.nativeness, listed * first.nativeness, network * listed, network * new),
            weakest.get("bearers", 0) * new,
            *(new_words, known * new_words, known * log_odds, first.nativeness * new),
            *(convention, log_odds * convention, reading, reading * convention),
        ]

    def risk_signs(self, ranked: RankedName, confidences: list[float]) -> list[float]:
        """Those of `RISK_SIGNS` that follow `SIGNS`."""
        keys = ranked.word_keys[:_COMPARED].tolist()
        are_near, scores = self._are_variants(ranked.paths[0], keys), ranked.scores.tolist()
        return [
            _log_odds(sum(map(math.exp, compress(scores, are_near)))),
            _log_odds(sum(compress(confidences, are_near))),
            math.log(len("".join(keys[0])) / 8 or 1),
        ]

    def _are_variants(self, top: NamePath, paths: Sequence[Sequence[str]]) -> list[bool]:
        """Of the top spelling, word by word. Aleksey is three edits from Alexei, and the same."""
        size, are_near = len(top.words), [True] * len(paths)
        for word, keys in zip(top.words, zip(*paths, strict=True), strict=False):
            near = {key for key in set(keys) if Levenshtein.distance(key, keys[0]) < FAR_IN_EDITS}
            usual = [
                self._spell(word.key, word.letters, word.role, own).option.key
                for own in self._conventions
            ]
            near.update(usual * (keys[0] in usual))
            are_near = [*map(and_, are_near, map(near.__contains__, keys))]
        # Where two words are merged into one, only the whole spellings compare.
        for n in [n for n, keys in enumerate(paths) if not keys[size - 1] or any(keys[size:])]:
            are_near[n] = Levenshtein.distance(*map("".join, (paths[n], paths[0]))) < FAR_IN_EDITS
        return are_near


def _log_odds(chance: float) -> float:
    chance = min(max(chance, 1e-6), 1 - 1e-4)
    return math.log(chance / (1 - chance))
