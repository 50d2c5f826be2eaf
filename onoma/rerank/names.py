"""Rank the spellings of whole names.

`NameRanker.rank` asks `readings` what each name may be. Under each reading it has the words ranked
one by one in `words`, combines their best spellings, and adds the names that the lexicon has whole.
All of these are measured with `name_features`, and sorted together.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from onoma.lexicon.arrays import Floats
from onoma.rerank.name_features import NAME_FEATURES, NameMeasurer, NamePath
from onoma.rerank.plans import Plan
from onoma.rerank.pool import GLOSSARY, Choice, Option, Ranking, Word
from onoma.rerank.readings import NameReadings, NameRequest, Query, ReadingFinder
from onoma.rerank.resources import Resources
from onoma.rerank.settings import CANDIDATES
from onoma.rerank.weights import Scorer, Weights
from onoma.rerank.whole_names import Hit, find_known_names, known_among_choices
from onoma.rerank.words import WordRanker


class MeasuredName(NamedTuple):
    query: Query
    """The name under its likeliest reading."""
    paths: list[NamePath]
    values: Floats


class HousePaths(NamedTuple):
    """A name's spellings in the style that a bundle was fine-tuned to."""

    chance: float
    """That the style holds for this name."""
    paths: list[NamePath]
    shares: list[float]
    found: float
    """The chance that the right spelling is among them, if it does."""


class RankedName(NamedTuple):
    query: Query
    paths: list[NamePath]
    """Best first, each with another spelling."""
    values: Floats
    scores: Floats
    """Log-probabilities among the paths."""
    house: HousePaths | None = None


