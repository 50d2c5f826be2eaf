"""Lines of an English name and its characters, both spaced out, and then its pinyin."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    cells,
    script_code,
)

_FILES = {"train": "train.tsv.gz", "valid": "words.dev.tsv", "test": "words.test.tsv"}


def convert(folder: Path) -> Iterator[Row]:
    for part, file in _FILES.items():
        for english, chinese, pinyin, *_ in cells(folder, f"{part}.tsv"):
            # A header has no characters.
            if script_code(chinese) == "Hani":
                pair = (f"en-zh/{file}", english.replace(" ", ""), chinese.replace(" ", ""))
                yield (*pair, pinyin) if part == "train" else pair
