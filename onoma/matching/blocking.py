"""Blocking keys: short strings of which two spellings of one name nearly always share one."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from onoma.auto.model import AutoModel
from onoma.matching.auto import matcher_for
from onoma.matching.matcher import Matcher
from onoma.matching.reading import ComparedName
from onoma.matching.search_words import sought_ways
from onoma.matching.words import ComparedWord
from onoma.spelling.model import Model

_MOST_WORDS = 5
# A word stands for so many of its spellings, each with at least this share of the best one's.
_SPELLINGS, _LEAST_SHARE = 3, 0.08
# Two words this short may be one: Xiao Ming, Ben Ali.
_SHORT = 6


class RoughWord(NamedTuple):
    spellings: tuple[str, ...]
    """In the script that the bundle compares in: Latin, if it has that. The likeliest is first."""
    sounds: frozenset[str]
    """Empty for an initial."""


class RoughName(NamedTuple):
    """All that is known of a name without another to compare it with."""

    words: tuple[RoughWord, ...]
    keys: frozenset[str]


def rough_names(model: Model | AutoModel, names: Sequence[str], kind: str = "") -> list[RoughName]:
    matchers = [matcher_for(model, name) for name in names]
    ways = [sought_ways(own, name, kind) for own, name in zip(matchers, names, strict=True)]
    for matcher in set(matchers):
        own = (way for m, some in zip(matchers, ways, strict=True) if m is matcher for way in some)
        words = (
            span.word
            for way in own
            for span in way.spans
            if span.stop - span.start == 1 and not span.nickname
        )
        matcher.words.spellings.many(word for word in words if word.side != matcher.words.latin)
    return [*map(_rough, matchers, ways)]


def _rough(matcher: Matcher, ways: Sequence[ComparedName]) -> RoughName:
    words = [list(_words(matcher, way)) for way in ways]
    keys = frozenset(key for own in words for key in _keys(matcher, own))
    return RoughName(tuple(words[-1]) if words else (), keys)


def _words(matcher: Matcher, name: ComparedName) -> Iterator[RoughWord]:
    sound_of = matcher.words.conventions[matcher.words.latin].sound_of
    for place, part in enumerate(name.parts):
        if part.role == "initial":
            yield RoughWord(tuple(sorted(part.meanings)) or (part.word.letters,), frozenset())
        elif part.role != "optional":
            spans = (s for s in name.spans if s[:2] == (place, place + 1))
            forms = [span.word for span in spans if span.nickname != "shortened"]
            spelled = [own for word in forms for own in _spelled(matcher, word)]
            spellings = tuple(dict.fromkeys(spelled)) or (part.word.letters,)
            yield RoughWord(spellings, frozenset([sound_of(own) or own[:1] for own in spellings]))


def _spelled(matcher: Matcher, word: ComparedWord) -> list[str]:
    words = matcher.words
    if word.side == matcher.words.latin:
        return [words.key(word)]
    best = list(words.spellings.one(word).items())[: _SPELLINGS * (2 if word.role else 1)]
    return [own.letters for own, share in best if word.role or share >= _LEAST_SHARE * best[0][1]]


def _keys(matcher: Matcher, words: Sequence[RoughWord]) -> Iterator[str]:
    """The sounds of any two words, in either order, and of a word with the first initial."""
    whole = [word for word in words if word.sounds]
    whole = whole if len(whole) <= _MOST_WORDS else [*whole[: _MOST_WORDS - 2], *whole[-2:]]
    sound_of = matcher.words.conventions[matcher.words.latin].sound_of
    sounds = [word.sounds for word in whole]
    if len(whole) == 1:
        yield from sounds[0]
    for place in range(len(whole) - 1):
        one, other = (word.spellings[0] for word in whole[place : place + 2])
        if len(whole) == 2 or max(len(one), len(other)) <= _SHORT:
            joined, rest = sound_of(one + other), [*sounds[:place], *sounds[place + 2 :]]
            yield from (" ".join(sorted((joined, own))) for some in rest for own in some)
            yield from [joined] * (not rest)
    for first, second in combinations(sounds, 2):
        yield from (" ".join(sorted(pair)) for pair in product(first, second))
    if len(words) > 1 and words[-1].sounds:
        yield from (f"{own} {words[0].spellings[0][:1]}." for own in words[-1].sounds)
