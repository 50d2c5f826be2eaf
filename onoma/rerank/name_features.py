"""Features of a whole name, over and above those of its words."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from onoma.lexicon import priors
from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import NAME_COUNTS, Lexicon, WordCounts
from onoma.rerank.choices import NO_ROW
from onoma.rerank.paths import PathTable
from onoma.rerank.resources import Resources
from onoma.rerank.settings import FEATURE_LIMITS, MARKS, USERS_LISTS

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


class NameMeasurer:
    def __init__(
        self, resources: Resources, word_features: Sequence[str], uses_names: bool
    ) -> None:
        self._resources, self._uses_names = resources, uses_names
        self._word_columns = {name: column for column, name in enumerate(word_features)}

    def measure(self, paths: PathTable) -> Floats:
        """A row of `NAME_FEATURES` for each path. Paths of one shape are measured together."""
        values = np.zeros((len(NAME_FEATURES), len(paths)))
        values[_COLUMN["words"]] = paths.word_scores
        facts = _PathFacts(paths)
        is_measured = self._uses_names & ((facts.words > 1) | bool(self._resources.own_words))
        shapes = facts.sizes * (facts.words.max() + 1) + facts.words
        shapes = 4 * shapes + 2 * facts.has_belief + facts.is_ranked
        for shape in set(shapes[is_measured].tolist()):
            chosen = np.flatnonzero(shapes == shape)
            group = _Group(self._resources, self._word_columns, facts, chosen)
            for name, column in group.columns().items():
                values[_COLUMN[name], chosen] = column
            for name, column in group.columns_of_known().items():
                values[_COLUMN[name], chosen[group.known]] = column
        return values.T


class _PathFacts:
    """What each path has from its reading."""

    def __init__(self, paths: PathTable) -> None:
        self.paths, self.queries = paths, [own.query for own in paths.readings]
        queries, by_path = self.queries, paths.by_path
        self.sizes = (paths.rows != NO_ROW).sum(axis=1)
        self.words = by_path([len(query.words) for query in queries])
        self.is_ranked = by_path([bool(own.places) for own in paths.readings])
        self.has_belief = by_path([query.origin_belief is not None for query in queries])
        self.is_native = by_path([query.words[0].nativeness > 0 for query in queries])
        self.is_given = by_path([query.words[0].origin_given for query in queries])
        self.native_chance = by_path([query.native_chance for query in queries])

    def by_letters(self, number: int) -> Sequence[str]:
        """How the path's name is spelled if nobody known is meant."""
        paths = self.paths
        if conventional := self._conventional.get(paths.name_of.item(number)):
            return conventional
        reading = paths.reading_of.item(number)
        start, end = paths.reading_of.searchsorted([reading, reading + 1]).tolist()
        return [paths.keys[start + paths.word_scores[start:end].argmax()]]

    def follow_a_convention(self, numbers: Ids) -> NDArray[np.bool_]:
        """Any spelling does, of a name that has none."""
        names, keys = self.paths.name_of[numbers].tolist(), self.paths.keys[numbers].tolist()
        pairs = zip(names, keys, strict=True)
        return np.array([key in self._conventional.get(name, (key,)) for name, key in pairs])

    @cached_property
    def _conventional(self) -> dict[int, list[str]]:
        readings = (own for own in self.paths.readings if not own.places)
        return {own.name: [path.key for path in own.whole] for own in readings}


