"""Read a line, or a passport's machine-readable zone, into the parts that matching compares."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from onoma.language import parts as parsed
from onoma.language.parser import parse_name
from onoma.language.vocabularies import vocabularies_of
from onoma.matching.east_asian import NameParter, Parted
from onoma.matching.passport import PassportName, in_own_letters, read_passport
from onoma.matching.scripts import Scripts
from onoma.matching.slips import with_digits_read
from onoma.matching.words import SOURCE, ComparedWord, WordKnowledge

Role = Literal["name", "initial", "mark", "optional"]
"""A mark, such as a number, fits only itself."""
WordOrder = Literal["open", "known", "surname first", "given name first"]
"""A comma or a passport makes it known. The last two are the ways of an East Asian name."""


_CACHED_NAMES = 10_000
_MOST_JOINED = 3
_LONGEST_ABBREVIATION = 3
# A word with this many bearers is taken to be whole, unless it fills a passport's field.
_WHOLE_NAME = 50
# A particle that begins this share of its bearers' names, as Ben does, may be a given name.
_USUALLY_GIVEN = 0.3
# From these log-odds on, an East Asian name is not read as a foreigner's at all.
_SURELY_NATIVE = 7.0
# A nickname with so many times the bearers of a full name is a name in its own right.
_COMMONER_NICKNAME = 4
_DESCRIBING = (parsed.Role.SUFFIX, parsed.Role.GENERIC, parsed.Role.QUALIFIER)


class ComparedPart(NamedTuple):
    text: str
    """As it was written."""
    word: ComparedWord
    role: Role
    is_particle: bool = False
    marks_descent: bool = False
    kind: str = ""
    """For a suffix, a generic word or a qualifier: which. Two of a kind agree or contradict."""
    meanings: frozenset[str] = frozenset()
    """Its own key and those of its translations. For an initial, the Latin letters it may be."""
    may_be_cut: bool = False


class PartSpan(NamedTuple):
    start: int
    stop: int
    word: ComparedWord
    altered: bool = False
    """It has lost its article, or is an abbreviation written out."""
    may_be_cut: bool = False
    nickname: Literal["", "in full", "shortened"] = ""
    """Whether the word is the full name of the part, or one of its nicknames."""


class ComparedName(NamedTuple):
    """One way to read a name: its parts, and the spans of them that may be one word."""

    parts: tuple[ComparedPart, ...]
    spans: tuple[PartSpan, ...]
    order: WordOrder = "open"
    doubt: float = 0.0
    """The log-odds against reading it so."""

    @property
    def is_east_asian(self) -> bool:
        return self.order in ("surname first", "given name first")


class NameReader:
    def __init__(self, words: WordKnowledge, scripts: Scripts) -> None:
        self._words, self._scripts, self._parter = words, scripts, NameParter(words)
        self.ways = lru_cache(_CACHED_NAMES)(self._ways)
        """Takes a line, and the side to assume if both have its script. The plainest is first."""

    def _ways(self, text: str, usual: int) -> tuple[ComparedName, ...]:
        if self._words.romanizations[SOURCE].has_kanji(text):
            ways = [own for parted in self._parter.in_kanji(text) for own in self._own(parted)]
            return tuple(ways) or (self._named([]),)
        if passports := read_passport(text):
            lines = [f"{own.given} {own.surname}" for own in passports]
            ways = [self._named(self._from_passport(own, usual), "known") for own in passports]
        else:
            parts, is_inverted = self._parts(text, usual, None)
            lines, parts = [text], self._with_start_settled(parts)
            ways = list(self._of_line(text, parts, "known" if is_inverted else "open"))
        for side, profile in enumerate(self._words.profiles):
            for own in filter(None, (in_own_letters(line, profile) for line in lines)):
                ways.append(self._named(self._parts(own, side, "person")[0], ways[0].order))
        return tuple(ways)

    def _of_line(
        self, text: str, parts: list[ComparedPart], order: WordOrder
    ) -> Iterator[ComparedName]:
        words = self._words
        core = [p for p in parts if p.role == "name" and not words.is_latin[p.word.side]]
        parted = self._parter.parted([part.word for part in core], text) if core else None
        if (doubt := parted.against_foreign if parted else 0) < _SURELY_NATIVE:
            yield self._named(parts, order)._replace(doubt=doubt)
        if parted:
            yield from self._own(parted, [part for part in parts if part not in core])
        elif order == "open" and (surname := self._surname_first(parts)):
            yield self._named([*parts[surname:], *parts[:surname]], "known")

    def _own(self, parted: Parted, others: Sequence[ComparedPart] = ()) -> Iterator[ComparedName]:
        """An East Asian name is as often written in one order as in the other."""
        parts = [ComparedPart(word.letters, word, "name") for word in parted.words]
        yield self._named([*others, *parts], "surname first")
        if len(parts) > 1:
            yield self._named([*others, *parts[1:], parts[0]], "given name first")

    def _surname_first(self, parts: Sequence[ComparedPart]) -> int:
        """How many parts are a surname that the rest shows to be first: Морозов А. В."""
        names = [place for place, part in enumerate(parts) if part.role == "name"]
        if len(names) == 1 and any(part.role == "initial" for part in parts[names[0] :]):
            return (names[0] + 1) * all(part.role != "initial" for part in parts[: names[0]])
        if len(names) < 3:
            return 0
        last = parts[names[-1]].word
        is_patronymic = re.fullmatch(self._words.conventions[last.side].patronymic, last.letters)
        return names[-2] * bool(is_patronymic)

    def _named(self, parts: list[ComparedPart], order: WordOrder = "open") -> ComparedName:
        if all(part.role == "optional" for part in parts):
            parts = [part._replace(role="name") for part in parts]
        return ComparedName(tuple(parts), tuple(self._spans(parts)), order)

    def _from_passport(self, passport: PassportName, usual: int) -> list[ComparedPart]:
        given, surname = (self._parts(text, usual, "person")[0] for text in passport[1::-1])
        if (last := given or surname) and passport.may_be_cut:
            is_whole = self._words.standings.one(last[-1].word).bearers >= _WHOLE_NAME
            last[-1] = last[-1]._replace(may_be_cut=passport.is_full or not is_whole)
        return given + surname

    def _parts(self, text: str, usual: int, kind: str | None) -> tuple[list[ComparedPart], bool]:
        """In spoken order, and whether that took turning `Surname, Given` round."""
        text = with_digits_read(self._scripts.readable(text))
        found: list[tuple[int, ComparedPart]] = []
        rest, given_from = text, 0
        for side in self._scripts.sides_in(text, usual):
            name = parse_name(text, self._words.profiles[side], kind)
            given_from = name.phrases[1][0].start if name.inverted else given_from
            for part in name.parts:
                found += [(part.start, own) for own in self._converted(part, side, text)]
                rest = rest[: part.start].ljust(part.end) + rest[part.end :]
        for other in re.finditer(r"[^\W_]+", rest):
            letters = "".join(str(unicodedata.digit(c, c)) for c in other[0].casefold())
            found.append(
                (other.start(), ComparedPart(other[0], ComparedWord(letters, usual), "mark"))
            )
        found.sort(key=lambda item: (item[0] < given_from, item[0]))
        return [part for _, part in found], given_from > 0

    def _converted(self, part: parsed.Part, side: int, line: str) -> list[ComparedPart]:
        text, word = line[part.start : part.end], ComparedWord(part.letters, side)
        if part.role in _DESCRIBING:
            meanings = self._meanings(part, side)
            return [ComparedPart(text, word, "optional", kind=part.role, meanings=meanings)]
        if part.role in (parsed.Role.TITLE, parsed.Role.PARTICLE):
            marks_descent = part.letters in self._words.vocabularies[side].descent_particles
            return [
                ComparedPart(
                    text, word, "optional", part.role == parsed.Role.PARTICLE, marks_descent
                )
            ]
        if part.role == parsed.Role.INITIAL:
            return [ComparedPart(text, word, "initial", meanings=self._latin_letters(part, side))]
        has_case = text.upper() != text.lower()
        is_short = len(text) <= _LONGEST_ABBREVIATION and not self._words.variants(word)
        if has_case and len(text) == 1:
            return [ComparedPart(text, word, "initial", meanings=frozenset([part.letters]))]
        if has_case and is_short:
            # JK Rowling, and Kh. Ali.
            has_vowel = re.search("[aeiouy]", self._words.key(word))
            if text.isupper() and not has_vowel and not line.isupper():
                return [
                    ComparedPart(c, ComparedWord(c.lower(), side), "initial", meanings=_of(c))
                    for c in text
                ]
            if line.startswith(".", part.end) and (line[part.end + 1 :].strip() or not has_vowel):
                return [ComparedPart(f"{text}.", word, "initial", meanings=_of(text[0]))]
        return [ComparedPart(text, word, "name")]

    def _meanings(self, part: parsed.Part, side: int) -> frozenset[str]:
        own, other = self._words.profiles[side], self._words.profiles[1 - side]
        known, key = vocabularies_of(own, other.code), own.key(part.letters)
        tables = (
            known.suffixes,
            known.numerals,
            known.generics,
            known.qualifiers,
            known.legal_forms,
        )
        renderings = [part.rendering, *(t.get(key) or t.get(f"{key}.", "") for t in tables)]
        keys = (other.key(form) for rendering in renderings for form in rendering.split("|"))
        return frozenset(filter(None, (key, *keys)))

    def _latin_letters(self, part: parsed.Part, side: int) -> frozenset[str]:
        """Arabic has one name for G and J, and one for B and P."""
        own, other = self._words.profiles[side], self._words.profiles[1 - side]
        if part.letters.isascii():
            return _of(part.letters)
        names = vocabularies_of(other, own.code).initials
        alike = (letter for letter, name in names.items() if own.letters(name) == part.letters)
        return frozenset(filter(None, (other.key(part.rendering), *alike)))

    def _with_start_settled(self, parts: list[ComparedPart]) -> list[ComparedPart]:
        """A title that is also a name may be left out, but not the Ben of Ben Smith."""
        for place, part in enumerate(parts):
            names = sum(own.role == "name" for own in parts[place + 1 :])
            if part.is_particle:
                if names == 1 and self._words.standings.one(part.word).given >= _USUALLY_GIVEN:
                    parts[place] = part._replace(role="name")
                break
            if part.role != "optional":
                titles = self._words.conventions[part.word.side].titles
                if names < 2 or self._words.key(part.word) not in titles:
                    break
                parts[place] = part._replace(role="optional")
        return parts

    def _spans(self, parts: Sequence[ComparedPart]) -> Iterator[PartSpan]:
        for start, part in enumerate(parts):
            # The name of a letter may be a word too.
            if part.role == "mark" or (part.role == "initial" and _is_letter(part)):
                continue
            yield PartSpan(start, start + 1, part.word, may_be_cut=part.may_be_cut)
            if part.word.role:
                yield from self._with_next(parts, start)
                continue
            if len(parts) > 1 and part.role == "name":
                yield from self._nicknames(part.word, start)
            is_given = not start and len(parts) > 1
            for variant in self._words.variants(part.word, is_given=is_given):
                yield PartSpan(start, start + 1, variant, altered=True)
            letters = part.word.letters
            for stop, last in enumerate(parts[start + 1 : start + _MOST_JOINED], start + 2):
                if last.role in ("mark", "initial") or last.word[1:] != part.word[1:]:
                    break
                letters += (" " if self._is_spaced(part.word) else "") + last.word.letters
                yield PartSpan(start, stop, ComparedWord(letters, part.word.side))

    def _with_next(self, parts: Sequence[ComparedPart], start: int) -> Iterator[PartSpan]:
        """A surname and a given name may be run together: Wangxiaoming."""
        own, *following = (part.word for part in parts[start : start + 2])
        if following and following[0].role:
            joined = ComparedWord(own.letters + following[0].letters, own.side, parsed.GIVEN)
            yield PartSpan(start, start + 2, joined)

    def _nicknames(self, word: ComparedWord, start: int) -> Iterator[PartSpan]:
        known, key = self._words.nicknames[word.side], self._words.key(word)
        for other in (ComparedWord(own, word.side) for own in known.full.get(key, ())):
            if self._stands_for(word, other):
                yield PartSpan(start, start + 1, other, nickname="in full")
        for other in (ComparedWord(own, word.side) for own in known.short.get(key, ())):
            if self._stands_for(other, word):
                yield PartSpan(start, start + 1, other, nickname="shortened")

    def _stands_for(self, nickname: ComparedWord, name: ComparedWord) -> bool:
        """Some Johanns go by John, but hardly any John is one."""
        if not self._words.is_latin[name.side] or name.side == SOURCE:
            return True
        short, full = (self._words.standings.one(own).bearers for own in (nickname, name))
        return short <= _COMMONER_NICKNAME * (full + _WHOLE_NAME)

    def _is_spaced(self, word: ComparedWord) -> bool:
        return self._words.profiles[word.side].word_separator == " "


def _of(letter: str) -> frozenset[str]:
    return frozenset([letter.lower()])


def _is_letter(initial: ComparedPart) -> bool:
    return len(initial.word.letters) == 1 or initial.word.letters.isascii()
