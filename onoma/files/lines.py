"""Decode a user's text file line by line, so that one bad line costs only that line."""

import codecs
import gzip
import io
import logging
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, cast

from onoma.errors import InputError

logger = logging.getLogger(__name__)

STANDARD_INPUT = Path("-")
_COMMON_ARABIC = "اليمن"
_SAMPLE_BYTES = 1 << 16
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A lone surrogate never comes out of a valid decoding, so it can stand for undecodable bytes.
_UNDECODABLE = "\udcff"
codecs.register_error("onoma.mark", lambda error: (_UNDECODABLE, getattr(error, "end", 0)))


class Line(NamedTuple):
    number: int
    text: str
    """Without its line end. Undecodable bytes show as U+FFFD."""
    problem: str = ""


def read_lines(path: Path, encoding: str | None = None) -> Iterator[Line]:
    """Lines of a plain or gzipped file, or of standard input for `-`."""
    with open_bytes(path, encoding) as (stream, codec):
        for number, text in enumerate(io.TextIOWrapper(stream, codec, "onoma.mark"), 1):
            # Joined files keep each part's byte-order mark; DOS ends a file with Ctrl-Z.
            text = text.rstrip("\n\x1a").lstrip("\ufeff")
            if _UNDECODABLE in text:
                problem = f"bytes that are not valid {codec.removesuffix('-sig').upper()}"
                yield Line(number, text.replace(_UNDECODABLE, "\ufffd"), problem)
            else:
                yield Line(number, text)


@contextmanager
def open_bytes(path: Path, encoding: str | None) -> Iterator[tuple["io.BufferedReader[Any]", str]]:
    """The file's bytes, unpacked if need be, and the codec that they are in."""
    try:
        piped = path == STANDARD_INPUT
        with open(
            sys.stdin.fileno() if piped else path, "rb", _SAMPLE_BYTES, closefd=not piped
        ) as raw:
            stream = cast("io.BufferedReader[Any]", raw)
            if stream.peek(2).startswith(b"\x1f\x8b"):
                stream = io.BufferedReader(gzip.GzipFile(fileobj=stream), _SAMPLE_BYTES)
            yield stream, _choose_codec(stream.peek(_SAMPLE_BYTES), encoding, path)
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        raise InputError(
            f"cannot read {path}: {getattr(error, 'strerror', '') or error}"
        ) from error


def _choose_codec(sample: bytes, declared: str | None, path: Path) -> str:
    for mark, codec in _BYTE_ORDER_MARKS:
        if sample.startswith(mark):
            return codec
    lines = [line for line in re.split(b"[\r\n]", sample) if not line.isascii()]
    if len(sample) >= _SAMPLE_BYTES:
        lines = lines[:-1]
    damaged = sum(_is_legacy(line) for line in lines)
    if declared:
        try:
            b" ".decode(declared, "ignore")
        except LookupError as error:
            raise InputError(f"unknown encoding {declared!r}: try utf-8 or cp1256") from error
        # One option covers all of a command's files, and valid UTF-8 is never an accident.
        return "utf-8" if lines and not damaged else declared
    if sample.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise InputError(f"{path} is not a text file: save it as .xlsx, CSV or plain text")
    # In UTF-16 every other byte of most alphabets is a control code, which text does not hold.
    even, odd = (sum(byte < 9 for byte in sample[start:4096:2]) for start in (0, 1))
    if max(even, odd) > len(sample[:4096]) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    if damaged > 0.9 * len(lines) and _is_windows_arabic(b"\n".join(lines)):
        logger.warning("%s is not Unicode; reading it as Windows-1256", path)
        return "cp1256"
    if damaged > 1 and damaged > 0.9 * len(lines):
        raise InputError(
            f"{path} is not UTF-8, and its code page cannot be told from its bytes: "
            "name it, as in --encoding cp1252 or --encoding iso-8859-6"
        )
    return "utf-8"


def _is_legacy(line: bytes) -> bool:
    return _UNDECODABLE in line.decode("utf-8", "onoma.mark")


def _is_windows_arabic(sample: bytes) -> bool:
    """Other code pages, read as this one, mix the scripts within words or favour rare letters."""
    words = [
        word for word in re.findall(r"[^\W\d_]+", sample.decode("cp1256")) if not word.isascii()
    ]
    arabic = "".join(word for word in words if re.fullmatch("[\u0621-\u06d2]+", word))
    common = sum(letter in _COMMON_ARABIC for letter in arabic)
    return len(arabic) >= max(4, 0.97 * sum(map(len, words))) and common >= 0.3 * len(arabic)
