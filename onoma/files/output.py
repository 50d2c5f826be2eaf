"""A command's output: standard output, or a file or folder that appears only when whole."""

import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from onoma.errors import InputError
from onoma.files.storage import atomic

T = TypeVar("T")


def write_lines(lines: Iterable[str], path: Path | None, *, encoding: str = "utf-8") -> None:
    if path is None or path == Path("-"):
        sys.stdout.writelines(f"{line}\n" for line in lines)
        return
    with new_file(path) as draft, draft.open("w", encoding=encoding, newline="") as stream:
        stream.writelines(f"{line}\n" for line in lines)


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe must be written to, never replaced.
            yield path
        else:
            with atomic(path.resolve()) as draft:
                yield draft
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


@contextmanager
def new_folder(path: Path, contents: Collection[str], *, overwrite: bool) -> Iterator[Path]:
    """Yield a draft. Only an earlier result, which holds nothing but `contents`, is replaced."""
    if path.exists() and (not path.is_dir() or any(p.name not in contents for p in path.iterdir())):
        raise InputError(f"{path} exists and holds something else: choose another --output")
    if path.exists() and any(path.iterdir()) and not overwrite:
        raise InputError(f"{path} holds an earlier result: add --overwrite to replace it")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic(path.resolve()) as draft:
            draft.mkdir()
            yield draft
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def progress(items: Iterable[T], unit: str) -> Iterable[T]:
    """A bar on a terminal, once the work has taken a moment."""
    if not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    return tqdm(items, unit=f" {unit}", delay=2, leave=False)
