"""The words of organisations' names and of addresses, from each language's `terms.toml`.

The tables of `names.toml` count too. What a word does in a name follows from its translation: any
word for `Bank` is a generic word, and any word for `Street` ends a street.
"""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import StrEnum
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from onoma.language.name_grammar import Translations
from onoma.language.parts import visible
from onoma.language.profile import Profile, script_in_names
from onoma.language.romanization import kanji_variants
from onoma.language.settings import Settings, read_language_toml
from onoma.language.text_grammar import grammar_of
from onoma.language.vocabularies import name_grammar

TERMS_FILE = "terms.toml"
LANGUAGE_TERMS = "the language's terms"
INSIDE_TERMS = ".\"'’״׳-‐‑–"
"""Signs that may stand between the letters of one term, as in ذ.م.م and пр-т."""
_CACHED = 20_000
_MARKS = "\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f\u0670\u200c\u200d"
_NUMBER = r"\d+(?:[-/‐‑–−－ー]\d+)*"
_WORD = rf"[^\W\d_](?:[^\W\d_]|[{_MARKS}]|['’ʼ׳](?=[^\W\d_]))*"
_LATIN = r"[A-Za-zÀ-ɏＡ-Ｚａ-ｚ]+"
_INITIALS = re.compile("[A-ZＡ-Ｚ]{2}")
_SPACED = re.compile(rf"{_NUMBER}(?:-?[^\W\d_]{{1,2}}\b)?|{_WORD}|\S")
_UNSPACED = re.compile(rf"{_NUMBER}|{_LATIN}|\S[\u3099\u309aﾞﾟ\ufe00-\ufe0f\U000e0100-\U000e01ef]*")


class PartKind(StrEnum):
    PLACE = "a place"
    NAME = "a proper name"
    INSTITUTION = "a listed institution"
    FIELD = "a trade or field"
    GENERIC = "a generic word"
    LEGAL_FORM = "a legal form"
    JOINT = "a connecting word"
    DIVISION = "a division"
    STREET = "a street"
    UNIT = "a numbered unit"
    NUMBER = "a number"
    SIGN = "a sign"


_OF_ADDRESSES = {PartKind.DIVISION, PartKind.STREET, PartKind.UNIT}
_MARKING = {*_OF_ADDRESSES, PartKind.GENERIC, PartKind.LEGAL_FORM}


class TermEntry(NamedTuple):
    kind: PartKind
    text: str
    """In an address, `{}` stands for the name or the number."""
    other: str = ""
    """A field after `of`, a place as an adjective, or a legal form that English leaves out."""
    table: str = LANGUAGE_TERMS
    is_weak: bool = False
    """Learned from little evidence, so that it is used only where no proper name would stand."""


class Atom(NamedTuple):
    """A word, a number or a sign. In a script without spaces, each character is a word."""

    start: int
    end: int
    text: str
    key: str
    """Empty unless it is in the language's script."""
    stem: str


def keys_of(atoms: Sequence[Atom]) -> tuple[str, str]:
    """Their letters together, and then their stems."""
    return "".join([atom.key for atom in atoms]), "".join([atom.stem for atom in atoms])


class TermsFile(Settings, frozen=True):
    """docs/profiles.md explains the keys."""

    adjectives_follow: bool = False
    markers_follow: bool = False
    endings: str = "(?!)"
    place_adjective: str = "(?!)"
    place_suffixes: str = ""
    place_endings: str = ""
    also_names: str = ""
    any_trade_ends: bool = False
    standard: str = ""
    convention: str = ""
    read_with_name: str = ""
    spoken_before: str = ""
    prefixes: Translations = {}
    legal_forms: Translations = {}
    words: Translations = {}
    places: Translations = {}
    names: Translations = {}
    letters: Translations = {}
    joints: Translations = {}
    districts: Translations = {}
    divisions: Translations = {}
    streets: Translations = {}
    units: Translations = {}
    readings: dict[str, str] = {}

    # As a target. Each is a list of words in lower case.
    generic_words: str = ""
    with_of: str = ""
    with_of_before_a_noun: str = ""
    with_for: str = ""
    with_a_people: str = ""
    legal_words: str = ""
    company_words: str = ""
    last_trades: str = ""
    scopes: str = ""
    street_words: str = ""
    division_words: str = ""
    adjective: str = "(?!)"


