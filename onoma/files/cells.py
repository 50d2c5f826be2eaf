"""Counts and origins, as people type them into a column."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

from onoma.errors import InputError
from onoma.files.notices import notify
from onoma.files.rows import Row
from onoma.language.countries import find_country

_MOST_REPORTED = 20
_MOST_REMEMBERED = 10_000
# The Arabic decimal point, and the marks that can only part thousands.
_PLAIN_MARKS = str.maketrans("٫", ".", "٬'’ \xa0\u202f")
_GROUPED = re.compile(r"(?!0)\d{1,3}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_FRACTION = re.compile(r"\d*([.,])\d+")


class TypedCounts:
    """Reads a column of counts. `1,200` is over a thousand, unless the column has decimal commas.

    `sample` is the column's first cells.
    """

    def __init__(self, path: Path, sample: Iterable[str]) -> None:
        self._path, self._has_told, self._decimal_marks = path, False, set[str]()
        for cell in sample:
            self._note_decimal_mark(cell)

    def count(self, cell: str, line_number: int) -> float:
        """An empty cell counts once."""
        try:
            count = float(cell if cell.isdecimal() else self._plain(cell, line_number) or 1)
        except ValueError:
            count = math.nan
        if not 0 < count < math.inf:
            raise InputError(f"the count {cell!r} is not a positive number")
        return count

    def _plain(self, cell: str, line_number: int) -> str:
        text = cell.translate(_PLAIN_MARKS)
        self._note_decimal_mark(text)
        if (grouped := _GROUPED.fullmatch(text)) and "٫" not in cell:
            mark, is_doubtful = grouped[1], not (grouped[2] or grouped[3])
            if not (is_doubtful and mark in self._decimal_marks):
                text = text.replace(mark, "")
                if is_doubtful and not self._has_told:
                    self._has_told = True
                    notify(
                        f"{self._path}, line {line_number}: the count {cell!r} is read as {text}, "
                        f"and others likewise; if it is a fraction, write it as {cell}0"
                    )
        return text.replace(",", ".")

    def _note_decimal_mark(self, text: str) -> None:
        if (fraction := _FRACTION.fullmatch(text)) and not _GROUPED.fullmatch(text):
            self._decimal_marks.add(fraction[1])


def count_cell(row: Row, column: int | None, width: int) -> str:
    """In a CSV row that is wider than `width`, an unquoted `1,200` has become two cells."""
    if column is not None and width <= column + 1 < len(row.cells):
        joined = ",".join(row.cells[column:]).strip()
        if _GROUPED.fullmatch(joined):
            return joined
    return row.cell(column)


class TypedOrigins:
    """Finds each one's country. One that names none costs a notice, never its row."""

    def __init__(self) -> None:
        self._codes: dict[str, str] = {}
        self._reported = 0

    def code(self, typed: str, line_number: int) -> str:
        if typed in self._codes:
            return self._codes[typed]
        code = find_country(typed)
        if code is None and (count := self._reported + 1) <= _MOST_REPORTED:
            self._reported = count
            last = "; further ones are not listed" if count == _MOST_REPORTED else ""
            notify(
                f"line {line_number}: the origin {typed[:40]!r} is no country that Onoma knows, "
                f"so it is ignored wherever it stands{last}"
            )
        if len(self._codes) < _MOST_REMEMBERED:
            self._codes[typed] = code or ""
        return code or ""
