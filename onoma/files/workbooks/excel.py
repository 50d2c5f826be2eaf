"""Read Excel workbooks. A formula gives the value that was saved with it."""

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
from onoma.files.workbooks.package import open_package, parse_part, unreadable
from onoma.files.workbooks.sheet_xml import Survey, survey_sheet
from onoma.files.workbooks.sheets import Area, Content, Sheet, Values

LARGEST_INDEX_PART = 50 * MEGABYTE
# Calamine is ten times as fast as openpyxl, but holds the whole rectangle that a sheet's values
# span, with a copy of the text for each cell. Larger sheets are streamed by openpyxl.
_MOST_CELLS_IN_MEMORY = 2_000_000
_MOST_TEXT_IN_MEMORY = 500 * MEGABYTE


class SheetPart(NamedTuple):
    name: str
    hidden: bool
    part: str


class Index(NamedTuple):
    workbook_part: str
    sheets: list[SheetPart]
    shared_parts: dict[str, str]
    """The styles and the shared strings, by their kinds."""


def xlsx_sheets(path: Path) -> list[Sheet]:
    with open_package(path) as package:
        index = read_index(package)
        longest = _longest_shared_string(package, index)
    workbook = cache(partial(_open_with_calamine, path))

    def read(sheet: SheetPart) -> Content:
        survey = survey_of(path, sheet.part)
        cells = survey.height * survey.width
        if cells > _MOST_CELLS_IN_MEMORY or cells * longest > _MOST_TEXT_IN_MEMORY:
            return Content(_streamed(path, sheet.name), survey.merged, survey.faults)
        with _reading(path):
            values = _values(workbook().get_sheet_by_name(sheet.name)) if cells else ()
        return Content(values, survey.merged, survey.faults)

    return [Sheet(sheet.name, sheet.hidden, partial(read, sheet)) for sheet in index.sheets]


def xls_sheets(path: Path) -> list[Sheet]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    with _reading(path):
        workbook = _open_with_calamine(path)

    def read(name: str) -> Content:
        with _reading(path):
            sheet = workbook.get_sheet_by_name(name)
        merged = sheet.merged_cell_ranges or ()
        return Content(_values(sheet), [Area(a[0] + 1, a[1], b[0] + 1, b[1]) for a, b in merged])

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
    related, sheets = _related(package, main), []
    for sheet in parse_part(package, main, LARGEST_INDEX_PART).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        kind, part = related.get(link, ("", ""))
        if kind == "worksheet":
            hidden = sheet.get("state", "visible") != "visible"
            sheets.append(SheetPart(sheet.get("name", ""), hidden, part))
    shared = {kind: part for kind, part in related.values() if kind in ("styles", "sharedStrings")}
    return Index(main, sheets, shared)


def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def survey_of(path: Path, part: str) -> Survey:
    """The writer needs it again, so the last few are kept while their file is unchanged."""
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
    """In bytes. Reading the shared parts through also shows that their stated sizes are true."""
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
    """Both readers fail on a damaged file in many ways, and a panic in Rust is no `Exception`."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError, OnomaError):
        raise
    except BaseException as error:
        raise unreadable(path, error) from error
