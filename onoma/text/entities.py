"""Named entity weak accuracy (Hermjakob and others 2008, 2.1): is the name in the output?"""

import html
import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from onoma.errors import InputError
from onoma.language.analyser import Analyser, analyser_of
from onoma.language.profile import load_profile, script_of, shipped_profiles
from onoma.language.tokens import touches

ALL = "all"
_TYPED = re.compile(r"([A-Z][A-Za-z.]{1,11}):(?=.)")
_MARKED = re.compile(r"""<([A-Za-z][\w.]*)\s+alt\s*=\s*(?:"([^"]*)"|'([^']*)')\s*>""")
# With its semicolon: `html.unescape` alone would also rewrite the `&copy` of an address.
_ENTITY = re.compile(r"&#?\w+;")
# Kana, Han and Hangul touch a word in Latin letters with no space.
_WORD = re.compile(r"[^\W\u3040-\ud7ff]+|\w")
_CACHED_TEXTS = 256


class Entity(NamedTuple):
    type: str
    spellings: tuple[str, ...]

    def is_in(self, translation: str) -> bool:
        """As whole words, whatever their case, and however punctuation was tokenised.

        Where the name's script joins prefixes or endings to it, or has no spaces, that counts too.
        """
        words = _words(translation)
        return any(
            any(_has(translation, spelling, analyser) for analyser in analysers)
            if (analysers := _analysers_for(spelling))
            else _words(spelling) in words
            for spelling in self.spellings
        )


def parse_entities(lines: Iterable[str]) -> list[list[Entity]]:
    """Each line holds tab-separated `TYPE:name|variant` cells, or `<TYPE alt="name|variant">`."""
    lines = list(lines)
    if any(_MARKED.search(line) for line in lines):
        return [
            [
                _entity(m[1], html.unescape(m[2] or m[3] or ""), number)
                for m in _MARKED.finditer(line)
            ]
            for number, line in enumerate(lines, 1)
        ]
    return [
        [_cell(cell.strip(), number) for cell in line.split("\t") if cell.strip()]
        for number, line in enumerate(lines, 1)
    ]


def _cell(cell: str, number: int) -> Entity:
    typed = _TYPED.match(cell)
    return _entity(typed[1], cell[typed.end() :], number) if typed else _entity("", cell, number)


def _entity(kind: str, alternatives: str, number: int) -> Entity:
    spellings = tuple(text.strip() for text in alternatives.split("|") if _WORD.search(text))
    if not spellings:
        raise InputError(f"line {number} of the names has an entity with no spelling")
    return Entity(kind, spellings)


def _words(text: str) -> str:
    words = _WORD.findall(
        unicodedata.normalize("NFC", _ENTITY.sub(lambda m: html.unescape(m[0]), text)).casefold()
    )
    return f" {' '.join(words)} "


def _analysers_for(spelling: str) -> list[Analyser]:
    return _analysers_of(script_of(next(filter(str.isalpha, spelling), "a")))


@cache
def _analysers_of(script: str) -> list[Analyser]:
    """Those of the shipped languages that change a name of this script, or do not set it apart."""
    profiles = map(load_profile, shipped_profiles() if script != "LATIN" else ())
    analysers = [analyser_of(own) for own in profiles if script in own.scripts]
    return [
        own
        for own in analysers
        if own.grammar.prefixes or own.grammar.prepositions or own.grammar.by_character
    ]


def _has(translation: str, spelling: str, analyser: Analyser) -> bool:
    wanted = [
        token.key or token.text for token in analyser.tokens(spelling) if _is_word(token.text)
    ]
    forms = _forms_in(translation, analyser)
    return any(
        wanted[0] in forms[first][0]
        and all(key in own for key, (_, own) in zip(wanted[1:], forms[first + 1 :], strict=False))
        for first in range(len(forms) - len(wanted) + 1)
    )


@lru_cache(_CACHED_TEXTS)
def _forms_in(text: str, analyser: Analyser) -> list[tuple[set[str], set[str]]]:
    """For each word, the keys that it may have as a name's first word, and as a later one."""
    tokens, fold, forms = analyser.tokens(text), analyser.profile.folded, []
    for place, token in enumerate(tokens):
        if _is_word(token.text):
            splits = analyser.splits(token.letters)
            later = {fold(own.stem) or token.text for own in splits if not own.prefix}
            is_inside = analyser.grammar.starts_words and touches(tokens, place)
            forms.append(
                (set() if is_inside else later | {fold(own.stem) for own in splits}, later)
            )
    return forms


def _is_word(text: str) -> bool:
    return text[0].isalnum()
