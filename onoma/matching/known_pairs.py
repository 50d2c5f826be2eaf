"""Every pair of keys that a bundle or a glossary has, to look up from either side."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from onoma.language.profile import TextPair
from onoma.language.vocabularies import name_grammar
from onoma.lexicon.arrays import Ids, Strings
from onoma.rerank.resources import Resources

GLOSSARY_VOTES = 1000.0
"""A glossary's entry counts as this many attested pairs."""
_CACHED = 50_000
# The spellings in the stored rows of attested pairs, and in those of established names.
_ATTESTED, _ESTABLISHED = re.compile(r"([^,;\n]*),[^;\n]*"), re.compile(r"([^\t\n]+)\t[^\t\n]+")


class Partners(NamedTuple):
    counts: Mapping[str, float]
    """The keys in the other script that a key is paired with, and how often."""
    from_a_country: float
    """How many of those pairs have an origin: mostly those of the script's own people."""


class _Pair(NamedTuple):
    source: str
    target: str
    weight: float
    has_origin: bool


class KnownPairs:
    def __init__(self, resources: Resources, glossary: Iterable[TextPair]) -> None:
        self._resources, source, target = resources, resources.source, resources.target
        self._attested = [table for table in (resources.attested, resources.taught) if table]
        surnames = name_grammar(target).surnames.items()
        self._given: dict[str, list[_Pair]] = defaultdict(list)
        self._given_sources: dict[str, list[str]] = defaultdict(list)
        for key, text, count in (
            *((source.key(own), text, GLOSSARY_VOTES) for own, text in glossary),
            *((key, text, 1.0) for key, text in surnames),
        ):
            self._given[key].append(_Pair(key, target.key(text), count, False))
            self._given_sources[target.key(text)].append(key)
        self.of_source = lru_cache(_CACHED)(self._of_source)
        self.of_target = lru_cache(_CACHED)(self._of_target)
        self._pairs = lru_cache(_CACHED)(self._pairs_of)

    def sources(self) -> Iterator[str]:
        keys = (key for keys, _, _ in self._stored for key in keys.joined().split("\n")[:-1])
        return iter(dict.fromkeys([*self._given, *keys]))

    def _of_source(self, key: str) -> Partners:
        return self._summed([(pair.target, pair) for pair in self._pairs(key)])

    def _of_target(self, key: str) -> Partners:
        sources = list(self._given_sources.get(key, ()))
        for (keys, _, _), (hashes, rows) in zip(self._stored, self._by_target, strict=True):
            first, last = (hashes.searchsorted(hash(key), side) for side in ("left", "right"))
            sources += [keys[row] for row in rows[first:last].tolist()]
        pairs = (pair for source in dict.fromkeys(sources) for pair in self._pairs(source))
        return self._summed([(pair.source, pair) for pair in pairs if pair.target == key])

    def _summed(self, pairs: list[tuple[str, _Pair]]) -> Partners:
        counts: dict[str, float] = {}
        for key, pair in pairs:
            counts[key] = counts.get(key, 0.0) + pair.weight
        has_origins = bool(self._resources.clusters)
        return Partners(counts, sum(p.weight for _, p in pairs if p.has_origin or not has_origins))

    def _pairs_of(self, key: str) -> list[_Pair]:
        places, key_of = self._resources.established, self._resources.target.key
        rows = (row for table in self._attested for row in table.of(key))
        return [
            *self._given.get(key, ()),
            *(_Pair(key, key_of(row.target), row.weight, bool(row.cluster)) for row in rows),
            *(
                _Pair(key, key_of(own.text), 1.0, False)
                for own in (places.of(key) if places else ())
            ),
        ]

    @cached_property
    def _stored(self) -> list[tuple[Strings, Strings, re.Pattern[str]]]:
        tables = [(table.arrays, _ATTESTED) for table in self._attested]
        tables += [(own.arrays, _ESTABLISHED) for own in [self._resources.established] if own]
        return [(Strings("keys", own), Strings("rows", own), spelling) for own, spelling in tables]

    @cached_property
    def _by_target(self) -> list[tuple[Ids, Ids]]:
        """For each table, the hashes of its targets' keys in order, and the row of each.

        A dictionary of them all would take seconds to make, and a hundred megabytes.
        """
        indexes = []
        for _, rows, spelling in self._stored:
            texts = [*map(spelling.findall, rows.joined().split("\n")[:-1])]
            keys = self._resources.target.keys([text for own in texts for text in own])
            hashes = np.fromiter(map(hash, keys), np.int64, len(keys))
            order = hashes.argsort(kind="stable")
            indexes.append((hashes[order], np.arange(len(texts)).repeat([*map(len, texts)])[order]))
        return indexes
