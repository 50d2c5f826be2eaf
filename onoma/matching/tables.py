"""Matches and duplicates as tables that can be joined to the files that they came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from onoma.files.output import unique_labels
from onoma.matching.list_file import ListFile
from onoma.matching.results import DuplicateGroup, ExplainedMatch, SearchResult

Cells = Mapping[str, str]
"""Some of a row, by its labels."""
NUMERIC = ("score", "group", "line")
_DIGITS = 4


class ResultTable(NamedTuple):
    labels: list[str]
    rows: Iterator[Sequence[object]]


class Sought(NamedTuple):
    result: SearchResult
    cells: Cells
    """The kept ones of the query's row."""
    rows: Sequence[Cells]
    """Those of each match's row."""


def match_table(
    found: Iterable[Sought], of_queries: Sequence[str], of_list: Sequence[str], explain: bool
) -> ResultTable:
    """A row for each match, and one for a query that has none, with why it may have none.

    A column that both files have is named after its file.
    """
    own = ["query", "match", "score", *["words"] * explain, "notice"]
    kept = [
        f"{file}_{label}" if label in other or label in own else label
        for file, labels, other in (("query", of_queries, of_list), ("list", of_list, of_queries))
        for label in labels
    ]

    def rows() -> Iterator[Sequence[object]]:
        for result, cells, listed in found:
            after = ["; ".join(result.notices), *(cells.get(label, "") for label in of_queries)]
            for match, row in zip(result.matches, listed, strict=True):
                words = [words_of(match)] if isinstance(match, ExplainedMatch) else []
                score = round(match.probability, _DIGITS)
                others = (row.get(label, "") for label in of_list)
                yield [result.source, match.text, score, *words, *after, *others]
            if not result.matches:
                yield [result.source, *[""] * (len(own) - 2), *after, *[""] * len(of_list)]

    return ResultTable(unique_labels([*own, *kept]), rows())


def duplicate_table(groups: Iterable[DuplicateGroup], listed: ListFile) -> ResultTable:
    """A row for each name that has a duplicate, a group at a time."""
    own = ["group", "score", "name", "line"]
    rows = (
        [
            *(number, round(group.probability, _DIGITS), listed.names[row], listed.lines[row]),
            *listed.kept_cells(row).values(),
        ]
        for number, group in enumerate(groups, 1)
        for row in group.indexes
    )
    kept = [f"list_{label}" if label in own else label for label in listed.kept]
    return ResultTable(unique_labels([*own, *kept]), rows)


def words_of(match: ExplainedMatch) -> str:
    return "; ".join(map(str, match.words))
