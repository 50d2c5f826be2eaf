"""Read TSV and CSV as people save them: any usual delimiter, with or without a header or title."""

import csv
import logging
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from onoma.text.lines import Line, read_lines

logger = logging.getLogger(__name__)

_DELIMITERS = "\t,;"
_SAMPLE_LINES = 50
_MAX_LINES_IN_ROW = 20


class Row(NamedTuple):
    number: int
    cells: list[str]
    problem: str = ""

    def cell(self, column: int | None) -> str:
        return self.cells[column].strip() if column is not None and column < len(self.cells) else ""


@dataclass
class Table:
    header: list[str]
    """Empty when the file has none."""
    rows: Iterator[Row]
    first_row: list[str]

    def column(self, names: Iterable[str]) -> int | None:
        """The position of the first of `names` that the header holds."""
        labels = [_label(cell) for cell in self.header]
        return next((labels.index(_label(n)) for n in names if _label(n) in labels), None)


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


def read_table(
    path: Path, *, header_names: Collection[str], encoding: str | None = None, min_width: int = 1
) -> Table:
    """The header is the first full row that holds one of `header_names`; above it is a title."""
    lines = read_lines(path, encoding)
    sample = list(islice(lines, _SAMPLE_LINES))
    if sample and sample[0].text.startswith("sep=") and len(sample[0].text) == 5:
        delimiter = sample.pop(0).text[-1]
    else:
        delimiter = _choose_delimiter([line.text for line in sample], path, min_width)
    rows = _split_rows(chain(sample, lines), delimiter)
    top = list(islice(rows, 10))
    labels = {_label(name) for name in header_names}
    widest = max((_width(row) for row in top), default=0)
    full_rows = [index for index, row in enumerate(top) if _width(row) >= max(1, min(widest, 2))]
    # Only a title may stand above a header, or a person named Count would cut the file short.
    for index in full_rows[: 1 if widest > 1 and min_width > 1 else None]:
        if any(_label(cell) in labels for cell in top[index].cells):
            return Table(top[index].cells, chain(top[index + 1 :], rows), top[index].cells)
    return Table([], chain(top, rows), top[full_rows[0]].cells if full_rows else [])


def _label(cell: str) -> str:
    return " ".join(cell.strip("\u200e\u200f\u061c").casefold().split())


def _width(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row.cells)


def _choose_delimiter(sample: Sequence[str], path: Path, min_width: int) -> str:
    filled = [text for text in sample if text.strip()]

    def lines_split(delimiter: str) -> int:
        return sum(len(_split(text, delimiter) or ()) > 1 for text in filled)

    if lines_split("\t") > len(filled) / 2:
        return "\t"
    best = max(_DELIMITERS, key=lines_split)
    if lines_split(best) > len(filled) / 2 or (min_width > 1 and lines_split(best)):
        return best
    return "," if ".csv" in path.suffixes else "\t"


def _split(text: str, delimiter: str) -> list[str] | None:
    """The cells of one record, or None when its quotes are not CSV quoting."""
    if '"' not in text:
        return text.split(delimiter)
    try:
        return next(csv.reader([text], delimiter=delimiter, strict=True, skipinitialspace=True))
    except csv.Error:
        return None


def _split_rows(lines: Iterator[Line], delimiter: str) -> Iterator[Row]:
    waiting: list[Line] = []
    while line := (waiting.pop(0) if waiting else next(lines, None)):
        cells, problem = _split(line.text, delimiter), line.problem
        if cells is None and delimiter != "\t":
            # A quoted cell may hold line breaks; a stray quote must not swallow the rows below.
            waiting.extend(islice(lines, _MAX_LINES_IN_ROW - len(waiting)))
            for extra in range(1, len(waiting) + 1):
                record = [line, *waiting[:extra]]
                cells = _split("\n".join(part.text for part in record), delimiter)
                if cells is not None:
                    problem = next((part.problem for part in record if part.problem), "")
                    del waiting[:extra]
                    break
        yield Row(line.number, cells or line.text.split(delimiter), problem)
