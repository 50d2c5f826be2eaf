"""The official standards of romanization, and the languages that each covers."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

from onoma.errors import InputError
from onoma.language.profile import Profile, script_of
from onoma.language.romanization import ROMANIZATION_FILE, Rules, romanization_of
from onoma.language.settings import language_files

LATIN = "und-Latn"
"""In place of a language's code: any that is written in Latin letters."""
_WORD = re.compile(r"(?:[^\W\d_]|[\u0300-\u036f])+")


@dataclass(frozen=True)
class Standard:
    name: str
    """What `standard` takes."""
    languages: tuple[str, ...]
    """Their codes. `und-Latn` is any language in Latin letters."""
    sources: tuple[str, ...]
    """The documents that lay it down."""

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def standards() -> list[Standard]:
    """The official standards of romanization that names can be spelled by.

    Returns:
        Each with its languages and its sources, in order of their names.

    Raises:
        RecipeError: The installed language files are damaged.
    """
    return [
        Standard(name, tuple(own), tuple(dict.fromkeys(r.system.source for r in own.values())))
        for name, own in _by_standard().items()
    ]


def standards_for(codes: Collection[str]) -> list[str]:
    return [name for name, own in _by_standard().items() if not own.keys().isdisjoint(codes)]


def rules_of(standard: str, code: str) -> Rules | None:
    return _by_standard()[standard].get(code)


def language_of(source: Profile) -> str:
    return LATIN if source.scripts == ("LATIN",) else source.code


def check_standard(standard: str | None, source: Profile | None) -> str:
    """The name in lower case, or an empty string. With no `source`, it may cover any language."""
    name = str(standard or "").strip().lower()
    if name and name not in _by_standard():
        raise InputError(
            f"unknown standard {standard!r}: choose one of {', '.join(_by_standard())}"
        )
    if name and source and not rules_of(name, language_of(source)):
        raise InputError(not_covered(name, language_of(source)))
    return name


def not_covered(standard: str, language: str) -> str:
    others = standards_for([language])
    advice = f"for {language}, choose {' or '.join(others)}" if others else "no standard does"
    covered = ", ".join(_by_standard()[standard])
    return f"the standard {standard} covers {covered}, and not {language}: {advice}"


def with_latin_by(standard: str, text: str) -> str:
    """Accented Latin letters as the standard has them, if it has them at all."""
    if text.isascii() or not standard or not (rules := rules_of(standard, LATIN)):
        return text

    def written(match: re.Match[str]) -> str:
        word = unicodedata.normalize("NFC", match[0])
        # ß has no capital in most hands.
        is_capitals = len(word) > 1 and word.replace("ß", "").isupper()
        letters = (
            rules.capitalised(rules.applied([c.lower()])[0], c)
            if script_of(c) in ("LATIN", "COMBINING")
            else c
            for c in word
        )
        return "".join(letters).upper() if is_capitals else "".join(letters)

    return _WORD.sub(written, text)


@cache
def _by_standard() -> dict[str, dict[str, Rules]]:
    found: dict[str, dict[str, Rules]] = {}
    for code in language_files(ROMANIZATION_FILE):
        for name, system in romanization_of(code).standards.items():
            rules = Rules(name, code, system)
            found.setdefault(name, {}).update(dict.fromkeys([code, *system.also.split()], rules))
    return {name: dict(sorted(found[name].items())) for name in sorted(found)}
