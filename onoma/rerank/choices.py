"""The choices for all the words of a batch of names, as the rows of arrays."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from onoma.lexicon.arrays import Floats, Ids
from onoma.lexicon.lexicon import Lexicon, WordCounts
from onoma.rerank.pool import Choice, Word
from onoma.rerank.table_features import origin_lift

Place = Word | str
"""What stands at one place of a name: a word, or the spelling that a glossary fixes."""

NO_ROW = -1


class ChoiceTable:
    """Each place's own choices come first, and then those that only some whole name has."""

    def __init__(
        self,
        lexicon: Lexicon,
        by_place: Mapping[Place, Sequence[Choice]],
        added: Sequence[tuple[Word | None, Choice]],
    ) -> None:
        """An added choice comes with the word on whose scale it is scored, if any."""
        self._lexicon = lexicon
        self.numbers = {place: number for number, place in enumerate(by_place)}
        self.sizes = np.array([*map(len, by_place.values())], np.int64)
        choices = [choice for own in by_place.values() for choice in own]
        self.first_added = len(choices)
        choices += [choice for _, choice in added]
        owners = [-1 if word is None else self.numbers[word] for word, _ in added]
        self.owners: Ids = np.append(
            np.arange(len(by_place)).repeat(self.sizes), np.array(owners, np.int64)
        )
        """The number of each row's place, or -1."""
        self._options, scores, values, outsiders = zip(*choices, strict=True)
        self.scores: Floats = np.array(scores, float)
        self.values: Floats = np.concatenate(values).reshape(len(choices), -1)
        self.outsiders: NDArray[np.bool_] = np.array(outsiders, bool)
        self.keys = np.array([*[option.key for option in self._options], ""], object)
        """The last is that of `NO_ROW`."""

    def choice(self, row: int) -> Choice:
        is_outsider = self.outsiders.item(row)
        return Choice(self._options[row], self.scores.item(row), self.values[row], is_outsider)

    def best_first(self) -> Ids:
        """For each place, the rows of its own choices, filled up with `NO_ROW`."""
        owners = self.owners[: self.first_added]
        rows = np.full((len(self.sizes), self.sizes.max()), NO_ROW)
        ranks = np.arange(len(owners)) - (self.sizes.cumsum() - self.sizes)[owners]
        rows[owners, ranks] = np.lexsort((-self.scores[: self.first_added], owners))
        return rows

    @cached_property
    def entries(self) -> Ids:
        return np.array([option.entry for option in self._options], np.int64)

    @cached_property
    def counts(self) -> WordCounts:
        return self._lexicon.counts(self.entries)

    @cached_property
    def origin_lift(self) -> Floats:
        return origin_lift(self._lexicon, self.entries)
