"""Tune every weight of the ranker on dev names, and calibrate its confidence.

Lexicons hold nearly all the answers of a dev set and far fewer of a user's. So each name is
seen three ways: as it is, with its whole name hidden from the lexicon, and with its rare words
hidden too.
"""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import TypeVar

import numpy as np
from msgspec import structs

from onoma.language.own_names import own_naming
from onoma.lexicon.priors import SURELY_FOREIGN, SURELY_NATIVE
from onoma.neural.decoder import Decoder, Prompt
from onoma.rerank.log_linear import Example, fit
from onoma.rerank.name_features import NAME_FEATURES
from onoma.rerank.names import MeasuredNames, NameRanker
from onoma.rerank.plans import EFFORTS, full_plan
from onoma.rerank.pool import Pool, Word
from onoma.rerank.readings import Query
from onoma.rerank.resources import Resources
from onoma.rerank.weights import HiddenLayer, Weights
from onoma.training.recipe import RerankerSettings
from onoma.training.reranker.calibration import (
    calibrated,
    fit_nativeness,
    fit_own_split,
    right_paths,
)
from onoma.training.reranker.dev_set import Case, without_answers
from onoma.training.reranker.users_mix import Natives, users_mix

logger = logging.getLogger(__name__)


Item = TypeVar("Item")

_AT_ONCE = 500
# Many whole names of a dev set are unlisted already, so fewer of them are hidden.
_NAME_HIDING = 0.5
# Likewise of the natives' words, which were held out whether the lexicon lists them or not.
_NATIVE_HIDING = 0.5
# The priors, which decide when dev names are few: trust the network, attested pairs more, and
# a famous name such as Goethe.
_TRUST = {
    "attested": 2.0,
    "attested_share": 4.0,
    "attested_count": 1.0,
    "rule_cost&attested": 1.0,
    "romanized_surname": 3.0,
    "surname_as_given": -4.0,
    "renown": 3.0,
}
DEFAULT_PRIOR = Weights(
    shortlist={"beam_score": 0.8, "in_beam": 1.0, "rule_cost": -2.0, **_TRUST},
    words={
        "network": 0.7,
        "network_given_origin": 0.7,
        "channel": 0.3,
        "rule_cost": -1.0,
        **_TRUST,
    },
    names={
        "words": 1.0,
        "known_name": 3.0,
        "merged_words": -2.0,
        "reordered": -2.0,
        "reading": 1.0,
        "convention": 1.0,
        "convention_share": 1.0,
    },
)


def tune_ranker(
    resources: Resources,
    cases: Sequence[Case],
    settings: RerankerSettings,
    natives: Natives | None = None,
) -> dict[str, Weights]:
    """The weights for each effort."""
    logger.info("tuning on %d names", len(cases))
    mix = users_mix(cases, resources, settings, natives)
    own_split = fit_own_split(resources, mix, natives.database) if natives else {}
    tuned = {
        effort: Tuner(resources, mix, effort, settings.firmness).tune(settings.hidden_share)
        for effort in (EFFORTS if resources.tasks else ())
    }
    return {effort: structs.replace(own, own_split=own_split) for effort, own in tuned.items()}


@dataclass
class _View:
    """The dev set under one state of the lexicon."""

    resources: Resources
    cases: list[Case]
    pools: dict[Word, Pool] = field(default_factory=dict)


class RememberingDecoder(Decoder):
    """Tuning asks the same questions under each view of the lexicon."""

    def __init__(self, decoder: Decoder) -> None:
        self._decoder, self.vocabulary = decoder, decoder.vocabulary
        self.searches: dict[tuple[Prompt, int], dict[str, float]] = {}
        self.scores: dict[tuple[Prompt, str], float] = {}

    def search(self, prompts: Sequence[Prompt], beam: int) -> list[dict[str, float]]:
        new = [prompt for prompt in dict.fromkeys(prompts) if (prompt, beam) not in self.searches]
        self.searches.update(
            zip([(p, beam) for p in new], self._decoder.search(new, beam), strict=True)
        )
        return [self.searches[prompt, beam] for prompt in prompts]

    def score(self, requests: Sequence[tuple[Prompt, str]]) -> list[float]:
        new = [request for request in dict.fromkeys(requests) if request not in self.scores]
        self.scores.update(zip(new, self._decoder.score(new), strict=True))
        return [self.scores[request] for request in requests]


