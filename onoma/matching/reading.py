"""Read a line, or a passport's machine-readable zone, into the parts that matching compares."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from anyascii import anyascii

from onoma.language import parts as parsed
from onoma.language.parser import parse_name
from onoma.language.profile import APOSTROPHES, Profile, script_of
from onoma.language.vocabularies import vocabularies_of
from onoma.matching.words import ComparedWord, WordKnowledge

Role = Literal["name", "initial", "mark", "optional"]
"""A mark, such as a number, fits only itself."""


# The machine-readable line of a passport, a smaller card or a visa begins with the kind of document
# and the issuing state. A card of three lines gives the name a line to itself.
_LINE_WIDTHS = (44, 36)
_FIELD_WIDTHS = (39, 31, 30)
_HEAD = re.compile(r"[PVIAC][A-Z<](?:[A-Z]{3}|D<<)(?=[A-Z])")
_FIELD = re.compile(r"[A-Z]+(?:<{1,2}[A-Z]+)*<*")


_CACHED_CHARACTERS = 1 << 14


_CACHED_NAMES = 10_000
_MOST_JOINED = 3
_LONGEST_ABBREVIATION = 3
# A word with this many bearers is taken to be whole, unless it fills a passport's field.
_WHOLE_NAME = 50
# A particle that begins this share of its bearers' names, as Ben does, may be a given name.
_USUALLY_GIVEN = 0.3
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


class ComparedName(NamedTuple):
    """Its parts in spoken order, and the spans of them that may be one word."""

    parts: tuple[ComparedPart, ...]
    spans: tuple[PartSpan, ...]
    notable: bool
    """The lexicon has a well-known bearer of just this spelling."""


class PassportName(NamedTuple):
    """As a machine-readable zone has it (ICAO Doc 9303)."""

    surname: str
    given: str
    may_be_cut: bool
    """No filler follows the last letter."""
    is_full: bool
    """The name takes up its whole field, so that it was very likely cut."""


def read_passport(text: str) -> PassportName | None:
    """The name in a field, a line or a whole zone; None for any other text."""
    if "<" not in text:
        return None
    line = next((line for line in _lines(text.upper()) if not re.search(r"\d", line)), "")
    if _HEAD.match(line) and (len(line) in _LINE_WIDTHS or _is_plainly_a_head(line)):
        line = line[5:]
    if not _FIELD.fullmatch(line):
        return None
    surname, _, given = (part.replace("<", " ").strip() for part in line.partition("<<"))
    may_be_cut = not line.endswith("<")
    return PassportName(surname, given, may_be_cut, may_be_cut and len(line) in _FIELD_WIDTHS)


def _lines(zone: str) -> list[str]:
    lines = zone.split()
    if len(lines) == 1 and (width := {88: 44, 72: 36, 90: 30}.get(len(lines[0]))):
        return [lines[0][start : start + width] for start in range(0, len(lines[0]), width)]
    # Spaces in a zone without digits are slips of the hand or the scanner.
    return lines if re.search(r"\d", zone) else ["".join(lines)]


def _is_plainly_a_head(line: str) -> bool:
    """For a line that has lost some of its filler."""
    return line[1] == "<" or (line[0] == "P" and len(line) > max(_FIELD_WIDTHS))


class Scripts:
    """Tells which of a model's two scripts a word is in, and deals with a third."""

    def __init__(self, profiles: Sequence[Profile]) -> None:
        self._profiles = profiles
        self._reads_latin = any(profile.owns("a") for profile in profiles)
        self._sides = lru_cache(_CACHED_CHARACTERS)(self._sides_of)
        self._unknown = lru_cache(_CACHED_CHARACTERS)(self._unknown_script)

    def sides_in(self, text: str, usual: int) -> list[int]:
        """The sides whose letters it has. `usual` takes those that both sides have."""
        owners = filter(None, map(self._sides, set(text)))
        return sorted({usual if usual in sides else sides[0] for sides in owners})

    def readable(self, text: str) -> str:
        """With the letters of a third script romanised, if the model reads Latin ones."""
        if text.isascii() or not self._reads_latin or not any(map(self._unknown, text)):
            return text
        return re.sub(r"[^\s,.\-]+", lambda word: self._romanised(word[0]), text)

    def notices(self, names: Iterable[str]) -> tuple[str, ...]:
        counts, examples = Counter[str](), dict[str, str]()
        for name in names:
            if not (name.isascii() and self._reads_latin):
                for script in sorted(set(filter(None, map(self._unknown, name)))):
                    counts[script] += 1
                    examples.setdefault(script, name)
        known = " and ".join(script.title() for p in self._profiles for script in p.scripts)
        outcome = (
            "compared by a rough romanisation, so a low score may be a missed match"
            if self._reads_latin
            else "those words match only themselves"
        )
        return tuple(
            f"the model knows {known} letters, not the {script.title()} ones of "
            f"{examples[script]!r}{f' and {count - 1} more' if count > 1 else ''}: {outcome}"
            for script, count in counts.items()
        )

    def _romanised(self, word: str) -> str:
        # A whole word at a time, since the vowel signs of many scripts are not letters.
        return anyascii(word) if any(map(self._unknown, word)) else word

    def _sides_of(self, character: str) -> tuple[int, ...]:
        if character in APOSTROPHES:
            return ()
        return tuple(side for side, own in enumerate(self._profiles) if own.owns(character))

    def _unknown_script(self, character: str) -> str:
        if not character.isalpha() or character in APOSTROPHES or self._sides(character):
            return ""
        script = script_of(character)
        return "" if script == "MODIFIER" else script


