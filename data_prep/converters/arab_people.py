"""The romanizer's people from Wikidata, but for those of Persian and Urdu countries."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    find,
    pair_row,
    query,
)


def convert(folder: Path) -> Iterator[Row]:
    for arabic, latin, country, count in query(
        find(folder, "names.sqlite3"),
        "SELECT arabic_key, latin, country, count FROM full_names "
        "WHERE source = 'wikidata' AND country NOT IN ('AF', 'IR', 'PK') ORDER BY rowid",
    ):
        yield pair_row("ar", "people", arabic, latin, country, count)
