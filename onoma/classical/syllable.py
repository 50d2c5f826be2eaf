"""Jiang and others (2009): split a name into syllables by their seven rules, turn those into pinyin
by a phrase model, and the pinyin into characters.
"""

import math
import re
from typing import ClassVar

from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import extractOne

from onoma.classical.engine import BundleTables, Engine, Languages, Learned, Proposals, Symbols
from onoma.classical.language_models import NGrams
from onoma.classical.monotone import Arc, decode
from onoma.classical.phrase import PHRASE_FEATURES, translate

# Rule 1. A y is a vowel where no vowel follows it.
_VOWEL = "(?:[aeiou]|y(?![aeiou]))"
# Rule 6: consonants that are said as one. A doubled consonant is one too.
_CONSONANT = r"(?:sch|tch|ch|ck|gh|kh|ph|sh|th|ts|tz|wh|zh|(?P<twin>[^aeiou])(?P=twin)|[^aeiou])"
# Rules 3 and 4: a run of vowels is one vowel, but for these, which are said as two.
_VOWELS = rf"{_VOWEL}(?:(?<!o(?=i))(?<![ie](?=o)){_VOWEL})*"
# Rule 7: these close a syllable when no vowel follows.
_CLOSING = rf"(?:(?:ng|n|(?<=[aeo])r(?!r))(?!{_VOWEL}))?"
# Rule 5: of several consonants, only the last joins the vowel.
_SYLLABLE = re.compile(rf"{_VOWELS}{_CLOSING}|{_CONSONANT}(?:{_VOWELS}{_CLOSING})?")
# Rule 7 again: before a vowel, their last letter serves both syllables.
_SHARED_LETTER = re.compile(rf"(?:(?<=in)g|(?<=e)r|(?<=a)n)(?={_VOWEL})")

PLACES = ("first", "middle", "last")
_READINGS_KEPT, _SPELLINGS_KEPT = 5, 3
# The paper has 0.1. Here the bigram is over all characters, and so is far smaller.
_POSITION_SHARE = 0.003


def syllabify(name: str) -> list[str]:
    # Rule 2: x is always said as ks.
    parts = _SHARED_LETTER.sub(r"\g<0> \g<0>", name.lower().replace("x", "ks")).split()
    return [syllable[0] for part in parts for syllable in _SYLLABLE.finditer(part)]


class Syllable(Engine):
    features: ClassVar = PHRASE_FEATURES | {"channel": 1.5, "direct": 1.5, "characters": 0.4}

    def __init__(self, tables: BundleTables, learned: Learned) -> None:
        super().__init__(tables, learned)
        self._syllables = Symbols(learned.symbols["syllables"])
        self._language = NGrams(learned.models["pinyin"], 3)
        self._characters = _Characters(NGrams(tables.letter_model, 2))
        # The commonest first, so that it wins among those that are equally near.
        self._known = [
            s
            for s in learned.symbols["by frequency"]
            if self._syllables.encode([s]) in learned.tables["pinyin"]
        ]

    @classmethod
    def misfit(cls, languages: Languages) -> str:
        fits = languages.has_readings and languages.source.scripts == ("LATIN",)
        return "" if fits else "it needs a Latin source, and pairs with a reading such as pinyin"

    def propose(self, key: str, cluster: str) -> Proposals:
        source = self._syllables.encode(map(self._nearest, syllabify(key)))
        table, target = self.learned.tables["pinyin"], self.tables.target
        readings = translate(source, table, self._language, target, self.weights, _READINGS_KEPT)
        return {
            path.text: [*values, path.score]
            for sounds, values in readings.items()
            for path in decode(
                self._lattice(sounds), self._characters, beam=6, nbest=_SPELLINGS_KEPT
            )
        }

    def _nearest(self, syllable: str) -> str:
        if syllable in self._syllables:
            return syllable
        nearest = extractOne(syllable, self._known, scorer=Levenshtein.distance)
        return nearest[0] if nearest else self._syllables.tokens[0]

    def _lattice(self, sounds: str) -> list[list[Arc]]:
        lattice = []
        for index, sound in enumerate(sounds):
            tables = (
                self.learned.tables[place] for place in (place_at(index, len(sounds)), *PLACES)
            )
            entries = next(table[sound] for table in tables if sound in table)
            lattice.append([Arc(index + 1, f"{e.target}{e.direct}", 0.0, e) for e in entries])
        return lattice


class _Characters:
    """The paper's equation 4. It reads a character followed by its log-frequency at that place."""

    def __init__(self, bigrams: NGrams) -> None:
        self._bigrams, self.start = bigrams, bigrams.start

    def extend(self, state: str, text: str) -> tuple[float, str]:
        bigram, state = self._bigrams.extend(state, text[0])
        at_place = math.exp(float(text[1:]))
        return math.log(
            _POSITION_SHARE * at_place + (1 - _POSITION_SHARE) * math.exp(bigram)
        ), state

    def finish(self, state: str) -> float:
        return 0.0


def place_at(index: int, length: int) -> str:
    return PLACES[0 if index == 0 else 2 if index == length - 1 else 1]