class _Group:
    """Paths of one shape. An array has a column for each, and a row for each of its words."""

    def __init__(
        self, resources: Resources, features: dict[str, int], facts: _PathFacts, chosen: Ids
    ) -> None:
        self._resources, self._features, self._facts = resources, features, facts
        self._chosen, self._paths, self._table = chosen, facts.paths, facts.paths.choices
        first = chosen[0]
        self._size, self._words = int(facts.sizes[first]), int(facts.words[first])
        self._is_alone, self._is_ranked = self._words == 1, facts.is_ranked[first]
        self._is_native, self._is_given = facts.is_native[chosen], facts.is_given[chosen]
        self._native_chance = facts.native_chance[chosen]
        self._rows: Ids = np.ascontiguousarray(self._paths.rows[chosen, : self._size].T)
        self._scores: Floats = self._table.scores[self._rows]
        self._entries: Ids = self._table.entries[self._rows]
        is_whole = self._is_ranked and not self._is_alone
        names = resources.lexicon.find_names(self._entries.T if is_whole else self._entries[:0].T)
        self.known: NDArray[np.bool_] = names >= 0
        self._names = names[self.known]

    def columns(self) -> Columns:
        columns = self._of_spelling() if self._is_ranked and not self._is_alone else {}
        if (preferred := self._resources.preferred) is not None and self._size > 1:
            distinct, places = np.unique(self._rows, return_inverse=True)
            listed = preferred.find(self._table.keys[distinct])[places.reshape(self._rows.shape)]
            columns["in_your_lexicon"] = USERS_LISTS.whole_name * _known(preferred, listed)
        if self._resources.own_words is None:
            return columns
        columns |= self._of_reading()
        if self._is_ranked:
            columns |= self._of_support()
            # Reading a name as foreign is no way round keeping its article.
            lost = self._of("article_lost").sum(axis=0) * ~self._is_native * ~self._is_given
            columns["unfaithful"] = -MARKS.article_lost * lost * self._native_chance
        return columns

    def columns_of_known(self) -> Columns:
        """For the `known` paths alone: all others have zeros."""
        if not len(self._names):
            return {}
        known, numbers = self.known, self._chosen[self.known]
        queries = [self._facts.queries[n] for n in self._paths.reading_of[numbers].tolist()]
        letters = np.array([sum([len(word.key) for word in query.words]) for query in queries])
        scores, is_native = self._scores[:, known], self._is_native[known]
        far_behind = np.minimum(scores + FEATURE_LIMITS.near_the_best, 0).sum(axis=0)
        counts = self._resources.lexicon.name_log_counts(self._names).T
        columns: Columns = {
            "known_name": 1,
            **{f"name_{kind}_count": own for kind, own in zip(NAME_COUNTS, counts, strict=True)},
            # Many short names are in the lexicon by chance; a long one is not.
            "known_name_length": np.log(letters / 10),
            "known_name_words": self._size - 2,
            "known_name&origin_given": self._is_given[known],
            "known_name&native": is_native * (self._size > 1),
            "words&known_name": scores.sum(axis=0),
            "far_behind&known_name": far_behind * is_native,
            # A known name is its own prior, so what counts is how well it explains the source.
            "channel&known_name": self._of("channel", known).sum(axis=0),
        }
        if self._resources.own_words is None:
            return columns
        commonness = np.array([query.commonness for query in queries]) / 5
        by_count = dict(zip(NAME_COUNTS, counts, strict=True))
        return columns | self._against_an_ordinary_person({"commonness": commonness, **by_count})

    def _of_spelling(self) -> Columns:
        lexicon, counts, rows = self._resources.lexicon, self._table.counts, self._rows
        words, borne = self._paths.word_scores[self._chosen], counts.borne
        reordered = self._paths.of_whole([path.reordered for path in self._paths.whole], False)
        columns: Columns = {
            "word_bearers": borne[rows].mean(axis=0),
            "merged_words": float(self._size < self._words),
            "reordered": reordered[self._chosen],
            "words&origin_given": words * self._is_given,
            **{f"name_{name}": self._of(name).sum(axis=0) for name in ("channel", *_SUMMED)},
        }
        columns["word_bearers&origin_given"] = columns["word_bearers"] * self._is_given
        if self._size == 1:
            return columns | {"merged_place": counts.places[rows[0]] > 0}
        as_first = np.clip((np.expm1(counts.first) + 0.5) / (np.expm1(borne) + 1), 0.02, 0.98)
        columns["word_order"] = np.log(2 * as_first)[rows[0]] + np.log(2 * (1 - as_first))[rows[-1]]
        if self._size > 2:
            pairs = (self._entries[[*pair]] for pair in pairwise(range(self._size)))
            columns["known_neighbours"] = (
                np.sum([_known(lexicon, own) for own in pairs], 0) * ~self.known
            )
            columns["known_first_and_last"] = _known(lexicon, self._entries[[0, -1]]) * ~self.known
        if self._facts.has_belief[self._chosen[0]]:
            columns |= self._of_origins()
        for name, own in (("words", words), ("word_bearers", columns["word_bearers"])):
            columns[f"{name}&native"] = own * self._is_native
        return columns

    def _of_origins(self) -> Columns:
        readings, owners = np.unique(self._paths.reading_of[self._chosen], return_inverse=True)
        beliefs = np.array([self._facts.queries[n].origin_belief for n in readings.tolist()])
        by_cluster = _by_lexicon_cluster(self._resources, beliefs)
        shared = _agreement(self._table.origin_lift, self._rows, by_cluster, owners)
        columns = {"shared_origin": shared, "shared_origin&native": shared * self._is_native}
        if (model := self._resources.convention_model) and (native := self._is_native).any():
            distinct, places = np.unique(rows := self._rows[:, native], return_inverse=True)
            lift = model.lifts(self._table.keys[distinct].tolist())
            columns["shared_convention"] = agreement = np.zeros(len(native))
            agreement[native] = _agreement(
                lift, places.reshape(rows.shape), beliefs, owners[native]
            )
        return columns

    def _of_reading(self) -> Columns:
        columns: Columns = {
            "reading": np.log(np.maximum(self._chance_of_reading(), _LEAST_CHANCE)),
            "native": self._is_native,
            # A reading's own ranking has used these up, so they must count between readings too.
            "your_words": self._of_user(),
        }
        if not self._is_ranked:
            whole = self._paths.whole
            shares = [path.convention.share if path.convention else 1 for path in whole]
            columns["convention"], columns["convention&origin_given"] = 1, self._is_given
            columns["convention_share"] = np.log(self._paths.of_whole(shares, 1)[self._chosen])
        if self._is_alone:
            columns |= {
                f"{n}&alone": columns.get(n, 0) for n in ("reading", "native", "convention")
            }
            columns["words&alone"] = self._scores[0]
            columns["words&native&alone"] = self._scores[0] * self._is_native
        return columns

    def _chance_of_reading(self) -> Floats:
        native, foreign = self._native_chance, 1 - self._native_chance
        if self._is_alone and self._is_ranked:
            # No whole name can support a lone word. So a spelling that no convention gives, as
            # Baranowski, is no likelier than a foreigner's, unless it is famous or the user's own.
            renown = priors.renown(self._table.counts)[self._rows[0]] * self._of("attested")[0]
            is_usual = self._facts.follow_a_convention(self._chosen) | (self._of_user() > 0)
            native = np.clip(foreign, native * np.where(is_usual, 1, renown), native)
        chance: Floats = np.where(self._is_native, native, foreign)
        return chance

    def _of_user(self) -> Floats:
        of_words: Floats = (self._of("in_your_lexicon") + self._of("in_your_pairs")).sum(axis=0)
        return of_words

    def _of_support(self) -> Columns:
        """A word's score says only how it compares with the others of its own reading."""
        stands_for = {"listed": "in_lexicon"}
        if "network" not in self._features:
            stands_for["network"] = "beam_score"
        values = {name: self._of(stands_for.get(name, name)) for name in _SUPPORT}
        # The web's mentions of "below" are no support for a Russian's Белов.
        counts = self._table.counts
        is_word = priors.is_mostly_a_word(counts, counts.borne)[self._rows]
        values["fame"] = values["fame"] * ~(is_word & self._is_native)
        # A name is as well supported as its weakest word.
        weakest = {
            name: own.max(axis=0) if name == "rule_cost" else own.min(axis=0)
            for name, own in values.items()
        }
        alone = "&alone" * self._is_alone
        return {
            f"{name}_of_words&{kind}{alone}": own * holds
            for kind, holds in (("native", self._is_native), ("foreign", ~self._is_native))
            if holds.any()
            for name, own in weakest.items()
        }

    def _against_an_ordinary_person(self, of_name: Columns) -> Columns:
        known, numbers, paths = self.known, self._chosen[self.known], self._paths
        counts = WordCounts(*(own[self._rows[:, known]] for own in self._table.counts))
        edits = [
            min([Levenshtein.distance(paths.keys[n], key) for key in self._facts.by_letters(n)])
            for n in numbers.tolist()
        ]
        values: Columns = of_name | {
            "name": 1,
            "edits": np.minimum(edits, FEATURE_LIMITS.edits_from_standard),
            "weakest": self._scores[:, known].min(axis=0),
            "rule_cost": self._of("rule_cost", known).max(axis=0),
            "natives": self._of("native_share", known).mean(axis=0),
            "channel": self._of("channel", known).min(axis=0),
            "attested": self._of("attested_share", known).min(axis=0),
            "rarity": counts.borne.min(axis=0),
            "fame": priors.fame(counts).max(axis=0),
            "mentions": counts.web.min(axis=0) / 5,
        }
        columns = {f"known_{name}": values[name] for name in _OF_KNOWN}
        leaders = _leaders(paths.reading_of[numbers], paths.word_scores[numbers])
        values |= {name: values[name][leaders] for name in _OF_COMMONNESS}
        chance = self._native_chance[known]
        return columns | {
            f"known_{name}&native_chance": own * chance for name, own in values.items()
        }

    def _of(self, feature: str, paths: NDArray[np.bool_] | None = None) -> Floats:
        """A feature of the words, or zeros if the plan lacks it."""
        rows = self._rows if paths is None else self._rows[:, paths]
        if feature not in self._features:
            return np.zeros(rows.shape)
        return self._table.values[:, self._features[feature]].take(rows)


