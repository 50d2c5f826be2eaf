"""A token and its label on each line. The last fifth of the sentences is left for testing."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import column_rows


def convert(folder: Path) -> Iterator[Row]:
    rows = list(column_rows("en/wikigold", lines(folder, "wikigold.conll.txt")))
    yield from rows[: len(rows) - len(rows) // 5]
