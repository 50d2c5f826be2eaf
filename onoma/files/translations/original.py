"""A file held whole, so that new words can be spliced into its own bytes."""

import codecs
import re
from array import array
from bisect import bisect_right
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from onoma.errors import InputError
from onoma.files.code_pages import SAMPLE_BYTES, choose_codec
from onoma.files.limits import LARGEST_TRANSLATORS_FILE, check_size
from onoma.files.lines import open_bytes

LINE_END = re.compile(r"\r\n?|\n")
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)""")
_PO_ENCODING = re.compile(rb'(?:^|[\r\n])[^#\r\n]*Content-Type:[^"]*charset=([\w.:-]+)', re.I)


class Splice(NamedTuple):
    start: int
    end: int
    """Offsets into the file's text."""
    text: str
    """Already escaped."""


class OriginalFile:
    """`text` has the byte-order mark and the line ends. `shown_as` is the name for the user."""

    def __init__(self, path: Path, encoding: str | None, shown_as: Path) -> None:
        self.path = shown_as
        with open_bytes(path) as stream:
            self._content = stream.read(LARGEST_TRANSLATORS_FILE + 1)
        check_size(shown_as, len(self._content), LARGEST_TRANSLATORS_FILE, "split it")
        codec = choose_codec(self._content, encoding or self._declared_encoding(), shown_as)
        self.codec = codecs.lookup(codec).name.removesuffix("-sig")
        if self.codec in ("utf-16", "utf-32"):
            self.codec += "-be" if self._content.startswith((b"\xfe\xff", b"\0")) else "-le"
        try:
            self.text = self._content.decode(self.codec)
        except UnicodeDecodeError as error:
            before = self._content[: error.start].decode(self.codec, "replace")
            raise InputError(
                f"{shown_as}, line {len(LINE_END.findall(before)) + 1}: bytes that are not valid "
                f"{self.codec.upper()}; give the file's own encoding with --encoding"
            ) from error

    def line_of(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset) + 1

    def malformed(self, offset: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.line_of(offset)}: {problem}")

    def spliced(self, splices: Iterable[Splice]) -> bytes:
        texts, parts, done, bytes_done = [], [], 0, 0
        for start, end, new in sorted(splices, key=lambda splice: splice[:2]):
            # A code page may have two codes for one character, so old bytes are copied.
            kept = len(self.text[done:start].encode(self.codec))
            try:
                parts += [self._content[bytes_done : bytes_done + kept], new.encode(self.codec)]
            except UnicodeEncodeError as error:
                problem = f"{new[error.start]!r} cannot be written in {self.codec}"
                raise self.malformed(start, f"{problem}: save the file as UTF-8") from error
            texts += [self.text[done:start], new]
            done, bytes_done = end, bytes_done + kept + len(self.text[start:end].encode(self.codec))
        content = b"".join([*parts, self._content[bytes_done:]])
        text = "".join([*texts, self.text[done:]])
        # In an encoding with shift states, such as ISO-2022, lengths do not add up.
        return content if content.decode(self.codec, "replace") == text else text.encode(self.codec)

    @cached_property
    def _line_starts(self) -> "array[int]":
        return array("q", (end.end() for end in LINE_END.finditer(self.text)))

    def _declared_encoding(self) -> str | None:
        start = self._content[:SAMPLE_BYTES]
        is_xml = start.lstrip().startswith(b"<")
        found = _XML_ENCODING.match(start) if is_xml else _PO_ENCODING.search(start)
        # A template says CHARSET, and what could be read as ASCII is not UTF-16, whatever it says.
        with suppress(LookupError, UnicodeError):
            if found and b"<?".decode(name := found[1].decode(), "replace") == "<?":
                return name
        return None
