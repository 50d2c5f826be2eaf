"""Rank the candidate spellings of single words.

Generators fill a pool for each word. Cheap features pick a shortlist from it, and then the costly
ones, which run the network, put that in order. `plans` lists the generators and the features.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from operator import attrgetter

import numpy as np

from onoma.language.own_names import Romanizer, own_naming
from onoma.language.styles import styled
from onoma.lexicon.arrays import Floats
from onoma.rerank.cover import Cover
from onoma.rerank.findings import WordFindings
from onoma.rerank.plans import Plan
from onoma.rerank.pool import (
    CONVENTION,
    LETTER_BY_LETTER,
    Batch,
    Choice,
    Feature,
    Option,
    Pool,
    Ranking,
    Word,
)
from onoma.rerank.recent import Recent
from onoma.rerank.resources import Resources
from onoma.rerank.settings import CANDIDATES
from onoma.rerank.table_features import Conjunctions, Preferred, Taught
from onoma.rerank.weights import Scorer, Weights

CACHED_WORDS = 10_000
_WORDS_AT_ONCE = 256
# A word's findings are larger than its ranking, and serve several readings.
_RANKINGS_TO_FINDINGS = 4

_Latecomers = dict[tuple[str, str], Choice | None]


class WordRanker:
    def __init__(self, resources: Resources, plan: Plan, weights: Weights) -> None:
        self.resources, self.plan, self.cover = resources, plan, Cover(resources)
        self.by_convention = lru_cache(CACHED_WORDS)(self._by_convention)
        self._written = lru_cache(2 * CACHED_WORDS)(self._write)
        cheap, costly = ([n for f in stage for n in f.names] for stage in (plan.cheap, plan.costly))
        self._cheap_conjunctions = Conjunctions(cheap, cheap if plan.conjoins else ())
        self.cheap_names = [*cheap, *self._cheap_conjunctions.names]
        self._costly_conjunctions = Conjunctions(
            self.cheap_names + costly, costly if plan.conjoins else ()
        )
        self.feature_names = [*self.cheap_names, *costly, *self._costly_conjunctions.names]
        self.scorer = Scorer(self.feature_names, weights.words, weights.words_layer)
        self.shortlist_scorer = Scorer(
            self.cheap_names, weights.shortlist or weights.words, weights.shortlist_layer
        )
        self.cache_size = CACHED_WORDS
        self._rankings = Recent[Word, Ranking]()
        self._findings = Recent[tuple[str, str], WordFindings]()

    def rank(self, words: Iterable[Word]) -> dict[Word, Ranking]:
        distinct = dict.fromkeys(words)
        rankings = self._rankings.among(distinct)
        # Words of one length go through the network together.
        missing = sorted(distinct.keys() - rankings.keys(), key=lambda w: (len(w.letters), w))
        for start in range(0, len(missing), _WORDS_AT_ONCE):
            pools = self.complete(self.gather(missing[start : start + _WORDS_AT_ONCE]))
            rankings.update((ranking.pool.word, ranking) for ranking in self.rankings(pools))
        self.remember(rankings.values())
        return rankings

    def remember(self, rankings: Iterable[Ranking]) -> None:
        """Cache these, and cut every cache down to what `cache_size` allows."""
        self._rankings.keep(((own.pool.word, own) for own in rankings), self.cache_size)
        self._findings.keep((), self.cache_size // _RANKINGS_TO_FINDINGS)

    def gather(self, words: Sequence[Word]) -> list[Pool]:
        """Every generator's candidates, with the cheap features."""
        pools = [*map(Pool, words)]
        with self._lending_findings(pools):
            self._propose(pools)
            _share_out(batch := Batch(pools), self._cheap_values(batch))
        return pools

    def complete(self, pools: Sequence[Pool]) -> list[Pool]:
        """The shortlist of each pool, with every feature. The surer the pool, the shorter it is."""
        batch, plan = Batch(pools), self.plan
        cheap = np.concatenate([pool.values for pool in pools])
        scores, _ = _log_probabilities(batch, cheap, self.shortlist_scorer)
        order = np.lexsort((-scores, batch.spread(np.arange(len(pools)))))
        is_close = scores > batch.spread(scores[order[batch.starts]]) - plan.margin
        sizes = np.minimum(np.add.reduceat(is_close, batch.starts, dtype=int), plan.shortlist)
        ordered = [order[span].tolist() for _, span in batch.spans()]
        kept = [rows[:size] for rows, size in zip(ordered, sizes.tolist(), strict=True)]
        short = Batch(
            [
                pool.holding([self._with_spelling(batch.options[row]) for row in rows])
                for pool, rows in zip(pools, kept, strict=True)
            ]
        )
        with self._lending_findings(short.pools):
            values = self._all_values(short, cheap[[row for rows in kept for row in rows]])
        _share_out(short, values)
        for pool, rows in zip(short.pools, ordered, strict=True):
            if others := rows[len(pool.options) : CANDIDATES.kept_for_nbest]:
                # The confidence reads costly features, which an outsider lacks: it gets the lowest.
                own = pool.values.min(axis=0, keepdims=True).repeat(len(others), axis=0)
                own[:, : cheap.shape[1]] = cheap[others]
                pool.outsiders = [
                    Choice(batch.options[row], float(scores[row]), values, outsider=True)
                    for row, values in zip(others, own, strict=True)
                ]
        return list(short.pools)

    def rankings(self, pools: Sequence[Pool]) -> list[Ranking]:
        """Of pools that are complete."""
        batch, values = Batch(pools), np.concatenate([pool.values for pool in pools])
        scores, normalisers = (a.tolist() for a in _log_probabilities(batch, values, self.scorer))
        rankings = []
        for (pool, span), normaliser in zip(batch.spans(), normalisers, strict=True):
            choices = [
                *map(Choice, batch.options[span], scores[span], pool.values),
                *pool.outsiders,
            ]
            choices.sort(key=attrgetter("score"), reverse=True)
            rankings.append(Ranking(pool, choices, normaliser))
        return rankings

    def score_more(
        self, requests: Sequence[tuple[Ranking, Iterable[str]]], generator: str
    ) -> list[dict[str, Choice]]:
        """Choices for those keys that cover their words, on the scale of the words' rankings."""
        # The user's list weighs a key against the others that are asked for with it.
        is_alone = self.resources.preferred is None
        asked = [
            (ranking, [key for key in keys if key not in ranking.pool.options])
            for ranking, keys in requests
        ]
        memories = [ranking.pool.latecomers if is_alone else {} for ranking, _ in asked]
        unscored: dict[int, tuple[Ranking, dict[str, None], _Latecomers]] = {}
        for (ranking, keys), memory in zip(asked, memories, strict=True):
            for key in keys:
                if (generator, key) not in memory:
                    unscored.setdefault(id(memory), (ranking, {}, memory))[1][key] = None
        scored = self._scored([(own, keys) for own, keys, _ in unscored.values()], generator)
        for (_, new, memory), choices in zip(unscored.values(), scored, strict=True):
            memory.update({(generator, key): choices.get(key) for key in new})
        return [
            {choice.option.key: choice for choice in ranking.choices}
            | {key: choice for key in keys if (choice := memory[generator, key])}
            for (ranking, keys), memory in zip(asked, memories, strict=True)
        ]

    def written(self, option: Option) -> str:
        """The option with its capitals, hyphens and accents."""
        return self._written(option.key, option.entry, option.spelling)

    def _write(self, key: str, entry: int | None, spelling: str) -> str:
        resources = self.resources
        if resources.preferred is not None:
            own = int(resources.preferred.find([key])[0])
            if own >= 0:
                return resources.preferred.written_word(own)
        if entry is not None and entry >= 0:
            text = resources.lexicon.written_alone(entry)
            # A network that writes hamzas and accents is trusted over a list that has other ones.
            if (
                not resources.target.write_accents
                or not spelling
                or resources.target.spell(text) == spelling
            ):
                return text
        return styled(spelling or key, resources.target)

    def _scored(
        self, requests: Sequence[tuple[Ranking, Iterable[str]]], generator: str
    ) -> list[dict[str, Choice]]:
        extras = [
            pool.holding(Option(key, (generator,)) for key in self._covering(pool, keys))
            for (pool, _, _), keys in requests
        ]
        if not (filled := [pool for pool in extras if pool.options]):
            return [{} for _ in requests]
        self._find_entries(filled)
        with self._lending_findings(filled):
            cheap = self._cheap_values(Batch(filled))
            for pool in filled:
                pool.options = {k: self._with_spelling(own) for k, own in pool.options.items()}
            values = self._all_values(Batch(filled), cheap)
        rows = zip(self.scorer.scores(values).tolist(), values, strict=True)
        return [
            {
                key: Choice(option, score - ranking.normaliser, own.copy())
                for (key, option), (score, own) in zip(pool.options.items(), rows, strict=False)
            }
            for (ranking, _), pool in zip(requests, extras, strict=True)
        ]

    @contextmanager
    def _lending_findings(self, pools: Sequence[Pool]) -> Iterator[None]:
        sources = [(pool.word.letters, pool.word.key) for pool in pools]
        findings = defaultdict(WordFindings, self._findings.among(sources))
        for pool, source in zip(pools, sources, strict=True):
            pool.findings = findings[source]
        self._findings.keep(findings.items(), self.cache_size // _RANKINGS_TO_FINDINGS)
        yield
        for pool in pools:
            pool.findings = None

    def _propose(self, pools: Sequence[Pool]) -> None:
        readable = [pool for pool in pools if self.cover.reads(pool.word.letters)]
        for generator in self.plan.generators if readable else ():
            generator.propose(readable)
        for pool in pools:
            pool.options = {key: pool.options[key] for key in self._covering(pool, pool.options)}
            if not pool.options:
                self._add_last_resort(pool)
        self._find_entries(pools)

    def _covering(self, pool: Pool, keys: Iterable[str]) -> list[str]:
        """Every candidate of every generator, table and known name has to pass this."""
        letters = pool.word.letters
        return self.cover.among(letters, keys) if self.cover.reads(letters) else []

    def _add_last_resort(self, pool: Pool) -> None:
        """Letter by letter into Latin, which loses none. Into another script, they stay."""
        word, target = pool.word, self.resources.target
        latin = own_naming(self.resources.source).standard.spelled(word.letters, word.role)
        if target.scripts == ("LATIN",) and target.key(latin):
            pool.add(target.key(latin), LETTER_BY_LETTER, spelling=target.spell(latin))
        else:
            pool.add(word.letters, "copied", spelling=word.letters)

    def _by_convention(self, key: str, letters: str, role: str, convention: Romanizer) -> Choice:
        """Of all the features it has only those of the user's lists, which outrank a convention."""
        pool, spelling = Pool(Word(letters, key)), convention.spelled(letters, role)
        pool.add(self.resources.target.key(spelling), CONVENTION, spelling=spelling, entry=-1)
        batch, values = Batch([pool]), np.zeros(len(self.feature_names))
        for feature in self.plan.cheap:
            if isinstance(feature, Preferred | Taught):
                values[self.feature_names.index(*feature.names)] = _measured(
                    [feature], batch
                ).item()
        return Choice(batch.options[0], 0.0, values)

    def _find_entries(self, pools: Sequence[Pool]) -> None:
        unknown = [own for pool in pools for own in pool.options.values() if own.entry is None]
        entries = self.resources.lexicon.find(option.key for option in unknown).tolist()
        for option, entry in zip(unknown, entries, strict=True):
            option.entry = entry

    def _with_spelling(self, option: Option) -> Option:
        """For the network to score. A copy, since tuning completes one pool several times."""
        if option.spelling or not self.plan.costly:
            return option
        spelling, resources = "", self.resources
        if option.entry is not None and option.entry >= 0:
            spelling = resources.target.spell(resources.lexicon.written_word(option.entry))
        return Option(option.key, option.generators, option.entry, spelling or option.key)

    def _cheap_values(self, batch: Batch) -> Floats:
        return self._cheap_conjunctions.extend(batch, _measured(self.plan.cheap, batch)).T

    def _all_values(self, batch: Batch, cheap: Floats) -> Floats:
        if not self.plan.costly:
            return cheap
        values = np.concatenate([cheap.T, _measured(self.plan.costly, batch)])
        return self._costly_conjunctions.extend(batch, values).T


def _measured(features: Sequence[Feature], batch: Batch) -> Floats:
    return np.array([column for feature in features for column in feature.measure(batch)], float)


def _share_out(batch: Batch, values: Floats) -> None:
    # Copies, or one cached word would keep its whole batch alive.
    for pool, span in batch.spans():
        pool.values = values[span].copy()


def _log_probabilities(batch: Batch, values: Floats, scorer: Scorer) -> tuple[Floats, Floats]:
    """Of each option within its pool, and each pool's normaliser."""
    scores = scorer.scores(values)
    normalisers = np.logaddexp.reduceat(scores, batch.starts)
    return scores - batch.spread(normalisers), normalisers
