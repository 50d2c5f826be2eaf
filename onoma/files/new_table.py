"""Write a table of Onoma's own making, in any format that a user's table may have."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from pathlib import Path

from onoma.errors import InputError
from onoma.files.json_tables import Wrapper, json_document
from onoma.files.output import json_line, new_file, plain_suffix, table_row, write_lines
from onoma.files.parquet import write_parquet
from onoma.files.workbooks.sheets import Content, Sheet

TABLE_FORMATS = ("tsv", "csv", "jsonl", "json", "xlsx", "parquet")
BINARY_FORMATS = ("xlsx", "parquet")


def table_format(given: str | None, output: Path | None) -> str:
    """The one given, or that of the output's suffix, or else tab-separated text."""
    suffix = plain_suffix(output).removeprefix(".")
    if not given and suffix in ("xls", "xlsb", "xlsm", "ods"):
        raise InputError(f"cannot write a new .{suffix} file: write .xlsx or .csv")
    form = given or (suffix if suffix in TABLE_FORMATS else "tsv")
    if form in BINARY_FORMATS and (output is None or output.suffix.lower() == ".gz"):
        raise InputError(f"--format {form} needs --output FILE.{form}")
    return form


def write_table(
    labels: Sequence[str],
    rows: Iterable[Sequence[object]],
    form: str,
    output: Path | None,
    numeric: Collection[str] = (),
) -> None:
    """The labels must differ. An empty cell is null in JSON."""
    if form in ("tsv", "csv"):
        lines = (table_row(row, "," if form == "csv" else "\t") for row in chain([labels], rows))
        # Without the byte-order mark, Excel reads a CSV file in the local code page.
        write_lines(lines, output, byte_order_mark=form == "csv")
    elif form in ("jsonl", "json"):
        records = (
            {label: None if cell == "" else cell for label, cell in zip(labels, row, strict=True)}
            for row in rows
        )
        is_lines = form == "jsonl"
        write_lines(
            map(json_line, records) if is_lines else json_document(records, Wrapper()), output
        )
    elif output:
        with new_file(output) as draft:
            if form == "parquet":
                write_parquet(draft, labels, [label in numeric for label in labels], rows)
            else:
                from onoma.files.workbooks.new_xlsx import write_xlsx

                content = Content(enumerate(chain([labels], rows), 1))
                write_xlsx([Sheet("names", False, lambda: content)], draft)
