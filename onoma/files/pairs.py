"""Read name pairs from any table, NEWS XML or a local `datasets` data set."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from onoma.errors import InputError
from onoma.files import pair_columns
from onoma.files.cells import TypedCounts, TypedOrigins, count_cell
from onoma.files.delimited import EQUALS_SIGN
from onoma.files.headers import looks_like_header
from onoma.files.notices import notify
from onoma.files.parquet import read_dataset
from onoma.files.rows import Row, SkippedRows
from onoma.files.tables import Table, read_table
from onoma.language.checks import MAX_NAME_LENGTH

_COLUMN_NAMES = {
    "source": ("source", "src"),
    "target": ("target", "targets", "tgt", "references", "reference"),
    "count": ("count", "frequency", "freq"),
    "origin": ("origin", "country"),
    "reading": ("reading", "pinyin"),
    "provenance": ("provenance",),
}
_ROWS_SAMPLED = 200
_ANY_SEPARATOR = re.compile("[,;，；،؛]")


class NamePair(NamedTuple):
    source: str
    targets: tuple[str, ...]
    """Spellings that are all correct."""
    weight: float = 1.0
    """How often the pair was seen."""
    origin: str = ""
    reading: str = ""
    """How the target is pronounced, such as its pinyin."""
    provenance: str = ""


class PairTable:
    """A file of pairs, with the column that plays each role.

    Columns are told by their labels, and failing that by their scripts. The arguments are those of
    `read_pairs`. With `as_they_stand`, the source is the left column whatever its script.
    """

    def __init__(
        self,
        path: Path,
        columns: Mapping[str, str],
        encoding: str | None,
        *,
        glossary: bool = False,
        as_they_stand: bool = False,
    ) -> None:
        labels = {r: (columns[r],) if r in columns else own for r, own in _COLUMN_NAMES.items()}
        known = [*chain(*labels.values()), *pair_columns.LANGUAGE_LABELS]
        table = _open(path, known, encoding, glossary)
        self.path, self.header, self.rows = path, table.header, _rows(table, glossary)
        self.sample = list(islice(self.rows, _ROWS_SAMPLED))
        self.positions = {role: table.column(own) for role, own in labels.items()}
        has_both = None not in (self.positions["source"], self.positions["target"])
        if not (columns or has_both) and len(pair_columns.labelled_columns(self.header)) > 1:
            # Beside `Arabic` and `English`, a lone `Source` says where a pair was found.
            self.positions |= {"source": None, "target": None}
        for role, label in columns.items():
            if not label:
                self.positions[role] = None
            elif self.positions.get(role) is None:
                found = table.header or "no header"
                raise InputError(f"{path} has no column {label!r}; it has {found}")
        if not self.header:
            self._find_header()
        self.source, self.target = self._find_names(as_they_stand)
        self.rows = chain(self.sample, self.rows)

    def names_in(self, row: Row) -> tuple[str, tuple[str, ...]]:
        """A row's source and targets, or an error that says what is wrong with it."""
        if problem := row.problem_in(self.source, self.target):
            raise InputError(problem)
        source = row.cell(self.source)
        targets = tuple(filter(None, map(str.strip, row.cell(self.target).split("|"))))
        if not source or not targets:
            raise InputError("expected a source and a target, each in a cell of its own")
        if max(map(len, (source, *targets))) > MAX_NAME_LENGTH:
            raise InputError(f"a name is over {MAX_NAME_LENGTH} characters")
        return source, targets

    def count_and_origin(self, row: Row) -> tuple[str, str]:
        """Without a header, they follow the names in either order."""
        count, origin = self.positions["count"], self.positions["origin"]
        if not self.header:
            after = max(self.source, self.target) + 1
            count, origin = (
                (after + 1, after) if row.cell(after)[:1].isalpha() else (after, after + 1)
            )
        typed = count_cell(row, count, len(self.header))
        return typed, row.cell(origin) if self.header or typed == row.cell(count) else ""

    def _find_header(self) -> None:
        """Take off a header whose labels Onoma does not know, and any title above it."""
        place = next((n for n, row in enumerate(self.sample) if any(row.cells[1:])), None)
        if place is None:
            return
        first, *below = self.sample[place:]
        if pair_columns.is_header(first, below):
            self.header, self.sample = first.cells, below
            labels = ", ".join(self.header)
            if not (labels.isascii() and looks_like_header(self.header, ())):
                notify(f"{self.path}: {labels[:200]!r} is taken for a header")

    def _find_names(self, as_they_stand: bool) -> tuple[int, int]:
        source, target = self.positions["source"], self.positions["target"]
        if source is not None and target is not None:
            return source, target
        fixed, taken = target if source is None else source, self.positions.values()
        wanted, columns = 2 if fixed is None else 1, pair_columns.name_columns(self.sample, taken)
        if len(columns) < wanted:
            columns = [n for n in range(len(self.header) + 2) if n not in taken][:wanted]
        columns = columns if fixed is None else sorted([*columns, fixed])
        left, right = pair_columns.best_pair(self.header, self.sample, columns, fixed)
        if fixed is not None:
            other = left if right == fixed else right
            return (other, fixed) if source is None else (fixed, other)
        if [left, right] != columns[:2]:
            notify(f"{self.path}: the pairs are read from columns {left + 1} and {right + 1}")
        is_reversed = pair_columns.share_in_order(self.sample, right, left) > 0.5
        return (right, left) if is_reversed and not as_they_stand else (left, right)


