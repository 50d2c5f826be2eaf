"""Every pair of keys that a bundle or a glossary vouches for, to look up from either side."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from onoma.language.profile import TextPair
from onoma.language.vocabularies import name_grammar
from onoma.lexicon.arrays import Arrays, Strings
from onoma.rerank.resources import Resources

Partners = dict[str, dict[str, float]]
"""For each key, those in the other script that it is paired with, and how often."""

_GLOSSARY_VOTES = 1000.0


def known_pairs(resources: Resources, glossary: Iterable[TextPair]) -> tuple[Partners, Partners]:
    """By the source's keys, and by the target's."""
    by_source: Partners = defaultdict(dict)
    by_target: Partners = defaultdict(dict)
    key_of = cache(resources.target.key)
    for key, text, weight in _rows(resources, glossary):
        other, partners = key_of(text), by_source[key]
        partners[other] = by_target[other][key] = partners.get(other, 0.0) + weight
    return by_source, by_target


def _rows(resources: Resources, glossary: Iterable[TextPair]) -> Iterator[tuple[str, str, float]]:
    yield from ((resources.source.key(s), t, _GLOSSARY_VOTES) for s, t in glossary)
    yield from ((key, own, 1.0) for key, own in name_grammar(resources.target).surnames.items())
    # Straight from the stored rows, since a look-up for each key would double the start-up time.
    for table in filter(None, (resources.attested, resources.taught)):
        for key, rows in _stored(table.arrays):
            for row in rows.split(";"):
                yield key, row[: row.index(",")], float(row[row.rindex(",") + 1 :])
    if resources.established:
        for key, cells in _stored(resources.established.arrays):
            yield from ((key, text, 1.0) for text in cells.split("\t")[::2])


def _stored(arrays: Arrays) -> Iterator[TextPair]:
    keys, rows = Strings("keys", arrays), Strings("rows", arrays)
    return zip(*(own.take(np.arange(len(own))) for own in (keys, rows)), strict=True)
