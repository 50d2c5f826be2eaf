"""Read an organisation's name, in either script, into units and the spans that may be one word."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from onoma.language.analyser import analyser_of
from onoma.language.terms import PartKind
from onoma.matching.organizations.latin import LatinReader, LatinWord
from onoma.matching.organizations.settings import ORGANIZATIONS, WordKind
from onoma.matching.romanizations import latin_key
from onoma.matching.scripts import Scripts
from onoma.matching.words import SOURCE, ComparedWord, WordKnowledge
from onoma.spelling.entities.parser import EntityParser, EntityTables, ParsedEntity
from onoma.spelling.entities.parts import CutLine, TypedPart

_CACHED_NAMES = 10_000
_KINDS = {
    PartKind.PLACE: WordKind.PLACE,
    PartKind.FIELD: WordKind.TRADE,
    PartKind.GENERIC: WordKind.GENERIC,
    PartKind.LEGAL_FORM: WordKind.LEGAL_FORM,
    PartKind.NUMBER: WordKind.NUMBER,
    PartKind.NAME: WordKind.DISTINCTIVE,
    PartKind.INSTITUTION: WordKind.DISTINCTIVE,
    PartKind.STREET: WordKind.EMPTY,
}


class NameUnit(NamedTuple):
    """A word, or a character of one."""

    text: str
    kind: WordKind
    share: float = 1.0
    """Of its word."""
    character: str = ""
    """In a script without spaces."""


class UnitSpan(NamedTuple):
    start: int
    stop: int
    keys: frozenset[str]
    """Its own letters, and those of its romanizations."""
    meanings: frozenset[str] = frozenset()
    word: ComparedWord | None = None
    """If it is to be compared by its sound as well."""
    english: str = ""


class OrganizationName(NamedTuple):
    """One way to read a name."""

    units: tuple[NameUnit, ...]
    spans: tuple[UnitSpan, ...]
    side: int


class OrganizationReader:
    def __init__(self, words: WordKnowledge, scripts: Scripts) -> None:
        self._words, self._scripts, self.latin = words, scripts, LatinReader(words)
        own, (source, target) = words.resources, words.profiles
        tables = EntityTables(
            own.established, own.organizations, own.kanji, own.attested, own.own_words
        )
        self._parsers = (
            EntityParser(source, target, tables),
            EntityParser(target, source, EntityTables(None, None)),
        )
        self.is_organization = lru_cache(_CACHED_NAMES)(self._is_organization)
        self.ways = lru_cache(_CACHED_NAMES)(self._ways)
        """As it stands, and under its own English name if the bundle lists that."""

    def may_be_one(self, text: str, side: int) -> bool:
        """A quick test, for the rows of a long list that are not in Latin letters."""
        terms = self._parsers[side].terms
        return terms.has_terms and terms.may_be_marked(text)

    def side_of(self, text: str) -> int | None:
        """That of its script, if that is not Latin."""
        if self._words.romanizations[SOURCE].has_kanji(text):
            return SOURCE
        sides = self._scripts.sides_in(text, SOURCE)
        return next((side for side in sides if not self._words.is_latin[side]), None)

    def _is_organization(self, text: str) -> bool:
        if (side := self.side_of(text)) is None:
            return self.latin.is_organization(self._scripts.readable(text))
        return self._parsers[side].parse(text) is not None

    def _ways(self, text: str) -> tuple[OrganizationName, ...]:
        if (side := self.side_of(text)) is None:
            return (self._in_latin(self._scripts.readable(text)),)
        parser = self._parsers[side]
        entity = parser.parse(text) or parser.parse(text, "organization")
        ways = [self._of_parts(text, side, entity)]
        listed = [entity.listed] if entity else []
        if side == SOURCE and (places := self._words.resources.established):
            listed += [own.text for own in places.of(self._words.profiles[side].key(text))[:1]]
        return (*ways, *(self._in_latin(own) for own in listed if own))

    def _in_latin(self, text: str) -> OrganizationName:
        words, side = self.latin.read(text), self._words.latin
        first = next((word for word in words if word.kind == WordKind.DISTINCTIVE), None)
        units = [
            NameUnit(word.text, WordKind.COMMON if self._is_common(word, first) else word.kind)
            for word in words
        ]
        return OrganizationName(_with_distinctive(units), tuple(self._latin_spans(words, 0)), side)

    def _is_common(self, word: LatinWord, first: LatinWord | None) -> bool:
        is_later = word.kind == WordKind.DISTINCTIVE and word is not first
        return is_later and self.latin.is_ordinary(word.key)

    def _other_terms(self, text: str, side: int, starts: list[int]) -> Iterator[UnitSpan]:
        """Every term that the name holds, however it was cut. `starts` are its units' offsets."""
        parser = self._parsers[side]
        for part in parser.finder.every_term(CutLine(text, parser.terms)):
            start, stop = (bisect_left(starts, offset) for offset in (part.start, part.end))
            if start < stop:
                yield UnitSpan(start, stop, frozenset(), self._meanings(part))

    def _meanings(self, part: TypedPart) -> frozenset[str]:
        forms = (
            (own.replace("{}", "") for own in (part.term.text, part.term.other))
            if part.term
            else ()
        )
        return frozenset[str]().union(*map(self.latin.meanings_of, forms))

    def _latin_spans(self, words: list[LatinWord], offset: int) -> Iterator[UnitSpan]:
        side = self._words.latin
        for start, first in enumerate(words):
            for stop in range(start + 1, min(len(words), start + ORGANIZATIONS.longest_run) + 1):
                run = words[start:stop]
                if len(run) > 1 and any(word.kind == WordKind.LEGAL_FORM for word in run):
                    break
                key = "".join([word.key for word in run])
                meanings = {key, *(first.meanings if len(run) == 1 else [self.latin.stems_of(run)])}
                is_spoken = key.isalpha() and len(run) < 4 and first.kind != WordKind.LEGAL_FORM
                letters = " ".join([word.key for word in run])
                word = (
                    ComparedWord(letters, side)
                    if is_spoken and self._words.is_latin[side]
                    else None
                )
                yield UnitSpan(
                    offset + start, offset + stop, frozenset([key]), frozenset(meanings), word
                )

    def _of_parts(self, text: str, side: int, entity: ParsedEntity | None) -> OrganizationName:
        terms = self._parsers[side].terms
        found = {(p.start, p.end): p for p in (entity.parts if entity else ()) if p.end}
        parts = [part for _, part in sorted(found.items()) if part.kind != PartKind.SIGN]
        units, spans, starts = list[NameUnit](), list[UnitSpan](), list[int]()
        offsets: list[int] = []
        for part in parts or [TypedPart(PartKind.NAME, 0, len(text), text)]:
            start, kind = len(units), self._kind(part)
            atoms = [
                a for a in CutLine(text[: part.end], terms, part.start).atoms if a.text[0].isalnum()
            ]
            if not any(atom.key for atom in atoms) and kind != WordKind.LEGAL_FORM:
                words = self.latin.read(part.text)
                units += [NameUnit(word.text, word.kind) for word in words]
                spans += self._latin_spans(words, start)
                offsets += [part.start] * len(words)
                continue
            is_whole = terms.by_character or part.term is not None
            share = 1 / len(atoms) if is_whole and atoms else 1.0
            units += [
                NameUnit(atom.text, kind, share, atom.key * terms.by_character) for atom in atoms
            ] or [NameUnit(part.source, kind)]
            spans.append(self._of_run(units, start, len(units), side, part))
            starts.append(start)
            offsets += [atom.start for atom in atoms] or [part.start]
        spans += self._other_terms(text, side, offsets)
        ends = [*starts[1:], len(units)] if terms.by_character else range(1, len(units) + 1)
        starts = starts if terms.by_character else [*range(len(units))]
        spans += [
            self._of_run(units, start, stop, side, None)
            for number, start in enumerate(starts)
            for stop in ends[number : number + 2]
            if all(unit.text[0].isalpha() for unit in units[start:stop])
        ]
        return OrganizationName(_with_distinctive(units), tuple(dict.fromkeys(spans)), side)

    def _kind(self, part: TypedPart) -> WordKind:
        kind = _KINDS.get(part.kind, WordKind.JOINT)
        if kind in (WordKind.TRADE, WordKind.GENERIC):
            kinds = {word.kind for word in self.latin.read(part.text)}
            return WordKind.EMPTY if kinds <= {WordKind.EMPTY, WordKind.LEGAL_FORM} else kind
        return WordKind.UNKNOWN if part.is_doubtful and kind == WordKind.DISTINCTIVE else kind

    def _of_run(
        self, units: Sequence[NameUnit], start: int, stop: int, side: int, part: TypedPart | None
    ) -> UnitSpan:
        """With the translation of the part that it is, if any."""
        run, rules = units[start:stop], self._words.romanizations[side]
        text = ("" if run[0].character else " ").join([unit.text for unit in run])
        english = part.text.replace("{}", "") if part and part.term else ""
        meanings = self._meanings(part) if part else frozenset()
        keys = {self._parsers[side].terms.key(text)}
        if rules.has_kanji(text):
            keys |= rules.in_organization(text)
            return UnitSpan(start, stop, frozenset(keys), meanings, None, english)
        letters = self._words.profiles[side].letters(text)
        # A body is named after somebody in the genitive.
        for split in analyser_of(self._words.profiles[side]).splits(letters):
            keys |= set() if split.prefix else rules.by_standard(split.stem)
        if (place := re.sub(self._words.conventions[side].place_adjective, "", letters)) != letters:
            keys |= rules.by_standard(place)
        is_spoken = bool(letters) and run[0].kind not in (WordKind.LEGAL_FORM, WordKind.NUMBER)
        word = ComparedWord(letters, side) if is_spoken else None
        keys |= {latin_key(english)} if run[0].kind == WordKind.DISTINCTIVE else set()
        return UnitSpan(start, stop, frozenset(keys) - {""}, meanings, word, english)


def _with_distinctive(units: list[NameUnit]) -> tuple[NameUnit, ...]:
    """Some word always tells a body from others: China in Bank of China, or else its trades."""
    for kind in (WordKind.DISTINCTIVE, WordKind.UNKNOWN, WordKind.PLACE):
        if any(unit.kind == kind for unit in units):
            return tuple(
                [u._replace(kind=WordKind.DISTINCTIVE) if u.kind == kind else u for u in units]
            )
    return tuple(units)
