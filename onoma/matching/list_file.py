"""Read the names or the pairs of a user's file, with the rest of each row."""

from collections.abc import Collection, Iterator, Sequence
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
    ) -> None:
        """Several `columns` are joined. With none, the column is one of `usual`, or `name`.

        `flag` is the option that an error tells the user to pick a column with.
        """
        labels = columns or (*usual, "name", "names")
        self.table = read_table(path, header_names=labels, encoding=encoding, sheet=sheet)
        self.skipped = SkippedRows(path)
        self.positions = [self.table.require(name) for name in dict.fromkeys(columns)]
        if not columns:
            self.positions = _usual_column(self.table, labels, flag)

    def __iter__(self) -> Iterator[tuple[str, Row]]:
        for row in self.table.rows:
            try:
                if problem := row.problem_in(*(self.positions or row.faults or ())):
                    raise InputError(problem)
                name = check_name(self._name_in(row))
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
        skipped: How many rows could not be read.
    """

    def __init__(
        self,
        path: Path,
        column: str | Sequence[str] | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
    ) -> None:
        columns = [column] if isinstance(column, str) else column or ()
        rows = NameRows(path, columns, encoding, sheet=sheet)
        self._header, self._positions = rows.table.header, rows.positions
        self.names: list[str] = []
        # Packed, since a million rows of separate strings would outweigh the index.
        self._cells, self._starts = bytearray(), [0]
        for name, row in rows:
            self.names.append(name)
            if columns:
                self._cells += msgspec.msgpack.encode(row.cells)
                self._starts.append(len(self._cells))
        self.skipped = rows.skipped.count
        if not self.names:
            raise InputError(f"{path} holds no names")

    def other_cells(self, index: int) -> dict[str, str]:
        """The rest of a name's row by its labels; nothing unless a column was asked for."""
        if not self._cells:
            return {}
        packed = self._cells[self._starts[index] : self._starts[index + 1]]
        cells = msgspec.msgpack.decode(packed, type=list[str])
        return _other_cells(self._header, cells, self._positions)


class PairRows:
    """Each row's source, targets and other cells. A bad row is reported and counted."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self._table = PairTable(path, {}, encoding, as_they_stand=True)
        self.skipped = SkippedRows(path)

    def __iter__(self) -> Iterator[tuple[str, Sequence[str], dict[str, str]]]:
        table = self._table
        used = {table.source, table.target, *table.positions.values()}
        for row in table.rows:
            try:
                yield *table.names_in(row), _other_cells(table.header, row.cells, used)
            except InputError as error:
                self.skipped.add(row.number, str(error))
        self.skipped.summarise()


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
