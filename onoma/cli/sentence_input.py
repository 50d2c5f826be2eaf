"""Where commands get sentences: arguments, a file or standard input."""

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
