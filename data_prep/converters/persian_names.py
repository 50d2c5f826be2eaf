"""A JSON list of given names, each rated from 1 for the commonest to 3."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, native_row, read_json


def convert(folder: Path) -> Iterator[Row]:
    for row in read_json(folder, "database.json"):
        yield native_row("fa", row["name"], "given", 1, f"persian-names:rate{row['rate']}")
