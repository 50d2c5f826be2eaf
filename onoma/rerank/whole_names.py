"""Look a name up as a whole (Hermjakob and others 2008, section 5.1)."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from operator import getitem
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from onoma.language.parts import GIVEN
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon.arrays import Floats, Ids, without_repeats
from onoma.lexicon.lexicon import Lexicon, pack_names, unpack_names
from onoma.rerank.name_features import NamePath
from onoma.rerank.pool import Ranking, Word
from onoma.rerank.resources import KnownNames, Resources
from onoma.rerank.settings import (
    KNOWN_NAMES,
)


class Hit(NamedTuple):
    words: tuple[Word, ...]
    """The source, in which two neighbours may have been merged into one word."""
    keys: tuple[str, ...]
    cost: float


class _WordInName(NamedTuple):
    """A word of the source, and what might fill its place in a known name."""

    word: Word
    entries: Ids
    guesses: list[str]
    behind: Mapping[str, float]
    """How far each of the word's own choices is behind its first, as a cost."""
    anchors: Ids
    """The entries of its first choices, which are sought beside any word at all."""


class _Shortlist(NamedTuple):
    """Known names that may spell one grouping of a name's words."""

    slots: Sequence[_WordInName]
    keys: list[list[str]]
    """By slot, then by known name."""
    counts: Floats
    margin: float


def find_known_names(
    resources: Resources,
    lexicon: Lexicon,
    names: Sequence[Sequence[Ranking]],
    may_merge: Sequence[bool],
) -> list[list[Hit]]:
    """For each name, given as the rankings of its words, the best fits in the whole index."""
    distinct = {ranking.pool.word: ranking for name in names for ranking in name}
    settings = resources.search.known_names
    slots = {word: _slot(lexicon, ranking, settings) for word, ranking in distinct.items()}
    shortlists = [
        [
            shortlist
            for grouping in _groupings(
                resources, lexicon, [slots[r.pool.word] for r in name], merge
            )
            if (shortlist := _shortlist(lexicon, *grouping, settings.costed))
        ]
        for name, merge in zip(names, may_merge, strict=True)
    ]
    comparisons = [
        (slot.word.key, [*dict.fromkeys(keys), *slot.guesses])
        for own in shortlists
        for shortlist in own
        for slot, keys in zip(shortlist.slots, shortlist.keys, strict=True)
    ]
    costs = iter(resources.rules.costs_of(comparisons, styles=False).tolist())
    limit = resources.rules.limit
    hits = ([hit for each in own for hit in _hits(each, costs, limit)] for own in shortlists)
    return [_cheapest(own, settings) for own in hits]


def _cheapest(hits: list[Hit], settings: KnownNames) -> list[Hit]:
    kept = sorted(hits, key=lambda hit: hit.cost)[: settings.kept]
    return [hit for hit in kept if hit.cost < kept[0].cost + (settings.behind_best or np.inf)]


def known_among_choices(
    lexicon: Lexicon, names: Sequence[Sequence[Ranking]]
) -> Iterator[list[NamePath]]:
    """The quick way: for each name, the known names that its words' own choices make."""
    for name in names:
        listed = [
            {entry: c for c in ranking.choices if (entry := c.option.entry) not in (None, -1)}
            for ranking in name
        ]
        found = lexicon.names_among([np.array(sorted(own), np.int64) for own in listed])
        words = tuple(ranking.pool.word for ranking in name)
        yield [
            NamePath(words, tuple(map(getitem, listed, entries)), looked_up=True)
            for entries in found.tolist()
        ]


def _slot(lexicon: Lexicon, ranking: Ranking, settings: KnownNames) -> _WordInName:
    word = ranking.pool.word
    guesses = [choice.option.key for choice in ranking.choices[: KNOWN_NAMES.spellings_consulted]]
    trusted, best = ranking.choices * settings.trust_ranking, ranking.choices[0].score
    behind = {
        choice.option.key: KNOWN_NAMES.cost_of_log_odds * (best - choice.score)
        for choice in trusted
    }
    guessed = lexicon.find(behind or guesses)
    # A Chinese or Korean syllable has few spellings, so words that only sound alike are left out.
    alike = lexicon.look_up(() if word.role else ranking.pool.skeletons)
    entries = without_repeats(np.sort(np.append(alike, guessed[guessed >= 0]), kind="stable"))
    leading = ranking.choices[: settings.anchors * (word.nativeness <= 0)]
    anchors = lexicon.find(choice.option.key for choice in leading)
    return _WordInName(word, entries, guesses, behind, anchors[anchors >= 0])


