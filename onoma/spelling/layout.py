"""Lay a line out: which of its words are ranked, which come from a table, and in what order.

Every part of the parsed line gets exactly one slot, and a spelling is its slots filled in. That
is why no word can be lost or invented.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from onoma.language.parts import (
    APART,
    GIVEN,
    SURNAME,
    Name,
    Part,
    Role,
    Unit,
    separator,
    units_of,
    visible,
)
from onoma.language.profile import Profile
from onoma.language.vocabularies import name_grammar

ESTABLISHED_TABLE = "established names"
_WRAPPING = (Role.TITLE, Role.QUALIFIER, Role.GENERIC, Role.SUFFIX)


class Slot(NamedTuple):
    text: str
    """What is written here. Empty where the ranker decides."""
    start: int
    end: int
    table: str = ""
    """Where the text comes from; empty for what is copied from the line."""
    name: int = -1
    unit: int = -1


class Layout(NamedTuple):
    slots: tuple[Slot, ...]
    names: tuple[Name, ...]

    @property
    def is_one_name(self) -> bool:
        """Whether the line is a single name, with no title, initial or other text."""
        return len(self.names) == 1 and all(slot.name == 0 for slot in self.slots)

    @property
    def is_own_name(self) -> bool:
        """Whether it was read as a surname of the source language, and any given name."""
        return any(name[0].role for name in self.names)


class Phrase(NamedTuple):
    parts: Sequence[Part]
    established: str = ""
    """What stands for its core, if anything."""
    is_own: bool = False
    """Whether its core is a surname of the source language, and then any given name."""
    table: str = ESTABLISHED_TABLE
    """Where `established` comes from."""

    @property
    def core(self) -> list[Part]:
        """The name itself, without what is wrapped round it."""
        return [part for part in self.parts if not wraps(part)]


def wraps(part: Part) -> bool:
    return part.role in _WRAPPING and "{}" in part.rendering


def _with_roles(name: Name) -> Name:
    return tuple(unit._replace(role=GIVEN if n else SURNAME) for n, unit in enumerate(name))


class Arranger:
    def __init__(self, source: Profile, target: Profile) -> None:
        self._source, self._target = source, target
        self._marks = name_grammar(source).vowel_marks
        self._writing = name_grammar(target)
        self._signs = str.maketrans({",": self._writing.comma, **source.punctuation})

    def arrange(self, text: str, phrases: Sequence[Phrase], *, inverted: bool = False) -> Layout:
        """An inverted name is ranked with its given names first, and written as it came."""
        cores = [[] if p.established else self._with_surname(p.core, inverted) for p in phrases]
        groups = [cores[1] + cores[0]] if inverted else cores
        if len(phrases) == 2 and phrases[0].is_own and len(cores[0]) == 1:
            # Before a comma, the language's own surname is still ranked first.
            groups = [cores[0] + cores[1]]
        names: list[Name] = []
        units: dict[Part, list[Slot]] = {}
        for group, phrase in zip(groups, phrases, strict=False):
            if name := self._name(text, group, len(names), units):
                names.append(_with_roles(name) if phrase.is_own else name)
        slots, position = [], len(text) - len(text.lstrip())
        for phrase, core in zip(phrases, cores, strict=True):
            slots += self._copied(text, position, phrase.parts[0].start)
            slots += self._wrapped(phrase, self._core(text, phrase, core, units))
            position = phrase.parts[-1].end
        return Layout((*slots, *self._copied(text, position, len(text.rstrip()))), tuple(names))

    def _name(
        self, text: str, core: Sequence[Part], number: int, slots: dict[Part, list[Slot]]
    ) -> Name:
        name: list[Unit] = []
        previous = None
        for part in core:
            if part.role in (Role.NAME, Role.PARTICLE):
                before = self._separator(text, previous, part) if previous else APART
                fixed = part.rendering if part.role == Role.NAME else ""
                own = units_of(part, before if name else "", fixed, self._marked(text, part))
                written = "" if fixed else part.rendering
                slots[part] = [
                    Slot(written, part.start, part.end, "", number, len(name) + n)
                    for n in range(len(own))
                ]
                name += own
            previous = part if part in slots else None
        return tuple(name)

    def _separator(self, text: str, left: Part, right: Part) -> str:
        if left.end == right.start:
            return " "
        return separator(text[left.end : right.start], self._source) or APART

    def _marked(self, text: str, part: Part) -> str:
        word = text[part.start : part.end]
        if len(word) == len(part.letters) or self._marks.keys().isdisjoint(word):
            return ""
        return "".join(c if c in self._marks else self._source.letters(c) for c in word)

    def _core(
        self, text: str, phrase: Phrase, core: Sequence[Part], units: dict[Part, list[Slot]]
    ) -> list[Slot]:
        if phrase.established:
            return [
                Slot(phrase.established, phrase.core[0].start, phrase.core[-1].end, phrase.table)
            ]
        slots: list[Slot] = []
        for place, part in enumerate(core):
            left = core[place - 1] if place else None
            # The ranker parts its own neighbouring words, and a numeral brings its separator.
            ranked = left in units and part in units
            if left and not ranked and part.role != Role.SUFFIX and left.role != Role.SURNAME:
                hyphen = separator(text[left.end : part.start], self._source) == "-"
                slots.append(Slot("-" if hyphen else self._target.word_separator, 0, 0))
            rendering = part.rendering.replace("{}", part.letters.upper())
            slots += units.get(part) or [Slot(rendering, part.start, part.end, str(part.role))]
        return slots

    def _with_surname(self, core: list[Part], inverted: bool) -> list[Part]:
        """A surname of the target language gets its own spelling, and leads its own given names."""
        surnames, syllable = self._writing.surnames, self._writing.syllable
        if not surnames or any(part.rendering for part in core if part.role == Role.NAME):
            return core
        for place in (0, -1) if len(core) > 1 else ():
            given = core[1:] if place == 0 else core[:-1]
            own = all(re.fullmatch(f"({syllable}){{1,2}}", part.letters) for part in given)
            if core[place].letters in surnames and (own or place):
                surname = core[place]._replace(rendering=surnames[core[place].letters])
                if own and len(given) == 1 and not inverted:
                    return [surname._replace(role=Role.SURNAME), *given]
                return [surname, *given] if place == 0 else [*given, surname]
        return core

    def _wrapped(self, phrase: Phrase, slots: list[Slot]) -> list[Slot]:
        outer = [part for part in phrase.parts if wraps(part)]
        # The title that stands nearest to the name is wrapped round it first.
        outer.sort(key=lambda p: (_WRAPPING.index(p.role), -p.start * (p.role == Role.TITLE)))
        is_place = bool(phrase.established) and all(p.role == Role.GENERIC for p in outer[:1])
        for number, part in enumerate(outer):
            if part.role != Role.GENERIC and part.rendering in [
                p.rendering for p in outer[:number]
            ]:
                # Dr. and PhD may be one word in the target.
                slots.append(Slot("", part.start, part.end))
                continue
            before, after = part.rendering.split("|")[-is_place].split("{}")
            if not slots:
                before, after = (before + after).strip(), ""
            elif after and slots[-1].table == ESTABLISHED_TABLE:
                # The table's name for a province may already end in that word.
                slots[-1] = slots[-1]._replace(text=slots[-1].text.removesuffix(after))
            slots = [
                *[Slot(before, part.start, part.end, str(part.role))] * bool(before),
                *slots,
                *[Slot(after, part.start, part.end, str(part.role))] * bool(after),
            ]
        return slots

    def _copied(self, text: str, start: int, end: int) -> list[Slot]:
        copied = visible(text[start:end]).translate(self._signs) if start < end else ""
        return [Slot(copied, start, end)] if copied else []
