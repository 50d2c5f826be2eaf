"""Cut spellings into the words that a reviewer edits, and say which words are the same.

The browser lays the user's corrections over these words. What it must know of a language for that
is worked out here and sent along, so that the page holds no language data.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from onoma.auto.model import AutoModel
from onoma.jobs.columns import cell_spans
from onoma.language.parser import parse_name
from onoma.language.parts import Part, Role
from onoma.language.profile import Profile
from onoma.language.styles import in_style
from onoma.results import Piece, Result
from onoma.spelling.model import Model

_COPIED_WORD = re.compile(r"[^\s\-,;:()\[\]/\"«»]*[^\W_][^\s\-,;:()\[\]/\"«»]*")
_ANY_LANGUAGE = Profile()
_NAME_ROLES = (Role.NAME, Role.PARTICLE, Role.SURNAME)
# The alphabets from Latin to Arabic, the further accented Latin letters, and dashes and quotes.
_TYPED_CHARACTERS = [
    *map(chr, (*range(0x21, 0x700), *range(0x1E00, 0x1F00), *range(0x2010, 0x2028)))
]


class SourceWord(NamedTuple):
    text: str
    start: int
    column: int
    """Which of the name's columns it stands in."""
    letters: str
    key: str
    """The letters, without what writers often leave out. Empty if no correction may apply."""
    role: str
    """A correction stays within its role, so that of the title الشيخ spares the surname."""


@dataclass
class _SpelledWord:
    gap: str
    """What is written between the word before and this one."""
    text: str
    start: int
    end: int
    role: str


class WordCutter:
    def __init__(self, model: Model | AutoModel, kind: str = "") -> None:
        self._model, self._kind = model, kind
        self._sources = {manifest.name: manifest.source for manifest in model.manifests}
        self._profiles = [*self._sources.values(), model.target]
        self.forms = cache(self._find_forms)
        """A word's letters and its key, as a glossary compares them."""

    def alphabet(self, style: str) -> dict[str, Any]:
        """By character: how the style writes it, what a search takes it for, and its reading."""
        folded = [
            c for profile in self._sources.values() for c in (*profile.fold, *profile.replace)
        ]
        keys = {
            c: self._first_owner(c).key(c) for c in (*_TYPED_CHARACTERS, *folded) if c.isalpha()
        }
        latin = (c for c in _TYPED_CHARACTERS if not c.isalpha() or not self._model.reads(c))
        return {
            "styled": {c: styled for c in latin if (styled := in_style(c, style)) != c},
            "searched": {c: key for c, key in keys.items() if key != c.lower()},
            "readings": dict(self._model.readings),
        }

    def offer(self, result: Result, cells: Sequence[str]) -> list[Any]:
        """The result's model, its source words, its candidates, its risk and any error.

        A candidate is its confidence, its words, and what follows the last. A word is the gap
        before it, its text, and the place of its source among the source words.
        """
        name, spans = result.source, cell_spans(cells or [result.source])
        phrases = [
            phrase
            for model in result.model.split("+")
            if (profile := self._sources.get(model))
            for phrase in parse_name(name, profile, self._kind, self._model.target.code).phrases
        ]
        firsts = {
            next((part.start for part in phrase if part.role in _NAME_ROLES), 0)
            for phrase in phrases
        }
        parts = [part for phrase in phrases for part in phrase]
        sources, candidates = dict[SourceWord, int](), []
        for candidate in result.candidates:
            words, end = _joined_up(self._words(name, candidate.pieces, parts, cells), firsts)
            cut, seen = [], set[int]()
            for word in words:
                text = name[word.start : word.end].strip()
                # A title may be written on both sides of a name. Its correction is for the first.
                letters, key = ("", "") if word.start in seen else self.forms(text)
                seen.add(word.start)
                column = next((n for n, span in enumerate(spans) if word.start < span.stop), 0)
                # Many a Chinese or Korean surname is a given name too, and spelled otherwise there.
                is_given = word.role == Role.NAME and word.start not in {0, *firsts}
                role = "given name" if is_given and _is_one_syllable(text) else word.role
                source = SourceWord(text, word.start, column, letters, key, role)
                cut.append((word.gap, word.text, sources.setdefault(source, len(sources))))
            candidates.append((candidate.confidence, cut, end))
        return [result.model, list(sources), candidates, result.risk, result.error]

    def _words(
        self, name: str, pieces: Sequence[Piece], parts: Sequence[Part], cells: Sequence[str]
    ) -> Iterator[_SpelledWord | str]:
        """The words of the pieces, and as strings the spaces and punctuation round them."""
        roles = {(p.start, p.end): p.role for p in parts if p.role not in _NAME_ROLES}
        for text, start, end, word in (piece[:4] for piece in pieces):
            source = name[start:end]
            own, written = [*_COPIED_WORD.finditer(source)], [*_COPIED_WORD.finditer(text)]
            if not source.strip() or not (own or written or source.strip() in cells):
                yield text
            elif len(own) == len(written) > 0 and not any(map(self._model.reads, source)):
                done = 0
                for original, copy in zip(own, written, strict=True):
                    yield text[done : copy.start()]
                    span = start + original.start(), start + original.end()
                    yield _SpelledWord("", copy[0], *span, Role.NAME)
                    done = copy.end()
                yield text[done:]
            else:
                core = text.strip(" ,-") or text.strip()
                before, _, after = text.partition(core) if core else (text, "", "")
                # A piece that brings its own space is wrapped round a name, as " City" is.
                unparsed = Role.GENERIC if before or after else Role.NAME
                role = Role.NAME if word else roles.get((start, end), unparsed)
                indent = len(source) - len(source.lstrip())
                yield from (before, _SpelledWord("", core, start + indent, end, role), after)

    def _first_owner(self, letter: str) -> Profile:
        return next((profile for profile in self._profiles if profile.owns(letter)), _ANY_LANGUAGE)

    def _find_forms(self, text: str) -> tuple[str, str]:
        # Under `auto` several languages have the script. Arabic would read a Persian پ as ب, so
        # the one that leaves the letters as they are comes first.
        letter, plain = next(filter(str.isalpha, text), ""), _ANY_LANGUAGE.letters(text)
        fitting = (p for p in self._profiles if p.owns(letter) and p.letters(text) == plain)
        profile = next(fitting, None) or self._first_owner(letter)
        return profile.letters(text).replace(" ", ""), profile.key(text)


def _joined_up(
    tokens: Iterator[_SpelledWord | str], firsts: set[int]
) -> tuple[list[_SpelledWord], str]:
    """The words with their gaps, and what follows the last. `firsts` are where names begin.

    Pieces that touch in the source become one word, as the syllables of Min-jun do. Only a first
    piece that is followed by a space stays apart: it is the surname, as in Kim Min-jun.
    """
    words, gap = list[_SpelledWord](), ""
    for token in tokens:
        if isinstance(token, str):
            gap += token
            continue
        token.gap, gap = gap, ""
        last = words[-1] if words else None
        if last and last.role == token.role == Role.NAME and last.start <= token.start:
            is_surname = last.start in firsts and " " in token.gap
            if not token.text or (token.start <= last.end and not is_surname):
                last.text, last.end = last.text + token.gap + token.text, token.end
                continue
        words.append(token)
    return words, gap


def _is_one_syllable(text: str) -> bool:
    return len(text) == 1 and unicodedata.east_asian_width(text) == "W"
