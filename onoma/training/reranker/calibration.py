"""Fit the logistic models round the ranker: what a name is, and how far to trust its spelling."""

import random
from collections.abc import Sequence

import numpy as np
from msgspec import structs
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from onoma.data.database import NamesDatabase, WordPair
from onoma.language.own_names import own_naming
from onoma.rerank.confidence import RISK_PRIOR, RISK_SIGNS, SIGNS, Calibration
from onoma.rerank.log_linear import fit, yes_or_no
from onoma.rerank.names import NameRanker, RankedName
from onoma.rerank.paths import NamePath
from onoma.rerank.readings import NATIVE_PRIOR, NATIVE_SIGNS
from onoma.rerank.resources import Resources
from onoma.rerank.settings import FAR_IN_EDITS
from onoma.rerank.weights import Weights
from onoma.spelling.reading import Reader
from onoma.spelling.splitting import SPLIT_PRIOR, SPLIT_SIGNS, Splitter
from onoma.training.reranker.dev_set import Case

# For each native, how many lone foreign words a list has, and short foreign names such as Joe Pass.
_FOREIGN_WORDS, _FOREIGN_NAMES = 0.3, 0.1

Outcome = tuple[Case, RankedName, float]
"""With the weight that it has."""


def fit_nativeness(ranker: NameRanker, cases: Sequence[Case]) -> dict[str, float]:
    examples = [
        yes_or_no(np.array(ranker.readings.native_signs(name)), case.is_native, case.weight)
        for case in cases
        if not (name := case.request.name)[0].role
    ]
    return fit(examples, NATIVE_SIGNS, NATIVE_PRIOR)


def fit_own_split(
    resources: Resources, cases: Sequence[Case], database: NamesDatabase
) -> dict[str, float]:
    """Dev files have few short foreign names, so the training pairs' words stand in for more."""
    if not own_naming(resources.source).has_surnames:
        return {}
    labelled = [(case.text, bool(case.request.name[0].role), 0.0) for case in cases]
    foreign = [w for w in database.words if w.origins.keys().isdisjoint(resources.natives)]
    natives, rng = sum(is_own for _, is_own, _ in labelled), random.Random(0)

    def drawn(words: Sequence[WordPair], share: float) -> list[WordPair]:
        weights = [word.weight for word in words]
        return rng.choices(words, weights, k=round(share * natives)) if words else []

    labelled += [(w.source, False, min(w.weight, 1)) for w in drawn(foreign, _FOREIGN_WORDS)]
    firsts, lasts = (
        drawn([word for word in foreign if len(word.source) == length], _FOREIGN_NAMES)
        for length in (1, 2)
    )
    labelled += [(f"{a.source} {b.source}", False, 0) for a, b in zip(firsts, lasts, strict=False)]
    reader, examples, own_weight = Reader(resources), [], 0.0

    def other_sightings(letters: str) -> float:
        """A drawn pair is no evidence for itself."""
        return max(0, resources.attested.weight_of(resources.source.folded(letters)) - own_weight)

    splitter = Splitter(resources, {}, other_sightings)
    for text, is_own, own_weight in labelled:  # noqa: B007
        for phrase in reader.phrases(text)[0]:
            if split := splitter.split(text, phrase, ""):
                examples.append(yes_or_no(np.array(split.signs), is_own))
    return fit(examples, SPLIT_SIGNS, SPLIT_PRIOR)


def calibrated(ranker: NameRanker, outcomes: Sequence[Outcome]) -> Weights:
    """The ranker's weights, with those of its confidence and its risk."""
    names = [name for _, name, _ in outcomes]
    signs = Calibration(ranker).signs(names) if names else np.zeros((0, len(SIGNS)))
    top, other = [], []
    for own, (case, name, weight) in zip(signs, outcomes, strict=True):
        right = right_paths(case, name.paths)
        top.append(yes_or_no(own, bool(right[0]), weight))
        if not right[0]:
            other.append(yes_or_no(own, bool(right.any()), weight))
    weights = structs.replace(
        ranker.weights,
        top_is_right=fit(top, SIGNS, {"log_odds": 1.0}),
        other_is_right=fit(other, SIGNS, {}),
    )
    calibration = Calibration(NameRanker(ranker.resources, ranker.words.plan, weights))
    signs = calibration.risk_signs(names, signs)[0] if names else signs
    wrong = [
        yes_or_no(own, is_wrong_name(case, name.paths[0], ranker.resources), weight)
        for own, (case, name, weight) in zip(signs, outcomes, strict=True)
    ]
    return structs.replace(weights, risk=fit(wrong, RISK_SIGNS, RISK_PRIOR))


def right_paths(case: Case, paths: Sequence[NamePath]) -> NDArray[np.bool_]:
    return np.array([path.key in case.keys for path in paths])


def is_wrong_name(case: Case, path: NamePath, resources: Resources) -> bool:
    """A far miss of every accepted spelling, or a near one with other consonants."""
    words = [(path.key, case.keys)]
    if path.key in case.keys:
        return False
    if len(path.keys) == len(case.word_keys) and all(case.word_keys):
        variants = case.variants or case.word_keys
        words = [*zip(path.keys, map(frozenset.union, case.word_keys, variants), strict=True)]
    skeletons, edits = resources.lexicon.skeletons.of, 0
    for key, accepted in words:
        edits += min(Levenshtein.distance(key, own) for own in accepted)
        if all(set(skeletons(key)).isdisjoint(skeletons(own)) for own in accepted):
            return True
    return edits >= FAR_IN_EDITS
