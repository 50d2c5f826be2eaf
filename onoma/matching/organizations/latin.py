"""The words of an organisation's name in Latin letters: legal forms, trades, places and others."""

import re
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from anyascii import anyascii
from rapidfuzz.distance import OSA
from rapidfuzz.process import extractOne

from onoma.language.countries import find_country
from onoma.language.settings import Settings, read_language_toml
from onoma.language.terms import terms_file
from onoma.matching.organizations.settings import ORGANIZATIONS, WordKind
from onoma.matching.slips import with_digits_read
from onoma.matching.words import ComparedWord, WordKnowledge

_LANGUAGE, _CACHED = "en", 50_000
_LETTER = r"[^\W\d_]"
_WORD = re.compile(
    rf"""(?x) (?:{_LETTER}\.\s?)+{_LETTER}\b\.? | \d+(?:st|nd|rd|th)\b | \d+
    | {_LETTER}(?:[\u0300-\u036f]|['’‘]?{_LETTER})*"""
)
# A word that so many people bear is no sign of an organisation.
_SURNAME_BEARERS, _ANY_BEARERS = 150, 15


class LegalForm(Settings, frozen=True):
    classes: str
    long: str
    short: str = ""
    doubtful: str = ""


class LatinTerms(Settings, frozen=True):
    """A language's `organizations.toml`."""

    joints: str = ""
    trades: str = ""
    empty_words: str = ""
    endings: str = "(?!)"
    common_ending: str = "(?!)"
    synonyms: tuple[str, ...] = ()
    abbreviations: dict[str, str] = {}
    numbers: dict[str, str] = {}
    legal_forms: tuple[LegalForm, ...] = ()


class LatinWord(NamedTuple):
    text: str
    key: str
    kind: WordKind
    meanings: frozenset[str] = frozenset()
    """A common word's stem, a number's digits, a country's code, or a legal form's classes."""


