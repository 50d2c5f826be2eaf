"""Rule out, by its substrings alone, that a line without spaces is an organisation or an address.

Half of all Korean names hold a syllable that is also a term, and cutting a line into parts takes
longer than spelling it. Each test here is a condition that the full parsing needs too.
"""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from onoma.language.terms import LanguageTerms, PartKind, TermEntry
from onoma.lexicon.organizations import Organizations
from onoma.spelling.entities.addresses import NUMERALS, has_parted_words
from onoma.spelling.entities.settings import LIMITS

_CACHED_CHARACTERS = 10_000


class Possible(NamedTuple):
    organization: bool
    address: bool


EITHER = Possible(True, True)


class UnspacedScreen:
    def __init__(self, terms: LanguageTerms, learned: Organizations | None) -> None:
        self._terms, self._learned = terms, learned
        self._letter = lru_cache(_CACHED_CHARACTERS)(self._plain_key)
        listed, markers = terms.of_organizations, terms.of_addresses
        every = [
            *listed.exact.items(),
            *listed.by_stem.items(),
            *(learned.terms() if learned else ()),
        ]
        self._telling = {key for key, term in every if _may_tell(key, term)}
        self._markers = {*markers.exact, *markers.by_stem}
        self._longest = max(map(len, self._telling | self._markers), default=0)

    def possible(self, text: str) -> Possible:
        """A line with anything but letters and spaces may be either."""
        words = text.split()
        letters = [*map(self._letter, "".join(words))]
        if not all(letters) or self._terms.prefixes:
            return EITHER
        key, size = "".join(letters), len(letters)
        # Where the writer has parted the words, a marker ends one.
        is_parted = has_parted_words(text, self._terms)
        ends = accumulate(map(len, words)) if is_parted else range(2, size + 1)
        return Possible(
            not self._telling.isdisjoint(self._substrings(key)) or self._opens_as_one(key),
            any(key[start:end] in self._markers for end in ends for start in range(1, end)),
        )

    def _substrings(self, key: str) -> list[str]:
        sizes = range(1, min(len(key), self._longest) + 1)
        return [key[start : start + size] for size in sizes for start in range(len(key) - size + 1)]

    def _opens_as_one(self, key: str) -> bool:
        """With a listed institution, or with letters that are spelled out."""
        letters, sizes = self._terms.letters, range(1, len(key) + 1)
        for first in (size for size in sizes if key[:size] in letters):
            if len(letters[key[:first]]) > 1 or any(key[first:end] in letters for end in sizes):
                return True
        starts = [key, *(key[:size] for size in sizes[LIMITS.shortest_institution - 1 :])]
        return self._learned is not None and any(map(self._learned.name_of, starts))

    def _plain_key(self, character: str) -> str:
        """Empty unless it is a letter that tables hold as one character, and is no numeral."""
        atoms = self._terms.atoms(character)
        key = atoms[0].key if atoms and atoms[0].key == atoms[0].stem else ""
        return key if len(key) == 1 and key.isalpha() and character not in NUMERALS else ""


def _may_tell(key: str, term: TermEntry) -> bool:
    """`OrganizationGrammar` takes no line for an organisation without such a term."""
    if term.is_weak or term.kind in (PartKind.PLACE, PartKind.JOINT):
        return False
    return len(key) > 1 or term.kind not in (PartKind.FIELD, PartKind.GENERIC)
