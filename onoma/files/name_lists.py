"""Read lists of names in one language, with their counts and origins."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from onoma.errors import InputError
from onoma.files.cells import TypedCounts, count_cell
from onoma.files.headers import label_of
from onoma.files.rows import SkippedRows
from onoma.files.tables import Table, read_table
from onoma.language.checks import MAX_NAME_LENGTH
from onoma.language.countries import find_country
from onoma.language.settings import Settings

# Where a list gives ranks, a name's count is taken to be this over its rank (Zipf's law).
_TOP_RANK_COUNT = 100_000


class LexiconFile(Settings, frozen=True):
    path: str
    kind: Literal["people", "notable", "places", "census", "web", "ordinary"] = "people"
    name_column: str = "name"
    count_column: str = ""
    rank_column: str = ""
    origin_column: str = ""
    origin_labels: str = ""
    """A table of `label` and `country`, for origins that are no country's code, name or demonym."""


class ListedName(NamedTuple):
    text: str
    kind: str = "people"
    weight: float = 1.0
    countries: tuple[str, ...] = ()


def read_name_lists(
    files: Iterable[LexiconFile], encoding: str | None = None
) -> Iterator[ListedName]:
    for file in files:
        yield from read_name_list(file, encoding)


def read_name_list(file: LexiconFile, encoding: str | None = None) -> Iterator[ListedName]:
    """A file without a header has a name on each line, and maybe a count after a tab."""
    path = Path(file.path)
    wanted = (file.count_column, file.rank_column, file.origin_column)
    table = read_table(path, header_names=[file.name_column, "names"], encoding=encoding)
    name = _name_column(table, file.name_column)
    for column in filter(None, wanted):
        table.require(column)
    count = table.column([file.count_column or "count"])
    rank, origin = (table.column([column]) if column else None for column in wanted[1:])
    country_of = _origin_labels(file)
    skipped = SkippedRows(path)
    counts = TypedCounts(path, (row.cell(count) for row in table.top(1000)))
    for row in table.rows:
        text, number = row.cell(name), count_cell(row, count, len(table.header))
        if not table.header:
            cells = [cell.strip() for cell in row.cells if cell.strip()]
            number = cells.pop() if len(cells) > 1 and cells[-1][0].isdecimal() else ""
            text = ", ".join(cells)
        try:
            if (problem := row.problem_in(name)) or len(text) > MAX_NAME_LENGTH:
                raise InputError(problem or f"a name is over {MAX_NAME_LENGTH} characters")
            weight = 1.0 if number == "0" else counts.count(number, row.number)
            if rank is not None:
                weight = _TOP_RANK_COUNT / counts.count(row.cell(rank), row.number)
        except InputError as error:
            skipped.add(row.number, str(error))
            continue
        if text:
            found = dict.fromkeys(filter(None, map(country_of, row.cell(origin).split("|"))))
            yield ListedName(text, file.kind, weight, tuple(found))
    skipped.summarise()


def _name_column(table: Table, label: str) -> int:
    """A file without the label must have one column, or `Surname, Given`."""
    if (position := table.column([label, "names"])) is not None:
        return position
    if label not in ("name", "names"):
        return table.require(label)
    table.find_header()
    cells = [cell for cell in table.first_row if cell.strip()]
    words = [cell for cell in cells if not cell.strip()[0].isdecimal()]
    if table.header:
        several = len([cell for cell in cells if label_of(cell) != "count"]) > 1
    else:
        several = len(words) < len(cells) - 1 or (len(words) > 2 and table.kind != "lines")
        several |= len(cells) > 1 and cells[0] not in words
    if several:
        raise InputError(
            f"{table.path} has several columns, and none is called {label!r}: "
            f"pick one with --column, or rename it; {table.listing()}"
        )
    return table.first_row.index(cells[0]) if cells else 0


def _origin_labels(file: LexiconFile) -> Callable[[str], str | None]:
    labels: dict[str, str] = {}
    if file.origin_labels:
        table = read_table(Path(file.origin_labels), header_names=["label"])
        labels.update((row.cell(0), row.cell(1)) for row in table.rows)
    return cache(lambda label: labels.get(label) or find_country(label))
