"""Let the marks that were given decide: vowel marks, and the dots of scholarly romanization."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from onoma.language.vocabularies import name_grammar
from onoma.lexicon.priors import SURELY_FOREIGN
from onoma.rerank.pool import Batch, Pool, Ranking, Word
from onoma.rerank.resources import Resources
from onoma.rerank.settings import (
    MARKS,
)
from onoma.rerank.table_features import Columns, TableFeature

_DOUBLING = "2"
_SOUNDS = (("ee", "i"), ("ou", "u"), ("oo", "u"), ("ie", "i"))
_NOT_A_VOWEL = re.compile("[^aeiouy]")


class _MarkedSyllable(NamedTuple):
    """What the marks say of a consonant and the vowels after it. The first has no consonant."""

    consonant: str
    doubled: bool
    vowels: list[str]
    """For each vowel that is marked, the letters that it allows."""
    silent: bool
    glide: str


class _Fault(NamedTuple):
    cost: float
    start: int
    end: int
    right: str
    """What would mend that stretch of the spelling."""
    is_doubling: bool = False


class VowelMarks(TableFeature):
    """Lines a spelling up with the source by their consonants, and compares the vowels between."""

    names = ("vowel_marks",)

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._grammar = name_grammar(resources.source)
        self._syllables = lru_cache(1000)(self._read)

    def propose(self, pools: Sequence[Pool]) -> None:
        """The network's guesses, with the vowels of the marks."""
        for pool in pools:
            for key in list(pool.guesses)[: MARKS.respelled_for_vowels] if pool.word.marked else ():
                text = pool.options[key].spelling
                for fault in sorted(self._faults(pool.word, text), key=lambda f: -f.start):
                    if fault.cost > MARKS.less_usual_vowel:
                        text = text[: fault.start] + fault.right + text[fault.end :]
                pool.add(self.resources.target.key(text), "vowel marks", spelling=text)

    def measure(self, batch: Batch) -> Columns:
        values = np.zeros(len(batch.keys))
        for pool, span in batch.spans():
            if (word := pool.word).marked:
                cost = MARKS.conflict[word.nativeness - SURELY_FOREIGN]
                values[span] = [-cost * self._conflict(word, key) for key in pool.options]
        return [values]

    def repeat_the_usual(self, word: Word, unmarked: Ranking) -> bool:
        """Whether the best spelling without the marks already agrees with them."""
        faults = list(self._faults(word, unmarked.choices[0].option.key))
        faults = [fault for fault in faults if fault.cost > MARKS.less_usual_vowel]
        if not all(fault.is_doubling for fault in faults):
            return False
        rows = unmarked.pool.attestations
        doubling = sum(
            row.weight
            for row in rows
            if not any(f.is_doubling for f in self._faults(word, row.target))
        )
        return (
            not faults
            or doubling
            > MARKS.usually_doubled * sum(row.weight for row in rows)
            > MARKS.fewest_doubled
        )

    def _conflict(self, word: Word, key: str) -> float:
        return sum(fault.cost for fault in self._faults(word, key))

    def _faults(self, word: Word, text: str) -> Iterator[_Fault]:
        syllables = self._syllables(word.marked)
        consonants = [("", 0, 0), *self.resources.lexicon.skeletons.consonants(text)]
        ends = [start for _, start, _ in consonants[1:]] + [len(text)]
        classes = [syllable.consonant for syllable in syllables], [c for c, _, _ in consonants]
        for step in Levenshtein.opcodes(*classes):
            if step.tag in ("equal", "replace"):
                for syllable, place in zip(
                    syllables[step.src_start : step.src_end],
                    range(step.dest_start, len(ends)),
                    strict=False,
                ):
                    _, start, end = consonants[place]
                    if syllable.doubled and end - start == 1 and end < len(text):
                        yield _Fault(MARKS.not_doubled, start, start, text[start], is_doubling=True)
                    yield from _vowel_faults(syllable, text, end, ends[place])

    def _read(self, marked: str) -> list[_MarkedSyllable]:
        marks, glides = self._grammar.vowel_marks, self._grammar.glides
        letters = re.findall(f"([^{''.join(marks)}])([{''.join(marks)}]*)", marked)
        plain = "".join(letter for letter, _ in letters)
        skeletons = self.resources.skeletons
        consonants = [("", 0, 0), *skeletons.consonants(self.resources.source.folded(plain))]
        ends = [start for _, start, _ in consonants[1:]] + [len(plain)]
        syllables = []
        for (consonant, _, end), after in zip(consonants, ends, strict=True):
            own = letters[max(end - 1, 0) : after]
            said = [marks[mark] for _, given in own for mark in given]
            first = [marks[mark] for mark in own[0][1]] if own else []
            vowels = [sound for sound in said if sound not in ("", _DOUBLING)]
            weak = own[1:] if consonant else own
            # A last letter's mark is a case ending, and an unmarked one may hide any vowel.
            if (end == len(plain) and consonant) or (consonant and not set(first) - {_DOUBLING}):
                vowels = []
            glide = next((glides[c] for c, given in weak if c in glides), "")
            silent = "" in first and not weak and end < len(plain)
            syllables.append(
                _MarkedSyllable(
                    consonant, bool(consonant) and _DOUBLING in first, vowels, silent, glide
                )
            )
        return syllables


