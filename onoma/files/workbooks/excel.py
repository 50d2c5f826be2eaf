"""Read Excel workbooks, with their numbers as shown. A formula gives its saved value."""

import io
import posixpath
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from onoma.errors import InputError, OnomaError
from onoma.files.limits import LARGEST_WORKBOOK_PART, MEGABYTE, check_size
from onoma.files.notices import notify
from onoma.files.workbooks.number_formats import BUILT_IN_FORMATS, formatted
from onoma.files.workbooks.package import open_package, parse_part, unreadable
from onoma.files.workbooks.sheet_xml import Survey, XmlRow, numbers_of, sheet_pieces, survey_sheet
from onoma.files.workbooks.sheets import Area, Content, Formatted, Sheet, Values

LARGEST_INDEX_PART = 50 * MEGABYTE
# Calamine is ten times as fast as openpyxl, but holds the whole rectangle that a sheet's values
# span, with a copy of the text for each cell. Larger sheets are streamed by openpyxl.
_MOST_CELLS_IN_MEMORY = 2_000_000
_MOST_TEXT_IN_MEMORY = 500 * MEGABYTE
# Lower numbers are built in, and an .xls file repeats them in its writer's locale.
_FIRST_OWN_FORMAT = 59


class SheetPart(NamedTuple):
    name: str
    hidden: bool
    part: str


class Index(NamedTuple):
    workbook_part: str
    sheets: list[SheetPart]
    shared_parts: dict[str, str]
    """The styles and the shared strings, by their kinds."""
    from_1904: bool
    """Whether its dates count from 1904, as those of old Macs do."""


Numbers = Iterator[tuple[int, dict[int, Formatted | None]]]
"""Rows by their numbers, each with its formatted cells by their columns."""


def xlsx_sheets(path: Path) -> list[Sheet]:
    with open_package(path) as package:
        index = read_index(package)
        longest = _longest_shared_string(package, index)
        formats = _number_formats(package, index)
    workbook = cache(partial(_open_with_calamine, path))

    def read(sheet: SheetPart) -> Content:
        survey = survey_of(path, sheet.part)
        cells = survey.height * survey.width
        if cells > _MOST_CELLS_IN_MEMORY or cells * longest > _MOST_TEXT_IN_MEMORY:
            values = _streamed(path, sheet.name)
        else:
            with _reading(path):
                values = _values(workbook().get_sheet_by_name(sheet.name)) if cells else ()
        if formats or survey.has_long_numbers:
            values = _overlaid(values, _xlsx_numbers(path, sheet.part, formats, index.from_1904))
        return Content(values, survey.merged, survey.faults)

    return [Sheet(sheet.name, sheet.hidden, partial(read, sheet)) for sheet in index.sheets]


