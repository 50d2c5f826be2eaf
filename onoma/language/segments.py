"""A name as the ranker takes it: the words that are to be spelled."""

from typing import NamedTuple

from onoma.language.parts import Part

APART = ","
"""The separator of words that have an initial, a comma or other text between them."""
SURNAME, GIVEN = "surname", "given"
_LONGEST_WORD = 36


class Unit(NamedTuple):
    """A word or compound of a name."""

    letters: str
    """Normalised and without spaces, so that a compound is the same joined or split."""
    separator: str = " "
    """What stands before it: a space, a hyphen, `APART`, or nothing inside an overlong word."""
    fixed: str = ""
    """The spelling that a glossary insists on."""
    marked: str = ""
    """The letters with their vowel marks, if any were given."""
    role: str = ""
    """`SURNAME` or `GIVEN`, in a name of the language's own that was split."""


Name = tuple[Unit, ...]


def units_of(part: Part, separator: str, fixed: str = "", marked: str = "") -> Name:
    """One unit, unless the word is too long for any network."""
    letters = part.letters.replace(" ", "")
    if fixed or len(letters) <= _LONGEST_WORD:
        return (Unit(letters, separator, fixed, marked),)
    starts = range(0, len(letters), _LONGEST_WORD)
    return tuple(Unit(letters[i : i + _LONGEST_WORD], "" if i else separator) for i in starts)
