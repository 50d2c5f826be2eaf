"""A text file that is to be written again with only its lines' words changed."""

import io
from collections.abc import Sequence
from pathlib import Path

from onoma.errors import InputError
from onoma.files.lines import open_bytes


class Layout:
    """Keeps the encoding, the byte-order mark and each line's end."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        with open_bytes(path, encoding) as (stream, codec):
            content = stream.read()
        if codec in ("utf-16", "utf-32"):
            codec += "-le" if content.startswith(b"\xff\xfe") else "-be"
        self._codec = codec.removesuffix("-sig")
        try:
            text = content.decode(self._codec)
        except UnicodeDecodeError as error:
            line = content[: error.start].decode(self._codec, "ignore").count("\n") + 1
            raise InputError(
                f"{path}, line {line}: bytes that are not valid {self._codec.upper()}"
            ) from error
        self._mark = "\ufeff" * text.startswith("\ufeff")
        whole = list(io.StringIO(text.removeprefix(self._mark), newline=""))
        self.lines = [line.rstrip("\r\n") for line in whole]
        self._ends = [line[len(bare) :] for line, bare in zip(whole, self.lines, strict=True)]

    def with_lines(self, lines: Sequence[str]) -> bytes:
        text = self._mark + "".join(line + end for line, end in zip(lines, self._ends, strict=True))
        try:
            return text.encode(self._codec)
        except UnicodeEncodeError as error:
            raise InputError(
                f"{text[error.start]!r} cannot be written in {self._codec}: save the file as UTF-8"
            ) from error
