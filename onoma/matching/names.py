"""A name as matching sees it: its parts in spoken order, and the spans that may be one word."""

from typing import Literal, NamedTuple

from onoma.matching.words import ComparedWord

Role = Literal["name", "initial", "mark", "optional"]
"""A mark, such as a number, fits only itself."""


class ComparedPart(NamedTuple):
    text: str
    """As it was written."""
    word: ComparedWord
    role: Role
    is_particle: bool = False
    marks_descent: bool = False
    kind: str = ""
    """For a suffix, a generic word or a qualifier: which. Two of a kind agree or contradict."""
    meanings: frozenset[str] = frozenset()
    """Its own key and those of its translations. For an initial, the Latin letters it may be."""
    may_be_cut: bool = False


class PartSpan(NamedTuple):
    start: int
    stop: int
    word: ComparedWord
    altered: bool = False
    """It has lost its article, or is an abbreviation written out."""
    may_be_cut: bool = False


class ComparedName(NamedTuple):
    parts: tuple[ComparedPart, ...]
    spans: tuple[PartSpan, ...]
    notable: bool
    """The lexicon has a well-known bearer of just this spelling."""
