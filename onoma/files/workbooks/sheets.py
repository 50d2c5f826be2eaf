"""What every kind of workbook is read into."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from onoma.files.rows import Row, cell_of

NO_SAVED_VALUE = "a formula with no saved value: open the file in a spreadsheet and save it"
HOLDS_ERROR = "the cell holds the error "

Values = Iterable[tuple[int, Sequence[object]]]
"""Rows by their numbers, which count from 1 and may have gaps."""


class Area(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class Content(NamedTuple):
    values: Values
    merged: Sequence[Area] = ()
    faults: Mapping[int, Mapping[int, str]] = {}
    """Why cells have no value, by row and column."""


class Sheet(NamedTuple):
    name: str
    hidden: bool
    read: Callable[[], Content]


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
    """A merged cell holds for all its rows, unless it starts above them, as a tall header does."""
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


def first_free_column(width: int, merged: Sequence[Area], first_row: int) -> int:
    """To the right of all values, and of the merged cells from this row down."""
    return max([width, *(area.right + 1 for area in merged if area.bottom >= first_row)])


@cache
def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def _filled_rows(content: Content) -> Iterator[tuple[int, list[str]]]:
    faulty = sorted(content.faults, reverse=True)
    for number, values in content.values:
        while faulty and faulty[-1] < number:
            yield faulty.pop(), []
        cells = [*map(cell_of, values)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            if faulty and faulty[-1] == number:
                faulty.pop()
            yield number, cells
    yield from ((number, []) for number in reversed(faulty))
