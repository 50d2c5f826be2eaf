"""A name grammar's words, compiled for look-up."""

import re
from functools import cache
from pathlib import Path

from onoma.language.name_grammar import NameGrammar, Translations
from onoma.language.profile import Profile
from onoma.language.settings import read_toml

_FOLDER = Path(__file__).with_name("names")
MARKS = "./"
"""What may close an abbreviation."""


class Vocabularies:
    """Keyed by folded letters without spaces, and the mark of an abbreviation that needs one."""

    def __init__(self, profile: Profile, target: str) -> None:
        self.profile, self.target = profile, target
        self.grammar = grammar = name_grammar(profile)
        self.articles = self._words(grammar.articles)
        self.assimilated_articles = self._words(grammar.assimilated_articles)
        self.not_articles = self._words(grammar.not_articles)
        self.compound_starts = self._words(grammar.compound_starts)
        self.compound_ends = self._words(grammar.compound_ends)
        self.particles = self._words(grammar.particles)
        self.houses = self._words(grammar.houses)
        self.also_names = self._words(grammar.also_names)
        self.reigning_women = self._words(grammar.reigning_women)
        self.titles = self._table(grammar.titles)
        self.suffixes = self._table(grammar.suffixes)
        self.numerals = self._table(grammar.numerals)
        self.generics = self._table(grammar.generics)
        self.qualifiers = self._table(grammar.qualifiers)
        self.legal_forms = self._table(grammar.legal_forms)
        # Not folded: a hamza is all that tells the letter M from "mother of".
        self.initials = self._table(grammar.initials, fold=False)
        self.house_word = grammar.house_words.get(target, "")
        self.mends = [(re.compile(m.damaged), m.mended, m.certain) for m in grammar.mends]

    def _words(self, words: str) -> frozenset[str]:
        return frozenset(map(self.profile.key, words.split()))

    def _table(self, translations: Translations, *, fold: bool = True) -> dict[str, str]:
        tables = [translations.get(self.target, {})] if self.target else translations.values()
        key = self.profile.key if fold else self.profile.letters
        return {
            key(form) + form[-1] * (form[-1] in MARKS): rendering
            for table in tables
            for forms, rendering in table.items()
            for form in filter(None, forms.split("|"))
        }


def vocabularies_of(profile: Profile, target: str = "") -> Vocabularies:
    """With a target language, only the words that can be translated into it."""
    compiled: dict[str, Vocabularies] = profile.__dict__.setdefault("_vocabularies", {})
    if target not in compiled:
        compiled[target] = Vocabularies(profile, target)
    return compiled[target]


def name_grammar(profile: Profile) -> NameGrammar:
    """The profile's own, or else the one shipped for its language, which older bundles get too."""
    return profile.names or _shipped(profile.code)


@cache
def _shipped(code: str) -> NameGrammar:
    known = {path.stem: path for path in _FOLDER.glob("*.toml")}
    return read_toml(known[code], NameGrammar) if code in known else NameGrammar()
