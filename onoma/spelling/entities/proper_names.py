"""Spell the proper names inside organisations' names and addresses.

They follow the letters. A company is seldom the famous person whom its name resembles.
"""

import unicodedata
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from anyascii import anyascii

from onoma.language.analyser import analyser_of
from onoma.language.own_names import own_naming
from onoma.language.pinyin import pinyin_readings
from onoma.language.profile import script_of
from onoma.language.romanization import Rules, letters_left, romanization_of
from onoma.language.terms import LanguageTerms, PartKind
from onoma.rerank.resources import Resources
from onoma.results import Result
from onoma.spelling.entities.loan_words import LoanWords
from onoma.spelling.entities.parts import TypedPart
from onoma.spelling.entities.settings import LOANS, RISKS
from onoma.spelling.kanji import KanjiReader
from onoma.spelling.options import Item, SpellOptions
from onoma.spelling.scripts import is_unread

Spell = Callable[[Sequence[Item], SpellOptions], list[Result]]
_KEPT = 4
_ENGLISH, _FEW = "US", 3
# Pinyin is written in words of two syllables, or of three at the end.
_LONGEST_PINYIN_WORD = 4


class PartSpelling(NamedTuple):
    text: str
    chance: float
    found_by: str


class SpelledPart(NamedTuple):
    spellings: list[PartSpelling]
    risk: float


class PartRequest(NamedTuple):
    text: str
    kind: PartKind
    is_person: bool
    country: str
    marker: str = ""
    """In an address, the word that follows it, on which its reading may depend."""
    in_address: bool = False


