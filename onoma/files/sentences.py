"""Files of one sentence a line, and the check that several of them line up."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from onoma.errors import InputError
from onoma.files.lines import read_lines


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