def _groupings(
    resources: Resources, lexicon: Lexicon, slots: list[_WordInName], may_merge: bool
) -> Iterator[tuple[list[_WordInName], float]]:
    settings = resources.search.known_names
    yield slots, settings.margin
    if settings.reorders and may_merge and len(slots) == 2 and not slots[0].word.role:
        yield (
            [_without_anchors(slot) for slot in slots[::-1]],
            settings.margin * KNOWN_NAMES.rearranged_margin,
        )
    particles = vocabularies_of(resources.source).particles
    for i in range(len(slots) - 1 if may_merge else 0):
        # Ben Ali may be Benali, but two of a native name's own words are never one.
        word = slots[i].word
        if word.nativeness <= 0 or word.key in particles or word.role == GIVEN:
            merged = _merged(resources, lexicon, *slots[i : i + 2])
            grouping = [*map(_without_anchors, (*slots[:i], merged, *slots[i + 2 :]))]
            yield grouping, settings.margin * KNOWN_NAMES.rearranged_margin


def _without_anchors(slot: _WordInName) -> _WordInName:
    return slot._replace(anchors=slot.anchors[:0])


def _merged(
    resources: Resources, lexicon: Lexicon, left: _WordInName, right: _WordInName
) -> _WordInName:
    """Two source words that may be one in the target, as DiCaprio is."""
    letters, key = left.word.letters + right.word.letters, left.word.key + right.word.key
    guesses = [first + second for first, second in zip(left.guesses, right.guesses, strict=False)]
    if left.word.role:
        joined = lexicon.find(map("".join, product(left.guesses, right.guesses)))
        entries = np.unique(joined[joined >= 0])
    else:
        entries = lexicon.look_up(resources.skeletons.of(key))
    return _WordInName(
        left.word._replace(letters=letters, key=key), entries, guesses, {}, entries[:0]
    )


def _shortlist(
    lexicon: Lexicon, slots: Sequence[_WordInName], margin: float, most: int
) -> _Shortlist | None:
    if len(slots) == 1:
        names = slots[0].entries[:, None]
        counts = lexicon.log_counts(slots[0].entries)[:, :4] @ (1, 1, 1, KNOWN_NAMES.other_counts)
    else:
        names = lexicon.names_among([slot.entries for slot in slots])
        # A word may be far from its sound, as Ghosn is, and then only its neighbour leads to it.
        if len(slots) == 2 and any(len(slot.anchors) for slot in slots):
            anchored = lexicon.pairs_with(*(slot.anchors for slot in slots))
            names = unpack_names(np.unique(pack_names(np.concatenate([names, anchored]))))[:, :2]
        counts = lexicon.name_log_counts(lexicon.find_names(names)) @ (
            1,
            1,
            KNOWN_NAMES.other_counts,
        )
    if not len(names):
        return None
    if len(names) > KNOWN_NAMES.compared * most:
        unlike = sum(
            np.min([lexicon.keys.differences(column, g) for g in slot.guesses[:2]], axis=0)
            for slot, column in zip(slots, names.T, strict=True)
        )
        near = (unlike - 2 * KNOWN_NAMES.count_in_edits * counts).argsort(kind="stable")[
            : KNOWN_NAMES.compared * most
        ]
        names, counts = names[near], counts[near]
    columns = [lexicon.keys.take(column) for column in names.T]
    edits = sum(
        cdist(slot.guesses, keys, scorer=Levenshtein.distance, dtype=np.int32).min(axis=0)
        for slot, keys in zip(slots, columns, strict=True)
    )
    rows = (edits - KNOWN_NAMES.count_in_edits * counts).argsort(kind="stable")[:most].tolist()
    return _Shortlist(
        slots, [[keys[row] for row in rows] for keys in columns], counts[rows], margin
    )


def _hits(shortlist: _Shortlist, costs: Iterator[float], limit: float) -> Iterator[Hit]:
    """`costs` gives, for each slot, those of its distinct keys and then those of its guesses."""
    slots, keys, counts, margin = shortlist
    excess = np.zeros(len(counts))
    for slot, column in zip(slots, keys, strict=True):
        cost_of = dict(zip(dict.fromkeys(column), costs, strict=False))
        # The rules give up at their limit, so two costs there are not known to be alike.
        cost_of |= {k: np.inf for k, c in cost_of.items() if c >= limit and k not in slot.guesses}
        own = min(islice(costs, len(slot.guesses)))
        excess += [min(cost_of[key] - own, slot.behind.get(key, np.inf)) for key in column]
    words = tuple(slot.word for slot in slots)
    for row in np.flatnonzero(excess < margin).tolist():
        cost = excess[row] - KNOWN_NAMES.count_in_cost * counts[row]
        yield Hit(words, tuple(column[row] for column in keys), cost)
