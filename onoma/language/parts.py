"""The parts of a name, the first cut of a line into words, and the units that are ranked."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from onoma.language.profile import APOSTROPHES, Profile

_DIRECTION_MARKS = re.compile("[\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
DOTS = "・·･‧•"
"""Keyboards differ in which of these they have for parting the words of a name."""
_HYPHENS = ("-", "‐", "‑")
_SPACING_ACCENTS = "´¨¯¸"
_MOST_WORDS_FIXED = 12

APART = ","
"""The separator of words that have an initial, a comma or other text between them."""
SURNAME, GIVEN = "surname", "given"
_LONGEST_WORD = 36


class Role(StrEnum):
    NAME = "name"
    """A word with its article, or a compound."""
    PARTICLE = "particle"
    TITLE = "title"
    INITIAL = "initial"
    SUFFIX = "suffix"
    """Jr., a regnal number, or a company's legal form."""
    GENERIC = "generic word"
    QUALIFIER = "qualifier"
    """What describes a generic word: National, Trading."""
    SURNAME = "surname"
    """One of the target language, which its given name follows without a separator."""


class Part(NamedTuple):
    role: Role
    letters: str
    """Normalised, with a space between the words of a compound."""
    start: int
    end: int
    """Offsets in the line. An abbreviation includes its full stop."""
    rendering: str = ""
    """What the profile or a glossary makes of it. `{}` stands for the name."""


def words_of(text: str, profile: Profile) -> list[Part]:
    """The words in the profile's script. Whatever lies between their offsets is other text."""
    if all(map(profile.owns, set(text) - {" "})):
        # Most lines are just words, and need no look at each character.
        spans = [match.span() for match in re.finditer("[^ ]+", text)]
    else:
        spans = _own_spans(text, profile)
    words = (Part(Role.NAME, profile.letters(text[a:b]), a, b) for a, b in spans)
    return [word for word in words if word.letters]


def separator(gap: str, profile: Profile) -> str:
    """A space or a hyphen if the text between two words leaves them one name, or else nothing."""
    if gap == " ":
        return gap
    gap = visible(gap)
    meant = profile.normalise(gap)
    if len(gap) == 1 and (gap in _HYPHENS or meant == "-"):
        return "-"
    is_dot = profile.word_separator in DOTS and len(meant) == 1 and meant in DOTS
    return " " if gap and (is_dot or meant in ("", profile.word_separator)) else ""


def visible(text: str) -> str:
    return _DIRECTION_MARKS.sub("", text)


def joined(first: Part, last: Part) -> Part:
    return first._replace(letters=f"{first.letters} {last.letters}", end=last.end)


def with_fixed(
    parts: Sequence[Part], text: str, profile: Profile, fixed_spelling: Callable[[str], str]
) -> list[Part]:
    """From the left, the longest run of words that has a fixed spelling becomes one part.

    An entry may hold digits and words of another script too.
    """
    others = [
        Part(Role.NAME, "", start + match.start(), start + match.end())
        for start, end in zip(
            [0, *(part.end for part in parts)],
            [*(part.start for part in parts), len(text)],
            strict=True,
        )
        for match in re.finditer(r"[^\W_]+", text[start:end])
    ]
    words = sorted([*parts, *others], key=lambda part: part.start)
    letters = [
        (w.letters or profile.letters(text[w.start : w.end])).replace(" ", "") for w in words
    ]
    result: list[Part] = []
    start = 0
    while start < len(words):
        word, after = words[start], start + 1
        for end in range(min(len(words), start + _MOST_WORDS_FIXED), start, -1):
            run = "".join(letters[start:end])
            if run and (fixed := fixed_spelling(run)):
                word, after = Part(Role.NAME, run, word.start, words[end - 1].end, fixed), end
                word = _with_its_signs(word, text, result[-1].end if result else 0)
                break
        result.append(word)
        start = after
    return [word for word in result if word.letters]


def _with_its_signs(fixed: Part, text: str, earliest: int) -> Part:
    """A sign that both the line and the fixed spelling have at its edge is written only once."""
    first, last = fixed.rendering[0], fixed.rendering[-1]
    opens = not first.isalnum() and text.endswith(first, earliest, fixed.start)
    closes = not last.isalnum() and text.startswith(last, fixed.end)
    return fixed._replace(start=fixed.start - opens, end=fixed.end + closes)


def _own_spans(text: str, profile: Profile) -> list[tuple[int, int]]:
    own: list[bool] = []
    is_quoted = False
    for position, character in enumerate(text):
        follows_own = bool(own) and own[-1]
        # A half-width voicing sign, or an apostrophe typed for a geresh, stands for a mark.
        meant = profile.normalise(character)[:1] or character
        if _is_mark(character) or (_is_mark(meant) and character not in _SPACING_ACCENTS):
            if character in APOSTROPHES and not follows_own:
                is_quoted = True
            elif character in APOSTROPHES and is_quoted and _ends_word(text, position):
                is_quoted = follows_own = False
            own.append(follows_own)
        elif character in APOSTROPHES or meant in APOSTROPHES:
            # Scholars' half rings are letters wherever they stand; a quote only inside a word.
            inner = follows_own and profile.owns(text[position + 1 :][:1] or " ")
            own.append(inner or (character.isalpha() and "LATIN" in profile.scripts))
        else:
            own.append(profile.owns(character))
    spans, start = [], 0
    for is_own, run in groupby(own):
        end = start + len(list(run))
        if is_own:
            spans.append((start, end))
        start = end
    return spans


def _ends_word(text: str, position: int) -> bool:
    following = text[position + 1 : position + 2] or " "
    return not following.isalpha() and following not in APOSTROPHES


def _is_mark(character: str) -> bool:
    return unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf")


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