class ProperNames:
    def __init__(
        self, resources: Resources, terms: LanguageTerms, spell: Spell, kanji: KanjiReader | None
    ) -> None:
        self._resources, self._terms, self._spell, self._kanji = resources, terms, spell, kanji
        self._source, self._naming = resources.source, own_naming(resources.source)
        code, systems = self._source.code, romanization_of(self._source.code)
        system = systems.standards.get(terms.file.standard) or systems.everyday
        conventions = (own for own in self._naming.conventions if own.name == terms.file.convention)
        self._customary = next(conventions, None)
        self._loans = LoanWords(resources)
        self._rules = Rules(terms.file.standard or systems.everyday.name, code, system)

    def spelled(self, requests: Sequence[PartRequest]) -> dict[PartRequest, SpelledPart]:
        """Those that need the ranker go to it in one batch."""
        distinct = list(dict.fromkeys(requests))
        asked = [own for own in distinct if self._needs_ranker(own)]
        items = [(self._base_form(own), self._origin(own)) for own in asked]
        options = SpellOptions(_KEPT, kind="person")
        ranked = dict(zip(asked, self._spell(items, options), strict=True))
        return {own: self._chosen(own, ranked.get(own)) for own in distinct}

    def _needs_ranker(self, request: PartRequest) -> bool:
        """For a person, a foreign brand, and where the letters alone do not spell a word."""
        if any(is_unread(character, self._source) for character in request.text):
            return False
        if request.is_person or not self._naming.conventions:
            return True
        may_be_brand = self._terms.by_character and self._may_be_loan(request)
        odds = self._resources.nativeness.log_odds([self._source.key(request.text)])
        return may_be_brand and odds < LOANS.brand and not self._loans.of(request.text)

    def _may_be_loan(self, request: PartRequest) -> bool:
        """Characters show no loan word, and a place is the country's own."""
        first = unicodedata.normalize("NFKC", request.text)[0]
        is_own = request.in_address or request.is_person or request.kind != PartKind.NAME
        return not is_own and script_of(first) not in ("CJK", "HIRAGANA")

    def _origin(self, request: PartRequest) -> str:
        """Where the letters spell the natives, a person is one, and only a brand is not."""
        natives, keys = self._resources.natives, self._source.key(request.text)
        if not self._naming.conventions or not natives:
            # A language of many countries has no one convention to fall back on.
            is_native = 0 < len(natives) <= _FEW and not self._resources.nativeness.is_foreign(
                [keys]
            )
            return request.country or (natives[0] if is_native else "")
        return (request.country or self._resources.natives[0]) if request.is_person else _ENGLISH

    def _base_form(self, request: PartRequest) -> str:
        """A body is named after somebody in the genitive."""
        declensions = analyser_of(self._source).declensions
        if not request.is_person or not declensions.cells:
            return request.text
        words, attested = request.text.split(), self._resources.attested
        parses = declensions.parses([word.lower() for word in words], _KEPT)
        forms = [
            [own.base_of(w) if own else w for w, own in zip(words, p.inflections, strict=True)]
            for p in parses
            if p.case == declensions.cases[1]
        ]

        def merit(form: list[str]) -> float:
            keys = [*map(self._source.key, form)]
            known = (
                attested.weight_of(k) ** 0.2 + self._resources.nativeness.commonness(k) / 4
                for k in keys
            )
            return sum(known) + sum(map(str.__ne__, form, words))

        return " ".join(max(forms, key=merit, default=words))

    def _chosen(self, request: PartRequest, ranked: Result | None) -> SpelledPart:
        offered = [
            PartSpelling(own.text, own.confidence, "the name ranker")
            for own in (ranked.candidates if ranked else ())
        ]
        if ranked and not self._naming.conventions:
            return SpelledPart(offered, ranked.risk)
        request = request._replace(text=self._base_form(request))
        own, (risk, chance) = self._by_letters(request), RISKS.loan_word
        loan = self._loans.of(request.text) if self._may_be_loan(request) else ""
        others = [PartSpelling(loan, chance, "loan words")] if loan else offered[:1]
        if others and self._terms.by_character and (loan or " " not in others[0].text):
            second = own.spellings[0]._replace(chance=min(RISKS.second_form, others[0].chance))
            return SpelledPart([*others, second], max(risk, ranked.risk if ranked else 0))
        # An alphabet's own letters are what registers write: Lider, more often than Leader.
        others = [other._replace(chance=RISKS.second_form) for other in others]
        return own._replace(spellings=[*own.spellings, *others])

    def _by_letters(self, request: PartRequest) -> SpelledPart:
        (risk, chance), rules = RISKS.by_letters, self._rules
        if self._kanji:
            text, marker, is_town = request.text, request.marker, request.kind == PartKind.DIVISION
            ways = (
                self._kanji.in_address(text, marker, is_town=is_town)
                if request.in_address or marker
                else self._kanji.in_organization(text)
            )
            found = [(share, self._latin(kana)) for share, kana in ways[:_KEPT]]
            risk, chance = 1 - found[0][0], 1.0
        elif rules.system.reads == "pinyin":
            found = self._in_pinyin(self._source.letters(request.text))
        elif self._terms.file.standard:
            letters = self._source.letters(request.text)
            found = [(1.0, self._latin(letters))]
            if self._customary and request.kind == PartKind.NAME and not request.in_address:
                customary = self._customary.spelled(letters).title()
                found = [(RISKS.customary, customary), (1 - RISKS.customary, found[0][1])]
        else:
            found = [(1.0, self._by_convention(request.text))]
        name = rules.name or self._naming.conventions[0].name
        spellings = [PartSpelling(text, share * chance, name) for share, text in found]
        return SpelledPart(spellings, 1.0 if letters_left(found[0][1]) else risk)

    def _latin(self, letters: str) -> str:
        rules = self._rules
        without = {rules.system.doubtful, rules.system.in_passports, "divisions"}
        return rules.capitalised(" ".join(rules.applied(letters.split(), without)), "")

    def _in_pinyin(self, letters: str) -> list[tuple[float, str]]:
        if len(letters) > _LONGEST_PINYIN_WORD:
            cuts = [*range(0, len(letters) - 1, 2), len(letters)]
            words = (self._in_pinyin(letters[a:b])[0][1] for a, b in pairwise(cuts))
            return [(1.0, " ".join(words))]
        readings = pinyin_readings(letters, "", self._naming)[:_KEPT]
        return [(share, self._latin(own).replace("ü", "u")) for share, own in readings]

    def _by_convention(self, text: str) -> str:
        """Each word keeps its capitals, and an unknown word in lower case gets one."""
        convention, written = self._naming.conventions[0], ""
        position = 0
        for atom in self._terms.atoms(text):
            latin = convention.spelled(self._source.letters(atom.text)) if atom.key else ""
            is_capitals = atom.text.isupper() and len(atom.text) > 1
            own = latin.upper() if is_capitals else latin[:1].upper() + latin[1:]
            written += text[position : atom.start] + (own or anyascii(atom.text))
            position = atom.end
        return written


def request_of(part: TypedPart, after: TypedPart | None, country: str, kind: str) -> PartRequest:
    is_marked = after is not None and after.start == part.end and after.kind == PartKind.DIVISION
    marker = after.source if after and is_marked else ""
    return PartRequest(part.source, part.kind, part.is_person, country, marker, kind == "place")
