"""Write a user's table out again with new columns, saying what it cannot keep."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from onoma.errors import InputError
from onoma.files.json_tables import json_document, records_of
from onoma.files.kinds import WORKBOOKS, sheets_of
from onoma.files.name_input import NameEntry, NameInput
from onoma.files.notices import notify
from onoma.files.output import new_file, write_lines
from onoma.files.parquet import write_parquet
from onoma.files.table_output import json_line, table_row, unique_labels
from onoma.files.tables import Table
from onoma.files.workbooks.sheets import Content, Sheet, Values, first_free_column

FILE_FORMATS = ("xlsx", "ods", "parquet")
"""Those that cannot go to standard output."""


class Added(NamedTuple):
    labels: Sequence[str]
    rows: Iterable[tuple[NameEntry, Sequence[object]]]
    numeric: Sequence[str] = ()
    """The labels of the columns that hold numbers."""


def write_with_columns(
    names: NameInput, added: Added, form: str, output: Path | None, *, whole: bool = False
) -> None:
    """`form` is tsv, csv, json, jsonl, or one of `FILE_FORMATS`.

    With `whole`, a text table keeps the title above its header, and gains no header that it lacked.
    """
    table = names.table or Table([], iter(()), [])
    labels = unique_labels([*names.header, *added.labels])[len(names.header) :]
    numeric = [label in added.numeric for label in added.labels]
    rows = _without_header_line(added.rows)
    if form in ("tsv", "csv"):
        keeps_own = table.delimiter and (table.kind == "csv" or table.delimiter != "\t")
        delimiter = "\t" if form == "tsv" else table.delimiter if keeps_own else ","
        lines = (table_row(row, delimiter) for row in _rows(names, labels, rows, whole))
        # Without the byte-order mark, Excel reads a CSV file in the local code page.
        write_lines(lines, output, encoding="utf-8-sig" if form == "csv" else "utf-8")
    elif form == "jsonl":
        write_lines(map(json_line, _records(names, labels, rows)), output)
    elif form == "json":
        write_lines([json_document(_document(names, labels, rows))], output)
    elif output is None:
        raise InputError(f"--format {form} needs --output FILE")
    else:
        with new_file(output) as draft:
            if form == "parquet":
                _write_parquet(names, labels, numeric, rows, draft)
            else:
                macros = output.suffix.lower() == ".xlsm"
                _write_workbook(names, labels, rows, form, draft, macros)


def what_is_lost(names: NameInput, form: str) -> str:
    """What the input holds that this form of output cannot, if anything."""
    table = names.table
    if table is None:
        return ""
    if table.kind in WORKBOOKS:
        from onoma.files.workbooks.excel_output import is_signed

        if table.kind == form:
            return "its digital signature" if is_signed(table.path) else ""
        return "its formulas and formatting" + (form != "xlsx") * ", and any other sheet"
    if table.kind == "json" and (form != "json" or records_of(table.document) is None):
        return "its JSON structure"
    if table.kind in ("parquet", "jsonl") and form != table.kind:
        return "its columns' types"
    return ""


Rows = Iterable[tuple[NameEntry, Sequence[object]]]


def _without_header_line(rows: Rows) -> Rows:
    return ((entry, cells) for entry, cells in rows if not entry.is_header)


def _rows(
    names: NameInput, labels: Sequence[str], rows: Rows, whole: bool
) -> Iterator[Sequence[object]]:
    table, width = names.table, len(names.header)
    if table and whole:
        yield from (row.cells for row in table.title)
    elif table and any("".join(row.cells).strip() for row in table.title):
        notify(f"the output leaves out the title above the header, in line {table.header_number}")
    if not whole or not table or table.header:
        yield [*names.header, *labels]
    for entry, cells in rows:
        # Cells beyond the header go last, so that the new columns stay under their names.
        own = [*entry.cells, *[""] * (width - len(entry.cells))]
        yield [*own[:width], *cells, *own[width:]]


def _records(names: NameInput, labels: Sequence[str], rows: Rows) -> Iterator[dict[str, Any]]:
    for entry, cells in rows:
        keys = unique_labels(names.header, len(entry.cells))
        record: dict[str, Any] = (
            dict(zip(keys, entry.cells, strict=False)) if entry.record is None else entry.record
        )
        for label, cell in zip(labels, cells, strict=True):
            record[unique_labels([*record, label])[-1]] = None if cell == "" else cell
        yield record


def _document(names: NameInput, labels: Sequence[str], rows: Rows) -> Any:
    """A JSON file's own objects are replaced where they stand, so whatever wraps them stays."""
    records = list(_records(names, labels, rows))
    document = names.table.document if names.table else None
    if document is None or not (own := records_of(document)):
        return records
    own[:] = (new if isinstance(old, dict) else old for old, new in zip(own, records, strict=True))
    return document


def _write_parquet(
    names: NameInput, labels: Sequence[str], numeric: Sequence[bool], rows: Rows, draft: Path
) -> None:
    if names.table and names.table.kind == "parquet":
        write_parquet(draft, labels, numeric, (cells for _, cells in rows), names.table.path)
        return
    width = len(names.header)

    def padded() -> Iterator[Sequence[object]]:
        for entry, cells in rows:
            if "".join(entry.cells[width:]).strip():
                notify(f"line {entry.number}: the cells beyond the header are left out")
            yield [*[*entry.cells, *[""] * width][:width], *cells]

    write_parquet(
        draft, [*unique_labels(names.header), *labels], [False] * width + [*numeric], padded()
    )


def _write_workbook(
    names: NameInput, labels: Sequence[str], rows: Rows, form: str, draft: Path, macros: bool
) -> None:
    from onoma.files.workbooks import excel_output, new_xlsx, ods

    table = names.table

    def additions(header_number: int) -> Values:
        if header_number:
            yield header_number, labels
        yield from ((entry.number, cells) for entry, cells in rows)

    if table and table.kind == form:
        place = table.path, table.sheet, table.header_number, len(labels)
        if form == "ods":
            ods.extend_ods(*place, additions(table.header_number), draft)
        else:
            excel_output.extend_xlsx(*place, additions(table.header_number), draft, macros=macros)
    elif form == "ods" or macros:
        suffix = ".xlsm" if macros else ".ods"
        raise InputError(f"only a workbook of that kind can be written as {suffix}: write .xlsx")
    elif table and table.kind in WORKBOOKS:
        sheets = [
            _extended(sheet, table.header_number, additions(table.header_number))
            if sheet.name == table.sheet
            else sheet
            for sheet in sheets_of(table.path)
        ]
        new_xlsx.write_xlsx(sheets, draft)
    else:
        values = enumerate(_rows(names, labels, rows, whole=False), 1)
        new_xlsx.write_xlsx([Sheet("names", False, lambda: Content(values))], draft)


def _extended(sheet: Sheet, header_number: int, additions: Values) -> Sheet:
    content = sheet.read()
    own = dict(content.values)
    first = first_free_column(max(map(len, own.values()), default=0), content.merged, header_number)
    for number, cells in additions:
        values = own.get(number, ())
        own[number] = [*values, *[""] * (first - len(values)), *cells]
    return sheet._replace(read=lambda: Content(sorted(own.items()), content.merged))
