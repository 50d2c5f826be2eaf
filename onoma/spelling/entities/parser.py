"""Decide whether a line is an organisation or an address, and give its parts in English order."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from onoma.language.profile import Profile, script_of
from onoma.language.terms import LANGUAGE_TERMS, PartKind, is_institution, terms_of
from onoma.lexicon.kanji import PLACE, SURNAME, KanjiNames
from onoma.lexicon.organizations import Organizations
from onoma.lexicon.own_words import OwnWords
from onoma.lexicon.tables import AttestedPairs, EstablishedNames
from onoma.spelling.entities.addresses import (
    Component,
    SpacedAddresses,
    UnspacedAddresses,
    is_address,
)
from onoma.spelling.entities.organizations import OrganizationGrammar
from onoma.spelling.entities.parts import CutLine, PartFinder, TypedPart, added
from onoma.spelling.entities.places import PlaceFinder
from onoma.spelling.entities.screen import EITHER, UnspacedScreen
from onoma.spelling.entities.settings import LIMITS
from onoma.spelling.kanji import is_well_known

ORGANIZATION, ADDRESS = "organization", "place"


class ParsedEntity(NamedTuple):
    kind: str
    parts: list[TypedPart]
    listed: str = ""
    """Its own name in the target language, if the bundle has that."""


class EntityTables(NamedTuple):
    established: EstablishedNames | None
    organizations: Organizations | None
    kanji: KanjiNames | None = None
    attested: AttestedPairs | None = None
    own_words: OwnWords | None = None


class EntityParser:
    def __init__(
        self,
        source: Profile,
        target: Profile,
        tables: EntityTables,
        fixed: Callable[[str], str] | None = None,
    ) -> None:
        """`fixed` gives a glossary's spelling of some text."""
        self.terms = terms_of(source, target.code)
        self._learned, self._kanji, self._fixed = tables.organizations, tables.kanji, fixed
        self._tables = tables
        self._english_forms = set(self.terms.target.legal_words.split())

    # A list of people may never need these four.
    @cached_property
    def finder(self) -> PartFinder:
        places = PlaceFinder(self.terms, self._tables.established)
        return PartFinder(self.terms, places, self._learned, self._fixed, self._is_known)

    @cached_property
    def grammar(self) -> OrganizationGrammar:
        return OrganizationGrammar(self.terms, self._tables.own_words)

    @cached_property
    def _addresses(self) -> UnspacedAddresses | SpacedAddresses:
        if self.terms.by_character:
            return UnspacedAddresses(self.finder, self._has_reading)
        return SpacedAddresses(self.finder)

    @cached_property
    def _screen(self) -> UnspacedScreen:
        return UnspacedScreen(self.terms, self._learned)

    def parse(self, text: str, kind: str = "") -> ParsedEntity | None:
        """None for any other line, and for one that the glossary has whole."""
        terms = self.terms
        if kind == "person" or (self._fixed and self._fixed(text)):
            return None
        if not terms.has_terms:
            is_plain = not self._learned or kind == ADDRESS or " " not in text.strip()
            listed = "" if is_plain else self._listed(CutLine(text, terms))
            return ParsedEntity(ORGANIZATION, [], listed) if listed else None
        if kind != ORGANIZATION and not self._is_long(text):
            if not terms.may_be_marked(text):
                return None
            may_be = self._screen.possible(text) if terms.by_character else EITHER
            if not may_be.organization and not self._fixed:
                return (
                    self._as_address(CutLine(text, terms), kind, False) if may_be.address else None
                )
        line = CutLine(text, terms)
        if not any(map(line.is_word, range(len(line.atoms)))):
            return None
        parts = self.finder.parts(line)
        is_organization = kind == ORGANIZATION or self.grammar.is_organization(parts)
        has_form = any(part.kind == PartKind.LEGAL_FORM for part in parts)
        may_be_address = kind != ORGANIZATION and not (has_form and not any(map(str.isdigit, text)))
        if may_be_address and (address := self._as_address(line, kind, is_organization)):
            return address
        is_listed = len(parts) > 1 and is_institution(self._listed(line), terms.target_code)
        is_short = self.grammar.is_short_name(parts) and not self._is_other_name(text, line)
        if not (is_organization or is_listed or is_short or self._is_long(text)):
            return None
        parts = self._ordered(line, parts)
        has_entry = any(part.is_fixed for part in parts)
        return ParsedEntity(ORGANIZATION, parts, "" if has_entry else self._in_full(line, parts))

    def _in_full(self, line: CutLine, parts: list[TypedPart]) -> str:
        """Its listed name, with the legal form if that is only a short name such as Hikvision."""
        listed = self._listed(line)
        forms = [part.text for part in parts if part.kind == PartKind.LEGAL_FORM and part.text]
        has_form = not self._english_forms.isdisjoint(re.findall(r"\w+", listed.lower()))
        return " ".join([listed, *forms]) if listed and not has_form else listed

    def evidence(self, entity: ParsedEntity) -> float:
        """That the line is in this language: how many of its parts its own tables know."""
        known = {
            part.start: 1 + (part.kind == PartKind.LEGAL_FORM or len(part.source) > 3)
            for part in entity.parts
            if part.term and part.end and part.term.table == LANGUAGE_TERMS
        }
        return sum(known.values()) + LIMITS.listed_as_terms * bool(entity.listed)

    def _listed(self, line: CutLine) -> str:
        return self._learned.name_of(line.key) if self._learned else ""

    def _is_other_name(self, text: str, line: CutLine) -> bool:
        """Whether a table has the whole line as a person's name or a place."""
        key, places, pairs = (
            self.terms.profile.key(text),
            self._tables.established,
            self._tables.attested,
        )
        is_listed = (pairs is not None and key in pairs) or bool(places and places.of(key))
        return self._is_known(text) or (is_listed and all(atom.key for atom in line.atoms))

    def _is_long(self, text: str) -> bool:
        is_long = self.terms.by_character and len(text) > LIMITS.longest_person
        runs = "".join(c if script_of(c) == "CJK" else " " for c in text).split() if is_long else ()
        return any(len(run) > LIMITS.longest_person for run in runs)

    def _is_known(self, name: str) -> bool:
        key = self.terms.key(name) if self._kanji else ""
        entries = (self._kanji.of(kind, key) for kind in (SURNAME, PLACE) if self._kanji)
        return any(is_well_known(own, key) for own in entries)

    def _has_reading(self, key: str) -> bool:
        return self._kanji is not None and self._kanji.of(PLACE, key) is not None

    def _ordered(self, line: CutLine, parts: list[TypedPart]) -> list[TypedPart]:
        if self.terms.by_character and not self.grammar.is_company(parts):
            # A company's name is often an ordinary word. An institute's are fields.
            parts = self.finder.parts(line, with_weak=True)
        return _with_whole_names(line, self.grammar.arranged(list(self._doubted(parts))))

    def _doubted(self, parts: list[TypedPart]) -> Iterator[TypedPart]:
        """A name has one proper name, at its start. A further unknown word may well be a field."""
        has_name, has_capitals = False, not "".join(part.source for part in parts).islower()
        for part in parts:
            is_unknown = part.kind == PartKind.NAME and not part.term
            if self.terms.by_character and is_unknown:
                is_long = script_of(part.source[0]) == "CJK" and len(part.source) > 4
                part = part._replace(is_doubtful=has_name or is_long)
            elif is_unknown:
                part = part._replace(is_doubtful=part.source.islower() and has_capitals)
            has_name |= part.kind in (PartKind.NAME, PartKind.FIELD)
            yield part

    def _as_address(self, line: CutLine, kind: str, is_organization: bool) -> ParsedEntity | None:
        components = self._addresses.components(line)
        has_street = any(own.kind == PartKind.STREET and own.has_name for own in components)
        is_numbered = any(own.kind == PartKind.UNIT or own.is_house_number for own in components)
        is_lone_street = has_street and not self.terms.by_character
        if is_organization and not (is_lone_street or (is_numbered and len(components) > 2)):
            return None
        is_sure = bool if kind or is_organization else self._marks
        if not is_address(components, is_sure) and not (
            is_lone_street and all(own.marker and is_sure(own.marker) for own in components)
        ):
            return None
        components = [self._with_building(line, own) for own in components]
        groups = [group for group in self._addresses.arranged(components) if group]
        parts = [part for n, own in enumerate(groups) for part in [*[added(",")] * bool(n), *own]]
        return ParsedEntity(ADDRESS, parts)

    def _marks(self, marker: TypedPart) -> bool:
        """Whether no person's name would have this word."""
        return self.terms.key(marker.source) not in self.terms.also_names

    def _with_building(self, line: CutLine, component: Component) -> Component:
        """A component that is an organisation or a building is translated as one."""
        if component.marker or len(component.body) != 1 or component.body[0].term:
            return component
        (name,) = component.body
        inner = CutLine(line.text[: name.end], self.terms, name.start)
        parts = self.finder.parts(inner)
        has_generic = any(own.kind in (PartKind.GENERIC, PartKind.LEGAL_FORM) for own in parts)
        if has_generic or name.kind == PartKind.INSTITUTION:
            return Component(self._ordered(inner, parts))
        return component


def _with_whole_names(line: CutLine, parts: list[TypedPart]) -> list[TypedPart]:
    """Neighbouring words of a proper name are spelled together."""
    joined: list[TypedPart] = []
    for part in parts:
        last = joined[-1] if joined else None
        is_open = last and all(
            own.kind == PartKind.NAME and not own.term and not own.is_person for own in (last, part)
        )
        gap = line.text[last.end : part.start] if last and last.end <= part.start else "?"
        is_alike = last and last.is_doubtful == part.is_doubtful
        if last and is_open and is_alike and not gap.strip() and not line.terms.by_character:
            joined[-1] = last._replace(end=part.end, source=line.text[last.start : part.end])
        else:
            joined.append(part)
    return joined
