"""Where `onoma transliterate` gets its names: arguments, lines, or a column of a table."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from onoma.errors import InputError
from onoma.files.lines import read_lines
from onoma.files.tables import Table, is_table, read_table
from onoma.language.checks import check_name


class Entry(NamedTuple):
    number: int
    name: str
    origin: str = ""
    cells: Sequence[str] = ()
    """The whole row, to be written out again."""
    problem: str = ""
    record: dict[str, Any] | None = None


class NameInput(NamedTuple):
    header: Sequence[str]
    entries: Iterator[Entry]
    table: Table | None = None


def from_arguments(names: Sequence[str]) -> NameInput:
    entries = [
        Entry(number, check_name(name), cells=[name]) for number, name in enumerate(names, 1)
    ]
    return NameInput(["source"], iter(entries))


def from_lines(path: Path, sheet: str | None, encoding: str | None) -> NameInput:
    table = None
    if is_table(path) or sheet:
        table = read_table(path, header_names=(), encoding=encoding, sheet=sheet)
        if len(table.first_row) > 1:
            raise InputError(
                f"{path} has several columns: pick one with --column ({_listed(table)})"
            )
        entries = (
            Entry(row.number, ",".join(row.cells).strip(","), problem=row.problem)
            for row in table.rows
        )
    else:
        entries = (
            Entry(line.number, line.text, problem=line.problem)
            for line in read_lines(path, encoding)
        )
    return NameInput(["source"], (entry._replace(cells=[entry.name]) for entry in entries), table)


def from_column(
    path: Path, column: str, origin_column: str | None, sheet: str | None, encoding: str | None
) -> NameInput:
    table = read_table(path, header_names=[column], encoding=encoding, sheet=sheet)
    for wanted in filter(None, (column, origin_column)):
        if table.column([wanted]) is None:
            raise InputError(f"{path} has no column {wanted!r}; its first row is: {_listed(table)}")
    name, origin = table.column([column]), table.column([origin_column] if origin_column else [])
    entries = (
        Entry(row.number, row.cell(name), row.cell(origin), row.cells, row.problem, row.record)
        for row in table.rows
    )
    return NameInput(table.header, entries, table)


def _listed(table: Table) -> str:
    return ", ".join(table.first_row)[:200]
