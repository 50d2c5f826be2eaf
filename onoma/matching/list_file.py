"""Read the names or the pairs of a user's file, with the rest of each row."""

from array import array
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count, zip_longest
from pathlib import Path

import msgspec

from onoma.errors import InputError
from onoma.files.headers import labels_names
from onoma.files.pairs import PairTable
from onoma.files.rows import Row, SkippedRows
from onoma.files.tables import Table, read_table
from onoma.language.checks import check_name


class NameRows:
    """The rows of a file that hold a name. One that cannot be read is reported and counted."""

    def __init__(
        self,
        path: Path,
        columns: Sequence[str],
        encoding: str | None,
        *,
        sheet: str | None = None,
        flag: str = "--column",
        usual: Sequence[str] = (),
        keep: Sequence[str] = (),
    ) -> None:
        """Several `columns` are joined. With none, the column is one of `usual`, or `name`.

        `flag` is the option that an error tells the user to pick a column with. Of the columns
        to `keep`, the file may have any or none.
        """
        labels = columns or (*usual, "name", "names")
        self.table = read_table(path, header_names=labels, encoding=encoding, sheet=sheet)
        self.skipped = SkippedRows(path)
        self.positions = [self.table.require(name) for name in dict.fromkeys(columns)]
        if not columns:
            self.positions = _usual_column(self.table, labels, flag)
        self.kept = _kept_columns(self.table, keep)

    def __iter__(self) -> Iterator[tuple[str, Row]]:
        for row in self.table.rows:
            try:
                if problem := row.problem_in(*(self.positions or row.faults or ())):
                    raise InputError(problem)
                name = check_name(self._name_in(row))
                if name and not any(map(str.isalnum, name)):
                    raise InputError(f"{name!r} has no letter to compare")
            except InputError as error:
                self.skipped.add(row.number, str(error))
                continue
            if name:
                yield name, row
        self.skipped.summarise()

    def _name_in(self, row: Row) -> str:
        if self.positions:
            return " ".join(filter(None, map(row.cell, self.positions)))
        # Without a header, a comma is that of `Surname, Given`, and a last number is a count.
        cells = [cell.strip() for cell in row.cells if cell.strip()]
        return ", ".join(cells[:-1] if len(cells) > 1 and cells[-1][0].isdecimal() else cells)


class ListFile:
    """A list to search.

    Attributes:
        names: In the file's order, without the blank rows.
        lines: Each one's line in the file.
        kept: The positions of the columns that were to be kept, by their labels.
        skipped: How many rows could not be read.
    """

    def __init__(
        self,
        path: Path,
        column: str | Sequence[str] | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        keep: Sequence[str] = (),
    ) -> None:
        columns = [column] if isinstance(column, str) else column or ()
        rows = NameRows(path, columns, encoding, sheet=sheet, keep=keep)
        self.kept, self.lines, self._has_others = rows.kept, array("q"), bool(columns)
        self.table, self._positions = rows.table, rows.positions
        self.names: list[str] = []
        # Packed, since a million rows of separate strings would outweigh the index.
        self._cells, self._starts = bytearray(), [0]
        for name, row in rows:
            self.names.append(name)
            self.lines.append(row.number)
            if columns or self.kept:
                self._cells += msgspec.msgpack.encode(row.cells)
                self._starts.append(len(self._cells))
        self.skipped = rows.skipped.count
        if not self.names:
            raise InputError(f"{path} holds no names")

    def other_cells(self, index: int) -> dict[str, str]:
        """The rest of a name's row by its labels; nothing unless a column was asked for."""
        if not self._has_others:
            return {}
        return _other_cells(self.table.header, self._row(index).cells, self._positions)

    def kept_cells(self, index: int) -> dict[str, str]:
        return cells_at(self._row(index), self.kept) if self.kept else {}

    def _row(self, index: int) -> Row:
        packed = self._cells[self._starts[index] : self._starts[index + 1]]
        return Row(self.lines[index], msgspec.msgpack.decode(packed, type=list[str]))


class PairRows:
    """Each row's source, targets and other cells. A bad row is reported and counted."""

    def __init__(self, path: Path, encoding: str | None, keep: Sequence[str] = ()) -> None:
        """With columns to `keep`, those alone are its other cells."""
        self._table = PairTable(path, {}, encoding, as_they_stand=True)
        self.table = Table(list(self._table.header), iter(()), list(self._table.header), path=path)
        self.kept = _kept_columns(self.table, keep)
        self.skipped = SkippedRows(path)

    def __iter__(self) -> Iterator[tuple[str, Sequence[str], dict[str, str]]]:
        table = self._table
        used = {table.source, table.target, *table.positions.values()}
        for row in table.rows:
            try:
                cells = cells_at(row, self.kept) or _other_cells(table.header, row.cells, used)
                yield *table.names_in(row), cells
            except InputError as error:
                self.skipped.add(row.number, str(error))
        self.skipped.summarise()


def cells_at(row: Row, columns: Mapping[str, int]) -> dict[str, str]:
    return {label: row.cell(position) for label, position in columns.items()}


def _kept_columns(table: Table, labels: Sequence[str]) -> dict[str, int]:
    found = ((label, table.column([label])) for label in labels)
    return {label: position for label, position in found if position is not None}


def _other_cells(
    header: Sequence[str], cells: Sequence[str], used: Collection[int | None]
) -> dict[str, str]:
    others: dict[str, str] = {}
    for position, (label, cell) in enumerate(zip_longest(header, cells, fillvalue="")):
        if position not in used and (cell or position < len(header)):
            label = label.strip() or f"column {position + 1}"
            labels = (f"{label} ({n})" if n > 1 else label for n in count(1))
            others[next(own for own in labels if own not in others)] = cell
    return others


def _usual_column(table: Table, labels: Sequence[str], flag: str) -> list[int]:
    """The column of names when none was asked for. Empty if each whole row is a name."""
    if (position := table.column(labels)) is not None:
        return [position]
    filled = [n for n, cell in enumerate(table.first_row) if cell.strip()]
    if len(filled) > 1 or any(map(labels_names, table.first_row)):
        table.find_header()
    if table.header and len(filled) == 1:
        return filled
    words = [cell for cell in table.first_row if any(map(str.isalpha, cell))]
    is_numbered = len(filled) > 1 and table.first_row[filled[0]] not in words
    if table.header or is_numbered or (len(words) > 2 and table.kind != "lines"):
        raise InputError(
            f"{table.path} has several columns: pick one with {flag}; {table.listing()}"
        )
    return []
