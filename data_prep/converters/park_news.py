"""Tarballs, each with two parallel files of news sentences."""

from collections.abc import Iterator
from pathlib import Path

from onoma.data.archives import unpack
from onoma.data.converting import Row, bitext_file, find, parallel_rows


def convert(folder: Path) -> Iterator[Row]:
    for part in ("dev", "test"):
        unpack(find(folder, f"*.{part}.tar.gz"), ["*.ko", "*.en"], folder / part)
        yield from parallel_rows(bitext_file("ko", "park-news"), folder / part, "*.ko", "*.en")
