"""The languages that a user's files are expected in, and how text in each of them looks.

A model's languages settle what a file leaves open: its code page, and which columns are its pairs.
"""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import pairwise

from onoma.language.profile import load_profile, script_of
from onoma.language.settings import Settings, language_files, read_language_toml

_FILE = "encodings.toml"
# The share of all letters that each group of `Encodings.letters` makes up.
_GROUP_SHARES = (0.5, 0.35, 0.14)

# Rough log-probabilities. They only have to tell text from bytes that were decoded wrongly.
ASCII_CHARACTER = -3.0
_IMPOSSIBLE = -40.0
_HALF_WIDTH_KANA, _PUNCTUATION, _VOWEL_MARK = -4.1, -6.0, -7.0
_ODD_NEIGHBOURS, _USUAL_NEIGHBOURS = -6.0, 4.0
_NOT_CAPITALISED = -1.5
_USUAL_PUNCTUATION = frozenset("\xa0€£°ºª«»‘’“”–—…´·•©®™§№،؛؟־׳״\u200c\u200e\u200f、。・「」《》")
_WORD = re.compile(r"[^\W\d_]+")
_AMONG_PLAIN_LETTERS = re.compile(
    r"(?<=[a-zA-Z])[^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f](?=[a-zA-Z]{2})"
)

_expected: ContextVar[tuple[str, ...]] = ContextVar("languages", default=())


class Encodings(Settings, frozen=True):
    """A language's `encodings.toml`."""

    code_pages: dict[str, str] = {}
    """By Python's name for each, the name that users know. The most usual comes first."""
    letters: tuple[str, ...] = ()
    """Those outside ASCII, in lower case, grouped from the commonest in names to the rarer."""
    other_letters: int = 0
    """About how many more letters of its script are in use."""
    unusual: str = "(?!)"
    """A pattern of what its words, in lower case, seldom hold."""


@contextmanager
def files_in(languages: Sequence[str]) -> Iterator[None]:
    """Expect these languages, the source and the target, in whatever this thread reads meanwhile.

    A code that Onoma has no data for, such as the `mul` of `auto`, stands for any language.
    """
    token = _expected.set(tuple(languages))
    try:
        yield
    finally:
        _expected.reset(token)


def expected_languages() -> tuple[str, ...]:
    return _expected.get()


def code_pages(languages: Sequence[str]) -> dict[str, str]:
    """The code pages of these languages, as `Encodings.code_pages` has them."""
    known = writings()
    codes = languages if languages and set(languages) <= known.keys() else known
    return {codec: name for code in codes for codec, name in known[code].code_pages.items()}


@cache
def writings() -> dict[str, "Writing"]:
    """By the code of each language that has the data."""
    return {code: Writing(code) for code in language_files(_FILE)}


class Writing:
    """How likely a text is in one language, by its letters and how they stand together."""

    def __init__(self, code: str) -> None:
        own, profile = read_language_toml(code, _FILE, Encodings), load_profile(code)
        self.code_pages, self._unusual = own.code_pages, re.compile(own.unusual)
        self.scripts = frozenset((*profile.scripts, *profile.unread_scripts))
        self._listed = {
            letter: math.log(share / len(group))
            for share, group in zip(_GROUP_SHARES, own.letters, strict=False)
            for letter in group
        }
        rest = 1 - sum(_GROUP_SHARES[: len(own.letters)])
        self._unlisted = math.log(rest / own.other_letters) if own.other_letters else _IMPOSSIBLE

    def log_probability(self, text: str) -> float:
        accents = len(_AMONG_PLAIN_LETTERS.findall(text)) if "LATIN" in self.scripts else 0
        shapes = sum(map(self._of_shape, _WORD.findall(text))) + accents * _USUAL_NEIGHBOURS
        return sum(map(self._of_character, text)) + shapes

    def _of_character(self, character: str) -> float:
        if character.isascii():
            return ASCII_CHARACTER if character >= "\t" else _IMPOSSIBLE
        if character in _USUAL_PUNCTUATION:
            return _PUNCTUATION
        if listed := self._listed.get(character.lower()):
            return listed
        width = unicodedata.east_asian_width(character)
        if width == "F":
            return _PUNCTUATION
        if width == "H" and "KATAKANA" in self.scripts:
            return _HALF_WIDTH_KANA if character.isalpha() else _IMPOSSIBLE
        if script_of(character) not in self.scripts:
            return _IMPOSSIBLE
        if character.isalpha():
            return self._unlisted
        return _VOWEL_MARK if unicodedata.combining(character) else _IMPOSSIBLE

    def _of_shape(self, word: str) -> float:
        if word.isascii():
            return 0.0
        if "LATIN" in self.scripts:
            # Other alphabets, read as this one, give runs of accented letters.
            odd = sum(not (a.isascii() or b.isascii()) for a, b in pairwise(word)) / 2
        else:
            odd = sum(a.isascii() != b.isascii() for a, b in pairwise(word))
        odd += sum(a.islower() and b.isupper() for a, b in pairwise(word))
        odd += len(self._unusual.findall(word.lower()))
        has_case = word.lower() != word.upper()
        return odd * _ODD_NEIGHBOURS + (has_case and not word.istitle()) * _NOT_CAPITALISED
