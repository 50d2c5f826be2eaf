"""A command's output: it appears only when whole, replaces no input, and keeps text as text."""

import csv
import gzip
import io
import json
import os
import re
import stat
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path
from typing import IO, TypeVar, cast

from onoma.errors import InputError
from onoma.files.lines import STANDARD_INPUT
from onoma.files.storage import atomic

T = TypeVar("T")

Named = tuple[str, Path]
"""What a path was given as, such as `--glossary`, and the path."""

_OTHER_PACKINGS = (".bz2", ".xz", ".zst", ".zip", ".7z")


_FORMULA = re.compile(r"\s*[=+\-@]")
# Amounts and phone numbers: without letters or other operators, they can call and fetch nothing.
_HARMLESS = re.compile(r"\s*[+-][\s().\-$€£¥]*\d[\d\s().,/%$€£¥\-\u2010-\u2015\u200e\u200f]*|-+")
_LINE_BREAKS = {0x85: "\\u0085", 0x2028: "\\u2028", 0x2029: "\\u2029"}


def guard_inputs(outputs: Sequence[Named], inputs: Iterable[Named]) -> None:
    """Refuse an output that is an input, a file in an input's folder, or another output."""
    outputs = [(name, path) for name, path in outputs if _is_replaced(path)]
    for (name, path), (other_name, other) in combinations(outputs, 2):
        if path.resolve() == other.resolve() or same_file(path, other):
            raise InputError(f"{name} and {other_name} are the same file, {path}: choose two")
    for role, source in inputs:
        for name, path in outputs:
            if same_file(source, path) or (path.is_file() and is_inside(path, source)):
                raise InputError(f"writing over {path} would lose {role}: choose another {name}")


def same_file(source: Path, output: Path) -> bool:
    """Whether they are one regular file, by whatever links. `source` may be standard input."""
    try:
        status = os.fstat(0) if source == STANDARD_INPUT else source.stat()
        return stat.S_ISREG(status.st_mode) and os.path.samestat(status, output.stat())
    except OSError:
        return False


def is_inside(path: Path, folder: Path) -> bool:
    return folder.is_dir() and folder.resolve() in path.resolve().parents


def _is_replaced(path: Path) -> bool:
    """A device or a pipe is written to instead, and a folder has rules of its own."""
    return path != STANDARD_INPUT and (os.path.isfile(path) or not os.path.exists(path))


def plain_suffix(path: Path | None) -> str:
    """The suffix that says what an output holds: `.csv` for `out.csv.gz` too."""
    if path and path.suffix.lower() in _OTHER_PACKINGS:
        raise InputError(f"cannot write {path.suffix} files: write .gz")
    return Path(path.name.lower().removesuffix(".gz")).suffix if path else ""


def write_lines(lines: Iterable[str], path: Path | None, *, byte_order_mark: bool = False) -> None:
    if path is None or path == STANDARD_INPUT:
        sys.stdout.writelines(f"{line}\n" for line in lines)
        return
    with open_output(path) as stream:
        stream.write("\ufeff".encode() * byte_order_mark)
        stream.writelines(f"{line}\n".encode() for line in lines)


@contextmanager
def open_output(path: Path | None) -> Iterator[IO[bytes]]:
    """Standard output, or a new file, which is compressed if its name ends in `.gz`."""
    if path is None or path == STANDARD_INPUT:
        sys.stdout.flush()
        yield sys.stdout.buffer
        return
    is_packed = plain_suffix(path) != path.suffix.lower()
    with new_file(path) as draft, draft.open("wb") as stream:
        if is_packed:
            with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
                yield cast(IO[bytes], packed)
        else:
            yield stream


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Yield a draft, which takes the place of `path` if all goes well."""
    try:
        if _is_replaced(path):
            with atomic(path.resolve()) as draft:
                yield draft
        else:
            yield path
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


def table_row(cells: Sequence[object], delimiter: str = "\t") -> str:
    # The apostrophe is how a spreadsheet is told that a cell is text and no formula.
    safe = [
        f"'{c}" if _FORMULA.match(c) and not _HARMLESS.fullmatch(c) else c for c in map(str, cells)
    ]
    line = io.StringIO()
    csv.writer(line, delimiter=delimiter).writerow(safe)
    return line.getvalue().removesuffix("\r\n")


def json_line(record: object) -> str:
    """Also escapes the line breaks that JSON allows, since some readers split on them."""
    return json.dumps(record, ensure_ascii=False).translate(_LINE_BREAKS)


def unique_labels(labels: Sequence[str], at_least: int = 0) -> list[str]:
    """At least so many labels, where a repeated one gains underscores and then its position."""
    unique: dict[str, None] = {}
    for place, label in enumerate([*labels, *[""] * (at_least - len(labels))], 1):
        while label in unique:
            label += str(place) if label.endswith("___") else "_"
        unique[label] = None
    return list(unique)