def _leaders(readings: Ids, scores: Floats) -> Ids:
    """For each path, the one of its reading whose words are spelled best. They stand together."""
    return np.lexsort((scores, readings))[readings.searchsorted(readings, side="right") - 1]


def _by_lexicon_cluster(resources: Resources, beliefs: Floats) -> Floats:
    """A borrowed lexicon has other clusters than the bundle's origin model."""
    own = resources.origin_model.clusters if resources.origin_model else []
    listed = list(resources.lexicon.header.clusters)
    if own == listed:
        return beliefs
    shared = beliefs @ np.equal.outer(np.array(own), np.array(listed)) + 1e-6
    normalised: Floats = shared / shared.sum(axis=1, keepdims=True)
    return normalised


def _agreement(lift: Floats, rows: Ids, beliefs: Floats, owners: Ids) -> Floats:
    """How much likelier each path's words are under one origin than under one each."""
    together, apart = beliefs[owners], np.ones(len(owners))
    for own in rows:
        together *= lift[own]
        # The paths of one reading have few distinct choices for a word.
        pairs, places = np.unique(owners * len(lift) + own, return_inverse=True)
        apart *= (beliefs[pairs // len(lift)] * lift[pairs % len(lift)]).sum(axis=1)[places]
    log_ratio: Floats = np.log(together.sum(axis=1) / apart)
    return log_ratio


def _known(lexicon: Lexicon, entries: Ids) -> Floats:
    return (lexicon.find_names(entries.T) >= 0).astype(float)
