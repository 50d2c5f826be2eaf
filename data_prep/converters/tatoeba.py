"""Two parallel files of everyday sentences."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    parallel_rows,
)


def convert(folder: Path) -> Iterator[Row]:
    return parallel_rows("bitext/tatoeba.tsv.gz", folder, "*.ara", "*.eng")