class NameRanker:
    def __init__(self, resources: Resources, plan: Plan, weights: Weights) -> None:
        self.resources, self.weights = resources, weights
        self.words = WordRanker(resources, plan, weights)
        self.readings = ReadingFinder(resources, plan, weights, self.words.cover)
        self.scorer = Scorer(NAME_FEATURES, weights.names or {"words": 1.0})
        self._measurer = NameMeasurer(resources, self.words.feature_names, plan.uses_names)

    def rank(self, requests: Sequence[NameRequest]) -> list[RankedName]:
        return [*map(self.order, self.measure(requests))]

    def measure(self, requests: Sequence[NameRequest]) -> list[MeasuredName]:
        readings = [*map(self.readings.of, requests)]
        queries = [self._without_idle_marks(query) for own in readings for query in own.queries]
        rankings = self.words.rank(
            word
            for query in queries
            for word, unit in zip(query.words, query.name, strict=True)
            if not unit.fixed
        )
        by_query = (
            (query, _distinct(known + self._combinations(query, rankings)))
            for query, known in zip(queries, self._known_paths(queries, rankings), strict=True)
        )
        names = [
            [*islice(by_query, len(own.queries)), *self._by_conventions(own)] for own in readings
        ]
        return [
            MeasuredName(own[0][0], [path for _, paths in own for path in paths], values)
            for own, values in zip(names, self._measurer.measure(names), strict=True)
        ]

    def order(self, name: MeasuredName) -> RankedName:
        query, paths, values = name
        if len(query.words) == 1 and not values[:, 1:].any():
            # A word's choices are already distinct and in order.
            return RankedName(query, paths, values, _normalised(values[:, 0]))
        scores = self.scorer.scores(values)
        order = (-scores).argsort(kind="stable")
        shares = np.exp(scores[order] - scores[order[0]]).tolist()
        # Each reading that gives a spelling adds to its chance. The likeliest stands for them all.
        best: dict[str, int] = {}
        totals: dict[str, float] = defaultdict(float)
        for row, share in zip(order.tolist(), shares, strict=True):
            best.setdefault(key := paths[row].key, row)
            totals[key] += share
        keys = sorted(best, key=totals.__getitem__, reverse=True)
        rows = [best[key] for key in keys]
        logs = np.log([max(totals[key], math.ulp(0)) for key in keys])
        return RankedName(query, [paths[row] for row in rows], values[rows], _normalised(logs))

    def _by_conventions(self, readings: NameReadings) -> Iterator[tuple[Query, list[NamePath]]]:
        if not readings.conventions or not (query := readings.as_native):
            return
        paths = []
        for convention in readings.conventions:
            choices = [
                self._fixed_choice(unit.fixed)
                if unit.fixed
                else self.words.by_convention(word.key, unit.letters, unit.role, convention)
                for word, unit in zip(query.words, query.name, strict=True)
            ]
            if all(choice.option.key for choice in choices):
                paths.append(NamePath(query.words, tuple(choices), convention=convention))
        # A lone sign such as ー is nothing in any convention.
        if paths:
            yield query, paths

    def _without_idle_marks(self, query: Query) -> Query:
        """Vowel marks that only repeat a word's usual reading must not change its spelling."""
        if not any(word.marked for word in query.words):
            return query
        marks, words = self.words.plan.vowel_marks, []
        for word in query.words:
            bare = word._replace(marked="")
            matter = (
                word.marked
                and marks
                and not marks.repeat_the_usual(word, self.words.rank([bare])[bare])
            )
            words.append(word if matter else bare)
        return query._replace(words=tuple(words))

    def _known_paths(
        self, queries: Sequence[Query], rankings: dict[Word, Ranking]
    ) -> list[list[NamePath]]:
        resources, plan = self.resources, self.words.plan
        rows = [
            row
            for row, query in enumerate(queries)
            if plan.uses_names
            and 2 <= len(query.name) <= 4
            and not any(u.fixed for u in query.name)
        ]
        names = [[rankings[word] for word in queries[row].words] for row in rows]
        # A hyphen that the user wrote is kept, so the words beside it stay apart.
        may_merge = [all(unit.separator == " " for unit in queries[row].name[1:]) for row in rows]
        hits: list[list[Hit]] = [[] for _ in rows]
        for lexicon in (resources.lexicon if plan.searches_names else None, resources.preferred):
            if lexicon is not None and len(lexicon.keys):
                found = find_known_names(resources, lexicon, names, may_merge)
                hits = [own + more for own, more in zip(hits, found, strict=True)]
        known = {
            row: [_with_order(path, queries[row]) for path in paths]
            for row, paths in zip(rows, self._paths_of_hits(hits, rankings), strict=True)
        }
        if not plan.searches_names:
            for row, paths in zip(rows, known_among_choices(resources.lexicon, names), strict=True):
                known[row] += paths
        return [known.get(row, []) for row in range(len(queries))]

    def _paths_of_hits(
        self, hits: Sequence[list[Hit]], rankings: dict[Word, Ranking]
    ) -> list[list[NamePath]]:
        # Asked for name by name, so that no answer depends on the rest of the batch.
        wanted: dict[tuple[int, Word], list[str]] = defaultdict(list)
        for number, found in enumerate(hits):
            for hit in found:
                for word, key in zip(hit.words, hit.keys, strict=True):
                    wanted[number, word].append(key)
        rankings = rankings | self.words.rank(word for _, word in wanted if word not in rankings)
        requests = [(rankings[word], keys) for (_, word), keys in wanted.items()]
        choices = dict(zip(wanted, self.words.score_more(requests, "known name"), strict=True))

        def paths(number: int, found: list[Hit]) -> Iterator[NamePath]:
            for words, keys, _ in found:
                own = [choices[number, w].get(key) for w, key in zip(words, keys, strict=True)]
                # A word has no choice where the known name's does not cover it.
                if all(own):
                    yield NamePath(words, tuple(filter(None, own)), looked_up=True)

        return [list(paths(number, found)) for number, found in enumerate(hits)]

    def _combinations(self, query: Query, rankings: dict[Word, Ranking]) -> list[NamePath]:
        """A word that comes twice is spelled the same both times."""
        places = [unit.fixed or word for word, unit in zip(query.words, query.name, strict=True)]
        distinct, most = list(dict.fromkeys(places)), CANDIDATES.combinations
        by_word = [
            [self._fixed_choice(own)] if isinstance(own, str) else rankings[own].choices
            for own in distinct
        ]
        beam: list[tuple[float, tuple[Choice, ...]]]
        beam = [(choice.score, (choice,)) for choice in by_word[0][:most]]
        for choices in by_word[1:]:
            # Both lists are sorted, so n * m - 1 pairs beat the n-th start with the m-th choice.
            grown = [
                (score + choice.score, (*start, choice))
                for place, (score, start) in enumerate(beam, 1)
                for choice in choices[: most // place]
            ]
            beam = sorted(grown, key=itemgetter(0), reverse=True)[:most]
        if len(distinct) == len(places):
            return [NamePath(query.words, choices) for _, choices in beam]
        at = [*map(distinct.index, places)]
        return [NamePath(query.words, tuple([own[n] for n in at])) for _, own in beam]

    def _fixed_choice(self, text: str) -> Choice:
        key = self.resources.target.key(text)
        option = Option(key, (GLOSSARY,), int(self.resources.lexicon.find([key])[0]), text)
        return Choice(option, 0.0, np.zeros(len(self.words.feature_names)))


def _distinct(paths: list[NamePath]) -> list[NamePath]:
    """A known name may be among the combinations too."""
    if not paths[0].looked_up:
        return paths
    first: dict[tuple[str, ...], NamePath] = {}
    for path in paths:
        first.setdefault(path.keys, path)
    return list(first.values())


def _with_order(path: NamePath, query: Query) -> NamePath:
    return path._replace(reordered=path.words != query.words and path.words[::-1] == query.words)


def _normalised(scores: Floats) -> Floats:
    normalised: Floats = scores - np.logaddexp.reduce(scores)
    return normalised
