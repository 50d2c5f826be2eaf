"""Cut a line into typed parts: the terms, places and numbers that tables know, and the rest."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import NamedTuple

from onoma.language.profile import script_in_names
from onoma.language.terms import (
    INSIDE_TERMS,
    Atom,
    LanguageTerms,
    PartKind,
    TermEntry,
    TermTable,
    is_institution,
    keys_of,
)
from onoma.lexicon.organizations import ADDRESS_WORD, Organizations
from onoma.rerank.pool import GLOSSARY
from onoma.spelling.entities.places import PlaceFinder
from onoma.spelling.entities.settings import COSTS, LIMITS

LISTED_INSTITUTIONS = "listed institutions"
_FEWEST_LETTERS = 2
_NO_START = frozenset("ーャュョァィゥェォッン々")


class TypedPart(NamedTuple):
    kind: PartKind
    start: int
    end: int
    """Both are 0 for what only English order adds, such as `of`."""
    source: str = ""
    term: TermEntry | None = None
    """None for a name that is still to be spelled, a number or a sign."""
    joint: str = ""
    """What its prefix means: `and`, `for`, `in`."""
    is_doubtful: bool = False
    """Whether it is an unknown word where a trade or a field would stand."""
    is_person: bool = False

    @property
    def text(self) -> str:
        return self.term.text if self.term else self.source

    @property
    def is_fixed(self) -> bool:
        """Whether the glossary gave its text."""
        return self.term is not None and self.term.table == GLOSSARY

    def written(self, text: str) -> "TypedPart":
        return self._replace(
            term=(self.term or TermEntry(self.kind, "", table=""))._replace(text=text)
        )


def added(text: str) -> TypedPart:
    return TypedPart(PartKind.JOINT, 0, 0).written(text)


class Segment(NamedTuple):
    cost: float
    size: int
    """In atoms."""
    parts: tuple[TypedPart, ...]


def cheapest(count: int, options_at: Callable[[int], Iterator[Segment]]) -> list[TypedPart]:
    """The parts that cover so many atoms at the least cost. Each place must have an option."""
    costs, chosen = [0.0] * (count + 1), dict[int, Segment]()
    for place in reversed(range(count)):
        chosen[place] = own = min(options_at(place), key=lambda o: o.cost + costs[place + o.size])
        costs[place] = own.cost + costs[place + own.size]
    parts, place = list[TypedPart](), 0
    while place < count:
        parts += chosen[place].parts
        place += chosen[place].size
    return parts


class CutLine:
    """A text with its atoms, and what any table says of a run of them."""

    def __init__(self, text: str, terms: LanguageTerms, start: int = 0) -> None:
        self.text, self.terms, self.atoms = text, terms, terms.atoms(text, start)

    @property
    def key(self) -> str:
        """Without its signs and spaces."""
        own = (atom.key or unicodedata.normalize("NFKC", atom.text).lower() for atom in self.atoms)
        return "".join(filter(str.isalnum, own))

    def part(
        self, kind: PartKind, first: int, size: int, term: TermEntry | None = None
    ) -> TypedPart:
        start, end = self.atoms[first].start, self.atoms[first + size - 1].end
        return TypedPart(kind, start, end, self.text[start:end], term)

    def is_word(self, place: int) -> bool:
        return 0 <= place < len(self.atoms) and self.atoms[place].key[:1].isalpha()

    def is_number(self, place: int) -> bool:
        return 0 <= place < len(self.atoms) and self.atoms[place].text[0].isdigit()

    def touches(self, place: int) -> bool:
        """Whether it follows the atom before it with no space."""
        return 0 < place < len(self.atoms) and self.atoms[place - 1].end == self.atoms[place].start

    def is_followed_by(self, place: int, signs: str) -> bool:
        return self.touches(place + 1) and self.atoms[place + 1].text in signs

    def runs(self, first: int, longest: int) -> Iterator[tuple[int, list[Atom]]]:
        """The sizes of the runs from here that a term may span, each with its words."""
        words: list[Atom] = []
        for place in range(first, len(self.atoms)):
            atom = self.atoms[place]
            if atom.key and len(words) < longest:
                words = [*words, atom]
                yield place + 1 - first, words
            elif not words or atom.text not in INSIDE_TERMS or not self.atoms[place - 1].key:
                return

    def terms_at(self, first: int, table: TermTable) -> Iterator[tuple[float, int, TermEntry, str]]:
        """Each with its extra cost, its size, and the meaning of its prefix."""
        for size, words in self.runs(first, table.longest):
            key, stem = keys_of(words[1:])
            for joint, word in self.terms.without_prefix(words[0]):
                exact = table.exact.get(word.key + key)
                is_name = words[0].key + key in self.terms.also_names
                if term := exact or (not is_name and table.by_stem.get(word.stem + stem)):
                    closed = size + self.is_followed_by(first + size - 1, ".")
                    yield COSTS.without_endings * (not exact), closed, term, joint
                    break

    def copied(self, place: int) -> TypedPart:
        """A number, a sign, or a word in another script."""
        text = unicodedata.normalize("NFKC", self.atoms[place].text)
        if text[0].isdigit():
            digits = re.sub(r"\d", lambda own: str(int(own[0])), re.sub("[‐‑–−ー]", "-", text))
            return self.part(PartKind.NUMBER, place, 1).written(digits)
        if not any(map(str.isalpha, text)) or self.atoms[place].text == "№":
            text = self.terms.profile.punctuation.get(text, text)
            is_dash = text in "-–—" and not (self.touches(place) and self.touches(place + 1))
            text = "," if is_dash else text
            term = TermEntry(PartKind.SIGN, "No.") if text == "No" else None
            return self.part(PartKind.SIGN, place, 1, term).written(term.text if term else text)
        return self.part(PartKind.NAME, place, 1).written(text)

    def unknown_runs(self, first: int) -> Iterator[tuple[float, int]]:
        """In a script without spaces, the cost and size of each name that may start here."""
        scripts: set[str] = set()
        for size, place in enumerate(range(first, first + LIMITS.longest_name), 1):
            if not self.is_word(place) or (size > 1 and not self.touches(place)):
                return
            scripts |= {_script(self.atoms[place].text)} - {"HIRAGANA"}
            if len(scripts) > 1:
                return
            costs = COSTS.by_characters
            further = COSTS.further_character if "CJK" in scripts else COSTS.further_syllable
            if not self.is_inside_a_sound(place + 1):
                yield costs[min(size, len(costs)) - 1] + further * max(0, size - len(costs)), size

    def is_inside_a_sound(self, place: int) -> bool:
        """No word starts with a small kana, or with a sign that lengthens or repeats."""
        return self.touches(place) and self.atoms[place].key in _NO_START


def _script(character: str) -> str:
    plain = unicodedata.normalize("NFKC", character)[0]
    # Like hiragana, these may stand beside either kanji or katakana.
    return "HIRAGANA" if plain in "ーヶ" else script_in_names(plain)


class PartFinder:
    """For organisations."""

    def __init__(
        self,
        terms: LanguageTerms,
        places: PlaceFinder,
        learned: Organizations | None,
        fixed: Callable[[str], str] | None,
        is_known: Callable[[str], bool],
    ) -> None:
        """`fixed` gives a glossary's spelling, and `is_known` tells a likely name."""
        self._is_known = is_known
        self.terms, self.places, self._learned, self._fixed = terms, places, learned, fixed

    def parts(self, line: CutLine, *, with_weak: bool = False) -> list[TypedPart]:
        """With `with_weak`, weak terms count in a script without spaces too."""
        return cheapest(len(line.atoms), lambda place: self._options(line, place, with_weak))

    def every_term(self, line: CutLine) -> Iterator[TypedPart]:
        """All that the tables have for any run of the line, the weak and overlapping ones too."""
        for first in filter(line.is_word, range(len(line.atoms))):
            options = self._known(line, first, with_weak=True)
            yield from (part for option in options for part in option.parts[:1] if part.term)

    def address_word(self, key: str) -> TermEntry | None:
        """An abbreviation that the bundle adds to the language's own."""
        return self._learned.term(ADDRESS_WORD + key) if self._learned else None

    def entries_at(self, line: CutLine, first: int) -> Iterator[tuple[int, str]]:
        """The glossary's, each with its size."""
        for size, words in line.runs(first, LIMITS.longest_name) if self._fixed else ():
            if self._fixed and (text := self._fixed("".join([word.text for word in words]))):
                yield size, text

    def _options(self, line: CutLine, first: int, with_weak: bool) -> Iterator[Segment]:
        atom = line.atoms[first]
        if line.is_word(first) and self.terms.by_character:
            yield Segment(COSTS.by_characters[0], 1, (line.part(PartKind.NAME, first, 1),))
            for cost, size in line.unknown_runs(first):
                name = line.part(PartKind.NAME, first, size)
                is_known = size > 1 and self._is_known(name.source)
                option = Segment(cost - COSTS.known_name * is_known, size, (name,))
                yield from self._with_division(line, first, option) if is_known else [option]
            yield from self._spelled_letters(line, first)
        elif line.is_word(first):
            is_initial = len(atom.key) == 1 and atom.text.isupper()
            size = 1 + (is_initial and line.is_followed_by(first, "."))
            name = self._without_prefix(line.part(PartKind.NAME, first, size), atom)
            yield Segment(COSTS.unknown_word, size, (name,))
            if size > 1:
                return
        else:
            yield Segment(COSTS.term, 1, (line.copied(first),))
        for option in self._known(line, first, with_weak) if atom.key else ():
            if not line.is_inside_a_sound(first + option.size):
                yield option

    def _without_prefix(self, name: TypedPart, atom: Atom) -> TypedPart:
        """A prefix with the article is no name's own start, as a single letter may be."""
        for joint, word in self.terms.without_prefix(atom):
            if joint and len(atom.key) - len(word.key) > 1 and self.terms.article:
                return name._replace(source=self.terms.article + word.key, joint=joint)
        return name

    def _known(self, line: CutLine, first: int, with_weak: bool) -> Iterator[Segment]:
        found = list(line.terms_at(first, self.terms.of_organizations))
        for extra, size, term, joint in found:
            if not self._is_misplaced(line, first, size, term):
                is_single = self.terms.by_character and size == 1
                cost = COSTS.term_of_one_character if is_single else COSTS.term
                if is_single and term.kind == PartKind.GENERIC and not line.is_word(first + 1):
                    cost = COSTS.last_character
                cost = COSTS.legal_form if term.kind == PartKind.LEGAL_FORM else cost
                part = line.part(term.kind, first, size, term)._replace(joint=joint)
                yield from self._with_division(line, first, Segment(cost + extra, size, (part,)))
        for size, text in self.entries_at(line, first):
            kind = next((own.kind for _, n, own, _ in found if n == size), PartKind.NAME)
            term = TermEntry(kind, text, table=GLOSSARY)
            yield Segment(COSTS.glossary - size, size, (line.part(kind, first, size, term),))
        for size, words in line.runs(first, LIMITS.longest_place):
            for fame, term, joint in self.places.among(words):
                cost = COSTS.place if fame > LIMITS.known_place else COSTS.minor_place
                cost -= COSTS.opening_place * (self.terms.by_character and not first)
                # The gazetteer's names for small places of the country itself are uneven.
                is_spelled = self.terms.by_character and fame <= LIMITS.known_place
                part = line.part(PartKind.PLACE, first, size, None if is_spelled else term)
                yield from self._with_division(
                    line, first, Segment(cost, size, (part._replace(joint=joint),))
                )
        if self._learned:
            yield from self._learned_terms(line, first, self._learned, with_weak)
            yield from self._institutions(line, first, self._learned)

    def _is_misplaced(self, line: CutLine, first: int, size: int, term: TermEntry) -> bool:
        """Short terms are also syllables of names, and abbreviations are also words."""
        written = line.part(term.kind, first, size).source
        if not self.terms.by_character:
            is_abbreviation = term.kind == PartKind.LEGAL_FORM and len(written) <= 3
            return is_abbreviation and written != written.upper() and not line.text.islower()
        is_inside = line.is_word(first + size) and line.touches(first + size)
        if term.kind == PartKind.JOINT:
            return not is_inside or not line.touches(first)
        is_kana = _script(written[-1]) == "KATAKANA" and size < 3
        return is_inside and is_kana and _script(line.atoms[first + size].text) == "KATAKANA"

    def _with_division(self, line: CutLine, first: int, option: Segment) -> Iterator[Segment]:
        """The 市 of 深圳市 goes with its place."""
        yield option
        after = first + option.size
        if option.parts[0].kind in (PartKind.PLACE, PartKind.NAME) and self.terms.by_character:
            for _, size, term, _ in line.terms_at(after, self.terms.of_addresses):
                if term.kind == PartKind.DIVISION:
                    parts = (*option.parts, line.part(term.kind, after, size, term))
                    yield Segment(
                        min(option.cost, COSTS.place) + COSTS.division, option.size + size, parts
                    )

    def _spelled_letters(self, line: CutLine, first: int) -> Iterator[Segment]:
        """에스케이 is SK."""
        letters, size = "", 0
        while True:
            runs = line.runs(first + size, LIMITS.longest_place)
            keys = [(n, "".join([word.key for word in words])) for n, words in runs]
            if not (found := [own for own in keys if own[1] in self.terms.letters]):
                return
            letters, size = letters + self.terms.letters[found[-1][1]], size + found[-1][0]
            if size > LIMITS.longest_name:
                return
            # Two syllables may be two letters, and are far more often a word.
            if len(letters) >= _FEWEST_LETTERS and size > _FEWEST_LETTERS:
                part = line.part(PartKind.NAME, first, size, TermEntry(PartKind.NAME, letters))
                yield Segment(COSTS.minor_place, size, (part,))

    def _learned_terms(
        self, line: CutLine, first: int, learned: Organizations, with_weak: bool
    ) -> Iterator[Segment]:
        for size, words in line.runs(first, LIMITS.longest_learned):
            rest = "".join([word.stem for word in words[1:]])
            for joint, word in self.terms.without_prefix(words[0]):
                if term := learned.term(word.stem + rest):
                    is_a_word = with_weak or joint == "for" or words[0].text.islower()
                    is_a_word &= not self._is_misplaced(line, first, size, term)
                    if is_a_word or not term.is_weak:
                        part = line.part(term.kind, first, size, term)._replace(joint=joint)
                        cost = COSTS.weak_term if term.is_weak else COSTS.learned_term
                        yield Segment(cost, size, (part,))
                    break

    def _institutions(self, line: CutLine, first: int, learned: Organizations) -> Iterator[Segment]:
        """The parent that opens a name, where names start with the largest."""
        if first or not self.terms.by_character:
            return
        runs = list(line.runs(first, LIMITS.longest_institution))
        keys = accumulate(words[-1].key for _, words in runs)
        for (size, _), key in zip(runs, keys, strict=True):
            text = learned.name_of(key) if LIMITS.shortest_institution <= size else ""
            if line.is_word(size) and is_institution(text, self.terms.target_code):
                term = TermEntry(PartKind.INSTITUTION, text, table=LISTED_INSTITUTIONS)
                yield Segment(COSTS.institution, size, (line.part(term.kind, first, size, term),))
