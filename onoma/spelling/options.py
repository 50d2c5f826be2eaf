"""What a caller may ask of the speller."""

from typing import NamedTuple

from onoma.language.checks import check_nbest
from onoma.language.parser import check_kind
from onoma.language.profile import Profile
from onoma.language.standards import check_standard
from onoma.language.styles import check_style

Item = tuple[str, str]
"""A name that has been checked, and its country code or an empty string."""


class SpellOptions(NamedTuple):
    nbest: int = 5
    explain: bool = False
    kind: str = ""
    style: str = "usual"
    one_article: bool = False
    """Whether names with no origin, too, write the article in one way."""
    pieces: bool = False
    """Whether candidates say which piece of their text stands for which of the source."""
    models: str = ""
    """Under `auto`, an earlier result's `model`, to choose again wherever it can be."""
    standard: str = ""


def spell_options(
    target: Profile,
    *,
    nbest: int,
    explain: bool = False,
    kind: str | None = None,
    style: str | None = None,
    standard: str | None = None,
    source: Profile | None = None,
) -> SpellOptions:
    """A caller's options, checked. The standard must cover the `source`, if there is just one."""
    check_nbest(nbest)
    name = check_standard(standard, source)
    return SpellOptions(nbest, explain, check_kind(kind), check_style(style, target), standard=name)
