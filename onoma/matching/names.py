"""A name as matching sees it: its parts in spoken order, and the spans that may be one word."""

from typing import Literal, NamedTuple

from onoma.matching.words import Word

Role = Literal["name", "initial", "mark", "optional"]
"""A mark, such as a number, fits only itself."""


class Part(NamedTuple):
    text: str
    """As it was written."""
    word: Word
    role: Role
    is_particle: bool = False
    marks_descent: bool = False
    kind: str = ""
    """For a suffix, a generic word or a qualifier: which. Two of a kind agree or contradict."""
    meanings: frozenset[str] = frozenset()
    """Its own key and those of its translations. For an initial, the Latin letters it may be."""
    may_be_cut: bool = False


class Span(NamedTuple):
    start: int
    stop: int
    word: Word
    altered: bool = False
    """It has lost its article, or is an abbreviation written out."""
    may_be_cut: bool = False


class Name(NamedTuple):
    parts: tuple[Part, ...]
    spans: tuple[Span, ...]
    notable: bool
    """The lexicon has a well-known bearer of just this spelling."""
