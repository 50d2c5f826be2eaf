"""Rank the spellings of whole names, a batch at a time.

`NameRanker.rank` asks `readings` what each name may be. Under each reading it has the words ranked
one by one in `words`, combines their best spellings in `paths`, and adds the names that the lexicon
has whole. All of these are measured with `name_features`, and sorted together.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from onoma.language.own_names import Romanizer
from onoma.lexicon.arrays import Floats, Ids
from onoma.rerank.choices import ChoiceTable, Place
from onoma.rerank.estimated_origins import EstimatedOrigins
from onoma.rerank.name_features import NAME_FEATURES, NameMeasurer
from onoma.rerank.paths import NamePath, NameUnderReading, Paths, PathTable, first_alike
from onoma.rerank.plans import Plan
from onoma.rerank.pool import GLOSSARY, Choice, Option, Ranking, Word
from onoma.rerank.readings import NameRequest, Query, ReadingFinder
from onoma.rerank.resources import Resources
from onoma.rerank.weights import Scorer, Weights, as_vector
from onoma.rerank.whole_names import KnownNameFinder
from onoma.rerank.words import WordRanker

# A name's arrays take about 0.2 MB while it is ranked.
_NAMES_AT_ONCE = 250


class MeasuredName(NamedTuple):
    paths: Sequence[NamePath]
    values: Floats


class MeasuredNames(NamedTuple):
    paths: PathTable
    values: Floats
    """A row of `NAME_FEATURES` for each path."""

    def each(self) -> Iterator[MeasuredName]:
        for span in _spans(self.paths.name_of):
            yield MeasuredName(Paths(self.paths, np.r_[span]), self.values[span])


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
    """The name under its likeliest reading."""
    paths: Sequence[NamePath]
    """Best first, each with another spelling."""
    word_keys: NDArray[np.object_]
    """A row for each path, filled up with empty strings."""
    values: Floats
    scores: Floats
    """Log-probabilities among the paths."""
    house: HousePaths | None = None

    @classmethod
    def of(
        cls, query: Query, paths: Sequence[NamePath], values: Floats, scores: Floats
    ) -> "RankedName":
        keys = [path.keys + ("",) * (len(query.words) - len(path.choices)) for path in paths]
        return cls(query, paths, np.array(keys, object), values, scores)


class NameRanker:
    def __init__(self, resources: Resources, plan: Plan, weights: Weights) -> None:
        self.resources, self.weights = resources, weights
        self.words = WordRanker(resources, plan, weights)
        self.readings = ReadingFinder(resources, plan, weights, self.words.cover)
        of_names = weights.names or {"words": 1.0}
        self.scorer = Scorer(NAME_FEATURES, of_names)
        self._weights = as_vector(of_names, NAME_FEATURES).tolist()
        self._origins, self._known = EstimatedOrigins(self.words), KnownNameFinder(self.words)
        self._measurer = NameMeasurer(resources, self.words.feature_names, plan.uses_names)

    def rank(self, requests: Sequence[NameRequest]) -> list[RankedName]:
        starts = range(0, len(requests), _NAMES_AT_ONCE)
        batches = (requests[start : start + _NAMES_AT_ONCE] for start in starts)
        return [name for batch in batches for name in self.order(self.measure(batch))]

    def measure(self, requests: Sequence[NameRequest]) -> MeasuredNames:
        """Of one name or more."""
        names = self.readings.of(requests)
        queries = [self._without_idle_marks(query) for own in names for query in own.queries]
        places = [_places(query) for query in queries]
        rankings = self._rank_words(w for own in places for w in own if not isinstance(w, str))
        by_query = zip(queries, places, self._known.paths(queries, rankings), strict=True)
        readings = []
        for number, own in enumerate(names):
            readings += [NameUnderReading(number, *next(by_query)) for _ in own.queries]
            if own.as_native and (whole := self._by_conventions(own.as_native, own.conventions)):
                readings.append(NameUnderReading(number, own.as_native, (), whole))
        paths = PathTable(readings, self._choices(readings, rankings))
        return MeasuredNames(paths, self._measurer.measure(paths))

    def order(self, measured: MeasuredNames) -> list[RankedName]:
        paths, values = measured
        queries = {own.name: own.query for own in reversed(paths.readings)}
        scores, starts = np.zeros(len(paths)), _starts(paths.name_of)
        for column, weight in zip(values.T, self._weights, strict=True):
            scores += weight * column if weight else 0
        is_alone = np.array([len(queries[name].words) == 1 for name in range(len(starts))])
        if is_alone.any():
            # A word with no features as a name keeps its own scores.
            is_plain = is_alone & ~np.logical_or.reduceat(values[:, 1:].any(axis=1), starts)
            scores = np.where(is_plain[paths.name_of], values[:, 0], scores)
        order = np.lexsort((-scores, paths.name_of))
        shares = np.exp(scores[order] - scores[order[starts]][paths.name_of])
        # Each reading that gives a spelling adds to its chance. The likeliest stands for them all.
        firsts = first_alike(zip(paths.name_of.tolist(), paths.keys[order].tolist(), strict=True))
        best = np.flatnonzero(firsts == np.arange(len(firsts)))
        totals, names = np.bincount(firsts, shares)[best], paths.name_of[best]
        by_total = np.lexsort((-totals, names))
        logs = np.log(np.maximum(totals[by_total], math.ulp(0)))
        logs -= np.logaddexp.reduceat(logs, _starts(names))[names]
        rows = order[best[by_total]]
        keys, values = paths.word_keys[rows], values.T.take(rows, axis=1).T
        return [
            RankedName(queries[n], Paths(paths, rows[span]), keys[span], values[span], logs[span])
            for n, span in enumerate(_spans(names))
        ]

    def _rank_words(self, words: Iterable[Word]) -> dict[Word, Ranking]:
        asked = {word: self._origins.as_ranked(word) for word in dict.fromkeys(words)}
        rankings = self.words.rank(asked.values())
        return {word: rankings[own] for word, own in asked.items()}

    def _choices(
        self, readings: Sequence[NameUnderReading], rankings: dict[Word, Ranking]
    ) -> ChoiceTable:
        added = [
            (None if path.convention else word, choice)
            for own in readings
            for path in own.whole
            for word, choice in zip(path.words, path.choices, strict=True)
        ]
        # A known name may have merged two words into another.
        rankings = rankings | self._rank_words(w for w, _ in added if w and w not in rankings)
        by_place: dict[Place, Sequence[Choice]] = {w: own.choices for w, own in rankings.items()}
        fixed = {place for own in readings for place in own.places if isinstance(place, str)}
        by_place |= {text: [self._fixed_choice(text)] for text in fixed}
        table = ChoiceTable(self.resources.lexicon, by_place, added)
        self._origins.weigh(table, rankings)
        return table

    def _by_conventions(self, query: Query, conventions: Sequence[Romanizer]) -> list[NamePath]:
        paths = []
        for convention in conventions:
            choices = [
                self._fixed_choice(unit.fixed)
                if unit.fixed
                else self.words.by_convention(word.key, unit.letters, unit.role, convention)
                for word, unit in zip(query.words, query.name, strict=True)
            ]
            # A lone sign such as ー is nothing in any convention.
            if all(choice.option.key for choice in choices):
                paths.append(NamePath(query.words, tuple(choices), convention=convention))
        return paths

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

    def _fixed_choice(self, text: str) -> Choice:
        key = self.resources.target.key(text)
        option = Option(key, (GLOSSARY,), int(self.resources.lexicon.find([key])[0]), text)
        return Choice(option, 0.0, np.zeros(len(self.words.feature_names)))


def _places(query: Query) -> list[Place]:
    return [unit.fixed or word for word, unit in zip(query.words, query.name, strict=True)]


def _starts(owners: Ids) -> Ids:
    return np.flatnonzero(np.diff(owners, prepend=-1))


def _spans(owners: Ids) -> Iterator[slice]:
    return (slice(*ends) for ends in pairwise([*_starts(owners).tolist(), len(owners)]))
