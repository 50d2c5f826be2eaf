"""A language's own names: how they are told, split, inflected and written in Latin letters."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from anyascii import anyascii

from onoma.language.name_grammar import Convention, OwnNames
from onoma.language.parts import SURNAME
from onoma.language.profile import Profile, TextPair
from onoma.language.vocabularies import name_grammar

_LONGEST_GIVEN_NAME = 2
_STANDARD = Convention(name="the language's standard")


class SplitName(NamedTuple):
    surname: str
    given: str
    rank: int
    """Of the surname, from 1 for the commonest."""


class Romanizer:
    """Writes words in lower-case Latin letters, by one convention."""

    def __init__(self, own: OwnNames, convention: Convention, share: float = 1.0) -> None:
        self.name, self.share = convention.name, share
        self.countries = frozenset(convention.countries.split())
        letters = [*convention.letters.items(), *own.letters.items()]
        groups = (f"(?P<_{number}>{pattern})" for number, (pattern, _) in enumerate(letters))
        self._letter = re.compile("|".join([*groups, "."]))
        self._latin = {f"_{number}": latin for number, (_, latin) in enumerate(letters)}
        changes = [*own.sound_changes.items(), *convention.sound_changes.items()]
        self._changes = [(re.compile(pattern), replacement) for pattern, replacement in changes]
        self._surnames = own.surname_spellings | convention.surname_spellings

    def spelled(self, letters: str, role: str = "") -> str:
        if role == SURNAME and letters in self._surnames:
            return self._surnames[letters].lower()
        latin = self._letter.sub(self._latin_of, letters)
        for pattern, replacement in self._changes:
            latin = pattern.sub(replacement, latin)
        return latin.lower()

    def _latin_of(self, match: re.Match[str]) -> str:
        return self._latin[match.lastgroup] if match.lastgroup else anyascii(match[0])


class OwnNaming:
    def __init__(self, profile: Profile) -> None:
        self._own = own = name_grammar(profile).own
        self.syllable_joint, self.insistence = own.syllable_joint, own.insistence
        self.has_surnames = bool(own.surnames)
        self.has_standard = bool(own.letters or own.sound_changes)
        self.standard = Romanizer(own, _STANDARD)
        listed = sorted(own.conventions or [_STANDARD] * self.has_standard, key=lambda c: -c.share)
        total = sum(convention.share for convention in listed)
        self.conventions = [Romanizer(own, c, c.share / total) for c in listed]
        """The commonest first."""
        self._given_names = frozenset(map(profile.key, own.given_names.split()))
        self.ranks = {surname: rank for rank, surname in enumerate(own.surnames.split(), 1)}
        self._ending = re.compile(f"(?:{own.endings or '(?!)'})$")

    def has_own_ending(self, key: str) -> bool:
        return self._ending.search(key) is not None

    def has_own_reading(self, letter: str) -> bool:
        """Whether names read it in another way than its usual ASCII form."""
        return letter in self._own.letters

    def has_given_name(self, keys: Iterable[str]) -> bool:
        return not self._given_names.isdisjoint(keys)

    def split(
        self,
        letters: str,
        *,
        any_surname: bool = False,
        commonness: Callable[[str], int] | None = None,
    ) -> SplitName | None:
        """The surname and the given name, if these letters could be one of its own names.

        With `any_surname`, a letter that is not listed as a surname may be a very rare one.
        Of two ways the longer surname is taken, unless `commonness` knows all their words and
        finds the other's commoner: 황보람 is Hwang Bo-ram, though Hwangbo is a surname too.
        """
        splits = [*self._splits(letters, any_surname)]
        if commonness and len(splits) > 1:
            counts = {own: (commonness(own.surname), commonness(own.given)) for own in splits}
            if all(map(all, counts.values())):
                return max(splits, key=lambda own: sum(counts[own]))
        return splits[0] if splits else None

    def _splits(self, letters: str, any_surname: bool) -> Iterator[SplitName]:
        first, _, rest = letters.partition(" ")
        for cut in (len(first),) if rest else (2, 1):
            surname, given = first[:cut], first[cut:] + rest.replace(" ", "")
            is_surname = surname in self.ranks or (any_surname and len(surname) == 1)
            if is_surname and 0 < len(given) <= _LONGEST_GIVEN_NAME:
                yield SplitName(surname, given, self.ranks.get(surname, len(self.ranks) + 1))

    def given_words(self, given: str) -> list[str]:
        return list(given) if self.syllable_joint else [given]

    def inflected(self, source: str, latin: str) -> Iterator[TextPair]:
        """Other forms of a pair, such as a surname's feminine."""
        for ending, latin_ending, changed, latin_changed in self._own.inflections:
            own, is_own = re.subn(f"(?:{ending})$", changed, source)
            other, is_other = re.subn(f"(?:{latin_ending})$", latin_changed, latin)
            if is_own and is_other:
                yield own, other


def own_naming(profile: Profile) -> OwnNaming:
    if "_own_naming" not in profile.__dict__:
        profile.__dict__["_own_naming"] = OwnNaming(profile)
    naming: OwnNaming = profile.__dict__["_own_naming"]
    return naming
