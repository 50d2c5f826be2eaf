"""What every kind of workbook is read into."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from onoma.errors import InputError
from onoma.files.limits import MOST_COLUMNS
from onoma.files.rows import Row, cell_of

NO_SAVED_VALUE = "a formula with no saved value: open the file in a spreadsheet and save it"
HOLDS_ERROR = "the cell holds the error "
COLUMN_WIDTH = 24
"""Of a new column, in characters."""
_EXACT_DIGITS = 15

Values = Iterable[tuple[int, Sequence[object]]]
"""Rows by their numbers, which count from 1 and may have gaps."""


class Area(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class Formatted(NamedTuple):
    """A number or a date, with the text that stands for it in any other kind of file."""

    value: float | date
    text: str

    def portable(self) -> object:
        """The value, unless Excel needs the text to keep its zeros, its digits or its century."""
        if isinstance(self.value, date):
            return self.value if self.value.year > 1900 else self.text
        is_id = re.search(r"^\D*0\d|\d[ )-]\d", self.text) or abs(self.value) >= 10**_EXACT_DIGITS
        return self.text if is_id else self.value


class Content(NamedTuple):
    values: Values
    merged: Sequence[Area] = ()
    faults: Mapping[int, Mapping[int, str]] = {}
    """Why cells have no value, by row and column."""


class Sheet(NamedTuple):
    name: str
    hidden: bool
    read: Callable[[], Content]


class NewColumns(NamedTuple):
    """What is to be written into a sheet."""

    sheet: str
    header_number: int
    width: int
    cells: Values
    over: int | None = None
    """The first of the columns to write over. By default they go right of all that is there."""

    def columns(self, used: int, merged: Sequence[Area]) -> range:
        """`used` is how many columns hold values. A merged title above the header takes none."""
        below = (area.right + 1 for area in merged if area.bottom >= self.header_number)
        first = max([used, *below]) if self.over is None else self.over
        if first + self.width > MOST_COLUMNS:
            raise InputError(f"the sheet {self.sheet!r} has no room for {self.width} more columns")
        return range(first, first + self.width)

    def changes(self) -> Iterator[tuple[int, Sequence[object]]]:
        """Without the rows that would only put nothing in empty cells."""
        return (row for row in self.cells if self.over is not None or any(v != "" for v in row[1]))

    def added_to(self, sheet: Sheet) -> Sheet:
        content = sheet.read()
        own = dict(content.values)
        columns = self.columns(max(map(len, own.values()), default=0), content.merged)
        for number, cells in self.changes():
            values = [*own.get(number, ())]
            values += [""] * (columns.start - len(values))
            values[columns.start : columns.stop] = cells
            own[number] = values
        return sheet._replace(read=lambda: Content(sorted(own.items()), content.merged))


def rows_of(content: Content) -> Iterator[Row]:
    """Every row up to the last that holds something."""
    last = 0
    for number, cells in _filled_rows(content):
        yield from (Row(blank, []) for blank in range(last + 1, number))
        for column, fault in (faults := content.faults.get(number, {})).items():
            if fault.startswith(HOLDS_ERROR):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = fault.removeprefix(HOLDS_ERROR)
        yield Row(last := number, cells, faults=faults)


def fill_merged(rows: Iterable[Row], merged: Sequence[Area]) -> Iterator[Row]:
    """Repeat a merged cell in each of its rows. A header that is two rows tall is not repeated."""
    starting = defaultdict(list)
    for area in merged:
        if area.bottom > area.top:
            starting[area.top].append(area)
    held: list[tuple[Area, str]] = []
    for row in rows:
        if held := [(area, text) for area, text in held if area.bottom >= row.number]:
            cells = row.cells + [""] * (max(area.left for area, _ in held) + 1 - len(row.cells))
            for area, text in held:
                cells[area.left] = text
            row = row._replace(cells=cells)
        held += [(area, row.cell(area.left)) for area in starting.get(row.number, ())]
        yield row


@cache
def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def _filled_rows(content: Content) -> Iterator[tuple[int, list[str]]]:
    faulty = sorted(content.faults, reverse=True)
    for number, values in content.values:
        while faulty and faulty[-1] < number:
            yield faulty.pop(), []
        cells = [v.text if isinstance(v, Formatted) else cell_of(v) for v in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            if faulty and faulty[-1] == number:
                faulty.pop()
            yield number, cells
    yield from ((number, []) for number in reversed(faulty))
