"""Case endings: from a word as it stands to the base forms that it may have, and back."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from onoma.language.text_grammar import Grammar

_SHORTEST_STEM = 2


class Inflection(NamedTuple):
    """One cell of a declension."""

    declension: int
    gender: str
    case: str
    ending: str
    base_ending: str

    def base_of(self, word: str) -> str:
        """The word keeps its capitals."""
        return _with_ending(word, self.ending, self.base_ending)


class Parse(NamedTuple):
    """A whole name in one gender and case. A word with no inflection stands as it is."""

    gender: str
    case: str
    inflections: tuple[Inflection | None, ...]


class Declensions:
    def __init__(self, grammar: Grammar) -> None:
        self.cases = grammar.cases.split()
        self._stems = [re.compile(f"(?:{own.stem})$") for own in grammar.declensions]
        self.cells = [
            Inflection(number, gender, case, ending.strip("-"), base.strip("-"))
            for number, own in enumerate(grammar.declensions)
            for base in own.endings.split()[:1]
            for gender in own.genders.split()
            for case, endings in zip(self.cases, own.endings.split(), strict=True)
            for ending in endings.split("|")
        ]
        self.genders = sorted({cell.gender for cell in self.cells})
        self._by_ending: dict[str, list[Inflection]] = {}
        for cell in self.cells:
            self._by_ending.setdefault(cell.ending, []).append(cell)
        self._longest = max(map(len, self._by_ending), default=-1)

    def of(self, letters: str) -> Iterator[Inflection]:
        """The cells that the word may be."""
        for cut in range(max(len(letters) - self._longest, _SHORTEST_STEM), len(letters) + 1):
            for cell in self._by_ending.get(letters[cut:], ()):
                if self._stems[cell.declension].search(letters[:cut]):
                    yield cell

    def parses(self, words: Sequence[str], most: int) -> list[Parse]:
        """The ways in which the words agree, and at most so many for each gender and case."""
        cells, parses = [list(self.of(word)) for word in words], list[Parse]()
        for gender, case in ((gender, case) for gender in self.genders for case in self.cases):
            ways: list[tuple[Inflection | None, ...]] = [()]
            for own in cells:
                fitting = [cell for cell in own if (cell.gender, cell.case) == (gender, case)]
                is_base = any(cell.ending == cell.base_ending for cell in fitting)
                choices = [*fitting, *[None] * (not is_base)]
                ways = [(*way, choice) for way in ways for choice in choices]
                ways = sorted(ways, key=lambda way: way.count(None))[:most]
            parses += [Parse(gender, case, way) for way in ways]
        return parses

    def inflected(self, base: str, gender: str, case: str) -> str:
        """By the first declension that fits. A word that none fits does not change."""
        for own in self.of(base.lower()):
            if (own.gender, own.case) == (gender, self.cases[0]):
                cell = next(c for c in self.cells if c[:3] == (own.declension, gender, case))
                return _with_ending(base, cell.base_ending, cell.ending)
        return base

    def inflected_like(self, base: str, other: Inflection) -> str:
        """In the case of another word, whose declension may be of either gender."""
        genders = [own.gender for own in self.cells if own.declension == other.declension]
        forms = (self.inflected(base, gender, other.case) for gender in (other.gender, *genders))
        return next((form for form in forms if form != base), base)


def _with_ending(word: str, old: str, new: str) -> str:
    """A stress mark goes with its letter."""
    stem = re.sub(rf"(?:\w[\u0300-\u036f]*){{{len(old)}}}$", "", word) if old != new else word
    return word if old == new else stem + (new.upper() if word.isupper() else new)
