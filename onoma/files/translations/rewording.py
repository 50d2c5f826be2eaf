"""Turn changes to a passage's plain text into splices that touch no tag and no placeholder."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Literal

from rapidfuzz.distance import Levenshtein

from onoma.files.translations.original import Splice
from onoma.files.translations.passages import Passage
from onoma.files.translations.placeholders import STAND_IN

_TOKEN = re.compile(r"\w+|\W")
_UNWRITABLE = re.compile(f"[\x00-\x1f{STAND_IN}\ufffe\uffff]")

_Side = Literal["before", "instead", "after"]
_Edits = dict[tuple[int, _Side], str]
"""What is written at a character of the plain text."""


class Rewording:
    """Each word takes the place of its counterpart, and only the letters that differ are written.

    So a tag or a line break inside a name stays between the same words.
    """

    def __init__(self, passage: Passage) -> None:
        self._characters, self._text = passage.characters(), passage.text
        self._edits: _Edits = {}

    def offset_of(self, place: int) -> int:
        """Where in the file a character of the plain text is."""
        return self._characters[min(place, len(self._characters) - 1)].start

    def replace(self, start: int, end: int, new: str) -> bool:
        """False, with nothing changed, if it would alter what must stay or leave a line empty."""
        edits = dict(self._edits)
        for place, side, text in self._differences(start, end, new):
            if not self._characters[place].escape or _UNWRITABLE.search(text):
                return False
            edits[place, side] = edits.get((place, side), "") + text
        if self._empties_a_line(edits):
            return False
        self._edits = edits
        return True

    def splices(self) -> Iterator[Splice]:
        edits = self._with_breaks_moved()
        for place in sorted({place for place, _ in edits}):
            start, end, _, escape = self._characters[place]
            spans: dict[_Side, tuple[int, int]]
            spans = {"before": (start, start), "instead": (start, end), "after": (end, end)}
            for side, span in spans.items():
                if escape and (place, side) in edits:
                    yield Splice(*span, escape(edits[place, side]))

    def _differences(self, start: int, end: int, new: str) -> Iterator[tuple[int, _Side, str]]:
        old_tokens, new_tokens = _TOKEN.findall(self._text[start:end]), _TOKEN.findall(new)
        starts = [*accumulate(map(len, old_tokens), initial=start)]
        for kind, old_place, new_place in _edits(old_tokens, new_tokens):
            first = starts[old_place]
            if kind == "insert":
                yield *self._beside(first, start, end), new_tokens[new_place]
                continue
            old, word = old_tokens[old_place], new_tokens[new_place] if kind == "replace" else ""
            for step, place, letter in _edits(old, word):
                if step == "insert":
                    yield *self._beside(first + place, first, first + len(old)), word[letter]
                else:
                    yield first + place, "instead", word[letter] if step == "replace" else ""

    def _beside(self, place: int, start: int, end: int) -> tuple[int, _Side]:
        """The character that an insertion joins: one from `start` to `end`, inside their tags."""
        opens = place == 0 or place == start < end
        if opens or (place < end and self._text[place].isalnum()):
            return place, "before"
        return place - 1, "after"

    def _empties_a_line(self, edits: _Edits) -> bool:
        """An empty line would end a subtitle, and an empty text counts as not translated."""
        text = "".join(
            edits.get((place, "before"), "")
            + edits.get((place, "instead"), "\n" if own.is_break else own.text)
            + edits.get((place, "after"), "")
            for place, own in enumerate(self._characters)
        )
        return not all(line.strip(" \t") for line in text.split("\n"))

    def _with_breaks_moved(self) -> _Edits:
        """A line break that a change took away goes to the next space of its line."""
        edits, is_owed = self._edits, False
        for place, own in enumerate(self._characters):
            is_replaced = (place, "instead") in self._edits
            if own.is_break:
                is_owed = is_replaced
            elif is_owed and own.is_space and own.escape and not is_replaced:
                moved: _Edits = {**edits, (place, "instead"): "\n"}
                if not self._empties_a_line(moved):
                    edits, is_owed = moved, False
        return edits


def _edits(old: Sequence[str], new: Sequence[str]) -> list[tuple[str, int, int]]:
    return [(own.tag, own.src_pos, own.dest_pos) for own in Levenshtein.editops(old, new)]
