"""Write `onoma transliterate`'s results as an Excel workbook."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from onoma.cli.formats import Answers, added_cells, added_labels, table_rows
from onoma.errors import InputError
from onoma.files.tables import Table
from onoma.files.workbooks import open_workbook

_MOST_ROWS = 1_048_576
# A workbook takes about a hundred times its size in memory, so a larger one is streamed.
_LARGEST_EDITED = 3_000_000


def write_new_workbook(
    answers: Answers, header: Sequence[str], readings: bool, draft: Path
) -> None:
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("names")
    try:
        for number, row in enumerate(table_rows(answers, header, readings), 1):
            if number > _MOST_ROWS:
                raise InputError(f"a sheet holds at most {_MOST_ROWS} rows: write .csv instead")
            sheet.append([_put(WriteOnlyCell(sheet), value) for value in row])
    finally:
        sheet.close()
    workbook.save(draft)


def extend_workbook(
    path: Path, table: Table, answers: Answers, readings: bool, draft: Path
) -> None:
    """The input's workbook, with the new columns to the right of all that its sheet holds."""

    def additions() -> Iterator[tuple[int, Sequence[object]]]:
        if table.header_number:
            yield table.header_number, added_labels(table.header, readings)
        yield from ((entry.number, added_cells(result, readings)) for entry, result in answers)

    if path.stat().st_size > _LARGEST_EDITED:
        _stream(path, table.sheet, additions(), draft)
        return
    with open_workbook(path, rich_text=True) as workbook:
        sheet = workbook[table.sheet]
        width = max([_width(sheet), *(merged.max_col for merged in sheet.merged_cells.ranges)])
        for number, values in additions():
            for column, value in enumerate(values, width + 1):
                cell = _put(sheet.cell(number, column), value)
                if number == table.header_number:
                    cell._style = copy(sheet.cell(number, width)._style)
        workbook.save(draft)


def _stream(
    path: Path,
    name: str,
    additions: Iterable[tuple[int, Sequence[object]]],
    draft: Path,
) -> None:
    """Keeps every sheet's values, formulas and number formats, but not its looks."""
    output, pending = Workbook(write_only=True), iter(additions)
    with open_workbook(path, read_only=True) as workbook:
        for old in workbook.worksheets:
            old.reset_dimensions()
            sheet = output.create_sheet(old.title)
            addition, width = (next(pending, None), _width(old)) if old.title == name else (None, 0)
            for number, row in enumerate(old.iter_rows(), 1):
                cells = [_copied(cell, sheet) for cell in row]
                if addition and addition[0] == number:
                    own = [*cells, *[None] * width][:width]
                    beyond = [cell for cell in cells[width:] if cell is not None]
                    cells = [*own, *(_put(WriteOnlyCell(sheet), v) for v in addition[1]), *beyond]
                    addition = next(pending, None)
                sheet.append(cells)
    output.save(draft)


def _copied(old: Any, sheet: Any) -> Any:
    if old.value is None:
        return None
    cell = WriteOnlyCell(sheet, old.value)
    cell.data_type, cell.number_format = old.data_type, old.number_format
    return cell


def _put(cell: Any, value: object) -> Any:
    """Text stays text, even where it starts as a formula does."""
    if not isinstance(value, str):
        cell.value = value
    elif value:
        cell.value = ILLEGAL_CHARACTERS_RE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
        cell.data_type = "s"
        if value[0] in "=+-@":
            cell.quotePrefix = True
    return cell


def _width(sheet: Any) -> int:
    rows = sheet.iter_rows(values_only=True)
    return max(
        (n for row in rows for n, value in enumerate(row, 1) if value is not None), default=0
    )
