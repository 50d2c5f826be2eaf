"""Write a user's table out again with new columns, saying what it cannot keep."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from onoma.errors import InputError
from onoma.files.json_tables import Wrapper, json_document, object_of
from onoma.files.kinds import WORKBOOKS, sheets_of
from onoma.files.name_input import NameEntry, NameInput
from onoma.files.notices import notify
from onoma.files.output import json_line, new_file, table_row, unique_labels, write_lines
from onoma.files.parquet import write_parquet
from onoma.files.tables import Table
from onoma.files.workbooks.sheets import Content, NewColumns, Sheet, Values

FILE_FORMATS = ("xlsx", "ods", "parquet")
"""Those that cannot go to standard output."""


class Added(NamedTuple):
    labels: Sequence[str]
    rows: Iterable[tuple[NameEntry, Sequence[object]]]
    numeric: Sequence[str] = ()
    """The labels of the columns that hold numbers."""


def write_with_columns(
    names: NameInput,
    added: Added,
    form: str,
    output: Path | None,
    *,
    whole: bool = False,
    over: int | None = None,
) -> None:
    """`form` is tsv, csv, json, jsonl, or one of `FILE_FORMATS`.

    With `whole`, a text table keeps the title above its header, and gains no header that it lacked.
    With `over`, the new cells replace those from that position on, under the labels that are there.
    """
    extended = _Extended(names, added, over)
    table = extended.table
    if form in ("tsv", "csv"):
        keeps_own = table.delimiter and (table.kind == "csv" or table.delimiter != "\t")
        delimiter = "\t" if form == "tsv" else table.delimiter if keeps_own else ","
        lines = (table_row(row, delimiter) for row in extended.text_rows(whole))
        # Without the byte-order mark, Excel reads a CSV file in the local code page.
        write_lines(lines, output, byte_order_mark=form == "csv")
    elif form == "jsonl":
        write_lines(map(json_line, extended.records()), output)
    elif form == "json":
        write_lines(json_document(extended.records(), table.wrapper or Wrapper()), output)
    elif output is None:
        raise InputError(f"--format {form} needs --output FILE")
    else:
        with new_file(output) as draft:
            if form == "parquet":
                extended.write_parquet(draft)
            else:
                extended.write_workbook(draft, form, macros=output.suffix.lower() == ".xlsm")


def what_is_lost(names: NameInput, form: str) -> str:
    """What the input holds that this form of output cannot, if anything."""
    table = names.table
    if table is None:
        return ""
    if table.kind in WORKBOOKS:
        from onoma.files.workbooks.package import is_signed

        if table.kind == form:
            return "its digital signature" if is_signed(table.path) else ""
        return "its formulas and formatting" + (form != "xlsx") * ", and any other sheet"
    if table.kind == "json" and (form != "json" or table.wrapper is None):
        return "its JSON structure"
    if table.kind in ("parquet", "jsonl") and form != table.kind:
        return "its columns' types"
    return ""


class _Extended:
    """A table with its new cells, in the shape that each format needs."""

    def __init__(self, names: NameInput, added: Added, over: int | None) -> None:
        self.table = names.table or Table([], iter(()), [])
        self._has_header = bool(self.table.header) or not names.table
        self._own, self._over = names.header, over
        self._rows = ((entry, cells) for entry, cells in added.rows if not entry.is_header)
        self._numeric = [label in added.numeric for label in added.labels]
        self._first = len(self._own) if over is None else over
        labels = [*self._own, *added.labels] if over is None else self._own
        stop = self._first + len(added.labels)
        self._labels = unique_labels(labels, stop)[self._first : stop]
        self._header = [*self._own, *self._labels] if over is None else self._own

    def text_rows(self, whole: bool) -> Iterator[Sequence[object]]:
        if whole:
            yield from (row.cells for row in self.table.title)
        elif any("".join(row.cells).strip() for row in self.table.title):
            line = self.table.header_number
            notify(f"the output leaves out the title above the header, in line {line}")
        if self._has_header or not whole:
            yield self._header
        yield from (self._joined(entry.cells, cells) for entry, cells in self._rows)

    def records(self) -> Iterator[Any]:
        """An item of a JSON document's own list stays as it is, if it is no object."""
        for entry, cells in self._rows:
            record = object_of(entry.record)
            if record is None and self.table.wrapper:
                yield msgspec.json.decode(entry.record)
                continue
            if record is None:
                keys = unique_labels(self._own, len(entry.cells))
                record = dict(zip(keys, entry.cells, strict=False))
            for label, cell in zip(self._labels, cells, strict=True):
                key = unique_labels([*record, label])[-1] if self._over is None else label
                record[key] = None if cell == "" else cell
            yield record

    def write_parquet(self, draft: Path) -> None:
        if self.table.kind == "parquet":
            added = (cells for _, cells in self._rows)
            write_parquet(draft, self._labels, self._numeric, added, self.table.path)
            return
        labels = unique_labels(self._header)
        numeric = [own is True for own in self._joined([""] * len(self._own), self._numeric)]

        def rows() -> Iterator[Sequence[object]]:
            for entry, cells in self._rows:
                if "".join(entry.cells[len(self._own) :]).strip():
                    notify(f"line {entry.number}: the cells beyond the header are left out")
                yield [*self._joined(entry.cells, cells), *[""] * len(labels)][: len(labels)]

        write_parquet(draft, labels, numeric, rows())

    def write_workbook(self, draft: Path, form: str, *, macros: bool) -> None:
        from onoma.files.workbooks import excel_output, new_xlsx, ods

        table = self.table
        new = NewColumns(
            table.sheet, table.header_number, len(self._labels), self._by_number(), self._over
        )
        if table.kind == form == "ods":
            ods.extend_ods(table.path, new, draft)
        elif table.kind == form:
            excel_output.extend_xlsx(table.path, new, draft, macros=macros)
        elif form == "ods" or macros:
            suffix = ".xlsm" if macros else ".ods"
            raise InputError(
                f"only a workbook of that kind can be written as {suffix}: write .xlsx"
            )
        elif table.kind in WORKBOOKS:
            sheets = [
                new.added_to(s) if s.name == table.sheet else s for s in sheets_of(table.path)
            ]
            new_xlsx.write_xlsx(sheets, draft)
        else:
            values = enumerate(self.text_rows(whole=False), 1)
            new_xlsx.write_xlsx([Sheet("names", False, lambda: Content(values))], draft)

    def _joined(self, own: Sequence[str], cells: Sequence[object]) -> list[object]:
        """Cells beyond the header go last, so that the new columns stay under their labels."""
        after = own[self._first + (0 if self._over is None else len(cells)) :]
        return [*own[: self._first], *[""] * (self._first - len(own)), *cells, *after]

    def _by_number(self) -> Values:
        if self.table.header_number and self._over is None:
            yield self.table.header_number, self._labels
        yield from ((entry.number, cells) for entry, cells in self._rows)
