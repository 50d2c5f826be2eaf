"""A language's own names: how they are told, split, inflected and written in Latin letters."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from anyascii import anyascii

from onoma.language.parts import SURNAME
from onoma.language.profile import Profile, TextPair
from onoma.language.vocabularies import name_grammar

_LONGEST_GIVEN_NAME = 2


class SplitName(NamedTuple):
    surname: str
    given: str
    rank: int
    """Of the surname, from 1 for the commonest."""


class OwnNaming:
    def __init__(self, profile: Profile) -> None:
        self._own = own = name_grammar(profile).own
        self.syllable_joint, self.insistence = own.syllable_joint, own.insistence
        self.has_surnames = bool(own.surnames)
        self.has_standard = bool(own.letters or own.sound_changes)
        self._given_names = frozenset(map(profile.key, own.given_names.split()))
        self._ranks = {surname: rank for rank, surname in enumerate(own.surnames.split(), 1)}
        self._ending = re.compile(f"(?:{own.endings or '(?!)'})$")
        groups = (f"(?P<_{number}>{pattern})" for number, pattern in enumerate(own.letters))
        self._letter = re.compile("|".join([*groups, "."]))
        self._latin = {f"_{number}": latin for number, latin in enumerate(own.letters.values())}

    def has_own_ending(self, key: str) -> bool:
        return self._ending.search(key) is not None

    def has_given_name(self, keys: Iterable[str]) -> bool:
        return not self._given_names.isdisjoint(keys)

    def split(self, letters: str) -> SplitName | None:
        """The surname and the given name, if these letters could be one of its own names."""
        first, _, rest = letters.partition(" ")
        for cut in (len(first),) if rest else (2, 1):
            surname, given = first[:cut], first[cut:] + rest.replace(" ", "")
            if surname in self._ranks and 0 < len(given) <= _LONGEST_GIVEN_NAME:
                return SplitName(surname, given, self._ranks[surname])
        return None

    def given_words(self, given: str) -> list[str]:
        return list(given) if self.syllable_joint else [given]

    def romanized(self, letters: str) -> str:
        """By the language's standard, in lower case."""
        latin = self._letter.sub(self._latin_of, letters)
        for pattern, replacement in self._own.sound_changes.items():
            latin = re.sub(pattern, replacement, latin)
        return latin.lower()

    def surname_spelling(self, surname: str) -> str:
        return self._own.surname_spellings.get(surname, "").lower() or self.romanized(surname)

    def spelled(self, letters: str, role: str) -> str:
        return self.surname_spelling(letters) if role == SURNAME else self.romanized(letters)

    def inflected(self, source: str, latin: str) -> Iterator[TextPair]:
        """Other forms of a pair, such as a surname's feminine."""
        for ending, latin_ending, changed, latin_changed in self._own.inflections:
            own, is_own = re.subn(f"(?:{ending})$", changed, source)
            other, is_other = re.subn(f"(?:{latin_ending})$", latin_changed, latin)
            if is_own and is_other:
                yield own, other

    def _latin_of(self, match: re.Match[str]) -> str:
        return self._latin[match.lastgroup] if match.lastgroup else anyascii(match[0])


def own_naming(profile: Profile) -> OwnNaming:
    if "_own_naming" not in profile.__dict__:
        profile.__dict__["_own_naming"] = OwnNaming(profile)
    naming: OwnNaming = profile.__dict__["_own_naming"]
    return naming
