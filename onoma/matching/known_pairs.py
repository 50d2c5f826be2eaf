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


class KnownPairs:
    """Each attribute has an entry for the source's keys, and one for the target's."""

    def __init__(self, resources: Resources, glossary: Iterable[TextPair]) -> None:
        self.partners: tuple[Partners, Partners] = (defaultdict(dict), defaultdict(dict))
        self.from_a_country = (defaultdict[str, float](float), defaultdict[str, float](float))
        """How many of a key's pairs have an origin: mostly those of the script's own people."""
        key_of, (by_source, by_target) = cache(resources.target.key), self.partners
        for key, text, cluster, weight in _rows(resources, glossary):
            other, partners = key_of(text), by_source[key]
            partners[other] = by_target[other][key] = partners.get(other, 0.0) + weight
            if cluster or not resources.clusters:
                self.from_a_country[0][key] += weight
                self.from_a_country[1][other] += weight


def _rows(
    resources: Resources, glossary: Iterable[TextPair]
) -> Iterator[tuple[str, str, str, float]]:
    """A source key, a target, an origin cluster and a count."""
    yield from ((resources.source.key(s), t, "", _GLOSSARY_VOTES) for s, t in glossary)
    surnames = name_grammar(resources.target).surnames
    yield from ((key, own, "", 1.0) for key, own in surnames.items())
    # Straight from the stored rows, since a look-up for each key would double the start-up time.
    for table in filter(None, (resources.attested, resources.taught)):
        for key, rows in _stored(table.arrays):
            for row in rows.split(";"):
                text, cluster, *_, count = row.split(",")
                yield key, text, cluster, float(count)
    if resources.established:
        for key, cells in _stored(resources.established.arrays):
            yield from ((key, text, "", 1.0) for text in cells.split("\t")[::2])


def _stored(arrays: Arrays) -> Iterator[TextPair]:
    keys, rows = Strings("keys", arrays), Strings("rows", arrays)
    return zip(*(own.take(np.arange(len(own))) for own in (keys, rows)), strict=True)