class LatinReader:
    def __init__(self, words: WordKnowledge) -> None:
        self._words, self._terms, lists = words, _latin_terms(), terms_file(_LANGUAGE)
        self._endings = re.compile(self._terms.endings)
        self._common_ending = re.compile(self._terms.common_ending)
        self._numbers = {w: n for n, own in self._terms.numbers.items() for w in own.split()}
        self._kinds = {
            self._stem_of(word): kind
            for kind, listed in (
                (WordKind.TRADE, f"{self._terms.trades} {lists.last_trades} {lists.scopes}"),
                (WordKind.GENERIC, f"{lists.generic_words} {lists.street_words}"),
                (WordKind.EMPTY, self._terms.empty_words),
            )
            for word in listed.split()
        }
        self._listed = {*f"{self._terms.trades} {lists.generic_words} {lists.last_trades}".split()}
        self._listed |= {*self._terms.empty_words.split(), *self._terms.abbreviations.values()}
        self._marking = {*f"{lists.generic_words} {lists.last_trades} company".split()}
        self._joints = set(self._terms.joints.split())
        self._short = {w: own for own in self._terms.legal_forms for w in own.short.split()}
        self._doubtful = {w: own for own in self._terms.legal_forms for w in own.doubtful.split()}
        self._long = [
            (re.compile(f"(?:{f.long.removeprefix('(?x)')})(?= |$)", re.X), f)
            for f in self._terms.legal_forms
        ]
        self.meanings_of = lru_cache(_CACHED)(self._meanings_of)
        """Of each word of a translation, and of them all as one."""
        self.is_ordinary = lru_cache(_CACHED)(self._is_ordinary)
        self._stem = lru_cache(_CACHED)(self._stem_of)
        in_forms = re.findall(r"[a-z]+", " ".join(own.long for own in self._terms.legal_forms))
        self._spellable = sorted(
            w for w in {*self._listed, *in_forms} if len(w) >= ORGANIZATIONS.long_word
        )
        self._synonyms = {
            self._stem_of(word): [*map(self._stem_of, group.split())]
            for group in self._terms.synonyms
            for word in group.split()
        }
        self._key = lru_cache(_CACHED)(self._key_of)
        self.word = lru_cache(_CACHED)(self._word)

    def read(self, text: str) -> list[LatinWord]:
        return [word for word, _ in self._with_certainty(text)]

    def is_organization(self, text: str) -> bool:
        """Whether it has a legal form or a generic word that no person's name would have."""
        found = list(self._with_certainty(text))
        others = [word for word, _ in found if word.kind != WordKind.LEGAL_FORM]
        for word, is_sure in found if len(found) > 1 and others else ():
            if word.kind == WordKind.LEGAL_FORM:
                # Petrov S.A. is a person, and Banco Popular S.A. is not.
                is_surname = len(others) == 1 and self._bearers(others[0].key) >= _ANY_BEARERS
                if is_sure or ("." in word.text[:-1] and not is_surname):
                    return True
            elif word.key in self._marking and self._bearers(word.key) < _SURNAME_BEARERS:
                return True
        return False

    def _is_ordinary(self, key: str) -> bool:
        lexicon = self._words.resources.lexicon
        counts = lexicon.counts(lexicon.find([key]))
        # The lexicon lists names, and lacks most words that are nobody's.
        return bool(counts.ordinary[0] or (not counts.borne[0] and self._common_ending.search(key)))

    def _meanings_of(self, translation: str) -> frozenset[str]:
        words = [word for word in self.read(translation) if word.kind != WordKind.JOINT]
        stems = [self._stem(word.key) for word in words]
        whole = "".join([word.key for word in words])
        stems += self._coined(whole)
        stems += [other for stem in stems for other in self._synonyms.get(stem, ())]
        return frozenset([*stems, self.stems_of(words), whole]).union(
            *(w.meanings for w in words)
        ) - {""}

    def stems_of(self, words: list[LatinWord]) -> str:
        """What a run of words may have in common with a translation."""
        return "".join([self._stem(w.key) for w in words if w.kind != WordKind.JOINT])

    def _with_certainty(self, text: str) -> Iterator[tuple[LatinWord, bool]]:
        texts = _WORD.findall(with_digits_read(text))
        keys = [*map(self._key, texts)]
        place = 0
        while place < len(texts):
            size, form, is_sure = self._form_at(texts, keys, place, text.isupper())
            if form:
                classes = frozenset(f"form {name}" for name in form.classes.split())
                written = " ".join(texts[place : place + size])
                key = "".join(keys[place : place + size])
                yield LatinWord(written, key, WordKind.LEGAL_FORM, classes), is_sure
            elif keys[place]:
                yield self.word(texts[place], keys[place], place > 0), True
            place += size

    def _form_at(
        self, texts: list[str], keys: list[str], place: int, is_capitals: bool
    ) -> tuple[int, LegalForm | None, bool]:
        """The longest legal form that starts here: its size in words, and whether it is sure."""
        rest = " ".join(keys[place : place + 8])
        found = [
            (own[0].count(" ") + 1, f) for pattern, f in self._long if (own := pattern.match(rest))
        ]
        if found:
            return *max(found, key=lambda own: own[0]), True
        if form := self._short.get(keys[place]):
            return 1, form, True
        form, text = self._doubtful.get(keys[place]), texts[place]
        is_at_edge = place in (0, len(texts) - 1) or keys[place + 1] in self._short
        is_marked = "." in text or sum(map(str.isupper, text)) > 1 or keys[place] == "co"
        if form and is_at_edge and is_marked and len(texts) > 1:
            # With full stops it may be initials, and in a line of capitals a name, as in KIM SA.
            is_plain = not is_capitals and "." not in text[:-1]
            return 1, form, is_plain and len(texts) > 1 + text.istitle()
        return 1, None, False

    def _word(self, text: str, key: str, is_later: bool) -> LatinWord:
        number = (key.lstrip("0") or "0") if key.isdigit() else self._numbers.get(key, "")
        # A first word such as Seven or X is part of the name proper, and Xi or Vi is a name.
        is_name = text.istitle() and len(key) > 1 and not key.strip("ivx")
        if number and (is_later or key[0].isdigit()) and not is_name:
            return LatinWord(text, key, WordKind.NUMBER, frozenset([number]))
        if key in self._joints and (len(key) > 1 or text.islower()) and "." not in text:
            return LatinWord(text, key, WordKind.JOINT)
        if is_later and (stems := self._coined(key)):
            return LatinWord(text, key, WordKind.TRADE, stems)
        is_word = self._is_listed(key) or self.is_ordinary(key)
        stem, country = self._stem(key) * is_word, find_country(key) if len(key) > 3 else None
        meanings = frozenset(filter(None, (number, stem, country and f"country {country}")))
        is_place = country or key in self._places
        kind = self._kinds.get(stem, WordKind.PLACE if is_place else WordKind.DISTINCTIVE)
        return LatinWord(text, key, kind, meanings)

    def _key_of(self, text: str) -> str:
        """With a common word's misspelling mended: Limted, Internatonal."""
        key = re.sub("[^a-z0-9]", "", anyascii(text).lower())
        if (
            len(key) < ORGANIZATIONS.long_word - 1
            or key in self._spellable
            or self.is_ordinary(key)
        ):
            return key
        near = extractOne(key, self._spellable, scorer=OSA.distance, score_cutoff=1)
        return near[0] if near and not self._bearers(key) else key

    def _is_listed(self, key: str) -> bool:
        return key in self._listed or key in self._terms.abbreviations

    def _coined(self, key: str) -> frozenset[str]:
        """The stems of a word that is made of two trades, as Infotech and Biopharma are."""
        halves = ((key[:cut], key[cut:]) for cut in range(3, len(key) - 2))
        found = next((own for own in halves if all(map(self._is_listed, own))), ())
        return frozenset(
            map(self._stem, (*found, key) if found and not self._is_listed(key) else ())
        )

    def _stem_of(self, key: str) -> str:
        key = self._terms.abbreviations.get(key, key)
        stem = self._endings.sub("", key)
        return (stem if len(stem) > 2 else key)[: ORGANIZATIONS.stem]

    def _bearers(self, key: str) -> float:
        return self._words.standings.one(ComparedWord(key, self._words.latin)).bearers

    @cached_property
    def _places(self) -> frozenset[str]:
        """The well-known ones, from whichever side of the bundle's table is in Latin letters."""
        table = self._words.resources.established
        names = table.well_known() if table else ()
        return frozenset(re.sub("[^a-z]", "", text.lower()) for pair in names for text in pair)


@cache
def _latin_terms() -> LatinTerms:
    return read_language_toml(_LANGUAGE, "organizations.toml", LatinTerms)
