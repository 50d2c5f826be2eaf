"""Hold ordinary names out of training, to tune on.

Dev files hold notable people, whose names the lexicon lists. Users' lists are mostly the
language's own people, with rare family names that no table has.
"""

import zlib
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from onoma.data.database import NamesDatabase, WordPair
from onoma.files.pairs import NamePair

# A name that was seen more often than this is worth more in training.
_MOST_SIGHTINGS = 2.0
_MOST_HELD_OUT_SHARE = 0.15
_MOST_FROM_ONE_COUNTRY = 0.15
_SHORTEST = 3
_WORDS_FOR_A_WHOLE_NAME = 2


def hold_out_ordinary(
    database: NamesDatabase, natives: Collection[str], count: int, seed: int
) -> tuple[NamesDatabase, NamesDatabase]:
    """The database without some rare words of these countries, and those words with their names."""
    key = database.source.key
    by_key: dict[str, list[WordPair]] = defaultdict(list)
    for word in database.words:
        by_key[key(word.source)].append(word)
    rare = [
        source
        for source, words in by_key.items()
        if len(source) >= _SHORTEST
        and all(word.country in natives for word in words)
        and sum(word.weight for word in words) <= _MOST_SIGHTINGS
    ]
    rare.sort(key=lambda source: zlib.crc32(f"{seed}{source}".encode()))
    count, taken = min(count, int(len(rare) * _MOST_HELD_OUT_SHARE)), Counter[str]()
    quota = count * max(_MOST_FROM_ONE_COUNTRY, 1 / max(1, len(natives)))
    held: set[str] = set()
    for source in rare:
        country = by_key[source][0].country
        if len(held) < count and taken[country] < quota:
            taken[country] += 1
            held.add(source)
    words = [key(word.source) in held for word in database.words]
    names = [
        not held.isdisjoint(map(key, (name.source, *database.source.units(name.source))))
        for name in database.names
    ]
    kept, held_out = (
        replace(
            database,
            words=[w for w, is_held in zip(database.words, words, strict=True) if is_held == part],
            names=[n for n, is_held in zip(database.names, names, strict=True) if is_held == part],
        )
        for part in (False, True)
    )
    return kept, held_out


def ordinary_names(held_out: NamesDatabase) -> list[NamePair]:
    """Each word alone with all its spellings, and some of the whole names that they stood in."""
    by_key: dict[str, list[WordPair]] = defaultdict(list)
    for word in held_out.words:
        by_key[held_out.source.key(word.source)].append(word)
    alone = [
        NamePair(
            words[0].source, tuple(dict.fromkeys(w.target for w in words)), 1, words[0].country
        )
        for words in by_key.values()
    ]
    whole = [
        NamePair(name.source, (name.target,), 1, name.country)
        for name in held_out.names
        if len(held_out.source.units(name.source)) > 1
    ]
    return alone + whole[::_WORDS_FOR_A_WHOLE_NAME]
