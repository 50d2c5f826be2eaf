"""A row of a user's table, and how bad ones are reported."""

import json
from collections.abc import Mapping
from datetime import datetime, time
from pathlib import Path
from typing import Any, NamedTuple

from onoma.files.notices import notify

_LARGEST_EXACT_FLOAT = 2**53


class Row(NamedTuple):
    number: int
    cells: list[str]
    problem: str = ""
    record: str = ""
    """Its own text, if the file is JSON. Parsed, it could take twenty times the memory."""
    faults: Mapping[int, str] | None = None
    """Why a workbook's cells have no value, by their columns."""

    def cell(self, column: int | None) -> str:
        return self.cells[column].strip() if column is not None and column < len(self.cells) else ""

    def problem_in(self, *columns: int | None) -> str:
        """What stops the use of these cells, if anything does."""
        faults = self.faults or {}
        return self.problem or next(
            (faults[c] for c in columns if c is not None and c in faults), ""
        )


def cell_of(value: Any) -> str:
    """The text of a typed value."""
    if isinstance(value, str):
        return value
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return "|".join(value)
    if isinstance(value, list | dict | bool):
        return json.dumps(value, ensure_ascii=False, default=str)
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_EXACT_FLOAT:
        return str(int(value))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return "" if value is None else str(value)


class SkippedRows:
    """Reports each bad row by its line number, and counts them."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.count = 0

    def add(self, line_number: int, problem: str) -> None:
        self.count += 1
        notify(f"{self._path}, line {line_number}: {problem}; skipped")

    def summarise(self) -> None:
        if self.count:
            notify(f"{self._path}: skipped {self.count} malformed row(s)")
