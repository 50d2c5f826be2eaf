"""Split a line into the names to transliterate and the text that stays as it is."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from onoma.language.profile import APOSTROPHES, Profile

_DIRECTION_MARKS = re.compile("[\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
_HYPHENS = ("-", "‐", "‑")
_LONGEST_WORD = 36
_LONGEST_FIXED = 12


class Unit(NamedTuple):
    """A word or compound of a name."""

    letters: str
    """Normalised and without spaces, so that a compound is the same joined or split."""
    separator: str = " "
    """What stands before it: a space, a hyphen, or nothing inside an overlong word."""
    fixed: str = ""
    """The spelling that a glossary insists on."""


Name = tuple[Unit, ...]


class _Token(NamedTuple):
    text: str
    letters: str = ""
    fixed: str = ""


_SPACE = _Token(" ")


def split_segments(
    text: str, profile: Profile, fixed_spelling: Callable[[str], str] | None = None
) -> list[Name | str]:
    """Names, and between them the strings to copy. `fixed_spelling` looks letters up."""
    tokens = _bind_compounds(_tokens(_DIRECTION_MARKS.sub("", text).strip(), profile), profile)
    if fixed_spelling:
        tokens = _apply_fixed(tokens, profile, fixed_spelling)
    segments: list[Name | str] = []
    gap = ""
    for token in tokens:
        if not token.letters:
            gap += token.text
            continue
        separator = _separator(gap, profile)
        if separator and segments and isinstance(segments[-1], tuple):
            segments[-1] += _units(token, separator)
        else:
            segments += [_copied(gap, profile), _units(token, "")]
        gap = ""
    return [segment for segment in (*segments, _copied(gap, profile)) if segment]


def _tokens(text: str, profile: Profile) -> list[_Token]:
    words = text.split(" ")
    if all(words) and all(map(profile.owns, set(text) - {" "})):
        # Most lines are just words, and need no look at each character.
        spaced = (
            token for word in words for token in (_SPACE, _Token(word, profile.letters(word)))
        )
        return [token for token in spaced if token.letters or token is _SPACE][1:]
    kinds: list[str] = []
    for position, character in enumerate(text):
        previous = kinds[-1] if kinds else ""
        inner_apostrophe = character in APOSTROPHES and profile.owns(
            text[position + 1 :][:1] or " "
        )
        if previous and unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf"):
            kinds.append(previous)
        elif profile.owns(character) or (inner_apostrophe and previous == "own"):
            kinds.append("own")
        else:
            kinds.append("foreign" if character.isalnum() else "between")
    tokens = []
    for kind, group in groupby(zip(kinds, text, strict=True), key=lambda pair: pair[0]):
        piece = "".join(character for _, character in group)
        if kind != "own":
            tokens.append(_Token(piece))
        elif letters := profile.letters(piece):
            tokens.append(_Token(piece, letters))
    return tokens


def _bind_compounds(tokens: Sequence[_Token], profile: Profile) -> list[_Token]:
    bound: list[_Token] = []
    for token in tokens:
        if token.letters and len(bound) > 1 and bound[-2].letters:
            left, gap = bound[-2:]
            separator = _separator(gap.text, profile)
            if separator and any(
                profile.binds(left.letters, token.letters, s) for s in {separator, " "}
            ):
                bound[-2:] = [
                    _Token(left.text + gap.text + token.text, f"{left.letters} {token.letters}")
                ]
                continue
        bound.append(token)
    return bound


def _apply_fixed(
    tokens: Sequence[_Token], profile: Profile, fixed_spelling: Callable[[str], str]
) -> list[_Token]:
    """From the left, the longest run of words that has a fixed spelling becomes one token."""
    letters = [profile.letters(token.text).replace(" ", "") for token in tokens]
    result: list[_Token] = []
    start = 0
    while start < len(tokens):
        token, after = tokens[start], start + 1
        for end in range(min(len(tokens), start + 2 * _LONGEST_FIXED), start, -1):
            joined = "".join(letters[start:end])
            if letters[start] and letters[end - 1] and (fixed := fixed_spelling(joined)):
                token, after = _Token("", joined, fixed), end
                break
        result.append(token)
        start = after
    return result


def _separator(gap: str, profile: Profile) -> str:
    if gap in _HYPHENS:
        return "-"
    return " " if gap and gap.strip() in ("", profile.word_separator) else ""


def _units(token: _Token, separator: str) -> Name:
    letters = token.letters.replace(" ", "")
    if token.fixed:
        return (Unit(letters, separator, token.fixed),)
    starts = range(0, len(letters), _LONGEST_WORD)
    return tuple(Unit(letters[i : i + _LONGEST_WORD], "" if i else separator) for i in starts)


def _copied(text: str, profile: Profile) -> str:
    return "".join(profile.punctuation.get(character, character) for character in text)
