"""Part a Chinese, Korean or Japanese name into its surname and its given name."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from onoma.language.own_names import own_naming
from onoma.language.parts import DOTS, GIVEN, SURNAME
from onoma.matching.words import SOURCE, ComparedWord, WordKnowledge
from onoma.spelling.reading import Reader

_KANJI_CUTS = 3


class Parted(NamedTuple):
    words: tuple[ComparedWord, ...]
    """As they are written, the surname first."""
    against_foreign: float = 0.0
    """The log-odds against its being a foreigner's name in these letters."""


class NameParter:
    def __init__(self, words: WordKnowledge) -> None:
        self._words, self._reader = words, Reader(words.resources)

    def parted(self, core: Sequence[ComparedWord], text: str) -> Parted | None:
        """`core` are the line's words in one script, without its titles."""
        side = core[0].side
        naming = own_naming(self._words.profiles[side])
        if not self._words.romanizations[side].has_syllables or any(dot in text for dot in DOTS):
            return None
        letters = [word.letters.replace(" ", "") for word in core]
        letters[-1] = re.sub(self._words.conventions[side].detachable, "", letters[-1])
        if len(letters) == 1 and letters[0] in naming.ranks:
            return Parted((ComparedWord(letters[0], side, SURNAME),))
        common = self._words.resources.nativeness.commonness if side == SOURCE else None
        split = naming.split(" ".join(letters), commonness=common)
        split = split or naming.split(" ".join(letters[::-1]))
        if not (split := split or naming.split(" ".join(letters), any_surname=True)):
            return None
        words = ComparedWord(split.surname, side, SURNAME), ComparedWord(split.given, side, GIVEN)
        return Parted(words, self._against_foreign(" ".join(letters), side))

    def in_kanji(self, text: str) -> Iterator[Parted]:
        """The likeliest ways to part it. Its readings are all kept, whatever each word is."""
        reader = self._words.romanizations[SOURCE].kanji
        ways = reader.ways(text, "person", translates=True) if reader else []
        cuts = (tuple([text[w.start : w.end] for w in way if not w.fixed]) for _, way in ways)
        for cut in list(dict.fromkeys(cuts))[:_KANJI_CUTS]:
            yield Parted(tuple([ComparedWord(letters, SOURCE, GIVEN) for letters in cut]))

    def _against_foreign(self, letters: str, side: int) -> float:
        """马丁 may well be Martin, and 王小明 is nobody's transcription."""
        if self._words.partners(ComparedWord(letters, side)):
            return 0.0
        chance = 0.9
        if side == SOURCE:
            (phrase, *_), _ = self._reader.phrases(letters)
            chance, _ = self._reader.splitter.weighed(letters, phrase, "", None)
        return -2 * math.log(max(1 - chance, 1e-9))
