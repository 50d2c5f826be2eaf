"""Rank the candidate spellings of single words."""

import threading
from collections import OrderedDict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from onoma.rerank.conjunctions import Conjunctions
from onoma.rerank.plans import Plan
from onoma.rerank.pool import Choice, Feature, Option, Pool, Word
from onoma.rerank.resources import Resources
from onoma.rerank.weights import Weights, as_vector
from onoma.text.styling import styled

_CACHED_WORDS = 10_000
_WORDS_AT_ONCE = 256
_SHORTEST_LIST = 10


class Ranking(NamedTuple):
    pool: Pool
    choices: list[Choice]
    """Best first."""
    normaliser: float


class WordRanker:
    def __init__(self, resources: Resources, plan: Plan, weights: Weights) -> None:
        self.resources, self.plan = resources, plan
        cheap, dear = ([n for f in stage for n in f.names] for stage in (plan.cheap, plan.dear))
        self._cheap_conjunctions = Conjunctions(cheap, cheap if plan.conjoins else ())
        self.cheap_names = [*cheap, *self._cheap_conjunctions.names]
        self._dear_conjunctions = Conjunctions(
            self.cheap_names + dear, dear if plan.conjoins else ()
        )
        self.feature_names = [*self.cheap_names, *dear, *self._dear_conjunctions.names]
        self.vector = as_vector(weights.words, self.feature_names)
        self.shortlist_vector = as_vector(weights.shortlist or weights.words, self.cheap_names)
        self._cache: OrderedDict[Word, Ranking] = OrderedDict()
        self._lock = threading.Lock()

    def rank(self, words: Iterable[Word]) -> dict[Word, Ranking]:
        distinct = dict.fromkeys(words)
        with self._lock:
            rankings = {word: self._cache[word] for word in distinct if word in self._cache}
        # Words of one length go through the network together.
        missing = sorted(distinct.keys() - rankings.keys(), key=lambda w: (len(w.letters), w))
        for start in range(0, len(missing), _WORDS_AT_ONCE):
            pools = self.complete(self.gather(missing[start : start + _WORDS_AT_ONCE]))
            rankings.update((pool.word, self.ranking(pool)) for pool in pools)
        self.remember(rankings.values())
        return rankings

    def remember(self, rankings: Iterable[Ranking]) -> None:
        with self._lock:
            for ranking in rankings:
                self._cache[ranking.pool.word] = ranking
                self._cache.move_to_end(ranking.pool.word)
            while len(self._cache) > _CACHED_WORDS:
                self._cache.popitem(last=False)

    def gather(self, words: Sequence[Word]) -> list[Pool]:
        """Every generator's candidates, with the cheap features."""
        pools = [Pool(word) for word in words]
        for generator in self.plan.generators:
            generator.propose(pools)
        for pool in pools:
            if not pool.options:
                pool.add(pool.word.letters, "copied", spelling=pool.word.letters)
        self._measure_cheap(pools)
        return pools

    def complete(self, pools: Sequence[Pool]) -> list[Pool]:
        """The shortlist of each pool, with every feature. The surer the pool, the shorter it is."""
        shortlists, others = [], []
        for pool in pools:
            scores = pool.values @ self.shortlist_vector
            order = (-scores).argsort(kind="stable")[: self.plan.shortlist]
            close = int((scores[order] > scores[order[0]] - self.plan.margin).sum())
            shortlists.append(pool.keeping(order[:close].tolist()))
            others.append((order[close:_SHORTEST_LIST], scores - np.logaddexp.reduce(scores)))
        self._measure_dear(shortlists)
        for pool, shortlist, (rows, scores) in zip(pools, shortlists, others, strict=True):
            if len(rows):
                # For the confidence, an outsider is as doubtful as the worst that was measured.
                values = np.tile(shortlist.values.min(axis=0), (len(rows), 1))
                values[:, : pool.values.shape[1]] = pool.values[rows]
                options = list(pool.options.values())
                shortlist.outsiders = [
                    Choice(options[row], float(scores[row]), own, outsider=True)
                    for row, own in zip(rows.tolist(), values, strict=True)
                ]
        return shortlists

    def ranking(self, pool: Pool) -> Ranking:
        normaliser = float(np.logaddexp.reduce(pool.values @ self.vector))
        choices = [*self._choices(pool, normaliser), *pool.outsiders]
        return Ranking(pool, sorted(choices, key=lambda choice: -choice.score), normaliser)

    def score_more(
        self, requests: Sequence[tuple[Ranking, Iterable[str]]], generator: str
    ) -> list[dict[str, Choice]]:
        """Choices for given keys, on the scale of a ranking that may not hold them."""
        extras = []
        for ranking, keys in requests:
            options = {k: Option(k, (generator,)) for k in keys if k not in ranking.pool.options}
            extras.append(replace(ranking.pool, options=options))
        filled = [pool for pool in extras if pool.options]
        self._measure_cheap(filled)
        self._measure_dear(filled)
        return [
            {c.option.key: c for c in (*ranking.choices, *self._choices(pool, ranking.normaliser))}
            for (ranking, _), pool in zip(requests, extras, strict=True)
        ]

    def written(self, option: Option) -> str:
        """The option with its capitals, hyphens and accents."""
        resources = self.resources
        if resources.preferred is not None:
            entry = int(resources.preferred.find([option.key])[0])
            if entry >= 0:
                return resources.preferred.written_word(entry)
        if option.entry is not None and option.entry >= 0:
            text = resources.lexicon.written_alone(option.entry)
            # Where the network writes every distinction, it outvotes one listed spelling.
            if (
                not resources.target.write_accents
                or not option.spelling
                or resources.target.spell(text) == option.spelling
            ):
                return text
        return styled(option.spelling or option.key, resources.target)

    def _choices(self, pool: Pool, normaliser: float) -> list[Choice]:
        if not pool.options:
            return []
        scores = (pool.values @ self.vector - normaliser).tolist()
        return list(map(Choice, pool.options.values(), scores, pool.values))

    def _measure_cheap(self, pools: Sequence[Pool]) -> None:
        for pool in pools:
            unknown = [option for option in pool.options.values() if option.entry is None]
            entries = self.resources.lexicon.find(option.key for option in unknown).tolist()
            for option, entry in zip(unknown, entries, strict=True):
                option.entry = entry
            pool.values = np.zeros((len(pool.options), 0))
        _append_values(self.plan.cheap, pools)
        _append_values([self._cheap_conjunctions], pools)

    def _measure_dear(self, pools: Sequence[Pool]) -> None:
        if not self.plan.dear:
            return
        lexicon, target = self.resources.lexicon, self.resources.target
        for pool in pools:
            for option in pool.options.values():
                if not option.spelling and option.entry is not None and option.entry >= 0:
                    option.spelling = target.spell(lexicon.written_word(option.entry))
                option.spelling = option.spelling or option.key
        _append_values(self.plan.dear, pools)
        _append_values([self._dear_conjunctions], pools)


def _append_values(features: Sequence[Feature], pools: Sequence[Pool]) -> None:
    measured = [feature.measure(pools) for feature in features]
    for pool, *values in zip(pools, *measured, strict=True):
        pool.values = np.hstack([pool.values, *values])
