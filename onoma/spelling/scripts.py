"""Cut a line where its script changes, say which models could claim each stretch, and join their
spellings again. No model is loaded for this.
"""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from onoma.language.parser import parse_name
from onoma.language.profile import APOSTROPHES, Profile, script_in_names
from onoma.results import Candidate, Piece, Result
from onoma.spelling.options import SpellOptions

NO_MODEL = frozenset({""})
"""The claimants of letters that can only be copied."""
BETWEEN_MODELS = "+"
_NO_SPACE_AFTER = (" ", "-", "/", "(", "[")

_CACHED_CHARACTERS = 1 << 14


class Stretch(NamedTuple):
    start: int
    end: int
    claimants: frozenset[str]
    """The models whose languages have all of its letters."""


def cut(text: str, claimants_of: Callable[[str], frozenset[str] | None]) -> list[Stretch]:
    """The longest stretches that one model could claim. They leave out no character.

    `claimants_of` gives None for what may stand in any language, such as a digit.
    """
    claims = {own for own in map(claimants_of, set(text)) if own} or {NO_MODEL}
    if shared := frozenset.intersection(*claims):
        return [Stretch(0, len(text), shared)]
    stretches, start, after_letter = [], 0, 0
    for position, own in enumerate(map(claimants_of, text)):
        if not own:
            continue
        if shared and not shared & own:
            # An opening bracket or quote goes with the word that follows it.
            space = re.search(r"\s\S*\Z", text[after_letter:position])
            end = after_letter + space.start() if space else position
            stretches.append(Stretch(start, end, shared))
            start = end
        shared, after_letter = shared & own or own, position + 1
    return [*stretches, Stretch(start, len(text), shared)]


def joined(text: str, parts: Sequence[Result], options: SpellOptions) -> Result:
    """The result of a line from those of its stretches, whose sources make up the line."""
    if len(parts) == 1:
        return parts[0]
    if error := next((part.error for part in parts if part.error), ""):
        return Result(text, (), error=error)
    best, start = [Candidate("", 0.0, 1.0)], 0
    for part in parts:
        apart = part.source[:1].isspace()
        grown = [_followed(a, b, start, apart) for b in part.candidates for a in best]
        # The sort is stable, so each stretch's own best stays first among equals.
        best = sorted(grown, key=lambda c: -c.confidence)[: options.nbest] or best
        start += len(part.source)
    models = dict.fromkeys(part.model for part in parts if part.model)
    return Result(
        text,
        tuple(c for c in best if c.text),
        BETWEEN_MODELS.join(models),
        1 - math.prod([1 - part.risk for part in parts]),
        tuple(dict.fromkeys(doubt for part in parts for doubt in part.doubts)),
    )


def _followed(left: Candidate, right: Candidate, start: int, apart: bool) -> Candidate:
    is_tight = left.text.endswith(" " if apart else _NO_SPACE_AFTER)
    space = " " if left.text and not is_tight else ""
    moved = [
        piece._replace(start=start + piece.start, end=start + piece.end) if piece.end else piece
        for piece in right.pieces
    ]
    return Candidate(
        left.text + space + right.text,
        left.score + right.score,
        left.confidence * right.confidence,
        " ".join(filter(None, (left.reading, right.reading))),
        left.explanation + right.explanation,
        (*left.pieces, *[Piece(space, 0, 0)] * bool(space and moved), *moved),
    )


def script_name(script: str) -> str:
    return "Han" if script == "CJK" else script.title()


class Claims:
    def __init__(
        self,
        sources: Mapping[str, Profile],
        target: Profile,
        natives: Mapping[str, Collection[str]],
        added: frozenset[str] = frozenset(),
    ) -> None:
        """By the models' names: their languages, the countries that speak them, and the user's."""
        self.sources, self.target, self.natives, self.added = sources, target, natives, added
        self.claimants_of = lru_cache(_CACHED_CHARACTERS)(self._claimants_of)

    def stretches(self, text: str, country: str) -> list[Stretch]:
        """Where one of the claimants is at home in the country, the others give way."""
        stretches = cut(text, self.claimants_of)
        at_home = {name for name, countries in self.natives.items() if country in countries}
        return [s._replace(claimants=s.claimants & at_home or s.claimants) for s in stretches]

    def readers(self, text: str, claimants: Iterable[str]) -> list[str]:
        """Those that read some of the text, in order of their names."""
        return sorted(
            name for name in claimants if name and any(map(self.sources[name].owns, text))
        )

    def _claimants_of(self, character: str) -> frozenset[str] | None:
        if not foreign_script(character, self.target):
            return None
        names = (
            n for n, own in self.sources.items() if own.owns(character) or is_unread(character, own)
        )
        return frozenset(names) or NO_MODEL


def foreign_script(character: str, target: Profile) -> str:
    """The script of a letter that the target language lacks, or else an empty string."""
    if not character.isalpha() or character in APOSTROPHES or target.owns(character):
        return ""
    script = script_in_names(character)
    # The half-width voicing signs of kana count as letters, though they stand for marks.
    return "" if script in ("MODIFIER", "COMBINING") else script


def is_unread(character: str, source: Profile) -> bool:
    """Whether the language has this letter, and its model cannot read it."""
    return character.isalpha() and script_in_names(character) in source.unread_scripts


def with_unread_scripts(source: Profile) -> Profile:
    return replace(source, scripts=(*source.scripts, *source.unread_scripts, "IDEOGRAPHIC"))


def without_read_endings(text: str, source: Profile, target: Profile, kind: str = "") -> str:
    """With a letter of its name in the place of each that a table reads, as the 世 of ルイ14世."""
    if not any(is_unread(character, source) for character in text):
        return text
    parts = sorted(parse_name(text, source, kind, target.code).parts, key=lambda p: p.start)
    for part in parts[1:]:
        if any(is_unread(character, source) for character in part.letters):
            text = text[: part.start].ljust(part.end, parts[0].letters[0]) + text[part.end :]
    return text
