"""Read OpenDocument spreadsheets, and add columns to them.

Calamine is no help here: it drops text cells that state no type, and knows of no merged cells.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from datetime import datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from lxml import etree

from onoma.errors import InputError
from onoma.files.limits import LARGEST_ODS, MOST_COLUMNS, MOST_SHEET_ROWS
from onoma.files.workbooks.number_formats import as_shown
from onoma.files.workbooks.package import copy_package, open_package, parse_part, serialised
from onoma.files.workbooks.sheets import (
    NO_SAVED_VALUE,
    Area,
    Content,
    NewColumns,
    Sheet,
)

CONTENT_PART = "content.xml"
_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_ROWS, _COLUMNS = f"{_TABLE}number-rows-repeated", f"{_TABLE}number-columns-repeated"
_CELL, _STYLE_NAME = f"{_TABLE}table-cell", f"{_TABLE}style-name"
_FORMULA = f"{_TABLE}formula"
_CELLS = (_CELL, f"{_TABLE}covered-table-cell")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A row or a cell can be said to repeat, so a few bytes may stand for any number of cells.
_MOST_CELLS = 10_000_000


def ods_sheets(path: Path) -> list[Sheet]:
    with open_package(path) as package:
        root = parse_part(package, CONTENT_PART, LARGEST_ODS)
    hiding = {
        properties.getparent().get(f"{_STYLE}name")
        for properties in root.iter(f"{_STYLE}table-properties")
        if properties.get(f"{_TABLE}display") == "false"
    }
    return [
        Sheet(name, table.get(_STYLE_NAME, "") in hiding, partial(_read, path, table))
        for name, table in _tables(root).items()
    ]


def extend_ods(path: Path, new: NewColumns, draft: Path) -> None:
    """All else is left as it was."""
    with open_package(path) as package:
        root = parse_part(package, CONTENT_PART, LARGEST_ODS)
        table = _tables(root)[new.sheet]
        content = _read(path, table)
        # A formula that shows nothing must not be written over.
        cells = (cell for *_, row in _rows(table) for cell in _cells(row))
        used = (column + count for column, count, cell in cells if _FORMULA in cell.attrib)
        width = max([0, *used, *(len(values) for _, values in content.values)])
        columns = new.columns(width, content.merged)
        rows, start, repeats, row = iter(list(_rows(table))), 0, 0, None
        for number, values in new.changes():
            while start + repeats <= number:
                start, repeats, row = next(rows)
            own = _one_of(row, _ROWS, number - start)
            start, repeats = number + 1, start + repeats - number - 1
            row = own.getnext()
            _add_cells(own, columns.start, values, is_header=number == new.header_number)
        _declare_columns(table, columns.stop)
        copy_package(package, draft, {CONTENT_PART: [serialised(root)]})


def _tables(root: Any) -> dict[str, Any]:
    tables = root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    return {table.get(f"{_TABLE}name", ""): table for table in tables}


def _read(path: Path, table: Any) -> Content:
    rows, merged, size = list[tuple[int, list[object]]](), [], 0
    faults: dict[int, dict[int, str]] = {}
    for number, repeats, row in _rows(table):
        values, unsaved = list[object](), {}
        for column, count, cell in _cells(row):
            height = _count(cell, f"{_TABLE}number-rows-spanned")
            width = _count(cell, f"{_TABLE}number-columns-spanned")
            if height * width > 1:
                merged.append(Area(number, column, number + height - 1, column + width - 1))
            if (value := _value(cell)) != "":
                values += [""] * (column - len(values)) + [value] * count
            elif _FORMULA in cell.attrib and not len(cell):
                unsaved[column] = NO_SAVED_VALUE
        if values or unsaved:
            size += repeats * len(values)
            if size > _MOST_CELLS or number + repeats > MOST_SHEET_ROWS + 1:
                raise InputError(f"{path} is over the limit of {_MOST_CELLS:,} cells in a sheet")
            rows += ((n, values) for n in range(number, number + repeats))
            faults |= dict.fromkeys(range(number, number + repeats) if unsaved else (), unsaved)
    return Content(rows, merged, faults)


def _rows(table: Any) -> Iterator[tuple[int, int, Any]]:
    """Each element, after its first row's number and how many rows it stands for."""
    number = 1
    for row in table.iter(f"{_TABLE}table-row"):
        if next(row.iterancestors(f"{_TABLE}table")) is table:
            yield number, (repeats := _count(row, _ROWS)), row
            number += repeats


