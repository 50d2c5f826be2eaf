"""Write a command's lines to standard output, or to a file that appears only when whole."""

import sys
from collections.abc import Iterable
from pathlib import Path

from onoma.errors import InputError
from onoma.storage import atomic


def write_lines(lines: Iterable[str], path: Path | None, *, encoding: str = "utf-8") -> None:
    if path is None or path == Path("-"):
        sys.stdout.writelines(f"{line}\n" for line in lines)
        return
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe must be written to, never replaced.
            _write(lines, path, encoding)
        else:
            with atomic(path.resolve()) as draft:
                _write(lines, draft, encoding)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def _write(lines: Iterable[str], path: Path, encoding: str) -> None:
    with path.open("w", encoding=encoding, newline="") as stream:
        stream.writelines(f"{line}\n" for line in lines)
