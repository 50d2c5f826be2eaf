"""Cut a user's spelling of a name into the words of its source, by how the base spells those."""

import math
from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from onoma.language.parts import DOTS
from onoma.language.profile import Profile

_BETWEEN_WORDS = f" -{DOTS}"
# In edits. A cut is best at a space, and a hyphen may as well lie inside a word, as in Al-Harbi.
_CUT_AT_HYPHEN, _CUT_IN_LETTERS = 0.5, 2.0
# A piece that is further from all the base's spellings is another name, or has one in it.
_MOST_EDITS, _MOST_EDITS_PER_LETTER = 2, 0.5
_MOST_WORDS = 12


class CutWord(NamedTuple):
    joint: str
    """What stands before it."""
    text: str
    """Empty if it is no spelling of its word."""


def line_up(text: str, expected: Sequence[Collection[str]], target: Profile) -> list[CutWord]:
    """A piece for each word, whose likely spellings are `expected`."""
    unmatched = [CutWord("", "")] * len(expected)
    if not all(expected) or len(expected) > min(_MOST_WORDS, len(text)):
        return unmatched
    sounds = [{target.sounds(target.key(own)) for own in word} for word in expected]

    @cache
    def sound_of(start: int, end: int) -> str:
        return target.sounds(target.key(text[start:end]))

    def edits(place: int, start: int, end: int) -> float:
        own = sound_of(start, end)
        return min(Levenshtein.distance(own, other) for other in sounds[place]) if own else math.inf

    @cache
    def best(place: int, start: int) -> tuple[float, tuple[int, ...]]:
        """The cost of the words from this one on, and where each ends."""
        if place == len(expected) - 1:
            return edits(place, start, len(text)), (len(text),)
        ways = (
            (edits(place, start, end) + _cost_of_cut(text[end]) + cost, (end, *ends))
            for end in range(start + 1, len(text))
            if text[end - 1] not in _BETWEEN_WORDS
            for cost, ends in [best(place + 1, end)]
        )
        return min(ways, default=(math.inf, ()))

    cost, ends = best(0, 0)
    if cost == math.inf:
        return unmatched
    words = []
    for place, (start, end) in enumerate(zip((0, *ends), ends, strict=False)):
        piece = text[start:end].lstrip(_BETWEEN_WORDS)
        most = max(_MOST_EDITS, _MOST_EDITS_PER_LETTER * len(sound_of(start, end)))
        fits = edits(place, start, end) <= most
        words.append(CutWord(text[start : end - len(piece)], piece.rstrip(",") * fits))
    return words


def without_run_together(words: Sequence[CutWord]) -> list[CutWord]:
    """Benali does not show how either of its words is written alone."""
    is_apart = [True, *(bool(word.joint) for word in words[1:]), True]
    return [
        word if is_apart[place] and is_apart[place + 1] else word._replace(text="")
        for place, word in enumerate(words)
    ]


def _cost_of_cut(following: str) -> float:
    return (
        _CUT_AT_HYPHEN if following == "-" else _CUT_IN_LETTERS * (following not in _BETWEEN_WORDS)
    )
