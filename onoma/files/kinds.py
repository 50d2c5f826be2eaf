"""Tell what kind of table a file is: by its first bytes where they say, else by its name."""

import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Literal

from onoma.errors import InputError
from onoma.files.workbooks.sheets import Sheet

Kind = Literal["lines", "csv", "tsv", "jsonl", "json", "parquet", "xlsx", "xls", "ods"]

WORKBOOKS = ("xlsx", "xls", "ods")
_TEXT_KINDS: dict[str, Kind] = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".json": "json",
    # Many programs export tab-separated text under this name.
    ".xls": "tsv",
}
_BINARY_KINDS: dict[str, Kind] = {
    ".xlsx": "xlsx",
    ".xlsm": "xlsx",
    ".ods": "ods",
    ".parquet": "parquet",
}


def kind_of(path: Path) -> Kind:
    suffix, start = Path(path.name.lower().removesuffix(".gz")).suffix, b""
    # A pipe can be read only once.
    if path.is_file():
        with suppress(OSError), path.open("rb") as stream:
            start = stream.read(64)
    if start.startswith(b"PK\x03\x04"):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as package:
            return "ods" if "content.xml" in package.namelist() else "xlsx"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if start.startswith(b"PAR1\x15"):
        return "parquet"
    first = start.lstrip(b"\xef\xbb\xbf \t\r\n")[:1]
    if _TEXT_KINDS.get(suffix) == "jsonl" and first == b"[":
        return "json"
    if suffix == ".xls" and first == b"<":
        raise InputError(f"{path} is a web page or XML under Excel's name: save it as .xlsx or CSV")
    return _TEXT_KINDS.get(suffix) or _BINARY_KINDS.get(suffix, "lines")


def sheets_of(path: Path) -> list[Sheet]:
    from onoma.files.workbooks import excel, ods

    readers = {"xlsx": excel.xlsx_sheets, "xls": excel.xls_sheets, "ods": ods.ods_sheets}
    try:
        sheets = readers[kind_of(path)](path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if not sheets:
        raise InputError(f"{path} has no sheet of cells")
    return sheets
