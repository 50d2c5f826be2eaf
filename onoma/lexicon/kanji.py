"""How Japanese names in kanji are read, and how common they are."""

import re
import unicodedata
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from onoma.language.romanization import kanji_variants, romanization_of
from onoma.lexicon.arrays import Arrays, Strings

KANJI = "kanji"
"""Its folder among a bundle's tables."""
SURNAME, GIVEN, PLACE, FULL_NAME = "s", "g", "p", "f"
FIRST, LATER = "1", "2"
"""After a kind, these make the label of one character by its place in a word."""
_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_DOUBLED = re.compile(
    r"(?<=[ァ-ヺ])(?:[ツチ](?=\|[カキクケコサシスセソタチツテト])|ク(?=\|[カキクケコ]))"
)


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

    def has_character(self, character: str, language: str) -> bool:
        labels = (kind + place for kind in (SURNAME, GIVEN, PLACE) for place in (FIRST, LATER))
        is_listed = any(self._keys.find(label + character) >= 0 for label in labels)
        return is_listed or character in _sino_readings(language)


def kanji_key(text: str, language: str) -> str:
    """Without variant forms, and with 々 written out. Hiragana must be folded already."""
    text = unicodedata.normalize("NFKC", _SELECTORS.sub("", text))
    return re.sub("(.)々", r"\1\1", text.translate(kanji_variants(language)))


def sino_reading(key: str, language: str) -> str:
    """Of an ordinary word, in words of two characters. Empty if some character has none."""
    readings = [_sino_readings(language).get(character, "") for character in key]
    if not all(readings):
        return ""
    cuts = [0, *range(2, len(key) - 1, 2), len(key)]
    words = ("|".join(readings[start:end]) for start, end in pairwise(cuts))
    return " ".join(_DOUBLED.sub("ッ", word).replace("|", "") for word in words)


@cache
def _sino_readings(language: str) -> dict[str, str]:
    groups = re.findall(r"([ァ-ヺ]+)(\S+)", romanization_of(language).kanji.sino)
    return {character: kana for kana, characters in groups for character in characters}
