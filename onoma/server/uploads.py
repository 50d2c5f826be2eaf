"""Open what the page uploads: a line of JSON with the user's choices, and then a file."""

import re
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from onoma.errors import InputError, OnomaError
from onoma.files.kinds import kind_of
from onoma.files.limits import MEGABYTE, MOST_SHEET_ROWS, check_size
from onoma.files.name_input import NameEntry, NameInput, from_positions
from onoma.files.notices import collected_notices
from onoma.files.tables import Table, read_table
from onoma.server.settings import Limits

_MOST_CHARACTERS = 50_000_000
# An OpenDocument file is held in memory, at about ten times this.
_LARGEST_UNPACKED = {"xlsx": 300 * MEGABYTE, "ods": 40 * MEGABYTE}
_MOST_NAME_COLUMNS = 8


class Reviewed(msgspec.Struct, array_like=True):
    number: int
    pieces: list[tuple[str, int, int]]
    confidence: float
    alternatives: list[str]
    model: str = ""


class Choices(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    """The file's own name, on the user's machine."""
    sheet: str | None = None
    encoding: str | None = None
    has_header: bool | None = None
    columns: list[int] = []
    origin_column: int | None = None
    origin: str = ""
    kind: str = ""
    style: str = ""
    consistent: bool = False
    glossary: tuple[tuple[str, str], ...] = ()
    reviewed: list[Reviewed] = []


class Upload(NamedTuple):
    choices: Choices
    path: Path
    limits: Limits
    notices: list[str]

    def table(self, header_names: tuple[str, ...] = ()) -> Table:
        choices = self.choices
        return read_table(
            self.path,
            header_names=header_names,
            encoding=choices.encoding,
            sheet=choices.sheet,
            has_header=choices.has_header,
            # In a plain list, a comma is that of `Surname, Given`.
            delimiter="\t" if kind_of(self.path) == "lines" else "",
        )

    def names(self) -> NameInput:
        columns, origin = self.choices.columns, self.choices.origin_column
        if not 0 < len(columns) <= _MOST_NAME_COLUMNS or min(*columns, origin or 0) < 0:
            raise InputError(f"choose from 1 to {_MOST_NAME_COLUMNS} columns of names")
        names = from_positions(self.table(), columns, origin)
        return names._replace(entries=self._bounded(names.entries))

    def told(self, message: str) -> str:
        """In terms of the user's file, not of its copy here."""
        return message.replace(str(self.path), self.choices.name)

    def told_notices(self) -> list[str]:
        return [*map(self.told, dict.fromkeys(self.notices))]

    def _bounded(self, entries: Iterator[NameEntry]) -> Iterator[NameEntry]:
        rows = size = 0
        for entry in entries:
            rows += bool(entry.name or entry.problem)
            size += len(entry.cells) + sum(map(len, entry.cells))
            if rows > self.limits.upload_rows or entry.number > MOST_SHEET_ROWS:
                what = f"{self.limits.upload_rows:,} names"
            elif size > _MOST_CHARACTERS:
                what = f"{_MOST_CHARACTERS:,} characters"
            else:
                yield entry
                continue
            raise InputError(f"{self.path} is over the page's limit of {what}: use the command")


@contextmanager
def opened_upload(body: Path, limits: Limits) -> Iterator[Upload]:
    with body.open("rb") as stream, collected_notices() as notices:
        try:
            choices = msgspec.json.decode(stream.readline(), type=Choices)
        except (msgspec.DecodeError, UnicodeError) as error:
            raise InputError(f"the upload's first line is not valid: {error}") from error
        # Of the user's name for the file, only a harmless suffix is used.
        suffix = re.search(r"(\.[a-z]{1,8})?(\.gz)?\Z", choices.name.lower()[-20:])
        path = body.with_name("upload" + (suffix[0] if suffix else ""))
        upload = Upload(choices, path, limits, notices)
        try:
            with path.open("wb") as copy:
                shutil.copyfileobj(stream, copy)
            _check_sizes(path, limits)
            yield upload
        except (OnomaError, OSError) as error:
            raise InputError(upload.told(getattr(error, "strerror", "") or str(error))) from error


def _check_sizes(path: Path, limits: Limits) -> None:
    if path.stat().st_size > limits.upload_bytes:
        raise InputError(f"{path} is over the limit of {limits.upload_bytes:,} bytes for an upload")
    if (kind := kind_of(path)) in _LARGEST_UNPACKED:
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as package:
            size = sum(part.file_size for part in package.infolist())
            check_size(path, size, _LARGEST_UNPACKED[kind], "use the command")
