"""Where `onoma transliterate` gets its names: arguments, lines, or a column of a table."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from onoma.errors import InputError
from onoma.text.lines import read_lines
from onoma.text.tables import Table, read_table
from onoma.transliterator import check_name


class Entry(NamedTuple):
    number: int
    name: str
    origin: str = ""
    cells: Sequence[str] = ()
    """The whole row, to be written out again."""
    problem: str = ""


class NameInput(NamedTuple):
    header: Sequence[str]
    entries: Iterator[Entry]


def from_arguments(names: Sequence[str]) -> NameInput:
    entries = [
        Entry(number, check_name(name), cells=[name]) for number, name in enumerate(names, 1)
    ]
    return NameInput(["source"], iter(entries))


def from_lines(path: Path, encoding: str | None) -> NameInput:
    if {".csv", ".tsv"} & {suffix.lower() for suffix in path.suffixes}:
        table = read_table(path, header_names=(), encoding=encoding)
        if len(table.first_row) > 1:
            raise InputError(
                f"{path} has several columns: pick one with --column ({_listed(table)})"
            )
        entries = (
            Entry(row.number, ",".join(row.cells), problem=row.problem) for row in table.rows
        )
    else:
        entries = (
            Entry(line.number, line.text, problem=line.problem)
            for line in read_lines(path, encoding)
        )
    return NameInput(["source"], (entry._replace(cells=[entry.name]) for entry in entries))


def from_column(
    path: Path, column: str, origin_column: str | None, encoding: str | None
) -> NameInput:
    table = read_table(path, header_names=[column], encoding=encoding)
    for wanted in filter(None, (column, origin_column)):
        if table.column([wanted]) is None:
            raise InputError(f"{path} has no column {wanted!r}; its first row is: {_listed(table)}")
    name, origin = table.column([column]), table.column([origin_column] if origin_column else [])
    entries = (
        Entry(row.number, row.cell(name), row.cell(origin), row.cells, row.problem)
        for row in table.rows
    )
    return NameInput(table.header, entries)


def _listed(table: Table) -> str:
    return ", ".join(table.first_row)[:200]
