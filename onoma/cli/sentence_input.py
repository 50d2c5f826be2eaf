"""Where commands get sentences: arguments, or files that must line up."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from onoma.errors import InputError
from onoma.files.lines import STANDARD_INPUT, Line, read_lines


def given_lines(texts: Sequence[str], path: Path | None, encoding: str | None) -> Iterator[Line]:
    if texts and path:
        raise InputError("give text or --input, not both")
    if texts:
        return (Line(number, text) for number, text in enumerate(texts, 1))
    if path is None and sys.stdin.isatty():
        raise InputError("give some text, or --input FILE")
    return read_lines(path or STANDARD_INPUT, encoding)


def read_sentences(path: Path, encoding: str | None) -> list[str]:
    return [_text(line, path) for line in read_lines(path, encoding)]


def require_parallel(*files: tuple[Path, Sequence[object]]) -> None:
    (first, expected), *others = files
    for path, lines in others:
        if len(lines) != len(expected):
            raise InputError(f"{first} has {len(expected)} lines, but {path} has {len(lines)}")


def _text(line: Line, path: Path) -> str:
    if line.problem:
        raise InputError(f"{path}, line {line.number}: {line.problem}")
    return line.text
