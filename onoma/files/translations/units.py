"""What every format is read as: units, each of which says one thing in several languages."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from onoma.files.translations.original import OriginalFile
from onoma.files.translations.passages import Passage

Direction = tuple[str, str]
"""The codes of a source and a target language. One that a file does not declare is empty."""


class Wording(NamedTuple):
    language: str
    passage: Passage
    is_original: bool = False
    is_locked: bool = False


class TranslationUnit(NamedTuple):
    wordings: Sequence[Wording]

    def directions(self) -> Iterator[Direction]:
        """Where no wording is marked as the original, any may be."""
        originals = [own for own in self.wordings if own.is_original] or self.wordings
        for source in originals:
            for target in self.wordings:
                if target is not source and not target.is_original:
                    yield source.language, target.language

    def pairs(self, languages: Direction) -> Iterator[tuple[Wording, Wording]]:
        """Each translation into the second language, with its source in the first."""
        sources = [own for own in self.wordings if is_in_language(own.language, languages[0])]
        sources.sort(key=lambda own: not own.is_original)
        for target in self.wordings:
            if not target.is_original and _is_written_as(target.language, languages[1]):
                yield from [(source, target) for source in sources if source is not target][:1]


class TranslatedFile(NamedTuple):
    original: OriginalFile
    """The file that holds the translations."""
    format: str
    units: Sequence[TranslationUnit]


def fits(declared: Direction, languages: Direction) -> bool:
    """Whether a model for these languages serves what a file declares, as `en` does `en-US`."""
    return is_in_language(declared[0], languages[0]) and _is_written_as(declared[1], languages[1])


def is_in_language(tag: str, code: str) -> bool:
    languages = {_language_and_script(tag)[0], _language_and_script(code)[0]}
    return len(languages) == 1 or "" in languages


def _is_written_as(tag: str, code: str) -> bool:
    """A model writes one script, so simplified characters stay out of a text in `zh-TW`."""
    scripts = {_language_and_script(tag)[1], _language_and_script(code)[1]}
    return is_in_language(tag, code) and (len(scripts) == 1 or "" in scripts)


@cache
def _language_and_script(tag: str) -> tuple[str, str]:
    from langcodes import Language

    # A locale of gettext may go on, as in en_GB.UTF-8 and en@quot.
    tag = tag.partition(".")[0].partition("@")[0].strip()
    try:
        language = Language.get(tag or "und").prefer_macrolanguage()
    except ValueError:
        return tag.lower(), ""
    if not language.language:
        return "", language.script or ""
    return language.language, language.maximize().script or ""
