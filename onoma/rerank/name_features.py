"""Features of a whole name, over and above those of its words."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, count, pairwise
from typing import Any, NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.language.own_names import Romanizer
from onoma.lexicon import priors
from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import NAME_COUNTS, Lexicon
from onoma.rerank.pool import HOUSE, Choice, Word
from onoma.rerank.readings import Query
from onoma.rerank.resources import Resources
from onoma.rerank.settings import FEATURE_LIMITS, MARKS, USERS_LISTS
from onoma.rerank.table_features import origin_lift

_OF_SPELLING = (
    *("words", "known_name", *(f"name_{kind}_count" for kind in NAME_COUNTS), "known_name_length"),
    *("known_neighbours", "known_first_and_last", "shared_origin", "word_order", "word_bearers"),
    *("words&origin_given", "known_name&origin_given", "word_bearers&origin_given"),
    *("merged_words", "merged_place", "in_your_lexicon", "shared_convention"),
    *("words&native", "known_name&native", "word_bearers&native", "shared_origin&native"),
    *("words&known_name", "channel&known_name", "name_channel", "reordered", "known_name_words"),
    "far_behind&known_name",
)
# Tuned on whole names alone, these correct the words' weights, which lone words set too.
_SUMMED = (
    "network",
    "network_native",
    "backwards",
    "attested_share",
    "attested_abroad",
    "in_lexicon",
)
_OF_READING = (
    *("reading", "reading&alone", "native", "native&alone", "words&alone", "words&native&alone"),
    *("convention", "convention&alone", "convention&origin_given", "convention_share"),
    *("your_words", "unfaithful"),
)
# How well a reading's words are supported: each for a name or a lone word, native or foreign.
_SUPPORT = (
    *("listed", "bearers", "fame", "renown"),
    *("attested_share", "rule_cost", "network", "channel"),
)
_CASES = ("&foreign", "&native", "&foreign&alone", "&native&alone")
# What tells a known person from an ordinary one with a similar name.
_OF_KNOWN = ("edits", "weakest", "rule_cost", "channel", "attested", "fame", "mentions")
_OF_KNOWN_NATIVE = (*_OF_KNOWN, "name", *NAME_COUNTS, "commonness", "natives", "rarity")
# A native with a common name is less surely the known person. But of two known spellings the rarer
# is not the likelier, so they share these values.
_OF_COMMONNESS = ("rarity", "people")
NAME_FEATURES = (
    *_OF_SPELLING,
    *(f"name_{name}" for name in _SUMMED),
    *_OF_READING,
    *(f"{name}_of_words{case}" for name in _SUPPORT for case in _CASES),
    *(f"known_{name}" for name in _OF_KNOWN),
    *(f"known_{name}&native_chance" for name in _OF_KNOWN_NATIVE),
)
_COLUMN = {name: column for column, name in enumerate(NAME_FEATURES)}
_LEAST_CHANCE = 1e-4

Columns = dict[str, Any]


class NamePath(NamedTuple):
    """One spelling of a name: a choice for each of its words."""

    words: tuple[Word, ...]
    choices: tuple[Choice, ...]
    looked_up: bool = False
    reordered: bool = False
    convention: Romanizer | None = None
    """If that alone gives the choices, which then have no scores or features of their own."""

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple([choice.option.key for choice in self.choices])

    @property
    def key(self) -> str:
        return "".join([choice.option.key for choice in self.choices])

    @property
    def is_house(self) -> bool:
        """Whether a house style gives its choices, and says how they are written."""
        return any(HOUSE in choice.option.generators for choice in self.choices)


PathsByReading = Sequence[tuple[Query, Sequence[NamePath]]]


class _PathRow(NamedTuple):
    number: int
    query: Query
    path: NamePath
    by_letters: Sequence[str]
    """How the name is spelled if nobody known is meant."""


class NameMeasurer:
    def __init__(
        self, resources: Resources, word_features: Sequence[str], uses_names: bool
    ) -> None:
        self._resources, self._uses_names = resources, uses_names
        self._word_columns = {name: column for column, name in enumerate(word_features)}

    def measure(self, names: Sequence[PathsByReading]) -> list[Floats]:
        """For each name, a row of `NAME_FEATURES` for each path. Paths of one shape go together."""
        groups: dict[tuple[int, int, bool, bool], list[_PathRow]] = defaultdict(list)
        plain: dict[int, float] = {}
        rows = count()
        has_readings = self._resources.own_words is not None
        for readings in names:
            is_alone = len(readings[0][0].words) == 1
            is_plain = not self._uses_names or (is_alone and not has_readings)
            conventional = [path.key for path in readings[-1][1] if path.convention]
            for query, paths in readings:
                if is_plain:
                    plain |= {next(rows): _by_words_alone(path) for path in paths}
                    continue
                own = conventional or [max(paths, key=_by_words_alone).key]
                shape = len(query.words), query.origin_belief is None
                for path in paths:
                    group = groups[len(path.choices), *shape, path.convention is None]
                    group.append(_PathRow(next(rows), query, path, own))
        values = np.zeros((next(rows), len(NAME_FEATURES)))
        values[list(plain), 0] = list(plain.values())
        for group in groups.values():
            chosen = np.array([row.number for row in group])
            for name, column in (
                _Group(self._resources, self._word_columns, group).columns().items()
            ):
                values[chosen, _COLUMN[name]] = column
        sizes = (sum([len(paths) for _, paths in readings]) for readings in names)
        return [values[start:end] for start, end in pairwise(accumulate(sizes, initial=0))]


class _Group:
    """Paths of one shape. An array has a row for each, and a column for each of its words."""

    def __init__(
        self, resources: Resources, features: dict[str, int], rows: Sequence[_PathRow]
    ) -> None:
        self._resources, self._features, self._rows = resources, features, rows
        self._paths = paths = [row.path for row in rows]
        self._choices = [choice for path in paths for choice in path.choices]
        self._size, self._is_alone = len(paths[0].choices), len(rows[0].query.words) == 1
        self._is_native = np.array([path.words[0].nativeness > 0 for path in paths])
        self._is_given = np.array([path.words[0].origin_given for path in paths])
        self._scores = self._by_word([choice.score for choice in self._choices])
        self._entries: Ids = self._by_word([choice.option.entry for choice in self._choices])

    def columns(self) -> Columns:
        columns = {"words": self._scores.sum(axis=1)}
        is_ranked = self._paths[0].convention is None
        if is_ranked and not self._is_alone:
            columns |= self._of_spelling()
        if self._resources.preferred is not None and self._size > 1:
            listed = self._resources.preferred.find(c.option.key for c in self._choices)
            is_known = _known(self._resources.preferred, self._by_word(listed))
            columns["in_your_lexicon"] = USERS_LISTS.whole_name * is_known
        if self._resources.own_words is None:
            return columns
        columns |= self._of_reading()
        if is_ranked:
            columns |= self._of_support()
            # Reading a name as foreign is no way round keeping its article.
            lost = self._of("article_lost").sum(axis=1) * ~self._is_native * ~self._is_given
            columns["unfaithful"] = -MARKS.article_lost * lost * self._native_chance
        return columns | (self._of_known(columns) if is_ranked and not self._is_alone else {})

    def _of_spelling(self) -> Columns:
        resources, lexicon, entries = self._resources, self._resources.lexicon, self._entries
        letters = self._by_word([len(word.key) for path in self._paths for word in path.words])
        names, counts, size = lexicon.find_names(entries), lexicon.counts(entries), self._size
        known, words, channel = (names >= 0) * 1.0, self._scores.sum(axis=1), self._of("channel")
        far_behind = np.minimum(self._scores + FEATURE_LIMITS.near_the_best, 0).sum(axis=1)
        columns: Columns = {
            "words": words,
            "known_name": known,
            # Many short names are in the lexicon by chance; a long one is not.
            "known_name_length": known * np.log(letters.sum(axis=1) / 10),
            "word_bearers": counts.borne.mean(axis=1),
            "merged_words": float(size < len(self._rows[0].query.words)),
            "reordered": [path.reordered for path in self._paths],
            "known_name_words": known * (size - 2),
            "words&known_name": words * known,
            "far_behind&known_name": far_behind * known * self._is_native,
            # A known name is its own prior, so what counts is how well it explains the source.
            "name_channel": channel.sum(axis=1),
            "channel&known_name": channel.sum(axis=1) * known,
        }
        columns |= {f"name_{name}": self._of(name).sum(axis=1) for name in _SUMMED}
        for name in ("words", "known_name", "word_bearers"):
            columns[f"{name}&origin_given"] = columns[name] * self._is_given
        for kind, own in zip(NAME_COUNTS, lexicon.name_log_counts(names).T, strict=True):
            columns[f"name_{kind}_count"] = own
        if size == 1:
            return columns | {"merged_place": (counts.places[:, 0] > 0) * 1.0}
        as_first = (np.expm1(counts.first) + 0.5) / (np.expm1(counts.borne) + 1)
        as_first = np.clip(as_first, 0.02, 0.98)
        columns["word_order"] = np.log(2 * as_first[:, 0]) + np.log(2 * (1 - as_first[:, -1]))
        if size > 2:
            neighbours = sum(_known(lexicon, entries[:, pair]) for pair in pairwise(range(size)))
            columns["known_neighbours"] = neighbours * (names < 0)
            columns["known_first_and_last"] = _known(lexicon, entries[:, [0, -1]]) * (names < 0)
        if self._rows[0].query.origin_belief is not None:
            beliefs = np.array([row.query.origin_belief for row in self._rows])
            distinct, rows = np.unique(entries, return_inverse=True)
            lift = origin_lift(lexicon, distinct)[rows.reshape(entries.shape)]
            columns["shared_origin"] = _agreement(lift, _by_lexicon_cluster(resources, beliefs))
            if (model := resources.convention_model) and self._is_native.any():
                lift = np.array([model.lift(choice.option.key) for choice in self._choices])
                agreement = _agreement(lift.reshape(len(entries), size, -1), beliefs)
                columns["shared_convention"] = agreement * self._is_native
        for name in ("words", "known_name", "word_bearers", "shared_origin"):
            columns[f"{name}&native"] = columns.get(name, 0) * self._is_native
        return columns

    def _of_reading(self) -> Columns:
        chance = np.where(self._is_native, self._native_chance, 1 - self._native_chance)
        columns: Columns = {
            "reading": np.log(np.maximum(chance, _LEAST_CHANCE)),
            "native": self._is_native,
            # A reading's own ranking has used these up, so they must count between readings too.
            "your_words": (self._of("in_your_lexicon") + self._of("in_your_pairs")).sum(axis=1),
        }
        if conventions := [path.convention for path in self._paths if path.convention]:
            columns["convention"], columns["convention&origin_given"] = 1, self._is_given
            columns["convention_share"] = np.log([own.share for own in conventions])
        if self._is_alone:
            columns |= {
                f"{n}&alone": columns.get(n, 0) for n in ("reading", "native", "convention")
            }
            columns["words&alone"] = self._scores[:, 0]
            columns["words&native&alone"] = self._scores[:, 0] * self._is_native
        return columns

    def _of_support(self) -> Columns:
        """A word's score says only how it compares with the others of its own reading."""
        values = {name: self._of(name) for name in _SUPPORT} | {"listed": self._of("in_lexicon")}
        if "network" not in self._features:
            values["network"] = self._of("beam_score")
        # A name is as well supported as its weakest word.
        weakest = {
            name: own.max(axis=1) if name == "rule_cost" else own.min(axis=1)
            for name, own in values.items()
        }
        alone = "&alone" * self._is_alone
        return {
            f"{name}_of_words&{kind}{alone}": own * holds
            for name, own in weakest.items()
            for kind, holds in (("native", self._is_native), ("foreign", ~self._is_native))
        }

    def _of_known(self, of_spelling: Columns) -> Columns:
        known, counts = of_spelling["known_name"], self._resources.lexicon.counts(self._entries)
        most = FEATURE_LIMITS.edits_from_standard
        edits = [
            is_known and min(most, *[Levenshtein.distance(path.key, key) for key in by_letters])
            for is_known, (*_, path, by_letters) in zip(known.tolist(), self._rows, strict=True)
        ]
        values = {
            "name": 1,
            **{kind: of_spelling[f"name_{kind}_count"] for kind in NAME_COUNTS},
            "commonness": np.array([row.query.commonness for row in self._rows]) / 5,
            "edits": np.array(edits),
            "weakest": self._scores.min(axis=1),
            "rule_cost": self._of("rule_cost").max(axis=1),
            "natives": self._of("native_share").mean(axis=1),
            "channel": self._of("channel").min(axis=1),
            "attested": self._of("attested_share").min(axis=1),
            "rarity": counts.borne.min(axis=1),
            "fame": priors.fame(counts).max(axis=1),
            "mentions": counts.web.min(axis=1) / 5,
        }
        columns = {f"known_{name}": values[name] * known for name in _OF_KNOWN}
        by_chance, leaders = known * self._native_chance, self._leaders(known)
        values |= {name: values[name][leaders] for name in _OF_COMMONNESS}
        return columns | {
            f"known_{name}&native_chance": own * by_chance for name, own in values.items()
        }

    def _leaders(self, known: Floats) -> list[int]:
        """For each path, the known one of its reading whose words are spelled best."""
        best: dict[int, int] = {}
        for row in np.lexsort((self._scores.sum(axis=1), known)).tolist():
            best[id(self._rows[row].query)] = row
        return [best[id(row.query)] for row in self._rows]

    @cached_property
    def _native_chance(self) -> Floats:
        return np.array([row.query.native_chance for row in self._rows])

    @cached_property
    def _word_values(self) -> Floats:
        return np.array([choice.values for choice in self._choices])

    def _of(self, feature: str) -> Floats:
        """A feature of the words, or zeros if the plan lacks it."""
        if feature not in self._features:
            return np.zeros((len(self._paths), self._size))
        values: Floats = self._by_word(self._word_values[:, self._features[feature]])
        return values

    def _by_word(self, values: Any) -> Any:
        return np.asarray(values).reshape(-1, self._size)


def _by_words_alone(path: NamePath) -> float:
    return sum([choice.score for choice in path.choices])


def _by_lexicon_cluster(resources: Resources, beliefs: Floats) -> Floats:
    """A borrowed lexicon has other clusters than the bundle's origin model."""
    own = resources.origin_model.clusters if resources.origin_model else []
    listed = list(resources.lexicon.header.clusters)
    if own == listed:
        return beliefs
    shared = beliefs @ np.equal.outer(np.array(own), np.array(listed)) + 1e-6
    normalised: Floats = shared / shared.sum(axis=1, keepdims=True)
    return normalised


def _agreement(lift: Floats, beliefs: Floats) -> Floats:
    """How much likelier the words are under one origin than under one each."""
    together = (lift.prod(axis=1) * beliefs).sum(axis=1)
    apart = (lift * beliefs[:, None]).sum(axis=2).prod(axis=1)
    log_ratio: Floats = np.log(together / apart)
    return log_ratio


def _known(lexicon: Lexicon, entries: Ids) -> Floats:
    return (lexicon.find_names(entries) >= 0).astype(float)
