"""Look a name up as a whole (Hermjakob and others 2008, section 5.1)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from operator import getitem
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from onoma.language.parts import GIVEN
from onoma.language.vocabularies import vocabularies_of
from onoma.lexicon.arrays import Floats, Ids, without_repeats
from onoma.lexicon.lexicon import Lexicon, WordCounts
from onoma.lexicon.name_index import WordSet
from onoma.rerank.paths import NamePath
from onoma.rerank.pool import Ranking, Word
from onoma.rerank.readings import Query
from onoma.rerank.recent import Recent
from onoma.rerank.resources import KnownNames, Resources
from onoma.rerank.settings import KNOWN_NAMES
from onoma.rerank.words import WordRanker

# What may fill a word's place takes several times the memory of its ranking.
_RANKINGS_TO_SLOTS = 3


class _Hit(NamedTuple):
    words: tuple[Word, ...]
    """The source, in which two neighbours may have been merged into one word."""
    keys: tuple[str, ...]
    cost: float


@dataclass(frozen=True, slots=True)
class _WordInName:
    """A word of the source, and what might fill its place in a known name."""

    word: Word
    entries: WordSet
    guesses: list[str]
    behind: Mapping[str, float]
    """How far each of the word's own choices and guesses is behind the best, as a cost."""
    anchors: Ids
    """The entries of its first choices, which are sought beside any word at all."""
    costs: dict[str, float] = field(default_factory=dict)
    """The rule costs that have been needed so far."""


class _Shortlist(NamedTuple):
    """Known names that may spell one grouping of a name's words."""

    slots: Sequence[_WordInName]
    keys: list[list[str]]
    """By slot, then by known name."""
    counts: Floats
    margin: float


