"""Read tables as people save them: text, JSON, Parquet or a workbook, with or without a header."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from pathlib import Path

from onoma.errors import InputError
from onoma.files import delimited, json_tables
from onoma.files.headers import label_of, labels_names, looks_like_header
from onoma.files.kinds import WORKBOOKS, Kind, kind_of, sheets_of
from onoma.files.lines import Line, read_lines
from onoma.files.notices import notify
from onoma.files.parquet import read_parquet
from onoma.files.rows import Row
from onoma.files.workbooks.sheets import (
    NO_SAVED_VALUE,
    Content,
    Sheet,
    column_letters,
    fill_merged,
    rows_of,
)

_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 1_000_000
_ROWS_SEARCHED = 20


@dataclass
class Table:
    header: list[str]
    """Empty when the file has none."""
    rows: Iterator[Row]
    first_row: list[str]
    header_number: int = 0
    sheet: str = ""
    """Empty unless the file is a workbook."""
    title: list[Row] = field(default_factory=list)
    """The rows above the header."""
    path: Path = Path("-")
    kind: Kind = "lines"
    delimiter: str = ""
    wrapper: json_tables.Wrapper | None = None
    """What stands around the rows, if they are a JSON document's own list of objects."""

    def column(self, names: Iterable[str]) -> int | None:
        """The position of the first of `names` that the header holds."""
        labels = [label_of(cell) for cell in self.header]
        for name in names:
            if name in self.header:
                return self.header.index(name)
            if label_of(name) in labels:
                return labels.index(label_of(name))
        return None

    def require(self, name: str) -> int:
        """The column's position, or an error that lists the columns."""
        if (position := self.column([name])) is None:
            raise InputError(f"{self.path} has no column {name!r}; {self.listing()}")
        if self.header.count(self.header[position]) > 1:
            notify(f"{self.path} has several columns named {name!r}; the first is read")
        return position

    def listing(self) -> str:
        cells = ", ".join(" ".join(cell.split()) for cell in self.first_row if cell.strip())
        return f"its first row is: {cells[:400]}" if cells else "it is empty"

    def top(self, count: int) -> list[Row]:
        """Peek at the first rows: `rows` still yields them."""
        rows = list(islice(self.rows, count))
        self.rows = chain(rows, self.rows)
        return rows

    def find_header(self, *, surely: bool = False) -> None:
        """Take the first full row for the header, if it looks like one or `surely` is."""
        top = self.top(_ROWS_SEARCHED)
        if not self.header and (full := _full_rows(top)):
            # A title may fill a few cells too, but fewer than the header under it.
            widest = max(full, key=lambda index: _width(top[index].cells))
            first = next(
                (n for n in (full[0], widest) if any(map(labels_names, top[n].cells))), full[0]
            )
            below = [row.cells for row in top[first + 1 :]]
            if surely or looks_like_header(top[first].cells, below):
                self._take_header(first)

    def _take_header(self, index: int) -> None:
        *self.title, row = islice(self.rows, index + 1)
        self.header = self.first_row = row.cells
        self.header_number = row.number


def is_table(path: Path) -> bool:
    """Whether the file holds cells rather than plain lines."""
    return kind_of(path) != "lines"


def read_table(
    path: Path,
    *,
    header_names: Collection[str],
    encoding: str | None = None,
    min_width: int = 1,
    sheet: str | None = None,
    equals: bool = False,
    has_header: bool | None = None,
    delimiter: str = "",
) -> Table:
    """The header is the first full row that holds one of `header_names`; above it is a title.

    With `has_header`, the first full row is the header whatever it holds. With `equals`, lines
    may have the form `source = target`. `min_width` is how many cells a row needs. Unless it is
    given, the `delimiter` is told from the text.
    """
    kind, labels = kind_of(path), {label_of(name) for name in header_names}
    if kind in WORKBOOKS:
        table = _read_workbook(path, labels, min_width, sheet, has_header)
    elif sheet is not None:
        raise InputError(f"{path} is not a workbook, so it has no sheet {sheet!r}")
    else:
        document = json_tables.read_json(path, encoding) if kind == "json" else None
        header, wrapper = list[str](), None
        if document is not None:
            header, rows, wrapper = document
        elif kind == "parquet":
            header, rows = read_parquet(path)
        else:
            first = list(islice(lines := read_lines(path, encoding), 1))
            # Standard input has no suffix to go by.
            piped = kind == "lines" and any(json_tables.is_object(line.text) for line in first)
            if piped or kind in ("json", "jsonl"):
                kind, (header, rows) = "jsonl", json_tables.read_json_lines(chain(first, lines))
            else:
                choose = partial(_choose_delimiter, kind, labels, min_width, equals)
                delimiter, rows = _read_text(chain(first, lines), delimiter, choose)
        table = Table(header, rows, header, delimiter=delimiter, wrapper=wrapper)
        if not header:
            _seek_header(table, labels, min_width, has_header)
        if delimiter in (",", ";") and len(table.header) == 1:
            # Under a lone header, an unquoted `Haddad, Karim` is one cell.
            table.rows = (row._replace(cells=[delimiter.join(row.cells)]) for row in table.rows)
    table.path, table.kind = path, kind
    return table


