"""The romanizer's Algerian given and family names."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    find,
    pair_row,
    query,
)


def convert(folder: Path) -> Iterator[Row]:
    for arabic, latin, count in query(
        find(folder, "names.sqlite3"),
        "SELECT arabic_key, latin, count FROM full_names "
        "WHERE source = 'dzirinames' ORDER BY rowid",
    ):
        yield pair_row("ar", "people", arabic, latin, "DZ", count)
