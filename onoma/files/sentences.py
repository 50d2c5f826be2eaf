"""Files of one sentence a line: read them side by side, and write one again with new words."""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from onoma.errors import InputError
from onoma.files.code_pages import LINES_WEIGHED, SAMPLE_BYTES, choose_codec, code_page_of
from onoma.files.limits import LONGEST_LINE
from onoma.files.lines import open_bytes, read_lines

_MARK, _UNDECODABLE = "\ufeff", "\udcff"


def stream_sentences(path: Path, encoding: str | None) -> Iterator[str]:
    for line in read_lines(path, encoding):
        if line.problem:
            raise InputError(f"{path}, line {line.number}: {line.problem}")
        yield line.text


def read_parallel(paths: Sequence[Path], encoding: str | None) -> list[list[str]]:
    """The lines of each file, all equally many."""
    files = {path: list(stream_sentences(path, encoding)) for path in dict.fromkeys(paths)}
    size = require_parallel(*files.items())
    return [files[path][:size] for path in paths]


def require_parallel(*files: tuple[Path, Iterable[str]]) -> int:
    """The number of lines that all have. Beyond it there may be only blank ones."""
    sizes = [(path, *_sizes(lines)) for path, lines in files]
    shortest, total, _ = min(sizes, key=lambda size: size[1])
    for path, _, used in sizes:
        if used > total:
            raise InputError(f"{path} has {used} lines, but {shortest} has {total}")
    return total


def _sizes(lines: Iterable[str]) -> tuple[int, int]:
    """All the lines, and those up to the last that is not blank."""
    total = used = 0
    for total, line in enumerate(lines, 1):
        used = total if line.strip() else used
    return total, used


class TextLayout:
    """A file's encoding, byte-order mark and line ends, to be put around other lines.

    The file is read many times. `shown_as` is its name for the user.
    """

    def __init__(self, path: Path, encoding: str | None, shown_as: Path) -> None:
        self._path, self._shown_as = path, shown_as
        with open_bytes(path) as stream:
            codec = choose_codec(stream.peek(SAMPLE_BYTES), encoding, shown_as)
            if codec in ("utf-16", "utf-32"):
                codec += "-le" if stream.peek(2).startswith(b"\xff\xfe") else "-be"
            elif codec == "utf-8" and not encoding:
                # The file may start with more ASCII than the sample holds.
                lines = iter(lambda: stream.readline(LONGEST_LINE), b"")
                later = [*islice((line for line in lines if not line.isascii()), LINES_WEIGHED)]
                codec = code_page_of(later, shown_as) or codec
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
        with open_bytes(self._path) as stream:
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
