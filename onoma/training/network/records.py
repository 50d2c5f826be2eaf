"""The word pairs that the network learns from, and the vocabulary that covers them."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from onoma.data.database import NamesDatabase
from onoma.files.pairs import read_pairs
from onoma.neural.vocabulary import ANY_ORIGIN, ASIDE, NATIVE, Vocabulary

# The share of native names whose origin token says just "native", and not which country.
_ONLY_NATIVE = 0.6
_MOST_FROM_ONE_COUNTRY = 0.08
_LARGE_SCRIPT = 2000
_FEWEST_SIGHTINGS = 8
_MOST_STREAMED_FOR_VOCABULARY = 1_000_000


class Record(NamedTuple):
    source: str
    target: str
    folded: str = ""
    reading: str = ""
    weight: float = 1.0
    origins: Mapping[str, float] = {ANY_ORIGIN: 1.0}
    """The share of each origin token, on any scale."""


def word_records(database: NamesDatabase, natives: Collection[str] = ()) -> list[Record]:
    """One record for each distinct pair, with its weight and the shares of its origins."""
    weights: dict[tuple[str, str, str, str], float] = defaultdict(float)
    origins: dict[tuple[str, str, str, str], dict[str, float]] = defaultdict(dict)
    only_native = _only_native(database, natives)
    for word in database.words:
        pair = (word.source, word.target, word.folded, word.reading)
        weights[pair] += word.weight
        if word.folded == ASIDE:
            origins[pair][ASIDE] = 1
            continue
        for country, share in word.origins.items():
            cluster = database.clusters.get(country, ANY_ORIGIN)
            vague = only_native.get(country, 0)
            for token, part in ((cluster, 1 - vague), (NATIVE, vague)):
                if part:
                    origins[pair][token] = origins[pair].get(token, 0) + part * share * word.weight
    return [
        Record(*pair, weight, origins[pair] or {ANY_ORIGIN: 1.0})
        for pair, weight in weights.items()
    ]


def _only_native(database: NamesDatabase, natives: Collection[str]) -> dict[str, float]:
    """That share by country. It is lower for one with many names, or it would define "native"."""
    sizes: Counter[str] = Counter()
    for country, _ in {(word.country, word.target) for word in database.words}:
        sizes[country] += country in natives
    most = max(_MOST_FROM_ONE_COUNTRY, 1 / max(1, len(natives))) * sizes.total()
    return {country: _ONLY_NATIVE * min(1, most / max(1, sizes[country])) for country in natives}


def streamed_records(paths: Sequence[str], database: NamesDatabase) -> Iterator[Record]:
    for path in paths:
        for pair in read_pairs(Path(path)):
            for target in pair.targets:
                yield Record(
                    database.source.letters(pair.source),
                    database.target.letters(target),
                    reading=pair.reading,
                    origins={database.clusters.get(pair.origin, ANY_ORIGIN): 1.0},
                )


def build_vocabulary(
    database: NamesDatabase, stream: Sequence[str], known: str = "", *, native: bool = False
) -> Vocabulary:
    characters: Counter[str] = Counter(known)
    for word in database.words:
        characters.update(word.source + word.target + word.reading)
    for record in islice(streamed_records(stream, database), _MOST_STREAMED_FOR_VOCABULARY):
        characters.update(record.source + record.target + record.reading)
    if len(set(unicodedata.normalize("NFD", "".join(characters)))) > _LARGE_SCRIPT:
        # The rarest are read as their Latin letters, which teaches the network to read any other.
        written = {*known, *"".join([word.target + word.reading for word in database.words])}
        rare = (c for c, n in characters.items() if n < _FEWEST_SIGHTINGS and c not in written)
        for character in list(rare) if not stream else ():
            del characters[character]
    profiles = (database.source, database.target)
    texts = ["".join(characters), *(p.folded(c) for p in profiles for c in characters)]
    more = [NATIVE] * native + [ASIDE] * any(word.folded == ASIDE for word in database.words)
    return Vocabulary.train(texts, [*database.clusters.values(), *more], profiles)
