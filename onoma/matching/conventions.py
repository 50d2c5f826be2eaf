"""What a clerk knows of how a language's names are written down. See docs/matching.md."""

import re
from functools import cache

from onoma.language.settings import Settings, read_language_toml


class Conventions(Settings, frozen=True):
    """The defaults suit a language that has no file."""

    one_spelling: bool = False
    """Whether a name that is at home in this script has just one spelling there."""
    detachable: str = ""
    """A pattern for what is written as part of a word and may be left out, such as an article."""
    outline: tuple[tuple[str, str], ...] = ()
    """Replacements that erase from a key what varies between spellings of one name."""
    abbreviations: dict[str, str] = {}
    titles: frozenset[str] = frozenset()
    """Keys that may be left out before a whole name, beyond the titles that the parser knows."""

    def outline_of(self, key: str) -> str:
        for pattern, replacement in self.outline:
            key = re.sub(pattern, replacement, key)
        return undoubled(key)


def undoubled(key: str) -> str:
    return re.sub(r"(.)\1+", r"\1", key)


@cache
def conventions_of(language: str) -> Conventions:
    return read_language_toml(language, "matching.toml", Conventions)
