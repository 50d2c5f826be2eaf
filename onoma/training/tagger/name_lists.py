"""The names and places that a recipe gives its tagger, in the source language."""

import random
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from onoma.data.name_stock import read_name_stock
from onoma.data.recipe import Corpus
from onoma.files.pairs import read_pairs
from onoma.language.analyser import analyser_of
from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, SURNAME
from onoma.language.profile import Profile
from onoma.training.recipe import TaggerSettings
from onoma.training.tables.established import listed_places

_NATIVES = 20_000


def listed_people(
    settings: TaggerSettings, corpus: Corpus, source: Profile, encoding: str | None
) -> Iterator[str]:
    """Of each pair that is no place, the side that is in the source's script."""
    places = {name for name, own in corpus.provenance.items() if own.places}
    for file in settings.names:
        for pair in read_pairs(Path(file), encoding=encoding):
            if pair.provenance not in places:
                sides = (pair.source, *pair.targets)
                yield from islice((own for own in sides if any(map(source.owns, own))), 1)


def made_natives(corpus: Corpus, source: Profile, encoding: str | None) -> Iterator[str]:
    """Ordinary people, whom name pairs and translated text hardly have."""
    stock, rng = read_name_stock(corpus, (), source, encoding), random.Random(0)
    declensions = analyser_of(source).declensions
    given, surnames = (stock.draws(kind, rng, stock.shares[kind]) for kind in (GIVEN, SURNAME))

    def genders(word: str) -> set[str]:
        cells = [own for own in declensions.of(word) if own.case == declensions.cases[0]]
        first = (own.gender for own in cells if own.declension == min(cells).declension)
        return set(first) if cells else set(declensions.genders)

    for first, last in islice(zip(given, surnames, strict=False), _NATIVES):
        if own_naming(source).has_surnames:
            yield last + first
        elif not declensions.cells or genders(first) & genders(last):
            yield f"{first} {last}"


def gazetteer_of(corpus: Corpus, source: Profile, target: Profile) -> list[tuple[str, str]]:
    """Established places, each with its translation."""
    if not corpus.established:
        return []
    if source.code == "en":
        return [(english, own) for own, english in listed_places(corpus.established, target.code)]
    return list(listed_places(corpus.established, source.code))
