"""Parallel files of Urdu Wikipedia's sentences, each with its first translation."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, bitext_file, parallel_rows


def convert(folder: Path) -> Iterator[Row]:
    for part in ("dev", "devtest", "test"):
        yield from parallel_rows(
            bitext_file("ur", "joshua-wiki"), folder, f"{part}.ur-en.ur", f"{part}.ur-en.en.0"
        )