def _vowel_faults(syllable: _MarkedSyllable, text: str, start: int, end: int) -> Iterator[_Fault]:
    found = text[start:end]
    for spelling, sound in _SOUNDS:
        found = found.replace(spelling, sound)
    found = _NOT_A_VOWEL.sub("", found[found.startswith("y") and len(found) > 1 :])
    if syllable.silent and found:
        yield _Fault(1, start, end, "")
    if not syllable.vowels:
        return
    allowed = syllable.vowels[0]
    # After a, ya makes a diphthong. After i it only lengthens the vowel.
    diphthong = syllable.glide if len(syllable.vowels) == 1 and allowed[0] == "a" else ""
    vowel = re.search("[aeiouy]+", text[start:end])
    span = (start + vowel.start(), start + vowel.end()) if vowel else (start, start)
    if not found or found[0] not in allowed + "o" * (diphthong == "w"):
        simple = len(syllable.vowels) == 1
        yield _Fault(
            1, *(span if simple else (span[0], span[0] + bool(vowel))), allowed[0] + diphthong
        )
    elif diphthong and len(text[start:end]) == 1:
        yield _Fault(MARKS.no_diphthong, *span, allowed[0] + diphthong)
    elif found[0] != allowed[0]:
        yield _Fault(MARKS.less_usual_vowel, start, start, "")


class MarkedLetters(TableFeature):
    """Ṣ and S sound alike to an English ear, and are different letters in Arabic."""

    names = ("marked_letters",)

    def __init__(self, resources: Resources, meanings: Mapping[str, str]) -> None:
        super().__init__(resources)
        self._meanings = meanings

    def propose(self, pools: Sequence[Pool]) -> None:
        """The network's guesses, with a look-alike changed for each letter that they lack."""
        for pool in pools:
            for key in (
                list(pool.guesses)[: MARKS.respelled_for_letters]
                if not pool.word.letters.isascii()
                else ()
            ):
                text = pool.options[key].spelling
                for meant in self._missing(pool.word.letters, key):
                    text = re.sub(f"[{meant}]", meant[0], text, count=1)
                if text != pool.options[key].spelling:
                    pool.add(self.resources.target.key(text), "marked letters", spelling=text)

    def measure(self, batch: Batch) -> Columns:
        words = (pool.word.letters for pool in batch.pools for _ in pool.options)
        return [[-MARKS.scholarly_letter * len(m) for m in map(self._missing, words, batch.keys)]]

    def _missing(self, letters: str, key: str) -> list[str]:
        if letters.isascii():
            return []
        meanings = self._meanings.items()
        return [meant for marked, meant in meanings if marked in letters and meant[0] not in key]