class NameReader:
    def __init__(self, words: WordKnowledge, scripts: Scripts) -> None:
        self._words, self._scripts = words, scripts
        self.read = lru_cache(_CACHED_NAMES)(self._read)
        """Takes a line, and the side to assume if both have its script."""

    def _read(self, text: str, usual: int) -> ComparedName:
        if passport := read_passport(text):
            parts = self._from_passport(passport, usual)
        else:
            parts = self._with_start_settled(self._parts(text, usual, None))
        if len(parts) == 1 and (halves := self._words.surname_and_given(parts[0].word)):
            parts = [ComparedPart(half.letters, half, "name") for half in halves]
        if all(part.role == "optional" for part in parts):
            parts = [part._replace(role="name") for part in parts]
        notable = self._words.is_notable([part.word for part in parts])
        return ComparedName(tuple(parts), tuple(self._spans(parts)), notable)

    def _from_passport(self, passport: PassportName, usual: int) -> list[ComparedPart]:
        given, surname = (self._parts(text, usual, "person") for text in passport[1::-1])
        if (last := given or surname) and passport.may_be_cut:
            is_whole = self._words.standings.one(last[-1].word).bearers >= _WHOLE_NAME
            last[-1] = last[-1]._replace(may_be_cut=passport.is_full or not is_whole)
        return given + surname

    def _parts(self, text: str, usual: int, kind: str | None) -> list[ComparedPart]:
        text = self._scripts.readable(text)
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
        return [part for _, part in found]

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
            is_given = not start and len(parts) > 1
            for variant in self._words.variants(part.word, is_given=is_given):
                yield PartSpan(start, start + 1, variant, altered=True)
            letters = part.word.letters
            for stop, last in enumerate(parts[start + 1 : start + _MOST_JOINED], start + 2):
                if last.role in ("mark", "initial") or last.word.side != part.word.side:
                    break
                letters += (" " if self._is_spaced(part.word) else "") + last.word.letters
                yield PartSpan(start, stop, ComparedWord(letters, part.word.side))

    def _is_spaced(self, word: ComparedWord) -> bool:
        return self._words.profiles[word.side].word_separator == " "


def _of(letter: str) -> frozenset[str]:
    return frozenset([letter.lower()])


def _is_letter(initial: ComparedPart) -> bool:
    return len(initial.word.letters) == 1 or initial.word.letters.isascii()
