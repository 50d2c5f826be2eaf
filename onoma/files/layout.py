"""A text file that is to be written again with only its lines' words changed."""

import io
from collections.abc import Iterable, Iterator
from pathlib import Path

from onoma.errors import InputError
from onoma.files.limits import LONGEST_LINE
from onoma.files.lines import open_bytes

_MARK, _UNDECODABLE = "\ufeff", "\udcff"


class TextLayout:
    """Keeps the encoding, the byte-order mark and each line's end. The file is read many times."""

    def __init__(self, path: Path, encoding: str | None, shown_as: Path) -> None:
        self._path, self._encoding, self._shown_as = path, encoding, shown_as
        with open_bytes(path, encoding) as (stream, codec):
            if codec in ("utf-16", "utf-32"):
                codec += "-le" if stream.peek(2).startswith(b"\xff\xfe") else "-be"
        self._codec = codec.removesuffix("-sig")

    def lines(self) -> Iterator[str]:
        return (text for _, text, _ in self._parts())

    def with_lines(self, lines: Iterable[str]) -> Iterator[bytes]:
        for (mark, _, end), text in zip(self._parts(), lines, strict=True):
            try:
                yield (mark + text + end).encode(self._codec)
            except UnicodeEncodeError as error:
                raise InputError(
                    f"{error.object[error.start]!r} cannot be written in {self._codec}: "
                    "save the file as UTF-8"
                ) from error

    def _parts(self) -> Iterator[tuple[str, str, str]]:
        with open_bytes(self._path, self._encoding or self._codec) as (stream, _):
            reader = io.TextIOWrapper(stream, self._codec, "onoma.mark", newline="")
            for number, line in enumerate(iter(lambda: reader.readline(LONGEST_LINE + 3), ""), 1):
                mark = _MARK * line.startswith(_MARK)
                text = line.removeprefix(mark).rstrip("\r\n\x1a")
                if _UNDECODABLE in text or len(text) > LONGEST_LINE:
                    problem = (
                        f"bytes that are not valid {self._codec.upper()}"
                        if _UNDECODABLE in text
                        else f"over the limit of {LONGEST_LINE:,} characters"
                    )
                    raise InputError(f"{self._shown_as}, line {number}: {problem}")
                yield mark, text, line[len(mark) + len(text) :]