def xls_sheets(path: Path) -> list[Sheet]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    with _reading(path):
        workbook = _open_with_calamine(path)
    with_formats = cache(partial(_open_with_xlrd, path))

    def read(name: str) -> Content:
        with _reading(path):
            sheet = workbook.get_sheet_by_name(name)
        merged = sheet.merged_cell_ranges or ()
        values = _overlaid(_values(sheet), _xls_numbers(with_formats(), name))
        return Content(values, [Area(a[0] + 1, a[1], b[0] + 1, b[1]) for a, b in merged])

    return [
        Sheet(sheet.name, sheet.visible != SheetVisibleEnum.Visible, partial(read, sheet.name))
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def read_index(package: zipfile.ZipFile) -> Index:
    """Which part holds which sheet."""
    main = dict(_related(package, "").values()).get("officeDocument", "")
    if not main.endswith(".xml") or not posixpath.basename(main).startswith("workbook"):
        raise InputError(f"{package.filename} is not an .xlsx workbook: save it as one, or as CSV")
    related, sheets, root = (
        _related(package, main),
        [],
        parse_part(package, main, LARGEST_INDEX_PART),
    )
    for sheet in root.iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        kind, part = related.get(link, ("", ""))
        if kind == "worksheet":
            hidden = sheet.get("state", "visible") != "visible"
            sheets.append(SheetPart(sheet.get("name", ""), hidden, part))
    shared = {kind: part for kind, part in related.values() if kind in ("styles", "sharedStrings")}
    from_1904 = any(own.get("date1904") in ("1", "true") for own in root.iterfind("{*}workbookPr"))
    return Index(main, sheets, shared, from_1904)


def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def survey_of(path: Path, part: str) -> Survey:
    """A sheet is surveyed to read it and again to write it, so the last few surveys are kept."""
    status = path.stat()
    return _survey(path, part, (status.st_ino, status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=4)
def _survey(path: Path, part: str, _version: object) -> Survey:
    with open_package(path) as package, package.open(part) as stream:
        try:
            return survey_sheet(stream)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error


def _related(package: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one links to, by the link's id."""
    names = {name.lower(): name for name in package.namelist()}
    if relationships_part(part).lower() not in names:
        return {}
    related = {}
    links = parse_part(package, names[relationships_part(part).lower()], LARGEST_INDEX_PART)
    for link in links.iterfind("{*}Relationship"):
        target = posixpath.join(posixpath.dirname(part), unquote(link.get("Target", "")))
        if name := names.get(posixpath.normpath(target).lstrip("/").lower()):
            related[link.get("Id")] = link.get("Type", "").rpartition("/")[2], name
    return related


def _longest_shared_string(package: zipfile.ZipFile, index: Index) -> int:
    """In bytes. The styles are read through too, which fails if a part is larger than it says."""
    longest = unfinished = 0
    for kind, part in index.shared_parts.items():
        limit = LARGEST_INDEX_PART if kind == "styles" else LARGEST_WORKBOOK_PART
        check_size(f"{package.filename} ({part})", package.getinfo(part).file_size, limit)
        with package.open(part) as stream:
            while chunk := stream.read(MEGABYTE):
                if kind == "sharedStrings":
                    lengths = [*map(len, chunk.split(b"si>"))]
                    lengths[0] += unfinished
                    longest, unfinished = max(longest, *lengths), lengths[-1]
    return longest


def _open_with_calamine(path: Path) -> Any:
    from python_calamine import CalamineWorkbook

    # From a stream it goes by the content, where from a path it would go by the suffix.
    with path.open("rb") as stream:
        return CalamineWorkbook.from_filelike(stream)


def _values(sheet: Any) -> Values:
    if sheet.start is not None:
        # Calamine gives the empty rows above the first value, but not the columns to its left.
        margin = [""] * sheet.start[1]
        yield from ((number, margin + row) for number, row in enumerate(sheet.iter_rows(), 1))


def _overlaid(values: Values, numbers: Numbers) -> Values:
    """The readers of values know no formats, and round a long number."""
    ahead = next(numbers, None)
    for number, own in values:
        while ahead and ahead[0] < number:
            ahead = next(numbers, None)
        shown = ahead[1] if ahead and ahead[0] == number else {}
        yield number, [shown.get(column) or value for column, value in enumerate(own)]


def _number_formats(package: zipfile.ZipFile, index: Index) -> dict[int, str]:
    """By the place of each style that has one."""
    if "styles" not in index.shared_parts:
        return {}
    root = parse_part(package, index.shared_parts["styles"], LARGEST_INDEX_PART)
    codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
    codes |= {f.get("numFmtId"): f.get("formatCode") for f in root.iterfind("{*}numFmts/{*}numFmt")}
    styles = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    return {n: code for n, style in styles if (code := codes.get(style.get("numFmtId")))}


def _xlsx_numbers(path: Path, part: str, formats: dict[int, str], from_1904: bool) -> Numbers:
    with open_package(path) as package, package.open(part) as stream:
        for row in sheet_pieces(stream):
            if isinstance(row, XmlRow):
                cells = {
                    column: formatted(stored, formats.get(style, ""), from_1904)
                    for column, stored, style in numbers_of(row)
                    if style in formats or _is_long(stored)
                }
                yield row.number, cells


def _open_with_xlrd(path: Path) -> Any:
    """Only for its formats: it opens fewer files than calamine does."""
    import xlrd

    try:
        with _reading(path):
            return xlrd.open_workbook(
                path, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
            )
    except InputError:
        notify(f"{path}: its formats cannot be read, so numbers lose any leading zeros")
        return None


def _xls_numbers(workbook: Any, name: str) -> Numbers:
    import xlrd

    if workbook is None or name not in workbook.sheet_names():
        return
    own = {n: f.format_str for n, f in workbook.format_map.items() if n >= _FIRST_OWN_FORMAT}
    codes = [(BUILT_IN_FORMATS | own).get(style.format_key, "") for style in workbook.xf_list]
    for number, row in enumerate(workbook.sheet_by_name(name).get_rows(), 1):
        cells = {
            column: formatted(repr(cell.value), codes[cell.xf_index], bool(workbook.datemode))
            for column, cell in enumerate(row)
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE)
            and (codes[cell.xf_index] or _is_long(repr(cell.value)))
        }
        yield number, cells


def _is_long(stored: str) -> bool:
    """Whether a whole number may have more digits than a float keeps."""
    return len(stored.partition(".")[0]) > 15 or "e+" in stored.lower()


def _streamed(path: Path, name: str) -> Values:
    import openpyxl
    from openpyxl.utils.escape import unescape

    with _reading(path), path.open("rb") as stream:
        with warnings.catch_warnings():
            # They are about styles and extensions, which say nothing of the names.
            warnings.simplefilter("ignore")
            workbook = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        with closing(workbook):
            # Some programs state the sheet's size wrongly, which would cut it short.
            workbook[name].reset_dimensions()
            for number, row in enumerate(workbook[name].iter_rows(values_only=True), 1):
                if row:
                    yield number, [unescape(v) if isinstance(v, str) else v for v in row]


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """The libraries fail on a damaged file in many ways, and a panic in Rust is no `Exception`."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError, OnomaError):
        raise
    except BaseException as error:
        raise unreadable(path, error) from error
