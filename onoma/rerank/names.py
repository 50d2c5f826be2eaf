"""Rank the spellings of whole names.

`NameRanker.rank` estimates each name's origin, has its words ranked one by one in `words`, and
combines their best spellings. It adds the names that the lexicon has whole, measures all of these
with `name_features`, and sorts them.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from onoma.language.parts import Name
from onoma.lexicon.arrays import Floats
from onoma.lexicon.priors import SURELY_FOREIGN, SURELY_NATIVE
from onoma.neural.vocabulary import ANY_ORIGIN, NATIVE
from onoma.rerank.name_features import NAME_FEATURES, NamePath, Spellings, measure_names
from onoma.rerank.plans import Plan
from onoma.rerank.pool import GLOSSARY, Choice, Option, Ranking, Word
from onoma.rerank.resources import Resources
from onoma.rerank.settings import (
    CANDIDATES,
    ORIGINS,
)
from onoma.rerank.weights import Weights, as_vector, weighed
from onoma.rerank.whole_names import Hit, find_known_names, known_among_choices
from onoma.rerank.words import WordRanker


class NameRequest(NamedTuple):
    name: Name
    country: str = ""


class Query(NamedTuple):
    """A request as the ranker understands it."""

    name: Name
    words: tuple[Word, ...]
    origin_belief: Floats | None
    """The probability of each origin cluster, when it had to be estimated."""


class RankedName(NamedTuple):
    query: Query
    paths: list[NamePath]
    """Best first."""
    values: Floats
    scores: Floats
    """Log-probabilities among the paths."""


class NameRanker:
    def __init__(self, resources: Resources, plan: Plan, weights: Weights) -> None:
        self.resources, self.weights = resources, weights
        self.words = WordRanker(resources, plan, weights)
        self.vector = as_vector(weights.names or {"words": 1.0}, NAME_FEATURES)
        features = self.words.feature_names
        self._channel = features.index("channel") if "channel" in features else None

    def query(self, request: NameRequest) -> Query:
        resources = self.resources
        keys = [resources.source.folded(unit.letters) or unit.letters for unit in request.name]
        cluster, belief = resources.clusters.get(request.country), None
        origins: tuple[str, ...] = ()
        if self.words.plan.uses_origin and cluster:
            origins = (cluster,)
        elif self.words.plan.estimates_origin and resources.origin_model:
            belief = resources.origin_model.estimate(keys)
            likely = [i for i in (-belief).argsort()[: ORIGINS.most] if belief[i] >= ORIGINS.likely]
            origins = tuple(resources.origin_model.clusters[i] for i in sorted(likely))
        given = bool(origins) and belief is None
        nativeness, conditions = self._convention(request, keys, origins if given else ())
        words = (
            Word(unit.letters, key, origins, given, nativeness, conditions, unit.marked, unit.role)
            for unit, key in zip(request.name, keys, strict=True)
        )
        return Query(request.name, tuple(words), belief)

    def rank(self, requests: Sequence[NameRequest]) -> list[RankedName]:
        queries = [self._without_idle_marks(self.query(request)) for request in requests]
        rankings = self.words.rank(
            word
            for query in queries
            for word, unit in zip(query.words, query.name, strict=True)
            if not unit.fixed
        )
        known = self._known_paths(queries, rankings)
        paths = [
            own + self._combinations(q, rankings) for q, own in zip(queries, known, strict=True)
        ]
        return list(map(self.order, queries, paths, self._measure(queries, paths)))

    def order(self, query: Query, paths: list[NamePath], values: Floats) -> RankedName:
        if len(query.words) == 1:
            # A word's choices are already distinct and in order.
            return RankedName(query, paths, values, _normalised(values[:, 0]))
        scores = weighed(values, self.vector)
        # Different splits can spell the same name; the best stands for them all.
        best: dict[str, int] = {}
        for row in (-scores).argsort(kind="stable").tolist():
            best.setdefault("".join(paths[row].keys), row)
        rows = list(best.values())
        return RankedName(query, [paths[r] for r in rows], values[rows], _normalised(scores[rows]))

    def _convention(
        self, request: NameRequest, keys: Sequence[str], given: tuple[str, ...]
    ) -> tuple[int, tuple[str, ...]]:
        """How native the name is, and so whose spellings compete. In doubt, both kinds do."""
        resources, plan = self.resources, self.words.plan
        if not resources.nativeness.is_modelled or not plan.uses_origin:
            return 0, (ANY_ORIGIN,)
        if given:
            return (
                SURELY_NATIVE if request.country in resources.natives else SURELY_FOREIGN
            ), given
        if request.name[0].role:
            return SURELY_NATIVE, (NATIVE,)
        nativeness = resources.nativeness.degree(keys)
        home = NATIVE
        if len(keys) == 1 and resources.convention_model:
            # With no other word to show where it is from, it follows the usual convention.
            home = resources.clusters.get(resources.natives[0], NATIVE)
        if nativeness == 0 or (nativeness == 1 and plan.costly):
            return nativeness, (ANY_ORIGIN, home)
        return nativeness, (home if nativeness > 0 else ANY_ORIGIN,)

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
        return [
            [
                NamePath(
                    hit.words,
                    tuple(choices[number, w][k] for w, k in zip(hit.words, hit.keys, strict=True)),
                    looked_up=True,
                )
                for hit in found
            ]
            for number, found in enumerate(hits)
        ]

    def _combinations(self, query: Query, rankings: dict[Word, Ranking]) -> list[NamePath]:
        by_word = [
            [self._fixed_choice(unit.fixed)] if unit.fixed else rankings[word].choices
            for word, unit in zip(query.words, query.name, strict=True)
        ]
        beam: list[tuple[float, tuple[Choice, ...]]]
        beam = [(choice.score, (choice,)) for choice in by_word[0][: CANDIDATES.combinations]]
        for choices in by_word[1:]:
            # Both lists are sorted, so n * m - 1 pairs beat the n-th start with the m-th choice.
            grown = [
                (score + choice.score, (*start, choice))
                for place, (score, start) in enumerate(beam, 1)
                for choice in choices[: CANDIDATES.combinations // place]
            ]
            beam = sorted(grown, key=itemgetter(0), reverse=True)[: CANDIDATES.combinations]
        return [NamePath(query.words, choices) for _, choices in beam]

    def _fixed_choice(self, text: str) -> Choice:
        key = self.resources.target.key(text)
        option = Option(key, (GLOSSARY,), int(self.resources.lexicon.find([key])[0]), text)
        return Choice(option, 0.0, np.zeros(len(self.words.feature_names)))

    def _measure(
        self, queries: Sequence[Query], paths: Sequence[list[NamePath]]
    ) -> Iterator[Floats]:
        names = [
            Spellings(own, len(query.words), query.origin_belief)
            for query, own in zip(queries, paths, strict=True)
        ]
        whole = [self.words.plan.uses_names and name.word_count > 1 for name in names]
        measured = iter(measure_names(self.resources, list(compress(names, whole)), self._channel))
        for own, is_whole in zip(paths, whole, strict=True):
            if is_whole:
                yield next(measured)
            else:
                values = np.zeros((len(own), len(NAME_FEATURES)))
                values[:, 0] = [sum([choice.score for choice in path.choices]) for path in own]
                yield values


def _with_order(path: NamePath, query: Query) -> NamePath:
    return path._replace(reordered=path.words != query.words and path.words[::-1] == query.words)


def _normalised(scores: Floats) -> Floats:
    normalised: Floats = scores - np.logaddexp.reduce(scores)
    return normalised
