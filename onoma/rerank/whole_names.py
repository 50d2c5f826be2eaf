"""Look a name up as a whole (Hermjakob and others 2008, section 5.1)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from onoma.lexicon.arrays import Ids
from onoma.lexicon.lexicon import Lexicon
from onoma.rerank.pool import Word
from onoma.rerank.resources import Resources
from onoma.rerank.words import Ranking

_HITS_KEPT = 4
# How much dearer than its words' own best spellings a known name may be, in rule cost.
_COST_MARGIN = 1.0
_MERGED_COST_MARGIN = 0.4
_COUNT_WORTH = 0.08


class Hit(NamedTuple):
    words: tuple[Word, ...]
    """The source, in which two neighbours may have been merged into one word."""
    keys: tuple[str, ...]
    cost: float


def find_known_names(
    resources: Resources, lexicon: Lexicon, rankings: Sequence[Ranking]
) -> list[Hit]:
    words = [ranking.pool.word for ranking in rankings]
    own_cost = sum(
        resources.rules.costs(word.key, [choice.option.key for choice in ranking.choices[:3]]).min()
        for word, ranking in zip(words, rankings, strict=True)
    )
    entries = {
        ranking.pool.word: np.union1d(
            lexicon.look_up(ranking.pool.skeletons),
            np.maximum(lexicon.find(choice.option.key for choice in ranking.choices[:5]), 0),
        )
        for ranking in rankings
    }
    hits = []
    for grouping in _groupings(words):
        choices = [
            entries[word] if word in entries else lexicon.look_up(resources.skeletons.of(word.key))
            for word in grouping
        ]
        margin = _COST_MARGIN if len(grouping) == len(words) else _MERGED_COST_MARGIN
        hits += _cheapest(resources, lexicon, grouping, choices, own_cost + margin)
    return sorted(hits, key=lambda hit: hit.cost)[:_HITS_KEPT]


def _groupings(words: Sequence[Word]) -> Iterator[tuple[Word, ...]]:
    if len(words) <= 3:
        yield tuple(words)
    for i in range(len(words) - 1 if len(words) <= 4 else 0):
        left, right = words[i : i + 2]
        merged = left._replace(letters=left.letters + right.letters, key=left.key + right.key)
        yield (*words[:i], merged, *words[i + 2 :])


def _cheapest(
    resources: Resources,
    lexicon: Lexicon,
    words: tuple[Word, ...],
    choices: list[Ids],
    limit: float,
) -> list[Hit]:
    if len(words) == 1:
        names = choices[0][:, None]
        counts = lexicon.log_counts(choices[0])[:, :4]
    else:
        names = lexicon.names_among(choices)
        counts = lexicon.name_log_counts(lexicon.find_names(names))
    costs = np.zeros(len(names))
    # The word with the fewest choices goes first: it rules out the most for the least work.
    for position in sorted(range(len(words)), key=lambda position: -len(words[position].key)):
        distinct, rows = np.unique(names[:, position], return_inverse=True)
        costs += resources.rules.costs(words[position].key, lexicon.keys.take(distinct))[rows]
        names, counts, costs = names[costs < limit], counts[costs < limit], costs[costs < limit]
    costs -= _COUNT_WORTH * counts.sum(axis=1)
    return [
        Hit(words, tuple(lexicon.keys.take(names[row])), float(costs[row]))
        for row in costs.argsort(kind="stable")[:_HITS_KEPT]
    ]
