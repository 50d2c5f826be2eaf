"""A name grammar's words, compiled for look-up."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from onoma.language.name_grammar import NameGrammar, Translations, shipped_grammar
from onoma.language.parts import Part, Role
from onoma.language.profile import Profile

MARKS = "./"
"""What may close an abbreviation."""
_ABBREVIATED = '"'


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
        self.descent_particles = self._words(grammar.descent_particles)
        self.particles_in_text = (
            self.particles | self.articles | self._words(grammar.leading_words)
        ) - self._words(grammar.ordinary_particles)
        """Small words that running text has as part of a name only beside one."""
        self.houses = self._words(grammar.houses)
        self.also_names = self._words(grammar.also_names)
        self.reigning_women = self._words(grammar.reigning_women)
        self.relations = self._table(grammar.relations)
        self.titles = self._table(grammar.titles) | self.relations
        self.suffixes = self._table(grammar.suffixes)
        self.numerals = self._table(grammar.numerals)
        self.generics = self._table(grammar.generics)
        self.qualifiers = self._table(grammar.qualifiers)
        self.legal_forms = self._table(grammar.legal_forms)
        # Not folded: a hamza is all that tells the letter M from "mother of".
        self.initials = self._table(grammar.initials, fold=False)
        self.house_word = grammar.house_words.get(target, "")
        self.mends = [(re.compile(m.damaged), m.mended, m.certain) for m in grammar.mends]
        self.endings = {
            form: (role, rendering)
            for role, translations in (
                (Role.TITLE, grammar.endings.titles),
                (Role.SUFFIX, grammar.endings.suffixes),
                (Role.SUFFIX, grammar.endings.numerals),
                (Role.GENERIC, grammar.endings.generics),
                (Role.QUALIFIER, grammar.endings.qualifiers),
            )
            for form, rendering in self._entries(translations)
        }
        self.doubtful_endings = frozenset(grammar.endings.also_names.split())
        self.any_ending = re.compile("|".join(map(re.escape, self.endings)))
        self.longest_ending = max(map(len, self.endings), default=0)

    def key_of(self, words: Sequence[Part], text: str) -> str:
        """What the tables hold these words of the text under, less any closing mark."""
        key = self.profile.folded("".join([word.letters for word in words])).replace(" ", "")
        if words and self.grammar.abbreviation_signs:
            # A quote at either end is no sign of an abbreviation.
            return key + self._sign_in(text[words[0].start + 1 : words[-1].end - 1])
        return key

    @cached_property
    def term_edges(self) -> tuple[frozenset[str], frozenset[str]]:
        """Every start, and every end, of the terms that may stand round a name."""
        tables = (self.titles, self.suffixes, self.generics, self.qualifiers, self.legal_forms)
        keys = {key.rstrip(MARKS + _ABBREVIATED) for table in tables for key in table}
        cuts = [(key, cut) for key in keys for cut in range(len(key) + 1)]
        return frozenset(key[:n] for key, n in cuts), frozenset(key[n:] for key, n in cuts)

    def _sign_in(self, text: str) -> str:
        return _ABBREVIATED * any(sign in text for sign in self.grammar.abbreviation_signs)

    def _words(self, words: str) -> frozenset[str]:
        return frozenset(map(self.profile.key, words.split()))

    def _table(self, translations: Translations, *, fold: bool = True) -> dict[str, str]:
        key = self.profile.key if fold else self.profile.letters
        return {
            key(form) + self._sign_in(form) + form[-1] * (form[-1] in MARKS): rendering
            for form, rendering in self._entries(translations)
        }

    def _entries(self, translations: Translations) -> Iterable[tuple[str, str]]:
        tables = [translations.get(self.target, {})] if self.target else translations.values()
        return (
            (form, rendering)
            for table in tables
            for forms, rendering in table.items()
            for form in filter(None, forms.split("|"))
        )


def vocabularies_of(profile: Profile, target: str = "") -> Vocabularies:
    """With a target language, only the words that can be translated into it."""
    compiled: dict[str, Vocabularies] = profile.__dict__.setdefault("_vocabularies", {})
    if target not in compiled:
        compiled[target] = Vocabularies(profile, target)
    return compiled[target]


def name_grammar(profile: Profile) -> NameGrammar:
    """The profile's own, or else the one shipped for its language, which older bundles get too."""
    return profile.names or shipped_grammar(profile.code)
