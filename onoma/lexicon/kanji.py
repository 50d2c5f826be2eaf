"""How Japanese names in kanji are read, and how common they are."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from onoma.language.romanization import romanization_of
from onoma.lexicon.arrays import Arrays, Strings

KANJI = "kanji"
"""Its folder among a bundle's tables."""
SURNAME, GIVEN, PLACE, FULL_NAME = "s", "g", "p", "f"
FIRST, LATER = "1", "2"
"""After a kind, these make the label of one character by its place in a word."""
_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")


class Entry(NamedTuple):
    log_share: float
    """Of its kind."""
    readings: list[tuple[str, float]]
    """In katakana, each with its share of this entry. A full name's is `surname given cut`."""


class KanjiNames:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self._keys, self._rows = Strings("keys", arrays), Strings("rows", arrays)

    def of(self, kind: str, key: str) -> Entry | None:
        index = self._keys.find(kind + key)
        if index < 0:
            return None
        log_share, *cells = self._rows[index].split("\t")
        readings = (cell.partition(":") for cell in cells)
        return Entry(-float(log_share), [(kana, int(n or 100) / 100) for kana, _, n in readings])

    def has_character(self, character: str) -> bool:
        labels = (kind + place for kind in (SURNAME, GIVEN, PLACE) for place in (FIRST, LATER))
        return any(self._keys.find(label + character) >= 0 for label in labels)


def kanji_key(text: str, language: str) -> str:
    """Without variant forms, and with 々 written out. Hiragana must be folded already."""
    text = unicodedata.normalize("NFKC", _SELECTORS.sub("", text)).translate(_variants(language))
    return re.sub("(.)々", r"\1\1", text)


@cache
def _variants(language: str) -> dict[int, str]:
    pairs = romanization_of(language).kanji.variants.split()
    return {ord(variant): usual for variant, usual in map(tuple, pairs)}
