"""Write a new Excel workbook of plain values."""

import re
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from datetime import date, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from onoma.errors import InputError
from onoma.files.limits import MOST_COLUMNS, MOST_SHEET_ROWS
from onoma.files.notices import notify
from onoma.files.workbooks.sheets import COLUMN_WIDTH, Content, Formatted, Sheet, column_letters

_LONGEST_CELL = 32_767
_LONGEST_SHEET_NAME = 31
# Excel's built-in formats, which follow the user's locale.
_NUMBER_FORMATS = {datetime: 22, date: 14, time: 21, timedelta: 46}


def write_xlsx(sheets: Sequence[Sheet], draft: Path) -> None:
    # XlsxWriter spools the rows to files. Beside the draft, they are as private as the output is.
    beside = draft.parent if not draft.exists() else None
    with TemporaryDirectory(prefix=".draft-", dir=beside) as spool, ExitStack() as open_files:
        settings = {"constant_memory": True, "tmpdir": spool, "nan_inf_to_errors": True}
        workbook = Workbook(draft, settings | {"use_zip64": True, "remove_timezone": True})
        styles = {
            kind: workbook.add_format({"num_format": n}) for kind, n in _NUMBER_FORMATS.items()
        }
        shown = next((sheet for sheet in sheets if not sheet.hidden), sheets[0])
        for sheet in sheets:
            own = workbook.add_worksheet(_free_name(sheet.name, workbook))
            open_files.callback(_close_spool, own)
            if sheet is shown:
                own.activate()
            elif sheet.hidden:
                own.hide()
            _fill(own, sheet.read(), styles)
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _close_spool(sheet: Any) -> None:
    """After an error XlsxWriter leaves it open, and Windows then cannot delete it."""
    with suppress(OSError):
        sheet.row_data_fh.close()


def _free_name(name: str, workbook: Any) -> str:
    name = re.sub(r"[\[\]:*?/\\]", "_", name)[:_LONGEST_SHEET_NAME].strip("'")
    taken = [sheet.name.lower() for sheet in workbook.worksheets()]
    return f"Sheet {len(taken) + 1}" if not name or name.lower() in taken else name


def _fill(sheet: Any, content: Content, styles: dict[type, Any]) -> None:
    width = 1
    for number, values in content.values:
        if number > MOST_SHEET_ROWS or len(values) > MOST_COLUMNS:
            raise InputError(
                f"a sheet holds at most {MOST_SHEET_ROWS} rows and {MOST_COLUMNS} columns: "
                "write .csv instead"
            )
        width = max(width, len(values))
        for column, own in enumerate(values):
            value = own.portable() if isinstance(own, Formatted) else own
            if type(value) in styles:
                sheet.write_datetime(number - 1, column, value, styles[type(value)])
            elif isinstance(value, int | float):
                sheet.write(number - 1, column, value)
            elif value:
                # Unlike `write`, this never makes a formula or a link of it.
                sheet.write_string(number - 1, column, _cut(str(value), number, column))
    sheet.set_column(0, width - 1, COLUMN_WIDTH)
    # `merge_range` visits every cell of an area, and cannot go back to rows that are written.
    sheet.merge += ([a.top - 1, a.left, a.bottom - 1, a.right] for a in content.merged)


def _cut(text: str, number: int, column: int) -> str:
    if len(text) > _LONGEST_CELL:
        place = f"{column_letters(column)}{number}"
        notify(f"the cell {place} is cut to {_LONGEST_CELL} characters, the most that Excel opens")
    return text[:_LONGEST_CELL]
