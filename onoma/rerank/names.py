"""Rank the spellings of whole names: combine their words' choices and add what is known whole."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from onoma.lexicon.arrays import Floats
from onoma.rerank.name_features import NAME_FEATURES, Path, measure_names
from onoma.rerank.plans import Plan
from onoma.rerank.pool import Choice, Option, Word
from onoma.rerank.resources import Resources
from onoma.rerank.weights import Weights, as_vector
from onoma.rerank.whole_names import Hit, find_known_names
from onoma.rerank.words import Ranking, WordRanker
from onoma.text.segments import Name

GLOSSARY = "glossary"
_COMBINATIONS = 40
_LIKELY_ORIGIN = 0.25
_MOST_ORIGINS = 2


class Request(NamedTuple):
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
    paths: list[Path]
    """Best first."""
    values: Floats
    scores: Floats
    """Log-probabilities among the paths."""


class NameRanker:
    def __init__(self, resources: Resources, plan: Plan, weights: Weights) -> None:
        self.resources, self.weights = resources, weights
        self.words = WordRanker(resources, plan, weights)
        self.vector = as_vector(weights.names or {"words": 1.0}, NAME_FEATURES)

    def query(self, request: Request) -> Query:
        resources = self.resources
        keys = [resources.source.folded(unit.letters) or unit.letters for unit in request.name]
        cluster, belief = resources.clusters.get(request.country), None
        origins: tuple[str, ...] = ()
        if self.words.plan.uses_origin and cluster:
            origins = (cluster,)
        elif self.words.plan.estimates_origin and resources.origin_model:
            belief = resources.origin_model.estimate(keys)
            likely = [i for i in (-belief).argsort()[:_MOST_ORIGINS] if belief[i] >= _LIKELY_ORIGIN]
            origins = tuple(resources.origin_model.clusters[i] for i in sorted(likely))
        given = bool(origins) and belief is None
        words = (
            Word(u.letters, key, origins, given) for u, key in zip(request.name, keys, strict=True)
        )
        return Query(request.name, tuple(words), belief)

    def rank(self, requests: Sequence[Request]) -> list[RankedName]:
        queries = [self.query(request) for request in requests]
        rankings = self.words.rank(
            word
            for query in queries
            for word, unit in zip(query.words, query.name, strict=True)
            if not unit.fixed
        )
        hits = [self._known_names(query, rankings) for query in queries]
        looked_up = self._paths_of_hits(hits, rankings)
        ranked = []
        for query, known in zip(queries, looked_up, strict=True):
            paths = known + self._combinations(query, rankings)
            ranked.append(self.order(query, paths, self._measure(query, paths)))
        return ranked

    def order(self, query: Query, paths: list[Path], values: Floats) -> RankedName:
        scores = values @ self.vector if len(query.words) > 1 else values[:, 0]
        # Different splits can spell the same name; the best stands for them all.
        best: dict[str, int] = {}
        for row in (-scores).argsort(kind="stable").tolist():
            best.setdefault("".join(paths[row].keys), row)
        rows = list(best.values())
        scores = scores[rows] - np.logaddexp.reduce(scores[rows])
        return RankedName(query, [paths[row] for row in rows], values[rows], scores)

    def written(self, query: Query, path: Path) -> str:
        separators = [unit.separator for unit in query.name[1:]]
        fixed = [GLOSSARY in choice.option.generators for choice in path.choices]
        if set(separators) == {" "} and not any(fixed) and (text := self._written_whole(path)):
            return text
        if len(path.choices) < len(query.name):
            separators = [" "] * (len(path.choices) - 1)
        text = ""
        for position, (separator, choice) in enumerate(
            zip(["", *separators], path.choices, strict=True)
        ):
            word = choice.option.spelling if fixed[position] else self.words.written(choice.option)
            if position and not separator:
                word = word.lower()
            elif word.islower() and not fixed[position] and position == len(fixed) - 1:
                # A particle that leads up to nothing is a name.
                word = word.capitalize()
            text += separator.replace(" ", self.resources.target.word_separator) + word
        return text

    def _written_whole(self, path: Path) -> str:
        preferred = self.resources.preferred
        if preferred is not None:
            entries = preferred.find(path.keys)
            name = int(preferred.find_names(entries[None])[0])
            if name >= 0:
                return preferred.written_name(name)
            if (entries >= 0).any():
                return ""
        entries = np.array([[choice.option.entry for choice in path.choices]], np.int64)
        name = int(self.resources.lexicon.find_names(entries)[0])
        return self.resources.lexicon.written_name(name) if name >= 0 else ""

    def _known_names(self, query: Query, rankings: dict[Word, Ranking]) -> list[Hit]:
        plain = all(not unit.fixed for unit in query.name) and 2 <= len(query.name) <= 4
        if not plain or not self.words.plan.uses_names:
            return []
        ranked = [rankings[word] for word in query.words]
        # A hyphen that the user wrote is kept, so the words beside it stay apart.
        may_merge = all(unit.separator == " " for unit in query.name[1:])
        return [
            hit
            for lexicon in (self.resources.lexicon, self.resources.preferred)
            if lexicon is not None and len(lexicon.keys)
            for hit in find_known_names(self.resources, lexicon, ranked)
            if may_merge or len(hit.words) == len(query.words)
        ]

    def _paths_of_hits(
        self, hits: Sequence[list[Hit]], rankings: dict[Word, Ranking]
    ) -> list[list[Path]]:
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
                Path(
                    hit.words,
                    tuple(choices[number, w][k] for w, k in zip(hit.words, hit.keys, strict=True)),
                    looked_up=True,
                )
                for hit in found
            ]
            for number, found in enumerate(hits)
        ]

    def _combinations(self, query: Query, rankings: dict[Word, Ranking]) -> list[Path]:
        beam: list[tuple[float, tuple[Choice, ...]]] = [(0.0, ())]
        for word, unit in zip(query.words, query.name, strict=True):
            choices = [self._fixed_choice(unit.fixed)] if unit.fixed else rankings[word].choices
            grown = [(score + c.score, (*start, c)) for score, start in beam for c in choices]
            beam = sorted(grown, key=lambda item: -item[0])[:_COMBINATIONS]
        return [Path(query.words, choices) for _, choices in beam]

    def _fixed_choice(self, text: str) -> Choice:
        key = self.resources.target.key(text)
        option = Option(key, (GLOSSARY,), int(self.resources.lexicon.find([key])[0]), text)
        return Choice(option, 0.0, np.zeros(len(self.words.feature_names)))

    def _measure(self, query: Query, paths: list[Path]) -> Floats:
        if len(query.words) > 1 and self.words.plan.uses_names:
            return measure_names(self.resources, paths, len(query.words), query.origin_belief)
        values = np.zeros((len(paths), len(NAME_FEATURES)))
        values[:, 0] = [sum(choice.score for choice in path.choices) for path in paths]
        return values
