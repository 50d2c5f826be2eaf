"""Lines of a person's English label and their label in another script."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    cells,
    guess_language,
    pair_row,
)


def convert(folder: Path) -> Iterator[Row]:
    for language, name in (("he", "wd_hebrew"), ("ko", "wd_korean")):
        for row in cells(folder, name):
            if len(row) == 2 and guess_language(row[1]) == language:
                yield pair_row(language, "people", row[1], row[0])
