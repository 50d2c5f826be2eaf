"""Lines of an Arabic word and its English spelling, in the authors' three parts."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    cells,
    pair_row,
)


def convert(folder: Path) -> Iterator[Row]:
    for part, name in (("train", "train"), ("dev", "eval"), ("test", "test")):
        for arabic, english in cells(folder, f"ar2en-{name}.txt"):
            yield f"ar2en-2016/{part}.tsv", arabic, english
            yield pair_row("ar", "words", arabic, english)
