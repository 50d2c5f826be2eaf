"""Calibrated confidence, that a spelling is the very one in use, and risk, that it is a wrong name.

A softmax assumes that the right spelling is among the candidates, and often it is not. Two
logistic models say how likely the top one is right and, failing that, any other. A third gives the
risk, from the same signs and from how much of that confidence the top one's variants have.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cpdist

from onoma.lexicon.arrays import Floats, Ids, ranges
from onoma.rerank.log_linear import logistic
from onoma.rerank.name_features import NAME_FEATURES
from onoma.rerank.names import NameRanker, RankedName
from onoma.rerank.pool import GLOSSARY
from onoma.rerank.settings import COVERAGE, FAR_IN_EDITS
from onoma.rerank.weights import as_vector, weighed
from onoma.rerank.words import CACHED_WORDS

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
    """Its arrays have a row for each name, or else the paths of all the names end to end."""

    def __init__(self, ranker: NameRanker) -> None:
        weights, features = ranker.weights, ranker.words.feature_names
        self._attested, self._cover = ranker.resources.attested, ranker.words.cover
        self._conventions, self._spell = ranker.readings.conventions, ranker.words.by_convention
        self._usual = lru_cache(CACHED_WORDS)(self._by_conventions)
        self._columns = {name: features.index(name) for name in _WORD_SIGNS if name in features}
        self._models = [
            as_vector(model, SIGNS)
            for model in (weights.top_is_right, weights.other_is_right)
            if weights.top_is_right
        ]
        self._risk_model = as_vector(weights.risk or RISK_PRIOR, RISK_SIGNS)

    def of(self, names: Sequence[RankedName]) -> list[Calibrated]:
        are_free = [not all(unit.fixed for unit in own.query.name) for own in names]
        free = [own for own, is_free in zip(names, are_free, strict=True) if is_free]
        calibrated = iter(self._calibrated(free) if free else ())
        return [
            next(calibrated) if is_free else Calibrated(np.exp(own.scores).tolist(), 0.0)
            for own, is_free in zip(names, are_free, strict=True)
        ]

    def signs(self, names: Sequence[RankedName]) -> Floats:
        """What hints at whether the top spelling is right."""
        tops = [own.paths[0] for own in names]
        free = [[c.values for c in t.choices if GLOSSARY not in c.option.generators] for t in tops]
        values, words = np.array([row for own in free for row in own]), np.array([*map(len, free)])
        # A name is as doubtful as its most doubtful word.
        weakest = dict.fromkeys(_WORD_SIGNS, np.zeros(len(names))) | {
            name: (np.maximum if name == "rule_cost" else np.minimum).reduceat(
                values[:, column], words.cumsum() - words
            )
            for name, column in self._columns.items()
        }
        of_top = [
            (
                *(
                    own.scores.item(0),
                    own.values.item(0, _KNOWN_NAME),
                    own.values.item(0, _READING),
                ),
                *(top.words[0].origin_given, top.words[0].nativeness, top.convention is not None),
                len(rows) == 1 and not top.convention and top.words[0].key not in self._attested,
            )
            for own, top, rows in zip(names, tops, free, strict=True)
        ]
        score, known, reading, given, nativeness, convention, new = np.array(of_top, float).T
        share = _bounded(np.exp(score))
        log_odds, several, listed = _log_odds(share), words > 1, weakest["in_lexicon"]
        network = weakest["network" if "network" in self._columns else "beam_score"]
        new_words = several * (1 - convention) * (weakest["attested"] == 0)
        columns = [
            *(np.ones(len(names)), log_odds, several, log_odds * several, np.log(words)),
            *(given, known, share, new, log_odds * new, share * new, listed * new),
            *weakest.values(),
            *(nativeness, listed * nativeness, network * listed, network * new),
            weakest["bearers"] * new,
            *(new_words, known * new_words, known * log_odds, nativeness * new),
            *(convention, log_odds * convention, reading, reading * convention),
        ]
        return np.array(columns).T

    def risk_signs(self, names: Sequence[RankedName], signs: Floats) -> tuple[Floats, Floats]:
        """`signs` extended to `RISK_SIGNS`, and the confidence of each path, which they need."""
        sizes = np.array([len(own.scores) for own in names])
        scores, starts = np.concatenate([own.scores for own in names]), sizes.cumsum() - sizes
        confidences = self._confidences(scores, sizes, signs)
        compared = np.minimum(sizes, _COMPARED)
        rows, tops = ranges(starts, starts + compared), compared.cumsum() - compared
        keys = np.full((len(rows), max(own.word_keys.shape[1] for own in names)), "", object)
        for own, start, size in zip(names, tops.tolist(), compared.tolist(), strict=True):
            keys[start : start + size, : own.word_keys.shape[1]] = own.word_keys[:size]
        near = self._are_variants(names, keys, compared)
        letters = np.array([*map(len, keys[tops].sum(axis=1))])
        more = [
            _log_odds(np.add.reduceat(np.exp(scores[rows]) * near, tops)),
            _log_odds(np.add.reduceat(confidences[rows] * near, tops)),
            np.log(np.where(letters, letters / 8, 1)),
        ]
        return np.column_stack([signs, *more]), confidences

    def _calibrated(self, names: Sequence[RankedName]) -> list[Calibrated]:
        signs, confidences = self.risk_signs(names, self.signs(names))
        risks, reads = _chances(signs, self._risk_model).tolist(), self._cover.reads
        bounds = pairwise(np.cumsum([0, *[len(own.scores) for own in names]]).tolist())
        calibrated = []
        for name, risk, (start, end) in zip(names, risks, bounds, strict=True):
            own = confidences[start:end]
            if not reads("".join([unit.letters for unit in name.query.name if not unit.fixed])):
                # No dev name has such letters, so the models know nothing of them.
                own = own * (1 - COVERAGE.unread_risk)
                risk += (1 - risk) * COVERAGE.unread_risk
            calibrated.append(Calibrated(own.tolist(), min(risk, 1 - own.item(0))))
        return calibrated

    def _confidences(self, scores: Floats, sizes: Ids, signs: Floats) -> Floats:
        if not self._models:
            return np.exp(scores)
        top, other = (_chances(signs, model) for model in self._models)
        starts = sizes.cumsum() - sizes
        behind_second = scores - scores[starts + (sizes > 1)].repeat(sizes)
        behind_second[starts] = -np.inf
        shares = np.exp(behind_second)
        scale = (1 - top) * other / np.maximum(np.add.reduceat(shares, starts), 1)
        confidences: Floats = np.minimum(scale.repeat(sizes) * shares, top.repeat(sizes))
        confidences[starts] = top
        return confidences

    def _are_variants(
        self, names: Sequence[RankedName], keys: NDArray[np.object_], sizes: Ids
    ) -> NDArray[np.bool_]:
        """Of their name's top spelling, word by word. Aleksey is three edits from Alexei, too."""
        tops = keys[(sizes.cumsum() - sizes).repeat(sizes)]
        near = _are_near(keys, tops)
        if self._conventions:
            usual = np.full((len(names), keys.shape[1]), frozenset(), object)
            for row, name in zip(usual, names, strict=True):
                for place, (word, choice) in enumerate(zip(*name.paths[0][:2], strict=True)):
                    if choice.option.key in (own := self._usual(word.key, word.letters, word.role)):
                        row[place] = own
            cells = usual.repeat(sizes, axis=0)[~near], keys[~near]
            near[~near] = [*map(frozenset.__contains__, *cells)]
        are_variants: NDArray[np.bool_] = np.logical_and.reduce(near, axis=1)
        # Where two words are merged into one, only the whole spellings compare.
        if (merged := ((keys == "") != (tops == "")).any(axis=1)).any():
            are_variants[merged] = _are_near(keys[merged].sum(axis=1), tops[merged].sum(axis=1))
        return are_variants

    def _by_conventions(self, key: str, letters: str, role: str) -> frozenset[str]:
        return frozenset(
            self._spell(key, letters, role, own).option.key for own in self._conventions
        )


def _are_near(keys: NDArray[np.object_], others: NDArray[np.object_]) -> NDArray[np.bool_]:
    pairs = keys.ravel().tolist(), others.ravel().tolist()
    edits = cpdist(*pairs, scorer=Levenshtein.distance, score_cutoff=FAR_IN_EDITS)
    are_near: NDArray[np.bool_] = edits.reshape(keys.shape) < FAR_IN_EDITS
    return are_near


def _chances(signs: Floats, model: Floats) -> Floats:
    return logistic(weighed(signs, model))


def _bounded(chances: Floats) -> Floats:
    return chances.clip(1e-6, 1 - 1e-4)


def _log_odds(chances: Floats) -> Floats:
    bounded = _bounded(chances)
    log_odds: Floats = np.log(bounded / (1 - bounded))
    return log_odds
