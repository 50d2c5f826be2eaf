"""Add columns to a sheet of an Excel workbook. No other cell, and no other part, is touched."""

import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from onoma.files.notices import notify
from onoma.files.workbooks.excel import (
    LARGEST_INDEX_PART,
    Index,
    read_index,
    relationships_part,
    survey_of,
)
from onoma.files.workbooks.package import copy_package, open_package, parse_part, serialised
from onoma.files.workbooks.sheet_xml import (
    XmlRow,
    cell_xml,
    cells_of,
    column_number,
    sheet_pieces,
    style_of,
)
from onoma.files.workbooks.sheets import COLUMN_WIDTH, NewColumns, column_letters

_WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_MACRO_WORKBOOK_TYPE = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_CONTENT_TYPES = "[Content_Types].xml"
_SPANS = re.compile(rb"""\sspans\s*=\s*["'][^"']*["']""")
_DIMENSION = re.compile(rb"""(dimension\s+ref=["'])([A-Z]+(\d+))(?::([A-Z]+)(\d+))?""")
_COLUMN = re.compile(rb"<(?:\w+:)?col\s[^>]*>")
_COLUMNS_END = re.compile(rb"</((?:\w+:)?)cols\s*>")
_DATA_START = re.compile(rb"<((?:\w+:)?)sheetData\b")
_DATA_END = re.compile(rb"</((?:\w+:)?)sheetData\s*>")


def extend_xlsx(path: Path, new: NewColumns, draft: Path, *, macros: bool) -> None:
    """`macros` says whether the output's suffix allows them."""
    with open_package(path) as package:
        index = read_index(package)
        part = next(own.part for own in index.sheets if own.name == new.sheet)
        survey = survey_of(path, part)
        columns = new.columns(survey.width, survey.merged)
        changed, dropped = _retyped(package, index, macros)
        with package.open(part) as stream:
            changed[part] = _extended(sheet_pieces(stream), new, columns)
            copy_package(package, draft, changed, dropped)


def _extended(pieces: Iterator[XmlRow | bytes], new: NewColumns, columns: range) -> Iterator[bytes]:
    filled = new.changes()
    addition = next(filled, None)

    def missing_rows(before: float, prefix: bytes) -> Iterator[bytes]:
        """A row that lies wholly within merged cells may have no element."""
        nonlocal addition
        while addition and addition[0] < before:
            row = XmlRow(addition[0], prefix, b' r="%d"' % addition[0], b"", b"")
            yield _with_cells(row, addition[1], columns, is_header=False)
            addition = next(filled, None)

    for place, piece in enumerate(pieces):
        if isinstance(piece, bytes):
            if end := _DATA_END.search(piece):
                yield from (piece[: end.start()], *missing_rows(float("inf"), end[1]))
                piece = piece[end.start() :]
            yield piece if place else _widened(piece, columns)
            continue
        yield from missing_rows(piece.number, piece.prefix)
        if addition and addition[0] == piece.number:
            yield _with_cells(
                piece, addition[1], columns, is_header=piece.number == new.header_number
            )
            addition = next(filled, None)
        else:
            yield piece.xml


def _with_cells(row: XmlRow, values: Sequence[object], columns: range, *, is_header: bool) -> bytes:
    """A header takes its neighbour's style, and a cell that is written over keeps its own.

    Any other is plain: an empty column's format could show a confidence as a date.
    """
    own = list(cells_of(row))
    styles = {cell.column: style_of(cell) for cell in own if cell.body}
    left = [cell for cell in own if cell.column < columns.start]
    neighbour = next((cell.column for cell in reversed(left) if cell.body), -1)
    right = {cell.column: cell.xml for cell in own if cell.column >= columns.start}
    for column, value in zip(columns, values, strict=True):
        if value == "" and column not in styles:
            continue
        style = styles.get(neighbour if is_header else column, 0)
        right[column] = cell_xml(row.number, column, value, style, row.prefix.decode()).encode()
    body = b"".join([*(cell.xml for cell in left), *(right[column] for column in sorted(right))])
    extension = row.body.find(b"<" + row.prefix + b"extLst", row.body.rfind(b"c>"))
    body += row.body[extension:] if extension >= 0 else b""
    return b"<%srow%s>%s</%srow>" % (row.prefix, _SPANS.sub(b"", row.attributes), body, row.prefix)


def _widened(head: bytes, columns: range) -> bytes:
    """What precedes the rows, with the sheet's stated size and the new columns' widths."""

    def dimension(stated: re.Match[bytes]) -> bytes:
        last = column_letters(max(column_number(stated[4] or b"A"), columns[-1])).encode()
        return b"%s%s:%s%s" % (stated[1], stated[2], last, stated[5] or stated[3])

    head = _DIMENSION.sub(dimension, head, 1)
    reaching = [tag for tag in _COLUMN.findall(head) if _number(tag, b"max") > columns.start]
    hidden = (tag for tag in reaching if re.search(rb"""hidden=["'](1|true)""", tag))
    if any(_number(tag, b"min") <= columns.stop for tag in hidden):
        notify(f"the new columns, from {column_letters(columns.start)}, are among hidden ones")
    place = _COLUMNS_END.search(head) or _DATA_START.search(head)
    if reaching or not place:
        return head
    bounds = (place[1], columns.start + 1, columns.stop, COLUMN_WIDTH)
    widths = b'<%scol min="%d" max="%d" width="%d" customWidth="1"/>' % bounds
    if place.re is _DATA_START:
        widths = b"<%scols>%s</%scols>" % (place[1], widths, place[1])
    return head[: place.start()] + widths + head[place.start() :]


def _number(tag: bytes, attribute: bytes) -> int:
    found = re.search(rb"""\b%s\s*=\s*["'](\d{1,9})""" % attribute, tag)
    return int(found[1]) if found else 0


def _retyped(
    package: zipfile.ZipFile, index: Index, macros: bool
) -> tuple[dict[str, Iterable[bytes]], list[str]]:
    """The parts to change and to drop: Excel refuses a file whose type is not its suffix's."""
    types = parse_part(package, _CONTENT_TYPES, LARGEST_INDEX_PART)
    wanted = _MACRO_WORKBOOK_TYPE if macros else _WORKBOOK_TYPE
    main = [entry for entry in types if entry.get("ContentType", "").endswith(".main+xml")]
    if all(entry.get("ContentType") == wanted for entry in main):
        return {}, []
    for entry in main:
        entry.set("ContentType", wanted)
    dropped = [] if macros else [name for name in package.namelist() if "vbaProject" in name]
    if not dropped:
        return {_CONTENT_TYPES: [serialised(types)]}, []
    notify("an .xlsx file cannot hold the workbook's macros: write .xlsm to keep them")
    links_part = relationships_part(index.workbook_part)
    links = parse_part(package, links_part, LARGEST_INDEX_PART)
    for entry in [*types, *links]:
        if "vbaProject" in entry.get("PartName", entry.get("Target", "")):
            entry.getparent().remove(entry)
    return {_CONTENT_TYPES: [serialised(types)], links_part: [serialised(links)]}, dropped
