"""Read name pairs from any table, NEWS XML or a local `datasets` data set."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from onoma.errors import InputError
from onoma.files.headers import label_of
from onoma.files.notices import notify
from onoma.files.origins import TypedOrigins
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
# Headers that name the two languages instead; the source is then the first.
_LANGUAGE_LABELS = ("arabic", "english", "chinese", "latin", "name", "spelling", "الاسم")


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


def read_pairs(
    path: Path,
    *,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    glossary: bool = False,
    skipped: SkippedRows | None = None,
) -> Iterator[NamePair]:
    """A malformed row is reported and counted in `skipped`.

    `columns` maps roles to labels, or to nothing for a role that no column is to have.
    In a `glossary` it is an error, `source = target` is a row too, and further columns are notes.
    """
    columns = columns or {}
    names = {role: (columns[role],) if role in columns else n for role, n in _COLUMN_NAMES.items()}
    table = _open(path, [*sum(names.values(), ()), *_LANGUAGE_LABELS], encoding, glossary)
    positions = {role: table.column(labels) for role, labels in names.items()}
    for role, name in columns.items():
        if not name:
            positions[role] = None
        elif positions.get(role) is None:
            raise InputError(f"{path} has no column {name!r}; it has {table.header or 'no header'}")
    labelled = [n for n, cell in enumerate(table.header) if label_of(cell) in _LANGUAGE_LABELS]
    places = [*(labelled if len(labelled) > 1 else ()), *range(len(table.header) + 2)]
    unclaimed = (index for index in places if index not in positions.values())
    for role in ("source", "target"):
        if positions[role] is None:
            positions[role] = next(unclaimed)
    if glossary:
        positions = {role: positions[role] for role in ("source", "target")}
    skipped, origins = skipped or SkippedRows(path), TypedOrigins()
    for row in table.rows:
        is_comment = row.cell(0).startswith("#") and (
            not row.cell(1) or (glossary and not table.header)
        )
        if is_comment or not (row.faults or "".join(row.cells).strip()):
            continue
        if glossary:
            row = _glossary_row(row, table)
        try:
            own = positions if table.header or glossary else _guess_positions(row)
            yield _parse(row, own, origins)
        except InputError as error:
            if glossary:
                raise InputError(f"{path}, line {row.number}: {error}") from error
            skipped.add(row.number, str(error))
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
        from onoma.files.local_datasets import read_dataset

        return read_dataset(path)
    return read_table(
        path, header_names=header_names, encoding=encoding, min_width=2, equals=glossary
    )


def _glossary_row(row: Row, table: Table) -> Row:
    """A file may mix `source = target` with rows of cells."""
    if len(row.cells) == 1 and "=" not in row.cell(0):
        return row._replace(cells=re.split("[,;]", row.cells[0], maxsplit=1))
    if "=" in row.cell(0):
        if table.delimiter in (",", ";"):
            return row._replace(cells=table.delimiter.join(row.cells).split("=", 1))
        return row if row.cell(1) else row._replace(cells=row.cells[0].split("=", 1))
    if table.delimiter == "," and "".join(row.cells[max(2, len(table.first_row)) :]).strip():
        notify(
            f"{table.path}, line {row.number}: {row.cells[-1].strip()!r} is taken for a note; "
            "if it is part of the spelling, put the spelling in quotes"
        )
    return row


def _guess_positions(row: Row) -> dict[str, int | None]:
    origin, count = (2, 3) if row.cell(2)[:1].isalpha() else (3, 2)
    return {"source": 0, "target": 1, "count": count, "origin": origin}


def _parse(row: Row, positions: Mapping[str, int | None], origins: TypedOrigins) -> NamePair:
    if problem := row.problem_in(positions["source"], positions["target"]):
        raise InputError(problem)
    source, target, count, origin, reading, provenance = (
        row.cell(positions.get(role)) for role in _COLUMN_NAMES
    )
    targets = tuple(filter(None, map(str.strip, target.split("|"))))
    if not source or not targets:
        raise InputError("expected a source and a target, each in a cell of its own")
    if max(map(len, (source, *targets))) > MAX_NAME_LENGTH:
        raise InputError(f"a name is over {MAX_NAME_LENGTH} characters")
    weight = parse_count(count)
    return NamePair(source, targets, weight, origins.code(origin, row.number), reading, provenance)


def parse_count(cell: str) -> float:
    try:
        count = float(cell or 1)
    except ValueError:
        count = math.nan
    if not 0 < count < math.inf:
        raise InputError(f"the count {cell!r} is not a positive number")
    return count
