"""Parallel files of news sentences."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, bitext_file, parallel_rows

_CODES = {
    "ar": "arb",
    "fa": "fas",
    "he": "heb",
    "ja": "jpn",
    "ko": "kor",
    "ru": "rus",
    "uk": "ukr",
    "ur": "urd",
    "zh": "zho-CN",
}


def convert(folder: Path) -> Iterator[Row]:
    for language, code in _CODES.items():
        yield from parallel_rows(
            bitext_file(language, "ntrex128"), folder, f"*.{code}.txt", "*.eng.txt"
        )
