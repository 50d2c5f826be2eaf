"""Parallel files of everyday sentences. A third file may give each line's dialect."""

from collections.abc import Iterator
from itertools import compress
from pathlib import Path

from onoma.data.converting import Row, bitext_file, lines, parallel_rows

_CODES = {
    "ar": "ara",
    "fa": "fas",
    "he": "heb",
    "ja": "jpn",
    "ko": "kor",
    "ru": "rus",
    "uk": "ukr",
    "ur": "urd",
    "zh": "zho",
}
_STANDARD = {"ara": "ara", "zho": "cmn_Hans"}


def convert(folder: Path) -> Iterator[Row]:
    for language, code in _CODES.items():
        rows = parallel_rows(
            bitext_file(language, "tatoeba"), folder, f"*{code}*/*.{code}", f"*{code}*/*.eng"
        )
        if standard := _STANDARD.get(code):
            rows = compress(rows, [own == standard for own in lines(folder, f"*.{code}.labels")])
        yield from rows
