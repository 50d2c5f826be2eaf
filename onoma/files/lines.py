"""Decode a user's text file line by line, so that one bad line costs only that line."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple, cast

from onoma.errors import InputError
from onoma.files.code_pages import LINES_WEIGHED, SAMPLE_BYTES, choose_codec, code_page_of
from onoma.files.limits import LONGEST_LINE, MEGABYTE, check_expansion, most_unpacked

STANDARD_INPUT = Path("-")
# A lone surrogate never comes out of a valid decoding, so it can stand for undecodable bytes.
_UNDECODABLE = re.compile("[\udc80-\udcff]+")
codecs.register_error("onoma.mark", lambda error: ("\udcff", getattr(error, "end", 0)))


class Line(NamedTuple):
    number: int
    text: str
    """Without its line end. Undecodable bytes show as U+FFFD."""
    problem: str = ""


def read_lines(path: Path, encoding: str | None = None) -> Iterator[Line]:
    """Lines of a plain or gzipped file, or of standard input for `-`."""
    with open_bytes(path) as stream:
        codec = choose_codec(stream.peek(SAMPLE_BYTES), encoding, path)
        is_assumed = codec == "utf-8" and not encoding
        reader = io.TextIOWrapper(stream, codec, "surrogateescape" if is_assumed else "onoma.mark")
        texts: Iterable[str] = iter(partial(reader.readline, LONGEST_LINE + 1), "")
        for number, text in enumerate(_recoded(iter(texts), path) if is_assumed else texts, 1):
            if len(text) > LONGEST_LINE and not text.endswith("\n"):
                raise InputError(
                    f"{path}, line {number}: over the limit of {LONGEST_LINE:,} characters"
                )
            # Joined files keep each part's byte-order mark; DOS ends a file with Ctrl-Z.
            text = text.rstrip("\n\x1a").lstrip("\ufeff")
            if text.isascii() or not _UNDECODABLE.search(text):
                yield Line(number, text)
            else:
                problem = f"bytes that are not valid {codec.removesuffix('-sig').upper()}"
                yield Line(number, _UNDECODABLE.sub("\ufffd", text), problem)


@contextmanager
def open_bytes(path: Path) -> Iterator["io.BufferedReader[Any]"]:
    """The file's bytes, unpacked if need be."""
    try:
        piped = path == STANDARD_INPUT
        with open(
            sys.stdin.fileno() if piped else path, "rb", SAMPLE_BYTES, closefd=not piped
        ) as raw:
            stream = cast("io.BufferedReader[Any]", raw)
            if stream.peek(2).startswith(b"\x1f\x8b"):
                stream = _unpacked(stream, path)
            yield stream
    except BrokenPipeError:
        raise
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        raise InputError(
            f"cannot read {path}: {getattr(error, 'strerror', '') or error}"
        ) from error


def _recoded(texts: Iterator[str], path: Path) -> Iterator[str]:
    """A file that starts as ASCII may still turn out, at its first accent, to be in a code page."""
    for first in texts:
        if not first.isascii():
            break
        yield first
    else:
        return
    is_utf8 = not _UNDECODABLE.search(first) or len(first) > LONGEST_LINE
    ahead = [first, *islice(texts, 0 if is_utf8 else LINES_WEIGHED)]
    codec = "" if is_utf8 else code_page_of([_bytes_of(t) for t in ahead if not t.isascii()], path)
    for text in chain(ahead, texts):
        recodes = codec and _UNDECODABLE.search(text) and len(text) <= LONGEST_LINE
        yield _bytes_of(text).decode(codec, "onoma.mark") if recodes else text


def _bytes_of(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


class _Counted(io.RawIOBase):
    """A stream that knows how much has been read from it."""

    def __init__(self, stream: io.BufferedIOBase) -> None:
        self._stream, self.count = stream, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = self._stream.readinto(buffer)
        self.count += size
        return size


class _Unpacking(_Counted):
    def __init__(self, packed: io.BufferedIOBase, path: Path, packed_size: int) -> None:
        self._packed, self._path, self._packed_size = _Counted(packed), path, packed_size
        super().__init__(gzip.GzipFile(fileobj=self._packed, mode="rb"))

    def readinto(self, buffer: Any) -> int:
        size = super().readinto(buffer)
        check_expansion(self._path, self._packed_size or self._packed.count, self.count)
        return size


def _unpacked(packed: "io.BufferedReader[Any]", path: Path) -> "io.BufferedReader[Any]":
    size = 0
    if packed.seekable():
        start, size = packed.tell(), packed.seek(-4, os.SEEK_END) + 4
        stated = int.from_bytes(packed.read(4), "little")
        packed.seek(start)
        if stated > most_unpacked(size):
            # A gzip file ends with its unpacked size, so it can be refused before any work.
            # A file that was cut short ends with other bytes: unpack it to make sure.
            trial = _Unpacking(packed, path, size)
            while trial.read(MEGABYTE):
                pass
            packed.seek(start)
    return io.BufferedReader(_Unpacking(packed, path, size), SAMPLE_BYTES)
