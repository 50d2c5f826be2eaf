"""Named entity weak accuracy (Hermjakob and others 2008, 2.1): is the name in the output?"""

import html
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from onoma.errors import InputError

ALL = "all"
_TYPED = re.compile(r"([A-Z][A-Za-z.]{1,11}):(?=.)")
_MARKED = re.compile(r"""<([A-Za-z][\w.]*)\s+alt\s*=\s*(?:"([^"]*)"|'([^']*)')\s*>""")
# With its semicolon: `html.unescape` alone would also rewrite the `&copy` of an address.
_ENTITY = re.compile(r"&#?\w+;")
_WORD = re.compile(r"\w+")


class Entity(NamedTuple):
    type: str
    spellings: tuple[str, ...]

    def is_in(self, translation: str) -> bool:
        """As whole words, whatever their case, and however punctuation was tokenised."""
        words = _words(translation)
        return any(_words(spelling) in words for spelling in self.spellings)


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
