"""Find the place that some words name: as they stand, inflected, or as its adjective."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from onoma.language.analyser import analyser_of
from onoma.language.terms import Atom, LanguageTerms, PartKind, TermEntry, keys_of
from onoma.lexicon.tables import EstablishedName, EstablishedNames
from onoma.spelling.entities.settings import LIMITS
from onoma.spelling.layout import ESTABLISHED_TABLE

_CACHED = 20_000


class PlaceFinder:
    def __init__(self, terms: LanguageTerms, established: EstablishedNames | None) -> None:
        self._terms, self._established = terms, established
        self._analyser = analyser_of(terms.profile)
        self._adjective = re.compile(terms.file.place_adjective)
        self._of_keys = lru_cache(_CACHED)(self._find)

    def among(self, words: Sequence[Atom]) -> Iterator[tuple[float, TermEntry, str]]:
        """The place's fame and name, and the meaning of the prefix before it."""
        if (self._terms.by_character and len(words) < 2) or words[0].text.islower():
            return
        if self._terms.by_character and len(words) > 2 and self._is_place_and_word(words):
            return
        rest = tuple([word.key for word in words[1:]])
        for joint, first in self._terms.without_prefix(words[0]):
            # A prefix with no meaning is an article, which makes another word of a place's name.
            if (joint or first.key == words[0].key) and (own := self._of_keys((first.key, *rest))):
                yield own.fame, TermEntry(PartKind.PLACE, own.text, table=ESTABLISHED_TABLE), joint
                return

    def named(self, words: Sequence[Atom], least: float) -> TermEntry | None:
        """With no prefix, and by the language's own list too."""
        table = self._terms.of_organizations
        key, stem = keys_of(words)
        listed = table.exact.get(key) or table.by_stem.get(stem)
        if listed and listed.kind == PartKind.PLACE:
            return listed
        if district := self._terms.districts.get(key):
            return TermEntry(PartKind.PLACE, district)
        found = (own for fame, own, joint in self.among(words) if fame > least and not joint)
        return next(found, None)

    def is_adjective(self, key: str) -> bool:
        return self._adjective.fullmatch(key) is not None

    def _is_place_and_word(self, words: Sequence[Atom]) -> bool:
        """The gazetteer has 常熟市 and 서울대 too, whose last characters are parts of their own."""
        listed = self._terms.of_organizations.exact.get("".join(w.key for w in words[:-1]))
        marker = self._terms.of_addresses.exact.get(words[-1].key)
        is_division = marker is not None and marker.kind == PartKind.DIVISION
        is_listed = listed is not None and listed.kind == PartKind.PLACE
        return is_listed or (is_division and any(self.among(words[:-1])))

    def _find(self, keys: tuple[str, ...]) -> EstablishedName | None:
        *before, last = keys
        if self._analyser.declensions.cells:
            forms = [split.stem for split in self._analyser.splits(last)]
        else:
            forms = [last]
        found = None if before else self._of_adjective(last)
        return found or self._most_famous(["".join([*before, form]) for form in forms])

    def _of_adjective(self, key: str) -> EstablishedName | None:
        if not (adjective := self._adjective.fullmatch(key)):
            return None
        file = self._terms.file
        endings = [ending.strip("-") for ending in file.place_endings.split()]
        stems = [adjective[1], *map(adjective[1].removesuffix, file.place_suffixes.split())]
        places = (self._most_famous([stem + own for own in endings]) for stem in stems)
        return next(filter(None, places), None)

    def _most_famous(self, keys: Sequence[str]) -> EstablishedName | None:
        table = self._established
        found = (own for key in keys for own in table.of(key)[:1]) if table else ()
        best = max(found, key=lambda own: own.fame, default=None)
        return best if best and best.fame > LIMITS.least_place else None
