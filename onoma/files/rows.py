"""A row of a user's table, and how bad ones are reported."""

import logging
from pathlib import Path
from typing import Any, NamedTuple

logger = logging.getLogger(__name__)


class Row(NamedTuple):
    number: int
    cells: list[str]
    problem: str = ""
    record: dict[str, Any] | None = None
    """The object itself, in JSON Lines."""

    def cell(self, column: int | None) -> str:
        return self.cells[column].strip() if column is not None and column < len(self.cells) else ""


class SkippedRows:
    """Reports each bad row by its line number, and counts them."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.count = 0

    def add(self, line_number: int, problem: str) -> None:
        self.count += 1
        logger.warning("%s, line %d: %s; skipped", self._path, line_number, problem)

    def summarise(self) -> None:
        if self.count:
            logger.warning("%s: skipped %d malformed row(s)", self._path, self.count)
