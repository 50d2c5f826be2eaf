"""An Excel sheet's XML as bytes, so that what is not changed can be copied exactly."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import IO, NamedTuple

from onoma.errors import InputError
from onoma.files.limits import LONGEST_LINE, MEGABYTE, MOST_COLUMNS, MOST_SHEET_ROWS
from onoma.files.workbooks.sheets import HOLDS_ERROR, NO_SAVED_VALUE, Area, column_letters

_TAG = rb"<(?:\w+:)?"
_ROW = re.compile(rb"<((?:\w+:)?)row\b([^>]*?)(?:/>|>(.*?)</\1row\s*>)", re.DOTALL)
_ROW_START = re.compile(_TAG + rb"row\b")
_CELL = re.compile(rb"<((?:\w+:)?)c\b([^>]*?)(?:/>|>(.*?)</\1c\s*>)", re.DOTALL)
_PLACE = re.compile(rb"""\br\s*=\s*["']([A-Z]{0,3})(\d{1,9})""")
_VALUE = re.compile(_TAG + rb"(?:v\b[^>/]*>([^<]+)|is\b)")
_FORMULA = re.compile(_TAG + rb"f\b")
_TYPE = re.compile(rb"""\bt\s*=\s*["'](\w+)""")
_STYLE = re.compile(rb"""\bs\s*=\s*["'](\d{1,9})""")
_LONG_NUMBER = re.compile(rb"v>-?(?:\d{16}|[\d.]+[Ee]\+?\d)")
_MERGED = re.compile(_TAG + rb"""mergeCell\s[^>]*?["']([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)""")
_LONGEST_ROW_BYTES = 4 * LONGEST_LINE
# What Excel writes for a character that XML cannot hold, and for text that looks like such a code.
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})


class XmlRow(NamedTuple):
    number: int
    prefix: bytes
    """The namespace's prefix with its colon, where the file uses one."""
    attributes: bytes
    body: bytes
    xml: bytes


class XmlCell(NamedTuple):
    column: int
    attributes: bytes
    body: bytes
    xml: bytes


@dataclass
class Survey:
    """What a first pass finds: a sheet's size, and what calamine and openpyxl do not report."""

    height: int = 0
    width: int = 0
    has_long_numbers: bool = False
    """Whether any number may have more digits than a float keeps."""
    merged: list[Area] = field(default_factory=list)
    faults: dict[int, dict[int, str]] = field(default_factory=dict)


def sheet_pieces(stream: IO[bytes]) -> Iterator[XmlRow | bytes]:
    """The rows, and the bytes before, between and after them."""
    rest, number = b"", 0
    while chunk := stream.read(MEGABYTE):
        rest, done = rest + chunk, 0
        while (start := _ROW_START.search(rest, done)) and (row := _ROW.match(rest, start.start())):
            if row.start() > done:
                yield rest[done : row.start()]
            place = _PLACE.search(row[2])
            number, done = int(place[2]) if place else number + 1, row.end()
            yield XmlRow(number, row[1], row[2], row[3] or b"", row[0])
        rest = rest[done:]
        if len(rest) > _LONGEST_ROW_BYTES:
            if start:
                raise InputError(f"row {number + 1} is over the limit on a row's length")
            between, mark, rest = rest.rpartition(b">")
            if not mark:
                raise InputError("a sheet is not XML")
            yield between + mark
    yield rest


def cells_of(row: XmlRow) -> Iterator[XmlCell]:
    column = -1
    for cell in _CELL.finditer(row.body):
        place = _PLACE.search(cell[2])
        column = column_number(place[1]) if place else column + 1
        yield XmlCell(column, cell[2], cell[3] or b"", cell[0])


def survey_sheet(stream: IO[bytes]) -> Survey:
    survey, last_faults = Survey(), dict[int, str]()
    for piece in sheet_pieces(stream):
        if isinstance(piece, bytes):
            survey.merged += (
                Area(int(top), column_number(left), int(bottom), column_number(right))
                for left, top, right, bottom in _MERGED.findall(piece)
            )
            continue
        survey.has_long_numbers |= bool(_LONG_NUMBER.search(piece.body))
        # Formulas and errors are rare, and the last cell alone gives a row's width.
        plain = b'"e"' not in piece.body and not _FORMULA.search(piece.body)
        width, faults = _plain_width(piece) if plain else 0, dict[int, str]()
        for cell in () if width else cells_of(piece):
            if _VALUE.search(cell.body) or _FORMULA.search(cell.body):
                width = max(width, cell.column + 1)
                if fault := _fault(cell):
                    faults[cell.column] = fault
        if width:
            survey.height, survey.width = max(survey.height, piece.number), max(survey.width, width)
        if faults:
            # Rows with the same faults share one dict, as there may be a million of them.
            survey.faults[piece.number] = last_faults = (
                last_faults if faults == last_faults else faults
            )
        if survey.width > MOST_COLUMNS or piece.number > MOST_SHEET_ROWS:
            raise InputError(f"row {piece.number} reaches past the last row or column of a sheet")
    return survey


def style_of(cell: XmlCell) -> int:
    return int(found[1]) if (found := _STYLE.search(cell.attributes)) else 0


def numbers_of(row: XmlRow) -> Iterator[tuple[int, str, int]]:
    """The column, the stored digits and the style of each cell that holds a number."""
    for cell in cells_of(row):
        kind = _TYPE.search(cell.attributes)
        if (not kind or kind[1] == b"n") and (value := _VALUE.search(cell.body)) and value[1]:
            yield cell.column, value[1].decode(errors="replace"), style_of(cell)


def cell_xml(number: int, column: int, value: object, style: int, prefix: str) -> str:
    """Text is written as text, whatever it starts with."""
    start = f'<{prefix}c r="{column_letters(column)}{number}" s="{style}"'
    if value == "":
        return f"{start}/>"
    if isinstance(value, int | float):
        return f"{start}><{prefix}v>{value}</{prefix}v></{prefix}c>"
    escaped = _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value)).translate(_ESCAPES)
    text = f'<{prefix}t xml:space="preserve">{escaped}</{prefix}t>'
    return f'{start} t="inlineStr"><{prefix}is>{text}</{prefix}is></{prefix}c>'


@lru_cache(maxsize=MOST_COLUMNS)
def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _plain_width(row: XmlRow) -> int:
    """Zero unless the row's last cell has a value and states its place."""
    last = _CELL.match(row.body, max(0, row.body.rfind(b"<" + row.prefix + b"c")))
    place = _PLACE.search(last[2]) if last and _VALUE.search(last[3] or b"") else None
    return column_number(place[1]) + 1 if place else 0


def _fault(cell: XmlCell) -> str:
    kind, value = _TYPE.search(cell.attributes), _VALUE.search(cell.body)
    if kind and kind[1] == b"e" and value:
        return HOLDS_ERROR + (value[1] or b"")[:20].decode(errors="replace")
    # A formula whose saved value is empty text has the type `str`.
    return "" if value or (kind and kind[1] == b"str") else NO_SAVED_VALUE
