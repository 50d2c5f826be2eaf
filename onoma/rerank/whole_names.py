"""Look a name up as a whole (Hermjakob and others 2008, section 5.1)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from onoma.lexicon.arrays import Ids
from onoma.lexicon.lexicon import Lexicon
from onoma.rerank.pool import Word
from onoma.rerank.resources import Resources
from onoma.rerank.words import Ranking

_HITS_KEPT = 4
_HITS_COSTED = 24
_SPELLINGS_CONSULTED = 3
# How much dearer than its words' own best spellings a known name may be, in rule cost.
_COST_MARGIN = 1.0
_MERGED_COST_MARGIN = 0.4
# What one unit of log count is worth in rule cost, and in edits.
_COUNT_IN_COST = 0.08
_COUNT_IN_EDITS = 0.7


class Hit(NamedTuple):
    words: tuple[Word, ...]
    """The source, in which two neighbours may have been merged into one word."""
    keys: tuple[str, ...]
    cost: float


class _Slot(NamedTuple):
    """A word of the source, and what might fill its place in a known name."""

    word: Word
    entries: Ids
    guesses: list[str]


def find_known_names(
    resources: Resources, lexicon: Lexicon, rankings: Sequence[Ranking]
) -> list[Hit]:
    slots = []
    for pool, choices, _ in rankings:
        guesses = [choice.option.key for choice in choices[:_SPELLINGS_CONSULTED]]
        guessed = lexicon.find(guesses)
        entries = np.sort(np.append(lexicon.look_up(pool.skeletons), guessed[guessed >= 0]))
        slots.append(_Slot(pool.word, entries[np.diff(entries, prepend=-1) > 0], guesses))
    hits = _cheapest(resources, lexicon, slots, _COST_MARGIN) if len(slots) <= 3 else []
    for i in range(len(slots) - 1):
        merged = _merged(resources, lexicon, *slots[i : i + 2])
        grouping = [*slots[:i], merged, *slots[i + 2 :]]
        hits += _cheapest(resources, lexicon, grouping, _MERGED_COST_MARGIN)
    return sorted(hits, key=lambda hit: hit.cost)[:_HITS_KEPT]


def _merged(resources: Resources, lexicon: Lexicon, left: _Slot, right: _Slot) -> _Slot:
    """Two source words that may be one in the target, as DiCaprio is."""
    letters, key = left.word.letters + right.word.letters, left.word.key + right.word.key
    guesses = [first + second for first, second in zip(left.guesses, right.guesses, strict=False)]
    entries = lexicon.look_up(resources.skeletons.of(key))
    return _Slot(left.word._replace(letters=letters, key=key), entries, guesses)


def _cheapest(
    resources: Resources, lexicon: Lexicon, slots: Sequence[_Slot], margin: float
) -> list[Hit]:
    if len(slots) == 1:
        names = slots[0].entries[:, None]
        counts = lexicon.log_counts(slots[0].entries)[:, :4].sum(axis=1)
    else:
        names = lexicon.names_among([slot.entries for slot in slots])
        counts = lexicon.name_log_counts(lexicon.find_names(names)).sum(axis=1)
    if not len(names):
        return []
    columns = [lexicon.keys.take(column) for column in names.T]
    edits = sum(
        cdist(slot.guesses, keys, scorer=Levenshtein.distance, dtype=np.int32).min(axis=0)
        for slot, keys in zip(slots, columns, strict=True)
    )
    rows = (edits - _COUNT_IN_EDITS * counts).argsort(kind="stable")[:_HITS_COSTED].tolist()
    excess = np.zeros(len(rows))
    for slot, keys in zip(slots, columns, strict=True):
        spellings = [keys[row] for row in rows] + slot.guesses
        costs = resources.rules.costs(slot.word.key, spellings, styles=False)
        excess += costs[: len(rows)] - costs[len(rows) :].min()
    words = tuple(slot.word for slot in slots)
    return [
        Hit(words, tuple(keys[row] for keys in columns), cost - _COUNT_IN_COST * counts[row])
        for row, cost in zip(rows, excess.tolist(), strict=True)
        if cost < margin
    ]
