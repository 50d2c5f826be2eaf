"""The spellings of a batch of names, each a path through its words' choices, held as arrays.

A name has some fifty, and a caller reads a few. So one becomes a `NamePath` only when it is read.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import count
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from onoma.language.own_names import Romanizer
from onoma.lexicon.arrays import Floats, Ids
from onoma.rerank.choices import NO_ROW, ChoiceTable, Place
from onoma.rerank.pool import HOUSE, Choice, Word
from onoma.rerank.readings import Query
from onoma.rerank.settings import CANDIDATES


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


class NameUnderReading(NamedTuple):
    name: int
    """Its number in the batch."""
    query: Query
    places: Sequence[Place]
    """Whose choices are to be combined. None are, for the conventions."""
    whole: Sequence[NamePath]
    """The spellings that come whole, from a list or a convention."""


class PathTable:
    """Paths in the order of their readings. Under each, those that came whole are first."""

    def __init__(self, readings: Sequence[NameUnderReading], choices: ChoiceTable) -> None:
        """The table's added choices are those of the whole paths, in order."""
        self.readings, self.choices = readings, choices
        self.whole = [path for own in readings for path in own.whole]
        owners = np.arange(len(readings)).repeat([len(own.whole) for own in readings])
        sizes = np.array([len(path.choices) for path in self.whole], np.int64)[:, None]
        columns = np.arange(max(len(own.query.words) for own in readings))
        rows = choices.first_added + sizes.cumsum(axis=0) - sizes + columns
        parts = [(owners, np.where(columns < sizes, rows, NO_ROW))]
        parts += _combined(readings, choices, len(columns))
        owners, rows = (np.concatenate(own) for own in zip(*parts, strict=True))
        order = owners.argsort(kind="stable")
        order = order[~self._are_repeats(owners[order], rows[order])]
        self.reading_of: Ids = owners[order]
        self.rows: Ids = rows[order]
        """For each path, the row of each of its choices, filled up with `NO_ROW`."""
        self.whole_of: Ids = np.where(order < len(self.whole), order, -1)
        self.name_of: Ids = self.by_path([own.name for own in readings])

    def __len__(self) -> int:
        return len(self.rows)

    def by_path(self, by_reading: Sequence[Any]) -> Any:
        return np.array(by_reading)[self.reading_of]

    def of_whole(self, by_whole_path: Sequence[Any], otherwise: Any) -> Any:
        return np.array([*by_whole_path, otherwise])[self.whole_of]

    def path(self, number: int) -> NamePath:
        rows = [row for row in self.rows[number].tolist() if row != NO_ROW]
        choices = tuple(map(self.choices.choice, rows))
        if (whole := self.whole_of.item(number)) >= 0:
            return self.whole[whole]._replace(choices=choices)
        return NamePath(self.readings[self.reading_of.item(number)].query.words, choices)

    @cached_property
    def word_keys(self) -> NDArray[np.object_]:
        """Filled up with empty strings."""
        return self.choices.keys[self.rows]

    @cached_property
    def keys(self) -> NDArray[np.object_]:
        keys: NDArray[np.object_] = self.word_keys.sum(axis=1)
        return keys

    @cached_property
    def word_scores(self) -> Floats:
        """The sum of its choices' scores."""
        scores = np.append(self.choices.scores, 0)
        return sum((scores[column] for column in self.rows.T), np.zeros(len(self)))

    def _are_repeats(self, owners: Ids, rows: Ids) -> NDArray[np.bool_]:
        """A known name may be among the combinations too."""
        has_both = np.array([bool(own.whole and own.places) for own in self.readings])
        chosen, are_repeats = np.flatnonzero(has_both[owners]), np.zeros(len(owners), bool)
        labels = zip(owners[chosen].tolist(), *self.choices.keys[rows[chosen].T], strict=True)
        are_repeats[chosen] = first_alike(labels) != np.arange(len(chosen))
        return are_repeats


class Paths(Sequence[NamePath]):
    """Some of a table's paths."""

    def __init__(self, table: PathTable, numbers: Ids) -> None:
        self._table, self._numbers = table, numbers
        self._made: dict[int, NamePath] = {}

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, place: int) -> NamePath: ...

    @overload
    def __getitem__(self, place: slice) -> "Paths": ...

    def __getitem__(self, place: int | slice) -> "NamePath | Paths":
        if isinstance(place, slice):
            return Paths(self._table, self._numbers[place])
        if place not in self._made:
            self._made[place] = self._table.path(self._numbers.item(place))
        return self._made[place]


def first_alike(labels: Iterator[object]) -> Ids:
    """For each, the position of the first that equals it."""
    first: dict[object, int] = {}
    return np.fromiter(map(first.setdefault, labels, count()), np.int64)


def _combined(
    readings: Sequence[NameUnderReading], choices: ChoiceTable, width: int
) -> Iterator[tuple[Ids, Ids]]:
    """The readings and the rows of the best combinations. A word that comes twice is alike."""
    by_pattern = defaultdict(list)
    for number, own in enumerate(readings):
        if places := [*map(choices.numbers.__getitem__, own.places)]:
            distinct = list(dict.fromkeys(places))
            by_pattern[tuple(map(distinct.index, places))].append((number, *distinct))
    best_first, scores = choices.best_first(), np.append(choices.scores, -np.inf)
    for pattern, group in by_pattern.items():
        owners, *by_place = np.array(group).T
        beams = _best_rows([best_first[own] for own in by_place], scores)
        is_path = (beams != NO_ROW).all(axis=2)
        rows = np.full((is_path.sum(), width), NO_ROW)
        rows[:, : len(pattern)] = beams[is_path][:, pattern]
        yield owners.repeat(is_path.sum(axis=1)), rows


def _best_rows(by_place: Sequence[Ids], scores: Floats) -> Ids:
    """A beam search for many names at once, giving rows by [name, rank, place]."""
    most, names = CANDIDATES.combinations, np.arange(len(by_place[0]))[:, None]
    beams = by_place[0][:, :most, None]
    totals = scores[beams[:, :, 0]]
    for rows in by_place[1:]:
        starts, ranks = _hopeful_pairs(beams.shape[1], rows.shape[1], most)
        grown = totals[:, starts] + scores[rows][:, ranks]
        best = (-grown).argsort(axis=1, kind="stable")[:, :most]
        last = rows[names, ranks[best]][:, :, None]
        beams, totals = np.append(beams[names, starts[best]], last, axis=2), grown[names, best]
    return beams


@cache
def _hopeful_pairs(starts: int, choices: int, most: int) -> Ids:
    """Both lists are sorted, so n * m - 1 pairs beat the n-th start with the m-th choice."""
    pairs = [(n, m) for n in range(starts) for m in range(min(choices, most // (n + 1)))]
    return np.array(pairs).T
