"""Open what the page uploads: a line of JSON with the user's choices, and then a file.

The file may be one that the page gave for download, with spellings to go on from.
"""

import re
import shutil
import zipfile
from collections.abc import Iterator, Sequence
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
_SPLIT_IT = "split it into smaller files"
# The apostrophe with which a download keeps a spreadsheet from running a cell as a formula.
_FORMULA_GUARD = re.compile(r"^'(?=[=+\-@])")


class Reviewed(msgspec.Struct, array_like=True):
    """A row as the page shows it."""

    number: int
    text: str
    cells: list[str]
    """The text, shared out among the columns of names."""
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
    standard: str = ""
    consistent: bool = False
    confidence_column: int | None = None
    """To go on from a file that was downloaded: where its confidences are."""
    reviewed: list[Reviewed] = []


class EarlierColumns(NamedTuple):
    """Those that an earlier download added to a table."""

    start: int
    confidence: int
    names: list[int]
    """The columns that were spelled, where the labels tell."""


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
        first, labelled = self.first_earlier_column, _labelled_columns(names.header)
        if first is not None and (first <= max(columns) or (labelled and labelled.start != first)):
            raise InputError(
                f"the spellings in {self.path} are not of those columns: choose the columns that "
                "were spelled, or do not go on from its spellings"
            )
        return names._replace(entries=self._bounded(names.entries))

    @property
    def first_earlier_column(self) -> int | None:
        """A download has a column of spellings for each column of names, and then confidences."""
        confidence = self.choices.confidence_column
        return None if confidence is None else confidence - len(self.choices.columns)

    def earlier_spelling(self, entry: NameEntry) -> dict[str, object] | None:
        if (first := self.first_earlier_column) is None:
            return None
        width = len(self.choices.columns) + 2
        *cells, confidence, others = (
            _FORMULA_GUARD.sub("", cell.strip())
            for cell in [*entry.cells[first:], *[""] * width][:width]
        )
        if not any(cells) and _as_confidence(confidence) != 1:
            return None
        alternatives = [other for other in others.split("|") if other]
        # A spelling that was typed into the sheet, where there was none, is the user's own.
        share = _as_confidence(confidence or "1") or 0
        return {"cells": cells, "confidence": share, "alternatives": alternatives}

    def told(self, message: str) -> str:
        """In terms of the user's file, not of its copy here."""
        return message.replace(str(self.path), self.choices.name)

    def told_notices(self) -> list[str]:
        return [*map(self.told, dict.fromkeys(self.notices))]

    def _bounded(self, entries: Iterator[NameEntry]) -> Iterator[NameEntry]:
        rows = size = 0
        for entry in entries:
            rows += bool(entry.problem or any(entry.cells))
            size += len(entry.cells) + sum(map(len, entry.cells))
            if rows > self.limits.upload_rows or entry.number > MOST_SHEET_ROWS:
                what = f"{self.limits.upload_rows:,} names"
            elif size > _MOST_CHARACTERS:
                what = f"{_MOST_CHARACTERS:,} characters"
            else:
                yield entry
                continue
            raise InputError(f"{self.path} is over the page's limit of {what}: {_SPLIT_IT}")


def earlier_columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> EarlierColumns | None:
    """By their labels or, in a table without a header, by what they hold."""
    if header:
        return _labelled_columns(header)
    for column in reversed(range(2, max(map(len, rows)) - 1)):
        filled = [[*row[column - 1 :], "", ""][:3] for row in rows if "".join(row[column:])]
        spellings, shares, others = ([row[n] for row in filled] for n in range(3))
        if (
            any(map(str.isalpha, "".join(spellings)))
            and "." in "".join(shares)
            and all(not share or _as_confidence(share) is not None for share in shares)
            and ("|" in "".join(others) or not any(others))
        ):
            return EarlierColumns(column - 1, column, [])
    return None


def _labelled_columns(header: Sequence[str]) -> EarlierColumns | None:
    # A label that the table had already was told apart with an underscore.
    labels = [label.strip().rstrip("_") for label in header]
    for column in reversed(range(2, len(labels))):
        if labels[column : column + 2] != ["confidence", "alternatives"]:
            continue
        if labels[column - 1] == "spelling":
            return EarlierColumns(column - 1, column, [])
        start = column
        while start and labels[start - 1].endswith("_spelling"):
            start -= 1
        spelled = [label.removesuffix("_spelling") for label in labels[start:column]]
        if spelled:
            return EarlierColumns(start, column, [labels.index(n) for n in spelled if n in labels])
    return None


def _as_confidence(cell: str) -> float | None:
    """A spreadsheet may have saved it again with a decimal comma, or as a percentage."""
    if not (found := re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*(%?)", cell.strip())):
        return None
    share = float(found[1].replace(",", ".")) / (100 if found[2] else 1)
    return share if share <= 1 else None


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
            check_size(path, size, _LARGEST_UNPACKED[kind], _SPLIT_IT)