@cache
def terms_file(code: str) -> TermsFile:
    return read_language_toml(code, TERMS_FILE, TermsFile)


@cache
def _word_set(words: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in words.split())


def ends_in(text: str, words: str) -> bool:
    """Whether a target's list has its last word, or last two, short of any `of`."""
    own = text.lower().partition(" of ")[0].split()
    return not _word_set(words).isdisjoint([" ".join(own[-2:]), *own[-1:]])


def is_institution(name: str, language: str) -> bool:
    """Whether a name has a generic word, in a language that lists them."""
    return not _word_set(terms_file(language).generic_words).isdisjoint(name.lower().split())


class TermTable:
    """Terms by their letters, and by their letters without endings."""

    def __init__(self) -> None:
        self.exact: dict[str, TermEntry] = {}
        self.by_stem: dict[str, TermEntry] = {}
        self.longest = 0

    def add(self, atoms: Sequence[Atom], term: TermEntry) -> None:
        key, stem = keys_of(atoms)
        self.exact.setdefault(key, term)
        self.by_stem.setdefault(stem, term)
        self.longest = max(self.longest, len(atoms))


class LanguageTerms:
    def __init__(self, source: Profile, target: str) -> None:
        self.profile, self.target_code = source, target
        self.file, self.target = terms_file(source.code), terms_file(target)
        self.by_character = bool(grammar_of(source.code).by_character)
        self.article = grammar_of(source.code).article
        self._atom = _UNSPACED if self.by_character else _SPACED
        self._endings = re.compile(self.file.endings)
        self._keyed = lru_cache(_CACHED)(self._key_and_stem)
        self.prefixes = self.file.prefixes.get(target, {})
        self._marking = {
            self._mark_of(form) for form, term in self._entries() if self._can_mark(term)
        }
        self.has_terms = bool(self._marking)
        self._is_marking = lru_cache(_CACHED)(self._starts_a_marking_term)
        self._any_marking = re.compile(
            "|".join(map(re.escape, self._marking)) if self.by_character else "(?!)"
        )

    # Only a line that `may_be_marked` needs the tables below.
    @cached_property
    def of_organizations(self) -> TermTable:
        return self._table(set(PartKind) - _OF_ADDRESSES)

    @cached_property
    def of_addresses(self) -> TermTable:
        return self._table(_OF_ADDRESSES - {PartKind.UNIT})

    @cached_property
    def units(self) -> TermTable:
        return self._table({PartKind.UNIT})

    @cached_property
    def also_names(self) -> set[str]:
        grammar = name_grammar(self.profile)
        lists = (self.file.also_names, grammar.also_names, grammar.endings.also_names)
        return {*map(self.key, " ".join(lists).split())}

    @cached_property
    def given_names(self) -> set[str]:
        """Of those, the ones that may also open a person's name."""
        return {*map(self.key, self.file.also_names.split())}

    @cached_property
    def letters(self) -> dict[str, str]:
        return {self.key(form): own for form, own in self._listed(self.file.letters)}

    @cached_property
    def districts(self) -> dict[str, str]:
        return {self.key(form): own for form, own in self._listed(self.file.districts)}

    def atoms(self, text: str, start: int = 0) -> list[Atom]:
        found = self._atom.finditer(text, start)
        return [Atom(*own.span(), own[0], *self._keyed(own[0])) for own in found if visible(own[0])]

    def key(self, text: str) -> str:
        return "".join([self._keyed(own)[0] for own in self._atom.findall(text)])

    def stem(self, key: str) -> str:
        return self._endings.sub("", key)

    def word(self, text: str, other: str = "", table: str = LANGUAGE_TERMS) -> TermEntry:
        is_generic = ends_in(text, self.target.generic_words)
        return TermEntry(PartKind.GENERIC if is_generic else PartKind.FIELD, text, other, table)

    def without_prefix(self, atom: Atom) -> Iterator[tuple[str, Atom]]:
        """The word as it stands, then without each prefix that it may have, and what that means."""
        yield "", atom
        for prefix, meaning in self.prefixes.items():
            if len(key := atom.key.removeprefix(prefix)) >= 2 and key != atom.key:
                yield meaning, atom._replace(key=key, stem=self.stem(key))

    def may_be_marked(self, text: str) -> bool:
        """A quick test that spares people's names the parsing."""
        if self.by_character:
            return bool(self._any_marking.search(self.key(text)) or _INITIALS.search(text))
        return any(map(self._is_marking, _SPACED.findall(text)))

    def _starts_a_marking_term(self, word: str) -> bool:
        forms = self.without_prefix(Atom(0, 0, word, *self._keyed(word)))
        return any(own.stem in self._marking for _, own in forms)

    def _key_and_stem(self, text: str) -> tuple[str, str]:
        profile, plain = self.profile, unicodedata.normalize("NFKC", text)
        if self.by_character and plain[0] in "()":
            # Brackets are part of an abbreviated legal form: (주), ㈱.
            return plain, plain
        is_unread = script_in_names(plain[0]) in profile.unread_scripts
        if is_unread and plain[0].isalpha():
            return (plain[0].translate(kanji_variants(profile.code)),) * 2
        key = profile.key(text) if profile.owns(plain[0]) else ""
        return key, self.stem(key)

    def _table(self, kinds: Collection[PartKind]) -> TermTable:
        table = TermTable()
        for form, term in self._entries():
            if term.kind in kinds:
                table.add([atom for atom in self.atoms(form) if atom.key], term)
        return table

    def _can_mark(self, term: TermEntry) -> bool:
        kind = term.kind
        is_last_trade = kind == PartKind.FIELD and (
            self.file.any_trade_ends or ends_in(term.text, self.target.last_trades)
        )
        is_brand = kind == PartKind.NAME and self.by_character
        return is_last_trade or is_brand or kind in _MARKING

    def _mark_of(self, form: str) -> str:
        """What `may_be_marked` looks for."""
        if self.by_character:
            return self.key(form)
        return next(stem for key, stem in map(self._keyed, self._atom.findall(form)) if key)

    def _entries(self) -> Iterator[tuple[str, TermEntry]]:
        """The first entry for a form stands."""
        if not self.target.generic_words:
            return
        file, grammar = self.file, name_grammar(self.profile)
        for kind, tables in (
            (PartKind.LEGAL_FORM, (file.legal_forms, grammar.legal_forms)),
            (PartKind.JOINT, (file.joints,)),
            (PartKind.NAME, (file.names,)),
            (PartKind.PLACE, (file.places,)),
            (PartKind.DIVISION, (file.divisions,)),
            (PartKind.STREET, (file.streets,)),
            (PartKind.UNIT, (file.units,)),
        ):
            for form, text in self._listed(*tables):
                own, _, other = text.partition("|")
                yield (
                    form,
                    TermEntry(kind, _bare(own) if kind == PartKind.LEGAL_FORM else own, other),
                )
        for form, text in self._listed(file.words):
            yield form, self.word(*text.split("|"))
        for form, text in self._listed(grammar.generics, grammar.endings.generics):
            pattern = text.partition("|")[0]
            if ends_in(_bare(pattern), self.target.street_words):
                yield form, TermEntry(PartKind.STREET, pattern)
            elif ends_in(_bare(pattern), self.target.division_words):
                yield form, TermEntry(PartKind.DIVISION, pattern)
            elif self.word(_bare(pattern)).kind == PartKind.GENERIC:
                yield form, self.word(_bare(pattern))
        for form, text in self._listed(grammar.qualifiers, grammar.endings.qualifiers):
            yield form, self.word(_bare(text))

    def _listed(self, *tables: Translations) -> Iterable[tuple[str, str]]:
        return (
            (form, text)
            for table in tables
            for forms, text in table.get(self.target_code, {}).items()
            for form in forms.split("|")
        )


def _bare(pattern: str) -> str:
    return pattern.replace("{}", "").strip()


def terms_of(source: Profile, target: str) -> LanguageTerms:
    compiled: dict[str, LanguageTerms] = source.__dict__.setdefault("_terms", {})
    if target not in compiled:
        compiled[target] = LanguageTerms(source, target)
    return compiled[target]
