"""Read tables as people save them: TSV, CSV, JSON Lines or Excel, with or without a header."""

import csv
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from onoma.errors import InputError
from onoma.files import json_lines, workbooks
from onoma.files.lines import Line, read_lines
from onoma.files.rows import Row

_DELIMITERS = "\t,;"
_SAMPLE_LINES = 50
_MAX_LINES_IN_ROW = 20


@dataclass
class Table:
    header: list[str]
    """Empty when the file has none."""
    rows: Iterator[Row]
    first_row: list[str]
    header_number: int = 0
    sheet: str = ""
    """Empty unless the file is a workbook."""

    def column(self, names: Iterable[str]) -> int | None:
        """The position of the first of `names` that the header holds."""
        labels = [_label(cell) for cell in self.header]
        return next((labels.index(_label(n)) for n in names if _label(n) in labels), None)


def is_table(path: Path) -> bool:
    """Whether the file's name promises cells rather than plain lines."""
    return bool(_suffixes(path) & {".csv", ".tsv", *json_lines.SUFFIXES, *workbooks.SUFFIXES})


def read_table(
    path: Path,
    *,
    header_names: Collection[str],
    encoding: str | None = None,
    min_width: int = 1,
    sheet: str | None = None,
) -> Table:
    """The header is the first full row that holds one of `header_names`; above it is a title."""
    if _suffixes(path) & workbooks.SUFFIXES:
        return _read_workbook(path, header_names, min_width, sheet)
    if sheet is not None:
        raise InputError(f"{path} is not a workbook, so it has no sheet {sheet!r}")
    lines = read_lines(path, encoding)
    if _suffixes(path) & json_lines.SUFFIXES:
        header, rows = json_lines.read_json_lines(lines)
        return Table(header, rows, header)
    sample = list(islice(lines, _SAMPLE_LINES))
    if sample and sample[0].text.startswith("sep=") and len(sample[0].text) == 5:
        delimiter = sample.pop(0).text[-1]
    else:
        delimiter = _choose_delimiter([line.text for line in sample], path, min_width)
    return _under_header(_split_rows(chain(sample, lines), delimiter), header_names, min_width)


def _suffixes(path: Path) -> set[str]:
    return {Path(path.name.lower().removesuffix(".gz")).suffix}


def _read_workbook(
    path: Path, header_names: Collection[str], min_width: int, sheet: str | None
) -> Table:
    """Unless one is named, the first sheet with the header, or else with anything on it."""
    names = workbooks.sheet_names(path)
    if not names or sheet not in (None, *names):
        raise InputError(f"{path} has no sheet {sheet!r}; it has: {', '.join(names)}")
    tables = []
    for name in [sheet] if sheet else names:
        tables.append(_under_header(workbooks.read_sheet(path, name), header_names, min_width))
        tables[-1].sheet = name
    return max(tables, key=lambda table: (bool(table.header), bool(table.first_row)))


def _under_header(rows: Iterator[Row], header_names: Collection[str], min_width: int) -> Table:
    top = list(islice(rows, 20))
    labels = {_label(name) for name in header_names}
    widest = max((_width(row) for row in top), default=0)
    full_rows = [index for index, row in enumerate(top) if _width(row) >= max(1, min(widest, 2))]
    # Only a title may stand above a header, or a person named Count would cut the file short.
    for index in full_rows[: 1 if widest > 1 and min_width > 1 else None]:
        if any(_label(cell) in labels for cell in top[index].cells):
            number, cells, *_ = top[index]
            return Table(cells, chain(top[index + 1 :], rows), cells, number)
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
    return "," if ".csv" in _suffixes(path) else "\t"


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