def _cells(row: Any) -> Iterator[tuple[int, int, Any]]:
    column = 0
    for cell in row.iterchildren(*_CELLS):
        if column < MOST_COLUMNS:
            yield column, (count := min(_count(cell, _COLUMNS), MOST_COLUMNS - column)), cell
            column += count


def _count(element: Any, attribute: str) -> int:
    stated = element.get(attribute, "")
    return max(1, int(stated[:9])) if stated.isdecimal() else 1


def _value(cell: Any) -> object:
    text = "\n".join(map(_text, cell.iterchildren(f"{_TEXT}p")))
    with suppress(ValueError, ArithmeticError):
        if number := cell.get(f"{_OFFICE}value"):
            return as_shown(Decimal(number), text)
        if day := cell.get(f"{_OFFICE}date-value"):
            return as_shown(datetime.fromisoformat(day), text)
    if truth := cell.get(f"{_OFFICE}boolean-value"):
        return truth == "true"
    return text or cell.get(f"{_OFFICE}string-value", "")


def _text(element: Any) -> str:
    if element.tag in _SPACES:
        return _SPACES[element.tag] * min(_count(element, f"{_TEXT}c"), 100)
    own = (element.text or "") if isinstance(element.tag, str) else ""
    return own + "".join(_text(child) + (child.tail or "") for child in element)


def _one_of(element: Any, attribute: str, place: int) -> Any:
    """Split a repeated element, so that the repeat at this place stands alone."""
    count = _count(element, attribute)
    for others, add in ((place, element.addprevious), (count - place - 1, element.addnext)):
        if others:
            add(copy := deepcopy(element))
            copy.set(attribute, str(others))
    element.attrib.pop(attribute, None)
    return element


def _add_cells(row: Any, first: int, values: Sequence[object], *, is_header: bool) -> None:
    own = list(_cells(row))
    if (missing := first + len(values) - sum(count for _, count, _ in own)) > 0:
        etree.SubElement(row, _CELL, {_COLUMNS: str(missing)})
    header_style = next((cell.get(_STYLE_NAME) for *_, cell in reversed(own) if len(cell)), None)
    for column, value in enumerate(values, first):
        start, cell = next((c, cell) for c, count, cell in _cells(row) if c + count > column)
        _one_of(cell, _COLUMNS, column - start)
        was_filled = _erase(cell)
        if value == "":
            continue
        # A cell that is written over keeps its style. An empty one would take its column's format.
        style = cell.get(_STYLE_NAME) if was_filled else header_style if is_header else None
        cell.set(_STYLE_NAME, style or "Default")
        cell.set(f"{_OFFICE}value-type", "string" if isinstance(value, str) else "float")
        if not isinstance(value, str):
            cell.set(f"{_OFFICE}value", str(value))
        for line in _NOT_XML.sub("\ufffd", str(value)).split("\n"):
            etree.SubElement(cell, f"{_TEXT}p").text = line


def _erase(cell: Any) -> bool:
    """Take out its value, but no comment or drawing, and say whether it had one."""
    for paragraph in (paragraphs := cell.findall(f"{_TEXT}p")):
        cell.remove(paragraph)
    for name in [own for own in cell.attrib if re.search("(value|value-type|formula)$", own)]:
        del cell.attrib[name]
    return bool(paragraphs)


def _declare_columns(table: Any, width: int) -> None:
    columns = list(table.iter(f"{_TABLE}table-column"))
    missing = width - sum(_count(column, _COLUMNS) for column in columns)
    if columns and missing > 0:
        last = next(
            e for e in (columns[-1], *columns[-1].iterancestors()) if e.getparent() is table
        )
        last.addnext(table.makeelement(f"{_TABLE}table-column", {_COLUMNS: str(missing)}))
