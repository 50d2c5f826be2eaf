"""A token and its label on each line, of Persian tweets."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, lines
from onoma.data.entity_rows import column_rows


def convert(folder: Path) -> Iterator[Row]:
    for part in ("train", "dev"):
        yield from column_rows("fa/parstwiner", lines(folder, f"{part}.txt"))
