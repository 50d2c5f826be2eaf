"""Two parallel files of news sentences."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    parallel_rows,
)


def convert(folder: Path) -> Iterator[Row]:
    return parallel_rows("bitext/ntrex128.tsv.gz", folder, "*.arb.txt", "*.eng.txt")