def read_pairs(
    path: Path,
    *,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    glossary: bool = False,
) -> Iterator[NamePair]:
    """A malformed row is reported and skipped.

    `columns` maps roles to labels, or to nothing for a role that no column is to have.
    In a `glossary` a malformed row is an error, `source = target` is a row too, and further
    columns are notes.
    """
    table = PairTable(path, columns or {}, encoding, glossary=glossary)
    skipped, origins = SkippedRows(path), TypedOrigins()
    counts = TypedCounts(path, (table.count_and_origin(row)[0] for row in table.sample))
    for row in table.rows:
        try:
            source, targets = table.names_in(row)
            count, origin = ("", "") if glossary else table.count_and_origin(row)
            weight = counts.count(count, row.number)
        except InputError as error:
            if glossary:
                raise InputError(f"{path}, line {row.number}: {error}") from error
            skipped.add(row.number, str(error))
            continue
        reading, provenance = (row.cell(table.positions[r]) for r in ("reading", "provenance"))
        country = origins.code(origin, row.number)
        yield NamePair(source, targets, weight, country, reading, provenance)
    skipped.summarise()


def pair_lines(pairs: Iterable[NamePair]) -> Iterator[str]:
    """The lines of a TSV file that `read_pairs` reads."""
    yield "source\treferences\tcountry"
    for pair in pairs:
        cells = (
            " ".join(cell.split()) for cell in (pair.source, "|".join(pair.targets), pair.origin)
        )
        yield "\t".join('"' + c.replace('"', '""') + '"' if c.startswith('"') else c for c in cells)


def _open(path: Path, header_names: list[str], encoding: str | None, glossary: bool) -> Table:
    if path.suffix.lower() == ".xml":
        from onoma.files.news_xml import read_news_xml

        names = enumerate(read_news_xml(path), 1)
        rows = (Row(number, [source, "|".join(targets)]) for number, (source, targets) in names)
        return Table([], rows, [])
    if path.is_dir() or path.suffix.lower() == ".arrow":
        header, records = read_dataset(path)
        return Table(header, records, header, path=path)
    return read_table(
        path, header_names=header_names, encoding=encoding, min_width=2, equals=glossary
    )


def _rows(table: Table, glossary: bool) -> Iterator[Row]:
    """Without the blank ones and the comments."""
    for row in table.rows:
        is_comment = row.cell(0).startswith("#") and (
            not row.cell(1) or (glossary and not table.header)
        )
        # A table that was copied from a chat or a README may bring its fence along.
        is_comment |= row.cell(0).startswith("```")
        if not is_comment and (row.faults or "".join(row.cells).strip()):
            yield _glossary_row(row, table) if glossary else row


def _glossary_row(row: Row, table: Table) -> Row:
    """A file may mix `source = target` with rows of cells."""
    if EQUALS_SIGN.search(row.cell(0)):
        if _ANY_SEPARATOR.match(table.delimiter):
            return row._replace(cells=EQUALS_SIGN.split(table.delimiter.join(row.cells), 1))
        return row if row.cell(1) else row._replace(cells=EQUALS_SIGN.split(row.cells[0], 1))
    if len(row.cells) == 1:
        return row._replace(cells=_ANY_SEPARATOR.split(row.cells[0], 1))
    is_too_wide = "".join(row.cells[max(2, len(table.first_row)) :]).strip()
    if table.delimiter in (",", "，", "،") and is_too_wide:
        notify(
            f"{table.path}, line {row.number}: {row.cells[-1].strip()!r} is taken for a note; "
            "if it is part of the spelling, put the spelling in quotes"
        )
    return row
