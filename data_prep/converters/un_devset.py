"""Two parallel files of sentences from documents of the United Nations."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    parallel_rows,
)


def convert(folder: Path) -> Iterator[Row]:
    return parallel_rows("bitext/un-devset.tsv.gz", folder, "*.ar", "*.en")
