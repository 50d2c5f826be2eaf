"""Features of a whole name, over and above those of its words."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, count, pairwise
from typing import Any, NamedTuple

import numpy as np

from onoma.language.own_names import own_naming
from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import NAME_COUNTS, Lexicon
from onoma.rerank.pool import Choice, Word
from onoma.rerank.resources import Resources
from onoma.rerank.settings import (
    BONUSES,
    USERS_LISTS,
)
from onoma.rerank.table_features import origin_lift

NAME_FEATURES = (
    *("words", "known_name", *(f"name_{kind}_count" for kind in NAME_COUNTS), "known_name_length"),
    *("known_neighbours", "known_first_and_last", "shared_origin", "word_order", "word_bearers"),
    *("words&origin_given", "known_name&origin_given", "word_bearers&origin_given"),
    *("merged_words", "merged_place", "in_your_lexicon", "shared_convention"),
    *("words&native", "known_name&native", "word_bearers&native", "shared_origin&native"),
    *("words&known_name", "channel&known_name", "name_channel", "reordered", "known_name_words"),
    *("own_standard", "someone_else"),
)


class NamePath(NamedTuple):
    """One spelling of a name: a choice for each of its words."""

    words: tuple[Word, ...]
    choices: tuple[Choice, ...]
    looked_up: bool = False
    reordered: bool = False

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple([choice.option.key for choice in self.choices])


class Spellings(NamedTuple):
    """The paths of one name."""

    paths: Sequence[NamePath]
    word_count: int
    origin_belief: Floats | None


def measure_names(
    resources: Resources, names: Sequence[Spellings], channel: int | None = None
) -> list[Floats]:
    """For each name, a row of `NAME_FEATURES` for each path. Paths of one shape go together.

    `channel` is the place of that feature among those of a word.
    """
    groups: dict[tuple[int, bool, bool], list[tuple[int, NamePath, Floats | None]]] = defaultdict(
        list
    )
    rows = count()
    for paths, word_count, belief in names:
        for path in paths:
            size = len(path.choices)
            groups[size, size < word_count, belief is None].append((next(rows), path, belief))
    values = np.zeros((next(rows), len(NAME_FEATURES)))
    for (_, merged, no_belief), group in groups.items():
        own, paths, beliefs = zip(*group, strict=True)
        columns = _measure(
            resources, paths, merged=merged, beliefs=None if no_belief else np.array(beliefs)
        )
        if channel is not None:
            # A known name is its own prior, so what counts is how well it explains the source.
            total = np.array([sum([c.values[channel] for c in path.choices]) for path in paths])
            columns |= {"name_channel": total, "channel&known_name": total * columns["known_name"]}
        chosen = np.array(own)
        for name, column in columns.items():
            values[chosen, NAME_FEATURES.index(name)] = column
    bounds = accumulate((len(name.paths) for name in names), initial=0)
    return [values[start:end] for start, end in pairwise(bounds)]


def _measure(
    resources: Resources, paths: Sequence[NamePath], *, merged: bool, beliefs: Floats | None
) -> dict[str, Any]:
    lexicon = resources.lexicon
    choices = [choice for path in paths for choice in path.choices]
    size = len(paths[0].choices)
    entries = np.array([choice.option.entry for choice in choices], np.int64).reshape(-1, size)
    letters = np.array([len(word.key) for path in paths for word in path.words]).reshape(-1, size)
    names = lexicon.find_names(entries)
    word_counts = lexicon.counts(entries)
    bearers = np.expm1(word_counts.borne)
    scores = np.array([choice.score for choice in choices]).reshape(-1, size)
    columns: dict[str, Any] = {
        "words": scores.sum(axis=1),
        "known_name": (names >= 0) * 1.0,
        # Many short names are in the lexicon by chance; a long one is not.
        "known_name_length": (names >= 0) * np.log(letters.sum(axis=1) / 10),
        "word_bearers": word_counts.borne.mean(axis=1),
        "merged_words": float(merged),
        "reordered": [path.reordered for path in paths],
        "known_name_words": (names >= 0) * (size - 2),
    }
    columns["words&known_name"] = columns["words"] * columns["known_name"]
    natives = np.array([path.words[0].nativeness > 0 for path in paths])
    too_far = np.minimum(scores + BONUSES.another_word, 0).sum(axis=1)
    columns["someone_else"] = BONUSES.someone_else * too_far * natives * columns["known_name"]
    given = np.array([path.words[0].origin_given for path in paths])
    for name in ("words", "known_name", "word_bearers"):
        columns[f"{name}&origin_given"] = columns[name] * given
    for kind, counts in zip(NAME_COUNTS, lexicon.name_log_counts(names).T, strict=True):
        columns[f"name_{kind}_count"] = counts
    if size == 1:
        columns["merged_place"] = (word_counts.places[:, 0] > 0) * 1.0
        return columns
    as_first = np.clip((np.expm1(word_counts.first) + 0.5) / (bearers + 1), 0.02, 0.98)
    columns["word_order"] = np.log(2 * as_first[:, 0]) + np.log(2 * (1 - as_first[:, -1]))
    if size > 2:
        neighbours = sum(_known(lexicon, entries[:, pair]) for pair in pairwise(range(size)))
        columns["known_neighbours"] = neighbours * (names < 0)
        columns["known_first_and_last"] = _known(lexicon, entries[:, [0, -1]]) * (names < 0)
    if beliefs is not None:
        distinct, rows = np.unique(entries, return_inverse=True)
        lift = origin_lift(lexicon, distinct)[rows.reshape(entries.shape)]
        columns["shared_origin"] = _agreement(lift, _by_lexicon_cluster(resources, beliefs))
        if (model := resources.convention_model) and any(natives):
            lift = np.array([model.lift(choice.option.key) for choice in choices])
            columns["shared_convention"] = (
                _agreement(lift.reshape(len(paths), size, -1), beliefs) * natives
            )
    for name in ("words", "known_name", "word_bearers", "shared_origin"):
        columns[f"{name}&native"] = columns.get(name, 0) * natives
    if (binding := own_naming(resources.source).insistence - BONUSES.standard_yields) > 0:
        columns["own_standard"] = [binding * _standard_words(resources, path) for path in paths]
    if resources.preferred is not None:
        listed = resources.preferred.find(c.option.key for c in choices).reshape(-1, size)
        columns["in_your_lexicon"] = USERS_LISTS.whole_name * _known(resources.preferred, listed)
    return columns


def _standard_words(resources: Resources, path: NamePath) -> int:
    naming, key = own_naming(resources.source), resources.target.key
    return sum(
        bool(word.role) and key(naming.spelled(word.letters, word.role)) == own
        for word, own in zip(path.words, path.keys, strict=True)
    )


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