def _read_text(
    lines: Iterator[Line], delimiter: str, choose: Callable[[Sequence[Line]], str]
) -> tuple[str, Iterator[Row]]:
    sample, size = [], 0
    for line in islice(lines, _SAMPLE_LINES):
        sample.append(line)
        if (size := size + len(line.text)) > _SAMPLE_CHARACTERS:
            break
    if sample and sample[0].text.startswith("sep=") and len(sample[0].text) == 5:
        delimiter = sample.pop(0).text[-1]
    delimiter = delimiter or choose(sample)
    width = delimited.usual_width(sample, delimiter)
    return delimiter, delimited.split_rows(chain(sample, lines), delimiter, width)


def _choose_delimiter(
    kind: Kind, labels: Collection[str], min_width: int, equals: bool, sample: Sequence[Line]
) -> str:
    if equals and delimited.uses_equals(sample):
        return delimited.EQUALS
    return delimited.choose_delimiter(sample, labels, min_width, "," if kind == "csv" else "\t")


def _read_workbook(
    path: Path, labels: Collection[str], min_width: int, name: str | None, has_header: bool | None
) -> Table:
    """Read the sheet `name`, or the first visible one with the header, or else with any cell."""
    sheets = sheets_of(path)
    if name is not None:
        named = [s for s in sheets if s.name == name or label_of(s.name) == label_of(name)]
        if not named:
            listed = ", ".join(sheet.name for sheet in sheets)
            raise InputError(f"{path} has no sheet {name!r}; it has: {listed}")
        sheets = named[:1]
    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    read = partial(_read_sheet, labels=labels, min_width=min_width, has_header=has_header)
    ranks, best = dict[str, tuple[bool, bool, int]](), None
    for sheet in visible:
        table, content = read(sheet)
        # If no sheet has the header, the error should list the columns of the widest.
        width = _width(table.first_row) if labels and not table.header else 0
        ranks[sheet.name] = bool(table.header), bool(table.first_row), width
        if best is None or ranks[sheet.name] > ranks[best[0].sheet]:
            best = table, content
    assert best is not None
    table, content = best
    if others := [
        n for n, rank in ranks.items() if n != table.sheet and rank == ranks[table.sheet]
    ]:
        if table.first_row:
            notify(
                f"{path}: only the sheet {table.sheet!r} is read; "
                f"give --sheet to read {' or '.join(map(repr, others))}"
            )
    elif labels and not table.header:
        for hidden in (s for s in sheets if s not in visible and read(s)[0].header):
            notify(
                f"{path}: the hidden sheet {hidden.name!r} is not read; to read it, give --sheet"
            )
    _report_unsaved(path, content)
    table.rows = fill_merged(table.rows, content.merged)
    return table


def _read_sheet(
    sheet: Sheet, labels: Collection[str], min_width: int, has_header: bool | None
) -> tuple[Table, Content]:
    content = sheet.read()
    table = Table([], rows_of(content), [], sheet=sheet.name)
    _seek_header(table, labels, min_width, has_header)
    return table, content


def _report_unsaved(path: Path, content: Content) -> None:
    places = (
        f"{column_letters(column)}{number}"
        for number, faults in content.faults.items()
        for column, fault in faults.items()
        if fault == NO_SAVED_VALUE
    )
    if first := next(places, ""):
        count = 1 + sum(1 for _ in places)
        notify(f"{path}: {count} formula(s) have no saved value and read as empty, from {first} on")


def _seek_header(
    table: Table, labels: Collection[str], min_width: int, has_header: bool | None
) -> None:
    top = table.top(_ROWS_SEARCHED)
    full = _full_rows(top)
    table.first_row = top[full[0]].cells if full else []
    if has_header is not None:
        if has_header:
            table.find_header(surely=True)
        return
    # In a table of pairs only the first full row can be the header. Otherwise a later name that
    # is also a label, such as Count, would lose the rows above it.
    if min_width > 1:
        searched = full[: 1 if _width(table.first_row) > 1 else None]
    else:
        # Rows of one cell are searched too: a list's header is one, though a name may have a note.
        searched = [*full, *range(full[0] if full else 0)]
    for index in searched:
        if any(label_of(cell) in labels for cell in top[index].cells):
            table._take_header(index)
            return


def _full_rows(rows: Sequence[Row]) -> list[int]:
    """The places of the rows that fill two cells, or one if none fills more. A title does not."""
    widths = [_width(row.cells) for row in rows]
    least = max(1, min(max(widths, default=0), 2))
    return [index for index, width in enumerate(widths) if width >= least]


def _width(cells: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)