class Tuner:
    def __init__(
        self, resources: Resources, cases: list[Case], effort: str, firmness: float = 1.0
    ) -> None:
        self._effort, self._firmness = effort, firmness
        if not isinstance(resources.decoder, RememberingDecoder):
            resources = replace(resources, decoder=RememberingDecoder(resources.decoder))
        self._real_cases = real = [case for case in cases if not case.is_made]
        references = [reference for case in real for reference in case.references]
        no_names, no_words = (
            replace(
                resources,
                lexicon=without_answers(
                    resources.lexicon, references, resources.target, words=words
                ),
            )
            for words in (False, True)
        )

        def loses_a_word(case: Case) -> bool:
            keys = [key for keys in case.word_keys for key in keys]
            return bool((resources.lexicon.find(keys) != no_words.lexicon.find(keys)).any())

        self._as_is = _View(resources, cases)
        self._no_names = _View(no_names, [case for case in real if len(case.word_keys) > 1])
        self._no_words = _View(no_words, list(filter(loses_a_word, real)))

    def tune(self, hidden_share: float, prior: Weights = DEFAULT_PRIOR) -> Weights:
        weights, ranker = Weights(), self._ranker(self._as_is, Weights())
        if ranker.readings.has_choice:
            weights = Weights(native=fit_nativeness(ranker, self._as_is.cases))
        weights = self._tune_words(hidden_share, prior, weights)
        measured = self._measure_names(weights)
        examples = [
            Example(name.values, right_paths(case, name.paths), share)
            for case, name, share in self._weighted(
                measured, MeasuredNames.each, hidden_share, _NAME_HIDING
            )
            if len(case.word_keys) > 1 or name.values[:, 1:].any()
        ]
        insistence = own_naming(ranker.resources.source).insistence
        starts = prior.names | {"convention": prior.names.get("convention", 0) + insistence}
        names = fit(examples, NAME_FEATURES, starts, self._firmness)
        weights = structs.replace(weights, names=names)
        ranker = self._ranker(self._as_is, weights)
        return calibrated(ranker, self._weighted(measured, ranker.order, hidden_share))

    def _ranker(self, view: _View, weights: Weights) -> NameRanker:
        return NameRanker(view.resources, full_plan(view.resources, self._effort), weights)

    def _tune_words(self, hidden_share: float, prior: Weights, weights: Weights) -> Weights:
        views = (self._as_is, self._no_words)
        for view in views:
            ranker = self._ranker(view, weights)
            queries = (self._true_reading(ranker, case) for case in view.cases if not case.is_made)
            words = {word: None for query in queries for word in query.words}
            view.pools = _by_word(ranker.words.gather, sorted(words, key=lambda w: len(w.letters)))
        examples = self._word_examples(ranker, hidden_share)
        shortlist, first_layer = self._fit(examples, ranker.words.cheap_names, prior.shortlist)
        weights = Weights(
            shortlist,
            shortlist,
            shortlist_layer=first_layer,
            words_layer=first_layer,
            native=weights.native,
        )
        for view in views:
            complete = self._ranker(view, weights).words.complete
            view.pools = _by_word(complete, list(view.pools.values()))
        self._no_names.pools = self._as_is.pools
        if not ranker.words.plan.costly:
            return weights
        examples = self._word_examples(ranker, hidden_share)
        direct, layer = self._fit(examples, ranker.words.feature_names, prior.words)
        return structs.replace(weights, words=direct, words_layer=layer)

    def _fit(
        self, examples: Sequence[Example], names: Sequence[str], prior: Mapping[str, float]
    ) -> tuple[dict[str, float], HiddenLayer | None]:
        if units := self._as_is.resources.search.hidden_units:
            from onoma.training.reranker.hidden_layer import fit_hidden_layer

            return fit_hidden_layer(examples, names, units)
        return fit(examples, names, prior, self._firmness), None

    def _true_reading(self, ranker: NameRanker, case: Case) -> Query:
        """The words are tuned under this, however unlikely their letters make it."""
        readings = ranker.readings
        if not readings.has_choice or case.request.country:
            return readings.of([case.request])[0].queries[0]
        return readings.query(case.request, SURELY_NATIVE if case.is_native else SURELY_FOREIGN)

    def _word_examples(self, ranker: NameRanker, hidden_share: float) -> list[Example]:
        examples = []
        for case in self._real_cases:
            words = self._true_reading(ranker, case).words
            for word, keys in zip(words, case.word_keys, strict=True):
                as_is, hidden = self._as_is.pools[word], self._no_words.pools.get(word)
                own = _hidden(case, hidden_share)
                shares = [(as_is, 1 - own), (hidden, own)] if hidden else [(as_is, 1)]
                for pool, share in shares:
                    correct = np.array([key in keys for key in pool.options])
                    examples.append(Example(pool.values, correct, share * case.weight))
        return examples

    def _measure_names(self, weights: Weights) -> list[tuple[_View, list[MeasuredNames]]]:
        measured = []
        for view in (self._as_is, self._no_names, self._no_words):
            ranker, names = self._ranker(view, weights), []
            for start in range(0, len(view.cases), _AT_ONCE):
                requests = [case.request for case in view.cases[start : start + _AT_ONCE]]
                queries = (query for own in ranker.readings.of(requests) for query in own.queries)
                words = {word for query in queries for word in query.words} & view.pools.keys()
                if words:
                    ranker.words.remember(ranker.words.rankings([view.pools[w] for w in words]))
                names.append(ranker.measure(requests))
            measured.append((view, names))
        return measured

    def _weighted(
        self,
        ranked: Sequence[tuple[_View, list[MeasuredNames]]],
        each: Callable[[MeasuredNames], Iterable[Item]],
        hidden_share: float,
        of_names: float = 1,
    ) -> list[tuple[Case, Item, float]]:
        """Every case under every view that changes it, with shares that add up to one."""
        changed_by = [set(self._no_names.cases), set(self._no_words.cases)]

        def share(view: _View, case: Case) -> float:
            hidings = sum(case in cases for cases in changed_by)
            hidden = _hidden(case, hidden_share) * (of_names if len(case.word_keys) > 1 else 1)
            if view is self._as_is:
                return 1 - hidden if hidings else 1
            return hidden / hidings

        return [
            (case, name, share(view, case) * case.weight)
            for view, batches in ranked
            for case, name in zip(view.cases, chain(*map(each, batches)), strict=True)
        ]


def _hidden(case: Case, hidden_share: float) -> float:
    return hidden_share * (_NATIVE_HIDING if case.is_native else 1)


def _by_word(step: Callable[[list[Item]], list[Pool]], items: list[Item]) -> dict[Word, Pool]:
    parts = (items[start : start + _AT_ONCE] for start in range(0, len(items), _AT_ONCE))
    return {pool.word: pool for part in parts for pool in step(part)}
