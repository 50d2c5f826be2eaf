"""The names to work on: given one by one, as lines, or as columns of a table."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from onoma.errors import InputError
from onoma.files.headers import labels_names
from onoma.files.lines import read_lines
from onoma.files.notices import notify
from onoma.files.tables import Table, is_table, read_table
from onoma.language.checks import check_name


class NameEntry(NamedTuple):
    number: int
    name: str
    origin: str = ""
    """As it was typed, until `checked_entries` makes it a country's code."""
    cells: Sequence[str] = ()
    """The whole row, to be written out again."""
    problem: str = ""
    record: str = ""
    pieces: Sequence[str] = ()
    """The cells that were joined into the name, where there are several."""
    is_header: bool = False
    """A plain list's header. It is copied, so that the output has a line for each input line."""


class NameInput(NamedTuple):
    header: Sequence[str]
    entries: Iterator[NameEntry]
    table: Table | None = None
    columns: Sequence[str] = ()
    """The labels of the columns that were asked for."""


def from_arguments(names: Sequence[str]) -> NameInput:
    entries = [
        NameEntry(number, check_name(name), cells=[name]) for number, name in enumerate(names, 1)
    ]
    return NameInput(["source"], iter(entries))


def from_lines(path: Path, sheet: str | None, encoding: str | None) -> NameInput:
    """A file of names alone: one a line, or a table of one column."""
    if not is_table(path) and not sheet:
        return NameInput(["source"], _line_entries(path, encoding))
    table = read_table(path, header_names=(), encoding=encoding, sheet=sheet)
    filled = [column for column, cell in enumerate(table.first_row) if cell.strip()]
    if len(filled) > 1:
        raise InputError(f"{path} has several columns: pick one with --column; {table.listing()}")
    table.find_header()
    if table.header_number:
        notify(f"{path}: {table.header[filled[0]]!r} is taken for a header, not a name")

    def entries() -> Iterator[NameEntry]:
        for row in table.rows:
            name = (table.delimiter or ",").join(cell for cell in row.cells if cell)
            problem = row.problem_in(*row.faults or ())
            yield NameEntry(row.number, name, "", [name], problem, row.record)

    return NameInput([table.header[filled[0]] if table.header else "source"], entries(), table)


def from_column(
    path: Path,
    column: str | Sequence[str],
    origin_column: str | None,
    sheet: str | None,
    encoding: str | None,
) -> NameInput:
    """Several columns, such as the first and the last name, are joined in the order given."""
    wanted = [column] if isinstance(column, str) else list(dict.fromkeys(column))
    table = read_table(path, header_names=wanted, encoding=encoding, sheet=sheet)
    origin = table.require(origin_column) if origin_column and table.header else None
    return from_positions(table, [table.require(name) for name in wanted], origin)


def from_positions(table: Table, positions: Sequence[int], origin: int | None) -> NameInput:
    def entries() -> Iterator[NameEntry]:
        for row in table.rows:
            pieces = [row.cell(position) for position in positions]
            name, problem = " ".join(filter(None, pieces)), row.problem_in(*positions)
            several = pieces if len(pieces) > 1 else ()
            yield NameEntry(
                row.number, name, row.cell(origin), row.cells, problem, row.record, several
            )

    header = table.header or [""] * len(table.first_row)
    labels = [header[n].strip() if n < len(header) else "" for n in positions]
    return NameInput(header, entries(), table, labels)


def _line_entries(path: Path, encoding: str | None) -> Iterator[NameEntry]:
    lines = read_lines(path, encoding)
    entries = (NameEntry(line.number, line.text, "", [line.text], line.problem) for line in lines)
    first = list(islice(entries, 1))
    # Only a file can have a header: what is typed or piped in is all names.
    if first and path.is_file() and labels_names(first[0].name):
        notify(f"{path}: {first[0].name.strip()!r} is taken for a header, not a name")
        first = [first[0]._replace(is_header=True)]
    yield from chain(first, entries)
