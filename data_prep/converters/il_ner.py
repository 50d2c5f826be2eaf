"""A token and its label on each line, of Urdu news."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import column_rows

_KINDS = {"NEP": "PER", "NEL": "LOC", "NEO": "ORG"}


def convert(folder: Path) -> Iterator[Row]:
    for part in ("train", "dev"):
        yield from column_rows("ur/il-ner", lines(folder, f"Urdu-{part}.txt"), _KINDS)
