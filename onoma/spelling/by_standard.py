"""Spell lines by an official standard. Every word is romanized, in its place.

The lexicon has no say. A model is asked only for what the letters do not show: where a surname
ends, how a kanji is read, and which short vowels an Arabic or Persian word has.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from onoma.language.own_names import own_naming
from onoma.language.parts import GIVEN, Role
from onoma.language.pinyin import pinyin_readings
from onoma.language.romanization import Rules, romanization_of
from onoma.language.standards import LATIN, language_of, rules_of
from onoma.language.terms import PartKind
from onoma.language.typing_habits import with_look_alikes_read
from onoma.language.vocabularies import vocabularies_of
from onoma.rerank.pool import GLOSSARY
from onoma.results import Result
from onoma.spelling.by_rules import RuleWord, RuleWriter, Way, combined, rule_words
from onoma.spelling.copying import Copier
from onoma.spelling.entities.addresses import MARKERS
from onoma.spelling.entities.parser import ADDRESS, EntityParser, ParsedEntity
from onoma.spelling.kanji import KanjiReader
from onoma.spelling.layout import Layout
from onoma.spelling.options import Item, SpellOptions
from onoma.spelling.scripts import with_unread_scripts
from onoma.spelling.settings import BY_RULES
from onoma.spelling.speller import Speller, rounded
from onoma.spelling.vowels import VowelFinder

_NO_VOWELS = "The short vowels are not written, and come from the name's usual spellings."


class StandardSpeller:
    def __init__(self, speller: Speller, kanji: KanjiReader | None, entities: EntityParser) -> None:
        self._entities = entities
        self._speller, self._kanji, self._source = speller, kanji, speller.resources.source
        self._naming, self._known = own_naming(self._source), vocabularies_of(self._source)
        self._fixed = speller.glossary.spelling if speller.glossary else None

    def results(self, items: Sequence[Item], options: SpellOptions) -> list[Result]:
        rules = rules_of(options.standard, language_of(self._source))
        assert rules is not None
        if rules.code == LATIN:
            copier = Copier(self._source, ())
            return [copier.result(text, options) for text, _ in items]
        lines = [with_look_alikes_read(text, self._known) for text, _ in items]
        if rules.system.reads == "vowels":
            words = (word for text in lines for word in self._words(text) if not word.fixed)
            self._vowels.prepare([word.letters for word in words])
        writer, results = RuleWriter(rules, self._source), []
        for (given, _), text in zip(items, lines, strict=True):
            in_place = self._chance_of_place(text, options.kind) if rules.system.in_places else 0
            ways = self._ways(text, rules, options.kind)
            doubt = _NO_VOWELS * (rules.system.reads == "vowels")
            found = writer.result(text, ways, options, in_place=in_place, doubt=doubt)
            results.append(rounded(Result(given, found.candidates, "", found.risk, found.doubts)))
        return results

    @cached_property
    def _vowels(self) -> VowelFinder:
        return VowelFinder(self._speller)

    def _ways(self, text: str, rules: Rules, kind: str) -> list[Way]:
        entity = self._entities.parse(text, kind) if self._entities.terms.by_character else None
        if entity and entity.parts:
            return combined([self._of_part(*own, rules) for own in self._parts(text, entity)])
        if rules.system.reads == "kana" and self._kanji:
            return self._kanji.ways(text, kind, translates=False)
        ways = (
            (share * chance, own)
            for share, words in self._divisions(text, kind, rules)
            for chance, own in combined([self._readings(*word, rules) for word in words])
        )
        return sorted(ways, key=lambda way: -way[0])

    def _parts(self, text: str, entity: ParsedEntity) -> Iterator[tuple[RuleWord, bool]]:
        """The words of an organisation or an address as they stand, and if each is a place's."""
        terms, is_address = self._entities.terms, entity.kind == ADDRESS
        spans = {(part.start, part.end): part for part in entity.parts if part.end}
        is_joined = is_address and self._source.scripts == ("HANGUL",)
        for (start, end), part in sorted(spans.items()):
            marker = next((own for own in spans.values() if own.start == end), None)
            if is_joined and marker and marker.kind in MARKERS and part.kind != PartKind.NUMBER:
                yield RuleWord(start, marker.end, f"{part.source}-{marker.source}"), True
            elif is_joined and part.kind in MARKERS and terms.key(text[start - 1 : start]):
                continue
            elif part.is_fixed:
                yield RuleWord(start, end, part.source, part.text, found_by=GLOSSARY), False
            else:
                for word in rule_words(part.source, with_unread_scripts(self._source), None):
                    yield word._replace(start=start + word.start, end=start + word.end), is_address

    def _of_part(self, word: RuleWord, in_address: bool, rules: Rules) -> list[Way]:
        if word.fixed or not self._kanji:
            return self._readings(word, "", rules)
        listed = self._entities.terms.file.readings.get(word.letters)
        endings = romanization_of(self._source.code).kanji.divisions.get(word.letters, ())
        if listed or endings:
            found = [(1.0, listed or endings[0])]
        elif in_address:
            found = self._kanji.in_address(word.letters, "", is_town=False)
        else:
            found = self._kanji.in_organization(word.letters)
        return [(chance, (word._replace(letters=kana),)) for chance, kana in found]

    def _words(self, text: str) -> list[RuleWord]:
        return rule_words(text, self._source, self._fixed)

    def _divisions(
        self, text: str, kind: str, rules: Rules
    ) -> Iterator[tuple[float, list[tuple[RuleWord, str]]]]:
        """The line's words with their roles: as they stand, or as a surname and a given name."""
        chance, layout = 0.0, None
        if self._naming.has_surnames:
            ways = self._speller.read(text, kind).by_letters
            own = [way for way in ways if way[1].is_own_name]
            chance, layout = max(own, key=lambda way: way[0], default=(0.0, None))
        if layout and not kind and self._looks_like_a_place(text.strip(), rules):
            chance *= BY_RULES.person_like_a_place
        if layout and (kind == "person" or chance > 1 - BY_RULES.least_division):
            chance = 1.0
        if layout and chance >= BY_RULES.least_division:
            yield chance, self._split(text, layout)
        else:
            chance = 0.0
        if chance < 1:
            yield 1 - chance, [(word, "") for word in self._words(text)]

    def _looks_like_a_place(self, text: str, rules: Rules) -> bool:
        """The splitter was tuned on lists of people, and a standard is for maps as well."""
        if not rules.system.places or not re.search(rules.system.places, text) or " " in text:
            return False
        commonness = self._speller.resources.nativeness.commonness(text[1:])
        return len(text) == 2 or commonness <= BY_RULES.rare_given_name

    def _split(self, text: str, layout: Layout) -> list[tuple[RuleWord, str]]:
        words: list[tuple[RuleWord, str]] = []
        for slot in (slot for slot in layout.slots if slot.name >= 0):
            unit = layout.names[slot.name][slot.unit]
            if unit.role == GIVEN and words and words[-1][1] == GIVEN:
                first = words.pop()[0]
                word = first._replace(end=slot.end, letters=first.letters + unit.letters)
            else:
                word = RuleWord(slot.start, slot.end, unit.letters, unit.fixed)
            words.append((word, unit.role))
            text = text[: slot.start].ljust(slot.end) + text[slot.end :]
        return sorted(words + [(word, "") for word in self._words(text)])

    def _readings(self, word: RuleWord, role: str, rules: Rules) -> list[Way]:
        system, letters = rules.system, word.letters
        if word.fixed:
            found = [(1.0, letters)]
        elif system.reads == "vowels":
            found = self._vowels.of(letters)
        elif system.reads == "pinyin":
            found = pinyin_readings(self._source.letters(letters), role, self._naming)
        elif system.reads == "kana":
            found = [(1.0, self._source.letters(letters))]
        else:
            found = [(1.0, system.given_joint.join(letters) if role == GIVEN else letters)]
        return [(chance, (word._replace(letters=own),)) for chance, own in found]

    def _chance_of_place(self, text: str, kind: str) -> float:
        if kind:
            return BY_RULES.doubtful_step * (kind != "person")
        reading = self._speller.read(text)
        is_generic = any(slot.table == Role.GENERIC for slot in reading.spelled.slots)
        is_place = is_generic or reading.by_tables > 0.5
        return BY_RULES.doubtful_step if is_place else 1 - BY_RULES.doubtful_step