class KnownNameFinder:
    def __init__(self, words: WordRanker) -> None:
        self._words, resources = words, words.resources
        searched = (resources.lexicon if words.plan.searches_names else None, resources.preferred)
        self._indexes = [
            (lexicon, Recent[Word, _WordInName]())
            for lexicon in searched
            if lexicon is not None and len(lexicon.keys)
        ]

    def paths(
        self, queries: Sequence[Query], rankings: Mapping[Word, Ranking]
    ) -> list[list[NamePath]]:
        """For each query, the listed names that may be meant."""
        plan, known = self._words.plan, [list[NamePath]() for _ in queries]
        sought = [
            (query, paths)
            for query, paths in zip(queries, known, strict=True)
            if plan.uses_names
            and 2 <= len(query.name) <= 4
            and not any(unit.fixed for unit in query.name)
        ]
        names = [[rankings[word] for word in query.words] for query, _ in sought]
        may_merge = [_may_merge(query) for query, _ in sought]
        hits: list[list[_Hit]] = [[] for _ in sought]
        for index in self._indexes if sought else ():
            for own, more in zip(hits, self._hits(*index, names, may_merge), strict=True):
                own += more
        for (query, paths), found in zip(sought, self._scored(hits), strict=True):
            paths += [_in_query(path, query) for path in found]
        for (query, paths), name in zip(sought, () if plan.searches_names else names, strict=False):
            paths += _among_choices(self._words.resources.lexicon, query.words, name)
        return known

    def _hits(
        self,
        lexicon: Lexicon,
        recent: Recent[Word, _WordInName],
        names: Sequence[Sequence[Ranking]],
        may_merge: Sequence[bool],
    ) -> list[list[_Hit]]:
        """For each name, given as the rankings of its words, the best fits in the whole index."""
        resources = self._words.resources
        settings, limit = resources.search.known_names, resources.rules.limit
        distinct = {ranking.pool.word: ranking for name in names for ranking in name}
        slots = recent.among(distinct)
        slots |= {w: _slot(lexicon, own, settings) for w, own in distinct.items() if w not in slots}
        recent.keep(slots.items(), self._words.cache_size // _RANKINGS_TO_SLOTS)
        by_name = ([slots[ranking.pool.word] for ranking in name] for name in names)
        shortlists = [
            [
                shortlist
                for grouping, share in _groupings(resources, lexicon, own, merge)
                if (shortlist := _shortlist(lexicon, grouping, settings, share))
            ]
            for own, merge in zip(by_name, may_merge, strict=True)
        ]
        _add_costs(resources, [each for own in shortlists for each in own])
        hits = (
            [hit for each in own for hit in _affordable(each, limit, settings.kept)]
            for own in shortlists
        )
        return [own and _cheapest(own, settings) for own in hits]

    def _scored(self, hits: Sequence[list[_Hit]]) -> list[list[NamePath]]:
        # Asked for name by name, so that no answer depends on the rest of the batch.
        wanted: dict[tuple[int, Word], list[str]] = defaultdict(list)
        for number, found in enumerate(hits):
            for hit in found:
                for word, key in zip(hit.words, hit.keys, strict=True):
                    wanted[number, word].append(key)
        rankings = self._words.rank(word for _, word in wanted)
        requests = [(rankings[word], keys) for (_, word), keys in wanted.items()]
        choices = dict(zip(wanted, self._words.score_more(requests, "known name"), strict=True))

        def paths(number: int, found: list[_Hit]) -> Iterator[NamePath]:
            for words, keys, _ in found:
                own = [choices[number, w].get(key) for w, key in zip(words, keys, strict=True)]
                # A word has no choice where the known name's does not cover it.
                if all(own):
                    yield NamePath(words, tuple(filter(None, own)), looked_up=True)

        return [list(paths(number, found)) if found else [] for number, found in enumerate(hits)]


def _may_merge(query: Query) -> bool:
    """A long name that is likelier a native's is not regrouped to make a foreigner's."""
    if len(query.name) > 2 and query.words[0].nativeness < 0 and query.native_chance > 0.5:
        return False
    # A hyphen that the user wrote is kept, so the words beside it stay apart.
    return all(unit.separator == " " for unit in query.name[1:])


def _in_query(path: NamePath, query: Query) -> NamePath:
    """Its words were looked up as they were ranked, which may be without their origins."""
    words = tuple([word.under(query.words[0].origins) for word in path.words])
    return NamePath(words, path.choices, True, words != query.words and words[::-1] == query.words)


def _cheapest(hits: list[_Hit], settings: KnownNames) -> list[_Hit]:
    kept = sorted(hits, key=lambda hit: hit.cost)[: settings.kept]
    return [hit for hit in kept if hit.cost < kept[0].cost + (settings.behind_best or np.inf)]


def _among_choices(
    lexicon: Lexicon, words: tuple[Word, ...], name: Sequence[Ranking]
) -> list[NamePath]:
    """The quick way: the known names that the words' own choices make."""
    listed = [
        {entry: c for c in ranking.choices if (entry := c.option.entry) not in (None, -1)}
        for ranking in name
    ]
    found = lexicon.names_among([WordSet(np.array(sorted(own), np.int64)) for own in listed])
    return [
        NamePath(words, tuple(map(getitem, listed, entries)), looked_up=True)
        for entries in (lexicon.words_of(found).tolist() if len(found) else ())
    ]


def _slot(lexicon: Lexicon, ranking: Ranking, settings: KnownNames) -> _WordInName:
    word = ranking.pool.word
    guesses = [choice.option.key for choice in ranking.choices[: KNOWN_NAMES.spellings_consulted]]
    behind = _behind_the_best(ranking) if settings.trust_ranking else {}
    guessed = lexicon.find(behind or guesses)
    # A Chinese or Korean syllable has few spellings, so words that only sound alike are left out.
    alike = lexicon.look_up(() if word.role else ranking.pool.skeletons)
    entries = without_repeats(np.sort(np.append(alike, guessed[guessed >= 0]), kind="stable"))
    leading = ranking.choices[: settings.anchors * (word.nativeness <= 0)]
    anchors = lexicon.find(choice.option.key for choice in leading)
    return _WordInName(word, lexicon.shared_set(entries), guesses, behind, anchors[anchors >= 0])


def _behind_the_best(ranking: Ranking) -> dict[str, float]:
    # The network's guess may have no place in the ranking, where the rules fit it badly: Michael.
    log_odds = {key: -score for key, score in ranking.pool.guesses.items()}
    log_odds |= {own.option.key: ranking.choices[0].score - own.score for own in ranking.choices}
    return {key: KNOWN_NAMES.cost_of_log_odds * own for key, own in log_odds.items()}


def _groupings(
    resources: Resources, lexicon: Lexicon, slots: list[_WordInName], may_merge: bool
) -> Iterator[tuple[list[_WordInName], float]]:
    """Each with its share of the usual margin, and of the names that get a rule cost."""
    yield slots, 1
    may_swap = resources.search.known_names.reorders and may_merge and not slots[0].word.role
    if may_swap and len(slots) == 2:
        yield [_without_anchors(slot) for slot in slots[::-1]], KNOWN_NAMES.rearranged_margin
    particles = vocabularies_of(resources.source).particles
    for i in range(len(slots) - 1 if may_merge else 0):
        # Ben Ali may be Benali, but two of a native name's own words are never one.
        word = slots[i].word
        if word.nativeness <= 0 or word.key in particles or word.role == GIVEN:
            merged = _merged(resources, lexicon, *slots[i : i + 2])
            grouping = [*map(_without_anchors, (*slots[:i], merged, *slots[i + 2 :]))]
            yield grouping, KNOWN_NAMES.rearranged_margin


def _without_anchors(slot: _WordInName) -> _WordInName:
    return replace(slot, anchors=slot.anchors[:0]) if len(slot.anchors) else slot


def _merged(
    resources: Resources, lexicon: Lexicon, left: _WordInName, right: _WordInName
) -> _WordInName:
    """Two source words that may be one in the target, as DiCaprio is."""
    letters, key = left.word.letters + right.word.letters, left.word.key + right.word.key
    guesses = [first + second for first, second in zip(left.guesses, right.guesses, strict=False)]
    if left.word.role:
        joined = lexicon.find(map("".join, product(left.guesses, right.guesses)))
        entries = without_repeats(np.sort(joined[joined >= 0]))
    else:
        entries = lexicon.look_up(resources.skeletons.of(key))
    word = Word(letters, key, *left.word[2:])
    return _WordInName(word, WordSet(entries), guesses, {}, entries[:0])


def _shortlist(
    lexicon: Lexicon, slots: Sequence[_WordInName], settings: KnownNames, share: float
) -> _Shortlist | None:
    margin, most = share * settings.margin, math.ceil(share * settings.costed)
    if len(slots) == 1:
        names = slots[0].entries.words[:, None].astype(np.int64)
        counts = lexicon.measured(_weight_as_a_whole_name, names[:, 0])
    else:
        found = lexicon.names_among([slot.entries for slot in slots])
        # A word may be far from its sound, as Ghosn is, and then only its neighbour leads to it.
        if len(slots) == 2 and any(len(slot.anchors) for slot in slots):
            anchored = lexicon.pairs_with(*(slot.anchors for slot in slots))
            found = without_repeats(np.sort(np.append(found, anchored)))
        if not len(found):
            return None
        names = lexicon.words_of(found)[:, : len(slots)]
        counts = lexicon.name_log_counts(found) @ (1, 1, KNOWN_NAMES.other_counts)
    if len(names) > KNOWN_NAMES.compared * most:
        unlike = sum(
            lexicon.keys.differences(column, *slot.guesses[:2])
            for slot, column in zip(slots, names.T, strict=True)
        )
        near = (unlike - 2 * KNOWN_NAMES.count_in_edits * counts).argsort(kind="stable")[
            : KNOWN_NAMES.compared * most
        ]
        names, counts = names[near], counts[near]
    columns = [lexicon.keys.take(column) for column in names.T]
    if len(names) <= most:
        return _Shortlist(slots, columns, counts, margin) if len(names) else None
    edits = sum(
        cdist(slot.guesses, keys, scorer=Levenshtein.distance, dtype=np.int32).min(axis=0)
        for slot, keys in zip(slots, columns, strict=True)
    )
    rows = (edits - KNOWN_NAMES.count_in_edits * counts).argsort(kind="stable")[:most].tolist()
    return _Shortlist(
        slots, [[keys[row] for row in rows] for keys in columns], counts[rows], margin
    )


def _weight_as_a_whole_name(counts: WordCounts) -> Floats:
    return counts.people + counts.notable + counts.pairs + KNOWN_NAMES.other_counts * counts.places


def _add_costs(resources: Resources, shortlists: Sequence[_Shortlist]) -> None:
    missing: dict[int, tuple[_WordInName, dict[str, None]]] = {}
    for slots, keys, *_ in shortlists:
        for slot, column in zip(slots, keys, strict=True):
            if new := [key for key in (*column, *slot.guesses) if key not in slot.costs]:
                missing.setdefault(id(slot.costs), (slot, {}))[1].update(dict.fromkeys(new))
    comparisons = [(slot.word.key, [*keys]) for slot, keys in missing.values()]
    costs = iter(resources.rules.costs_of(comparisons, styles=False).tolist())
    for slot, new_keys in missing.values():
        slot.costs.update(zip(new_keys, costs, strict=False))


def _affordable(shortlist: _Shortlist, limit: float, most: int) -> Iterator[_Hit]:
    slots, keys, counts, margin = shortlist
    excess = np.zeros(len(counts))
    for slot, column in zip(slots, keys, strict=True):
        own = min(map(slot.costs.__getitem__, slot.guesses))
        # The rules give up at their limit, so two costs there are not known to be alike.
        above = [
            cost - own if (cost := slot.costs[key]) < limit or key in slot.guesses else np.inf
            for key in column
        ]
        behind = [slot.behind.get(key, np.inf) for key in column] if slot.behind else np.inf
        excess += np.minimum(above, behind)
    words = tuple([slot.word for slot in slots])
    rows, costs = np.flatnonzero(excess < margin), excess - KNOWN_NAMES.count_in_cost * counts
    for row in rows[costs[rows].argsort(kind="stable")[:most]].tolist():
        yield _Hit(words, tuple([column[row] for column in keys]), costs.item(row))
