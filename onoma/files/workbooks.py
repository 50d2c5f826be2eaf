"""Read Excel workbooks, a row at a time."""

import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, time
from pathlib import Path
from typing import Any

from onoma.errors import InputError
from onoma.files.rows import Row

SUFFIXES = {".xlsx", ".xlsm"}


@contextmanager
def open_workbook(path: Path, **options: bool) -> Iterator[Any]:
    import openpyxl

    try:
        with path.open("rb") as stream:
            with warnings.catch_warnings():
                # They are about styles and extensions, which say nothing of the names.
                warnings.simplefilter("ignore")
                workbook = openpyxl.load_workbook(stream, **options)
            with closing(workbook):
                yield workbook
    except FileNotFoundError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except (zipfile.BadZipFile, zlib.error, KeyError, SyntaxError) as error:
        raise InputError(
            f"{path} is not a readable workbook, or has a password: {error}"
        ) from error


def sheet_names(path: Path) -> list[str]:
    with open_workbook(path, read_only=True) as workbook:
        return [sheet.title for sheet in workbook.worksheets]


def read_sheet(path: Path, name: str) -> Iterator[Row]:
    """A formula gives the value that was saved with it."""
    from openpyxl.utils.escape import unescape

    with open_workbook(path, read_only=True, data_only=True) as workbook:
        # Some programs state the sheet's size wrongly, which would cut it short.
        workbook[name].reset_dimensions()
        for number, values in enumerate(workbook[name].iter_rows(values_only=True), 1):
            yield Row(number, [unescape(_text(value)) for value in values])


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else str(value)
