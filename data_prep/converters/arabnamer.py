"""A JSON object from Latin words to their Arabic spellings."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    pair_row,
    read_json,
)


def convert(folder: Path) -> Iterator[Row]:
    for latin, arabic in read_json(folder, "dict_FINAL.json").items():
        yield pair_row("ar", "words", arabic, latin)
