"""Lines of an English word, its spelling with spaces between the letters, and a count."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import (
    Row,
    cells,
    pair_row,
)

_FILES = {
    "ar": ["wd_arabic.*"],
    "he": ["wd_hebrew.*"],
    "ja": ["wd_katakana.*"],
    "ko": ["wd_korean.*"],
    "ru": ["wd_russian_80", "wd_russian_20"],
    "zh": ["wd_chinese.*"],
}


def convert(folder: Path) -> Iterator[Row]:
    for language, patterns in _FILES.items():
        for english, spaced, *counts in (row for name in patterns for row in cells(folder, name)):
            word, count = spaced.replace(" ", ""), int(counts[0]) if counts else 1
            if language == "zh":
                yield "en-zh/train.extra.tsv.gz", english, word, count
            else:
                yield pair_row(language, "words", word, english, count=count)
