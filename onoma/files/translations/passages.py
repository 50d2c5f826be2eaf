"""A text of a file as plain words, with the place in the file of each of its characters."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from onoma.files.translations.placeholders import NOT_LANGUAGE, STAND_IN

Escape = Callable[[str], str]
_BREAKS = "\r\n"


class TextRun(NamedTuple):
    """Characters as the file has them, or one that it writes otherwise, such as `&amp;`."""

    start: int
    end: int
    text: str
    escape: Escape | None
    """How new text is written here. None where nothing may change."""

    @property
    def is_break(self) -> bool:
        return self.text in _BREAKS

    @property
    def is_space(self) -> bool:
        return self.text in f" \t{_BREAKS}"


class Passage:
    """`text` has no tags, one space for any white space, and `STAND_IN` for each placeholder."""

    __slots__ = ("_runs",)

    def __init__(self, runs: Sequence[TextRun]) -> None:
        self._runs = runs

    @property
    def text(self) -> str:
        return "".join(" " if own.is_space else own.text for own in self.characters())

    def characters(self) -> list[TextRun]:
        """One for each character of `text`."""
        kept: list[TextRun] = []
        for own in self._without_markup():
            if not own.is_space or (kept and not kept[-1].is_space):
                kept.append(own)
            elif kept and kept[-1].escape and (own.is_break or not own.escape):
                kept[-1] = own
        return kept[:-1] if kept and kept[-1].is_space else kept

    def _without_markup(self) -> Iterator[TextRun]:
        characters = [own for run in self._runs for own in _one_by_one(run)]
        done = 0
        for found in NOT_LANGUAGE.finditer("".join(own.text for own in characters)):
            yield from characters[done : found.start()]
            if not found["formatting"]:
                yield stand_in(characters[found.start()].start)
            done = found.end()
        yield from characters[done:]


def stand_in(offset: int) -> TextRun:
    return TextRun(offset, offset, STAND_IN, None)


def _one_by_one(run: TextRun) -> Iterator[TextRun]:
    if len(run.text) == 1:
        yield run
    else:
        for offset, character in enumerate(run.text, run.start):
            yield TextRun(offset, offset + 1, character, run.escape)
